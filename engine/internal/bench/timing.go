//go:build linux

package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
)

// A timing is one run of a program.
type timing struct {
	seconds   float64 // of processor time, user and system
	megabytes float64 // at its peak
	output    string
	steps     int64 // of a Sojourn run
}

func (t timing) nanosecondsPerStep() float64 { return 1e9 * t.seconds / float64(t.steps) }

func (b bench) report() string { return filepath.Join(b.scratch, "report.json") }

// simulate is the command that runs a model.
func (b bench) simulate(model string, flags ...string) []string {
	return append([]string{b.sojourn, "run", model, "--quiet", "--json", b.report()}, flags...)
}

// inTurn runs the commands one after the other, round after round, so that a drifting machine
// affects all alike. It returns the median run of each.
func (b bench) inTurn(commands ...[]string) ([]timing, error) {
	all := make([][]timing, len(commands))
	for range b.rounds {
		for i, command := range commands {
			t, err := b.once(command)
			if err != nil {
				return nil, err
			}
			all[i] = append(all[i], t)
		}
	}
	medians := make([]timing, len(commands))
	for i, runs := range all {
		slices.SortFunc(runs, func(a, b timing) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[i] = runs[len(runs)/2]
	}
	return medians, nil
}

func peakMegabytes(state *os.ProcessState) float64 {
	return float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
}

var allowedCores = regexp.MustCompile(`Cpus_allowed_list:.*?(\d+)\n`)

// once runs a command on one core: the last that this process may use.
func (b bench) once(command []string) (timing, error) {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		return timing{}, err
	}
	var stderr strings.Builder
	process := exec.Command("taskset", append([]string{"-c", string(allowedCores.FindSubmatch(status)[1])}, command...)...)
	process.Env, process.Stderr = append(os.Environ(), "SYSTEMC_DISABLE_COPYRIGHT_MESSAGE=1"), &stderr
	output, err := process.Output()
	if err != nil {
		return timing{}, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &stderr)
	}
	state := process.ProcessState
	t := timing{
		seconds:   (state.UserTime() + state.SystemTime()).Seconds(),
		megabytes: peakMegabytes(state),
		output:    strings.TrimSpace(string(output)),
	}
	if !slices.Contains(command, b.report()) {
		return t, nil
	}
	var report struct{ Steps int64 }
	text, err := os.ReadFile(b.report())
	if err == nil {
		err = json.Unmarshal(text, &report)
	}
	t.steps = report.Steps
	return t, err
}
