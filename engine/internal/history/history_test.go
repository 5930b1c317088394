package history

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/sim"
)

func begin(t *testing.T, body, folder string, budget int64) *Timeline {
	t.Helper()
	set := load.FromText("m.poosl", "process class P ports messages variables x : Object init run()() methods run()() "+body+" system instances p : P() channels", load.Options{})
	classes, problems := check.Check(set)
	for _, problem := range append(problems, set.Problems...) {
		t.Fatal(problem.Detail())
	}
	program, h := compile.With(compile.AllShortcuts, set, classes), host.New(host.Options{WorkDir: folder})
	t.Cleanup(func() { _ = h.Close() })
	h.KeepTape()
	run := sim.New(program, sim.Options{Host: h})
	timeline := New(run, budget)
	run.Build(program.System)
	timeline.Begin(nil)
	return timeline
}

func TestCheckpointsThinWithAgeWithinTheirBudget(t *testing.T) {
	const spacing, count = 10, 5000
	for _, budget := range []int64{1, 200 << 10, 1 << 30} {
		timeline := begin(t, "while true do skip od", "", budget)
		c, s := &timeline.checkpoints, timeline.present
		for range count {
			s.Sim.Advance(spacing)
			if c.add(s, s.Sim.Steps); len(c.list) > mostCheckpoints || len(c.list) > 1 && c.bytes > budget || c.list[0].Sim.Steps != 0 {
				t.Fatalf("%d checkpoints hold %d bytes of %d, from step %d", len(c.list), c.bytes, budget, c.list[0].Sim.Steps)
			}
		}
		for step := int64(0); step < s.Sim.Steps && len(c.list) == mostCheckpoints; step += 7 {
			if replay := step - c.before(step).Sim.Steps; replay > spacing+(s.Sim.Steps-step)/4 {
				t.Fatalf("step %d of %d needs a replay of %d", step, s.Sim.Steps, replay)
			}
		}
		if err := timeline.Go(123); err != nil || timeline.present.Sim.Steps != 123 {
			t.Errorf("with a budget of %d: %v", budget, err)
		}
	}
}

func TestLongInputMovesTheEarliestStepOn(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "in.txt"), []byte(strings.Repeat("123456789\n", 200_000)), 0o666); err != nil {
		t.Fatal(err)
	}
	timeline := begin(t, `x := new(FileIn) source("in.txt") open; while x atEndOfFile not do x readLine od`, folder, 2<<20)
	for timeline.present.Sim.Stop == sim.Running {
		timeline.Advance(1000)
	}
	past := timeline.Past()
	if past.Earliest < past.Furthest/2 || past.Earliest == past.Furthest || !strings.Contains(past.Obstacle, "read more from files") {
		t.Fatalf("got %+v", past)
	}
	if early, late := timeline.Go(past.Earliest-1), timeline.Go(past.Earliest); early == nil || late != nil {
		t.Errorf("before the earliest step: %v; at it: %v", early, late)
	}
}

func TestAnInterruptReachesAReplayThatHasBegun(t *testing.T) {
	timeline := begin(t, "while true do skip od", "", 1)
	isReplay := false
	timeline.Advance(10)
	err := timeline.Intervene(func(*sim.Run) error {
		if isReplay {
			timeline.Interrupt()
		}
		return nil
	}, true, func() []string { return nil })
	timeline.Advance(10)
	isReplay = true
	if cut := timeline.Go(15); err != nil || !errors.Is(cut, errInterrupted) || timeline.present.Sim.Steps != 20 {
		t.Errorf("got %v and %v at step %d", err, cut, timeline.present.Sim.Steps)
	}
}
