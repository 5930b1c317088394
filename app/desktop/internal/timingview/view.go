// Package timingview shows the timing tests of a protocol machine: a table of its transitions with their classes and
// estimates, and below it the sequences of the one that is selected.
package timingview

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/engine/pefsm/timing"
)

const (
	tableHeight  = 236
	detailHeight = 176
	titlesHeight = 24
	signSize     = 14
)

// A State is what the view shows. The zero State has no tests yet.
type State struct {
	Tests     timing.Tests
	Estimates map[int]timing.Estimate // by transition
	Measuring bool
	Current   int  // the transition that is being measured
	Outdated  bool // the estimates are not of the model as that is now
}

// The columns after the sign.
const (
	classCell = iota
	nameCell
	statesCell
	labelCell
	modelCell
	estimateCell
	errorCell
	remarkCell
	cellCount
)

var (
	titles  = [cellCount]string{"Class", "Transition", "States", "Input/output", "Model", "Measured", "Error", "Remark"}
	columns = ui.Columns{{Width: signSize}, {Width: 72}, {Share: 2}, {Share: 3}, {Share: 3}, {Width: 76}, {Width: 84}, {Width: 66}, {Share: 8}}
)

// A View shows a [State].
type View struct {
	View fyne.CanvasObject

	state    State
	selected int
	list     *ui.List
	hint     *ui.Hint
	detail   *fyne.Container
	scroll   *container.Scroll
	told     account
}

// New returns a view without tests.
func New() *View {
	v := &View{detail: container.New(ui.Flow(3))}
	v.list = ui.NewList(func() int { return len(v.state.Tests.Transitions) }, func() fyne.CanvasObject {
		return line(func(int) *ui.Text { return ui.NewText("") })
	}, v.showRow)
	v.list.OnKey = func(key fyne.KeyName) bool { return ui.ScrollByPage(v.scroll, key) }
	v.list.OnSelected = func(i widget.ListItemID) {
		v.selected = i
		v.showDetail()
		v.scroll.ScrollToTop()
	}
	v.scroll = container.NewVScroll(ui.Inset(ui.Margin, 8, v.detail))
	v.hint = ui.NewHint("Finding the test sequences…", ui.UnderBar(titlesHeight, line(func(cell int) *ui.Text { return ui.NewCaption(titles[cell]) }), v.list))
	v.View = container.New(ui.Flow(8), framed(tableHeight, v.hint.View), framed(detailHeight, ui.OnPaper(v.scroll)))
	return v
}

func framed(height float32, o fyne.CanvasObject) fyne.CanvasObject {
	return container.NewStack(container.NewGridWrap(fyne.NewSize(1, height), container.NewWithoutLayout()),
		ui.NewFill(theme.ColorNameSeparator), ui.Inset(1, 1, o))
}

func line(text func(cell int) *ui.Text) fyne.CanvasObject {
	objects := []fyne.CanvasObject{widget.NewIcon(nil)}
	for cell := range cellCount {
		t := text(cell)
		if cell >= modelCell && cell <= errorCell {
			t.Align = fyne.TextAlignTrailing
		}
		objects = append(objects, t)
	}
	objects[1+remarkCell] = ui.Inset(6, 0, objects[1+remarkCell])
	return ui.Inset(ui.Margin, 2, container.New(columns, objects...))
}

// Show brings the view in line with a state.
func (v *View) Show(s State) {
	isFirst := len(v.state.Tests.Transitions) == 0
	if v.state = s; len(s.Tests.Transitions) == 0 {
		return
	}
	v.hint.Set("")
	if v.list.Refresh(); isFirst {
		v.Select(0)
	}
	v.showDetail()
}

// Explain says why there are no tests.
func (v *View) Explain(text string) { v.hint.Set(text) }

// Select shows the sequences of a transition.
func (v *View) Select(transition int) { v.list.Select(transition) }

func (v *View) showRow(i widget.ListItemID, row fyne.CanvasObject) {
	objects := row.(*fyne.Container).Objects[0].(*fyne.Container).Objects
	signs := [...]fyne.Resource{timing.Visible: panel.Icons.Whole, timing.Testable: panel.Icons.Half, timing.Untestable: panel.Icons.None}
	if icon, sign := objects[0].(*widget.Icon), signs[v.state.Tests.Transitions[i].Class]; icon.Resource != sign {
		icon.SetResource(sign)
	}
	estimate, measured := v.state.Estimates[i]
	for cell, text := range v.state.cells(i) {
		o, color := objects[1+cell], theme.ColorNameForeground
		switch {
		case cell == remarkCell:
			if o, color = o.(*fyne.Container).Objects[0], assets.ColorMuted; measured && !estimate.Known() && v.state.Tests.Transitions[i].Class != timing.Untestable {
				color = theme.ColorNameWarning
			}
		case cell >= estimateCell && (v.state.Outdated || !measured || !estimate.Known()):
			color = assets.ColorMuted
		}
		o.(*ui.Text).Set(text, color)
	}
}

var sequenceColumns = ui.Columns{{Width: 86}, {Share: 1}, {Share: 1}, {Share: 1}, {Share: 1}}

// showDetail builds its widgets only for a change, as it is called with every report of progress.
func (v *View) showDetail() {
	a := v.state.account(v.selected)
	if a.equal(v.told) {
		return
	}
	v.told = a
	prose := func(paragraphs ...ui.Paragraph) fyne.CanvasObject {
		p := ui.NewProse()
		p.Set(paragraphs...)
		return p
	}
	v.detail.Objects = []fyne.CanvasObject{prose(ui.Paragraph{Text: a.title, Style: fyne.TextStyle{Bold: true}}, ui.Paragraph{Text: a.reason}, ui.Paragraph{Text: a.result})}
	if len(a.sequences) > 0 {
		v.detail.Add(ui.Inset(0, 2, container.New(sequenceColumns,
			ui.NewCaption("Sequence"), ui.NewCaption("Preamble"), ui.NewCaption("Timed"), ui.NewCaption("Probe"), ui.NewCaption("Postamble"))))
	}
	for _, parts := range a.sequences {
		row := container.New(sequenceColumns)
		for _, part := range parts {
			if part == "" {
				row.Add(prose(ui.Paragraph{Lead: "none"}))
			} else {
				row.Add(prose(ui.Paragraph{Text: part}))
			}
		}
		v.detail.Add(row)
	}
	v.detail.Refresh()
	v.scroll.Refresh()
}
