package export

import (
	"image"
	"image/color"

	"golang.org/x/image/draw"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/kinds"
	"sojourn/editor/internal/raster"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
)

const (
	// A thumbnail is painted this many times too large and then shrunk, since the painter leaves out text of a few pixels.
	oversampling  = 2
	closestZoom   = 0.6
	thumbnailEdge = 4 // units around the diagram
)

// Thumbnail returns the top diagram of a model without its notes, centred in a picture of that many pixels, in the light or the dark colours.
// The density is the screen's pixels for each unit.
func Thumbnail(doc *document.Document, pixels image.Point, density float64, dark bool) (image.Image, error) {
	s, err := topScene(doc)
	if err != nil {
		return nil, err
	}
	large, bounds := pixels.Mul(oversampling), s.Extent().Inset(-thumbnailEdge)
	scale := min(float64(large.X)/float64(bounds.Dx()), float64(large.Y)/float64(bounds.Dy()), closestZoom*density*oversampling)
	middle := bounds.Min.Add(bounds.Max).Div(2)
	painter := raster.Painter{
		Image: image.NewRGBA(image.Rectangle{Max: large}), Zoom: scale / density / oversampling, Scale: scale,
		Origin: large.Div(2).Sub(image.Pt(int(float64(middle.X)*scale), int(float64(middle.Y)*scale))),
		Color: func(name colors.Name) color.NRGBA {
			pair, _ := colors.Of(name)
			return pair.Pick(dark)
		},
		Close: !s.HasFarLabels(),
	}
	painter.Clear(colors.Paper)
	for _, shape := range s.Shapes {
		painter.Paint(shape, false)
	}
	small := image.NewRGBA(image.Rectangle{Max: pixels})
	draw.ApproxBiLinear.Scale(small, small.Rect, painter.Image, painter.Image.Rect, draw.Src, nil) // at half the size, the mean of four pixels
	return small, nil
}

func topScene(doc *document.Document) (*scene.Scene, error) {
	model, err := parsedModel(doc)
	if err != nil {
		return nil, err
	}
	if doc.IsDrawn() {
		p, err := kinds.Draw(doc, model, diagram.Subject{Kind: diagram.Drawn})
		if err != nil {
			return nil, err
		}
		return p.Scene, nil
	}
	if err := kinds.Exists(doc, model, diagram.Subject{Kind: diagram.Structure}); err != nil {
		return nil, err
	}
	sheet := schematic.SheetOf(doc, "")
	sheet.Notes = nil
	return schematic.Draw(schematic.Find(model, ""), sheet, nil).Scene, nil
}
