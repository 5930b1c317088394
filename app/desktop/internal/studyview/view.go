// Package studyview is the Study view: the plan of one study as a form, beside its points as a figure and a table.
//
// It runs nothing and reads no file. The window gives it a plan and an [Outcome], as often as either changes,
// and hears of edits and clicks through the view's callbacks. An outcome's points are never changed afterwards,
// so a figure can be made from them on another goroutine.
package studyview

import (
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/app/internal/solved"
	"sojourn/app/internal/sweep"
	"sojourn/engine/study"
)

const (
	planWidth      = 300
	controlsHeight = 42
	tableHeight    = 170
)

// An Outcome is what there is of a study's points.
type Outcome struct {
	Plan       study.Plan // that they were made with
	Parameters []string
	Points     []study.Point // by index
	Summary    study.Summary // of a sweep that is not running

	Progress study.Progress
	Running  bool
	Stopping bool
	Elapsed  time.Duration // since it was started, while it runs

	Outdated string // what has changed since the points were made, or ""
	Fault    string // why it could not start, go on or be read, or ""
}

// IsComplete reports whether every point is there.
func (o Outcome) IsComplete() bool {
	return o.Progress.Total > 0 && o.Progress.Done == o.Progress.Total
}

func (o Outcome) point(index int) (study.Point, bool) {
	i, found := slices.BinarySearchFunc(o.Points, index, func(p study.Point, index int) int { return p.Index - index })
	if !found {
		return study.Point{}, false
	}
	return o.Points[i], true
}

// resultNames lists the results that the points have: what a user came for, and then the others by name.
func (o Outcome) resultNames() []string {
	leading, others := sweep.ResultNames(o.Plan, o.Points)
	slices.SortFunc(others, panel.CompareNames)
	return append(leading, others...)
}

// Buttons are the window's commands that the view has a place for.
type Buttons struct{ Start, Stop, Export, Open, New, Manage *ui.Button }

// A View shows one study.
type View struct {
	Page, Bar fyne.CanvasObject
	Plan      *PlanForm
	Figures   *Figures

	OnStudy  func(name string) // another has been chosen in the bar
	OnChosen func()            // another point has been
	OnOpened func()            // the chosen point has been double-clicked

	outcome  Outcome
	results  []string
	chosen   int // the index of a point, or -1
	pickedAt time.Time

	studies        *ui.Select
	count          *ui.Text
	meter          *ui.Meter
	body, detailed *fyne.Container
	table          *table
	list           *ui.Prose
	listed         *container.Scroll // in place of figure and table, for the one point of plain replications
	points         fyne.CanvasObject
	hint           *ui.Hint
}

// New returns a view without a study. Post must call a function on the UI's goroutine.
func New(post func(func()), inSight func() bool, b Buttons) *View {
	v := &View{
		Plan: newPlanForm(), Figures: newFigures(post, inSight), chosen: -1,
		count: ui.NewText(""), meter: ui.NewMeter(), table: newTable(), list: ui.NewProse(),
	}
	v.studies = ui.NewBareSelect(nil, func(name string) { v.OnStudy(name) })
	v.Bar = container.New(ui.Columns{{Width: 220}, {Width: 66}, {Width: 30}}, v.studies, b.New, b.Manage)
	v.Figures.plot.OnPoint = func(index int) {
		v.pick(index)
		v.table.reveal()
	}
	v.table.onChosen = func(index int) {
		p, _ := v.outcome.point(index)
		v.Figures.sliceThrough(p)
		v.pick(index)
	}
	v.table.onPassed = func(index int) {
		v.pickedAt = time.Time{} // two keys are no double click
		v.table.onChosen(index)
	}
	v.table.onOpened = func() { v.OnOpened() }

	v.listed = container.NewVScroll(ui.Inset(ui.Margin, 0, container.New(ui.Flow(0), v.list)))
	v.points = ui.Dock(ui.Bottom, tableHeight, v.table, v.Figures.tabs.View)
	v.detailed = newSnug(ui.Bottom, b.Open, container.NewStack(v.points, v.listed))
	v.hint = ui.NewHint("", v.detailed)
	v.body = newSnug(ui.Top, nil, v.hint.View)
	controls := container.New(ui.Columns{{Width: 110}, {Width: 76}, {Width: 270}, {Width: 40, Share: 1}, {Width: 90}}, b.Start, b.Stop, v.count, v.meter, b.Export)
	v.Page = ui.Dock(ui.Right, planWidth, ui.UnderBar(controlsHeight, ui.Inset(ui.Margin, 0, ui.NewCaption("Plan")), v.Plan.Form.View),
		ui.UnderBar(controlsHeight, ui.Inset(ui.Margin, 0, controls), v.body))
	return v
}

