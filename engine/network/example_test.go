package network_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"

	"sojourn/engine"
)

const tandem = `
kind = "network"
parameters = { requests = 2 }
stations = [{ name = "App", service = 0.25 }, { name = "Disk", service = 0.375 }]
arrivals = [{ at = "App", rate = "requests" }]
routes = [{ from = "App", to = "Disk" }]
`

// By Jackson's theorem, a station at load r holds r / (1 - r) jobs. The loads here are 1/2 and 3/4.
func Example() {
	path, _ := filepath.Abs("tandem.toml")
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: tandem}})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), engine.SolveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range []string{"App.jobs", "Disk.jobs", "response"} {
		result, _ := solution.Value(name)
		fmt.Printf("%s %.4f\n", name, result.Value)
	}

	// At 3 requests the disk has a load of 9/8, and there is no equilibrium.
	_, err = model.Solve(context.Background(), engine.SolveOptions{Set: []engine.Setting{{Name: "requests", Value: "3"}}})
	_, isRefused := errors.AsType[*engine.Refusal](err)
	fmt.Println("refused:", isRefused)
	// Output:
	// App.jobs 1.0000
	// Disk.jobs 3.0000
	// response 2.0000
	// refused: true
}
