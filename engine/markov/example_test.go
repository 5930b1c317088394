package markov_test

import (
	"context"
	"fmt"
	"log"
	"path/filepath"

	"sojourn/engine"
)

const machine = `
kind = "markov"
parameters = { repair = 1.0 }
states = [{ name = "Up", rewards = { up = 1 } }, { name = "Down" }]
transitions = [
  { from = "Up", to = "Down", rate = 0.25 },
  { from = "Down", to = "Up", rate = "repair" },
]
measures = [{ name = "Available", type = "time-average", reward = "up" }]
`

// A machine that fails at rate f and is repaired at rate r is up for a share r / (f + r) of the time.
func Example() {
	path, _ := filepath.Abs("machine.toml")
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: machine}})
	if err != nil {
		log.Fatal(err)
	}
	for _, rate := range []string{"1", "9/4"} {
		solution, err := model.Solve(context.Background(), engine.SolveOptions{Set: []engine.Setting{{Name: "repair", Value: rate}}})
		if err != nil {
			log.Fatal(err)
		}
		available, _ := solution.Value("Available")
		fmt.Printf("repair at rate %s: available %.4f\n", rate, available.Value)
	}
	// Output:
	// repair at rate 1: available 0.8000
	// repair at rate 9/4: available 0.9000
}
