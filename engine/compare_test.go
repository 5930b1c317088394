package engine

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"sojourn/engine/kind"
)

// unitEstimate is a 95% interval with a standard error of 1.
func unitEstimate(name string, value float64) Result {
	return Result{Name: name, Value: value, Low: value - 1.96, High: value + 1.96, RelativeError: 1.96 / value, Confidence: 0.95, Target: 0.05, Trusted: true}
}

func TestCompareOneResult(t *testing.T) {
	untrusted, drifting := unitEstimate("X", 150), unitEstimate("X", 150)
	untrusted.Trusted, drifting.Drifting = false, true
	constant := Result{Name: "X", Value: 1, Low: 1, High: 1, Target: 0.05, Confidence: 0.95, Trusted: true}
	for i, c := range []struct {
		exact  float64
		result Result
		want   Agreement
	}{
		{100, unitEstimate("X", 101.9), Agrees}, {100, unitEstimate("X", 97), CannotTell}, {100, unitEstimate("X", 105), Disagrees},
		{151, untrusted, Agrees}, {100, untrusted, CannotTell}, {100, drifting, CannotTell}, {math.Inf(1), drifting, Agrees}, {math.NaN(), constant, CannotTell},
		{1 + 1e-15, constant, Agrees}, {0.9999, constant, CannotTell}, {2, constant, Disagrees}, {100, unitEstimate("Y", 100), CannotTell},
	} {
		s := &Solution{Exact: true, Values: []kind.Value{{Name: "X", Value: c.exact}}}
		if got := Compare(s, Report{Results: []Result{c.result}})[0]; got.Agreement != c.want || got.Approximate {
			t.Errorf("case %d: %s (%s), want %s", i, got.Agreement, got.Note, c.want)
		}
	}
}

func TestCompareRaisesNoAlarmAmongManyResults(t *testing.T) {
	random, s, report := rand.New(rand.NewPCG(1, 2)), &Solution{Exact: true}, Report{}
	for i := range 1000 {
		s.Values = append(s.Values, kind.Value{Name: strconv.Itoa(i), Value: 100})
		report.Results = append(report.Results, unitEstimate(strconv.Itoa(i), 100+random.NormFloat64()))
	}
	s.Values[7].Value = 110
	for i, c := range Compare(s, report) {
		if i == 7 && c.Agreement != Disagrees || i != 7 && c.Agreement != Agrees {
			t.Errorf("%v against %v: %s", c.Exact.Value, c.Simulated.Value, c.Agreement)
		}
	}
}

func TestCompareKnowsClassesAndApproximations(t *testing.T) {
	valued := func(x float64) []kind.Value { return []kind.Value{{Name: "X", Value: x}} }
	report := Report{Results: []Result{unitEstimate("X", 201)}}
	s := &Solution{Exact: true, Values: valued(150), Classes: []kind.Class{{Values: valued(100)}, {Values: valued(200)}}}
	if c := Compare(s, report)[0]; c.Agreement != Agrees || c.Exact.Value != 200 {
		t.Errorf("%+v", c)
	}
	if err := judgeSolution(s, []Requirement{{"X", Below, 160}}); err != nil || s.Requirements[0].Verdict != "undecided" {
		t.Error(s.Requirements, err)
	}
	if c := Compare(&Solution{Values: valued(180)}, report)[0]; c.Agreement != Disagrees || !c.Approximate {
		t.Errorf("%+v", c)
	}
}
