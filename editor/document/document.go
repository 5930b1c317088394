// Package document holds a model that is being edited: the text of its files, its layout, and one undo history for both.
//
// The text is the only source of the model. Every view changes it through [Document.Apply] and follows it through
// [Document.Listen]. Text keeps the line ends of its file, so that offsets here are those of the engine's spans.
// A model that is written in TOML is one file, which holds its layout too.
// A Document belongs to one goroutine; only the work of [Document.Analysis] may run on another.
package document

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/editor/internal/tomledit"
	"sojourn/engine"
	"sojourn/engine/study"
	"sojourn/engine/syntax"
)

// A Document is a model's top file, the files that it imports, and its layout.
type Document struct {
	path     string
	untitled bool
	files    map[string]*file // by path: the top file, and every other that was ever part of the model
	sidecar  sidecar
	extras   extras

	// Of a drawn model:
	parsed    *tomledit.File // its text, unless that has a syntax error
	generated string         // the path of its POOSL
	origin    Origin

	includeDirs []string

	history   history
	listeners []*func(Event)

	revision, knownRevision int // of the text, and of known
	known, lastGood         *engine.Model

	recoveryName string
}

type file struct {
	text     string
	lineEnd  string
	readOnly bool
	encoding engine.Encoding
	saved    string // the text when it was last read or written
	disk     diskState
}

func newFile(text string) *file {
	return &file{text: text, saved: text, lineEnd: commonestLineEnd(text)}
}

func commonestLineEnd(text string) string {
	both := strings.Count(text, "\r\n")
	lf, cr := strings.Count(text, "\n")-both, strings.Count(text, "\r")-both
	switch {
	case lf >= both && lf >= cr:
		return "\n"
	case both >= cr:
		return "\r\n"
	}
	return "\r"
}

const emptyModel = "system\ninstances\nchannels\n"

// New returns an untitled model with an empty system.
func New() *Document { return NewFrom("untitled.poosl", emptyModel) }

// NewFrom returns an untitled model with that text. The name is what Save As will suggest.
// Until it is saved it counts as lying in a folder of its own in the user's cache, so a run writes nowhere else.
func NewFrom(name, text string) *Document {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = os.TempDir()
	}
	path := filepath.Join(cache, "sojourn", "untitled", name)
	d := &Document{path: path, untitled: true, files: map[string]*file{path: newFile(text)}}
	if d.IsDrawn() {
		d.reread(&Event{})
	}
	return d
}

// NewWithSidecar is NewFrom for a model that comes with the text of a NAME.sojourn.toml, as an example does.
func NewWithSidecar(name, text, sidecarText string) *Document {
	d := NewFrom(name, text)
	if d.IsDrawn() {
		return d
	}
	d.extras, d.sidecar.problems = parseSidecar(syntax.NewSource(sidecarPath(d.path), sidecarText))
	d.sidecar.saved = d.extras
	return d
}

// Open reads a model and its layout. A fault in either is among its [Document.Problems], not an error.
func Open(path string) (*Document, error) { return OpenWith(path, nil) }

// OpenWith is Open with folders where importlib looks first.
func OpenWith(path string, includeDirs []string) (*Document, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if engine.IsImported(path) {
		return openImported(path)
	}
	top, err := readFile(path)
	if err != nil {
		return nil, err
	}
	d := &Document{path: path, files: map[string]*file{path: top}}
	for _, dir := range includeDirs {
		if dir, err = filepath.Abs(dir); err != nil {
			return nil, err
		}
		d.includeDirs = append(d.includeDirs, dir)
	}
	if d.IsDrawn() {
		d.reread(&Event{})
	} else {
		d.sidecar, d.extras = readSidecar(sidecarPath(path))
	}
	d.Model()
	return d, nil
}

// Path returns the absolute path of the top file. It is a made-up one while the document is untitled.
func (d *Document) Path() string { return d.path }

// Untitled reports whether the document has never been saved, so that it needs [Document.SaveAs].
func (d *Document) Untitled() bool { return d.untitled }

// Modified reports whether anything differs from what was last read or saved.
func (d *Document) Modified() bool {
	return len(d.modifiedPaths()) > 0 || !d.IsDrawn() && !d.extras.equal(d.sidecar.saved)
}

// FileModified reports whether the text of one file differs from what was last read or saved.
func (d *Document) FileModified(path string) bool {
	f := d.files[path]
	return f != nil && f.text != f.saved
}

func (d *Document) modifiedPaths() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(d.files)), func(path string) bool { return !d.FileModified(path) })
}

// Text returns the text of a file of the model, or "" if it is none.
func (d *Document) Text(path string) string {
	if d.files[path] == nil && d.generated != "" && path != "" {
		d.adoptLibraries()
	}
	if f := d.files[path]; f != nil {
		return f.text
	}
	return ""
}

