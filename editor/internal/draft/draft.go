// Package draft is a change to a document in the making, for every kind of diagram.
//
// A draft holds working copies of the model's files, which are parsed after every step, so it can never leave
// text that does not parse. Committing it makes one undo step of the text, the layout, the scenarios, the probes and the studies together.
package draft

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/engine/syntax"
)

// A Draft is a change in the making.
type Draft struct {
	Doc       *document.Document
	Model     *engine.Model   // as it was before the change
	Files     []*rewrite.File // the top file is last
	Layout    document.Layout
	Scenarios []engine.Scenario
	Probes    []engine.Probe
	Studies   []study.Plan
}

// New starts from the document as it is. It fails while the text does not parse.
func New(doc *document.Document) (*Draft, error) {
	d := Of(doc, doc.Model())
	if d.Model.Parses() {
		return d, nil
	}
	for _, f := range d.Files {
		if _, problems := syntax.Parse(f.Source); len(problems) > 0 {
			line, _ := problems[0].Place.Position()
			return nil, fmt.Errorf("correct the syntax error in line %d of %s first: %s", line, filepath.Base(f.Source.Path), problems[0].Message)
		}
	}
	return nil, errors.New("correct the syntax error in the text first")
}

// Of starts from any model of a document that parses. It can be committed only if that is the present one.
func Of(doc *document.Document, model *engine.Model) *Draft {
	d := &Draft{Doc: doc, Model: model, Layout: doc.Layout(), Scenarios: doc.Scenarios(), Probes: doc.Probes(), Studies: doc.Studies()}
	for _, f := range model.Files() {
		d.Files = append(d.Files, rewrite.New(f.File))
	}
	return d
}

// Commit makes the draft one undo step.
func (d *Draft) Commit(name string) error {
	d.importNewlyUsed()
	change := document.Change{Name: name, Layout: d.Layout, Scenarios: &d.Scenarios, Probes: &d.Probes, Studies: &d.Studies}
	for _, f := range d.Files {
		edits, err := f.Edits()
		if err != nil {
			return err
		}
		change.Edits = append(change.Edits, edits...)
	}
	return d.Doc.Apply(change)
}

// Top returns the file that the model was opened from.
func (d *Draft) Top() *rewrite.File { return d.Files[len(d.Files)-1] }

// BuiltIn reports whether a file ships inside the program.
func (d *Draft) BuiltIn(f *rewrite.File) bool { return d.Doc.ReadOnly(f.Source.Path) }

// FileOf returns the working copy of any version of a file.
func (d *Draft) FileOf(source *syntax.Source) *rewrite.File {
	return d.Files[slices.IndexFunc(d.Files, func(f *rewrite.File) bool { return f.Source.Path == source.Path })]
}

// Writable returns the file of a class, or of the system for "", if it can be changed.
// A process or cluster class goes before a data class of the same name.
func (d *Draft) Writable(class string) (*rewrite.File, error) {
	if class == "" {
		if d.Top().System == nil {
			return nil, fmt.Errorf("%s has no system", filepath.Base(d.Doc.Path()))
		}
		return d.Top(), nil
	}
	name := ClassName{Name: class}
	if all := d.Definitions(); all[name].Node == nil && all[ClassName{true, class}].Node != nil {
		name.Data = true
	}
	return d.Home(name)
}

// Home is [Draft.Writable] for a class whose kind is known.
func (d *Draft) Home(class ClassName) (*rewrite.File, error) {
	found, ok := d.Definitions()[class]
	if !ok && class.Data {
		return nil, fmt.Errorf("there is no data class %s", class.Name)
	} else if !ok {
		return nil, fmt.Errorf("there is no process or cluster class %s", class.Name)
	}
	f := d.FileOf(found.File.Source)
	if d.BuiltIn(f) {
		return nil, fmt.Errorf("%s is part of the built-in library %s, which is read-only", class.Name, filepath.Base(f.Source.Path))
	}
	return f, nil
}

// Where names a span for a message.
func Where(f *rewrite.File, span syntax.Span) string {
	line, _ := f.Source.At(span).Position()
	return fmt.Sprintf("line %d of %s", line, filepath.Base(f.Source.Path))
}

// Rename renames what is declared at a name in a file, wherever it is used.
func (d *Draft) Rename(f *rewrite.File, declared syntax.Ident, name string) error {
	edits, err := d.Model.Rename(f.Source.Path, int(declared.Start), name)
	if err != nil {
		return err
	}
	d.Apply(edits...)
	return nil
}

// Apply takes one step in each file that some edits name.
func (d *Draft) Apply(edits ...syntax.Edit) {
	for _, file := range d.Files {
		file.Apply(slices.DeleteFunc(slices.Clone(edits), func(e syntax.Edit) bool { return e.Path != file.Source.Path })...)
	}
}

// StillUsed is the refusal to remove something.
func StillUsed(what string, f *rewrite.File, at syntax.Span) error {
	return fmt.Errorf("%s is still used in %s: change that first", what, Where(f, at))
}