// List names the saved studies, and the one on show.
func (v *View) List(names []string, shown string) {
	if shown != v.studies.Selected || !slices.Equal(names, v.studies.Options) {
		v.studies.Options, v.studies.Selected = names, shown
		v.studies.Refresh()
	}
}

// Forget drops the user's choices, for another study.
func (v *View) Forget() {
	v.chosen = -1
	v.table.forget()
	v.Figures.forget()
}

// Focus gives the keys to the table of points, if that shows.
func (v *View) Focus() {
	if c := ui.CanvasOf(v.Page); c != nil && len(v.outcome.Points) > 0 && v.points.Visible() {
		c.Focus(v.table)
	}
}

// Chosen returns the point that is selected.
func (v *View) Chosen() (study.Point, bool) { return v.outcome.point(v.chosen) }

// Results names the results that the points have.
func (v *View) Results() []string { return v.results }

// Show replaces the points. While there are none, the view says the hint.
func (v *View) Show(o Outcome, hint string) {
	samePoints := len(o.Points) == len(v.outcome.Points) && o.Running == v.outcome.Running && (len(o.Points) == 0 || &o.Points[0] == &v.outcome.Points[0])
	v.outcome = o
	v.count.SetText(progressText(o))
	color := theme.ColorNamePrimary
	if o.Outdated != "" {
		color = theme.ColorNameWarning
	} else if o.IsComplete() {
		color = theme.ColorNameSuccess
	}
	v.meter.Set(float64(o.Progress.Done)/float64(o.Progress.Total), color)
	setSnug(v.body, notesOn(o))
	if len(o.Points) > 0 {
		hint = ""
	}
	v.hint.Set(hint)
	if !samePoints {
		v.showPoints()
	}
	v.Figures.plot.Refresh() // it may have come into sight
}

func (v *View) showPoints() {
	o := v.outcome
	v.results = o.resultNames()
	alone := len(o.Points) == 1 && len(o.Parameters) == 0
	ui.SetVisible(v.points, !alone)
	if ui.SetVisible(v.listed, alone); alone {
		v.chosen = o.Points[0].Index
		v.list.Set(resultsOf(o.Points[0])...)
		v.listed.Refresh()
	}
	v.table.show(o, v.results)
	v.Figures.chosen = v.chosen
	v.Figures.show(o, v.results)
	v.showChosen()
}

func resultsOf(p study.Point) (list []ui.Paragraph) {
	for _, r := range p.Report.Results {
		value, interval := panel.Estimate(r)
		if !hasInterval(&r) {
			interval = "no interval"
		}
		standing := "accurate"
		if !r.Accurate {
			standing = "not accurate: " + panel.OneLine(r.Waiting)
		}
		list = append(list, ui.Paragraph{Text: panel.OneLine(r.Name) + " = " + value, Style: fyne.TextStyle{Bold: true}, Above: ui.Margin},
			ui.Paragraph{Text: interval}, ui.Paragraph{Lead: r.Kind + ", " + standing})
	}
	if len(list) == 0 && p.Failure == "" {
		return []ui.Paragraph{{Lead: "The results of the model's monitors, probes and captures would be listed here.", Above: ui.Margin}}
	}
	return list
}

// pick opens a point that is clicked twice in quick succession.
func (v *View) pick(index int) {
	twice := index == v.chosen && time.Since(v.pickedAt) < ui.DoubleClickTime
	v.chosen, v.pickedAt = index, time.Now()
	v.showChosen()
	if v.OnChosen(); twice {
		v.OnOpened()
	}
}

