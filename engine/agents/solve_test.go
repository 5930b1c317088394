package agents_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/kind"
)

func TestGuardedProcesses(t *testing.T) {
	text := caseFile(t, "guarded")
	s := solved(t, text, byProduct)
	near(t, s, 1e-13, map[string]float64{"a.rate": 3, "b.rate": 5, "H.1.probability": 4. / 7, "H.3.probability": 1. / 7, "V.2.probability": 1. / 3,
		"a.throughput": 4. / 7 * 2, "b.throughput": 2. / 7 * 10 / 3})
	says(t, s.Facts[0].Text, "ERCAT")
	says(t, strings.Join(s.Sections[0].Formulas, "\n"), "π(s1, s2) = π_H(s1) · π_V(s2) / G", "G = 1\n", "x_a = 3", "x_b = 5")

	text = strings.Replace(text, "back = 3", "back = 6", 1)
	refusal := refused(t, text, byProduct, "not established", "reversed rate of label a", "6 into state 2", "3 into state 1")
	says(t, refusal.Place.Source.Slice(refusal.Place.Span), `from = "1", to = "2", label = "a"`)
	alarmed(t, refusal.Marks, "arc:6", "arc:7")
	want := map[string]float64{"V.1.probability": 0.4, "V.2.probability": 0.2, "H.1.probability": 4. / 7}
	s = solved(t, text, kind.Request{})
	near(t, s, 1e-13, want)
	says(t, s.Notes[0], "Markov chain", "reversed rate")
	alarmed(t, s.Marks, "arc:6", "arc:7")

	oneLabelEach := strings.Replace(text, `label = "a", rate = "back" },`, `label = "c", rate = "back" }, { agent = "H", from = "1", to = "1", label = "c" },`, 1)
	near(t, solved(t, oneLabelEach, byProduct), 1e-13, want)
}

func TestNearMissIsNotExact(t *testing.T) {
	refused(t, strings.Replace(caseFile(t, "guarded"), "back = 3", "back = 3.00000001", 1), byProduct, "3.00000001 into state 2, and 3 into")
}

func TestFastLabelsHideNoSlowOne(t *testing.T) {
	// a and b cancel in every state, and c does not.
	text := shorthand("A 0 1 1e12 a", "A 1 0 - b", "B 0 1 - a", "B 1 0 1e12 b",
		"B 0 0 - c", "C 0 1 1 c", "C 1 0 3")
	refused(t, text, byProduct, "state balance")
}

func TestBoucherie(t *testing.T) {
	for _, r := range []kind.Request{byProduct, byChain, unlisted} {
		s := solved(t, caseFile(t, "critical-sections"), r)
		near(t, s, 1e-13, map[string]float64{"P1.critical": 52. / 132, "P2.critical": 48. / 132, "critical": 100. / 132, "blockedPeriod": 25. / 6,
			"P1.lapRate": 1. / 33, "P2.lapRate": 2. / 33, "P1.1.probability": 10. / 132, "P1.6.probability": 24. / 132})
		if r.MaxStates == 0 && s.States != 18 {
			t.Errorf("%d states, want 18", s.States)
		}
	}
	says(t, strings.Join(solved(t, caseFile(t, "critical-sections"), byProduct).Sections[0].Formulas, "\n"), "G = 132")
}

func TestEntryBlocking(t *testing.T) {
	text := caseFile(t, "entry-blocking")
	refusal := refused(t, text, byProduct, "not established", "state balance fails in 5 of the 21", "(P1=1, P2=2) its left side is 0.45 and its right side -0.55",
		"(P1=2, P2=1), (P1=4, P2=4), (P1=5, P2=3), (P1=6, P2=3)")
	alarmed(t, refusal.Marks, "phase:P1.1", "phase:P2.2")
	near(t, solved(t, text, kind.Request{}), 2e-6, map[string]float64{"P1.critical": 0.519057, "P2.critical": 0.356557})
	refused(t, text, kind.Request{MaxStates: 20}, "more than 20 joint states", "--max-states", "run")
}

