package sweep

import (
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/study"
)

func TestNamedResultsLeadAndThenTheHeadlines(t *testing.T) {
	points := []study.Point{
		{Failure: "it has no results"},
		{Report: engine.Report{Results: []engine.Result{{Name: "Queue"}, {Name: "Z", Watched: true}, {Name: "Late"}, {Name: "B", Watched: true}, {Name: "Loss"}, {Name: "A"}}}},
		{Report: engine.Report{Results: []engine.Result{{Name: "Late", Watched: true}, {Name: "Z"}, {Name: "Cost"}}}},
	}
	judging := study.Plan{
		Objectives:   []study.Objective{{Name: "a parameter"}, {Name: "B"}},
		Requirements: []engine.Requirement{{Name: "Loss"}, {Name: "B"}},
		Captures:     []study.Capture{{Name: "Cost"}},
	}
	for want, plan := range map[string]study.Plan{"Z Late B | Queue Loss A Cost": {}, "B Loss Cost Z Late | Queue A": judging} {
		leading, others := ResultNames(plan, points)
		if got := strings.Join(leading, " ") + " | " + strings.Join(others, " "); got != want {
			t.Errorf("the order is %s, want %s", got, want)
		}
	}
}
