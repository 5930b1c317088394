package block

import (
	"errors"
	"math"
	"testing"

	"sojourn/engine/asd/internal/phase"
)

var exp = phase.Exponential

func solve(t *testing.T, s Station) Result {
	t.Helper()
	result, err := s.Solve()
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(t *testing.T, name string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s = %.10g, want %.10g within %g", name, got, want, within)
	}
}

func TestOneBlockWithItsMoments(t *testing.T) {
	for _, c := range []struct{ rate, async, sync, busy, queue, utilisation, second, third float64 }{
		{.1, 3.323635, 3.658968, .207283, .056305, .419636, 5.019347, 65.12382},
		{.3, 6.198149, 8.778967, .548841, .606952, .759753, 206.6052, 14287.16},
		{.4, 11.437153, 21.311896, .673762, 1.157428, .895810, 2426.714, 700303.5},
		{.45, 21.562874, 47.586207, .724138, 1.505172, .952096, 21297.31, 24862158},
	} {
		r := solve(t, Station{c.rate, exp(2), cycle(exp(10), exp(3))})
		visit := r.Visits[1]
		near(t, "async response", r.AsyncWait.M1+2, c.async, 1e-6)
		near(t, "sync response", visit.Wait.M1+3, c.sync, 1e-6)
		near(t, "r", visit.Busy, c.busy, 1e-6)
		near(t, "NqA", visit.Queue, c.queue, 1e-6)
		near(t, "utilisation", r.Utilisation, c.utilisation, 1e-6)
		near(t, "second moment", visit.Wait.M2, c.second, 1e-6*c.second)
		near(t, "third moment", visit.Wait.M3, c.third, 1e-6*c.third)
	}
}

func TestMixedService(t *testing.T) {
	r := solve(t, Station{.4, phase.Hyper([]float64{.75, .25}, []float64{.5, 4}), cycle(exp(5), exp(2))})
	near(t, "sync wait", r.Visits[1].Wait.M1, 3.868230, 1e-6)
	near(t, "async wait", r.AsyncWait.M1, 4.540100, 1e-6)
	near(t, "NqA", r.Visits[1].Queue, .447095, 1e-6)
	near(t, "utilisation", r.Utilisation, .734023, 1e-6)
}

// The synchronous task takes 3 at a parent and 2 at its child, and the asynchronous one takes 2 at either.
func TestPhaseTypeThinkingAndHolding(t *testing.T) {
	atParent := func(think float64) []Leg { return cycle(exp(think), phase.Sum(exp(3), exp(2))) }
	atChild := func(think float64) []Leg { return cycle(phase.Sum(exp(think), exp(3)), exp(2)) }
	for _, c := range []struct {
		caller            []Leg
		rate, async, sync float64
	}{
		{atParent(10), .1, 4.004, 5.791}, {atParent(10), .4, 12.495, 28.078}, {atParent(10), .45, 22.668, 61.220},
		{atParent(.1), .1, 6.252, 6.231},
		{atChild(10), .1, 2.820, 5.607}, {atChild(10), .4, 10.610, 22.816}, {atChild(10), .45, 20.679, 48.913},
		{atChild(.1), .1, 3.383, 5.561},
	} {
		r := solve(t, Station{c.rate, exp(2), c.caller})
		near(t, "async response", r.AsyncWait.M1+2, c.async, .001)
		near(t, "sync response", r.Visits[1].Wait.M1+5, c.sync, .001)
	}
}

func TestOneSortOfCall(t *testing.T) {
	// In M/M/1 a share ρ waits, for an exponential time with mean E[V]/(1-ρ).
	r := solve(t, Station{Rate: .3, Service: exp(2)})
	near(t, "wait", r.AsyncWait.M1, .6*5, 1e-12)
	near(t, "second moment", r.AsyncWait.M2, .6*2*25, 1e-10)
	near(t, "third moment", r.AsyncWait.M3, .6*6*125, 1e-9)

	r = solve(t, Station{Caller: cycle(exp(10), phase.Erlang(3, 2))})
	near(t, "utilisation", r.Utilisation, 2./12, 1e-12)
	near(t, "wait", r.Visits[1].Wait.M1, 0, 0)
}

// With hardly any asynchronous calls, one waits only for the rest of an exponential hold.
func TestAsyncWaitBehindAHold(t *testing.T) {
	r := solve(t, Station{1e-9, exp(1), cycle(exp(9), exp(3))})
	near(t, "wait", r.AsyncWait.M1, .25*3, 1e-6)
	near(t, "second moment", r.AsyncWait.M2, .25*2*9, 1e-6)
	near(t, "third moment", r.AsyncWait.M3, .25*6*27, 1e-5)
}

func TestLegsThatSplitAMixture(t *testing.T) {
	whole := solve(t, Station{.2, exp(2), cycle(exp(4), phase.Hyper([]float64{.3, .7}, []float64{5, 1}))})
	split := solve(t, Station{.2, exp(2), []Leg{
		{Time: exp(4), Next: []Step{{1, .3}, {2, .7}}},
		{Time: exp(5), Held: true, Next: []Step{{3, 1}}},
		{Time: exp(1), Held: true, Next: []Step{{0, 1}}},
		{Time: phase.Zero(), Next: []Step{{0, 1}}},
	}})
	near(t, "wait", split.Visits[2].Wait.M1, whole.Visits[1].Wait.M1, 1e-10)
	near(t, "rate", split.Visits[1].Rate, .3*whole.Visits[1].Rate, 1e-12)
	near(t, "async wait", split.AsyncWait.M3, whole.AsyncWait.M3, 1e-7)
}

func TestUnstable(t *testing.T) {
	if _, err := (Station{.5, exp(2), cycle(exp(10), exp(3))}).Solve(); !errors.Is(err, ErrUnstable) {
		t.Errorf("got %v", err)
	}
}

// cycle returns the caller that thinks, and then holds the block. The held leg is the second.
func cycle(think, hold phase.Type) []Leg {
	return []Leg{{Time: think, Next: []Step{{1, 1}}}, {Time: hold, Held: true, Next: []Step{{0, 1}}}}
}
