package cli

import (
	"errors"

	"sojourn/editor/document"
	"sojourn/engine"
)

// exportConverted writes an imported model as the TOML that it stands for.
func (f *exportFlags) exportConverted(c console, model *engine.Model) error {
	if len(f.set) > 0 || len(f.probes) > 0 {
		return errors.New("--set and --probe are not written into a converted model: export it without them, and edit the file")
	}
	for _, problem := range model.Problems() {
		c.warnf("%s\n", problem.Detail())
	}
	return document.WriteFile(f.out, []byte(model.Converted()))
}

func (f *exportFlags) exportPMIF(c console, model *engine.Model) error {
	text, notes, err := model.PMIF(f.set)
	if err != nil {
		return err
	}
	for _, note := range notes {
		c.warnf("note: %s\n", note)
	}
	return document.WriteFile(f.out, []byte(text))
}
