package engine_test

import (
	"math"
	"testing"

	"sojourn/engine"
)

func TestRequirementsAreJudgedByTheInterval(t *testing.T) {
	trusted := engine.Result{Value: 3, Low: 2, High: 4, Trusted: true}
	maximum := engine.Result{Kind: "maximum", Value: 3, Low: math.Inf(-1), High: math.Inf(1)}
	for _, c := range []struct {
		text   string
		result engine.Result
		want   engine.Verdict
	}{
		{"x < 5", trusted, engine.Met}, {"x<4", trusted, engine.Undecided}, {"x <= 4", trusted, engine.Met},
		{"x < 2", trusted, engine.Violated}, {"x <= 2", trusted, engine.Undecided}, {"x >= 2", trusted, engine.Met},
		{"x > 4", trusted, engine.Violated}, {"x > -1e3", trusted, engine.Met}, {"x > 2.5", trusted, engine.Undecided},
		{"x < 5", engine.Result{Value: 3, Low: 2, High: 4}, engine.Undecided},
		{"x < 5", engine.Result{Value: 3, Low: 2, High: 4, Trusted: true, Drifting: true}, engine.Undecided},
		{"x < 5", maximum, engine.Undecided}, {"x < 3", maximum, engine.Violated}, {"x > 5", maximum, engine.Undecided},
		{"x < 5", engine.Result{Kind: "maximum", Value: math.NaN()}, engine.Undecided},
	} {
		q, err := engine.ParseRequirement(c.text)
		if again, _ := engine.ParseRequirement(q.String()); err != nil || again != q || q.Judge(c.result) != c.want {
			t.Errorf("%s of %+v is %s (%v), want %s", c.text, c.result, q.Judge(c.result), err, c.want)
		}
	}
	for _, text := range []string{"", "x", "< 3", "x < y", "x < NaN", "x > inf", "x == 3"} {
		if _, err := engine.ParseRequirement(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
