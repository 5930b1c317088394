package asd

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
	"sojourn/library"
)

// archTree has the root A with the children B and C, and D under B.
const archTree = `blocks = [{ name = "A" }, { name = "B", parent = "A" }, { name = "C", parent = "A" }, { name = "D", parent = "B" }]` + "\n"

// archTasks writes tasks from lines such as "T sync 0.1 A:3 B:2 B:1:async".
func archTasks(lines ...string) string {
	text := "tasks = [\n"
	for _, line := range lines {
		words := strings.Fields(line)
		var calls []string
		for _, c := range words[3:] {
			calls = append(calls, `["`+strings.ReplaceAll(c, ":", `", "`)+`"]`)
		}
		text += fmt.Sprintf("{ name = %q, mode = %q, rate = %s, calls = [%s] },\n", words[0], words[1], words[2], strings.Join(calls, ", "))
	}
	return text + "]\n"
}

func archRead(text string, set map[string]string) *kind.File {
	if !strings.Contains(text, "kind =") {
		text += "\nkind = \"asd\"\n"
	}
	return kind.Load(syntax.NewSource("m.toml", text), []kind.Kind{Kind}, set)
}

func archModel(t *testing.T, file *kind.File) *model {
	t.Helper()
	for _, p := range file.Problems {
		t.Fatal(p.Detail())
	}
	return file.Model.(*model)
}

func archOf(t *testing.T, text string) *model {
	t.Helper()
	return archModel(t, archRead(text, nil))
}

func archTry(t *testing.T, m *model, method string) (*kind.Solution, error) {
	return m.Solve(t.Context(), kind.Request{Method: method, MaxStates: 2_000_000})
}

