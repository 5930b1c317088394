package form

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

// A field of several lines grows with its text, between these heights.
const leastLines, mostLines = 3, 12

// A line is the widgets of a row.
type line struct {
	form *Form
	row  Row
	busy bool // a change is being made or shown, so the control's callbacks are not the user's

	view, head *fyne.Container
	label      *ui.Text
	control    fyne.CanvasObject
	extra      *ui.Button
	remark     *ui.Prose // the refusal, or else the help
	refusal    error
}

func newLine(f *Form, row Row) *line {
	l := &line{form: f, row: Row{Key: row.Key, Kind: row.Kind}, label: ui.NewText(""), remark: ui.NewProse()}
	switch row.Kind {
	case Heading, Title, Note:
		l.control = ui.NewProse()
	case Text, Lines:
		l.control = l.newEntry()
	case Check:
		l.control = newCheck(l)
	case Choice:
		l.control = newChoice(l)
	case Button:
		l.control = ui.NewButton("", func() { l.apply("") })
	}
	l.extra = ui.NewFlatButton("", nil, l.pressExtra)
	l.head = container.New(headLayout{l}, l.label, l.control, l.extra)
	l.view = container.New(ui.Flow(2), l.head, l.remark)
	return l
}

func (l *line) newEntry() *ui.Entry {
	e := ui.NewEntry("")
	if l.row.Kind == Lines {
		e.MultiLine, e.Wrapping = true, fyne.TextWrapWord
	}
	e.OnSubmitted = func(string) { _ = l.commit() } // a refusal shows under the field
	e.OnKey = func(key fyne.KeyName) bool { return key == fyne.KeyEscape && l.revert() }
	e.OnFocus = func(gained bool) {
		if !gained {
			_ = l.commit()
			return
		}
		l.reveal()
		if !l.pending() {
			e.SelectAll()
		}
	}
	return e
}

func (l *line) suggests() bool { return l.row.Kind == Text && len(l.row.Options) > 0 }

func (l *line) pressExtra() {
	if !l.suggests() {
		l.change(l.row.Extra.Do)
		return
	}
	menu := fyne.NewMenu("")
	for _, option := range l.row.Options {
		menu.Items = append(menu.Items, fyne.NewMenuItem(option, func() {
			l.control.(*ui.Entry).SetText(option)
			_ = l.commit() // a refusal shows under the field
		}))
	}
	widget.ShowPopUpMenuAtRelativePosition(menu, ui.CanvasOf(l.form.scroll), fyne.NewPos(0, l.control.Size().Height), l.control)
}

func (l *line) suits(row Row) bool { return l.row.Key == row.Key && l.row.Kind == row.Kind }
func (l *line) reveal()            { ui.Reveal(l.form.scroll, l.view, l.view.Position().Y+ui.Margin) }

func (l *line) pending() bool {
	e, ok := l.control.(*ui.Entry)
	return ok && e.Text != l.row.Value
}

// set shows row, and reports whether it looks different.
func (l *line) set(row Row, afresh bool) (changed bool) {
	old, busy := l.row, l.busy
	keepTyped := l.pending() && !afresh && row.Value == old.Value
	l.row, l.busy = row, true
	defer func() { l.busy = busy }()
	if !afresh && row.Label == old.Label && row.Value == old.Value && row.Help == old.Help && row.Placeholder == old.Placeholder &&
		row.Extra.Icon == old.Extra.Icon && slices.Equal(row.Options, old.Options) {
		return false
	}

	switch c := l.control.(type) {
	case *ui.Prose:
		c.Set(paragraph(row))
	case *ui.Entry:
		c.SetPlaceHolder(row.Placeholder)
		if c.MultiLine {
			c.SetMinRowsVisible(min(max(strings.Count(row.Value, "\n")+2, leastLines), mostLines))
		}
		if !keepTyped && c.Text != row.Value {
			c.SetText(row.Value)
		}
	case *check:
		c.SetChecked(row.Value == "true")
	case *choice:
		c.Options, c.Selected = row.Options, row.Value
		c.Refresh()
	case *ui.Button:
		c.SetText(row.Label)
	}
	l.label.SetText(row.Label)
	ui.SetVisible(l.label, row.Label != "" && row.Kind >= Text && row.Kind != Button)
	icon := row.Extra.Icon
	if l.suggests() {
		icon = theme.MenuDropDownIcon()
	}
	l.extra.SetIcon(icon)
	ui.SetVisible(l.extra, icon != nil)
	if !keepTyped {
		l.refusal = nil
	}
	l.showRemark()
	l.head.Layout.Layout(l.head.Objects, l.head.Size())
	return true
}

func paragraph(row Row) ui.Paragraph {
	bold := fyne.TextStyle{Bold: true}
	if row.Kind == Heading {
		return ui.Paragraph{Lead: row.Label, Font: theme.SizeNameCaptionText, Style: bold, Above: 8}
	}
	p := ui.Paragraph{Lead: row.Label, Text: strings.NewReplacer("\r", "", "\n", " ", "\t", "").Replace(row.Value)}
	if row.Kind == Title {
		p.Style = bold
	}
	return p
}

func (l *line) showRemark() {
	p := ui.Paragraph{Lead: l.row.Help, Font: theme.SizeNameCaptionText}
	if l.refusal != nil {
		p.Lead, p.Text, p.Color = "", "Not applied: "+l.refusal.Error(), theme.ColorNameError
	}
	if l.row.Indented {
		p.Indent = indent
	}
	l.remark.Set(p)
	ui.SetVisible(l.remark, p.Lead+p.Text != "")
	l.view.Layout.Layout(l.view.Objects, l.view.Size())
}

func (l *line) refuse(err error) {
	if err != nil || l.refusal != nil {
		l.refusal = err
		l.showRemark()
		l.form.arrange()
	}
}

// change makes a change that the user asked for, and shows any refusal.
func (l *line) change(do func() error) {
	if !l.busy {
		l.busy = true
		l.refuse(l.form.Around(do))
		l.busy = false
	}
}

// apply hands over a value. Once accepted, it counts as the row's, until the owner shows how it was taken.
func (l *line) apply(value string) {
	l.change(func() error {
		err := l.row.Apply(value)
		if err == nil || l.row.Kind != Text && l.row.Kind != Lines {
			l.row.Value = value
		}
		return err
	})
}

func (l *line) commit() error {
	if l.busy {
		return nil
	}
	if !l.pending() {
		l.refuse(nil)
		return nil
	}
	text, label := l.control.(*ui.Entry).Text, l.row.Label
	if l.apply(text); l.refusal != nil {
		return fmt.Errorf("%q was not applied to %s: %w", text, cmp.Or(label, "its field"), l.refusal)
	}
	return nil
}

func (l *line) revert() bool {
	if l.refuse(nil); !l.pending() {
		return false
	}
	l.control.(*ui.Entry).SetText(l.row.Value)
	return true
}

func (l *line) hasFocus() bool {
	c := ui.CanvasOf(l.form.scroll)
	if c == nil {
		return false
	}
	focused, _ := c.Focused().(fyne.CanvasObject)
	return focused == l.control || focused == l.extra
}

// retire keeps a line that has left the form from taking keys and from applying anything.
func (l *line) retire() {
	l.revert()
	if l.hasFocus() {
		ui.CanvasOf(l.form.scroll).Unfocus()
	}
}