func TestManyCopies(t *testing.T) {
	const text = `rings = [{ name = "P", copies = %d, means = [3, 5, 0.002], critical = { C = [3] } }]
sections = [{ name = "C", blocks = %q }]`
	// Free copies enter at 1/8 each, and then all stand still for 0.002.
	want := func(n float64) map[string]float64 {
		busy := n / 8 * 0.002
		return map[string]float64{"critical": busy / (1 + busy), "blockedPeriod": 0.002, "P.lapRate": n / 8 / (1 + busy), "P.3.probability": busy / (1 + busy) / n}
	}
	near(t, solved(t, fmt.Sprintf(text, 1_000_000, "all"), unlisted), 1e-13, want(1e6))
	near(t, solved(t, fmt.Sprintf(text, 100, "all"), byProduct), 1e-13, want(100))
	s := solved(t, fmt.Sprintf(text, 500, "all"), byChain)
	near(t, s, 1e-11, want(500))
	if s.States != 501+500 {
		t.Errorf("%d states, want 1001", s.States)
	}
	near(t, solved(t, fmt.Sprintf(text, 500, "entry"), kind.Request{}), 1e-11, map[string]float64{"blockedPeriod": 0.002})
}

// cycle is a closed cycle of queues with some jobs, all at the first. Queue i serves at the rate scale·(i+1).
func cycle(queues, jobs int, scale float64) string {
	var arcs []string
	for q := range queues {
		for n := range jobs {
			arcs = append(arcs, fmt.Sprintf("Q%d %d %d - d%d", q, n, n+1, (q+queues-1)%queues), fmt.Sprintf("Q%d %d %d %g d%[1]d", q, n+1, n, scale*float64(q+1)))
		}
	}
	return fmt.Sprintf("agents = [{ name = \"Q0\", initial = %d }]\n", jobs) + shorthand(arcs...)
}

func TestClosedCycle(t *testing.T) {
	// With demands 1, 1/2 and 1/3, Buzen's G(1) is 11/6 and G(2) is 85/36.
	s := solved(t, cycle(3, 2, 1), byProduct)
	near(t, s, 1e-12, map[string]float64{"d0.throughput": 66. / 85, "Q0.2.probability": 36. / 85})
	says(t, s.Facts[0].Text, "MARCAT")
	// From x = 1 the probabilities of these queues underflow.
	near(t, solved(t, cycle(2, 60, 1e9), byProduct), 1e-11, map[string]float64{"Q1.0.probability": 0.5, "Q1.60.probability": 0x1p-61})
}

func TestRCATListsNoStates(t *testing.T) {
	// Each agent goes round three states, and pushes the next round too. Its own steps are local.
	const n = 300
	var arcs []string
	for a := range n {
		for s := range 3 {
			arcs = append(arcs, fmt.Sprintf("A%d %d %d 1", a, s, (s+1)%3), fmt.Sprintf("A%d %d %d 2 p%[1]d", a, s, (s+1)%3),
				fmt.Sprintf("A%d %d %d - p%d", a, s, (s+1)%3, (a+1)%n))
		}
	}
	s := solved(t, shorthand(arcs...), unlisted)
	near(t, s, 1e-13, map[string]float64{"A299.2.probability": 1. / 3, "p7.rate": 2, "p7.throughput": 2})
	if s.Facts[0].Text != "RCAT" || s.States != 0 {
		t.Errorf("by %s, with %d states", s.Facts[0].Text, s.States)
	}
}

func TestRCATNormalisesOverWhatIsReached(t *testing.T) {
	// A and B toggle together, so they keep their parity.
	text := shorthand("A 0 1 1 a", "A 1 0 1 a", "B 0 1 - a", "B 1 0 - a")
	s := solved(t, text, byProduct)
	says(t, strings.Join(s.Sections[0].Formulas, "\n"), "G = 0.5")
	refused(t, text, unlisted, "joint states")
}

func TestPassiveArcsShareTheRate(t *testing.T) {
	text := shorthand("A 0 0 6 a", "B 0 1 - a", "B 0 2 - a", "B 1 0 3", "B 2 0 1")
	near(t, solved(t, text, byChain), 1e-13, map[string]float64{"B.0.probability": 0.2, "B.2.probability": 0.6, "a.throughput": 1.2})
}