// ReadOnly reports whether a file cannot be edited: it is built in, or no part of the model.
func (d *Document) ReadOnly(path string) bool { return d.files[path] == nil || d.files[path].readOnly }

// A Change is one thing that the user did.
type Change struct {
	Name   string        // such as "Add Server", for the Undo command
	Edits  []syntax.Edit // all against the text as it is now, and not overlapping. A "\n" becomes the file's line end.
	Layout Layout        // nil keeps it
	Typing bool          // it may merge with the typing just before it into one undo step

	Scenarios    *[]engine.Scenario    // nil keeps them
	Probes       *[]engine.Probe       // likewise
	Requirements *[]engine.Requirement // likewise
	Studies      *[]study.Plan         // likewise
}

// An Event tells what has happened to a document. One with nothing set means that it was saved.
type Event struct {
	Edits    []syntax.Edit // as they were done, each against the text that the one before it left
	Layout   bool          // or anything else that is saved beside the model, such as a scenario
	Aside    bool          // the edits are only to such things, which a drawn model has in its own file: it is the same model
	Analysed bool          // Known is now of the current text
	Replayed bool          // by Undo or Redo
}

// Listen has a function called after each event, until stop is called.
func (d *Document) Listen(listener func(Event)) (stop func()) {
	d.listeners = append(d.listeners, &listener)
	return func() {
		d.listeners = slices.DeleteFunc(slices.Clone(d.listeners), func(l *func(Event)) bool { return l == &listener })
	}
}

func (d *Document) announce(e Event) {
	for _, listener := range d.listeners {
		if slices.Contains(d.listeners, listener) { // an earlier one may have stopped it
			(*listener)(e)
		}
	}
}

// Apply makes a change, or none of it if it returns an error.
func (d *Document) Apply(c Change) error {
	if err := cmp.Or(d.extras.checkMeasures(c), checkStudies(c)); err != nil {
		return err
	}
	edits := slices.Clone(c.Edits)
	for i := range edits {
		e, f := &edits[i], d.files[edits[i].Path]
		switch {
		case f == nil:
			return fmt.Errorf("%s is not a file of this model", e.Path)
		case f.readOnly:
			return fmt.Errorf("%s is built in, and cannot be changed", e.Path)
		case e.Start < 0 || e.Start > e.End || int(e.End) > len(f.text):
			return fmt.Errorf("an edit lies outside %s", e.Path)
		}
		e.Text = strings.NewReplacer("\r\n", f.lineEnd, "\r", f.lineEnd, "\n", f.lineEnd).Replace(e.Text)
	}
	// From the back, so that each leaves the offsets of the next alone. Insertions at one place end up in the given order.
	slices.SortStableFunc(edits, func(a, b syntax.Edit) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
	slices.Reverse(edits)
	for i := 1; i < len(edits); i++ {
		if edits[i].Path == edits[i-1].Path && edits[i].End > edits[i-1].Start {
			return errors.New("two edits of one change overlap")
		}
	}
	if d.IsDrawn() && !d.extras.after(c).equal(d.extras) {
		text := d.Text(d.path)
		for _, e := range edits {
			text = text[:e.Start] + e.Text + text[e.End:]
		}
		return d.Rewrite(text, c)
	}
	d.commit(c, edits)
	return nil
}

// commit does edits that are ready to be done one after the other, as one undo step.
func (d *Document) commit(c Change, edits []syntax.Edit) {
	edits = slices.DeleteFunc(edits, func(e syntax.Edit) bool { return d.files[e.Path].text[e.Start:e.End] == e.Text })
	step := step{name: c.Name, edits: edits}
	if after := d.extras.after(c); !after.equal(d.extras) {
		step.extras = new(after.clone())
	}
	if len(edits) == 0 && step.extras == nil {
		return
	}
	undo, event := d.perform(step)
	d.history.record(undo, c.Typing && step.extras == nil)
	d.announce(event)
}

// perform does a step, and returns the step that undoes it.
func (d *Document) perform(s step) (inverse step, e Event) {
	inverse = step{name: s.name, edits: make([]syntax.Edit, len(s.edits))}
	revision := d.revision
	for i, edit := range s.edits {
		f := d.files[edit.Path]
		span := syntax.Span{Start: edit.Start, End: edit.Start + int32(len(edit.Text))}
		// The clone lets go of the whole of the old text.
		inverse.edits[len(s.edits)-1-i] = syntax.Edit{Path: edit.Path, Span: span, Text: strings.Clone(f.text[edit.Start:edit.End])}
		f.text = f.text[:edit.Start] + edit.Text + f.text[edit.End:]
		d.revision++
	}
	if s.extras != nil {
		inverse.extras, d.extras = new(d.extras), *s.extras
	}
	e = Event{Edits: s.edits, Layout: s.extras != nil}
	if d.IsDrawn() && d.reread(&e) {
		d.revision = revision
	}
	return inverse, e
}
