package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/debug"
)

// pausedBefore returns a run that has taken all the steps before a model time.
func pausedBefore(t *testing.T, text string, before float64) *engine.Run {
	t.Helper()
	model := load(t, text)
	steps := runModel(t, model, engine.Options{Until: before}).Steps
	r, err := model.Start(engine.Options{History: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	r.Advance(steps)
	return r
}

func expectLines(t *testing.T, r *engine.Run, of debug.Ref, first, most int, want string) []debug.Variable {
	t.Helper()
	lines, err := r.Variables(of, first, most)
	var texts []string
	for _, line := range lines {
		texts = append(texts, line.Name+"="+line.Text)
	}
	if got := strings.Join(texts, "; "); err != nil || got != want {
		t.Fatalf("%s has %q (%v), want %q", of, got, err, want)
	}
	return lines
}

func expectValue(t *testing.T, r *engine.Run, in debug.Ref, expression, want string) debug.Variable {
	t.Helper()
	v, err := r.Evaluate(in, expression)
	if err != nil && !strings.Contains(err.Error(), want) || err == nil && v.Text != want {
		t.Fatalf("%s is %q (%v), want %q", expression, v.Text, err, want)
	}
	return v
}

const nestedModel = `importlib "structures.poosl"
process class Source ports o messages variables n : Integer init run()() methods
	run()() n := 0; while true do n := n + 1; o!job(n); delay 1 od
process class Holder(Capacity : Integer) ports i messages variables Jobs : Queue init run()() methods
	run()() Jobs := new(Queue); take()()
	take()() | j : Integer | [Jobs occupation < Capacity] i?job(j) {Jobs add(j)}; take()()
process class Done(k : Integer) ports messages variables init run()() methods run()() skip
cluster class Box(Size : Integer) ports i instances h : Holder(Capacity := Size) channels {i, h.i}
system instances s : Source() box : Box(Size := 2) d[k : 3] : Done(k := 10 * k) channels {s.o, box.i}`

func TestInstancesShowTheirStatusAndFill(t *testing.T) {
	r := pausedBefore(t, nestedModel, 1.5)
	var got []string
	for _, i := range r.Instances("") {
		got = append(got, fmt.Sprint(i.Path, " ", i.Class, " ", i.Status, " ", i.Until))
	}
	want := fmt.Sprintf("[s Source %v 2 box Box %v 0 d Done %v 0]", debug.Waiting, debug.Blocked, debug.Finished)
	if fmt.Sprint(got) != want {
		t.Errorf("the instances are %v, want %s", got, want)
	}
	if h, _ := r.Instance("box.h"); h.Fill == nil || *h.Fill != (debug.Fill{Variable: "Jobs", Size: 2, Capacity: 2}) || len(h.Next) != 1 {
		t.Errorf("the holder is %+v with %+v", h, h.Fill)
	}
	for _, path := range []string{"d[4]", "d[0]", "d[1,1]", "s[1]", "s.n", "box.", "nobody"} {
		if _, ok := r.Instance(path); ok {
			t.Errorf("there is an instance %s", path)
		}
	}
	expectLines(t, r, debug.InstanceRef("box"), 0, 9, "Size=2; h=blocked")
	expectLines(t, r, debug.InstanceRef("d"), 1, 9, "d[2]=finished; d[3]=finished")
	expectValue(t, r, "", "d[2].k + box.h.Jobs occupation > s.n * 10", "true")
	expectValue(t, r, "box.h", "Jobs remove + s.n", "3")
	expectValue(t, r, "box.h", "Jobs occupation", "2")
	expectValue(t, r, "", `"s.n" + 1.5 printString`, `"s.n1.5"`)
	expectValue(t, r, "", "box.h.Jbos", "did you mean Jobs?")

	r = pausedBefore(t, nestedModel, 5)
	expectLines(t, r, debug.ChannelRef(debug.End{Process: "box", Port: "i"}), 0, 9, "s=o!job(3)")
	tree, _ := r.Tree("box.h")
	if guard := tree.Children[0].Children[0]; guard.Text != "[Jobs occupation < Capacity]" || !strings.HasSuffix(guard.Detail, "Capacity = 2") {
		t.Errorf("the tree is %+v", tree)
	} else {
		expectLines(t, r, guard.Variables, 0, 9, "j=nil")
	}
}

func TestCollectionsAndCyclesUnfoldInPages(t *testing.T) {
	const link = `importlib "structures.poosl" data class Link variables next : Object methods to(n : Object) : Link next := n; return self`
	r := pausedBefore(t, alone(`{x := new(Array) resize(1000000) putAt(999999, "far");
		y := new(Map) putAt("a", 1) putAt("b", new(Bag) add(5) add(5)) putAt("c", 3) removeAt("a"); z := new(Link); z to(z)}; delay 9`, link), 1)
	lines := expectLines(t, r, "main", 0, 9, `x=Array of 1000000 {nil, nil, nil, nil, nil, …}; y=Map{["b", Bag{[2 * 5]}], ["c", 3]}; z=Link`)
	expectLines(t, r, lines[0].Ref, 999998, 9, `[999999]="far"; [1000000]=nil`)
	expectLines(t, r, lines[1].Ref, 1, 9, `["c"]=3`)
	bag := expectLines(t, r, lines[1].Ref, 0, 1, `["b"]=Bag{[2 * 5]}`)[0]
	if element := expectLines(t, r, bag.Ref, 0, 9, "[1] ×2=5")[0]; element.Editable || r.SetValue(element.Ref, "1") == nil {
		t.Error("an element of a Bag can be edited")
	}
	for ref, depth := lines[2].Ref, 0; depth < 3; depth++ {
		ref = expectLines(t, r, ref, 0, 9, "next=Link")[0].Ref
	}
	expectLines(t, r, expectValue(t, r, "main", `y at("b") toArray`, "Array(5, 5)").Ref, 0, 9, "[1]=5; [2]=5")
}

func TestAnEditWakesGuardsAndIsReplayed(t *testing.T) {
	for _, c := range []struct{ guard, ref, value string }{
		{"x > 5", "main/x", "x + 9"},
		{"y at(2) = 4", "main/y/#2", "4"},
	} {
		r := pausedBefore(t, alone(`x := 0; y := new(Array) resize(2); par [`+c.guard+`] z := currentTime and while currentTime < 20.0 do x := x; delay 1 od rap`), 9.5)
		if r.SetValue(debug.Ref(c.ref), "nothing") == nil || r.Report().Altered {
			t.Error("a faulty edit was taken")
		}
		if err := r.SetValue(debug.Ref(c.ref), c.value); err != nil {
			t.Fatal(err)
		}
		for range 2 {
			if r.Advance(1000); !r.Report().Altered || !strings.Contains(strings.Join(r.Report().Notes, " "), "edited") {
				t.Errorf("the report is %+v", r.Report())
			}
			expectValue(t, r, "main", "z", "9.0")
			if err := r.SeekStep(1); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestAnEditDoesNotReachTheOtherSideOfAMessage(t *testing.T) {
	const class = `data class Job variables n : Integer methods holding(v : Integer) : Job n := v; return self`
	r := pausedBefore(t, pair("x := new(Job) holding(1); p!m(x); delay 9", "p?m(x); y := x; delay 9", class), 1)
	if err := r.SetValue(expectValue(t, r, "", "b.x.n", "1").Ref, "2"); err != nil {
		t.Fatal(err)
	}
	expectValue(t, r, "", "a.x.n * 100 + b.x.n * 10 + b.y.n", "122")
}

func TestAHugeTreeIsCutDown(t *testing.T) {
	r := pausedBefore(t, alone(`spawn(50000)() spawn(n : Integer)() par delay 100 and if n > 0 then spawn(n - 1)() fi rap`), 1)
	tree, _ := r.Tree("main")
	nodes, omitted := 0, 0
	for work := []debug.Activity{tree}; len(work) > 0; work = append(work[1:], work[0].Children...) {
		nodes, omitted = nodes+1, omitted+work[0].Omitted
	}
	if nodes > 1000 || omitted == 0 || tree.Status != debug.Waiting {
		t.Errorf("the tree has %d nodes, omits %d and is %v", nodes, omitted, tree.Status)
	}
}

func TestAStandstillPutsCausesFirstAndBlamesNoIdleServer(t *testing.T) {
	for _, c := range []struct{ a, b, want string }{
		{"x := 3; [x < 2] p?m", "p!m", "root a: x = 3 | b: a is held back by its false guard [x < 2], with x = 3"},
		{"p!m; x := 0; [x > 0] p!m", "sel p?m or p?spare les; run()()", "root a: x = 0 | idle b: it is only idle | idle b: it is only idle"},
		{"p!m", "while true do p?m od", "idle b: it is only idle"},
		{"par p!ask and while true do p?answer od rap", "while true do p?ask; p!answer od", "idle a: it is only idle | idle b: it is only idle"},
		{"p!m; p!m", "p?m; delay 9", "root a: b is past that message for good"},
		{"p!ask; p?answer", "p?ask; if false then p!answer fi", "root a: b has finished"},
		{"p?one; p!two", "p?two; p!one", "root a: a cycle of waits: a waits for b, which waits for a | root b: a cycle of waits: a waits for b, which waits for a"},
		{"p!m; p?n", "delay 9; p?m; p!n", "a: "},
		{"p!m(1)", "y := 2; p?m(x | x = y)", "root a: a reception condition refuses it: b wants x = y, with y = 2, and a offers p!m(1) | " +
			"root b: a reception condition refuses it: b wants x = y, with y = 2, and a offers p!m(1)"},
	} {
		standstill := pausedBefore(t, pair(c.a, c.b), 1).Standstill()
		var got []string
		for _, w := range standstill.Waits {
			text := w.Process + ": " + w.Cause
			if w.Root {
				text = "root " + text
			} else if w.Idle {
				text = "idle " + text
			}
			got = append(got, text)
		}
		if text := strings.Join(got, " | "); text != c.want || (len(standstill.Cycles) == 1) != strings.Contains(c.want, "cycle") {
			t.Errorf("%s against %s gives %q and cycles %v, want %q", c.a, c.b, text, standstill.Cycles, c.want)
		}
	}
}

func TestOnlyATimedModelThatStallsIsWarned(t *testing.T) {
	const spin = "while true do skip od"
	for model, want := range map[string]string{
		pair("delay 2; "+spin, "delay 9"): "time stays at 2, and a is busy",
		alone(spin):                       "",
		alone("x := 0; while x < 120000 do x := x + 1 od; while true do delay 1 od"): "",
	} {
		got := run(t, model, engine.Options{Steps: 300_000})
		if !strings.Contains(got.Stalled, want) || (got.Stalled == "") != (want == "") || want != "" && got.Notes[0] != got.Stalled {
			t.Errorf("the warning is %q with notes %q, want %q", got.Stalled, got.Notes, want)
		}
	}
}

func TestACycleLeadsFromAResourceToItsHolder(t *testing.T) {
	run, err := loadExample(t, "deadlock").Start(engine.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	run.Advance(1e6)
	s := run.Standstill()
	if len(s.Cycles) != 1 || len(s.Cycles[0]) != 4 {
		t.Fatalf("the cycles are %v, of %v", s.Cycles, s.Waits)
	}
	awaited := map[string]string{"Copier": "Tape", "Tape": "Archiver", "Archiver": "Disk", "Disk": "Copier"}
	for i, wait := range s.Cycles[0] {
		if from, to := s.Waits[wait].Process, s.Waits[s.Cycles[0][(i+1)%4]].Process; to != awaited[from] {
			t.Errorf("%s waits for %s", from, to)
		}
	}
}
