package study_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"sojourn/engine"
	"sojourn/engine/study"
)

// Which is the smallest buffer that loses under 5% of the jobs? At load 1/2, one of K places loses 1 / (2^(K+1) - 1).
func ExampleSweep() {
	model, err := engine.Load("../../library/examples/finite-buffer.poosl", engine.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	store, err := os.MkdirTemp("", "points") // a sweep that finds its points here resumes
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(store)

	sizing, err := study.Sweep{Model: model, Folder: store, Plan: study.Plan{
		Vary:         []study.Axis{{Name: "Server.K", Spec: "2:5:1"}},
		Set:          []engine.Setting{{Name: "Source.Lambda", Value: "0.5"}},
		Solve:        study.SolveOnly, // without this, each point is simulated
		Requirements: []engine.Requirement{{Name: "Loss", Op: engine.Below, Bound: 0.05}},
		Objectives:   []study.Objective{{Name: "Server.K"}},
	}}.Prepare()
	if err != nil {
		log.Fatal(err)
	}
	defer sizing.Close()

	summary, err := sizing.Run(context.Background(), func(p study.Point) error {
		loss, _ := p.Value("Loss")
		fmt.Printf("%s loses 1 in %.2f: %s\n", p.Label(), 1/loss, p.Feasibility)
		return nil
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("best:", summary.Best[0].Label())
	// Output:
	// Server.K=2 loses 1 in 7.00: infeasible
	// Server.K=3 loses 1 in 15.00: infeasible
	// Server.K=4 loses 1 in 31.00: feasible
	// Server.K=5 loses 1 in 63.00: feasible
	// best: Server.K=4
}

// Independent runs give an interval across them. An M/M/1 queue at load 1/2 holds 1 job on average.
func ExampleReplications() {
	model, err := engine.Load("../../library/examples/mm1.poosl", engine.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	report, err := study.Replications{Model: model, N: 10, Options: engine.Options{
		Seed: 1, Until: 20_000, KeepGoing: true, Set: []engine.Setting{{Name: "Source.Lambda", Value: "0.5"}},
	}}.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range report.Results {
		if r.Name == "Jobs" {
			fmt.Printf("Jobs %.1f; the interval holds 1: %t\n", r.Value, r.Low < 1 && 1 < r.High)
		}
	}
	// Output: Jobs 1.0; the interval holds 1: true
}
