package report

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/plots"
)

func TestEstimatesShowTheWidthOfTheirIntervals(t *testing.T) {
	inf := math.Inf(1)
	for want, r := range map[string]engine.Result{
		"4.012 [3.9, 4.125]":                 {Value: 4.01234, Low: 3.9, High: 4.12468},
		"1000000.5 [1000000.25, 1000000.75]": {Value: 1000000.5, Low: 1000000.25, High: 1000000.75},
		"123457 [100000, 146914]":            {Value: 123456.8, Low: 100000, High: 146913.6},
		"0.3333 ":                            {Value: 1.0 / 3, Low: -inf, High: inf},
		"1234567.25 ":                        {Kind: study.CaptureKind, Value: 1234567.25, Low: -inf, High: inf},
		"– ":                                 {Value: math.NaN(), Low: -inf, High: inf},
	} {
		if value, interval := estimate(r); value+" "+interval != want {
			t.Errorf("%s %s, not %s", value, interval, want)
		}
	}
}

func TestALargeSweepGivesASmallPage(t *testing.T) {
	const points = mostPlotted + 400
	s := NewSweep(study.Plan{})
	for i := range points {
		p := study.Point{Index: i, Parameters: []engine.Setting{{Name: "A", Value: strconv.Itoa(i / 100)}, {Name: "B", Value: strconv.Itoa(i % 100)}}}
		p.Report.Results, p.Report.Notes = []engine.Result{{Name: "W", Value: float64(i % 977)}}, []string{"note " + strconv.Itoa(i)}
		if err := s.Add(p); err != nil {
			t.Fatal(err)
		}
	}
	s.Summary.Points = points
	var page strings.Builder
	if err := (Page{Sweep: s}).Write(&page); err != nil || page.Len() > 4<<20 {
		t.Fatalf("%d bytes, and the error %v", page.Len(), err)
	}
	for _, want := range []string{"the first 500 of 20,400 points", "the first 20,000 of 20,400 points", "20,350 more notes"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page does not say %q", want)
		}
	}
}

func TestConsoleKeepsItsEndLegibly(t *testing.T) {
	var c Console
	for range 10_000 {
		_, _ = c.Write([]byte("a line\r\n"))
	}
	_, _ = c.Write([]byte("\x00\xff\u202e end\n"))
	var v view
	v.addConsole(&c)
	if want := strings.Repeat("a line\n", 99) + "��� end"; v.Console != want || len(v.Omissions) != 1 || len(c.tail) > 2*consoleBytes {
		t.Errorf("%q, with the omissions %q", v.Console, v.Omissions)
	}
}

func TestAPlotHasBothThemesAndKeepsItsText(t *testing.T) {
	const name = "fill:#FFFFFF"
	var v view
	if err := v.addPlot(name, plots.Estimate(engine.Result{Name: name, Samples: 9, Value: 1}, plots.Known{}), true); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"fill:#FFFFFF;fill:light-dark(#FFFFFF,#16191E)", ">" + name + "</text>"} {
		if !strings.Contains(string(v.Plots[0].SVG), want) {
			t.Errorf("%q is missing from\n%s", want, v.Plots[0].SVG)
		}
	}
}
