package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"sojourn/engine/kind"
)

// An Agreement says how an estimate stands to a computed value.
type Agreement string

// The agreements. They are also the values in the JSON report.
const (
	Agrees     Agreement = "agrees"
	Disagrees  Agreement = "disagrees"
	CannotTell Agreement = "cannot tell"
)

// A Comparison is one result with both its answers. Where one is missing, its value is NaN.
type Comparison struct {
	Name        string
	Exact       kind.Value
	Simulated   Result
	Agreement   Agreement
	Approximate bool   // the computed value is an approximation, so that a difference is the method's error and no fault
	Note        string // why, unless the value simply lies in the interval
}

const (
	// chanceMiss is the chance that some result of a correct run falls short of Agrees, by missing its interval too far.
	chanceMiss = 0.05
	// falseAlarm is the chance that some result of a correct run is said to disagree.
	falseAlarm = 0.001
	// freedom is the number of degrees of freedom that is granted to an interval. Few make the tails heavy, which errs
	// towards CannotTell.
	freedom = 20
	// narrow is the relative error up to which an interval that is not yet trusted can confirm a value. Such an interval
	// may be too short, so it can refute none.
	narrow = 0.1
	// solverSlack is the relative error that is granted to a computed value.
	solverSlack = 1e-8
)

// Compare puts a solution beside a run of the same model: the solution's values in their order, then what only the run has.
//
// One in twenty 95% intervals misses, so the intervals are widened to hold all at once (Bonferroni). A result agrees if
// its value is in the interval for a joint confidence of 95%, and disagrees if it is outside that for 99.9%. Between
// the two there is no telling, and an interval that cannot be trusted yet never disagrees. A run ends in one recurrent
// class, so where there are several it is held against the one that fits it best.
func Compare(s *Solution, report Report) []Comparison {
	c := comparer{solution: s, results: make(map[string]Result, len(report.Results))}
	for _, result := range report.Results {
		c.results[result.Name] = result
	}
	solved, estimates := make(map[string]bool, len(s.Values)), 0
	for _, v := range s.Values {
		if solved[v.Name] = true; c.results[v.Name].High > c.results[v.Name].Low && c.results[v.Name].isReliable() {
			estimates++
		}
	}
	c.near, c.far = reach(chanceMiss/float64(max(estimates, 1))), reach(falseAlarm/float64(max(estimates, 1)))
	list := c.againstBestClass()
	for _, result := range report.Results {
		if !solved[result.Name] {
			list = append(list, Comparison{
				Name: result.Name, Exact: kind.Value{Name: result.Name, Value: math.NaN()}, Simulated: result,
				Agreement: CannotTell, Note: "the solver does not compute it",
			})
		}
	}
	return list
}

func (r Result) isReliable() bool {
	return (r.Trusted || r.Accurate) && !r.Drifting && !math.IsInf(r.High-r.Low, 0) && !math.IsNaN(r.Value)
}

// reach returns how many standard errors an estimate strays from the truth with a given chance.
func reach(chance float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(1 - chance/2)
}

type comparer struct {
	solution  *Solution
	results   map[string]Result
	near, far float64 // in standard errors
}

func (c comparer) againstBestClass() (best []Comparison) {
	if len(c.solution.Classes) < 2 {
		return c.against(nil, "")
	}
	var zeros []kind.Value // which a class's own values replace
	isListed := make(map[string]bool)
	for _, class := range c.solution.Classes {
		for _, v := range class.Values {
			if !isListed[v.Name] {
				isListed[v.Name], zeros = true, append(zeros, kind.Value{Name: v.Name})
			}
		}
	}
	bestScore, bestDistance := math.MinInt, 0.0
	for i, class := range c.solution.Classes {
		list := c.against(slices.Concat(zeros, class.Values), fmt.Sprintf("in recurrent class %d, which fits the run best", i+1))
		if score, distance := fit(list); score > bestScore || score == bestScore && distance < bestDistance {
			best, bestScore, bestDistance = list, score, distance
		}
	}
	return best
}

