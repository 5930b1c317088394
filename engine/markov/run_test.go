package markov_test

import (
	"math"
	"strings"
	"testing"

	"sojourn/engine"
)

// agree checks every estimate against the solver, and returns how many it bears out.
func agree(t tester, text string, report engine.Report) (judged int) {
	t.Helper()
	for _, c := range engine.Compare(solve(t, text, "direct"), report) {
		switch c.Agreement {
		case engine.Disagrees:
			t.Errorf("%s is %v, but the run gives %v in [%v, %v]\n%s", c.Name, c.Exact.Value, c.Simulated.Value, c.Simulated.Low, c.Simulated.High, text)
		case engine.Agrees:
			judged++
		case engine.CannotTell:
			// The run does not wait for the probabilities of states, so their intervals may not be trusted yet.
			if !c.Exact.Headline && math.Abs(c.Simulated.Value-c.Exact.Value) < 0.02 {
				judged++
			}
		}
	}
	return judged
}

func TestRunsEndAndSayWhatTheyCannotTell(t *testing.T) {
	unmeasured, _, _ := strings.Cut(loops, "measures")
	for name, c := range map[string]struct {
		text   string
		stop   engine.Stop
		judged int // at least
		note   string
	}{
		"thesis":     {caseText(t, "conditional-average"), engine.Accurate, 9, ""},
		"decoder":    {example("decoder"), engine.Accurate, 6, ""},
		"stretches":  {stretches, engine.Accurate, 5, ""},
		"loops":      {loops, engine.Accurate, 5, ""},
		"unmeasured": {unmeasured, engine.Accurate, 2, ""},
		"timeless":   {timeless, engine.Accurate, 2, ""},
		"absorbed":   {absorbed, engine.Finished, 4, "absorbed in Down"},
		"ruin":       {example("ruin"), engine.Finished, 3, "2 recurrent classes"},
		"large":      {queue(2100), engine.Accurate, 2, "solve gives them all"},
		"odd names":  {strings.NewReplacer(`"A"`, `"50% \"é\" */"`, `"Time"`, `"if"`, "{r =", `{"a b" =`, `"r"`, `"a b"`).Replace(loops), engine.Accurate, 5, ""},
	} {
		t.Run(name, func(t *testing.T) {
			report := simulate(t, t.TempDir(), c.text, engine.Options{Seed: 1})
			if judged := agree(t, c.text, report); report.Stop != c.stop || judged < c.judged {
				t.Errorf("stopped as %q with %d results that agree: %v %q", report.Stop, judged, report.Error, report.Notes)
			}
			expectNote(t, report.Notes, c.note)
		})
	}
}

func TestARunIsWarnedOfRareStatesThatMatter(t *testing.T) {
	for text, isWarned := range map[string]bool{caseText(t, "rare-state"): true, queue(40): false} {
		translation, err := read(text).Model.Translate()
		must(t, err)
		if strings.Contains(strings.Join(translation.Notes, ""), "Mean depends on states that are rarely entered (C)") != isWarned || !isWarned && translation.Notes != nil {
			t.Errorf("the notes are %q", translation.Notes)
		}
	}
}

func TestAnAbsorbedRunIsComparedWithTheClassInWhichItEnded(t *testing.T) {
	const text = `kind = "markov"
states = [{ name = "Toss" }, { name = "Heads" }, { name = "Tails" }]
transitions = [
  { from = "Toss", to = "Heads", probability = 0.5 }, { from = "Heads", to = "Heads", probability = 1 },
  { from = "Toss", to = "Tails", probability = 0.5 }, { from = "Tails", to = "Tails", probability = 1 },
]`
	heads := make(map[float64]bool)
	for seed := range int64(8) {
		for _, c := range engine.Compare(solve(t, text, "direct"), simulate(t, t.TempDir(), text, engine.Options{Seed: seed})) {
			if c.Exact.Value != c.Simulated.Value {
				t.Errorf("seed %d: %s is %v in the run, and is compared with %v", seed, c.Name, c.Simulated.Value, c.Exact.Value)
			} else if c.Name == "Heads.probability" {
				heads[c.Exact.Value] = true
			}
		}
	}
	if !heads[0] || !heads[1] {
		t.Errorf("the runs ended in only %v", heads)
	}
}
