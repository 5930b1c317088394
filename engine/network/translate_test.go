package network_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/internal/translate/translatetest"
	"sojourn/engine/kind"
)

func TestRunsMeetClosedForms(t *testing.T) {
	queue := func(station string, rate float64) string {
		return fmt.Sprintf("stations = [{name = \"Q\", %s}]\narrivals = [{at = \"Q\", rate = %v}]", station, rate)
	}
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		text string
		want map[string]float64
		note string
	}{
		// Pollaczek-Khinchine: the wait is rate E[S²] / 2(1 - load).
		"M/D/1": {queue(`service = "constant(1)"`, 0.5), map[string]float64{"Q.wait": 0.5, "jobs": 0.75, "empty": 0.5}, ""},
		"M/U/1": {queue(`service = "uniform(0, 2)"`, 0.5), map[string]float64{"Q.wait": 2.0 / 3}, ""},
		"M/E/1": {queue(`service = "erlang(2, 1)"`, 0.5), map[string]float64{"Q.wait": 0.75}, ""},
		"M/H/1": {queue(`service = "hyperexp(0.5, 0.5, 1.5)"`, 0.4), map[string]float64{"Q.wait": 0.4 * 2.5 / 1.2}, ""},
		// These depend on the mean alone.
		"M/D/1 ps":   {queue(`service = "constant(1)", policy = "ps"`, 0.5), map[string]float64{"Q.response": 2, "Q.wait": 1}, ""},
		"M/D/1 lcfs": {queue(`service = "constant(1)", policy = "lcfs"`, 0.5), map[string]float64{"Q.response": 2, "Q.wait": 1}, ""},
		"Erlang loss": {
			queue(`service = "constant(1)", servers = 3, capacity = 3`, 2),
			map[string]float64{"Q.loss": 4.0 / 19, "Q.wait": 0, "response": 1, "throughput": 30.0 / 19}, "",
		},
		"waits are rare": {queue(`service = 1, servers = 30`, 2), map[string]float64{"Q.jobs": 2}, ""},
		"nobody waits behind a slower constant server": {
			`stations = [{name = "A", service = "constant(1)"}, {name = "B", service = "constant(1)", capacity = 1}, {name = "C", service = "constant(0.5)"}]
			arrivals = [{at = "A", rate = 0.5}]
			routes = [{from = "A", to = "B"}, {from = "B", to = "C"}]`,
			map[string]float64{"response": 3, "throughput": 0.5, "B.loss": 0, "C.wait": 0}, "",
		},
		"clockwork": {
			`classes = [{name = "J", population = 3, reference = "A"}]
			stations = [{name = "A", service = "constant(0.3)"}, {name = "B", service = "constant(0.1)"}]
			routes = [{from = "A", to = "B"}, {from = "B", to = "A"}]`,
			map[string]float64{"J.throughput": 1 / 0.3, "J.response": 0.9, "J.jobs": 3, "B.utilisation": 1.0 / 3}, "",
		},
		"a population that stays put": {
			`classes = [{name = "J", population = 3, reference = "A"}]
			stations = [{name = "A", service = 2, servers = 2}]
			routes = [{from = "A", to = "A"}]`,
			map[string]float64{"J.throughput": 1, "A.jobs": 3, "A.utilisation": 1, "A.wait": 1}, "",
		},
		"a delay": {
			queue(`service = 1, policy = "delay"`, 3), map[string]float64{"Q.utilisation": 3}, "Q.utilisation: a delay has a server for each job",
		},
		"no time": {queue(`service = 0`, 2), map[string]float64{"throughput": 2, "response": 0, "Q.jobs": 0}, ""},
		"odd names": {
			`classes = [{name = "50% \"é\" */"}, {name = "never"}]
			stations = [{name = "if", service = 1}, {name = "Sink", service = 1}, {name = "channels", service = 1}, {name = "Idle", service = 1}]
			arrivals = [{at = "if", rate = 0.25, class = "50% \"é\" */"}, {at = "Idle", rate = 1, signal = true}]
			routes = [{from = "if", to = "Sink"}, {from = "Sink", to = "channels"}, {from = "channels", to = "Idle", signal = true}]`,
			map[string]float64{"jobs": 1, "throughput": 0.25, "Idle.jobs": 0, "never.jobs": 0}, "",
		},
		"rare": {
			`stations = [{name = "A", service = 1}, {name = "Repair", service = 1}]
			arrivals = [{at = "A", rate = 0.5}]
			routes = [{from = "A", to = "Repair", probability = 1e-7}]`,
			map[string]float64{"A.jobs": 1}, "does not wait for the results of Repair",
		},
		"unstable": {
			`stations = [{name = "A", service = 1}, {name = "B", service = 0.8}]
			arrivals = [{at = "A", rate = 2}]
			routes = [{from = "A", to = "B"}]`,
			map[string]float64{"A.jobs": inf, "response": inf, "A.throughput": 1, "B.utilisation": 0.8}, "is unstable at A, where",
		},
		"unstable despite signals": {
			`stations = [{name = "A", service = 1}]
			arrivals = [{at = "A", rate = 3}, {at = "A", rate = 1, signal = true}]`,
			map[string]float64{"A.jobs": inf, "A.throughput": 1}, "is unstable at A",
		},
		"saved by losses upstream": {
			`stations = [{name = "A", service = 1, capacity = 1}, {name = "B", service = 0.6}]
			arrivals = [{at = "A", rate = 3}]
			routes = [{from = "A", to = "B"}]`,
			map[string]float64{"A.loss": 0.75, "B.utilisation": 0.45}, "",
		},
		"unstable behind losses": {
			`stations = [{name = "A", service = 1, capacity = 1}, {name = "B", service = 2}]
			arrivals = [{at = "A", rate = 3}]
			routes = [{from = "A", to = "B"}]`,
			map[string]float64{"B.throughput": 0.5}, "looks unstable at B",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			model := translatetest.Load(t, "network", c.text)
			translatetest.CheckExport(t, model)
			report := translatetest.Run(t, model, 1, 30_000_000)
			if notes := strings.Join(report.Notes, "\n"); report.Stop != engine.Accurate || !strings.Contains(notes, c.note) || c.note == "" && strings.Contains(notes, "unstable") {
				t.Errorf("stopped as %q with the notes %q", report.Stop, notes)
			}
			for name, want := range c.want {
				i := slices.IndexFunc(report.Results, func(r engine.Result) bool { return r.Name == name })
				if i < 0 {
					t.Errorf("there is no %s", name)
				} else if got := report.Results[i].Value; got != want && !(math.Abs(got/want-1) <= 0.05) {
					t.Errorf("%s is %v, want %v", name, got, want)
				}
			}
		})
	}
}

