package export

import (
	"image"
	"image/png"
	"io"
	"math"

	"sojourn/assets/colors"
	"sojourn/editor/internal/raster"
)

const (
	density    = 2 // pixels for each unit, which is sharp in print and on dense screens
	mostPixels = 64e6
	widestSide = 32000
)

func (p page) png(w io.Writer) error {
	width, height := float64(p.bounds.Dx()), float64(p.bounds.Dy())
	scale := min(density, math.Sqrt(mostPixels/width/height), widestSide/max(width, height))
	painter := raster.Painter{
		Image: image.NewRGBA(image.Rect(0, 0, int(math.Ceil(width*scale)), int(math.Ceil(height*scale)))),
		Color: colors.Light, Zoom: 1, Scale: scale,
		Origin: image.Pt(-int(float64(p.bounds.Min.X)*scale), -int(float64(p.bounds.Min.Y)*scale)),
	}
	painter.Clear(colors.Paper)
	for _, shape := range p.shapes {
		painter.Paint(shape, false)
	}
	return png.Encode(w, painter.Image)
}
