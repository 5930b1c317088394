package study_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/study"
)

func csvOf(t *testing.T, parameters []string, points ...study.Point) string {
	t.Helper()
	var text strings.Builder
	err := study.WriteCSV(&text, parameters, func(yield func(study.Point, error) bool) {
		for _, p := range points {
			if !yield(p, nil) {
				return
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestCSVHasARowForEachPointAndResult(t *testing.T) {
	at := func(k string) []engine.Setting {
		return []engine.Setting{{Name: "K", Value: k}, {Name: "seed", Value: "-2.5"}}
	}
	wait := engine.Requirement{Name: "Wait"}
	got := csvOf(t, []string{"K", "seed"},
		study.Point{Parameters: at("0"), Failure: `m.poosl:3:1: "K" is 0, and must be more`, Report: engine.Report{Stop: engine.Failed, Seed: 1}},
		study.Point{Index: 1, Parameters: at("4"), Feasibility: study.Infeasible, Report: engine.Report{
			Stop: engine.StepLimit, Seed: 1,
			Results: []engine.Result{
				{Name: "Wait", Value: -4, Low: -4.5, High: -3.5, Confidence: 0.95, Accurate: true, Samples: 900},
				{Name: "Loss", Value: math.NaN(), Low: math.Inf(-1), High: math.Inf(1), Confidence: 0.95, Waiting: "no rewards"},
			},
			Requirements: []engine.Judgement{{Requirement: wait, Verdict: engine.Violated}, {Requirement: wait, Verdict: engine.Met}},
		}})
	want := `point,K,seed (parameter),result,value,low,high,confidence,accurate,samples,verdict,feasibility,stop,seed,note
0,0,-2.5,,,,,,,,,,error,1,"m.poosl:3:1: ""K"" is 0, and must be more"
1,4,-2.5,Wait,-4,-4.5,-3.5,0.95,true,900,violated,infeasible,steps,1,
1,4,-2.5,Loss,,,,0.95,false,0,,infeasible,steps,1,no rewards
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestTextStaysTextInCSV(t *testing.T) {
	for _, text := range []string{"=1+1", "+A1", "-1+2", "@SUM(A1)", "\tx", "\rx", " =1"} {
		got := csvOf(t, []string{text}, study.Point{
			Parameters: []engine.Setting{{Name: text, Value: text}}, Failure: text, Report: engine.Report{Results: []engine.Result{{Name: text}}},
		})
		if strings.Count(got, "'"+text) != 4 {
			t.Errorf("%q is not guarded as a name, a value, a result and a note:\n%s", text, got)
		}
	}
}

func TestCSVHasAByteOrderMarkOnlyIfItNeedsOne(t *testing.T) {
	if got := csvOf(t, nil, study.Point{}, study.Point{Failure: "Größe"}); !strings.HasPrefix(got, "\ufeffpoint,") || !strings.Contains(got, "Größe") {
		t.Errorf("got %q", got)
	}
}

func TestCSVPassesOnAFailureToRead(t *testing.T) {
	failure := errors.New("unreadable")
	if err := study.WriteCSV(new(strings.Builder), nil, func(yield func(study.Point, error) bool) { yield(study.Point{}, failure) }); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}
