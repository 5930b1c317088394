package panel

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/debug"
)

const noBreakpointsHint = "No breakpoints. Click left of a line number in the code, right-click a state, an action or a channel, or press Add."

// A Breakpoint is one of the user's, which may be switched off.
type Breakpoint struct {
	debug.Breakpoint
	Off   bool
	Fault string // why it cannot work in the latest run
}

// String says what it waits for.
func (b Breakpoint) String() string {
	var text string
	switch b.Kind {
	case debug.AtLine:
		text = fmt.Sprintf("At %s:%d", filepath.Base(b.File), b.Line)
	case debug.OnMessage:
		if text = "On " + cmp.Or(b.Message, "any message"); b.Port != "" {
			text += " through " + b.Port
		}
	case debug.AtTime:
		text = fmt.Sprint("At time ", b.Time)
	case debug.When:
		text = "When " + b.Expression
	case debug.OnChange:
		text = "On a change of " + b.Expression
	}
	if b.Process != "" {
		text += " in " + b.Process
	}
	if b.Expression != "" && b.Kind != debug.When && b.Kind != debug.OnChange {
		text += ", if " + b.Expression
	}
	return text
}

// Breakpoints is the list of them.
type Breakpoints struct {
	View                          fyne.CanvasObject
	OnChosen, OnEdited, OnRemoved func(Breakpoint)
	OnSwitched                    func(Breakpoint) // with Off as it is to be

	shown []Breakpoint
	hit   int
	list  *ui.List
	hint  *ui.Hint
	side  *fyne.Container
}

// NewBreakpoints returns an empty list.
func NewBreakpoints() *Breakpoints {
	p := &Breakpoints{side: container.NewVBox()}
	p.list = ui.NewList(
		func() int { return len(p.shown) },
		func() fyne.CanvasObject { return newBreakpointRow(p) },
		func(i widget.ListItemID, row fyne.CanvasObject) { row.(*breakpointRow).set(p.shown[i]) },
	)
	p.list.HideSeparators = true
	p.list.OnSelected = func(i widget.ListItemID) {
		if !p.list.IsByKey() {
			p.list.UnselectAll()
			p.OnChosen(p.shown[i])
		}
	}
	p.list.OnKey = p.key
	p.hint = ui.NewHint(noBreakpointsHint, p.list)
	p.View = ui.OnPaper(container.NewBorder(nil, nil, nil, ui.Inset(ui.Margin, ui.Margin/2, p.side), p.hint.View))
	return p
}

// Keys returns the list, for the focus.
func (p *Breakpoints) Keys() fyne.Focusable { return p.list }

func (p *Breakpoints) key(key fyne.KeyName) (handled bool) {
	i := p.list.Selected()
	if i < 0 || i >= len(p.shown) || !p.View.Visible() {
		return false
	}
	switch b := p.shown[i]; {
	case isEnter(key):
		p.OnChosen(b)
	case key == fyne.KeyF2:
		p.OnEdited(b)
	case key == fyne.KeyDelete:
		p.OnRemoved(b)
	case key == fyne.KeySpace:
		b.Off = !b.Off
		p.OnSwitched(b)
	default:
		return false
	}
	return true
}

// AddButton puts a button beside the list.
func (p *Breakpoints) AddButton(button *ui.Button) { p.side.Add(button) }

// Set replaces the breakpoints, and marks the one whose ID is hit.
func (p *Breakpoints) Set(breakpoints []Breakpoint, hit int) {
	if slices.Equal(breakpoints, p.shown) && hit == p.hit {
		return
	}
	if p.shown, p.hit = slices.Clone(breakpoints), hit; len(breakpoints) == 0 {
		p.hint.Set(noBreakpointsHint)
	} else {
		p.hint.Set("")
	}
	p.list.Refresh()
}

type breakpointRow struct {
	widget.BaseWidget
	owner        *Breakpoints
	shown        Breakpoint
	on           *ui.Check
	icon         *widget.Icon
	text, remark *ui.Text
}

func newBreakpointRow(p *Breakpoints) *breakpointRow {
	r := &breakpointRow{owner: p, icon: widget.NewIcon(nil), text: ui.NewText(""), remark: ui.NewMuted("")}
	r.on = ui.NewCheck("", func(on bool) {
		if b := r.shown; b.Off == on {
			b.Off = !on
			p.OnSwitched(b)
		}
	})
	r.ExtendBaseWidget(r)
	return r
}

func (r *breakpointRow) set(b Breakpoint) {
	r.shown = b
	r.on.SetChecked(!b.Off)
	r.text.SetText(OneLine(b.String()))
	mark, remark := sign{color: theme.ColorNameForeground}, ""
	switch {
	case b.Fault != "" && !b.Off:
		mark, remark = warningSign, OneLine(b.Fault)
	case b.ID == r.owner.hit:
		mark, remark = pausedSign, "The run rests here."
	}
	mark.showOn(r.icon)
	r.remark.Set(remark, mark.color)
}

func (r *breakpointRow) CreateRenderer() fyne.WidgetRenderer {
	columns := ui.Columns{{Width: 24}, {Width: 100, Share: 2}, {Width: signWidth}, {Width: 100, Share: 3}, {Width: 44}, {Width: 68}}
	return widget.NewSimpleRenderer(ui.Inset(ui.Margin/2, 0, container.New(columns, r.on, r.text, r.icon, r.remark,
		ui.NewFlatButton("Edit", nil, func() { r.owner.OnEdited(r.shown) }),
		ui.NewFlatButton("Remove", nil, func() { r.owner.OnRemoved(r.shown) }))))
}
