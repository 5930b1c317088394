package form

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

const (
	labelWidth = 104
	extraWidth = 28
	indent     = 12

	checkLabelWidth = 168
)

// check and choice scroll into sight when Tab reaches them.
type (
	check struct {
		widget.Check
		line *line
	}
	choice struct {
		widget.Select
		line *line
	}
)

func newCheck(l *line) *check {
	c := &check{line: l}
	c.OnChanged = func(on bool) { l.apply(strconv.FormatBool(on)) }
	c.ExtendBaseWidget(c)
	return c
}

func (c *check) FocusGained() {
	c.Check.FocusGained()
	c.line.reveal()
}

func (c *check) TypedKey(key *fyne.KeyEvent) { ui.PassWindowKey(c, key) }

func (c *choice) TypedKey(key *fyne.KeyEvent) {
	if !ui.PassWindowKey(c, key) {
		c.Select.TypedKey(key)
	}
}

func newChoice(l *line) *choice {
	c := &choice{line: l}
	c.PlaceHolder = "not set"
	c.OnChanged = func(option string) {
		if option != l.row.Value {
			l.apply(option)
		}
	}
	c.ExtendBaseWidget(c)
	return c
}

func (c *choice) FocusGained() {
	c.Select.FocusGained()
	c.line.reveal()
}

// A wheel lies over the form and takes only the wheel, which a field under the pointer would swallow.
type wheel struct {
	widget.BaseWidget
	fyne.Scrollable
}

func newWheel(target fyne.Scrollable) *wheel {
	w := &wheel{Scrollable: target}
	w.ExtendBaseWidget(w)
	return w
}

func (w *wheel) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewWithoutLayout())
}

// A headLayout sets a label, a control and an extra button side by side.
// A label that is too long for its column goes above the control, so that it is never cut.
type headLayout struct{ *line }

func (l headLayout) left() float32 {
	if l.row.Indented {
		return indent
	}
	return 0
}

func (l headLayout) labelWidth() float32 {
	return fyne.MeasureText(l.row.Label, theme.TextSize(), fyne.TextStyle{}).Width + 4
}

// above returns the height that the label takes above the control.
func (l headLayout) above() float32 {
	if l.label.Visible() && l.row.Kind != Check && (l.row.Kind == Lines || l.left()+l.labelWidth() > labelWidth) {
		return l.label.MinSize().Height + 2
	}
	return 0
}

func (l headLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	height := l.control.MinSize().Height
	if l.extra.Visible() {
		height = max(height, extraWidth)
	}
	return fyne.NewSize(0, l.above()+ui.Ceil(height))
}

func (l headLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	left, right, top := l.left(), size.Width, l.above()
	place := func(o fyne.CanvasObject, x, width float32) {
		o.Resize(fyne.NewSize(width, o.Size().Height))
		height := ui.Ceil(o.MinSize().Height)
		o.Resize(fyne.NewSize(width, height))
		o.Move(fyne.NewPos(x, top+float32(int(max(0, size.Height-top-height)/2))))
	}
	if l.extra.Visible() {
		right -= extraWidth
		place(l.extra, right, extraWidth)
	}
	switch {
	case top > 0:
		place(l.label, left, size.Width-left)
		l.label.Move(fyne.NewPos(left, 0))
	case l.label.Visible():
		end := min(max(labelWidth, ui.Ceil(left+l.labelWidth())), right-extraWidth)
		if l.row.Kind == Check { // it needs little room, so the boxes of long names can line up
			end = min(max(end, checkLabelWidth), right-extraWidth)
		}
		place(l.label, left, end-left)
		left = end
	}
	place(l.control, left, right-left)
}
