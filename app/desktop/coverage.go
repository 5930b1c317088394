package desktop

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/studyview"
	"sojourn/app/desktop/internal/ui"
	"sojourn/editor/document"
	"sojourn/engine"
)

const (
	cannotCover    = "Cannot measure coverage"
	coverageWidth  = 620
	truthsHeight   = 200
	listedMonitors = 16 // of more, the dialog offers those that match what is typed
)

// coverage is what the window keeps of the Coverage dialog.
type coverage struct {
	form    coverageForm
	formFor *document.Document

	exact    map[string]float64 // by monitor; true of exactFor as it is written
	exactFor *engine.Model

	cancel func() // of the last experiment, or nil
}

// coverageDialog asks what to measure.
type coverageDialog struct {
	*window
	sheet    modal.Sheet
	form     *coverageForm
	monitors []string
	rows     *fyne.Container
	refusal  *ui.Prose
}

func (w *window) coverageItem() *fyne.MenuItem {
	return w.item("Coverage…", nil, w.hasModel, w.askCoverage)
}

// monitorNames lists the probes and the monitors of the run, as a model makes its own only by running.
// Without a run, the main results of a solution stand in for them.
func (w *window) monitorNames() (names []string) {
	for _, m := range w.monitors() {
		names = append(names, m.Name)
	}
	if w.run == nil && w.hasSolution() {
		for _, v := range w.solution().Values {
			if v.Headline && !math.IsNaN(v.Value) && !math.IsInf(v.Value, 0) {
				names = append(names, v.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (w *window) askCoverage() {
	if !w.commitFields(cannotCover) {
		return
	}
	if w.coverage.formFor != w.doc {
		w.coverage.form, w.coverage.formFor = coverageForm{runs: "100", estimator: cmp.Or(w.analysis.estimator, engine.Adaptive)}, w.doc
	}
	d := &coverageDialog{
		window: w, sheet: w.dialogs.NewSheet(), form: &w.coverage.form, monitors: w.monitorNames(),
		rows: container.New(ui.Flow(4)), refusal: ui.NewProse(),
	}
	d.offerMonitors()
	var first fyne.Focusable
	for i := range d.form.truths {
		first = cmp.Or(first, d.addRow(i))
	}
	scroll := container.NewVScroll(d.rows)
	scroll.SetMinSize(fyne.NewSize(0, min(truthsHeight, max(d.rows.MinSize().Height, truthsHeight/2))))
	add := ui.NewFlatButton("Add Monitor", theme.ContentAddIcon(), func() {
		d.form.truths = append(d.form.truths, typedTruth{})
		entry := d.addRow(len(d.form.truths) - 1)
		scroll.Refresh()
		scroll.ScrollToBottom()
		w.Canvas().Focus(entry)
	})
	estimator := ui.NewSelect([]string{string(engine.Adaptive), string(engine.Classic)}, func(name string) { d.form.estimator = engine.Estimator(name) })
	estimator.Selected = string(d.form.estimator)
	pair := func(left string, a fyne.CanvasObject, right string, b fyne.CanvasObject) fyne.CanvasObject {
		return container.New(ui.Columns{{Width: 70}, {Share: 1}, {Width: 70}, {Share: 1}}, ui.NewMuted(left), a, ui.NewMuted(right).Aligned(fyne.TextAlignTrailing), b)
	}
	field := func(text *string, placeholder string) *ui.Entry {
		return d.newEntry(*text, placeholder, func(typed string) { *text = typed })
	}
	d.sheet.AddButton("Start", d.start)
	d.sheet.AddButton("Cancel", d.sheet.Close)
	d.sheet.Show("Coverage", coverageWidth, first,
		d.introduction(),
		container.New(truthColumns, ui.NewCaption("Monitor"), gutter(), ui.NewCaption("True value, or one for each value of the parameter")),
		scroll, container.NewHBox(add),
		pair("Runs", field(&d.form.runs, ""), "Estimator", estimator),
		pair("Parameter", field(&d.form.parameter, "optional, such as "+d.exampleParameter()), "Values", field(&d.form.values, "such as 0.5, 1, 1.5")),
		pair("Step limit", field(&d.form.steps, "optional, for each run"), "", gutter()),
		container.NewGridWrap(fyne.NewSize(coverageWidth, 36), d.refusal),
	)
}

// exampleParameter names one of the model's own, if it has any.
func (d *coverageDialog) exampleParameter() string {
	model, _ := d.doc.Known()
	settables := model.Settables()
	if i := slices.IndexFunc(settables, studyview.CanVary); i >= 0 {
		return settables[i].Name
	}
	return "Source.Lambda"
}

var truthColumns = ui.Columns{{Share: 2}, {Width: 28}, {Share: 3}}

func gutter() fyne.CanvasObject { return container.NewWithoutLayout() }

func (d *coverageDialog) introduction() fyne.CanvasObject {
	text := "Runs the model many times, and counts how often a monitor's interval holds its true value when it turns accurate. " +
		"Leave all values empty to take them from the solver; otherwise a monitor without one takes no part."
	if d.run == nil && !d.hasSolution() {
		text += " Type the names, or run or solve the model first to have them listed."
	}
	prose := ui.NewProse()
	prose.Set(ui.Paragraph{Text: text})
	return prose
}

// offerMonitors keeps the rows that have a value, and adds one for each other monitor if there are few.
func (d *coverageDialog) offerMonitors() {
	truths := slices.DeleteFunc(d.form.truths, func(t typedTruth) bool { return strings.TrimSpace(t.values) == "" })
	offered := d.monitors
	if len(offered) > listedMonitors {
		offered = []string{d.results.convergence.Chosen()}
	}
	for _, name := range offered {
		if !slices.ContainsFunc(truths, func(t typedTruth) bool { return t.monitor == name }) {
			truths = append(truths, typedTruth{monitor: name})
		}
	}
	if d.form.truths = truths; len(truths) == 0 {
		d.form.truths = []typedTruth{{}}
	}
}

func (d *coverageDialog) newEntry(text, placeholder string, changed func(string)) *ui.Entry {
	e := d.sheet.NewEntry(text, d.start)
	e.PlaceHolder, e.OnChanged = placeholder, changed
	return e
}

// addRow returns the first field of the row that is still to be filled.
func (d *coverageDialog) addRow(i int) fyne.Focusable {
	truth := d.form.truths[i]
	name := d.newEntry(truth.monitor, "name of a monitor or probe", func(typed string) { d.form.truths[i].monitor = typed })
	values := d.newEntry(truth.values, "", func(typed string) { d.form.truths[i].values = typed })
	pick := ui.NewFlatButton("", theme.MenuDropDownIcon(), func() { d.showMenuUnder(name, d.suggestions(name)) })
	ui.SetEnabled(pick, len(d.monitors) > 0)
	d.rows.Add(container.New(truthColumns, name, pick, values))
	if truth.monitor == "" {
		return name
	}
	return values
}

// suggestions lists the monitors whose names hold what has been typed, or any if that is a whole name or matches none.
func (d *coverageDialog) suggestions(name *ui.Entry) (items []*fyne.MenuItem) {
	typed := strings.ToLower(strings.TrimSpace(name.Text))
	matches := slices.DeleteFunc(slices.Clone(d.monitors), func(m string) bool { return !strings.Contains(strings.ToLower(m), typed) })
	if len(matches) == 0 || slices.Contains(d.monitors, name.Text) {
		matches = d.monitors
	}
	for _, monitor := range matches[:min(len(matches), listedMonitors)] {
		items = append(items, fyne.NewMenuItem(monitor, func() { name.SetText(monitor) }))
	}
	if len(matches) > listedMonitors {
		items = append(items, &fyne.MenuItem{Label: "Type part of a name to find the others", Disabled: true})
	}
	return items
}

func (d *coverageDialog) start() {
	options, ok := d.runOptions(cannotCover)
	if !ok {
		return
	}
	model, goal := d.doc.Model(), d.analysis.goal
	options.Scenarios, options.Probes = nil, d.fittingProbes()
	options.Accuracy, options.Confidence, options.Precision = goal.Accuracy, goal.Confidence, goal.Precision
	plan, err := d.form.plan(model, options)
	if err != nil {
		d.refusal.Set(ui.Paragraph{Text: "Cannot start: " + err.Error() + ".", Color: theme.ColorNameError})
		return
	}
	plan.solving = engine.SolveOptions{Method: d.solving.method, MaxStates: d.solving.maxStates}
	if plan.parameter == "" {
		d.coverage.exact, d.coverage.exactFor = map[string]float64{}, model
		for _, truth := range plan.studies[0].Truths {
			d.coverage.exact[truth.Name] = truth.Value
		}
		d.results.refresh()
	}
	d.sheet.Close()
	d.runCoverage(plan)
}
