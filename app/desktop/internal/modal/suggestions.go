package modal

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

const suggestionsHeight = 150

// suggestionsFor returns a list that follows what is typed in an entry. A click or the arrows put a line of it there.
func (d *dialog) suggestionsFor(entry *ui.Entry, suggest func(string) []string, width float32) fyne.CanvasObject {
	texts, current, browsing := suggest(entry.Text), -1, false
	list := ui.NewList(
		func() int { return len(texts) },
		func() fyne.CanvasObject { return ui.Inset(ui.Margin/2, 2, ui.NewText("")) },
		func(i widget.ListItemID, row fyne.CanvasObject) {
			row.(*fyne.Container).Objects[0].(*ui.Text).SetText(texts[i])
		},
	)
	list.HideSeparators = true
	list.Disable() // Tab goes on to the next field
	renew := func() {
		texts, current = suggest(entry.Text), -1
		list.UnselectAll()
		list.ScrollToTop()
		list.Refresh()
	}
	entry.OnChanged = func(string) {
		if !browsing {
			renew()
		}
	}
	list.OnSelected = func(i widget.ListItemID) {
		entry.SetText(texts[i])
		d.owner.canvas.Focus(entry)
		entry.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEnd})
	}
	otherKey := entry.OnKey
	entry.OnKey = func(key fyne.KeyName) bool {
		switch {
		case key == fyne.KeyDown && current < len(texts)-1:
			current++
		case key == fyne.KeyUp && current > 0:
			current--
		case key == fyne.KeyRight && current >= 0:
			renew()
			return true
		default:
			return otherKey(key)
		}
		browsing = true
		list.Select(current)
		browsing = false
		return true
	}
	return container.NewGridWrap(fyne.NewSize(width, suggestionsHeight), ui.OnPaper(list))
}
