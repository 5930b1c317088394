package timing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/kind"
)

// sketch makes a machine from lines such as "0 1 I/O 0.5": from, to, label and a constant service time.
func sketch(t *testing.T, lines ...string) (m Machine) {
	t.Helper()
	for _, line := range lines {
		e := Transition{Name: line, Weight: 1}
		if _, err := fmt.Sscan(strings.Replace(line, "/", " ", 1), &e.From, &e.To, &e.Input, &e.Output, &e.Service.Mean); err != nil {
			t.Fatal(err)
		}
		e.Input, e.Output = strings.Trim(e.Input, "-"), strings.Trim(e.Output, "-")
		for len(m.States) <= max(e.From, e.To) {
			m.States = append(m.States, fmt.Sprint(len(m.States)))
		}
		m.Transitions = append(m.Transitions, e)
	}
	return m
}

// zhang is a machine that has the subsequences of the thesis's figure 8.10.
func zhang(t *testing.T) Machine {
	return sketch(t, "0 1 I1/O1 0.2", "1 2 I2/O2 0.8", "2 3 -/O3 0.5", "3 4 -/O4 0.3", "4 0 I5/- 1.2", "1 3 I6/- 0.4")
}

func estimatesOf(t *testing.T, m Machine, noise Noise, seed uint64) []Estimate {
	t.Helper()
	estimates, err := Measure(t.Context(), Plan(m), Simulated(m, noise, seed), Options{})
	if err != nil || len(estimates) != len(m.Transitions) {
		t.Fatalf("%d estimates, %v", len(estimates), err)
	}
	return estimates
}

func expectRecovered(t *testing.T, m Machine, e Estimate) {
	t.Helper()
	truth := m.Transitions[e.Transition].Service.Mean
	if !(math.Abs(e.Value-truth) <= 0.05*truth && e.Low <= truth && truth <= e.High) {
		t.Errorf("%s: got %+v, want %g", m.Transitions[e.Transition].Name, e, truth)
	}
}

func TestSequencesOfTheThesis(t *testing.T) {
	m := zhang(t)
	tests := Plan(m)
	var got []string
	for _, test := range tests.Transitions {
		s := tests.Sequences[test.Sequence]
		got = append(got, fmt.Sprintf("%v: %s [%s] %s | %s", test.Class, m.Walk(s.Preamble), m.Walk(s.Body), m.Walk(s.Probe), m.Walk(s.Postamble)))
	}
	want := []string{
		"visible:  [I1/O1] I6/-, -/O4 | I5/-",
		"visible: I1/O1 [I2/O2] -/O3, -/O4, I5/-, I1/O1 | I6/-, -/O4, I5/-",
		"testable: I1/O1 [I2/O2, -/O3] -/O4, I5/-, I1/O1 | I6/-, -/O4, I5/-",
		"testable: I1/O1 [I2/O2, -/O3, -/O4] I5/-, I1/O1 | I6/-, -/O4, I5/-",
		"testable: I1/O1, I6/-, -/O4 [I5/-] I1/O1 | I6/-, -/O4, I5/-",
		"testable: I1/O1 [I6/-, -/O4] I5/-, I1/O1 | I6/-, -/O4, I5/-",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestUntestableTransitionsSayWhy(t *testing.T) {
	for reason, lines := range map[string][]string{
		"only its sum":      {"0 1 a/- 1", "1 0 -/x 1"},
		"no output":         {"0 1 a/- 1", "1 0 b/- 1"},
		"no walk from an":   {"0 1 -/x 1", "1 0 -/- 1"},
		"cannot tell which": {"0 0 a/x 1", "0 0 a/x 2"},
	} {
		m := sketch(t, lines...)
		for i, e := range estimatesOf(t, m, Noise{}, 1) {
			if Plan(m).Transitions[i].Class != Untestable || e.Known() || !strings.Contains(e.Note, reason) {
				t.Errorf("%v: got %+v, want %q", lines, e, reason)
			}
		}
	}
}

func TestAnOutputThatMayComeBeforeItsProbeTimesNothing(t *testing.T) {
	// In place of b, the machine may send x by itself and drop b. That gives the same messages.
	if test := Plan(sketch(t, "0 1 a/- 1", "1 0 -/x 1", "1 0 b/- 1")).Transitions[2]; test.Class != Untestable {
		t.Errorf("got %+v", test)
	}
}

func TestHiddenTimesAreRecovered(t *testing.T) {
	machines := []Machine{
		zhang(t),
		sketch(t, "0 1 I1/O1 0.197133", "1 2 I2/- 0.839081", "2 0 I3/O3 1.208362"),
		sketch(t, "0 0 a/x 1", "0 0 a/y 2", "0 1 b/- 0.5", "1 0 c/z 0.3"),     // one input, two ways
		sketch(t, "0 1 send/data 0.4", "1 0 ack/- 0.2", "1 1 -/again 0.7"),    // a timeout
		sketch(t, "0 1 -/hello 0.3", "1 1 a/x 0.4", "1 0 b/y 0.6"),            // it starts by itself
		sketch(t, "0 1 a/x 0.3", "1 1 b/- 0.4", "1 1 c/y 0.6"),                // no way back
		sketch(t, "0 1 a/- 0.3", "0 2 a/- 0.9", "1 0 b/x 0.6", "2 0 b/y 0.2"), // told apart later
	}
	for i, m := range machines {
		for _, noise := range []Noise{{}, {Clock: 0.005}} {
			t.Run(fmt.Sprint(i, noise), func(t *testing.T) {
				for _, e := range estimatesOf(t, m, noise, 1) {
					expectRecovered(t, m, e)
				}
			})
		}
	}
}

func TestOutputsBeforeTheEndOfService(t *testing.T) {
	m := zhang(t)
	m.Transitions = append(m.Transitions, sketch(t, "0 0 I7/O7 0.6").Transitions...)
	for _, e := range estimatesOf(t, m, Noise{Clock: 0.001, Early: 0.3}, 1) {
		expectRecovered(t, m, e)
	}
}

func TestRandomMachines(t *testing.T) {
	known, all := 0, 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		states := 2 + random.IntN(4)
		var lines []string
		for i := range states + random.IntN(4) {
			from, to := i, (i+1)%states
			if i >= states {
				from, to = random.IntN(states), random.IntN(states)
			}
			input, output := fmt.Sprint("I", random.IntN(9)), fmt.Sprint("O", random.IntN(9))
			label := []string{input + "/" + output, input + "/" + output, input + "/-", "-/" + output}[random.IntN(4)]
			lines = append(lines, fmt.Sprintf("%d %d %s %.3f", from, to, label, 0.2+random.Float64()))
		}
		m := sketch(t, lines...)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			tests := Plan(m)
			for i, e := range estimatesOf(t, m, Noise{Clock: 0.003 * float64(seed%2)}, seed) {
				all++
				truth := m.Transitions[i].Service.Mean
				switch {
				case tests.Transitions[i].Class == Untestable:
				case strings.Contains(e.Note, "only the outputs"):
					if e.Low > truth || e.High < truth {
						t.Errorf("%v: %+v misses %g", lines, e, truth)
					}
				default:
					known++
					expectRecovered(t, m, e)
				}
			}
		})
	}
	if known < all*2/3 {
		t.Errorf("only %d of %d transitions were measured", known, all)
	}
}

