package agents_test

import (
	"context"
	"fmt"
	"log"
	"path/filepath"

	"sojourn/engine"
)

const guardedSwitch = `
kind = "agents"
arcs = [
  { agent = "H", from = "idle", to = "busy", rate = 1 },
  { agent = "H", from = "busy", to = "idle", rate = 2 },
  { agent = "H", from = "idle", to = "idle", label = "switch" },
  { agent = "V", from = "on", to = "off", label = "switch", rate = 3 },
  { agent = "V", from = "off", to = "on", label = "switch", rate = 3 },
]
`

// V switches at rate 3, but only while H is idle, which is 2/3 of the time. Both methods find that.
func Example() {
	path, _ := filepath.Abs("switch.toml")
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: guardedSwitch}})
	if err != nil {
		log.Fatal(err)
	}
	for _, method := range model.Methods() {
		solution, err := model.Solve(context.Background(), engine.SolveOptions{Method: method.Name})
		if err != nil {
			log.Fatal(err)
		}
		idle, _ := solution.Value("H.idle.probability")
		switches, _ := solution.Value("switch.throughput")
		fmt.Printf("%s: idle %.4f, switches %.4f\n", method.Name, idle.Value, switches.Value)
	}
	// Output:
	// product-form: idle 0.6667, switches 2.0000
	// chain: idle 0.6667, switches 2.0000
}
