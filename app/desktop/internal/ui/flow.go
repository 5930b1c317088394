package ui

import "fyne.io/fyne/v2"

// Flow lays objects out from the top down, this far apart. Unlike a box layout it gives each its
// width before it asks for its height, which wrapped text needs, and it asks for no width itself.
type Flow float32

// MinSize is for Fyne.
func (gap Flow) MinSize(objects []fyne.CanvasObject) fyne.Size {
	height := -float32(gap)
	for _, o := range objects {
		if o.Visible() {
			height += Ceil(o.MinSize().Height) + float32(gap)
		}
	}
	return fyne.NewSize(0, max(height, 0))
}

// Layout is for Fyne.
func (gap Flow) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	y := float32(0)
	for _, o := range objects {
		if o.Visible() {
			o.Resize(fyne.NewSize(size.Width, o.Size().Height))
			o.Resize(fyne.NewSize(size.Width, Ceil(o.MinSize().Height)))
			o.Move(fyne.NewPos(0, y))
			y += o.Size().Height + float32(gap)
		}
	}
}

// Headed lays out a head, which is as high as its wrapped text needs, over a body that has the rest.
type Headed struct{}

// MinSize is for Fyne.
func (Headed) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[1].MinSize() }

// Layout is for Fyne.
func (Headed) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	Flow(0).Layout(objects[:1], size)
	top := objects[0].Size().Height
	objects[1].Move(fyne.NewPos(0, top))
	objects[1].Resize(size.SubtractWidthHeight(0, top))
}
