package panel

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/editor/chart"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const (
	noSequenceHint = "Run, animate or step the model. Its messages will appear here, between the lifelines of its processes."
	recallingHint  = "Replaying the latest steps…"
	toolWidth      = 28
)

// A ChartHost is what the charts ask of the window.
type ChartHost struct {
	Refresh   func() // asks for a frame
	Scenarios func() []engine.Scenario
}

// Sequence is the page of the sequence chart.
type Sequence struct {
	View  fyne.CanvasObject
	Chart *chart.Sequence

	host      ChartHost
	visible   func() bool
	feed      feed
	cast      bool // the chart has been told the run's instances
	failure   error
	hint      *ui.Hint
	filter    *ui.Entry
	lifelines *ui.Button
	summary   *ui.Text
}

var _ runner.Viewer = (*Sequence)(nil)

// NewSequence returns a page that costs nothing while visible returns false.
func NewSequence(host ChartHost, visible func() bool) *Sequence {
	s := &Sequence{Chart: chart.NewSequence(), host: host, visible: visible, filter: ui.NewEntry("Filter messages"), summary: ui.NewMuted("")}
	s.feed = feed{chart: s.Chart, refresh: host.Refresh, filled: func(err error) {
		s.failure = err
		s.hint.Set("")
		s.summarise()
	}}
	s.Chart.OnChanged, s.filter.OnChanged = s.summarise, s.Chart.SetText
	s.lifelines = ui.NewFlatButton("Lifelines", theme.MenuDropDownIcon(), func() { dropDown(s.lifelines, s.lifelineItems()) })
	s.lifelines.IconPlacement = widget.ButtonIconTrailingText
	bar := container.New(ui.Columns{{Width: 200}, {Width: 96}, {Width: 40, Share: 1}, {Width: 92}},
		s.filter, s.lifelines, s.summary, ui.NewFlatButton("Present", theme.MediaSkipNextIcon(), s.Chart.Follow))
	s.hint = ui.NewHint(noSequenceHint, ui.UnderBar(ui.BarHeight, ui.Inset(ui.Margin, 0, bar), s.Chart))
	s.View = s.hint.View
	return s
}

func dropDown(from fyne.CanvasObject, items []*fyne.MenuItem) {
	widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), ui.CanvasOf(from), fyne.NewPos(0, from.Size().Height), from)
}

func (s *Sequence) lifelineItems() []*fyne.MenuItem {
	items := []*fyne.MenuItem{
		fyne.NewMenuItem("Fold All Clusters", func() { s.Chart.FoldAll(true) }),
		fyne.NewMenuItem("Unfold All Clusters", func() { s.Chart.FoldAll(false) }),
		fyne.NewMenuItem("Show All Lifelines", s.Chart.ShowAll),
	}
	for i, scenario := range s.host.Scenarios() {
		if i == 0 {
			items = append(items, fyne.NewMenuItemSeparator())
		}
		item := fyne.NewMenuItem("Scenario "+scenario.Name, func() { s.Chart.SetScenario(scenario) })
		item.Checked = scenario.Name == s.Chart.Scenario()
		items = append(items, item)
	}
	return items
}

func (s *Sequence) summarise() {
	shown, held, after := s.Chart.Counts()
	text := numeral.Counted(held, "message")
	if shown < held {
		text = numeral.Grouped(int64(shown)) + " of " + text
	}
	if after > 0 {
		text += " after step " + numeral.Grouped(after)
	}
	if name := s.Chart.Scenario(); name != "" {
		text += ", filtered by scenario " + name
	}
	if s.failure != nil {
		text += ". Earlier ones are missing: " + OneLine(s.failure.Error())
	}
	s.summary.SetText(text)
}

// Wants is for the runner.
func (s *Sequence) Wants() debug.Recording { return debug.Recording{Events: s.visible()} }

// Look is for the runner.
func (s *Sequence) Look(f runner.Frame) func(*engine.Run) func() {
	if !s.visible() {
		s.feed.miss(f)
		return nil
	}
	if !s.feed.sound {
		s.hint.Set(recallingHint)
	}
	recall := s.feed.look(f, s.Wants())
	if s.cast || recall == nil {
		return recall
	}
	return func(run *engine.Run) func() {
		instances, show := instancesOf(run), recall(run)
		return func() {
			s.cast = true
			s.Chart.SetInstances(instances)
			show()
		}
	}
}

// Clear is for the runner. A scenario stays the filter if the model still has it.
func (s *Sequence) Clear() {
	s.cast, s.failure = false, nil
	s.feed.spoil()
	s.Chart.Clear()
	var kept engine.Scenario
	for _, scenario := range s.host.Scenarios() {
		if scenario.Name == s.Chart.Scenario() {
			kept = scenario
		}
	}
	s.Chart.SetScenario(kept)
	s.hint.Set(noSequenceHint)
}
