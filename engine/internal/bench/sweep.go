//go:build linux

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const sweepModel = "app/cli/testdata/cases/exact/finite-buffer.poosl"

func (b bench) sweeps() error { return errors.Join(b.sweepRate(), b.sweepMemory()) }

// A sweepTiming is one sweep from an empty store. Workers run side by side, so it counts the time on the clock.
type sweepTiming struct {
	seconds, megabytes float64
	csv                []byte
}

func (b bench) sweep(flags ...string) (t sweepTiming, err error) {
	store, csv := filepath.Join(b.scratch, "store"), filepath.Join(b.scratch, "sweep.csv")
	if err := os.RemoveAll(store); err != nil {
		return t, err
	}
	var stderr strings.Builder
	process := exec.Command(b.sojourn, append([]string{"sweep", sweepModel, "--folder", store, "--csv", csv, "--json", b.report()}, flags...)...)
	process.Stderr = &stderr
	began := time.Now()
	if err := process.Run(); err != nil {
		return t, fmt.Errorf("%s: %w\n%s", process, err, &stderr)
	}
	t.seconds, t.megabytes = time.Since(began).Seconds(), peakMegabytes(process.ProcessState)
	t.csv, err = os.ReadFile(csv)
	return t, err
}

func (b bench) sweepRate() error {
	const points = 128 // enough that the slowest, which one worker may have to finish alone, is a small share
	var seconds [2][]float64
	var first []byte
	for range b.rounds {
		for i := range seconds {
			t, err := b.sweep("--vary", "Server.K=1:8:1", "--vary", "Source.Lambda=3:6.75:0.25", "--accuracy", "0.98", "--jobs", fmt.Sprint(i+1))
			if err != nil {
				return err
			}
			if first == nil {
				first = t.csv
			} else if !bytes.Equal(t.csv, first) {
				return errors.New("two sweeps of one study wrote different files")
			}
			seconds[i] = append(seconds[i], t.seconds)
		}
	}
	median := func(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }
	one, two := points/median(seconds[0]), points/median(seconds[1])
	fmt.Printf("sweep of %d points: %.1f a second on one worker and %.1f on two, which is %.2fx, with the same bytes\n", points, one, two, two/one)
	return nil
}

func (b bench) sweepMemory() error {
	for _, sizes := range []int{10, 100} {
		t, err := b.sweep("--vary", fmt.Sprintf("Server.K=1:%d:1", sizes), "--vary", "Source.Lambda=0.05:5:0.05", "--steps", "10000", "--jobs", "2")
		if err != nil {
			return err
		}
		fmt.Printf("sweep of %d points of 10,000 steps: %.1f MB, %.1f s\n", 100*sizes, t.megabytes, t.seconds)
	}
	return nil
}
