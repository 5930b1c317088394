package plots

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"sojourn/engine"
	"sojourn/engine/study"
)

// design is a point with one result, Loss, which must be below 0.01 and is known to within 8%.
func design(index int, loss float64, parameters ...string) study.Point {
	result := engine.Result{Name: "Loss", Value: loss, Low: 0.92 * loss, High: 1.08 * loss, Accurate: true, Confidence: 0.95}
	q := engine.Requirement{Name: "Loss", Op: engine.Below, Bound: 0.01}
	p := study.Point{Index: index, Report: engine.Report{Results: []engine.Result{result}, Requirements: []engine.Judgement{{Requirement: q}}}}
	p.Feasibility = map[engine.Verdict]study.Feasibility{engine.Met: study.Feasible, engine.Violated: study.Infeasible, engine.Undecided: study.Undecided}[q.Judge(result)]
	for pair := range slices.Chunk(parameters, 2) {
		p.Parameters = append(p.Parameters, engine.Setting{Name: pair[0], Value: pair[1]})
	}
	return p
}

// buffers is the loss of the M/M/1/K queue, for K from 1 and Mu from 1.1 to 2.
func buffers(sizes, rates int) (s Sweep) {
	for k := 1; k <= sizes; k++ {
		for j := range rates {
			mu := 1.1 + 0.9*float64(j)/float64(max(1, rates-1))
			loss := (1 - 1/mu) * math.Pow(mu, -float64(k)) / (1 - math.Pow(mu, -float64(k+1)))
			s.Points = append(s.Points, design(len(s.Points), loss, "K", strconv.Itoa(k), "Mu", fmt.Sprintf("%.4g", mu)))
		}
	}
	return s
}

