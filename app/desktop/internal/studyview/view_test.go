package studyview

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2/test"

	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/plots"
)

func TestProposals(t *testing.T) {
	for _, c := range [][3]string{
		{"Integer", "4", "1:8:1"}, {"Integer", "0", "0:4:1"}, {"Integer", "100", "60:160:20"}, {"Integer", "N + 1", "1:5:1"},
		{"Real", "3.0", "1.5:4.5:0.5"}, {"Real", "0.9", "0.5:0.9:0.1"}, {"Real", "0.001", "0.0006:0.0016:0.0002"}, {"Real", "0.0", "0.0:1.0:0.25"},
		{"", "2.0", "1.0:3.0:0.2"}, {"Boolean", "true", "false, true"}, {"String", `"a,b"`, `"a,b"`},
	} {
		got := Propose(engine.Settable{Type: c[0], Value: c[1]})
		if _, err := (study.Axis{Name: "X", Spec: got}).Len(); got != c[2] || err != nil {
			t.Errorf("for the %s %s: %s (%v), want %s", c[0], c[1], got, err, c[2])
		}
	}
}

// countdown has K from 1, with a Wait that falls. Its first point has failed.
func countdown(n int) Outcome {
	o := Outcome{Parameters: []string{"K"}}
	for i := range n {
		o.Points = append(o.Points, study.Point{
			Index: i, Parameters: []engine.Setting{{Name: "K", Value: fmt.Sprint(i + 1)}},
			Report: engine.Report{Results: []engine.Result{{Name: "Wait", Value: float64(n - i)}}},
		})
	}
	o.Points[0].Failure = "no"
	return o
}

func TestTableSortsByValueWithGapsLast(t *testing.T) {
	test.NewTempApp(t)
	table := newTable()
	table.show(countdown(11), []string{"Wait"})
	k, wait := table.columns[0], table.columns[2]
	for i, c := range []struct {
		column
		first, last int
	}{{k, 0, 10}, {k, 10, 0}, {wait, 10, 0}, {wait, 1, 0}, {wait, 0, 10}} {
		if table.sortBy(c.column); table.rows[0] != c.first || table.rows[10] != c.last {
			t.Errorf("after click %d the rows are %v", i+1, table.rows)
		}
	}
}

func TestFigureIsSlicedThroughAPoint(t *testing.T) {
	test.NewTempApp(t)
	o := Outcome{Parameters: []string{"A", "B", "C"}, Plan: study.Plan{Vary: []study.Axis{{Name: "A", Spec: "1,2"}, {Name: "B", Spec: "1:3"}, {Name: "C", Spec: "5,6"}}}}
	for i := range 12 {
		o.Points = append(o.Points, study.Point{
			Index: i, Report: engine.Report{Results: []engine.Result{{Name: "Wait", Value: float64(100 + i)}}},
			Parameters: []engine.Setting{{Name: "A", Value: fmt.Sprint(1 + i/6)}, {Name: "B", Value: fmt.Sprint(1 + i/2%3)}, {Name: "C", Value: fmt.Sprint(5 + i%2)}},
		})
	}
	f := newFigures(nil, func() bool { return false })
	f.show(o, []string{"Wait"})
	f.sliceThrough(o.Points[3])
	var data strings.Builder
	if err := f.build().Write(&data, "csv", plots.Light(), image.Point{}); err != nil {
		t.Fatal(err)
	}
	for i := range o.Points {
		if strings.Contains(data.String(), fmt.Sprint(100+i)) != (i%2 == 1) {
			t.Fatalf("the figure should have just the points at C = 6:\n%s", &data)
		}
	}
}

func TestNamesAreNotCutWithinIndices(t *testing.T) {
	if got := splitNames(" Grid[1,2].K, Wait,"); !slices.Equal(got, []string{"Grid[1,2].K", "Wait"}) {
		t.Errorf("got %q", got)
	}
}

func BenchmarkTenThousandRows(b *testing.B) {
	test.NewTempApp(b)
	table, o := newTable(), countdown(10_000)
	table.sortedBy = column{resultColumn, "Wait"}
	for b.Loop() {
		table.show(o, o.resultNames())
	}
}
