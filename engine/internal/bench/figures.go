//go:build linux

package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

func (b bench) againstPeer() error {
	fmt.Println("Model      Sojourn   SystemC   Ratio   M steps/s   Results")
	// The two draw other random numbers, so an estimate agrees only within several standard errors.
	cases := []struct {
		name      string
		tolerance float64
	}{{"queue", 0.03}, {"pipeline", 0}, {"crowd", 0}, {"timeout", 0.005}}
	product := 1.0
	for _, c := range cases {
		runs, err := b.inTurn(b.simulate(models+c.name+".poosl"), []string{b.peer, c.name})
		if err != nil {
			return err
		}
		ours, ourErr := strconv.ParseFloat(runs[0].output, 64)
		theirs, theirErr := strconv.ParseFloat(runs[1].output, 64)
		if err := errors.Join(ourErr, theirErr); err != nil {
			return err
		}
		if math.Abs(ours/theirs-1) > c.tolerance {
			return fmt.Errorf("%s gives %v, but its twin gives %v", c.name, ours, theirs)
		}
		ratio := runs[1].seconds / runs[0].seconds
		product *= ratio
		fmt.Printf("%-9s %6.2f s  %6.2f s  %5.2fx  %10.1f   %.7g and %.7g\n",
			c.name, runs[0].seconds, runs[1].seconds, ratio, 1e3/runs[0].nanosecondsPerStep(), ours, theirs)
	}
	fmt.Printf("Geometric mean %19.2fx\n", math.Pow(product, 1/float64(len(cases))))
	return nil
}

func (b bench) largeCrowd() error {
	runs, err := b.inTurn(b.simulate(models+"crowd.poosl"), b.simulate(models+"crowd.poosl", "--set", "Crowd.Size=1000000"))
	if err != nil {
		return err
	}
	small, large := runs[0].nanosecondsPerStep(), runs[1].nanosecondsPerStep()
	fmt.Printf("crowd of 1,000,000: %.0f MB, %.0f ns a step, which is %.2fx that of 100,000\n", runs[1].megabytes, large, large/small)
	return nil
}

func (b bench) memoryGrowth() error {
	for _, steps := range []string{"10000000", "100000000", "1000000000"} {
		t, err := b.once(b.simulate(models+"queue.poosl", "--set", "Source.Jobs="+steps, "--set", "Sink.Jobs="+steps, "--steps", steps))
		if err != nil {
			return err
		}
		fmt.Printf("queue after %.0e steps: %.1f MB\n", float64(t.steps), t.megabytes)
	}
	return nil
}

func (b bench) blocked() error {
	kinds := []string{
		"guards on a variable", "guards on objects", "guards on elements of an Array",
		"receives without a sender", "receives that refuse their sender",
	}
	with := func(setting string) []string {
		return b.simulate(models+"blocked.poosl", "--steps", "20000000", "--set", setting)
	}
	commands := [][]string{with("Host.Idle=0")}
	for i := range kinds {
		commands = append(commands, with(fmt.Sprint("Host.Kind=", i+1)))
	}
	runs, err := b.inTurn(commands...)
	for i := 0; err == nil && i < len(kinds); i++ {
		fmt.Printf("beside 10,000 %s: %.2fx the time\n", kinds[i], runs[i+1].seconds/runs[0].seconds)
	}
	return err
}

var rewardCall = regexp.MustCompile(`(?m)^\s*\w+ reward(BM|RC)\(.*\);$`)

func (b bench) monitors() error {
	text, err := os.ReadFile(monitorModel)
	if err != nil {
		return err
	}
	bare := filepath.Join(b.scratch, "bare.poosl")
	if err := os.WriteFile(bare, rewardCall.ReplaceAll(text, nil), 0o666); err != nil {
		return err
	}
	flags := []string{"--keep-going", "--steps", "30000000"}
	runs, err := b.inTurn(b.simulate(monitorModel, flags...), b.simulate(bare, flags...))
	if err != nil {
		return err
	}
	fmt.Printf("eight monitors: %.0f%% of the run (%.2f s, and %.2f s without their reward calls)\n",
		100*(1-runs[1].seconds/runs[0].seconds), runs[0].seconds, runs[1].seconds)
	return nil
}
