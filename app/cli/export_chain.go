package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/atomicfile"
	"sojourn/engine/kind"
)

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
	return exportPRISM(model, solution.Chain, f.out)
}

// exportPRISM writes the transitions to a file, and beside it whatever else the chain has.
func exportPRISM(model *engine.Model, chain kind.Chain, out string) error {
	files := []atomicfile.File{{Path: out, Content: chain.WritePRISM}}
	if labelled, ok := chain.(kind.LabelledChain); ok {
		stem := strings.TrimSuffix(out, filepath.Ext(out))
		add := func(ending string, content func(io.Writer) error) {
			files = append(files, atomicfile.File{Path: stem + ending, Content: content})
		}
		add(".sta", labelled.WritePRISMStates)
		add(".lab", labelled.WritePRISMLabels)
		for i, name := range labelled.RewardNames() {
			add("."+name+".srew", func(w io.Writer) error { return labelled.WritePRISMRewards(w, i) })
		}
	}
	for _, f := range files {
		if err := refuseOverwrite(model, f.Path); err != nil {
			return err
		}
	}
	return atomicfile.Write(files...) // together, or the states of one chain could lie beside the transitions of another
}
