package inspector

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

const (
	rowHeight = 22
	indent    = 12
	iconSize  = 16
	gap       = 8
)

// A style is how a row is set.
type style uint8

const (
	plain   style = iota
	title         // the name is bold
	heading       // the name is a caption
	remark        // the name is muted
	field         // the name is muted, as that of a value is
	faulty        // the text is an error
)

// A row is a line of an outline. It is plain data, since it is made on the run's goroutine.
type row struct {
	key              string // the same after a step, so that it stays open and selected
	depth            int
	branch, open     bool
	style            style
	icon             fyne.Resource
	name, text, note string
	detail           string // what there is no room for in the line
	changed          bool

	place    syntax.Place
	instance string // that it stands for, or whose variable it is
	index    int    // of a transition
	watched  bool

	variable   debug.Variable
	expression string // that yields the variable in the instance, if one does
	local      bool   // the expression holds only in a method that is running
}

// A rowView draws a row.
type rowView struct {
	*fyne.Container
	row              row
	column           float32
	selection, mark  *ui.Fill
	chevron, icon    *widget.Icon
	name, text, note *ui.Text
}

func newRowView() *rowView {
	v := &rowView{
		selection: ui.NewFill(theme.ColorNameSelection), mark: ui.NewFill(theme.ColorNamePrimary),
		chevron: widget.NewIcon(nil), icon: widget.NewIcon(nil), name: ui.NewText(""), text: ui.NewText(""), note: ui.NewMuted(""),
	}
	v.Container = container.NewWithoutLayout(v.selection, v.mark, v.chevron, v.icon, v.name, v.text, v.note)
	return v
}

// show repaints only what differs, since a frame comes many times a second.
func (v *rowView) show(r row, selected bool, width, column float32) {
	ui.SetVisible(v.selection, selected)
	if r == v.row && width == v.Size().Width && column == v.column {
		return
	}
	v.row, v.column = r, column
	v.Resize(fyne.NewSize(width, rowHeight))
	v.selection.Resize(v.Size())
	v.mark.Move(fyne.NewPos(0, 3))
	v.mark.Resize(fyne.NewSize(3, rowHeight-6))
	ui.SetVisible(v.mark, r.changed)
	v.setTexts()

	x := r.left()
	showIcon(v.chevron, r.chevron(), x-iconSize-1)
	if showIcon(v.icon, r.icon, x); r.icon != nil {
		x += iconSize + gap/2
	}
	end := width - ui.Margin
	nameWidth := min(widthOf(v.name), end-x)
	if r.text != "" {
		nameWidth = min(max(nameWidth, column-x), max((end-x)*0.6, end-x-gap-widthOf(v.text)))
	}
	x = put(v.name, x, nameWidth) + gap
	noteWidth := widthOf(v.note)
	if noteWidth > end-x-gap-widthOf(v.text) { // it gives way to the text
		noteWidth = 0
	}
	put(v.text, x, max(0, end-x-noteWidth))
	put(v.note, end-noteWidth, noteWidth)
}

func (v *rowView) setTexts() {
	r := v.row
	v.name.Text, v.text.Text, v.note.Text = oneLine(r.name), oneLine(r.text), r.note
	v.name.Color, v.name.Font, v.name.Style.Bold = theme.ColorNameForeground, theme.SizeNameText, false
	v.text.Color, v.text.Style.Bold = assets.ColorMuted, r.changed
	switch {
	case r.style == heading:
		v.name.Color, v.name.Font, v.name.Style.Bold = assets.ColorMuted, theme.SizeNameCaptionText, true
	case r.style == title:
		v.name.Style.Bold = true
	case r.style == remark:
		v.name.Color = assets.ColorMuted
	case r.style == faulty:
		v.text.Color = theme.ColorNameError
	case r.changed:
		v.name.Color, v.text.Color = assets.ColorMuted, theme.ColorNamePrimary
	case r.isValue() || r.style == field:
		v.name.Color, v.text.Color = assets.ColorMuted, theme.ColorNameForeground
	case v.column > 0:
		v.name.Style.Bold, v.text.Color = true, theme.ColorNameForeground
	}
}

func (r row) isValue() bool { return r.variable != debug.Variable{} }

// left is where the row's icon or name begins. Its chevron lies before that.
func (r row) left() float32 {
	if r.style == title {
		return ui.Margin
	}
	return 4 + iconSize + float32(r.depth)*indent
}

func (r row) chevron() fyne.Resource {
	switch {
	case !r.branch:
		return nil
	case r.open:
		return theme.MoveDownIcon()
	}
	return theme.NavigateNextIcon()
}

func showIcon(icon *widget.Icon, resource fyne.Resource, x float32) {
	if icon.Resource != resource {
		icon.SetResource(resource)
	}
	icon.Move(fyne.NewPos(x, (rowHeight-iconSize)/2))
	icon.Resize(fyne.NewSquareSize(iconSize))
}

func widthOf(t *ui.Text) float32 {
	if t.Text == "" {
		return 0
	}
	return ui.Ceil(fyne.MeasureText(t.Text, theme.Size(t.Font), t.Style).Width) + 1
}

func put(t *ui.Text, x, width float32) (end float32) {
	height := t.MinSize().Height
	t.Move(fyne.NewPos(ui.Ceil(x), ui.Ceil((rowHeight-height)/2)))
	t.Resize(fyne.NewSize(width, height))
	t.Refresh()
	return x + width
}

// oneLine keeps the spaces inside a string, which are part of its value.
func oneLine(text string) string {
	const longestLine = 300
	return lineBreaks.Replace(shortened(text, longestLine))
}

var lineBreaks = strings.NewReplacer("\r", "", "\n", " ", "\t", " ")

func shortened(text string, most int) string {
	for i := range text {
		if most--; most < 0 {
			return text[:i] + "…"
		}
	}
	return text
}
