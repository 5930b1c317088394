package desktop

import (
	"fmt"
	"path/filepath"
	"strings"

	"sojourn/editor/document"
)

// tellOfImport says that a model has just been converted from XML, and what was doubtful there.
func (w *window) tellOfImport() {
	const mostWarnings = 6
	origin := w.doc.Origin()
	if origin.Path == "" {
		return
	}
	name := filepath.Base(origin.Path)
	w.browser.Inform("Converted from " + name + ", which Save leaves as it is")
	var lines []string
	for _, warning := range origin.Warnings[:min(len(origin.Warnings), mostWarnings)] {
		line, _ := warning.Place.Position()
		lines = append(lines, fmt.Sprintf("Line %d: %s.", line, warning.Message))
	}
	if more := len(origin.Warnings) - mostWarnings; more > 0 {
		lines = append(lines, fmt.Sprintf("'sojourn check' lists %d more.", more))
	}
	if lines != nil {
		w.dialogs.Tell("Opened "+name+" with warnings", strings.Join(lines, "\n"))
	}
}

func (w *window) fitsPMIF() bool {
	if w.doc == nil {
		return false
	}
	model, _ := w.doc.Known()
	return model.FitsPMIF()
}

func (w *window) exportPMIF() {
	if !w.commitFields(cannotExport) {
		return
	}
	text, notes, err := w.doc.Model().PMIF(nil)
	if err != nil {
		w.dialogs.Tell(cannotExport, strings.ReplaceAll(err.Error(), w.doc.Path(), filepath.Base(w.doc.Path())))
		return
	}
	w.chooseExport("Export as PMIF", w.stem(), ".xml", func(path string) {
		err := document.WriteFile(path, []byte(text))
		if w.exported(path, err); err == nil && len(notes) > 0 {
			w.dialogs.Tell("Wrote "+filepath.Base(path), "Note: "+strings.Join(notes, ".\nNote: ")+".")
		}
	})
}
