// Package plain writes a model as one file of POOSL that other tools can read.
//
// It edits the model's own text, so comments and layout stay. Each multiple becomes its copies.
// A cluster class that has several shapes becomes one class for each.
package plain

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/sim"
	"sojourn/engine/syntax"
)

// Values are what a model's open numbers have been fixed at.
type Values struct {
	System     *sim.Shape                 // nil if nothing is fixed
	Parameters map[string]syntax.Constant // of the system
	Constants  map[syntax.Place]syntax.Constant
}

type writer struct {
	Values
	model    *check.Model
	taken    map[string]bool // the names of the classes
	variants map[*check.ClusterClass]*variants
}

// Text returns the one file for a model without errors.
func Text(set *load.Set, model *check.Model, values Values) string {
	w := &writer{Values: values, model: model, taken: classNames(set), variants: make(map[*check.ClusterClass]*variants)}
	edits := w.classEdits()
	for place, value := range values.Constants {
		edits[place.Source] = append(edits[place.Source], edit{place.Span, operand(place, value)})
	}
	files := slices.DeleteFunc(slices.Clone(set.Files), func(f *load.File) bool { return f.Embedded })
	var out strings.Builder
	if values.System != nil {
		out.WriteString("// Exported for one set of values: no parameter changes the number of instances here.\n\n")
	}
	if len(files) > 1 {
		out.WriteString(builtInImports(files))
	}
	for _, f := range files {
		if len(files) > 1 {
			fmt.Fprintf(&out, "\n// From %s\n\n", filepath.Base(f.Source.Path))
			edits[f.Source] = append(edits[f.Source], importRemovals(f)...)
		}
		if f.System != nil && (model.System == nil || f.System != model.System.Decl) {
			edits[f.Source] = append(edits[f.Source], edit{Span: f.System.Span})
		}
		text := rewrite(f.Source, syntax.Span{End: int32(len(f.Source.Text))}, edits[f.Source])
		out.WriteString(strings.Trim(lineEnds.Replace(text), "\n") + "\n")
	}
	return strings.TrimLeft(out.String(), "\n")
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// classEdits replaces the system and the clusters by their shapes. A class with multiples that is not used has none, and goes.
func (w *writer) classEdits() map[*syntax.Source][]edit {
	edits := make(map[*syntax.Source][]edit)
	if w.System != nil {
		edits[w.System.Source] = []edit{{w.System.Decl.Span, rewrite(w.System.Source, w.System.Decl.Span, w.systemEdits())}}
	}
	for _, class := range w.model.Clusters {
		var texts []string
		if v := w.variants[class]; v != nil {
			texts = v.texts
		}
		if class.HasMultiples {
			edits[class.Source] = append(edits[class.Source], edit{class.Decl.Span, strings.Join(texts, "\n\n")})
		} else if len(texts) > 0 {
			before := syntax.Span{Start: class.Decl.Start, End: class.Decl.Start}
			edits[class.Source] = append(edits[class.Source], edit{before, strings.Join(texts, "\n\n") + "\n\n"})
		}
	}
	return edits
}

func classNames(set *load.Set) map[string]bool {
	names := make(map[string]bool)
	for _, f := range set.Files {
		for _, c := range f.Data {
			names[c.Name.Name] = true
		}
		for _, c := range f.Processes {
			names[c.Name.Name] = true
		}
		for _, c := range f.Clusters {
			names[c.Name.Name] = true
		}
	}
	return names
}

func builtInImports(files []*load.File) string {
	var lines []string
	for _, f := range files {
		for _, name := range f.BuiltIn {
			if line := "importlib " + syntax.Quote(name) + "\n"; !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	return strings.Join(lines, "")
}

func importRemovals(f *load.File) (edits []edit) {
	for _, imp := range f.Imports {
		edits = append(edits, edit{Span: syntax.Span{Start: imp.Keyword, End: imp.End}})
	}
	return edits
}

// An edit replaces a span of a source.
type edit struct {
	syntax.Span
	text string
}

// rewrite returns a span of a source with the edits that lie in it. One that lies within another is left out.
func rewrite(source *syntax.Source, span syntax.Span, edits []edit) string {
	isInsertion := func(e edit) int32 { return 1 - min(1, e.End-e.Start) }
	slices.SortStableFunc(edits, func(a, b edit) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(isInsertion(b), isInsertion(a)), cmp.Compare(b.End, a.End))
	})
	var out strings.Builder
	at := span.Start
	for _, e := range edits {
		if e.Start >= at && e.End <= span.End {
			out.WriteString(source.Text[at:e.Start])
			out.WriteString(e.text)
			at = e.End
		}
	}
	return out.String() + source.Text[at:span.End]
}