func archSolve(t *testing.T, text, method string) *kind.Solution {
	t.Helper()
	solution, err := archTry(t, archOf(t, text), method)
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

func archRefusal(t *testing.T, text, method string) *kind.Refusal {
	t.Helper()
	_, err := archTry(t, archOf(t, text), method)
	refusal, ok := errors.AsType[*kind.Refusal](err)
	if !ok {
		t.Fatalf("got %v, want a refusal", err)
	}
	return refusal
}

func archExpect(t *testing.T, s *kind.Solution, tolerance float64, want map[string]float64) {
	t.Helper()
	for name, x := range want {
		if got, ok := s.Value(name); !ok || !(math.Abs(got.Value-x) <= tolerance) {
			t.Errorf("%s is %v by %s, want %v", name, got.Value, s.Method, x)
		}
	}
}

func TestFaultsAreNamedWhereTheyStand(t *testing.T) {
	one := archTasks("T sync 1 A:1")
	for _, c := range []struct{ text, at, says string }{
		{`blocks = [{ name = "A" }, { name = "B" }]` + "\n" + one, `{ name = "B" }`, "one root"},
		{`blocks = [{ name = "A", parent = "A" }]` + "\n" + one, `"A"`, "cycle, A → A"},
		{`blocks = [{ name = "A" }, { name = "B", parent = "C" }, { name = "C", parent = "B" }]` + "\n" + one, `"C"`, "cycle, B → C → B"},
		{`blocks = [{ name = "A" }, { name = "B", parent = "X" }]` + "\n" + one, `"X"`, "no block"},
		{archTree + "tasks = []", "[]", "no tasks"},
		{archTree + archTasks("T sync 1"), "[]", "no calls"},
		{archTree + archTasks("T sync 0 A:1"), "0", "above 0"},
		{archTree + archTasks("T sync 1 A:0"), `"0"`, "above 0"},
		{archTree + archTasks("T sync 1 A"), `["A"]`, "a block and a time"},
		{archTree + archTasks("T sync 1 B:1 D:1"), `["B", "1"]`, "enters at the root"},
		{archTree + archTasks("T sync 1 A:1 D:1"), `["D", "1"]`, "only B can call D"},
		{archTree + archTasks("T sync 1 A:1 B:1 C:1 D:2"), `["D", "2"]`, "does not hold B"},
		{archTree + archTasks("T sync 1 A:1:async"), `["A", "1", "async"]`, "starts with a sync call"},
		{archTree + archTasks("T sync 1 A:1 B:1:async"), `["B", "1", "async"]`, "itself or on its parent"},
		{archTree + archTasks("T sync 1 A:1 B:1 D:1 D:1:async A:1:async"), `["A", "1", "async"]`, "goes to B, not to A"},
		{archTree + archTasks("T async 1 B:1 D:1"), `["D", "1"]`, "a call downwards is sync"},
		{archTree + archTasks("T async 1 D:1 A:1"), `["A", "1"]`, "goes to B, not to A"},
		{archTree + archTasks("T async 1 A:1 A:2"), `["A", "2"]`, "is the root"},
		{archTree + archTasks("T async 1 B:1 A:1:sync"), `["A", "1", "sync"]`, "a call upwards is async"},
		{archTree + archTasks("T async 1 B:1 C:1:sync"), `["C", "1", "sync"]`, "only A can call C"},
		{archTree + one + `cpu = "round-robin"`, `"round-robin"`, "needs a quantum"},
		{archTree + one + `quantum = 0.5`, "0.5", "no effect"},
		{archTree + one + `quantiles = [95]`, "95", "between 0 and 1"},
		{archTree + one + `quantiles = [0.5, 0.50]`, "0.50", "twice"},
	} {
		file := archRead(c.text, nil)
		if len(file.Problems) != 1 {
			t.Errorf("%s\nhas the problems %v, want one that says %q", c.text, file.Problems, c.says)
			continue
		}
		p := file.Problems[0]
		if at := file.Source.Text[p.Place.Start:p.Place.End]; at != c.at || !strings.Contains(p.Error(), c.says) {
			t.Errorf("%v at %s, want %q at %s", p, at, c.says, c.at)
		}
	}
}

func TestCallsHoldAndReleaseTheirBlocks(t *testing.T) {
	for path, want := range map[string]string{
		"sync 1 A:1 B:1 D:1 C:1":                     "A..3 >1, B..2 >2, D..2 >3 -D -B, C..3 -C -A",
		"sync 1 A:1 C:1 A:1 C:1 C:1":                 "A..4 >1, C..1 >2 -C, =A..4 >3, C..4 >4, =C..4 -C -A",
		"sync 1 A:1 B:1 B:1:async A:1:async D:1":     "A..4 >1, B..4 >4 +2, B..2 >3 -B, A..3 -A, D..4 -D -B -A",
		"async 1 D:1 B:1 D:1:sync B:1:sync A:1":      "D..0 >1 -D, B..3 >2, D..2 >3 -D, =B..3 >4 -B, A..4 -A",
		"async 1 B:1 D:1:sync A:1 B:1:sync C:1:sync": "B..1 >1, D..1 >2 -D -B, A..4 >3, B..3 >4 -B, C..4 -C -A",
	} {
		m := archOf(t, archTree+archTasks("T "+path))
		var calls []string
		for _, c := range m.tasks[0].calls {
			text := fmt.Sprintf("%s..%d", m.blocks[c.block].name, c.heldUntil)
			if c.continues {
				text = "=" + text
			}
			if c.next != none {
				text += fmt.Sprintf(" >%d", c.next)
			}
			if c.spawn != none {
				text += fmt.Sprintf(" +%d", c.spawn)
			}
			for _, b := range c.releases {
				text += " -" + m.blocks[b].name
			}
			calls = append(calls, text)
		}
		if got := strings.Join(calls, ", "); got != want {
			t.Errorf("%s\n got %s\nwant %s", path, got, want)
		}
	}
}

func TestOverloadsAreNamed(t *testing.T) {
	const shared = "cpu = \"shared\"\n"
	for _, c := range []struct{ text, says, marked string }{
		{archTasks("T async 0.3 D:1 B:4 A:1"), "block B is unstable: its load is 1.2,", "B"},
		{archTasks("T async 0.7 C:1", "U async 0.2 C:1", "V async 0.1 C:1"), "block C is unstable: its load is 1,", "C"},
		{archTasks("T async 0.5 B:1 D:1.2:sync"), "block B is unstable: its load is 1.1,", "B"},
		// D serves its own queue first, and has 0.4 of its time left for the 0.5 that B needs.
		{archTasks("T async 0.5 B:0.1 D:1:sync", "U async 0.6 D:1"), "block B is unstable: its load is at least 1.25,", "B"},
		// A saturated B is the sync task of the thesis's case 1, with a cycle of 10 + 3.658968.
		{archTasks("T async 0.075 B:10 D:3:sync", "U async 0.1 D:2"), "block B is unstable: its load is 1.024,", "B"},
		{shared + archTasks("T async 0.4 B:2 A:1"), "the processor is unstable: its load is 1.2,", "A"},
		// Beside a busy B, the sync task runs at half speed: it takes 1 in a cycle of 1 + 2.
		{shared + archTasks("S sync 1 A:1", "T async 0.7 B:1"), "the processor is unstable: its load is 1.033,", "A"},
	} {
		for _, method := range []string{"", byPropagation} {
			r := archRefusal(t, archTree+c.text, method)
			if !strings.Contains(r.Reason, c.says) || len(r.Marks) != 1 || r.Marks[0].Element != BlockElement(c.marked) || !r.Marks[0].Alarm {
				t.Errorf("%s\ngives %q with %v, want %q", c.text, r.Reason, r.Marks, c.says)
			}
		}
	}
	for _, text := range []string{
		archTasks("T async 0.073 B:10 D:3:sync", "U async 0.1 D:2"),
		archTasks("S sync 100 A:5 B:5 B:50:async A:50:async", "T async 0.9 B:1"),
		shared + archTasks("S sync 1 A:1", "T async 0.66 B:1"),
		shared + archTasks("S sync 1 A:1 B:1", "T async 0.9 B:1"),
	} {
		if doubtful, err := archOf(t, archTree+text).checkStability(t.Context(), kind.Request{MaxStates: 1e6, Progress: func(kind.Progress) {}}); err != nil || doubtful != nil {
			t.Errorf("%s\nis stable, but gives %v and doubts %v", text, err, doubtful)
		}
	}
}

func TestTheDefaultMethodSaysWhy(t *testing.T) {
	for _, c := range []struct{ text, method, note string }{
		{archTasks("S sync 0.1 A:3 B:2", "T async 0.1 B:2"), byBlock, "one block"},
		{archTasks("S sync 0.1 A:3 B:2", "T async 0.1 B:2 A:1"), byChain, "so the joint chain was solved"},
		{archTasks("S sync 0.1 A:1 B:1 D:1 C:1", "T async 0.9 D:1 B:1 A:0.1", "U async 0.9 C:1 A:0.1"), byPropagation, "so propagation was used"},
	} {
		s := archSolve(t, archTree+c.text, "")
		if s.Method != c.method || s.Exact != (c.method != byPropagation) || !strings.Contains(s.Notes[0], c.note) {
			t.Errorf("%s\nwas solved by %s, exact %v: %q", c.text, s.Method, s.Exact, s.Notes)
		}
	}
	for _, text := range []string{
		"cpu = \"round-robin\"\nquantum = 0.1\n" + archTasks("T async 0.1 B:2 A:1"),
		"cpu = \"shared\"\n" + archTasks("S sync 0.1 A:constant(3) B:2", "T async 0.1 B:2 A:1"),
	} {
		if r := archRefusal(t, archTree+text, ""); !strings.Contains(r.Advice, "use run") {
			t.Errorf("%s\ngives %v", text, r)
		}
	}
}

func TestPropagationWarnsByTopology(t *testing.T) {
	for _, c := range []struct {
		tasks              []string
		shares, hasSeveral bool
	}{
		{[]string{"S sync 0.1 A:3 B:2", "T async 0.1 B:2", "U async 0.1 A:1"}, false, false},
		{[]string{"S sync 0.1 A:3 B:2", "T async 0.1 B:2 A:1"}, true, false},
		{[]string{"T async 0.1 D:1 B:2", "U async 0.1 B:1 A:1"}, false, false},
		{[]string{"T async 0.1 D:1 B:2 A:1", "U async 0.1 B:1 A:1"}, true, false},
		{[]string{"S sync 0.1 A:3 B:2", "R sync 0.1 A:1 B:1", "T async 0.1 B:2", "U async 0.1 A:1"}, false, true},
	} {
		s := archSolve(t, archTree+archTasks(c.tasks...), byPropagation)
		text := strings.Join(s.Warnings, "\n")
		if s.Exact || !strings.Contains(text, "approximates; use compare") ||
			strings.Contains(text, "12 to 18% low") != c.shares || strings.Contains(text, "several sync tasks") != c.hasSeveral {
			t.Errorf("%q warn:\n%s", c.tasks, text)
		}
	}
}

// A tandem of M/M/1 queues with the loads 0.3, 0.2 and 0.4.
func TestResultsShowWhereTheTimeGoes(t *testing.T) {
	s := archSolve(t, archTree+archTasks("T async 0.1 D:3 B:2 A:4"), "")
	archExpect(t, s, 1e-3, map[string]float64{"T.response": 3/0.7 + 2/0.8 + 4/0.6, "T.throughput": 0.1, "T.call2.wait": 0.5, "T.call3.service": 4,
		"A.utilisation": 0.4, "C.utilisation": 0, "B.asyncWait": 0.5, "B.asyncQueue": 0.05})
	if row := s.Sections[1].Rows[2]; row[2] != "A" || row[5] != "49.6%" {
		t.Errorf("the last call has the row %q", row)
	}
	for element, want := range map[kind.Element]string{BlockElement("B"): "20% in use, async wait 0.5", TaskElement("T"): "response 13.45, 33.1% waiting"} {
		i := slices.IndexFunc(s.Marks, func(m kind.Mark) bool { return m.Element == element })
		if i < 0 || strings.Join(s.Marks[i].Lines, ", ") != want {
			t.Errorf("the marks lack %q on %s: %v", want, element, s.Marks)
		}
	}
	for _, mark := range s.Marks {
		if mark.Alarm || strings.Contains(strings.Join(mark.Lines, " "), "the busiest") != (mark.Element == BlockElement("A")) {
			t.Errorf("only A is the busiest, and a utilisation of 0.4 is no cause for alarm: %v", mark)
		}
	}
}

// The figures are the thesis's, with its errata, and those of independently solved chains.
func TestTheExamplesGiveThePublishedFigures(t *testing.T) {
	type figures = map[string]float64
	for _, c := range []struct {
		name, load, think, method string
		tolerance                 float64
		want                      figures
	}{
		{"one-block", "0.1", "0.1", "", 1e-5, figures{"AS.response": 3.323635, "S.response": 3.658968, "A.utilisation": 0.419636,
			"A.syncFindsBusy": 0.207283, "A.syncFindsQueue": 0.056305, "A.syncWaitMoment2": 5.019347, "A.syncWaitMoment3": 65.12382}},
		{"one-block", "0.45", "0.1", "", 1e-5, figures{"AS.response": 21.562874, "S.response": 47.586207, "A.utilisation": 0.952096}},
		{"held-parent", "0.1", "0.1", "", 1e-3, figures{"AS.response": 4.004, "S.response": 5.791}},
		{"held-parent", "0.45", "0.1", "", 1e-3, figures{"AS.response": 22.668, "S.response": 61.220}},
		{"held-parent", "0.1", "10", "", 1e-3, figures{"AS.response": 6.252, "S.response": 6.231}},
		{"busy-child", "0.1", "0.1", "", 1e-3, figures{"AS.response": 2.820, "S.response": 5.607}},
		{"busy-child", "0.4", "0.1", "", 1e-3, figures{"AS.response": 10.610, "S.response": 22.816}},
		{"busy-child", "0.1", "10", "", 1e-5, figures{"AS.response": 3.383201, "S.response": 5.561224}},
		{"three-tasks", "0.05", "0.1", "", 1e-3, figures{"T1.response": 6.2754, "T2.response": 2.4953, "T3.response": 3.2615}},
		{"three-tasks", "0.05", "0.1", byPropagation, 1e-3, figures{"T1.response": 6.2769, "T2.response": 2.4953, "T3.response": 3.2619}},
		{"three-tasks", "0.4", "0.1", byPropagation, 1e-3, figures{"T1.response": 32.0443, "T2.response": 10.4757, "T3.response": 51.4759}},
		{"opposite-paths", "0.3", "0.1", "", 1e-3, figures{"S.response": 13.3586, "AS.response": 18.2142}},
		{"opposite-paths", "0.3", "0.1", byPropagation, 1e-3, figures{"S.response": 12.9604, "AS.response": 16.0607,
			"A.syncWait": 2.271, "B.syncWait": 5.689, "A.asyncWait": 9.625, "B.asyncWait": 3.4355, "A.utilisation": 0.766, "B.utilisation": 0.687}},
	} {
		t.Run(strings.Join([]string{c.name, c.load, c.think, c.method}, ","), func(t *testing.T) {
			file := archRead(library.Example{Name: "asd-" + c.name}.Text(), map[string]string{"load": c.load, "think": c.think})
			s, err := archTry(t, archModel(t, file), c.method)
			if err != nil {
				t.Fatal(err)
			} else if s.Exact != (c.method == "") {
				t.Errorf("exact is %v by %s", s.Exact, s.Method)
			}
			archExpect(t, s, c.tolerance, c.want)
		})
	}
}