// fit counts the agreements less the disagreements. The distance decides where a run has no intervals, as when it is absorbed.
func fit(list []Comparison) (score int, distance float64) {
	for _, c := range list {
		switch c.Agreement {
		case Agrees:
			score++
		case Disagrees:
			score--
		}
		x, y := c.Exact.Value, c.Simulated.Value
		if apart := math.Abs(x-y) / (math.Abs(x) + math.Abs(y)); !math.IsNaN(apart) {
			distance += apart
		}
	}
	return score, distance
}

func (c comparer) against(inClass []kind.Value, classNote string) []Comparison {
	own := make(map[string]kind.Value, len(inClass))
	for _, v := range inClass {
		own[v.Name] = v
	}
	list := make([]Comparison, len(c.solution.Values))
	for i, v := range c.solution.Values {
		replaced, isOwn := own[v.Name]
		if isOwn {
			v.Value, v.Note = replaced.Value, replaced.Note
		}
		result, isSimulated := c.results[v.Name]
		agreement, note := c.judge(v.Value, result)
		switch {
		case !isSimulated:
			result = Result{Name: v.Name, Value: math.NaN(), Low: math.Inf(-1), High: math.Inf(1), RelativeError: math.Inf(1)}
			agreement, note = CannotTell, "the run does not measure it"
		case isOwn:
			note = joinNotes(classNote, note)
		case agreement == Disagrees && classNote != "":
			agreement, note = CannotTell, "the value is a mean over the recurrent classes, and a run ends in one"
		}
		if !c.solution.Exact && isSimulated {
			note = joinNotes(note, "the method "+c.solution.Method+" only approximates")
		}
		list[i] = Comparison{v.Name, v, result, agreement, !c.solution.Exact, note}
	}
	return list
}

func joinNotes(notes ...string) string {
	return strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
}

func (c comparer) judge(exact float64, r Result) (Agreement, string) {
	slack := solverSlack*math.Abs(exact) + c.solution.Truncation
	switch {
	case math.IsNaN(exact):
		return CannotTell, "the solver gives no value"
	case math.IsInf(exact, 0) && (r.Value == exact || r.Drifting):
		return Agrees, "it grows without bound"
	case math.IsInf(exact, 0):
		return CannotTell, "it is unbounded, which no run of finite length can show"
	case r.IsMaximum() && r.Value > exact+slack:
		return Disagrees, "the run has seen more than the maximum"
	case r.IsMaximum() && r.Value >= exact-slack:
		return Agrees, ""
	case r.IsMaximum():
		return CannotTell, "the run has not reached the maximum"
	case !r.isReliable() && !r.Stuck && !r.Drifting && r.RelativeError <= narrow && r.Low <= exact && exact <= r.High:
		return Agrees, ""
	case !r.isReliable():
		return CannotTell, joinNotes("the run has no interval to trust", r.Waiting)
	case r.Low-slack <= exact && exact <= r.High+slack:
		return Agrees, ""
	}
	gap, side := math.Abs(exact-r.Value), r.High-r.Value
	if exact < r.Value {
		side = r.Value - r.Low
	}
	if side <= 0 && !r.IsFixed() && gap <= r.Target*math.Abs(r.Value) {
		return CannotTell, "the run has seen no variation, so it may have missed a rare event"
	}
	// The normal quantile is the smallest that the interval can have been made with, so the error is not underrated.
	standardError := 0.0
	if side > 0 && r.Confidence > 0 && r.Confidence < 1 {
		standardError = side / distuv.UnitNormal.Quantile((1+r.Confidence)/2)
	}
	switch {
	case gap <= c.near*standardError+slack:
		return Agrees, "just outside the interval, as some are by chance"
	case gap <= c.far*standardError+slack:
		return CannotTell, "outside the interval, but not beyond chance: try another seed"
	case standardError == 0:
		return Disagrees, "the run's value does not vary, and is another"
	}
	return Disagrees, fmt.Sprintf("%.1f standard errors apart", gap/standardError)
}
