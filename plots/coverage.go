package plots

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"sojourn/engine/study"
)

const mostRungs = 200 // more would run together

// A CoverageSeries is the coverage of one monitor, or one estimator, at several values of a parameter.
type CoverageSeries struct {
	Name   string
	Points []CoveragePoint
}

// A CoveragePoint is the share of intervals that held the true value at X, with the interval of that share.
type CoveragePoint struct{ X, Share, Low, High float64 }

// CoverageCurve plots coverage against a parameter, with error bars and the nominal level. A share that is NaN leaves a gap.
func CoverageCurve(parameter string, nominal float64, series []CoverageSeries) Figure {
	c := chart{title: "Coverage against " + parameter, data: table{header: []string{"series", parameter, "coverage", "low", "high", "nominal"}}}
	var xs extent
	shares, scored := extent{0.9, 1, true}, false
	for i, s := range series {
		// Five inks and four symbols tell twenty series apart.
		errorBars := mark{shape: whiskers, label: s.Name, ink: [...]ink{dataInk, boundInk, targetInk, missInk, mutedInk}[i%5], symbol: symbol(i % 4)}
		errorBars.shift = vg.Length(2*i-len(series)+1) * min(2.5, 8/vg.Length(len(series)))
		for _, p := range s.Points {
			c.data.add(s.Name, p.X, p.Share, p.Low, p.High, nominal)
			if !drawable(p.X) {
				continue
			}
			if xs.cover(p.X); drawable(p.Share) {
				scored = true
				shares.cover(p.Share, p.Low, p.High)
			} else {
				p.Low = p.Share
			}
			errorBars.points = append(errorBars.points, datum{p.X, p.Share, p.Low, p.High})
		}
		slices.SortStableFunc(errorBars.points, func(a, b datum) int { return cmp.Compare(a.x, b.x) })
		curve := errorBars
		curve.shape, curve.label, curve.thin = line, "", true
		c.add(curve, errorBars)
	}
	if !scored {
		return blank(c.title, "No run has been scored.")
	}
	if nominal > 0 && nominal <= 1 {
		shares.cover(nominal - 0.02)
		c.marks = slices.Insert(c.marks, 0, levels("nominal "+number(nominal), strongInk, dashed, nominal))
	}
	c.x, c.y = xs.axis(parameter), shares.axis("coverage")
	return single(c)
}

// Ladder plots the interval of each run, up to 200, around the true value. Those that miss it are heavy, and crossed.
func Ladder(s study.Score) Figure {
	if len(s.Intervals) == 0 {
		return blank(s.Name, "No run has been scored.")
	}
	c := chart{title: s.Name, data: table{header: []string{"monitor", "run", "estimate", "low", "high", "rewards", "true value", "holds", "seed"}}}
	hits, misses := mark{shape: whiskers, thin: true}, mark{shape: whiskers, ink: missInk, symbol: cross}
	var values extent
	values.cover(s.Truth)
	for i, run := range s.Intervals {
		rungs, holds := &misses, 0.0
		if run.Holds(s.Truth) {
			rungs, holds = &hits, 1
		}
		c.data.add(s.Name, float64(i+1), run.Value, run.Low, run.High, float64(run.Samples), s.Truth, holds)
		c.data.rows[i] = append(c.data.rows[i], count(run.Seed)) // which a float would round
		if i < mostRungs {
			rungs.points = append(rungs.points, datum{float64(i + 1), run.Value, run.Low, run.High})
			values.cover(run.Value, run.Low, run.High)
		}
	}
	hits.label, misses.label = fmt.Sprintf("holds it: %d", len(hits.points)), fmt.Sprintf("misses it: %d", len(misses.points))
	c.add(levels("true value "+number(s.Truth), strongInk, nil, s.Truth), hits, misses)
	if len(s.Intervals) > mostRungs {
		c.note(fmt.Sprintf("the first %d of %d runs", mostRungs, len(s.Intervals)))
	}
	c.x = axis{label: "run", low: 0.25, high: float64(min(len(s.Intervals), mostRungs)) + 0.75, scale: whole}
	c.y = values.axis("interval")
	return single(c)
}
