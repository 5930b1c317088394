package plots

import (
	"image"
	"image/color"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot"

	"sojourn/engine"
)

var (
	red     = color.RGBA{R: 255, A: 255}
	palette = Palette{Background: color.White, Text: color.Black, Grid: color.Black, Data: red, Target: color.Black}
	size    = image.Pt(640, 200)
)

// settling is an estimate that swings towards limit, and has no interval at first.
func settling(limit, spread float64) engine.Result {
	r := engine.Result{Target: 0.05, Confidence: 0.95}
	for n := int64(1); n < 1e6; n += n/4 + 1 {
		half := spread / math.Sqrt(float64(n))
		r.Samples, r.Value = n, limit+half*math.Sin(float64(n))/2
		r.Low, r.High = r.Value-half, r.Value+half
		if n < 30 {
			r.Low, r.High = math.Inf(-1), math.Inf(1)
		}
		r.History = append(r.History, engine.Point{Samples: n, Value: r.Value, Low: r.Low, High: r.High})
	}
	return r
}

// countPixels returns the number of pixels of the line, and of the paler band.
func countPixels(img image.Image) (line, band int) {
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() - legendWidth {
			switch c := color.RGBAModel.Convert(img.At(x, y)).(color.RGBA); {
			case c.R == 255 && c.G < 128:
				line++
			case c.R == 255 && c.G < 200:
				band++
			}
		}
	}
	return line, band
}

func TestConvergenceDrawsLineAndBandAtAnyMagnitude(t *testing.T) {
	for _, limit := range []float64{4, -4, 3e-12, 7e200} {
		img := Convergence(settling(limit, 20*math.Abs(limit)), palette, size, 1)
		if line, band := countPixels(img); img.Bounds().Size() != size || line < 300 || band < 3000 {
			t.Errorf("around %g: %v with %d pixels of line and %d of band", limit, img.Bounds(), line, band)
		}
	}
}

func TestConvergenceOfAConstant(t *testing.T) {
	for _, limit := range []float64{0, 1} {
		r := settling(limit, 0)
		r.Target = 0
		if line, _ := countPixels(Convergence(r, palette, size, 1)); line < 300 {
			t.Errorf("at %g: %d pixels of line", limit, line)
		}
	}
}

func TestConvergenceFillsALargerScale(t *testing.T) {
	r := settling(4, 80)
	_, plain := countPixels(Convergence(r, palette, size, 1))
	_, double := countPixels(Convergence(r, palette, size.Mul(2), 2))
	if double < 3*plain || double > 6*plain {
		t.Errorf("the band has %d pixels at scale 1 and %d at scale 2", plain, double)
	}
}

func TestConvergenceNeedsTwoEstimates(t *testing.T) {
	unknown := engine.Point{Samples: 1, Value: math.NaN()}
	for _, r := range []engine.Result{{}, {Samples: 1, Value: 2}, {Samples: 2, Value: 2, History: []engine.Point{unknown}}} {
		if Convergence(r, palette, size, 1) != nil {
			t.Errorf("%+v has a plot", r)
		}
	}
}

func TestTickLabels(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"10 100 1k 10k 100k 1M":           logTicks(3, 2e6, 9, abbreviate),
		"500 1k 2k 5k":                    logTicks(300, 9000, 9, abbreviate),
		"3.6 3.8 4.0 4.2 4.4":             valueTicks(3.5, 4.5, 6),
		"-10 0 10 20":                     valueTicks(-12, 25, 6),
		"1.0e-09 1.5e-09 2.0e-09 2.5e-09": valueTicks(0.9e-9, 2.6e-9, 6),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(strings.Fields(strings.Join(labels, " ")), " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
