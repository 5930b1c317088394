//go:build linux

package main

import (
	"fmt"
	"runtime"
	"slices"
	"syscall"
	"time"

	"sojourn/engine"
)

const historySteps = 10_000_000

// steppingBack runs in this process, since the command line keeps no history.
func (b bench) steppingBack() error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	fmt.Println("After 10^7 steps      Run   Checkpoints   Back near the end   Back again   To the middle")
	for _, name := range []string{"queue", "pipeline", "timeout", "crowd"} {
		model, err := engine.Load(models+name+".poosl", engine.LoadOptions{})
		if err != nil {
			return err
		}
		var figures [5][]float64
		for range b.rounds {
			round, err := stepBack(model)
			if err != nil {
				return err
			}
			for i, figure := range round {
				figures[i] = append(figures[i], figure)
			}
		}
		median := func(i int) float64 { return slices.Sorted(slices.Values(figures[i]))[b.rounds/2] }
		fmt.Printf("%-16s %6.2f s %+12.1f%% %18.2f%% %9.2f ms %14.1f%%\n", name, median(0), 100*median(1), 100*median(2), 1e3*median(3), 100*median(4))
	}
	return nil
}

// stepBack returns the figures of one row.
func stepBack(model *engine.Model) (figures [5]float64, err error) {
	timed := func(work func() error) float64 {
		start := processorTime()
		if err == nil {
			err = work()
		}
		return (processorTime() - start).Seconds()
	}
	var run *engine.Run
	whole := func(history bool) float64 {
		run = nil
		runtime.GC()
		return timed(func() (err error) {
			if run, err = model.Start(engine.Options{Seed: 1, History: history}); err == nil && run.Advance(historySteps) != engine.Running {
				err = fmt.Errorf("the model ends after %d steps", run.Report().Steps)
			}
			return err
		})
	}
	seek := func(step int64) float64 { return timed(func() error { return run.SeekStep(step) }) }
	plain, kept := whole(false), whole(true)
	// The targets go down, so that none gains from the checkpoints that the one before has left.
	nearEnd, step := 0.0, int64(0)
	for _, back := range []int64{1, 1000, 30_000, 100_000, 300_000} {
		step = historySteps - back
		nearEnd = max(nearEnd, seek(step))
	}
	again := 0.0
	for range 20 {
		step--
		again = max(again, seek(step))
	}
	return [5]float64{kept, kept/plain - 1, nearEnd / kept, again, seek(historySteps/2) / kept}, err
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
