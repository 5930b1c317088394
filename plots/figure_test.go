package plots

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine"
	"sojourn/engine/study"
)

func written(t rapid.TB, f Figure, format string, size image.Point) string {
	var out bytes.Buffer
	if err := f.Write(&out, format, Light(), size); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// words returns the texts of a figure's SVG, which must be well formed.
func words(t rapid.TB, f Figure, size image.Point) (texts []string) {
	svg := written(t, f, "svg", size)
	if strings.Contains(svg, "NaN,") || strings.Contains(svg, `"NaN`) || strings.Contains(svg, "Inf,") || strings.Contains(svg, ",NaN") {
		t.Fatalf("a coordinate is not finite:\n%s", svg)
	}
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			texts = append(texts, string(text))
		}
	}
}

func says(t *testing.T, f Figure, wanted ...string) {
	t.Helper()
	for _, size := range []image.Point{f.Size(), {880, 130}} {
		texts := words(t, f, size)
		for _, want := range wanted {
			if !slices.Contains(texts, want) {
				t.Errorf("at %v, %q is not among %q", size, want, texts)
			}
		}
	}
}

func hasData(t *testing.T, f Figure, want ...string) {
	t.Helper()
	if got := strings.Split(strings.TrimSpace(written(t, f, "csv", image.Point{})), "\n"); !slices.Equal(got, want) {
		t.Errorf("the data are\n%q, not\n%q", got, want)
	}
}

func rewards(valuesAndWeights ...float64) (d engine.Detail) {
	for pair := range slices.Chunk(valuesAndWeights, 2) {
		d.Rewards = append(d.Rewards, engine.WeightedReward{Value: pair[0], Weight: pair[1]})
	}
	return d
}

func TestEstimateNamesWhatIsKnown(t *testing.T) {
	r, exact := settling(4, 20), 4.0
	r.WarmUp = 120
	says(t, Estimate(r, Known{&exact, []Bound{{"<", 4.3}, {">", -900}}}),
		"95% interval", "exact 4", "target ±5%", "required < 4.3", "required > -900 (off scale)", "warm-up: 120 cut", "100")
}

func TestSmallNoiseOnALargeValueIsNotFlattened(t *testing.T) {
	f := Estimate(settling(1e9, 0.3), Known{})
	if y := f.charts[0].y; y.high-y.low > 0.1 {
		t.Errorf("the axis runs from %v to %v", y.low, y.high)
	}
	says(t, f, "target ±5% (off scale)")
}

func TestRelativeErrorIsHalfTheWidthOverTheNearerEnd(t *testing.T) {
	r := engine.Result{Name: "W", Target: 0.05, Samples: 30, Value: -5, Low: -6, High: -4, History: []engine.Point{
		{Samples: 10, Value: 1, Low: -1, High: 3}, {Samples: 20, Value: 3, Low: 2, High: 4},
	}}
	hasData(t, RelativeError(r), "monitor,rewards,relative error,target", "W,10,,0.05", "W,20,0.5,0.05", "W,30,0.25,0.05")
	says(t, RelativeError(r), "target 5%", "10%")
}

func TestIntegersGetABarEachByWeight(t *testing.T) {
	r, d := engine.Result{Name: "N", Kind: "time average"}, rewards(3, 1, 0, 2, 1, 1, 0, 4, math.NaN(), 5)
	hasData(t, Histogram(r, d), "monitor,from,to,share of time", "N,-0.5,0.5,0.75", "N,0.5,1.5,0.125", "N,1.5,2.5,0", "N,2.5,3.5,0.125")
	hasData(t, Distribution(r, d), "monitor,reward,share of time up to it", "N,0,0.75", "N,1,0.875", "N,3,1")
	says(t, Histogram(r, d), "a weighted sample of 4")
	says(t, Histogram(r, rewards(1, 500, 2, 499, 1e9, 1)), "0.1% is off scale")
}

func TestAutocorrelationMarksWhatIsBeyondChance(t *testing.T) {
	f := Autocorrelation(engine.Result{Name: "W"}, engine.Detail{Correlations: []float64{0.5, -0.1, -0.2}, Batches: 100, BatchSize: 64})
	says(t, f, "100 batches of 64")
	beyond := f.charts[0].marks[slices.IndexFunc(f.charts[0].marks, func(m mark) bool { return m.symbol == cross })].points
	if len(beyond) != 2 || beyond[0].x != 1 || beyond[1].x != 3 {
		t.Errorf("beyond 0.196 are %v", beyond)
	}
}

