package debug_test

import (
	"fmt"
	"log"
	"path/filepath"

	"sojourn/engine"
	"sojourn/engine/debug"
)

const doubler = `
process class Doubler()
ports messages variables N : Integer
init Start()()
methods
	Start()() N := 1; while true do delay 1; N := 2 * N od

system instances Cell : Doubler() channels`

// At time t the cell holds 2^t. The run stops at a condition, shows a variable, and goes one step back.
func Example() {
	path, _ := filepath.Abs("doubler.poosl")
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: doubler}})
	if err != nil {
		log.Fatal(err)
	}
	run, err := model.Start(engine.Options{History: true})
	if err != nil {
		log.Fatal(err)
	}
	defer run.Close()
	show := func() {
		n, err := run.Evaluate(debug.InstanceRef("Cell"), "N")
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("time %g: N = %s\n", run.Report().Time, n.Text)
	}

	if faults := run.SetBreakpoints([]debug.Breakpoint{{ID: 1, Kind: debug.When, Expression: "Cell.N > 1000"}}); len(faults) > 0 {
		log.Fatal(faults)
	}
	if pause := run.Go(debug.Goal{Stride: debug.Onward}, 1000); pause.Cause == debug.Broke {
		show()
	}
	if err := run.SeekStep(run.Report().Steps - 1); err != nil {
		log.Fatal(err)
	}
	show()
	// Output:
	// time 10: N = 1024
	// time 10: N = 512
}
