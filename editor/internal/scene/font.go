package scene

import (
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansbolditalic"
	"codeberg.org/go-fonts/liberation/liberationsansitalic"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// A Font is a size and style of Liberation Sans. Arial and Helvetica have the same widths,
// so an exported picture fits its text wherever it is shown.
type Font struct {
	Size         float64
	Bold, Italic bool
}

var typefaces = sync.OnceValue(func() map[Font]*sfnt.Font {
	faces := map[Font]*sfnt.Font{}
	for _, style := range []Font{{}, {Bold: true}, {Italic: true}, {Bold: true, Italic: true}} {
		face, err := sfnt.Parse(style.File())
		if err != nil {
			panic("scene: the embedded font is damaged: " + err.Error())
		}
		faces[style] = face
	}
	return faces
})

// File returns the TrueType file.
func (f Font) File() []byte {
	switch {
	case f.Bold && f.Italic:
		return liberationsansbolditalic.TTF
	case f.Bold:
		return liberationsansbold.TTF
	case f.Italic:
		return liberationsansitalic.TTF
	}
	return liberationsansregular.TTF
}

// Typeface returns the parsed file.
func (f Font) Typeface() *sfnt.Font { return typefaces()[Font{Bold: f.Bold, Italic: f.Italic}] }

// Width measures a line of text.
func (f Font) Width(text string) int {
	const em = 1024
	var buffer sfnt.Buffer
	face, sum := f.Typeface(), 0.0
	for _, r := range text {
		// Neither fails on the embedded fonts: a missing character has the glyph 0.
		glyph, _ := face.GlyphIndex(&buffer, r)
		advance, _ := face.GlyphAdvance(&buffer, glyph, fixed.I(em), font.HintingNone)
		sum += float64(advance) / float64(fixed.I(em))
	}
	return int(math.Ceil(sum * f.Size))
}

// Wrap breaks text into lines no wider than width, between words where it can. It drops control characters.
func (f Font) Wrap(text string, width int) (lines []string) {
	for paragraph := range strings.SplitSeq(text, "\n") {
		line := ""
		for _, word := range strings.FieldsFunc(paragraph, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }) {
			if line != "" {
				if f.Width(line+" "+word) <= width {
					line += " " + word
					continue
				}
				lines, line = append(lines, line), ""
			}
			for _, r := range word {
				if line != "" && f.Width(line+string(r)) > width {
					lines, line = append(lines, line), ""
				}
				line += string(r)
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// Clipped keeps a text to at most so many characters, of which the last is then an ellipsis.
func Clipped(text string, most int) string {
	if r := []rune(text); len(r) > most {
		return string(r[:most-1]) + "…"
	}
	return text
}
