package plots

import (
	"io"
	"slices"

	"sojourn/engine/study"
)

// An Experiment is the scores of a coverage study, perhaps at several values of a parameter.
type Experiment struct {
	Parameter string // "" if none was varied
	Cells     []Cell
}

// A Cell is the score of one monitor where the parameter is X.
type Cell struct {
	study.Score
	X float64
}

// Ladder is the [Ladder] of a cell.
func (e Experiment) Ladder(cell int) Figure {
	c := e.Cells[cell]
	if e.Parameter == "" {
		return Ladder(c.Score)
	}
	return Ladder(c.Score).Titled(c.Name + " at " + e.Parameter + " = " + number(c.X))
}

// Curve is the [CoverageCurve] of every monitor. It shows a nominal level only if they share one.
func (e Experiment) Curve() Figure {
	var series []CoverageSeries
	var levels []float64
	for _, c := range e.Cells {
		i := slices.IndexFunc(series, func(s CoverageSeries) bool { return s.Name == c.Name })
		if i < 0 {
			i, series = len(series), append(series, CoverageSeries{Name: c.Name})
		}
		series[i].Points = append(series[i].Points, CoveragePoint{c.X, c.Share, c.Low, c.High})
		if c.Runs > 0 && !slices.Contains(levels, c.Nominal) {
			levels = append(levels, c.Nominal)
		}
	}
	if len(levels) != 1 {
		return CoverageCurve(e.Parameter, 0, series)
	}
	return CoverageCurve(e.Parameter, levels[0], series)
}

// WriteCSV writes a row for each cell.
func (e Experiment) WriteCSV(w io.Writer) error {
	t := table{header: []string{"monitor", "true value", "coverage", "low", "high", "nominal", "runs", "unscored", "median rewards"}}
	for _, c := range e.Cells {
		t.add(c.Name, c.Truth, c.Share, c.Low, c.High, c.Nominal, float64(c.Runs), float64(c.Unscored), float64(c.MedianSamples))
	}
	if e.Parameter != "" {
		t.header = slices.Insert(t.header, 1, e.Parameter)
		for i, c := range e.Cells {
			t.rows[i] = slices.Insert(t.rows[i], 1, numberCell(c.X))
		}
	}
	return single(chart{data: t}).writeCSV(w)
}