func TestAThousandStationsRunWithLittleText(t *testing.T) {
	for name, hasVisits := range map[string]bool{"routes": false, "visits": true} {
		t.Run(name, func(t *testing.T) {
			var text strings.Builder
			text.WriteString("arrivals = [{at = \"S0\", rate = 0.5}]\n")
			for s := range 1000 {
				fmt.Fprintf(&text, "[[stations]]\nname = \"S%d\"\nservice = 1\n", s)
				if hasVisits {
					text.WriteString("visits = 1\n")
				} else if s > 0 {
					fmt.Fprintf(&text, "[[routes]]\nfrom = \"S%d\"\nto = \"S%d\"\n", s-1, s)
				}
			}
			model := translatetest.Load(t, "network", text.String())
			translatetest.CheckExport(t, model)
			translation, _ := model.Translation()
			report := translatetest.Run(t, model, 1, 100_000)
			if len(translation.Text) > 1<<20 || len(report.Results) != 5004 || !strings.Contains(strings.Join(translation.Notes, ""), "million visits") {
				t.Errorf("%d bytes give %d results and the notes %q", len(translation.Text), len(report.Results), translation.Notes)
			}
		})
	}
}

// agreesWithSolver wants the same results from both, and returns how many of them the run bears out.
func agreesWithSolver(t *testing.T, model *engine.Model, report engine.Report) (agreeing, all int) {
	t.Helper()
	solution, err := model.Drawn().Solve(context.Background(), kind.Request{MaxStates: 200_000, Progress: func(kind.Progress) {}})
	if err != nil {
		t.Fatal(err)
	}
	if len(solution.Values) != len(report.Results) {
		t.Errorf("the solver has %d results, and the run %d", len(solution.Values), len(report.Results))
	}
	for _, c := range engine.Compare(solution, report) {
		switch {
		case c.Agreement == engine.Disagrees || c.Simulated.Name == "" || c.Simulated.IsFixed() && math.IsNaN(c.Exact.Value) != math.IsNaN(c.Simulated.Value):
			t.Errorf("%s is %v, but the run gives %v in [%v, %v]", c.Name, c.Exact.Value, c.Simulated.Value, c.Simulated.Low, c.Simulated.High)
		case c.Agreement == engine.Agrees || math.Abs(c.Simulated.Value-c.Exact.Value) <= 0.05*c.Exact.Value:
			agreeing++
		}
	}
	return agreeing, len(solution.Values)
}

func TestEachLinkCarriesTheJobsOfItsClasses(t *testing.T) {
	model := translatetest.Load(t, "network", `classes = [{name = "Red"}, {name = "Blue"}]
		stations = [{name = "A", service = 1}, {name = "B", service = 1}]
		arrivals = [{at = "A", rate = 0.5, class = "Red"}, {at = "A", rate = 0.5, signal = true}]
		routes = [{from = "A", to = "B", becomes = "Blue"}]
		triggers = [{from = "A", to = "B", probability = 0.5}]`)
	run, err := model.Start(engine.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	if err := run.SetRecording(debug.Recording{Events: true}); err != nil {
		t.Fatal(err)
	}
	run.Advance(2000)
	events := run.TakeRecord().Events
	translation, _ := model.Translation()
	var seen []string
	for _, f := range translation.Flows {
		if slices.ContainsFunc(events, func(e debug.Event) bool {
			return e.From.Process == f.Instance && e.From.Port == f.Port && e.Name == f.Message && (f.Parameter == 0 || e.Arguments[0].Text == f.Equals)
		}) {
			seen = append(seen, string(f.Element)+" "+f.Label)
		}
	}
	if want := []string{"arrival:0 Red", "arrival:1 ", "route:0 Blue", "trigger:0 Red", "exit:B Red", "exit:B Blue"}; !slices.Equal(seen, want) {
		t.Errorf("the flows are %q, want %q; the first event is %+v", seen, want, events[0])
	}
	for _, s := range translation.Shows {
		if _, err := run.Evaluate(debug.InstanceRef(s.Instance), s.Variable); err != nil {
			t.Errorf("%s shows nothing: %v", s.Element, err)
		}
	}
}
