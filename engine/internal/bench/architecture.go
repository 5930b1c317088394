//go:build linux

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"sojourn/engine"
)

// maxGrowth is the most that ten times the blocks may cost.
const maxGrowth = 15

// propagation times the waiting-time propagation of ASD architectures with 100 and 1,000 blocks.
func (b bench) propagation() error {
	fmt.Printf("%-28s %22s %22s %7s\n", "Propagation", "100 blocks", "1,000 blocks", "ratio")
	for _, shape := range []struct {
		title    string
		children int
		tasks    func(parent []int) [][]int
	}{
		{"bushy, a task for each leaf", 4, pathsToLeaves},
		{"bushy, one task through all", 4, tourOfAll},
		{"deep, one task through all", 1, tourOfAll},
	} {
		var seconds [2][]float64
		var rounds [2]int
		for range b.rounds {
			for i, size := range []int{100, 1000} {
				parent := make([]int, size)
				for child := 1; child < size; child++ {
					parent[child] = (child - 1) / shape.children
				}
				time, n, err := b.timePropagation(architecture(parent, shape.tasks(parent)))
				if err != nil {
					return fmt.Errorf("%s, %d blocks: %w", shape.title, size, err)
				}
				seconds[i], rounds[i] = append(seconds[i], time), n
			}
		}
		slices.Sort(seconds[0])
		slices.Sort(seconds[1])
		small, large := seconds[0][b.rounds/2], seconds[1][b.rounds/2]
		fmt.Printf("%-28s %9.3f s, %2d rounds %9.3f s, %2d rounds %7.1f\n", shape.title, small, rounds[0], large, rounds[1], large/small)
		if large > maxGrowth*small {
			return fmt.Errorf("%s: 1,000 blocks take more than %d times as long as 100", shape.title, maxGrowth)
		}
	}
	return nil
}

// pathsToLeaves returns the way from the root to each leaf.
func pathsToLeaves(parent []int) (paths [][]int) {
	for leaf := parent[len(parent)-1] + 1; leaf < len(parent); leaf++ {
		path := []int{leaf}
		for path[0] != 0 {
			path = slices.Insert(path, 0, parent[path[0]])
		}
		paths = append(paths, path)
	}
	return paths
}

// tourOfAll returns one way that calls every block, depth first.
func tourOfAll(parent []int) [][]int {
	var tour []int
	var visit func(b int)
	visit = func(b int) {
		tour = append(tour, b)
		for child := b + 1; child < len(parent); child++ {
			if parent[child] == b {
				visit(child)
			}
		}
	}
	visit(0)
	return [][]int{tour}
}

// architecture writes a model with some sync tasks, and an async task from each block to its parent, so that sync
// calls wait everywhere. The think time is as long as the services of an average sync task.
func architecture(parent []int, paths [][]int) string {
	random := rand.New(rand.NewPCG(1, 1))
	call := func(b int) string { return fmt.Sprintf(`["B%d", %.3f], `, b, 0.5+random.Float64()) }
	var blocks, tasks strings.Builder
	blocks.WriteString("{ name = \"B0\" },\n")
	for b := 1; b < len(parent); b++ {
		fmt.Fprintf(&blocks, "{ name = \"B%d\", parent = \"B%d\" },\n", b, parent[b])
		fmt.Fprintf(&tasks, "{ name = \"A%d\", mode = \"async\", rate = 0.05, calls = [%s%s] },\n", b, call(b), call(parent[b]))
	}
	for i, path := range paths {
		fmt.Fprintf(&tasks, "{ name = \"S%d\", mode = \"sync\", rate = %v, calls = [", i, 1/float64(len(paths)*len(path)))
		for _, b := range path {
			tasks.WriteString(call(b))
		}
		tasks.WriteString("] },\n")
	}
	return fmt.Sprintf("kind = \"asd\"\nblocks = [\n%s]\ntasks = [\n%s]\n", &blocks, &tasks)
}

// timePropagation returns the processor time from a model that has been read to all its results, and the rounds.
func (b bench) timePropagation(text string) (seconds float64, rounds int, err error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer runtime.KeepAlive(make([]byte, 16<<20)) // the ballast that the program has
	path := filepath.Join(b.scratch, "architecture.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		return 0, 0, err
	}
	model, err := engine.Load(path, engine.LoadOptions{})
	if err != nil {
		return 0, 0, err
	}
	runtime.GC()
	start := processorTime()
	solution, err := model.Solve(context.Background(), engine.SolveOptions{Method: "propagation"})
	if err != nil {
		return 0, 0, err
	}
	return (processorTime() - start).Seconds(), len(solution.Series[0].X), nil
}