func TestExperiment(t *testing.T) {
	score := study.Score{Name: "=W", Truth: 2, Share: 0.5, Low: 0.1, High: 0.9, Nominal: 0.95, Runs: 2, MedianSamples: 7, Intervals: []study.Scored{
		{Seed: 1<<60 + 1, Value: 2, Low: 1, High: 3, Samples: 7}, {Seed: 2, Value: 4, Low: 3, High: math.Inf(1), Samples: 8},
	}}
	e := Experiment{"low", []Cell{{score, -1}}}
	says(t, e.Ladder(0), "true value 2", "holds it: 1", "misses it: 1")
	hasData(t, e.Ladder(0), "monitor,run,estimate,low,high,rewards,true value,holds,seed", "'=W,1,2,1,3,7,2,1,1152921504606846977", "'=W,2,4,3,,8,2,0,2")
	says(t, e.Curve(), "nominal 0.95", "=W")
	hasData(t, Grid(2, e.Curve().Titled("@a"), e.Curve().Titled("b")),
		"chart,series,low,coverage,low,high,nominal,low", "'@a,'=W,-1,0.5,0.1,0.9,0.95,", "b,'=W,-1,0.5,,0.9,0.95,0.1")
	var table strings.Builder
	if err := e.WriteCSV(&table); err != nil || !strings.HasSuffix(table.String(), "\n'=W,-1,2,0.5,0.1,0.9,0.95,2,0,7\n") {
		t.Errorf("%v, with the table\n%s", err, &table)
	}
}

func TestFormats(t *testing.T) {
	f := Estimate(settling(4, 20), Known{}).Titled("λ ± \x00 <b> 待")
	if picture, err := png.Decode(strings.NewReader(written(t, f, "png", size))); err != nil || picture.Bounds().Size() != size.Mul(2) {
		t.Errorf("the PNG is not twice %v: %v", size, err)
	}
	if pdf := written(t, f, "pdf", size); !strings.HasPrefix(pdf, "%PDF-") || !strings.Contains(pdf, "%%EOF") {
		t.Error("the PDF is incomplete")
	}
	if err := f.Write(io.Discard, "gif", Light(), size); err == nil || !strings.Contains(err.Error(), `"gif"`) {
		t.Errorf("a GIF gives %v", err)
	}
}

func TestAnyNumbersGiveAWellFormedFigure(t *testing.T) {
	awkward := rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, 1, -3, 0.1, 1e9, 1e9 + 1e-3, 1e9 + 2e-7, 5e-324, 1e-290, 9e299, -9e299, 1e13, 1e17})
	property := rapid.Custom(func(t *rapid.T) bool {
		draw := func() float64 { return awkward.Draw(t, "number") }
		name := rapid.SampledFrom([]string{"", "a\nb<", strings.Repeat("Long.", 300)}).Draw(t, "name")
		r := engine.Result{Name: name, Value: draw(), Low: draw(), High: draw(), Target: 0.05, Samples: rapid.Int64Range(0, 1e12).Draw(t, "samples")}
		r.WarmUp = rapid.Int64Range(0, r.Samples).Draw(t, "warm-up")
		d, s, series := engine.Detail{Batches: 9}, study.Score{Name: name, Truth: draw()}, CoverageSeries{Name: name}
		for i := range rapid.IntRange(0, 4).Draw(t, "points") {
			r.History = append(r.History, engine.Point{Samples: int64(i * i), Value: draw(), Low: draw(), High: draw()})
			d.Rewards, d.Correlations = append(d.Rewards, engine.WeightedReward{Value: draw(), Weight: 1}), append(d.Correlations, draw())
			s.Intervals = append(s.Intervals, study.Scored{Value: draw(), Low: draw(), High: draw()})
			series.Points = append(series.Points, CoveragePoint{draw(), draw(), draw(), draw()})
		}
		exact, size := draw(), image.Pt(rapid.SampledFrom([]int{1, 300, 900}).Draw(t, "width"), rapid.SampledFrom([]int{1, 100, 400}).Draw(t, "height"))
		for _, f := range []Figure{
			Estimate(r, Known{&exact, []Bound{{"<", draw()}}}), RelativeError(r), Histogram(r, d), Distribution(r, d), Autocorrelation(r, d),
			Ladder(s), CoverageCurve(name, 0.95, []CoverageSeries{series}),
		} {
			words(t, f, size)
		}
		rows, err := csv.NewReader(strings.NewReader(written(t, Histogram(r, d), "csv", size))).ReadAll()
		total := 0.0
		for _, row := range rows {
			share, _ := strconv.ParseFloat(row[3], 64) // 0 for the header
			total += share
		}
		return err == nil && (len(rows) == 0 || math.Abs(total-1) < 1e-9)
	})
	for seed := range 300 {
		if !property.Example(seed) {
			t.Errorf("seed %d: the shares of the histogram do not add up to 1", seed)
		}
	}
}
