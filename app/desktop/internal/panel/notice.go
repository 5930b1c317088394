package panel

import (
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

// A notice is a strip over the foot of the diagram or code that says why something was not done.
// It takes no keys and moves nothing.
type notice struct {
	view  *fyne.Container
	strip *fyne.Container
	icon  *widget.Icon
	text  *ui.Prose

	lasting bool // it holds text that the user has lost, so only the user takes it away
}

func newNotice() *notice {
	n := &notice{icon: widget.NewIcon(nil), text: ui.NewProse()}
	n.strip = ui.Card(ui.Inset(ui.Margin, 4, container.New(
		ui.Columns{{Width: signWidth}, {Share: 1}, {Width: 28}}, n.icon, n.text, ui.NewFlatButton("", theme.CancelIcon(), n.hide))))
	n.view = container.NewBorder(nil, ui.Inset(ui.Margin, ui.Margin, n.strip), nil, nil)
	n.view.Hide()
	return n
}

func (n *notice) show(s sign, text string) {
	first, size := utf8.DecodeRuneInString(text)
	n.lasting = false
	s.showOn(n.icon)
	n.text.Set(ui.Paragraph{Text: string(unicode.ToUpper(first)) + OneLine("." + text[size:])[1:]})
	n.view.Show()
	n.view.Refresh()
}

func (n *notice) hide() { ui.SetVisible(n.view, false) }

// expire hides a notice once the user has gone on to something else.
func (n *notice) expire() {
	if !n.lasting {
		n.hide()
	}
}

// Warning returns a warning sign and a sentence, at the end of a bar.
func Warning(text string) fyne.CanvasObject {
	label := ui.NewText(text)
	label.Color = warningSign.color
	width := ui.Ceil(fyne.MeasureText(text, theme.TextSize(), label.Style).Width) + ui.Margin
	return container.New(ui.Columns{{Share: 1}, {Width: signWidth}, {Width: width}}, gutter(), widget.NewIcon(warningSign.icon), label)
}
