package inspector

import (
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

// An outline is a list of rows, for the mouse and the keyboard. Its owner flattens any tree into it.
// Unlike Fyne's tree, it takes new rows without losing its place, and draws only those that changed.
type outline struct {
	widget.BaseWidget
	onSelected  func()
	onChosen    func(row) // by a click or an arrow key
	onActivated func(row) // by a double click or Enter
	onToggled   func(row)
	onKey       func(row, fyne.KeyName)
	menuOf      func(row) []*fyne.MenuItem

	rows     []row
	selected string  // a key
	column   float32 // where the texts line up; 0 lets each follow its name
	tappedAt time.Time

	scroll *container.Scroll
	sheet  *fyne.Container
	views  []*rowView
	editor *ui.Entry // lies over the text of the selected row, while that is edited
}

var (
	_ fyne.Focusable         = (*outline)(nil)
	_ fyne.Shortcutable      = (*outline)(nil)
	_ fyne.SecondaryTappable = (*outline)(nil)
)

func newOutline() *outline {
	ignore := func(row) {}
	o := &outline{
		onSelected: func() {}, onChosen: ignore, onActivated: ignore, onToggled: ignore,
		onKey: func(row, fyne.KeyName) {}, menuOf: func(row) []*fyne.MenuItem { return nil }, editor: ui.NewEntry(""),
	}
	o.editor.Hide()
	o.sheet = container.New(sheetLayout{o}, o.editor)
	o.scroll = container.NewVScroll(o.sheet)
	o.scroll.OnScrolled = func(fyne.Position) { o.draw() }
	o.ExtendBaseWidget(o)
	return o
}

func (o *outline) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(o.scroll) }

func (o *outline) Resize(size fyne.Size) {
	o.BaseWidget.Resize(size)
	o.draw()
}

type sheetLayout struct{ *outline }

func (l sheetLayout) Layout([]fyne.CanvasObject, fyne.Size) {}
func (l sheetLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(0, float32(len(l.rows))*rowHeight+gap/2)
}

func (o *outline) set(rows []row) {
	resized := len(rows) != len(o.rows)
	if o.rows = rows; resized {
		o.scroll.Refresh()
	}
	o.draw()
	o.onSelected()
}

// draw shows the rows that are in sight.
func (o *outline) draw() {
	first := max(0, min(int(o.scroll.Offset.Y/rowHeight), len(o.rows)))
	inSight := o.rows[first:min(first+max(0, int(o.Size().Height/rowHeight))+2, len(o.rows))]
	for len(o.views) < len(inSight) {
		view := newRowView()
		o.views = append(o.views, view)
		o.sheet.Objects = slices.Insert(o.sheet.Objects, 0, fyne.CanvasObject(view.Container))
	}
	for i, view := range o.views {
		if ui.SetVisible(view.Container, i < len(inSight)); i >= len(inSight) {
			continue
		}
		r, top := inSight[i], float32(first+i)*rowHeight
		if view.Position().Y != top {
			view.Move(fyne.NewPos(0, top))
		}
		if view.show(r, r.key == o.selected, o.Size().Width, o.column); r.key == o.selected && o.editor.Visible() {
			x, height := min(view.text.Position().X-gap/2, o.Size().Width/2), o.editor.MinSize().Height
			o.editor.Move(fyne.NewPos(x, ui.Ceil(top+(rowHeight-height)/2)))
			o.editor.Resize(fyne.NewSize(o.Size().Width-x-gap, height))
		}
	}
}

func (o *outline) index() int {
	return slices.IndexFunc(o.rows, func(r row) bool { return r.key == o.selected })
}

// current returns the selected row, or the zero row.
func (o *outline) current() row {
	if i := o.index(); i >= 0 {
		return o.rows[i]
	}
	return row{}
}

func (o *outline) selectRow(i int) {
	o.selected = o.rows[i].key
	top := float32(i) * rowHeight
	o.scroll.ScrollToOffset(fyne.NewPos(0, min(top, max(o.scroll.Offset.Y, top+rowHeight-o.Size().Height))))
	o.draw()
	o.onSelected()
}

