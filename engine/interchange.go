package engine

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/engine/internal/interchange"
)

// ImportEndings returns those of the files that [Load] converts to one of the [Kinds]: PMIF, and JMT's JMVA.
func ImportEndings() []string { return interchange.Endings() }

// IsImported reports whether [Load] takes a file for the XML of another tool, by its name.
func IsImported(path string) bool {
	return slices.Contains(interchange.Endings(), strings.ToLower(filepath.Ext(path)))
}

func loadImported(path string, o LoadOptions) (*Model, error) {
	imported, err := interchange.Read(path, o.Texts)
	if err != nil {
		return nil, err
	}
	m := newDrawn(imported.Load(kinds), LoadOptions{IncludeDirs: slices.Clone(o.IncludeDirs), BasicClasses: o.BasicClasses})
	m.drawn.imported = imported
	return m, nil
}

// Converted returns the TOML that an imported file stands for. It is "" for any other model, and if the XML is too
// faulty to be converted. The places in an imported model are in the XML, and not in this text.
func (m *Model) Converted() string {
	if m.drawn == nil || m.drawn.imported == nil {
		return ""
	}
	return m.drawn.imported.Text
}

// importRemarks returns what the results of an imported model have to say: their unit, and what was doubtful in the file.
func (d *drawn) importRemarks() (notes, warnings []string) {
	if d.imported == nil {
		return nil, nil
	} else if d.imported.InSeconds {
		notes = []string{interchange.SecondsNote}
	}
	for _, w := range d.imported.Warnings {
		warnings = append(warnings, w.Place.String()+": "+w.Message)
	}
	return notes, warnings
}

// FitsPMIF reports whether the model is of a kind that [Model.PMIF] takes.
func (m *Model) FitsPMIF() bool { return interchange.CanExport(m.Kind()) }

// PMIF writes a queueing network as PMIF 2.0, or in Sojourn's extension of that if it has signals or is a set of rings.
// The notes say what is left out that is no part of the model. What would change a result is refused: the error then
// holds a syntax.Problem for each such thing.
func (m *Model) PMIF(settings []Setting) (text string, notes []string, err error) {
	if m, err = m.With(settings); err != nil {
		return "", nil, err
	} else if !m.FitsPMIF() {
		return "", nil, errors.New("PMIF holds only queueing networks and rings, and " + m.path + " is neither")
	}
	exported, err := interchange.Export(m.drawn.file, valuesOf(m.preset), m.drawn.imported != nil && m.drawn.imported.InSeconds)
	return exported.Text, exported.Notes, err
}
