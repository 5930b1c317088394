package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine"
	"sojourn/engine/debug"
)

// noisyPrinter has a printString that counts its calls, draws a number and writes to the console. The model's path depends on all three.
var noisyPrinter = pair(`x := new(Noisy) start; y := 0;
	while true do
		sel p!m(x, x calls) or [x calls modulo(3) = 0] delay x draw; p!m(x, y) les;
		{y := y + x printString size}
	od`, `while true do abort p?m(x, y | x calls + y != 7) {z := x printString} with delay 0.5; delay 0.25 od`,
	`data class Noisy variables calls : Integer, dice : RandomGenerator methods
	start : Noisy
		calls := 0; dice := new(RandomGenerator) randomiseSeed; self
	calls : Integer calls
	draw : Real dice random
	printString : String
		calls := calls + 1;
		new(Console) write(calls printString);
		dice randomInt(1000) printString`)

var asAnimated = debug.Recording{Events: true, Traffic: true, Phases: true}

// A way takes a run some steps on.
type way func(j journey, random *rand.Rand)

func byStride(stride debug.Stride) way {
	return func(j journey, random *rand.Rand) {
		instances := j.Instances("")
		j.Go(debug.Goal{Stride: stride, Process: instances[random.IntN(len(instances))].Path}, 50)
	}
}

func animated(j journey, _ *rand.Rand) {
	j.must(j.SetRecording(asAnimated))
	j.Go(debug.Goal{Stride: debug.NextMessage}, 50)
	j.TakeRecord()
}

func backAndForth(j journey, random *rand.Rand) {
	j.Advance(random.Int64N(40))
	j.must(j.SeekStep(max(0, j.Past().Furthest-random.Int64N(20))))
}

func withBreakpoints(j journey, random *rand.Rand) {
	list := []debug.Breakpoint{
		{ID: 1, Kind: debug.OnMessage},
		{ID: 2, Kind: debug.AtTime, Time: j.Report().Time + 1},
		{ID: 3, Kind: debug.When, Expression: "a.x printString size = 2"},
		{ID: 4, Kind: debug.OnChange, Expression: "a.x"},
	}
	for _, instance := range j.Instances("") {
		for _, place := range instance.Next {
			list = append(list, debug.Breakpoint{ID: len(list) + 1, File: place.Source.Path, Line: 1 + random.IntN(60)})
		}
	}
	j.SetBreakpoints(list) // not all of them fit every model
	j.Go(debug.Goal{}, 50)
}

func lookedAt(j journey, random *rand.Rand) {
	var open func(ref debug.Ref, depth int)
	open = func(ref debug.Ref, depth int) {
		variables, err := j.Variables(ref, 0, 8)
		j.must(err)
		for _, v := range variables {
			if v.Parts > 0 && depth > 0 {
				open(v.Ref, depth-1)
			}
		}
	}
	for _, instance := range j.Instances("") {
		open(debug.InstanceRef(instance.Path), 1)
		j.Tree(instance.Path)
	}
	j.Enabled(10)
	j.Standstill()
	_, err := j.Recall(asAnimated, 10)
	j.must(err)
	j.Advance(random.Int64N(20))
}

func TestASeedIsOneRunHoweverItIsDebugged(t *testing.T) {
	ways := map[string]way{
		"at full speed": func(j journey, _ *rand.Rand) { j.Advance(math.MaxInt64) },
		"animated":      animated, "back and forth": backAndForth, "with breakpoints": withBreakpoints, "inspected": lookedAt,
	}
	mix := []way{animated, backAndForth, withBreakpoints, lookedAt}
	for stride := debug.OneTransition; stride <= debug.Out; stride++ {
		ways[fmt.Sprint("by stride ", stride)], mix = byStride(stride), append(mix, byStride(stride))
	}
	ways["in all ways"] = func(j journey, random *rand.Rand) { mix[random.IntN(len(mix))](j, random) }

	models := map[string]*engine.Model{"a noisy printString": load(t, noisyPrinter)}
	paths, _ := filepath.Glob("../library/examples/*.poosl")
	for _, path := range paths {
		model, err := engine.Load(path, engine.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		models[filepath.Base(path)] = model
	}
	for name, model := range models {
		o := engine.Options{Seed: 3, Steps: 600}
		want := runModel(t, model, o)
		if want.Steps < 100 || want.Error != nil || len(paths) == 0 {
			t.Fatalf("%s takes %d steps, with the error %v", name, want.Steps, want.Error)
		}
		var trace strings.Builder
		o.Trace = &trace
		if got := runModel(t, model, o); got.outcome() != want.outcome() || trace.Len() == 0 {
			t.Errorf("%s traced: %.200s, want %.200s", name, got.outcome(), want.outcome())
		}
		for how, proceed := range ways {
			t.Run(name+" "+how, func(t *testing.T) {
				var again strings.Builder
				if o.Trace = nil; how == "in all ways" {
					o.Trace = &again
				}
				j, random := startJourney(t, model, o, nil), rand.New(rand.NewPCG(1, 0))
				for rounds := 0; j.Report().Stop == engine.Running && j.Past().Furthest < want.Steps; rounds++ {
					if proceed(j, random); rounds > 100_000 {
						t.Fatal("the run does not get on")
					}
				}
				j.expect("the run", finished{j.finish(), strings.TrimSpace(j.console.String())}.outcome(), want.outcome())
				if j.must(j.Close()); o.Trace != nil && again.String() != trace.String() {
					t.Errorf("the trace has %d bytes, and differs from the %d of a straight run", again.Len(), trace.Len())
				}
			})
		}
	}
}

func (f finished) outcome() string {
	return fmt.Sprint(f.Fingerprint, " ", f.Stop, " ", f.Steps, f.Time, f.Results, f.console)
}
