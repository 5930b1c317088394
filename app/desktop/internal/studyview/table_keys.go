package studyview

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

// FocusGained lights the title of a column, in place of Fyne's mark on one cell.
func (t *table) FocusGained() {
	t.isKeyed = true
	t.Refresh()
}

func (t *table) FocusLost() {
	t.isKeyed = false
	t.Refresh()
}

// TypedKey moves between points and between columns. Space sorts by the column, and Enter opens the point.
func (t *table) TypedKey(key *fyne.KeyEvent) {
	if len(t.rows) == 0 || key.Name == fyne.KeyDelete {
		return
	}
	t.marked = min(t.marked, len(t.columns)-1)
	row, moves := ui.RowAfter(key.Name, t.chosenRow(), len(t.rows), int(t.Size().Height/(cellHeight+theme.Padding()))-1)
	switch {
	case moves:
		t.onPassed(t.points[t.rows[row]].Index)
	case key.Name == fyne.KeyLeft:
		t.marked = max(t.marked-1, 0)
	case key.Name == fyne.KeyRight:
		t.marked = min(t.marked+1, len(t.columns)-1)
	case key.Name == fyne.KeySpace:
		t.sortBy(t.columns[t.marked])
	case key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter:
		t.onOpened()
		return
	default:
		ui.PassKey(t, key)
		return
	}
	t.isKeyed = true
	t.ScrollTo(widget.TableCellID{Row: max(t.chosenRow(), 0), Col: t.marked})
	t.Refresh()
}
