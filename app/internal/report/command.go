package report

import (
	"slices"
	"strconv"

	"sojourn/app/internal/sweep"
	"sojourn/engine"
	"sojourn/engine/study"
)

// Command returns the command for a POSIX shell that runs a plan: a sweep if it varies something, and else
// a run, a comparison or a solution.
// More arguments may follow those of the plan.
func Command(modelPath string, p study.Plan, more ...string) string {
	if len(p.Vary) > 0 || p.Rows != "" {
		return sweep.Command(modelPath, p, more...)
	}
	name := "run"
	if p.Solve != "" {
		name = "compare"
		if p.Method != "" {
			more = append(slices.Clip(more), "--method", p.Method)
		}
		if p.MaxStates != 0 {
			more = append(slices.Clip(more), "--max-states", strconv.Itoa(p.MaxStates))
		}
	}
	if p.Solve == study.SolveOnly {
		name, p = "solve", study.Plan{Set: p.Set, Probes: p.Probes, Requirements: p.Requirements}
	}
	return sweep.CommandNamed(name, modelPath, p, more...)
}

// fullCommand sets the constants that came from the environment, since the reader has another.
func (p Page) fullCommand() string {
	command := p.Command
	for _, c := range p.Model.parameters {
		isGiven := slices.ContainsFunc(p.Plan.Set, func(s engine.Setting) bool { return s.Name == c.Name }) ||
			p.Sweep != nil && slices.Contains(p.Sweep.parameters(), c.Name)
		if c.Type == "" && c.Value != "" && !isGiven {
			command += " " + sweep.ShellLine("--set", c.Name+"="+c.Value)
		}
	}
	return command
}
