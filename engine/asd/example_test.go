package asd_test

import (
	"context"
	"fmt"
	"log"
	"path/filepath"

	"sojourn/engine"
)

const heldParent = `
kind = "asd"
blocks = [{ name = "Control" }, { name = "Driver", parent = "Control" }]
tasks = [{ name = "Move", mode = "sync", rate = 0.2, calls = [["Control", 3], ["Driver", 2]] }]
`

// A lone sync task never waits. It takes 3 + 2 units of time, and the next one comes 1 / 0.2 later.
func Example() {
	path, _ := filepath.Abs("robot.toml")
	model, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: heldParent}})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), engine.SolveOptions{})
	if err != nil {
		log.Fatal(err)
	}
	response, _ := solution.Value("Move.response")
	throughput, _ := solution.Value("Move.throughput")
	fmt.Printf("response %.4f, throughput %.4f, exact: %t\n", response.Value, throughput.Value, solution.Exact)
	// Output: response 5.0000, throughput 0.1000, exact: true
}
