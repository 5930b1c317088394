package canvas

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
)

// Zoom goes in fixed steps, because Fyne renders and caches every text anew for each size.
const (
	stepsPerDoubling = 12
	minLevel         = -8 * stepsPerDoubling
	maxLevel         = 2 * stepsPerDoubling
	maxFitLevel      = 4   // a small diagram is not blown up to fill the view
	legibleLevel     = -5  // text of 11 units is still 8 pixels high
	overviewLevel    = -19 // and so is a far label of 24
	fitMargin        = 24
)

// A camera maps a scene to the view: a point is scaled by the zoom and then moved by the offset.
type camera struct {
	level  int
	offset fyne.Position
}

func (c camera) zoom() float32 { return float32(math.Exp2(float64(c.level) / stepsPerDoubling)) }

func (c camera) toScene(p fyne.Position) image.Point {
	zoom := c.zoom()
	return image.Pt(int(round((p.X-c.offset.X)/zoom)), int(round((p.Y-c.offset.Y)/zoom)))
}

// sees returns the part of the scene that a view of that size shows.
func (c camera) sees(size fyne.Size) image.Rectangle {
	return image.Rectangle{c.toScene(fyne.Position{}), c.toScene(fyne.NewPos(size.Width, size.Height))}
}

// zoomBy changes the level, and keeps the part of the scene under anchor in place.
func (c *camera) zoomBy(steps int, anchor fyne.Position) {
	before := c.zoom()
	c.level = min(max(c.level+steps, minLevel), maxLevel)
	ratio := c.zoom() / before
	c.offset = fyne.NewPos(anchor.X-(anchor.X-c.offset.X)*ratio, anchor.Y-(anchor.Y-c.offset.Y)*ratio)
}

func (c *camera) centre(r image.Rectangle, size fyne.Size) {
	zoom := c.zoom()
	c.offset = fyne.NewPos((size.Width-float32(r.Min.X+r.Max.X)*zoom)/2, (size.Height-float32(r.Min.Y+r.Max.Y)*zoom)/2)
}

func (c *camera) fit(r image.Rectangle, size fyne.Size) {
	if r.Empty() {
		*c = camera{}
		return
	}
	for c.level = maxFitLevel; c.level > minLevel; c.level-- {
		if float32(r.Dx())*c.zoom() <= size.Width-2*fitMargin && float32(r.Dy())*c.zoom() <= size.Height-2*fitMargin {
			break
		}
	}
	c.centre(r, size)
}

// present fits r if the level is then no less than least. If not, it shows the top left of r, or the top around first if that would be out of sight.
func (c *camera) present(r, first image.Rectangle, least int, size fyne.Size) {
	if c.fit(r, size); c.level >= least {
		return
	}
	c.level = legibleLevel / 2
	c.centre(r, size)
	corner := c.toView(r.Min)
	c.offset = c.offset.AddXY(max(fitMargin-corner.X, 0), max(fitMargin-corner.Y, 0))
	if left, right := c.toView(first.Min).X, c.toView(first.Max).X; right > size.Width {
		c.offset.X -= min((left+right-size.Width)/2, left-fitMargin, c.toView(r.Max).X+fitMargin-size.Width)
	}
}

func round(v float32) float32 { return float32(math.Round(float64(v))) }

func (c camera) toView(p image.Point) fyne.Position {
	return fyne.NewPos(float32(p.X)*c.zoom()+c.offset.X, float32(p.Y)*c.zoom()+c.offset.Y)
}

// reach turns a distance in the view into one in the scene.
func (c camera) reach(pixels float32) int { return int(pixels/c.zoom() + 0.5) }
