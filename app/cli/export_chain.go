package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"sojourn/editor/document"
	"sojourn/engine"
)

// labelledChain is a chain that has the files which PRISM reads beside the transitions.
type labelledChain interface {
	WritePRISMStates(w io.Writer) error
	WritePRISMLabels(w io.Writer) error
}

// exportSolved writes what a solver has built: its chain, or the model that it has derived.
func (f *exportFlags) exportSolved(c console, model *engine.Model, format string) error {
	o := engine.Options{Set: f.set, Probes: f.probes}
	if err := errors.Join(addSaved(c, model, &o), document.CheckWritable(f.out)); err != nil {
		return err
	}
	o.Requirements = nil
	solution, err := solveShowingProgress(c, model, f.solveOptions(o), false)
	switch {
	case err != nil:
		return err
	case format == "toml" && solution.Derived == nil:
		return fmt.Errorf("the method %s derives no model to write to %s; 'sojourn solve --help' lists the methods", solution.Method, f.out)
	case format == "toml":
		return document.WriteFile(f.out, []byte(solution.Derived.Text))
	case solution.Chain == nil:
		return fmt.Errorf("the method %s builds no chain to write to %s; 'sojourn solve --help' lists the methods", solution.Method, f.out)
	case format == "mtx":
		return document.StreamFile(f.out, solution.Chain.WriteMatrixMarket)
	}
	err = document.StreamFile(f.out, solution.Chain.WritePRISM)
	if chain, ok := solution.Chain.(labelledChain); ok && err == nil {
		stem := strings.TrimSuffix(f.out, filepath.Ext(f.out))
		if err = errors.Join(refuseOverwrite(model, stem+".sta"), refuseOverwrite(model, stem+".lab")); err == nil {
			err = errors.Join(document.StreamFile(stem+".sta", chain.WritePRISMStates), document.StreamFile(stem+".lab", chain.WritePRISMLabels))
		}
	}
	return err
}