func (v *View) showChosen() {
	v.table.highlight(v.chosen)
	v.Figures.mark(v.chosen)
	paragraphs := []ui.Paragraph{{Lead: "Click a point in the figure or the table to see more of it, and to open it as a run.", Above: 9}}
	if p, ok := v.Chosen(); ok {
		paragraphs = describe(p, v.outcome.Plan)
	}
	setSnug(v.detailed, paragraphs)
}

// State returns how the study stands, for the status bar.
func (o Outcome) State() panel.StudyState {
	return panel.StudyState{Name: o.Plan.Name, Progress: progressText(o), Running: o.Running, Outdated: o.Outdated != "", Complete: o.IsComplete()}
}

func progressText(o Outcome) string {
	p := o.Progress
	text := numeral.Grouped(int64(p.Done)) + " of " + numeral.Counted(p.Total, "point")
	switch computed := p.Done - p.Resumed; {
	case o.Stopping:
		return "Stopping…"
	case o.Running && p.Total == 0:
		return "Starting…"
	case p.Total == 0:
		return "Not started"
	case o.Outdated != "":
		return "Outdated: " + text
	case o.Running && computed > 0 && !o.IsComplete():
		return text + ", about " + panel.Roughly(o.Elapsed.Seconds()/float64(computed)*float64(p.Total-p.Done)) + " to go"
	case o.Running:
		return text + ", running for " + panel.Roughly(o.Elapsed.Seconds())
	case o.IsComplete():
		return "Finished: " + numeral.Counted(p.Total, "point")
	}
	return "Stopped at " + text
}

// notesOn holds the conclusion back while it would be about an earlier model, or about a part of the points that is still growing.
func notesOn(o Outcome) (notes []ui.Paragraph) {
	if o.Fault != "" {
		notes = append(notes, ui.Paragraph{Text: panel.OneLine(o.Fault), Color: theme.ColorNameError})
	}
	switch {
	case o.Outdated != "" && o.Running:
		notes = append(notes, ui.Paragraph{Text: "These points are outdated: " + o.Outdated + ". Stop, and start anew.", Color: theme.ColorNameWarning})
	case o.Outdated != "":
		notes = append(notes, ui.Paragraph{Text: "These points are outdated: " + o.Outdated + ". Start Anew replaces them.", Color: theme.ColorNameWarning})
	case !o.Running && len(o.Points) > 0 && (len(o.Parameters)+len(o.Plan.Requirements) > 0 || o.Plan.Solve != ""):
		for line := range strings.Lines(o.Summary.Conclusion()) {
			notes = append(notes, ui.Paragraph{Text: panel.OneLine(line)})
		}
	}
	return notes
}

// describe says how a point has fared, and why.
func describe(p study.Point, plan study.Plan) []ui.Paragraph {
	const mostNotes = 3
	title := p.Label()
	if plan.Replications > 0 {
		title = numeral.Counted(plan.Replications, "replication") + " of " + title
	}
	paragraphs := []ui.Paragraph{{Text: title, Style: fyne.TextStyle{Bold: true}}}
	if p.Failure != "" {
		return append(paragraphs, ui.Paragraph{Text: "Failed: " + panel.OneLine(p.Failure), Color: theme.ColorNameError})
	}
	var parts []string
	if plan.Solve != study.SolveOnly {
		parts = append(parts, numeral.Counted(p.Report.Steps, "step")+".")
	}
	if p.Solution != nil {
		parts = append(parts, solved.Summary(p.Solution))
	} else if p.Refusal != "" {
		parts = append(parts, "Not solved: "+strings.TrimSuffix(panel.OneLine(p.Refusal), ".")+".")
	}
	if names := p.Disagreements(); len(names) > 0 {
		parts = append(parts, "The two answers disagree on "+strings.Join(names, ", ")+".")
	}
	text := strings.Join(parts, " ")
	for _, j := range p.Report.Requirements {
		text += " " + j.String() + " is " + string(j.Verdict)
		if r := resultOf(&p, j.Name); r != nil {
			value, interval := panel.Estimate(*r)
			if text += ": " + value; hasInterval(r) {
				text += " " + interval
			}
		}
		text += "."
	}
	for _, note := range p.Report.Notes[:min(len(p.Report.Notes), mostNotes)] {
		text += " Note: " + strings.TrimSuffix(panel.OneLine(note), ".") + "."
	}
	return append(paragraphs, ui.Paragraph{Lead: text})
}
