package engine_test

import (
	"math"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"sojourn/engine"
)

const cell = `data class Cell variables v, other : Object methods
	get : Object v
	put(a : Object) : Cell v := a; self
	count : Integer v := v + 1
`

// Each of these waits on a guard that becomes true at time 1, through another kind of write.
func TestAGuardSeesEveryKindOfWrite(t *testing.T) {
	for _, c := range []struct{ before, guard, write string }{
		{"x := false", "x", "x := true"},
		{"l := false", "l", "l := true"},
		{"x := false", "x", "give()(x)"},
		{"x := new(Cell) put(false)", "x get", "x put(true)"},
		{"x := new(Cell) put(y := new(Cell) put(0))", "x get get > 0", "y count"},
		{"x := new(Queue)", "x isEmpty not", "x add(1)"},
		{"x := new(Array) resize(2)", "x at(2) != nil", "x putAt(2, 1)"},
		{"x := new(Array) resize(2)", "x at(2) != nil", "x putAll(1)"},
		{"x := new(Array)", "x size > 0", "x resize(1)"},
		{"x := new(Map)", "x includesKey(7)", "x putAt(7, nil)"},
		{"x := new(Map)", `x includesKey("k")`, `x putAt("k", nil)`},
		{"x := new(Map)", "x size = 1", "x putAt(7, nil)"},
		{`x := "a"`, `x = "ab"`, `x concat("b")`},
		{`x := "a"`, `switch x do case "ab" then true default false od`, `x concat("b")`},
		{"x := new(Cell) put(y := new(Cell)); z := new(Cell) put(new(Cell) put(1))", "x = z", "y put(1)"},
		{"x := new(Set) add(y := new(Cell))", "x includes(new(Cell) put(1))", "y put(1)"},
		{"x := new(Sequence) append(1); y := x iterator", "x isEmpty", "y remove"},
		{"x := new(Sequence) append(1); y := x iterator", "y isDone", "y advance"},
		{"x := new(Cell) put(0); y := false", "(x count > 0) & y", "y := true"},
	} {
		body := "| l : Object | {" + c.before + "}; par [" + c.guard + "] skip; show(currentTime)() and delay 1; " + c.write +
			" rap give()(r : Object) r := true"
		if got := run(t, alone(body, cell), engine.Options{}); got.console != "1.0" {
			t.Errorf("[%s] after %s: console %q, error %v", c.guard, c.write, got.console, got.Error)
		}
	}
}

