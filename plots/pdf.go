package plots

import (
	imagefont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// A pdfPage draws text as outlines, because gonum's PDF garbles every letter beyond ASCII.
type pdfPage struct{ *vgpdf.Canvas }

func newPDF(width, height vg.Length) pdfPage { return pdfPage{vgpdf.New(width, height)} }

func (p pdfPage) FillString(face font.Face, at vg.Point, text string) {
	var buffer sfnt.Buffer
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	unit := face.Font.Size / vg.Length(em)
	place := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: at.X + vg.Length(p.X)*unit, Y: at.Y - vg.Length(p.Y)*unit}
	}
	var outline vg.Path
	for _, letter := range text {
		// A letter that the font lacks is glyph 0, a box; one that it cannot read is left out.
		glyph, _ := face.Face.GlyphIndex(&buffer, letter)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		var pen vg.Point
		for _, s := range segments {
			to := place(s.Args[0])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				outline.Move(to)
			case sfnt.SegmentOpLineTo:
				outline.Line(to)
			default: // TrueType's curves are quadratic, and PDF's cubic
				control := to.Scale(2.0 / 3)
				to = place(s.Args[1])
				outline.CubeTo(pen.Scale(1.0/3).Add(control), to.Scale(1.0/3).Add(control), to)
			}
			pen = to
		}
		advance, _ := face.Face.GlyphAdvance(&buffer, glyph, em, imagefont.HintingNone)
		at.X += vg.Length(advance) * unit
	}
	if len(outline) > 0 {
		p.Fill(outline)
	}
}
