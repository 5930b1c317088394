package panel

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/chart"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const (
	noTimelineHint  = "Run, animate or step the model. What each process does will appear here over model time, with the variables that you add."
	timelineAdvice  = "Click to go to a time. Drag to pan; Ctrl and the wheel zoom."
	mostSuggestions = 20
	mostCandidates  = 2_000
)

// Timeline is the page of the timeline.
type Timeline struct {
	View  fyne.CanvasObject
	Chart *chart.Timeline

	host       ChartHost
	visible    func() bool
	feed       feed
	asked      []string // variables that the run has yet to accept
	candidates []string
	listed     bool // the candidates are of this run, after its first steps
	hint       *ui.Hint
	field      *ui.Entry
	remark     *ui.Text
}

var _ runner.Viewer = (*Timeline)(nil)

// NewTimeline returns a page that costs nothing while visible returns false.
func NewTimeline(host ChartHost, visible func() bool) *Timeline {
	t := &Timeline{Chart: chart.NewTimeline(), host: host, visible: visible, field: ui.NewEntry("Add a variable"), remark: ui.NewMuted(timelineAdvice)}
	t.feed = feed{chart: t.Chart, refresh: host.Refresh, filled: func(err error) {
		if t.hint.Set(""); err != nil {
			t.remark.SetText("Earlier steps are missing: " + OneLine(err.Error()))
		}
	}}
	t.field.OnSubmitted = t.submit
	t.field.OnKey = func(key fyne.KeyName) bool {
		if key == fyne.KeyDown {
			t.suggest()
		}
		return key == fyne.KeyDown
	}
	t.field.OnChanged = t.preview
	bar := container.New(ui.Columns{{Width: 200}, {Width: toolWidth}, {Width: 40, Share: 1}, {Width: toolWidth}, {Width: toolWidth}, {Width: 36}},
		t.field, ui.NewFlatButton("", theme.MenuDropDownIcon(), t.suggest), t.remark,
		ui.NewFlatButton("", theme.ZoomOutIcon(), func() { t.Chart.Zoom(0.5) }),
		ui.NewFlatButton("", theme.ZoomInIcon(), func() { t.Chart.Zoom(2) }),
		ui.NewFlatButton("Fit", nil, t.Chart.Fit))
	t.hint = ui.NewHint(noTimelineHint, ui.UnderBar(ui.BarHeight, ui.Inset(ui.Margin, 0, bar), t.Chart))
	t.View = t.hint.View
	return t
}

// AddVariable shows a variable such as Server.N, once the run has accepted it.
func (t *Timeline) AddVariable(name string) {
	if !slices.Contains(t.asked, name) && !slices.Contains(t.Chart.Variables(), name) {
		t.asked = append(t.asked, name)
		t.host.Refresh()
	}
}

// DropVariables is for another model.
func (t *Timeline) DropVariables() {
	t.Clear()
	t.asked = nil
}

func (t *Timeline) suggestions(text string) (names []string) {
	shown, text := t.Chart.Variables(), strings.ToLower(strings.TrimSpace(text))
	for _, name := range t.candidates {
		if len(names) < mostSuggestions && strings.Contains(strings.ToLower(name), text) && !slices.Contains(shown, name) {
			names = append(names, name)
		}
	}
	return names
}

func (t *Timeline) preview(text string) {
	if names := t.suggestions(text); text != "" && len(names) > 0 {
		t.remark.SetText("Down lists " + strings.Join(names, ", "))
	} else {
		t.remark.SetText(timelineAdvice)
	}
}

func (t *Timeline) suggest() {
	var items []*fyne.MenuItem
	for _, name := range t.suggestions(t.field.Text) {
		items = append(items, fyne.NewMenuItem(name, func() {
			t.field.SetText("")
			t.AddVariable(name)
		}))
	}
	if len(items) == 0 {
		items = []*fyne.MenuItem{{Label: "No such number, Boolean or collection", Disabled: true}}
	}
	dropDown(t.field, items)
}

// submit takes a text that only one variable matches for that variable.
func (t *Timeline) submit(text string) {
	if text = strings.TrimSpace(text); text == "" {
		return
	}
	if names := t.suggestions(text); len(names) == 1 && !slices.Contains(t.candidates, text) {
		text = names[0]
	}
	t.field.SetText("")
	t.AddVariable(text)
}

// Wants is for the runner.
func (t *Timeline) Wants() debug.Recording {
	if !t.visible() {
		return debug.Recording{}
	}
	return debug.Recording{Phases: true, Variables: t.Chart.Variables()}
}

// Look is for the runner.
func (t *Timeline) Look(f runner.Frame) func(*engine.Run) func() {
	if !t.visible() {
		t.feed.miss(f)
		return nil
	}
	if len(t.asked) > 0 {
		return t.examine()
	}
	if !t.feed.sound && t.Chart.Empty() {
		t.hint.Set(recallingHint)
	}
	if recall := t.feed.look(f, t.Wants()); recall != nil || t.listed {
		return recall
	}
	t.listed = f.Report.Time > 0
	return func(run *engine.Run) func() {
		names := plottables(run)
		return func() { t.candidates = names }
	}
}

// examine tries the variables that were asked for one by one, as a bad one would spoil the recording of all.
func (t *Timeline) examine() func(*engine.Run) func() {
	asked := t.asked
	t.asked = nil
	t.feed.spoil()
	return func(run *engine.Run) func() {
		refusals := make([]error, len(asked))
		for i, name := range asked {
			_, refusals[i] = run.Recall(debug.Recording{Variables: []string{name}}, 0)
		}
		return func() {
			for i, name := range asked {
				if refusals[i] == nil {
					t.Chart.AddVariable(name)
				} else {
					t.field.SetText(name)
					t.remark.SetText("Not added: " + OneLine(refusals[i].Error()))
				}
			}
			t.feed.spoil()
			t.host.Refresh()
		}
	}
}

// plottables lists the variables that hold a number, a Boolean or a collection, or nothing yet.
func plottables(run *engine.Run) (names []string) {
	const mostOfEach = 100
	classes := []string{"Integer", "Real", "Float", "Boolean", "Nil", "Array", "Queue", "Stack", "Sequence", "Set", "Bag", "Map"}
	for _, instance := range instancesOf(run) {
		variables, _ := run.Variables(debug.InstanceRef(instance.Path), 0, mostOfEach) // what cannot be read is not suggested
		for _, v := range variables {
			if slices.Contains(classes, v.Class) {
				names = append(names, instance.Path+"."+v.Name)
			}
		}
		if len(names) >= mostCandidates {
			break
		}
	}
	return names
}

// Clear is for the runner. The variables are asked of the next run, whose model may no longer have them.
func (t *Timeline) Clear() {
	for _, name := range t.Chart.Variables() {
		t.asked = append(t.asked, name)
		t.Chart.RemoveVariable(name)
	}
	t.candidates, t.listed = nil, false
	t.feed.spoil()
	t.Chart.Clear()
	t.remark.SetText(timelineAdvice)
	t.hint.Set(noTimelineHint)
}
