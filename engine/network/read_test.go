package network

import (
	"strings"
	"testing"

	"sojourn/engine/syntax"
)

func TestProblemsHavePlaces(t *testing.T) {
	const (
		two     = `stations = [{ name = "A", service = 1 }, { name = "B", service = 1 }]` + "\n"
		open    = two + `arrivals = [{ at = "A", rate = 0.1 }]` + "\n"
		closed  = two + `classes = [{ name = "C", population = 2, reference = "A" }]` + "\n"
		classes = two + `classes = [{ name = "X" }, { name = "Y" }]` + "\n" + `arrivals = [{ at = "A", rate = 0.1, class = "X" }, { at = "A", rate = 0.1, class = "Y" }]` + "\n"
		mixed   = two + `classes = [{ name = "C", population = 2, reference = "A" }, { name = "X" }]` + "\n" + `arrivals = [{ at = "B", rate = 0.1 }]` + "\n"
		cycle   = `routes = [{ from = "A", to = "B" }, { from = "B", to = "A" }]`
	)
	for _, c := range []struct {
		text, at, says string
		isWarning      bool
	}{
		{text: `stations = []`, at: `[]`, says: "no stations"},
		{text: two, at: `"A"`, says: "has no jobs"},
		{text: open + `routes = [{ from = "A", to = "Z" }]`, at: `"Z"`, says: "no station Z"},
		{text: open + `routes = [{ from = "A", to = "A", probability = 0.5 }, { from = "A", to = "B", probability = 0.6 }]`, at: `{ from = "A", to = "B"`, says: "add up to 1.1"},
		{text: classes + `routes = [{ from = "A", to = "A", probability = 0.5 }, { from = "A", to = "B", probability = 0.6 }]`, at: `{ from = "A", to = "B"`, says: "routes from A"},
		{text: classes + `routes = [{ from = "A", to = "A", probability = 0.5 }, { from = "A", to = "B", class = "Y" }]`, at: `{ from = "A", to = "B"`, says: "holds for every class"},
		{text: classes + `routes = [{ from = "A", to = "B", probability = 0.2 }, { class = "Y", from = "A", to = "B", probability = 0.1 }]`, at: `{ class = "Y"`, says: "Y has a route of its own"},
		{text: open + cycle, at: `"A"`, says: "can never leave"},
		{text: open + `routes = [{ from = "A", to = "B", probability = 0.1 }, { from = "B", to = "B" }]`, at: `"B"`, says: "can never leave"},
		{text: open + `triggers = [{ from = "A", to = "A", probability = 0.5 }, { from = "A", to = "B" }]`, at: `{ from = "A", to = "B"`, says: "add up to 1.5"},
		{text: closed + `routes = [{ from = "A", to = "B" }]`, at: `"B"`, says: "no route from B"},
		{text: closed + `routes = [{ from = "A", to = "B" }, { from = "B", to = "A", probability = 0.999 }]`, at: `"B"`, says: "0.999, not 1"},
		{text: closed + `routes = [{ from = "A", to = "B" }, { from = "B", to = "B" }]`, at: `"B"`, says: "never return to A"},
		{text: closed + `routes = [{ from = "A", to = "B", signal = true }]`, at: `{ from`, says: "turn into signals"},
		{text: closed + `arrivals = [{ at = "A", rate = 1 }]`, at: `{ at`, says: "every class is closed"},
		{text: closed + `arrivals = [{ at = "A", rate = 1, signal = true }]` + "\n" + `routes = [{ from = "A", to = "B" }, { from = "B", to = "A" }]`, at: `"A"`, says: "would take jobs of a closed class"},
		{text: strings.Replace(closed, "service = 1", "service = 1, capacity = 7", 1) + cycle, at: `7`, says: "open classes only"},
		{text: strings.ReplaceAll(closed, "service = 1", "service = 0") + cycle, at: `{ name = "C"`, says: "without time passing"},
		{text: strings.Replace(closed, `, reference = "A"`, "", 1) + cycle, at: `{ name = "C"`, says: "needs the key reference"},
		{text: mixed + `routes = [{ from = "A", to = "B", becomes = "X" }]`, at: `{ from`, says: "cannot switch to the open class X"},
		{text: mixed + `routes = [{ from = "A", to = "A" }, { from = "B", to = "A", becomes = "C" }]`, at: `{ from = "B"`, says: "cannot switch to the closed class C"},
		{text: strings.Replace(classes, "service = 1", "service = { X = 1 }", 1), at: `{ X = 1 }`, says: "service time for the jobs of Y"},
		{text: strings.Replace(classes, "service = 1", "service = { Z = 1 }", 1), at: `Z`, says: "no class Z"},
		{text: strings.Replace(classes, `, class = "Y"`, "", 1), at: `{ at`, says: "both X and Y are open"},
		{text: open + `classes = [{ name = "A" }]`, at: `"A"`, says: "both a class and a station"},
		{text: strings.Replace(classes, `"B"`, `"A.X"`, 1), at: `"A.X"`, says: "results of X at A"},
		{text: strings.Replace(open, "service = 1", "service = 1, visits = 2", 1) + `routes = [{ from = "A", to = "B" }]`, at: `{ from`, says: "cannot have routes too"},
		{text: oneStation(`service = 1, servers = 2, speeds = [1, 2]`, 1), at: `[1, 2]`, says: "not both"},
		{text: oneStation(`service = 1, servers = 2, policy = "delay"`, 1), at: `2`, says: "a server for every job"},
		{text: oneStation(`service = 1, policy = "fifo"`, 1), at: `"fifo"`, says: "fcfs"},
		{text: oneStation(`service = -1`, 1), at: `-1`, says: "0 or more"},
		{text: open, at: `"B"`, says: "no job ever gets to B", isWarning: true},
		{text: open + `routes = [{ from = "A", to = "B" }]` + "\n" + `triggers = [{ from = "B", to = "A" }]`, at: `{ from = "B"`, says: "does nothing", isWarning: true},
	} {
		t.Run(c.says, func(t *testing.T) {
			file := readNetwork(c.text)
			if len(file.Problems) != 1 {
				t.Fatalf("got the problems %v, want one", file.Problems)
			}
			p := file.Problems[0]
			if !strings.Contains(p.Message, c.says) || !strings.HasPrefix(file.Source.Text[p.Place.Start:], c.at) || (p.Severity == syntax.Warning) != c.isWarning {
				t.Errorf("got %s\nwant it at %s", p.Detail(), c.at)
			}
		})
	}
}

// A file is read at every keystroke, so no part of one may upset the reader.
func TestDamagedFilesAreRead(t *testing.T) {
	for _, name := range []string{"triggers", "closed-two-class"} {
		lines := strings.SplitAfter(networkCase(t, name), "\n")
		for i, line := range lines {
			for _, damaged := range []string{"", line + line, line[:len(line)/2], strings.Replace(line, `= "`, `= "x`, 1), strings.ReplaceAll(line, "1", "0")} {
				text := strings.Join(lines[:i], "") + damaged + strings.Join(lines[i+1:], "")
				if file := readNetwork(text); file.Model == nil && !file.HasErrors() {
					t.Errorf("neither a model nor an error:\n%s", text)
				}
			}
		}
	}
}
