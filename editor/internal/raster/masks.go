package raster

import (
	"image"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"sojourn/editor/internal/scene"
)

const (
	mostMasks = 4096 // of each kind; then they are made anew
	textBleed = 2    // pixels that a glyph may reach beyond its advance
)

type textKey struct {
	text string
	font scene.Font // with its size in pixels
}

// text returns the mask of a text whose baseline starts at the origin.
func (p *Painter) text(key textKey) *image.Alpha {
	if mask := p.texts[key]; mask != nil {
		return mask
	}
	if p.texts == nil || len(p.texts) >= mostMasks {
		p.texts = map[textKey]*image.Alpha{}
	}
	size := int(math.Ceil(key.font.Size))
	mask := image.NewAlpha(image.Rect(-textBleed, -size-1, key.font.Width(key.text)+textBleed, size/3+1))
	if face, err := opentype.NewFace(key.font.Typeface(), &opentype.FaceOptions{Size: key.font.Size, DPI: 72}); err == nil {
		(&font.Drawer{Dst: mask, Src: image.Opaque, Face: unkerned{face}}).DrawString(key.text)
	}
	p.texts[key] = mask
	return mask
}

// unkerned sets text as [scene.Font.Width] measures it.
type unkerned struct{ font.Face }

func (unkerned) Kern(_, _ rune) fixed.Int26_6 { return 0 }

type symbolKey struct {
	symbol scene.Symbol
	scale  float64
	width  int // of lines, in pixels
	solid  bool
}

// symbol returns the mask of a symbol's inside or outline, centred on a line through the origin.
func (p *Painter) symbol(key symbolKey) *image.Alpha {
	if mask := p.symbols[key]; mask != nil {
		return mask
	}
	if p.symbols == nil || len(p.symbols) >= mostMasks {
		p.symbols = map[symbolKey]*image.Alpha{}
	}
	mask := image.NewAlpha(image.Rectangle{}.Inset(-int(scene.MarkerRadius*key.scale) - key.width - 1))
	outline, centre := key.symbol.Outline(), float64(key.width%2)/2
	for y := mask.Rect.Min.Y; y < mask.Rect.Max.Y; y++ {
		for x := mask.Rect.Min.X; x < mask.Rect.Max.X; x++ {
			px, py, depth := float64(x)+0.5-centre, float64(y)+0.5-centre, math.Inf(1)
			for i, a := range outline {
				b := outline[(i+1)%len(outline)]
				dx, dy := b.X-a.X, b.Y-a.Y
				depth = min(depth, (dx*(py-a.Y*key.scale)-dy*(px-a.X*key.scale))/math.Hypot(dx, dy))
			}
			if !key.solid {
				depth = float64(key.width)/2 - math.Abs(depth)
			}
			mask.Pix[mask.PixOffset(x, y)] = coverage(depth)
		}
	}
	p.symbols[key] = mask
	return mask
}