func (o *outline) choose(i int) {
	if len(o.rows) > 0 {
		o.selectRow(max(0, min(i, len(o.rows)-1)))
		o.onChosen(o.current())
		o.focus()
	}
}

func (o *outline) focus() {
	if c := ui.CanvasOf(o); c != nil && c.Focused() != fyne.Focusable(o) {
		c.Focus(o)
	}
}

func (o *outline) rowAt(at fyne.Position) (i int, ok bool) {
	i = int((at.Y + o.scroll.Offset.Y) / rowHeight)
	return i, i >= 0 && i < len(o.rows)
}

// Tapped tells a double click by itself, since Fyne would hold every click back to wait for a second.
func (o *outline) Tapped(e *fyne.PointEvent) {
	i, ok := o.rowAt(e.Position)
	if !ok {
		o.focus()
		return
	}
	r := o.rows[i]
	double := r.key == o.selected && time.Since(o.tappedAt) < ui.DoubleClickTime
	o.tappedAt = time.Time{}
	switch {
	case r.branch && (e.Position.X < r.left() || r.style == heading):
		o.selectRow(i)
		o.focus()
		o.onToggled(r)
	case double:
		o.onActivated(r)
	default:
		o.choose(i)
		o.tappedAt = time.Now()
	}
}

func (o *outline) TappedSecondary(e *fyne.PointEvent) {
	if i, ok := o.rowAt(e.Position); ok {
		o.selectRow(i)
		o.focus()
		o.showMenu(e.Position)
	}
}

func (o *outline) showMenu(at fyne.Position) {
	if items := o.menuOf(o.current()); len(items) > 0 {
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), ui.CanvasOf(o), at, o)
	}
}

func (o *outline) FocusGained()   {}
func (o *outline) FocusLost()     {}
func (o *outline) TypedRune(rune) {}

func (o *outline) TypedKey(key *fyne.KeyEvent) {
	i, r, page := o.index(), o.current(), int(o.Size().Height/rowHeight)
	switch key.Name {
	case fyne.KeyDown:
		o.choose(i + 1)
	case fyne.KeyUp:
		o.choose(i - 1)
	case fyne.KeyPageDown:
		o.choose(i + page)
	case fyne.KeyPageUp:
		o.choose(i - page)
	case fyne.KeyHome:
		o.choose(0)
	case fyne.KeyEnd:
		o.choose(len(o.rows))
	case fyne.KeyRight:
		if r.branch && !r.open {
			o.onToggled(r)
		} else if r.branch {
			o.choose(i + 1)
		}
	case fyne.KeyLeft:
		o.closeOrLeave(i)
	case fyne.KeyReturn, fyne.KeyEnter:
		if i >= 0 {
			o.onActivated(r)
		}
	case fyne.KeySpace:
		o.showMenu(fyne.NewPos(r.left(), float32(i+1)*rowHeight-o.scroll.Offset.Y))
	case fyne.KeyF2, fyne.KeyDelete, fyne.KeyBackspace:
		o.onKey(r, key.Name)
	default: // the keys that step a run
		if c := ui.CanvasOf(o); c != nil && c.OnTypedKey() != nil {
			c.OnTypedKey()(key)
		}
	}
}

func (o *outline) closeOrLeave(i int) {
	r := o.current()
	if r.open {
		o.onToggled(r)
		return
	}
	for i--; i >= 0; i-- {
		if o.rows[i].depth < r.depth || o.rows[i].style == heading {
			o.choose(i)
			return
		}
	}
}

// SelectedText returns what Copy takes: the whole of a value, or else of the line.
func (o *outline) SelectedText() string {
	r := o.current()
	if r.isValue() {
		return r.variable.Text
	}
	return joined(" ", r.name, r.text, r.detail)
}

func (o *outline) TypedShortcut(key fyne.Shortcut) {
	if _, ok := key.(*fyne.ShortcutCopy); ok {
		o.copy()
	}
}

func (o *outline) copy() { fyne.CurrentApp().Clipboard().SetContent(o.SelectedText()) }
