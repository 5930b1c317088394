package pefsm_test

import (
	"context"
	"fmt"
	"log"
	"path/filepath"

	"sojourn/engine"
	"sojourn/engine/pefsm"
)

const stopAndWait = `
kind = "pefsm"
transitions = [
  { name = "Send", from = "Idle", to = "Sent", input = "data", output = "frame", wait = "exp(4)", service = 1 },
  { name = "Ack", from = "Sent", to = "Idle", input = "ack", probability = 0.8, wait = "exp(2)" },
  { name = "Retry", from = "Sent", to = "Sent", output = "frame", probability = 0.2, wait = 11, service = 1 },
]
`

// A frame is sent again 0.2 / 0.8 times on average, so its cycle takes (4 + 1) + 2 + (11 + 1) / 4 = 10 units of time.
func Example() {
	path, _ := filepath.Abs("link.toml")
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: stopAndWait}})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), engine.SolveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	machine, _ := pefsm.MachineOf(model.Drawn())
	for _, t := range machine.Transitions {
		throughput, _ := solution.Value(t.Name + ".throughput")
		fmt.Printf("%s, from %s to %s: %.4f\n", t.Name, machine.States[t.From], machine.States[t.To], throughput.Value)
	}
	// Output:
	// Send, from Idle to Sent: 0.1000
	// Ack, from Sent to Idle: 0.1000
	// Retry, from Sent to Sent: 0.0250
}