func TestProcesses(t *testing.T) {
	for name, c := range map[string]struct{ model, console string }{
		"a guard sees a received value": {pair("x := 0; par [x = 1] show(x)() and p?m(x) rap", "delay 1; p!m(1)"), "1"},
		"a guard sees a value that passed a condition": {
			pair("x := 0; par [x = 2] show(x)() and p?m(x | x = 2) rap", "par p!m(1) and delay 1; p!m(2) rap"), "2"},
		"a guard sees the side effect of a refusal when another receiver accepts": {imports +
			process("A", "y := 0; par [y = 1] show(currentTime)() and p?m(x | (y := 1) = 0) rap") + process("B", "while true do p?m(x) od") +
			process("S", "x := 0; delay 1; while x < 40 do p!m(1); x := x + 1 od") +
			"system instances a : A() b : B() s : S() channels {a.p, b.p, s.p}", "1.0"},
		"a guard never sees a refused value": {pair("x := 0; par [x = 1] show(x)() and p?m(x | false) rap", "p!m(1)"), ""},
		"a refused message is tried again when the sender changes": {
			pair("p?m(x | x get = 2); show(currentTime)()", "y := new(Cell); par p!m(y) and delay 1; y put(1); delay 1; y put(2) rap", cell), "2.0"},
		"a refused message is tried again when time passes": {
			pair("p?m(x | x > 1.5); show(x)()", "par p!m(currentTime) and delay 1; delay 1; delay 1 rap"), "2.0"},
		"a refused message is tried again for a new receiver": {
			pair("par p?m(x | x = 1) and delay 1; p?m(y | y = 2); show(y)() rap", "p!m(2)"), "2"},
		"an accepted argument is evaluated once": {
			pair("p?m(x | true)", "y := new(Cell) put(0); p!m(y count); show(y get)()", cell), "1"},
		"a sender passes over its own receive": {pair("par p!m(1) and p?m(x); show(x)() rap", "delay 1; p?m(y); p!m(y + 1)"), "2"},
		"a guard within an interrupted body is not evaluated": {
			alone("x := true; interrupt [x] delay 3 with (delay 1; [y = nil] x := nil; delay 5; {x := true; y := 1}); show(currentTime)()"), "8.0"},
		"a delay under two guards needs both": {
			alone("{x := true; y := true}; par [x] [y] delay 2; show(currentTime)() and delay 1; x := false; y := false; delay 1; x := true; delay 1; y := true rap"), "4.0"},
		"a nested interruption stays suspended": {
			alone(`interrupt (interrupt delay 10 with (delay 1; [x = nil] x := 1; delay 4)) with (delay 2; [y = nil] y := 1; delay 7); show(currentTime)()`), "21.0"},
		"an abort discards a suspended body": {
			alone("abort (interrupt delay 5 with (skip; delay 100)) with delay 2; show(currentTime)()"), "2.0"},
		"outputs are lost when the call is aborted": {
			alone("x := 1; abort m()(x) with delay 1; show(x)() m()(r : Object) r := 2; delay 5"), "1"},
		"a method with outputs keeps its frame under a last call": {
			alone("m()(x); show(x)() m()(r : Object) r := 3; n()() n()() delay 1"), "3"},
		"a par with one branch left still joins": {
			alone("m(3)(); show(currentTime)() m(n : Integer)() par delay n and if n > 0 then m(n - 1)() fi rap"), "3.0"},
		"locals start nil in a tail call": {alone("m(2)() m(n : Integer)() | l : Object | show(l)(); l := 1; if n > 1 then m(n - 1)() fi"), "nil nil"},
		"an inner sel that ends by a delay leaves the outer open": {
			alone("sel (sel delay 1 or p?a les); p?b or delay 2; show(currentTime)() les"), "2.0"},
	} {
		t.Run(name, func(t *testing.T) {
			model := load(t, c.model)
			for seed := range int64(20) {
				runModel(t, model, engine.Options{Seed: seed}).expect(t, engine.Finished, c.console)
			}
		})
	}
}

// Every waiting send is one action of the draw, however the sends are spread over channels and messages.
func TestSendsAreDrawnUniformly(t *testing.T) {
	const rounds = 30000
	got := run(t, pair(`x := 0; while x < 30000 do delay 1;
			sel p?one; show(1)() or p?two; show(2)() or p?three; show(3)() or p?four; show(4)() or p?ten; show(10)() les; x := x + 1 od`,
		`spawn(10)() spawn(n : Integer)() if n > 0 then par
			while n <= 1 do p!one od and while n <= 2 do p!two od and while n <= 3 do p!three od and while n <= 4 do p!four od
			and while true do p!ten od and spawn(n - 1)() rap fi`), engine.Options{Seed: 1})
	counts := make(map[string]float64)
	for _, word := range strings.Fields(got.console) {
		counts[word]++
	}
	for word, senders := range map[string]float64{"1": 1, "2": 2, "3": 3, "4": 4, "10": 10} {
		p := senders / 20
		if math.Abs(counts[word]/rounds-p) > 4*math.Sqrt(p*(1-p)/rounds) {
			t.Errorf("the message with %s senders has share %.4f, want %.4f", word, counts[word]/rounds, p)
		}
	}
}

