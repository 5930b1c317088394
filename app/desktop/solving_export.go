package desktop

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/report"
	"sojourn/engine/kind"
	"sojourn/engine/study"
)

func (w *window) exportSolution() {
	solution := w.solution()
	w.exportStream("Export the solution as JSON", w.stem()+"-solution", ".json", func(out io.Writer) error {
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(jsonout.NewSolution(solution))
	})
}

func (w *window) exportSolutionReport() {
	a := w.solving.attempt
	plan := a.plan()
	page := report.Page{Model: report.Describe(w.doc), Plan: plan, Command: w.commandLine(plan), Solution: a.state.Solution}
	w.exportStream("Write the report", w.stem()+"-solution", ".html", page.Write)
}

// chainExport returns a command that is enabled while the solution has a chain of that type.
func chainExport[Chain any](w *window, format, ending string, write func(Chain, io.Writer) error) *fyne.MenuItem {
	chain := func() (c Chain, ok bool) {
		if s := w.solution(); s != nil {
			c, ok = s.Chain.(Chain)
		}
		return c, ok
	}
	return w.item("Chain as "+format+"…", nil, func() bool {
		_, ok := chain()
		return ok
	}, func() {
		c, _ := chain()
		w.exportStream("Export the chain as "+format, w.stem(), ending, func(out io.Writer) error { return write(c, out) })
	})
}

// rewardedChain returns the solution's chain if it has state rewards, and else nil.
func (w *window) rewardedChain() kind.LabelledChain {
	if s := w.solution(); s != nil {
		if c, ok := s.Chain.(kind.LabelledChain); ok && len(c.RewardNames()) > 0 {
			return c
		}
	}
	return nil
}

// exportRewards asks which reward to write, if there are several, since PRISM takes a file for each.
func (w *window) exportRewards() {
	c := w.rewardedChain()
	names := c.RewardNames()
	name := names[0]
	export := func() error {
		i := slices.Index(names, name)
		if i < 0 {
			return fmt.Errorf("the chain has no reward %q", name)
		}
		w.exportStream("Export the reward "+name, w.stem()+"."+name, ".srew", func(out io.Writer) error { return c.WritePRISMRewards(out, i) })
		return nil
	}
	if len(names) == 1 {
		_ = export() // the name is the chain's own
		return
	}
	w.dialogs.Fill("Export a reward", "PRISM takes one file for each reward.",
		[]modal.Field{{Label: "Reward", Value: &name, Suggest: func(string) []string { return names }}}, export)
}

// plan returns what makes the command line solve the same.
func (a *attempt) plan() study.Plan {
	return study.Plan{
		Solve: study.SolveOnly, Method: a.options.Method, MaxStates: a.options.MaxStates,
		Set: a.settings, Probes: a.probes, Requirements: a.requirements,
	}
}
