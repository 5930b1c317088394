//go:build linux

package main

import (
	"errors"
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
	defer runtime.KeepAlive(make([]byte, 16<<20)) // the ballast that the program has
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
	plain, plainErr := model.Start(engine.Options{Seed: 1})
	run, runErr := model.Start(engine.Options{Seed: 1, History: true})
	if err = errors.Join(plainErr, runErr); err != nil {
		return figures, err
	}
	runtime.GC()
	// The two take turns, so that a drifting machine affects both alike.
	const turns = 40
	turn := func(r *engine.Run) float64 {
		return timed(func() error {
			if r.Advance(historySteps/turns) != engine.Running {
				return fmt.Errorf("the model ends after %d steps", r.Report().Steps)
			}
			return nil
		})
	}
	without, kept := 0.0, 0.0
	for range turns {
		without += turn(plain)
		kept += turn(run)
	}
	seek := func(step int64) float64 { return timed(func() error { return run.SeekStep(step) }) }
	nearEnd, step := 0.0, int64(0)
	for _, back := range []int64{1, 100_000, 200_000, 300_000, 400_000, 500_000} {
		step = historySteps - back
		nearEnd = max(nearEnd, seek(step))
	}
	const presses = 10
	again := 0.0
	for range presses {
		step--
		again += seek(step) / presses
	}
	middle := seek(historySteps * 45 / 100) // not the half, where the first replay may have left a checkpoint
	return [5]float64{kept, kept/without - 1, nearEnd / kept, again, middle / kept}, err
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
