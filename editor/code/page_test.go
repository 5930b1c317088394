package code

import (
	"fmt"
	"image/color"
	"math"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/assets"
)

// contrast is the ratio that WCAG 2 defines. It asks 4.5 of text.
func contrast(a, b color.Color) float64 {
	luminance := func(c color.Color) float64 {
		linear := func(channel uint32) float64 {
			v := float64(channel) / 0xffff
			if v <= 0.04045 {
				return v / 12.92
			}
			return math.Pow((v+0.055)/1.055, 2.4)
		}
		r, g, b, _ := c.RGBA()
		return 0.2126*linear(r) + 0.7152*linear(g) + 0.0722*linear(b) + 0.05
	}
	return max(luminance(a)/luminance(b), luminance(b)/luminance(a))
}

func TestCodeIsLegibleInBothThemes(t *testing.T) {
	for _, appearance := range []assets.Appearance{assets.Dark, assets.Light} {
		fyne.CurrentApp().Settings().SetTheme(assets.Theme(appearance))
		c := colors()
		for _, ground := range []color.Color{paper(), c.currentLine, c.selection, c.match, c.pair, theme.Color(theme.ColorNameMenuBackground)} {
			for kind, ink := range c.tokens {
				if ratio := contrast(ink, ground); ratio < 4.5 {
					t.Errorf("%s: kind %d on %v has a contrast of %.2f", appearance, kind, ground, ratio)
				}
			}
		}
	}
}

// typist has the caret in the middle of a model of about so many lines.
func typist(t testing.TB, lines int) *rig {
	var s strings.Builder
	classes := lines/strings.Count(worker, "\n") + 1
	for i := range classes {
		class := strings.Replace(worker, "Worker", fmt.Sprint("Worker", i), 1)
		if i == classes/2 {
			class = strings.Replace(class, "abs", "abs‸", 1)
		}
		s.WriteString(class)
	}
	r := newRig(t, s.String())
	r.analyse()
	return r
}

func (r *rig) typeAndErase(i int) {
	if i%80 == 0 {
		r.doc.EndTyping() // as the end of a line would
	}
	if i%2 == 0 {
		r.TypedRune('x')
	} else {
		r.TypedKey(&fyne.KeyEvent{Name: fyne.KeyBackspace})
	}
}

func TestTypingWorksOnlyOnWhatIsShown(t *testing.T) {
	work := func(lines int) (objects int, allocations float64) {
		r, i := typist(t, lines), 0
		allocations = testing.AllocsPerRun(20, func() { r.typeAndErase(i); i++ })
		if _, current := r.doc.Known(); current {
			t.Error("typing loaded the model")
		}
		return len(r.page.objects), allocations
	}
	fewObjects, fewAllocations := work(500) // enough for line numbers of three digits, each of which is an allocation
	objects, allocations := work(5000)
	if objects > fewObjects*5/4 || allocations > fewAllocations*1.25 {
		t.Errorf("5,000 lines take %d objects and %.0f allocations a key; 500 take %d and %.0f", objects, allocations, fewObjects, fewAllocations)
	}
}

// BenchmarkTyping times a key press alone, and with the frame that Fyne's software painter then draws.
func BenchmarkTyping(b *testing.B) {
	for _, part := range []string{"key", "frame"} {
		for _, lines := range []int{50, 5000} {
			b.Run(fmt.Sprintf("%s/%d", part, lines), func(b *testing.B) {
				r := typist(b, lines)
				for i := 0; b.Loop(); i++ {
					if r.typeAndErase(i); part == "frame" {
						r.window.Canvas().Capture()
					}
				}
			})
		}
	}
}
