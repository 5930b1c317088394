// Package solutionview is the Solution tab: how solving stands, over a list of pages beside the chosen one.
//
// It knows no kind of model. Every page is made from the plain data of a [kind.Solution], and only once it is
// chosen, so a solution with thousands of values or classes costs no more to show than a small one.
package solutionview

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
	"sojourn/plots"
)

const (
	listWidth = 250
	iconWidth = 16

	beforeHint = "Press Solve. The long-run results will appear here, computed from the model's equations in place of a run."
)

// Host is what the view asks of the window.
type Host struct {
	Post    func(func()) // calls a function on the UI's goroutine
	InSight func() bool
	GoTo    func(syntax.Place)
	Replay  func(kind.Deadlock)
	Open    func(kind.Derived) // as a model of its own
}

// Buttons are the window's commands that the view has a place for.
type Buttons struct{ Cancel, Again, Run, Compare, Export *ui.Button }

// A View shows a [State].
type View struct {
	View fyne.CanvasObject

	host    Host
	buttons Buttons
	goTo    *ui.Button
	state   State

	icon     *widget.Icon
	headline *ui.Text
	meter    *ui.Meter
	bar      *fyne.Container
	list     *ui.List
	stage    *fyne.Container
	body     *fyne.Container
	hint     *ui.Hint

	pages  []page
	chosen string // the title of a page, which outlasts a solution
	front  page
	index  int // of that
}

// New returns a view without a solution.
func New(host Host, b Buttons) *View {
	v := &View{host: host, buttons: b, icon: widget.NewIcon(nil), headline: ui.NewText(""), meter: ui.NewMeter(), stage: container.NewStack()}
	v.goTo = ui.NewButton("Show the Place", func() { host.GoTo(v.state.place()) })
	b.Again.Importance, b.Run.Importance = widget.HighImportance, widget.HighImportance
	b.Compare.Importance, b.Export.Importance = widget.LowImportance, widget.LowImportance
	v.list = ui.NewList(
		func() int { return len(v.pages) },
		func() fyne.CanvasObject {
			title := ui.NewText("")
			title.KeepEnd = true
			return ui.Inset(ui.Margin, 2, container.New(ui.Columns{{Width: iconWidth}, {Share: 1}}, widget.NewIcon(nil), title))
		},
		func(i widget.ListItemID, row fyne.CanvasObject) {
			cells := row.(*fyne.Container).Objects[0].(*fyne.Container).Objects
			cells[0].(*widget.Icon).SetResource(v.pages[i].icon)
			cells[1].(*ui.Text).SetText(v.pages[i].title)
		},
	)
	v.list.HideSeparators, v.list.OnSelected = true, v.turnTo
	v.list.OnKey = func(key fyne.KeyName) bool {
		if len(v.stage.Objects) == 0 {
			return false
		}
		text, isText := v.stage.Objects[0].(*container.Scroll)
		return isText && ui.ScrollByPage(text, key)
	}
	meter := container.New(ui.Columns{{Width: 160}}, v.meter)
	v.bar = container.NewBorder(nil, nil, nil, container.NewCenter(container.NewHBox(meter, v.goTo, b.Run, b.Again, b.Compare, b.Export, b.Cancel)),
		container.New(ui.Columns{{Width: iconWidth}, {Share: 1}}, v.icon, v.headline))
	v.body = ui.Dock(ui.Left, listWidth, v.list, v.stage)
	v.hint = ui.NewHint(beforeHint, ui.UnderBar(ui.BarHeight+2, ui.Inset(ui.Margin, 0, v.bar), v.body))
	v.View = v.hint.View
	return v
}

// Show follows a state. The pages stay as they are for as long as the solution is the same.
func (v *View) Show(s State) {
	if s == v.state {
		return
	}
	before := v.state
	if v.state = s; s == (State{}) {
		v.setPages(nil)
		v.hint.Set(beforeHint)
		return
	}
	v.hint.Set("")
	icon, text, color := s.headline()
	if icon != v.icon.Resource {
		v.icon.SetResource(icon)
	}
	v.headline.Set(text, color)
	v.meter.Set(s.Progress.Done, theme.ColorNamePrimary)
	if before.Progress = s.Progress; before == s {
		return
	}
	solved := s.Solution != nil && !s.Outdated
	ui.SetVisible(v.meter, s.Solving)
	ui.SetVisible(v.buttons.Cancel, s.Solving)
	ui.SetVisible(v.buttons.Again, !s.Solving && (s.Outdated || s.cancelled()))
	ui.SetVisible(v.buttons.Run, s.refusal() != nil && !s.Outdated)
	ui.SetVisible(v.goTo, s.place().Source != nil && !s.Outdated)
	ui.SetVisible(v.buttons.Compare, solved)
	ui.SetVisible(v.buttons.Export, solved)
	v.bar.Refresh()
	if before.Outdated = s.Outdated; before != s || s.Failure != nil {
		v.setPages(v.pagesOf(s))
	} else if len(v.pages) > 0 {
		v.turnTo(v.index)
	}
}

func (v *View) indexOf(title string) int {
	return slices.IndexFunc(v.pages, func(p page) bool { return p.title == title })
}

// setPages stays with the page that the user has chosen, unless another calls for attention.
func (v *View) setPages(pages []page) {
	v.pages, v.front, v.stage.Objects = pages, page{}, nil
	v.list.UnselectAll()
	v.list.Refresh()
	ui.SetDocked(v.body, len(pages) > 1)
	if len(pages) == 0 {
		v.stage.Refresh()
		return
	}
	chosen, index := v.chosen, max(0, v.indexOf(v.chosen))
	if urgent := slices.IndexFunc(pages, func(p page) bool { return p.urgent }); urgent >= 0 {
		index = urgent
	}
	v.list.Select(index)
	v.chosen = chosen
}

func (v *View) turnTo(index int) {
	v.index, v.front, v.chosen = index, v.pages[index], v.pages[index].title
	v.stage.Objects = []fyne.CanvasObject{v.front.build()}
	v.stage.Refresh()
}

// Choose turns to the page with that title, and reports whether there is one.
func (v *View) Choose(title string) bool {
	i := v.indexOf(title)
	if i >= 0 {
		v.list.Select(i)
	}
	return i >= 0
}

// Focus gives the keys to the list of pages, or if there is none to the last button in the bar that shows.
func (v *View) Focus() {
	c := ui.CanvasOf(v.View)
	if c == nil || v.state == (State{}) {
		return
	}
	if len(v.pages) > 1 {
		c.Focus(v.list)
		return
	}
	for _, b := range []*ui.Button{v.buttons.Cancel, v.buttons.Export, v.buttons.Again, v.buttons.Run, v.goTo} {
		if b.Visible() {
			c.Focus(b)
			return
		}
	}
}

// Redraw is for a view that has come into sight, since a plot is drawn only there.
func (v *View) Redraw() {
	if v.front.figure != nil {
		v.stage.Refresh()
	}
}

// Figure returns the title of the plot in front, and what makes it on any goroutine. That is nil if the page is no plot.
func (v *View) Figure() (title string, build func() plots.Figure) {
	return v.front.title, v.front.figure
}

// Text returns the page in front as tab-separated text, with every digit.
func (v *View) Text() string {
	if v.front.text == nil {
		return ""
	}
	return v.front.text()
}

var icons = panel.Icons
