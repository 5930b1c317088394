package panel

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
	"sojourn/engine"
)

const (
	unfiltered  = "Show everything"
	filterWidth = 170
)

// A FilterPicker chooses the scenario to which the pictures of a run are narrowed. It floats over the structure.
type FilterPicker struct {
	OnChosen func()

	view      fyne.CanvasObject
	list      *ui.Select
	scenarios []engine.Scenario
	chosen    string
}

func newFilterPicker() *FilterPicker {
	p := &FilterPicker{OnChosen: func() {}}
	p.list = ui.NewBareSelect(nil, func(string) {
		if p.chosen = ""; p.list.SelectedIndex() > 0 {
			p.chosen = p.scenarios[p.list.SelectedIndex()-1].Name
		}
		p.OnChosen()
	})
	corner := ui.Inset(ui.Margin, ui.Margin, ui.Card(container.New(ui.Columns{{Width: filterWidth}}, p.list)))
	p.view = container.NewBorder(container.NewBorder(nil, nil, nil, corner), nil, nil, nil)
	p.view.Hide()
	return p
}

// Offer lists the scenarios to choose from, or hides the picker if there are none. The choice lasts while its scenario does.
func (p *FilterPicker) Offer(scenarios []engine.Scenario) {
	p.scenarios = scenarios
	options, shown := []string{unfiltered}, unfiltered
	for _, s := range scenarios {
		if options = append(options, "Only "+s.Name); s.Name == p.chosen {
			shown = options[len(options)-1]
		}
	}
	if offer(p.list, options, shown) {
		p.list.Refresh()
	}
	ui.SetVisible(p.view, len(scenarios) > 0)
}

// Filter returns what is chosen.
func (p *FilterPicker) Filter() diagram.Filter {
	if i := slices.IndexFunc(p.scenarios, func(s engine.Scenario) bool { return s.Name == p.chosen }); i >= 0 {
		return diagram.Filter{Scenario: &p.scenarios[i]}
	}
	return diagram.Filter{}
}

// Trail returns the class that the breadcrumb starts from, or "" for the system, and the instances that it then enters.
func (b *Browser) Trail() (class string, instances []string) {
	for _, s := range b.trail {
		if instances = append(instances, s.instance); s.instance == "" {
			class, instances = s.class, nil
		}
	}
	return class, instances
}
