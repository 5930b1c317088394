package timing_test

import (
	"context"
	"fmt"
	"log"

	"sojourn/engine"
	"sojourn/engine/pefsm/timing"
)

// The tests see only inputs and outputs, and find the service times that the file has: also that of Store, which
// gives no output, and that of Report, which takes no input. For a real implementation, use [timing.Program].
func Example() {
	model, err := engine.Load("../../../library/examples/hidden-times.toml", engine.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	machine, err := timing.MachineOf(model.Drawn())
	if err != nil {
		log.Fatal(err)
	}
	box := timing.Simulated(machine, timing.Noise{}, 1)
	estimates, err := timing.Measure(context.Background(), timing.Plan(machine), box, timing.Options{Epsilon: 0.001})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range estimates {
		fmt.Printf("%s %.0f ms\n", machine.Transitions[e.Transition].Name, e.In(0.001).Value)
	}
	// Output:
	// Open 50 ms
	// Store 30 ms
	// Send 80 ms
	// Report 20 ms
	// Close 40 ms
}