func holds(t *testing.T, f Figure, wanted ...string) {
	t.Helper()
	texts := words(t, f, f.Size())
	for _, want := range wanted {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
}

func TestCurvesNameWhatTheyShow(t *testing.T) {
	s := buffers(12, 2)
	s.Points[4].Failure, s.Points[5].Report.Results[0].Accurate, s.Best = "no", false, s.Points[11:12]
	holds(t, Curves(s, "Loss", "K"), "Mu = 1.1", "Mu = 2", "required < 0.01", "feasible", "infeasible", "hollow: not accurate", "failed: 1", "best", "0.001")
	holds(t, Curves(buffers(3, 30), "Loss", "K"), "22 more curves")
	for figure, want := range map[*Figure]string{
		new(Curves(Sweep{}, "Loss", "K")):                      noPoints,
		new(Curves(s, "Wait", "K")):                            "No point has a value for Wait.",
		new(HeatMap(s, "Loss", "K", "N")):                      "The study does not vary N.",
		new(Pareto(Sweep{Points: s.Points[4:5]}, "K", "Loss")): "Every point so far has failed.",
	} {
		if got := figure.Missing(); got != want {
			t.Errorf("%q, not %q", got, want)
		}
	}
}

func TestScalesSuitTheValues(t *testing.T) {
	for _, c := range []struct {
		values []string
		losses []float64
		x, y   scale
	}{
		{[]string{"1", "50", "100"}, []float64{1, 50, 100}, whole, linear},
		{[]string{"1", "10", "100"}, []float64{1, 0.1, 0.01}, logValue, logValue},
		{[]string{"0.5", "1", "1.5"}, []float64{-1, 0.1, 1e4}, linear, linear},
		{[]string{"fifo", "2", "lifo"}, []float64{0, 1e-5, 0.1}, named, logValue},
	} {
		var s Sweep
		for i, value := range c.values {
			s.Points = append(s.Points, design(i, c.losses[i], "P", value))
		}
		ch := Curves(s, "Loss", "P").charts[0]
		if ch.x.scale != c.x || ch.y.scale != c.y || (ch.y.zero > 0) != (c.losses[0] == 0) {
			t.Errorf("%v by %v has the axes %+v and %+v", c.losses, c.values, ch.y, ch.x)
		}
	}
}

func TestAFigureDoesNotDependOnTheOrderOfArrival(t *testing.T) {
	s, reversed := buffers(4, 3), buffers(4, 3)
	slices.Reverse(reversed.Points)
	if written(t, Curves(s, "Loss", "K"), "svg", size) != written(t, Curves(reversed, "Loss", "K"), "svg", size) {
		t.Error("the curves differ")
	}
	early := Sweep{Points: s.Points[:2], Planned: map[string][]string{"K": {"1", "2", "3", "4"}, "Mu": {"1.1", "1.55", "2"}}}
	holds(t, HeatMap(early, "Loss", "K", "Mu"), "4", "2", "blank: not run", "0.476")
}

func TestHeatMapHoldsAThirdParameterAtTheBest(t *testing.T) {
	s := Sweep{Points: []study.Point{design(0, 0.25, "A", "1", "B", "x", "C", "1"), design(1, 0.75, "A", "1", "B", "x", "C", "=2")}}
	s.Best = s.Points[1:]
	f := HeatMap(s, "Loss", "A", "B")
	holds(t, f, "at C = =2", "0.75")
	hasData(t, f, "A,B,C,Loss,Loss low,Loss high,Loss accurate,feasibility,best,failure",
		"1,x,1,0.25,0.23,0.27,true,infeasible,false,", "1,x,'=2,0.75,0.6900000000000001,0.81,true,infeasible,true,")
}

func TestShadesOnlyGrowLighter(t *testing.T) {
	grey := func(shade int) uint16 { return color.Gray16Model.Convert(shadeColour(shade)).(color.Gray16).Y }
	for shade := 1; shade < shades; shade++ {
		if grey(shade) <= grey(shade-1) {
			t.Errorf("shade %d is no lighter than the one before", shade)
		}
	}
}

// The picture itself says where a point is: there it has the colour of the point's cell, or of a failure.
func TestPointAtFindsWhatIsDrawnThere(t *testing.T) {
	s, pixels := buffers(3, 2), image.Pt(900, 600)
	s.Points[3].Failure = "no"
	s.Best = s.Points[5:]
	for name, c := range map[string]struct {
		figure Figure
		colour color.Color
		index  int
	}{
		"the highest cell": {HeatMap(s, "Loss", "K", "Mu"), shadeColour(shades - 1), 0},
		"the lowest cell":  {HeatMap(s, "Loss", "K", "Mu"), shadeColour(0), 5},
		"a failure":        {Curves(s, "Loss", "K"), Light().Miss, 3},
		"the front":        {Pareto(s, "K", "Loss"), Light().Data, 5},
	} {
		picture := c.figure.Image(Light(), pixels, 1.5)
		var found []image.Point
		for y := 100; y < pixels.Y; y++ { // below the legend
			for x := range pixels.X - 1 {
				if (c.figure.charts[0].heat == nil || x < 760) && color.NRGBAModel.Convert(picture.At(x, y)) == c.colour {
					found = append(found, image.Pt(x, y))
				}
			}
		}
		if len(found) == 0 {
			t.Fatalf("%s is not drawn", name)
		}
		if index, ok := c.figure.PointAt(found[len(found)/2], pixels, 1.5); !ok || index != c.index {
			t.Errorf("%s is point %d (%v), not %d", name, index, ok, c.index)
		}
		if index, ok := c.figure.PointAt(image.Pt(3, 3), pixels, 1.5); ok {
			t.Errorf("%s: the corner is point %d", name, index)
		}
	}
}

func TestALongCurveKeepsItsPeak(t *testing.T) {
	data := make([]datum, 10_000)
	for i := range data {
		data[i] = datum{x: float64(i), y: 1}
	}
	data[4321].y = 9
	if kept := envelope(data, maxPoints); len(kept) > maxPoints || !slices.Contains(kept, data[4321]) {
		t.Errorf("%d points are kept, and the peak must be among them", len(kept))
	}
}

func TestTenThousandPointsMakeASmallFile(t *testing.T) {
	grid, long := buffers(100, 100), buffers(1, 10_000)
	for i, f := range []Figure{Curves(grid, "Loss", "K"), Curves(long, "Loss", "Mu"), HeatMap(grid, "Loss", "K", "Mu"), Pareto(grid, "K", "Loss")} {
		if n := len(written(t, f, "svg", f.Size())); n > 1<<20 {
			t.Errorf("figure %d has %d bytes", i, n)
		}
	}
}

func TestAnySweepGivesAWellFormedFigure(*testing.T) {
	numbers := rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), 0, 0, 1, -3, 0.1, 1e-7, 1e9, 1e9 + 2e-7, 5e-324, 2e-300, 1e-290, 9e299, -9e299})
	values := rapid.SampledFrom([]string{"1", "1.0", "2", "1000", "-1", "0", "1e299", "1e-299", "NaN", "", "<a\n"})
	property := rapid.Custom(func(t *rapid.T) bool {
		var s Sweep
		for i := range rapid.IntRange(0, 5).Draw(t, "points") {
			p := design(i, numbers.Draw(t, "loss"), "A", values.Draw(t, "A"), "B", values.Draw(t, "B"))
			r := &p.Report.Results[0]
			r.Low, r.High, r.Accurate = numbers.Draw(t, "low"), numbers.Draw(t, "high"), rapid.Bool().Draw(t, "accurate")
			s.Points = append(s.Points, p)
		}
		s.Best = s.Points[:len(s.Points)/2]
		size := image.Pt(rapid.SampledFrom([]int{1, 300, 900}).Draw(t, "width"), rapid.SampledFrom([]int{1, 100, 400}).Draw(t, "height"))
		for _, f := range []Figure{Curves(s, "Loss", "A"), HeatMap(s, "Loss", "A", "B"), Pareto(s, "A", "Loss"), Pareto(s, "Loss", "B")} {
			words(t, f.Marking(0), size)
			f.PointAt(size.Div(2), size, 1)
		}
		return true
	})
	for seed := range 300 {
		property.Example(seed)
	}
}

func BenchmarkTenThousandPoints(b *testing.B) {
	grid, long := buffers(100, 100), buffers(1, 10_000)
	for _, c := range []struct {
		name string
		make func() Figure
	}{
		{"curves", func() Figure { return Curves(grid, "Loss", "K") }},
		{"curve", func() Figure { return Curves(long, "Loss", "Mu") }},
		{"heat map", func() Figure { return HeatMap(grid, "Loss", "K", "Mu") }},
		{"Pareto", func() Figure { return Pareto(grid, "K", "Loss") }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.make().Image(Light(), image.Pt(900, 500), 1)
			}
		})
	}
}
