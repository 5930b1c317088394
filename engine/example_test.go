package engine_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"path/filepath"

	"sojourn/engine"
)

func Example() {
	model, err := engine.Load("../library/examples/mm1.poosl", engine.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	run, err := model.Start(engine.Options{Seed: 1, Set: []engine.Setting{{Name: "Source.Lambda", Value: "0.5"}}})
	if err != nil {
		log.Fatal(err)
	}
	for run.Advance(1_000_000) == engine.Running {
		continue // a program could show run.Report() here
	}
	if err := run.Close(); err != nil {
		log.Fatal(err)
	}
	report := run.Report()
	fmt.Println(report.Stop)
	for _, result := range report.Results {
		if result.Name == "Latency" {
			fmt.Printf("%s %.1f\n", result.Name, result.Value)
		}
	}
	// Output:
	// accurate
	// Latency 2.0
}

// A queue with room for K jobs at load r loses a share (1 - r) r^K / (1 - r^(K+1)) of them: 1/15 for K = 3 and r = 1/2.
func ExampleModel_Solve() {
	model, err := engine.Load("../library/examples/finite-buffer.poosl", engine.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), engine.SolveOptions{
		Set:          []engine.Setting{{Name: "Server.K", Value: "3"}, {Name: "Source.Lambda", Value: "0.5"}},
		Requirements: []engine.Requirement{{Name: "Loss", Op: engine.Below, Bound: 0.05}},
	})
	if err != nil {
		log.Fatal(err) // an *engine.Refusal if the model is no finite Markov chain
	}
	loss, _ := solution.Value("Loss")
	fmt.Printf("Loss %.6f\n", loss.Value)
	fmt.Println(solution.Requirements[0].Requirement, "is", solution.Requirements[0].Verdict)
	// Output:
	// Loss 0.066667
	// Loss < 0.05 is violated
}

// With room for 5 jobs at load 0.9, the chance of n jobs is proportional to 0.9^n.
func ExampleCompare() {
	model, err := engine.Load("../library/examples/finite-buffer.poosl", engine.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), engine.SolveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	run, err := model.Start(engine.Options{Seed: 1, Accuracy: 0.95})
	if err != nil {
		log.Fatal(err)
	}
	defer run.Close()
	run.Advance(math.MaxInt64)

	for _, c := range engine.Compare(solution, run.Report()) {
		fmt.Printf("%s is %.4f, and the run %s\n", c.Name, c.Exact.Value, c.Agreement)
	}
	// Unordered output:
	// Jobs is 2.1948, and the run agrees
	// Loss is 0.1260, and the run agrees
	// Throughput is 0.7866, and the run agrees
}

// A probe measures a model that has no monitors. This lamp is on for 1 unit of time in every 4.
func ExampleProbe() {
	path, _ := filepath.Abs("lamp.poosl") // the file need not exist
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: `
		process class Lamp()
		ports messages variables On : Integer
		init Blink()()
		methods
			Blink()() On := 1; delay 1; On := 0; delay 3; Blink()()

		system instances Lamp : Lamp() channels`}})
	if err != nil {
		log.Fatal(err)
	}
	run, err := model.Start(engine.Options{Until: 100_000, KeepGoing: true, Probes: []engine.Probe{{Name: "Duty", Spec: "time-average(Lamp.On)"}}})
	if err != nil {
		log.Fatal(err)
	}
	defer run.Close()
	stop := run.Advance(math.MaxInt64)

	duty := run.Report().Results[0]
	fmt.Printf("%s %.3f, stopped by %s\n", duty.Name, duty.Value, stop)
	// Output: Duty 0.250, stopped by time
}

// Load fails only for a file that it cannot read. The faults of a model are its problems.
func ExampleModel_Problems() {
	path, _ := filepath.Abs("typo.poosl")
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: `
		process class Counter() ports messages variables Count : Integer
		init Start()()
		methods Start()() Cuont := 0`}})
	if err != nil {
		log.Fatal(err)
	}
	for _, problem := range model.Problems() {
		fmt.Println(problem.Message) // problem.Detail() adds the place, and the line with a caret
	}
	// Output: unknown variable Cuont; did you mean Count?
}
