package desktop

import (
	"encoding/json"
	"io"

	"fyne.io/fyne/v2"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/report"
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

// A labelledChain has the files that PRISM reads beside the transitions.
type labelledChain interface {
	WritePRISMStates(io.Writer) error
	WritePRISMLabels(io.Writer) error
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

// plan returns what makes the command line solve the same.
func (a *attempt) plan() study.Plan {
	return study.Plan{
		Solve: study.SolveOnly, Method: a.options.Method, MaxStates: a.options.MaxStates,
		Set: a.settings, Probes: a.probes, Requirements: a.requirements,
	}
}
