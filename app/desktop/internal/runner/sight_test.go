package runner

import (
	"testing"
	"time"

	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/library"
)

func TestEachBeatOfADrawingMovesATokenAndTheRunStaysTheSame(t *testing.T) {
	for _, name := range []string{"jackson", "atm", "guarded", "two-servers"} {
		path, err := library.WriteExample(name, t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		model, err := engine.Load(path, engine.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		start := func() *driver {
			run, err := model.Start(engine.Options{Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = run.Close() })
			return &driver{run: run, pace: time.Second}
		}
		translation, _ := model.Translation()
		animation, animated, plain := diagram.Animated(translation), start(), start()
		animated.take(0)
		if err := animated.run.SetRecording(animation.Recording()); err != nil {
			t.Fatal(err)
		}
		animated.shown = animation.Moves
		const beats = 100
		empty := 0
		for range beats {
			animated.take(1)
			if r := animated.run.TakeRecord(); len(animation.Tokens(r, r.From, time.Second, false)) == 0 {
				empty++
			}
		}
		if empty > 1 { // a variable's first value is no move
			t.Errorf("%s: %d of %d beats have no token", name, empty, beats)
		}
		got := animated.run.Report()
		t.Logf("%s: %d steps", name, got.Steps)
		if plain.take(got.Steps); plain.run.Report().Fingerprint != got.Fingerprint {
			t.Errorf("%s: the animated run is another", name)
		}
	}
}
