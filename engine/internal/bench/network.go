//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine"
)

// A networkCase is one network, written for both programs.
type networkCase struct {
	name, title string
	model, data string   // for Sojourn, and for peer_octave.m
	jobs        []string // the ways in which Octave can solve it; the fastest counts
	places      []string // whose jobs and throughput Octave prints, in its order
}

// againstOctave solves queueing networks beside Octave's queueing package. The peer is Octave.
func (b bench) againstOctave(names string) error {
	for _, c := range []networkCase{
		openNetwork("local", "1,000 open stations, each with routes to 3 within 10 places", 10),
		openNetwork("scattered", "1,000 open stations, each with routes to any 3", 500),
		closedNetwork(),
	} {
		if slices.Contains(strings.Split(names, ","), c.name) {
			if err := b.raceNetwork(c); err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
	}
	return nil
}

func openNetwork(name, title string, reach int) networkCase {
	const stations = 1000
	random := rand.New(rand.NewPCG(1, 1))
	c := networkCase{name: name, title: title, jobs: []string{"dense", "sparse"}}
	var queues, arrivals, routes, data strings.Builder
	for k := range stations {
		rate, service := 0.5+random.Float64(), 0.01+0.04*random.Float64()
		fmt.Fprintf(&queues, "{ name = \"S%d\", service = %v },\n", k, service)
		fmt.Fprintf(&arrivals, "{ at = \"S%d\", rate = %v },\n", k, rate)
		fmt.Fprint(&data, rate, service)
		for _, offset := range random.Perm(2 * reach)[:3] {
			to, probability := (k+stations+offset-reach)%stations, 0.2+0.1*random.Float64()
			fmt.Fprintf(&routes, "{ from = \"S%d\", to = \"S%d\", probability = %v },\n", k, to, probability)
			fmt.Fprintf(&data, " %d %v", to+1, probability)
		}
		data.WriteByte('\n')
		c.places = append(c.places, fmt.Sprint("S", k))
	}
	c.model, c.data = fmt.Sprintf("stations = [\n%s]\narrivals = [\n%s]\nroutes = [\n%s]\n", &queues, &arrivals, &routes), data.String()
	return c
}

func closedNetwork() networkCase {
	const stations, classes, jobs = 20, 3, 50
	random := rand.New(rand.NewPCG(1, 1))
	c := networkCase{name: "closed", title: "3 classes of 50 jobs on 20 stations", jobs: []string{"closed"}}
	var model strings.Builder
	var times, visits [classes]string
	for class := range classes {
		fmt.Fprintf(&model, "[[classes]]\nname = \"C%d\"\npopulation = %d\n", class, jobs)
	}
	for k := range stations {
		fmt.Fprintf(&model, "[[stations]]\nname = \"S%d\"\npolicy = \"ps\"\n", k)
		for class := range classes {
			time, count := 0.1+random.Float64(), 1+random.IntN(4)
			fmt.Fprintf(&model, "service.C%d = %v\nvisits.C%[1]d = %[3]d\n", class, time, count)
			times[class] += fmt.Sprint(" ", time)
			visits[class] += fmt.Sprint(" ", count)
			c.places = append(c.places, fmt.Sprintf("S%d.C%d", k, class))
		}
	}
	for class := range classes {
		c.data += fmt.Sprintf("%d%s%s\n", jobs, times[class], visits[class])
	}
	c.model = model.String()
	return c
}

func (b bench) raceNetwork(c networkCase) error {
	model, data := filepath.Join(b.scratch, c.name+".toml"), filepath.Join(b.scratch, c.name+".txt")
	if err := errors.Join(os.WriteFile(model, []byte("kind = \"network\"\n"+c.model), 0o600), os.WriteFile(data, []byte(c.data), 0o600)); err != nil {
		return err
	}
	commands := [][]string{{b.sojourn, "solve", model, "--quiet", "--json", b.report()}}
	for _, job := range c.jobs {
		commands = append(commands, []string{b.peer, "--no-init-file", "--no-history", "--quiet", models + "peer_octave.m", job, data})
	}
	runs, err := b.inTurn(commands...)
	if err != nil {
		return err
	}
	solution, own, err := timeSolve(model)
	if err != nil {
		return err
	}
	fmt.Printf("%s\n  %-16s solver %9.4f s            whole program %8.3f s %4.0f MB\n", c.title, "Sojourn", own, runs[0].seconds, runs[0].megabytes)
	least := math.Inf(1)
	for i, run := range runs[1:] {
		seconds, apart, err := compareWithOctave(solution, c.places, run.output)
		if err != nil {
			return err
		}
		fmt.Printf("  %-16s solver %9.4f s %8.1fx  whole program %8.3f s %4.0f MB %8.1fx  difference %.1e\n",
			"Octave, "+c.jobs[i], seconds, seconds/own, run.seconds, run.megabytes, run.seconds/runs[0].seconds, apart)
		if !solution.Exact || !(apart <= 1e-9) {
			return errors.New("the answers differ")
		}
		least = min(least, seconds/own)
	}
	if least < 10 {
		return fmt.Errorf("the solver is only %.1f times as fast as Octave's", least)
	}
	return nil
}

// timeSolve returns the mean processor time from a model that has been read to all its results, with the garbage that this makes.
func timeSolve(path string) (solution *engine.Solution, seconds float64, err error) {
	const solves = 20
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer runtime.KeepAlive(make([]byte, 16<<20)) // the ballast that the program has
	model, err := engine.Load(path, engine.LoadOptions{})
	runtime.GC()
	start := processorTime()
	for i := 0; i < solves && err == nil; i++ {
		solution, err = model.Solve(context.Background(), engine.SolveOptions{})
	}
	return solution, (processorTime() - start).Seconds() / solves, err
}

// compareWithOctave returns the time that Octave reports, and the largest relative difference of a result.
func compareWithOctave(solution *engine.Solution, places []string, output string) (seconds, apart float64, err error) {
	var numbers []float64
	for word := range strings.FieldsSeq(output) {
		x, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return 0, 0, err
		}
		numbers = append(numbers, x)
	}
	if len(numbers) != 1+2*len(places) {
		return 0, 0, fmt.Errorf("the peer printed %d numbers for %d places", len(numbers), len(places))
	}
	for i, theirs := range numbers[1:] {
		ours, _ := solution.Value(places[i/2] + [2]string{".jobs", ".throughput"}[i%2]) // one that is missing counts as 0
		apart = max(apart, math.Abs(ours.Value/theirs-1))
	}
	return numbers[0], apart, nil
}
