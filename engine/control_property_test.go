package engine_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/debug"
)

// market has crowded mailboxes, conditions and a guard with side effects, and a printString with one.
const market = imports + `
data class Lot variables size, looks : Integer methods
	sized(n : Integer) : Lot size := n; looks := 0;
		self
	size : Integer size
	isFor(n : Integer) : Boolean
		looks := looks + 1;
		(size + looks) modulo(3) != n
	total : Integer | i, sum : Integer | i := 0; sum := 0;
		while i < size do
			i := i + 1; sum := sum + i od;
		sum
	printString : String looks := looks + 1; size printString
process class Seller ports p messages variables gap : Exponential, n : Integer init start()() methods
	start()() {gap := new(Exponential) withParameter(1);
		n := 0}; par sell()() and sell()() rap
	sell()()
		abort sel p!lot(new(Lot) sized(n modulo(5))) or p!ad(n) {n := n + 1} les with delay 2;
		delay gap sample; n := n + 1;
		sell()()
process class Buyer(k : Integer) ports p messages variables last : Lot, sum : Integer init start()() methods
	start()() last := new(Lot) sized(1); sum := 0; par buy()() and read()() and idle()() rap
	buy()() | l : Lot |
		p?lot(l | l isFor(k)) {last := l;
			sum := sum + l total};
		new(Console) write(l printString); delay 0.5; buy()()
	read()() | a : Integer | [last size != 3] p?ad(a); delay a modulo(2) asReal + 0.5; read()()
	idle()() [last isFor(k)] delay 1; idle()()
system instances s : Seller() t : Seller() b : Buyer(k := 0) c : Buyer(k := 1) channels {s.p, t.p, b.p, c.p}`

func randomBreakpoints(random *rand.Rand, file string, lines int) (list []debug.Breakpoint) {
	for id := range random.IntN(4) {
		b := debug.Breakpoint{ID: id, Kind: debug.BreakKind(max(0, random.IntN(8)-3)), File: file, Line: 1 + random.IntN(lines), Time: 60 * random.Float64()}
		if b.Kind >= debug.When || random.IntN(3) == 0 {
			b.Expression = []string{"b.last printString = \"2\"", "c.sum modulo(2) = 0", "b.last isFor(1)", "s.gap sample > 1.0"}[random.IntN(4)]
		}
		list = append(list, b)
	}
	return list
}

func TestAnySteeringGivesTheSameRun(t *testing.T) {
	for name, model := range map[string]*engine.Model{"market": load(t, market), "bus": loadExample(t, "bus"), "retry": loadExample(t, "retry")} {
		causes := make(map[debug.Cause]int)
		for seed := range uint64(12) {
			options := engine.Options{Seed: int64(seed), Steps: 1500, KeepGoing: true, History: true}
			want := runModel(t, model, options)
			var console strings.Builder
			options.Stdout = &console
			s, random := steer(t, model, options), rand.New(rand.NewPCG(seed, 6))
			for pause := (debug.Pause{}); pause.Cause != debug.Ended && pause.Cause != debug.Faulted; causes[pause.Cause]++ {
				switch random.IntN(40) {
				case 0, 1, 2, 3:
					s.SetBreakpoints(randomBreakpoints(random, s.file, strings.Count(model.Files()[len(model.Files())-1].Source.Text, "\n")))
				case 4:
					s.Advance(random.Int64N(20))
				case 5:
					if err := s.SeekStep(max(0, s.Report().Steps-random.Int64N(10))); err != nil {
						t.Fatal(err)
					}
				case 6, 7, 8:
					s.Enabled(5)
				}
				pause = s.Go(debug.Goal{Stride: debug.Stride(random.IntN(int(debug.Out) + 1))}, random.Int64N(12))
				for _, call := range pause.Stack {
					if _, err := s.Variables(call.Variables, 0, 9); err != nil {
						t.Fatalf("%s, seed %d: %s in %s: %v", name, seed, call.Method, linesOf(pause), err)
					}
				}
			}
			outcome := func(r engine.Report, console string) string {
				return fmt.Sprint(r.Stop, r.Steps, r.Time, r.Fingerprint, r.Error, strings.TrimSpace(console))
			}
			if got, want := outcome(s.Report(), console.String()), outcome(want.Report, want.console); got != want {
				t.Errorf("%s, seed %d: steered\n%s\nat full speed\n%s", name, seed, got, want)
			}
		}
		if causes[debug.Broke] < 100 || causes[debug.Arrived] < 100 || causes[debug.Faulted] > 0 {
			t.Errorf("%s paused for these causes: %v", name, causes)
		}
	}
}

func TestFiredTransitionsAreThoseListed(t *testing.T) {
	model := load(t, market)
	for seed := range uint64(5) {
		s, random := steer(t, model, engine.Options{Seed: 1, History: true}), rand.New(rand.NewPCG(seed, 7))
		for step := range int64(400) {
			list, _ := s.Enabled(100)
			index := random.IntN(len(list))
			pause, err := s.Fire(index)
			if chosen := list[index]; err != nil || s.Report().Steps != step+1 || pause.Process != chosen.Process || !strings.HasSuffix(pause.Text, chosen.Partner) {
				t.Fatalf("seed %d, step %d: firing %+v gave %+v and %v", seed, step, chosen, pause, err)
			}
		}
		want := s.Report().Fingerprint
		if err := s.SeekStep(0); err != nil {
			t.Fatal(err)
		}
		for range 400 {
			s.stride(debug.OneTransition, "")
		}
		if got := s.Report(); got.Fingerprint != want || got.Steps != 400 {
			t.Errorf("seed %d: the replay has the fingerprint %s at step %d, want %s", seed, got.Fingerprint, got.Steps, want)
		}
	}
}

// BenchmarkBreakpoints has breakpoints that are looked at in each step, and never stop the run.
func BenchmarkBreakpoints(b *testing.B) {
	model := load(b, market)
	for name, list := range map[string][]debug.Breakpoint{
		"none": nil, "line": {{Line: 20, Process: "b"}}, "data line": {{Line: 13, Process: "s"}}, "time": {{Kind: debug.AtTime, Time: 1e30}},
		"message": {{Kind: debug.OnMessage, Process: "b", Message: "ad", Expression: "false"}}, "change": {{Kind: debug.OnChange, Expression: "b.k"}},
		"condition": {{Kind: debug.When, Expression: "b.sum < 0"}},
	} {
		b.Run(name, func(b *testing.B) {
			const steps = 100_000
			s := steer(b, model, engine.Options{Seed: 1})
			s.Advance(100)
			s.breakAt(list...)
			for b.Loop() {
				if pause := s.Go(debug.Goal{}, steps); pause.Cause != debug.NoCause {
					b.Fatal(pause)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/steps, "ns/step")
		})
	}
}
