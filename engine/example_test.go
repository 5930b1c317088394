package engine_test

import (
	"fmt"
	"log"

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
