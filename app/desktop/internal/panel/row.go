package panel

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
)

const (
	signWidth  = 16
	rowPadding = 2
)

// A signedRow is a line of a list or tree: a sign and a text.
type signedRow struct {
	widget.BaseWidget
	icon   *widget.Icon
	text   *ui.Text
	margin float32
}

func newSignedRow(margin float32) *signedRow {
	r := new(signedRow)
	r.init(margin)
	r.ExtendBaseWidget(r)
	return r
}

func (r *signedRow) init(margin float32) {
	r.icon, r.text, r.margin = widget.NewIcon(nil), ui.NewText(""), margin
}

func (r *signedRow) set(s sign, text string) {
	s.showOn(r.icon)
	r.text.SetText(text)
}

func (r *signedRow) CreateRenderer() fyne.WidgetRenderer {
	columns := ui.Columns{{Width: signWidth}, {Share: 1}}
	return widget.NewSimpleRenderer(ui.Inset(r.margin, rowPadding, container.New(columns, r.icon, r.text)))
}
