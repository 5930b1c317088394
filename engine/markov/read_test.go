package markov_test

import (
	"strings"
	"testing"
)

func TestFaultsNameTheirPlaceAndCause(t *testing.T) {
	const (
		two   = `states = [{name = "A", rewards = {load = 2, up = 1, t = -1}}, {name = "B"}]` + "\n"
		cycle = two + `transitions = [{from = "A", to = "B", probability = 1}, {from = "B", to = "A", probability = 1}]` + "\n"
		back  = `, {from = "B", to = "A", probability = 1}]`
	)
	measure := func(keys string) string {
		return cycle + `measures = [{name = "M", type = "time-average", ` + keys + `}]`
	}
	for _, c := range []struct{ text, at, says string }{
		{`states = []`, `[]`, "no states"},
		{two + `transitions = [{from = "A", to = "B", probability = 0.9}` + back, `"A"`, "out of A add up to 0.9, not 1"},
		{two + `transitions = [{from = "A", to = "B", probability = 0.999}` + back, `"A"`, `as in "1/3"`},
		{two + `transitions = [{from = "A", to = "B", probability = 0}` + back, `"A"`, "add up to 0,"},
		{two + `transitions = [{from = "A", to = "B", probability = 1.5}` + back, `1.5`, "from 0 to 1"},
		{two + `transitions = [{from = "A", to = "C", probability = 1}` + back, `"C"`, "no state C"},
		{two + `transitions = [{from = "A", to = "B", rate = 3}` + back, `1`, "continuous time"},
		{two + `transitions = [{from = "A", to = "B", rate = -3}]`, `-3`, "0 or more"},
		{two + `transitions = [{from = "A", to = "B", rate = 1e308}, {from = "A", to = "A", rate = 1e308}]`, `"A"`, "out of range"},
		{two + "duration = \"load\"\ntime = \"continuous\"", `"load"`, "for discrete time"},
		{two + `transitions = [{from = "A", to = "B", probability = 1}]`, `"B"`, "so it is absorbing"},
		{cycle + `initial = "Z"`, `"Z"`, "no state Z"},
		{cycle + `initial = {A = 0.5, B = 0.25}`, `{A = 0.5, B = 0.25}`, "add up to 0.75"},
		{cycle + `initial = {A = 0.75, Z = 0.25}`, `0.25`, "no state Z"},
		{cycle + `duration = "t"`, `"t"`, "t is -1 in A"},
		{measure(`reward = "laod"`), `"laod"`, "no state has a reward laod"},
		{measure(`reward = "up", when = "load"`), `"load"`, "0 or 1, but load is 2 in A"},
		{measure(`reward = "load", when = "up", while = "up"`), `"up"`, "one condition"},
		{cycle + `measures = [{name = "A.probability", type = "time-average", reward = "up"}]`, `"A.probability"`, "probability of state A"},
	} {
		file := read(c.text)
		if len(file.Problems) != 1 {
			t.Errorf("%s\nhas %d problems, want 1: %v", c.text, len(file.Problems), file.Problems)
			continue
		}
		p := file.Problems[0]
		if at := file.Source.Text[p.Place.Start:p.Place.End]; at != c.at || !strings.Contains(p.Message, c.says) {
			t.Errorf("%s\nsays %q at %s, want %q at %s", c.text, p.Message, at, c.says, c.at)
		}
	}
}