func liveHeap() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestLoopsRunInConstantSpace(t *testing.T) {
	for name, model := range map[string]string{
		"tail call":               alone("delay 1; run()()"),
		"from if and switch":      alone("if true then switch 1 do case 1 then run()() od fi"),
		"from a decided sel":      alone("sel skip; run()() or delay 1000000000 les"),
		"through an open sel":     alone("sel [true] m()() or p?never les m()() skip; run()()"),
		"sel in a callee":         alone("sel m()() or p?never les m()() sel skip; run()() or p?never les"),
		"from an abort handler":   alone("abort p?never with (skip; run()())"),
		"inside par":              alone("delay 1; par delay 3 and run()() rap"),
		"inside par, first":       alone("delay 1; par run()() and m()() and m()() rap m()() delay 2.5"),
		"par through a callee":    alone("m()() m()() delay 1; par n()() and run()() rap n()() delay 1"),
		"interrupt handler":       alone("interrupt delay 1000000000 with (skip; delay 1)"),
		"cancelled time-outs":     pair("sel p?m or delay 1000000000 les; run()()", "delay 1; p!m; run()()"),
		"guards on a constant":    alone("y := true; while true do par [y] skip and [y] delay 1 rap od"),
		"refusals of two senders": pair("while true do sel p?m(x | x = y) or delay 1 les od", "par p!m(1) and p!m(2) rap"),
		"refusals":                pair("while true do sel p?m(x | x = y) or delay 1 les od", "p!m(1)"),
	} {
		r, err := load(t, model).Start(engine.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r.Advance(20_000)
		before := liveHeap()
		if stop := r.Advance(400_000); stop != engine.Running {
			t.Errorf("%s: stopped as %q: %v", name, stop, r.Report().Error)
		}
		if growth := liveHeap() - before; growth > 100_000 {
			t.Errorf("%s: grew by %d bytes", name, growth)
		}
		runtime.KeepAlive(r)
	}
}

func TestADeepTreeIsSuspendedResumedAndDiscarded(t *testing.T) {
	run(t, alone(`abort (interrupt spawn(200000)() with (delay 1; skip; delay 1)) with delay 4.5; show(currentTime)()
		spawn(n : Integer)() par delay 100 and if n > 0 then spawn(n - 1)() fi rap`), engine.Options{}).expect(t, engine.Finished, "4.5")
}

func TestAStandstillIsExplained(t *testing.T) {
	for model, want := range map[string]string{
		pair("p!job(1)", "p?job"):                      "a is blocked waiting to send p!job; no other process on that channel receives job with 1 parameter, only with 0 parameters",
		pair("p!request", "p?reqest"):                  "did you mean reqest?",
		pair("p!m(1)", "p?m(x | x = 2)"):               "b is blocked waiting to receive p?m; a reception condition refuses it",
		pair("p!m; p!m", "p?m"):                        "a is blocked waiting to send p!m; b has finished",
		pair("p?first; p!second", "p?second; p!first"): "a is blocked waiting to receive p?first\n",
		alone("x := 1; [x  >  2] skip"):                "main is blocked on the false guard [x > 2]",
		alone("m(3)() m(n : Integer)() if n > 0 then par p?m and m(n - 1)() rap fi"): "main (in 3 activities) is blocked",
	} {
		got := run(t, model, engine.Options{})
		if notes := strings.Join(got.Notes, "\n") + "\n"; got.Stop != engine.Finished || !strings.Contains(notes, want) {
			t.Errorf("stopped as %q with notes %q, want %q", got.Stop, notes, want)
		}
	}
}

// Each model can tell an object from its copy in one way, which the compiler must notice before it skips the copy.
func TestAMessageIsCopiedWheneverAModelCanTell(t *testing.T) {
	const class = `data class Job variables v : Object methods
		at(a : Object) : Job v := a; return self
		get : Object v
		redo : Job self at(2)
		giveTo(c : Cell) : Job c put(self); v := 1; return self
	`
	for name, c := range map[string]struct{ a, b, console string }{
		"by a later change":          {"x := new(Job) at(1); p!m(x); delay 1; show(x get)()", "p?m(x); x at(2)", "1"},
		"by a change through self":   {"x := new(Job) at(1); p!m(x); delay 1; show(x get)()", "p?m(x); x redo", "1"},
		"by identity":                {"x := new(Job) at(1); p!m(x, x)", "p?m(x, y); show(x == y)()", "false"},
		"by a part":                  {`x := "a"; p!m(new(Job) at(x)); x concat("b")`, "p?m(x); delay 1; show(x get)()", `"a"`},
		"by a reference from inside": {"x := new(Cell); p!m(new(Job) giveTo(x)); x get at(2)", "p?m(x); delay 1; show(x get)()", "1"},
		"by a nan":                   {"x := new(Job) at(nan); p!m(x, x)", "p?m(x, y); show(x = y)()", "false"},
		"by marshal": {"x := new(Job) at(1); p!m(x, x)",
			"p?m(x, y); z := new(Array) resize(2); show(z putAll(x) marshal = z putAt(2, y) marshal)()", "false"},
	} {
		job := class
		for _, method := range []string{"redo", "giveTo"} {
			if !strings.Contains(c.a+c.b, method) {
				job = regexp.MustCompile(method+".*").ReplaceAllString(job, "")
			}
		}
		if got := run(t, pair(c.a, c.b, cell, job), engine.Options{}); got.console != c.console {
			t.Errorf("%s: got %q, want %q (%v)", name, got.console, c.console, got.Error)
		}
	}
}
