// Package ui holds the small widgets and layouts that the window's panels are made of.
//
// They know nothing of models. Some are what Fyne lacks, such as docks and a line of text that is cut to fit. Others wrap
// one of Fyne's widgets, so that it passes on the keys that belong to the window.
package ui

import (
	"sort"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/assets"
)

// A Text is one line without padding, which is cut with an ellipsis if it does not fit.
// It costs far less than a label, and setting the text that it already has repaints nothing.
type Text struct {
	widget.BaseWidget
	Text  string
	Color fyne.ThemeColorName
	Font  fyne.ThemeSizeName
	Style fyne.TextStyle
	Align fyne.TextAlign

	KeepEnd bool // the ellipsis goes in the middle, as suits a dotted path
}

// NewText returns text in the ordinary colour and size.
func NewText(text string) *Text {
	t := &Text{Text: text, Color: theme.ColorNameForeground, Font: theme.SizeNameText}
	t.ExtendBaseWidget(t)
	return t
}

// NewMuted returns secondary text.
func NewMuted(text string) *Text {
	t := NewText(text)
	t.Color = assets.ColorMuted
	return t
}

// NewCaption returns the title of a panel, section or column.
func NewCaption(text string) *Text {
	t := NewMuted(text)
	t.Font, t.Style.Bold = theme.SizeNameCaptionText, true
	return t
}

// Aligned sets the alignment, and returns t.
func (t *Text) Aligned(align fyne.TextAlign) *Text {
	t.Align = align
	return t
}

// SetText changes the text.
func (t *Text) SetText(text string) { t.Set(text, t.Color) }

// Set changes the text and its colour.
func (t *Text) Set(text string, color fyne.ThemeColorName) {
	if text != t.Text || color != t.Color {
		t.Text, t.Color = text, color
		t.Refresh()
	}
}

// CreateRenderer is for Fyne.
func (t *Text) CreateRenderer() fyne.WidgetRenderer {
	r := &textRenderer{t, &canvas.Text{}}
	r.Layout(t.Size())
	return r
}

type textRenderer struct {
	text *Text
	line *canvas.Text
}

func (r *textRenderer) Destroy()                     {}
func (r *textRenderer) Objects() []fyne.CanvasObject { return []fyne.CanvasObject{r.line} }

// MinSize is a whole number of pixels high, so that rows of text are evenly spaced.
func (r *textRenderer) MinSize() fyne.Size {
	size := r.measure("…")
	return fyne.NewSize(size.Width, floor(size.Height)+1)
}

func (r *textRenderer) measure(s string) fyne.Size {
	return fyne.MeasureText(s, theme.Size(r.text.Font), r.text.Style)
}

func (r *textRenderer) Layout(size fyne.Size) {
	t := r.text
	r.line.Text, r.line.TextSize, r.line.TextStyle = r.shorten(size.Width), theme.Size(t.Font), t.Style
	r.line.Color, r.line.Alignment = theme.Color(t.Color), t.Align
	r.line.Resize(size)
}

func (r *textRenderer) Refresh() {
	r.Layout(r.text.Size())
	r.line.Refresh()
}

func (r *textRenderer) shorten(width float32) string {
	const narrowestGlyph = 3 // so that a huge text is never measured whole
	runes := []rune(r.text.Text)
	most := max(0, int(width/narrowestGlyph))
	if len(runes) <= most && r.measure(r.text.Text).Width <= width {
		return r.text.Text
	}
	cut := func(kept int) string {
		tail := 0
		if r.text.KeepEnd {
			tail = kept / 2
		}
		return string(runes[:kept-tail]) + "…" + string(runes[len(runes)-tail:])
	}
	tooMany := sort.Search(min(len(runes), most), func(n int) bool { return r.measure(cut(n)).Width > width })
	if tooMany == 0 {
		return ""
	}
	return cut(tooMany - 1)
}