func TestDeadlockOfRings(t *testing.T) {
	const text = `rings = [
  { name = "P", means = [1, 1, 1], critical = { A = [2, 3], B = [3] } },
  { name = "Q", means = [1, 1, 1], critical = { B = [2, 3], A = [3] } },
]
sections = [{ name = "A", blocks = "entry" }, { name = "B", blocks = "entry" }]`
	refused(t, text, byProduct, "nothing can move", "(P=2, Q=2)")
	s := solved(t, text, kind.Request{})
	near(t, s, 1e-13, map[string]float64{"critical": 1, "P.lapRate": 0, "blockedPeriod": math.Inf(1)})
	if len(s.Deadlocks) != 1 || len(s.Deadlocks[0].Path) != 2 ||
		!slices.Equal(s.Deadlocks[0].Waiting, []string{"P waits in phase 2 for section B", "Q waits in phase 2 for section A"}) {
		t.Errorf("the deadlocks are %+v", s.Deadlocks)
	}
	alarmed(t, s.Marks, "phase:P.2", "phase:Q.2")
}

func TestSeveralClasses(t *testing.T) {
	text := shorthand("A start stuck 1", "A start left 3", "A left right 1", "A right left 1", "A stuck start 1 a", "B idle idle 0", "B busy idle - a")
	refused(t, text, byProduct, "not established")
	s := solved(t, text, kind.Request{})
	near(t, s, 1e-13, map[string]float64{"A.stuck.probability": 0.25, "A.left.probability": 0.375})
	if len(s.Classes) != 2 || len(s.Deadlocks) != 1 || s.Deadlocks[0].Probability != 0.25 {
		t.Fatalf("the classes are %+v, and the deadlocks %+v", s.Classes, s.Deadlocks)
	}
	near(t, &kind.Solution{Values: s.Classes[0].Values}, 1e-13, map[string]float64{"A.left.probability": 0.5})
	says(t, s.Deadlocks[0].Path[0].Text+s.Deadlocks[0].Waiting[0], "A goes from start to stuck", "A waits in stuck for B on a")
}

func TestRingsBesideAgents(t *testing.T) {
	text := caseFile(t, "critical-sections") + shorthand("A up down 1", "A down up 3")
	for _, r := range []kind.Request{byProduct, byChain} {
		s := solved(t, text, r)
		near(t, s, 1e-13, map[string]float64{"A.up.probability": 0.75, "blockedPeriod": 25. / 6})
		var states strings.Builder
		if err := s.Chain.(kind.LabelledChain).WritePRISMStates(&states); err != nil || s.States != 36 {
			t.Errorf("%d states, and the error %v", s.States, err)
		}
		says(t, states.String(), "(s,A,P1_1,P1_2,", "\n0:(0,0,1,0,0,0,0,0,1,0,0,0)\n")
	}
}

func TestLargePartsAreSolvedApart(t *testing.T) {
	text := strings.Replace(caseFile(t, "guarded"), "back = 3", "back = 6", 1) + `agents = [{ name = "Idle", states = ["only"] }]
rings = [{ name = "P", copies = 1000, means = [1, 2, 3, 4, 0.01], critical = { C = [5] } }]
sections = [{ name = "C" }]`
	s := solved(t, text, kind.Request{})
	near(t, s, 1e-13, map[string]float64{"V.2.probability": 0.2, "critical": 0.5, "blockedPeriod": 0.01, "Idle.only.probability": 1})
	says(t, strings.Join(s.Notes, "\n"), "not established", "3 independent parts")
}

func TestCancel(t *testing.T) {
	for _, method := range []string{"", "product-form", "chain"} {
		ctx, cancel := context.WithCancel(context.Background())
		_, err := load(cycle(12, 30, 1)).Model.Solve(ctx, kind.Request{Method: method, Progress: func(kind.Progress) { cancel() }})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("method %q: %v", method, err)
		}
	}
}
