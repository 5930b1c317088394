//go:build linux

package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"sojourn/engine/internal/chain"
)

// againstSciPy solves two queues in tandem, and then their exported matrix beside SciPy. The peer is Python.
func (b bench) againstSciPy(capacities string) error {
	for capacity := range strings.SplitSeq(capacities, ",") {
		model := []string{models + "tandem.poosl", "--set", "Tandem.K=" + capacity, "--max-states", "10000000"}
		whole, err := b.once(append([]string{b.sojourn, "solve", "--quiet", "--json", b.report()}, model...))
		if err != nil {
			return err
		}
		var solution struct {
			Method   string
			States   int
			Residual float64
		}
		text, err := os.ReadFile(b.report())
		if err != nil {
			return err
		}
		if err := json.Unmarshal(text, &solution); err != nil {
			return err
		}
		fmt.Printf("%d states by %s, with residual %.1e\n", solution.States, solution.Method, solution.Residual)
		fmt.Printf("  %-28s %7.2f s %6.0f MB\n", "sojourn solve, all of it", whole.seconds, whole.megabytes)
		matrix := filepath.Join(b.scratch, "tandem.mtx")
		if _, err := b.once(append([]string{b.sojourn, "export", "-o", matrix}, model...)); err != nil {
			return err
		}
		if err := b.raceOn(matrix); err != nil {
			return err
		}
	}
	return nil
}

// raceOn times the numerical part alone, each solver in a process of its own that prints its seconds.
func (b bench) raceOn(matrix string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	names, commands := []string{"Sojourn"}, [][]string{{self, "-stationary", matrix, matrix + ".0"}}
	for _, order := range []string{"COLAMD", "MMD_AT_PLUS_A"} { // its default, and its order for a symmetric pattern
		vector := fmt.Sprint(matrix, ".", len(names))
		names = append(names, "spsolve with "+order)
		commands = append(commands, []string{b.peer, models + "peer_scipy.py", matrix, vector, order})
	}
	timings, err := b.inTurn(commands...)
	if err != nil {
		return err
	}
	var own float64
	for k, t := range timings {
		seconds, err := strconv.ParseFloat(t.output, 64)
		if err != nil {
			return err
		}
		if k == 0 {
			own = seconds
		}
		apart, err := distance(matrix+".0", fmt.Sprint(matrix, ".", k))
		if err != nil {
			return err
		}
		fmt.Printf("  %-28s %7.2f s %6.0f MB   ratio %.2f, difference %.1e\n", names[k], seconds, t.megabytes, seconds/own, apart)
		if !(apart <= 1e-8) {
			return fmt.Errorf("%s gives another answer", names[k])
		}
	}
	return nil
}

// distance is the sum of the differences between two files of doubles.
func distance(first, second string) (float64, error) {
	x, err := os.ReadFile(first)
	if err != nil {
		return 0, err
	}
	y, err := os.ReadFile(second)
	if err != nil || len(x) != len(y) {
		return math.Inf(1), err
	}
	sum := 0.0
	for at := 0; at < len(x); at += 8 {
		sum += math.Abs(math.Float64frombits(binary.LittleEndian.Uint64(x[at:])) - math.Float64frombits(binary.LittleEndian.Uint64(y[at:])))
	}
	return sum, nil
}

// stationary is the twin of peer_scipy.py.
func stationary(matrix, vector string) error {
	c, err := readGenerator(matrix)
	if err != nil {
		return err
	}
	start := processorTime()
	e, err := c.Solve(context.Background(), nil, chain.Options{})
	if err != nil {
		return err
	}
	fmt.Println((processorTime() - start).Seconds())
	data, err := binary.Append(nil, binary.LittleEndian, e.Distribution())
	if err != nil {
		return err
	}
	return os.WriteFile(vector, data, 0o600)
}

func readGenerator(path string) (*chain.Chain, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var b chain.Builder
	lines := bufio.NewScanner(file)
	for lines.Scan() {
		var from, to int
		var rate float64
		if strings.HasPrefix(lines.Text(), "%") {
			continue
		}
		if _, err := fmt.Sscan(lines.Text(), &from, &to, &rate); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if from != to { // neither the diagonal nor the line with the size
			b.Add(from-1, to-1, rate)
		}
	}
	return b.Build(), lines.Err()
}
