package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// A Hint stands in for a panel that is empty, with a sentence that says what would fill it.
type Hint struct {
	View fyne.CanvasObject

	panel, cover fyne.CanvasObject
	text         *Prose
}

// NewHint returns a hint that shows text instead of panel. Both are on paper.
func NewHint(text string, panel fyne.CanvasObject) *Hint {
	h := &Hint{panel: panel, text: NewProse()}
	h.cover = container.NewVBox(layout.NewSpacer(), Inset(Margin, 0, h.text), layout.NewSpacer())
	h.View = OnPaper(panel, h.cover)
	h.Set(text)
	return h
}

// Set shows text, or the panel if text is "".
func (h *Hint) Set(text string) {
	if text == h.Text() && h.panel.Visible() == (text == "") {
		return
	}
	h.text.Set(Paragraph{Lead: text, Centred: true})
	SetVisible(h.cover, text != "")
	SetVisible(h.panel, text == "")
	h.View.Refresh()
}

// Text returns what the hint says, or "" if the panel shows.
func (h *Hint) Text() string { return h.text.String() }
