package document

import (
	"errors"
	"path/filepath"
	"strings"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// An Origin is the file of another tool from which a model was converted.
type Origin struct {
	Path     string
	Warnings []syntax.Problem // with places in that file
}

// Origin returns that of a model which was opened from XML, or the zero Origin.
func (d *Document) Origin() Origin { return d.origin }

// openImported gives an untitled model, so that no save can replace the XML. A file with errors is not opened, since they
// have to be mended in the XML.
func openImported(path string) (*Document, error) {
	const mostErrors = 8
	model, err := engine.Load(path, engine.LoadOptions{})
	if err != nil {
		return nil, err
	}
	problems := model.Problems()
	if model.HasErrors() {
		var list []error
		for _, problem := range problems[:min(len(problems), mostErrors)] {
			list = append(list, problem)
		}
		if len(problems) > mostErrors {
			list = append(list, errors.New("'sojourn check' lists the other errors"))
		}
		return nil, errors.Join(list...)
	}
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	d := NewFrom(stem+drawnEnding, model.Converted())
	d.origin = Origin{path, problems}
	d.Model()
	return d, nil
}

// readImported is readSidecar for XML, whose what-if is a study. Loading a file that cannot be converted says why.
func readImported(path string) (sidecar, extras) {
	model, err := engine.Load(path, engine.LoadOptions{})
	if err != nil {
		return sidecar{}, extras{}
	}
	return readTables(path, model.Converted())
}
