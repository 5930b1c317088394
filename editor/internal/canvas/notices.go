package canvas

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/assets/colors"
)

// notices lie over the canvas rather than beside it, so that the picture stays put when they come and go.
type notices struct {
	banner *banner
	hint   *widget.RichText
	layer  *fyne.Container
}

func newNotices() *notices {
	n := &notices{banner: &banner{label: widget.NewLabel("")}, hint: widget.NewRichText()}
	n.banner.ExtendBaseWidget(n.banner)
	n.banner.label.Truncation = fyne.TextTruncateEllipsis
	n.layer = container.NewBorder(n.banner, nil, nil, nil, container.NewCenter(n.hint))
	n.set("", "")
	return n
}

// SetNotices shows a hint in the middle of the view, unless it is empty, and a banner if the text is broken.
// The view then has the last good picture, if there was one.
func (v *View) SetNotices(broken, wasGood bool, hint string) {
	switch {
	case !broken:
		v.notices.set("", hint)
	case wasGood:
		v.notices.set("The text does not parse. This is its last good picture, and cannot be edited.", hint)
	default:
		v.notices.set("The text does not parse. Mend it in the code to draw here.", hint)
	}
}

// Prompt shows in the banner what the user is to do, until the notices are set again.
func (v *View) Prompt(text string) { v.notices.set(text, "") }

// Notices returns the banner and the hint that show.
func (v *View) Notices() (banner, hint string) {
	return v.notices.banner.label.Text, v.notices.hint.String()
}

func (n *notices) over(view fyne.CanvasObject) fyne.CanvasObject {
	return container.New(cover{}, view, n.layer)
}

func (n *notices) set(banner, hint string) {
	if n.banner.Hidden == (banner == "") && n.banner.label.Text == banner && n.hint.String() == hint {
		return
	}
	n.banner.label.Text, n.banner.Hidden, n.hint.Hidden = banner, banner == "", hint == ""
	n.hint.Segments = []widget.RichTextSegment{&widget.TextSegment{
		Text: hint, Style: widget.RichTextStyle{Alignment: fyne.TextAlignCenter, ColorName: fyne.ThemeColorName(colors.Muted)},
	}}
	n.hint.Refresh()
	n.layer.Refresh()
}

// cover stacks its objects, and asks only for the room that the first one needs.
type cover struct{}

func (cover) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[0].MinSize() }

func (cover) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	for _, o := range objects {
		o.Resize(size)
	}
}

type banner struct {
	widget.BaseWidget
	label  *widget.Label
	ground canvas.Rectangle
}

func (b *banner) CreateRenderer() fyne.WidgetRenderer {
	b.tint()
	icon := container.NewPadded(widget.NewIcon(theme.NewWarningThemedResource(theme.WarningIcon())))
	return widget.NewSimpleRenderer(container.NewStack(&b.ground, container.NewBorder(nil, nil, icon, nil, b.label)))
}

func (b *banner) tint() {
	b.ground.FillColor = theme.ColorForWidget(fyne.ThemeColorName(colors.Cluster), b)
}

func (b *banner) Refresh() {
	b.tint()
	b.BaseWidget.Refresh()
}