func TestRandomTimesAreReportedAsMeans(t *testing.T) {
	for _, d := range []kind.Distribution{
		{Shape: kind.Exponential, Mean: 1},
		{Shape: kind.Uniform, Mean: 1, Low: 0.7, High: 1.3},
		{Shape: kind.Erlang, Mean: 1, Phases: 3},
		{Shape: kind.Hyperexponential, Mean: 1, Branches: []kind.Branch{{Probability: 0.9, Mean: 0.5}, {Probability: 0.1, Mean: 5.5}}},
	} {
		m := sketch(t, "0 1 a/- 1", "1 0 b/x 0.5", "0 0 c/y 0.2")
		m.Transitions[0].Service = d
		for i, e := range estimatesOf(t, m, Noise{Clock: 0.001}, 2) {
			if expectRecovered(t, m, e); e.Varies != (i == 0) {
				t.Errorf("%v: %+v", d, e)
			}
		}
	}
}

func TestLoudNoiseWidensTheBounds(t *testing.T) {
	m := sketch(t, "0 1 a/- 0.01", "1 0 b/x 0.02")
	for i, e := range estimatesOf(t, m, Noise{Clock: 0.1}, 3) {
		if truth := m.Transitions[i].Service.Mean; e.Low > truth || e.High < truth || e.Varies || e.Note == "" {
			t.Errorf("got %+v for %g", e, truth)
		}
	}
}

func TestAnImplementationThatGoesAnotherWay(t *testing.T) {
	m, actual := sketch(t, "0 0 a/x 1", "0 0 b/y 2", "0 0 c/z 3"), sketch(t, "0 0 a/x 1", "0 0 b/z 2", "0 0 c/z 3")
	e, err := Measure(t.Context(), Plan(m), Simulated(actual, Noise{}, 1), Options{})
	if err != nil || e[1].Known() || !strings.Contains(e[1].Note, `sent "z" where "y" was due`) {
		t.Fatalf("got %+v, %v", e, err)
	}
	expectRecovered(t, m, e[2])
}

func TestCancellingKeepsTheEstimatesSoFar(t *testing.T) {
	m := zhang(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	e, err := Measure(ctx, Plan(m), Simulated(m, Noise{}, 1), Options{Progress: func(p Progress) {
		if len(p.Estimates) == 1 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || len(e) != 1 {
		t.Fatalf("got %+v, %v", e, err)
	}
}
