package panel

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/catalog"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/diagram"
)

// A subjectPicker chooses among the diagrams of one kind. A method is chosen after its class.
type subjectPicker struct {
	view *fyne.Container

	catalog      catalog.Catalog
	shown        diagram.Subject
	name, method *ui.Select
	lists        *fyne.Container
	add          *ui.Button
}

func newSubjectPicker(chosen func(diagram.Subject), newScenario func()) *subjectPicker {
	p := &subjectPicker{add: ui.NewFlatButton("New", theme.ContentAddIcon(), newScenario)}
	p.name = ui.NewBareSelect(nil, func(name string) {
		if p.shown.Kind == diagram.Activity {
			chosen(p.catalog.Choose(p.shown, catalog.Topic{Class: name}))
		} else {
			chosen(diagram.Subject{Kind: p.shown.Kind, Name: name})
		}
	})
	p.method = ui.NewBareSelect(nil, func(method string) {
		chosen(diagram.Subject{Kind: diagram.Activity, Name: p.name.Selected + "." + method})
	})
	p.name.PlaceHolder, p.method.PlaceHolder = " ", " " // Fyne's own sets their least width
	p.lists = container.New(layout.NewGridLayoutWithRows(1), p.name, p.method)
	p.view = container.NewBorder(nil, nil, nil, p.add, container.New(ui.Columns{{Share: 1}}, p.lists))
	return p
}

func (p *subjectPicker) show(c catalog.Catalog, s diagram.Subject) {
	p.catalog, p.shown = c, s
	names, name := c.Names(s.Kind), s.Name
	var methods []string
	method := ""
	if s.Kind == diagram.Activity {
		name, method, _ = strings.Cut(s.Name, ".")
		names = slices.DeleteFunc(slices.Clone(c.Names(diagram.Statechart)), func(class string) bool { return !c.HasMethods(class) })
		for _, full := range c.Methods(name) {
			methods = append(methods, strings.TrimPrefix(full, name+"."))
		}
	}
	changed := offer(p.name, names, name)
	changed = offer(p.method, methods, method) || changed
	if canAdd := s.Kind == diagram.Sequence; changed || canAdd != p.add.Visible() {
		ui.SetVisible(p.add, canAdd)
		p.view.Refresh()
	}
}

// offer fills a list, or hides it if nothing is chosen. It reports whether that is a change.
func offer(list *ui.Select, options []string, chosen string) bool {
	if list.Selected == chosen && slices.Equal(list.Options, options) && list.Visible() == (chosen != "") {
		return false
	}
	list.Options, list.Selected = options, chosen
	ui.SetVisible(list, chosen != "")
	return true
}
