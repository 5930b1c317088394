package document

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"sojourn/editor/internal/tomledit"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A drawn model is one TOML file, which also has the tables that a POOSL model keeps in its sidecar. The text is the
// only source of those too: a change of the extras is an edit of the text, and the extras are read from that again.
// So saving, undo, reloading and recovery have only a text to deal with.

const drawnEnding = ".toml"

// IsDrawn reports whether a path is that of a model written in TOML.
func IsDrawn(path string) bool { return strings.EqualFold(filepath.Ext(path), drawnEnding) }

// IsDrawn reports whether the model is written in TOML.
func (d *Document) IsDrawn() bool { return IsDrawn(d.path) }

// NewOfKind returns an untitled, empty model of one of the [engine.Kinds].
func NewOfKind(name string) (*Document, error) {
	var names []string
	for _, k := range engine.Kinds() {
		if names = append(names, k.Name); k.Name == name {
			return NewFrom("untitled"+drawnEnding, k.Empty), nil
		}
	}
	return nil, fmt.Errorf("there is no kind of model named %q%s", name, engine.Suggest(name, names))
}

// NewReadOnly is [NewFrom] for a drawn model that is only shown, such as a reduced chain. Its boxes can still be moved.
func NewReadOnly(name, text string) *Document {
	d := NewFrom(name, text)
	d.files[d.path].readOnly = true
	return d
}

var kindLine = regexp.MustCompile(`(?m)(?:^|\r)[ \t]*["']?kind["']?[ \t]*=[ \t]*["'](\w+)`)

// Kind returns what a drawn model says that it is, even while it has syntax errors. It is "" for POOSL.
func (d *Document) Kind() string {
	if found := kindLine.FindStringSubmatch(d.Text(d.path)); found != nil && d.IsDrawn() {
		return found[1]
	}
	return ""
}

// Behaviour returns a text that changes with the top file, but not with the layout, probes or studies that this may hold.
func (d *Document) Behaviour() string {
	if d.parsed != nil {
		return d.parsed.Behaviour()
	}
	return d.Text(d.path)
}

// GeneratedPath returns the path of the read-only POOSL that a drawn model last translated to, or "".
func (d *Document) GeneratedPath() string { return d.generated }

// adoptGenerated keeps the last translation while the model is faulty.
func (d *Document) adoptGenerated(model *engine.Model) {
	if text, err := model.POOSL(); err == nil {
		delete(d.files, d.generated)
		d.generated = engine.GeneratedPath(d.path)
		d.files[d.generated] = &file{text: text, saved: text, readOnly: true}
	}
}

// adoptLibraries takes those that the generated POOSL imports, for a run that steps into one.
func (d *Document) adoptLibraries() {
	libraries, _ := d.known.Generated() // a faulty model has no run
	for _, loaded := range libraries {
		if source := loaded.Source; d.files[source.Path] == nil {
			d.files[source.Path] = &file{text: source.Text, saved: source.Text, readOnly: true}
		}
	}
}

// An annotation is one of the keys at the top of a drawn model that hold extras.
type annotation struct {
	key  string
	take func(to *extras, from extras)
}

var annotations = []annotation{
	{"probe", func(to *extras, from extras) { to.probes = from.probes }},
	{"requirement", func(to *extras, from extras) { to.requirements = from.requirements }},
	{"study", func(to *extras, from extras) { to.studies = from.studies }},
	{"scenario", func(to *extras, from extras) { to.scenarios = from.scenarios }},
	{"diagram", func(to *extras, from extras) { to.layout = from.layout }},
}

func (a annotation) of(x extras) (part extras) {
	a.take(&part, x)
	return part
}

// read takes each key by itself, so that a fault in one leaves the others whole.
func (a annotation) read(source *syntax.Source, file *tomledit.File) (extras, []syntax.Problem) {
	if !file.Has(tomledit.Path{a.key}) {
		return extras{}, nil
	}
	x, problems := parseSidecar(syntax.NewSource(source.Path, file.Only(a.key)))
	for i, p := range problems {
		span := p.Place.Span
		if span.End == 0 {
			span = file.Span(tomledit.Path{a.key})
		}
		problems[i].Place, problems[i].Message = source.At(span), strings.Replace(p.Message, "the layout cannot", "the "+a.key+" tables cannot", 1)
	}
	return x, problems
}

func readAnnotations(source *syntax.Source, file *tomledit.File) (x extras, problems []syntax.Problem) {
	for _, a := range annotations {
		part, faults := a.read(source, file)
		a.take(&x, part)
		problems = append(problems, faults...)
	}
	return x, problems
}

// readDrawn is readSidecar for a drawn model. One that cannot be read or parsed has no extras: loading it says why.
func readDrawn(path string) (sidecar, extras) {
	text, _, _ := engine.ReadText(path)
	return readTables(path, text)
}

func readTables(path, text string) (sidecar, extras) {
	file, err := tomledit.Parse(text)
	if err != nil {
		return sidecar{}, extras{}
	}
	x, problems := readAnnotations(syntax.NewSource(path, text), file)
	return sidecar{problems: problems, hasRequirements: file.Has(tomledit.Path{"requirement"})}, x
}

// reread takes the extras from the text, and says in an event what became of them. While the text does not parse, they stay.
// It reports whether the model's own text is as it was, and where it was.
func (d *Document) reread(e *Event) (modelStays bool) {
	before, text := d.parsed, d.Text(d.path)
	if d.parsed, _ = tomledit.Parse(text); d.parsed == nil {
		d.sidecar.problems = nil
		return false
	}
	isSame := before != nil && !slices.ContainsFunc(annotations, func(a annotation) bool { return before.Written(a.key) != d.parsed.Written(a.key) })
	if isSame && len(d.sidecar.problems) == 0 {
		return false
	}
	old := d.extras
	d.extras, d.sidecar.problems = readAnnotations(syntax.NewSource(d.path, text), d.parsed)
	e.Layout = !old.equal(d.extras)
	e.Aside = !isSame && before != nil && before.Behaviour() == d.parsed.Behaviour()
	return e.Aside && before.Text()[:before.BehaviourEnd()] == text[:d.parsed.BehaviourEnd()]
}

// Rewrite gives a drawn model a new text, in place of a change's edits, and makes the rest of that change.
func (d *Document) Rewrite(text string, c Change) error {
	if !d.IsDrawn() {
		return errors.New("only a model in TOML can be rewritten")
	}
	if d.ReadOnly(d.path) && text != d.Text(d.path) {
		return errors.New("this model is derived from another, and cannot be changed")
	}
	if err := errors.Join(d.extras.checkMeasures(c), checkStudies(c)); err != nil {
		return err
	}
	annotated, err := d.annotated(text, d.extras.after(c))
	if err != nil {
		return err
	}
	// Two edits leave alone what lies between the model's part and the extras.
	edits := slices.DeleteFunc([]syntax.Edit{difference(d.path, d.Text(d.path), text), difference(d.path, text, annotated)},
		func(e syntax.Edit) bool { return e.Start == e.End && e.Text == "" })
	if len(edits) > 0 {
		undo, event := d.perform(step{name: c.Name, edits: edits})
		d.history.record(undo, false)
		d.announce(event)
	}
	return nil
}

// annotated returns a text with those of the extras written into it that differ from the document's.
func (d *Document) annotated(text string, x extras) (string, error) {
	if x.equal(d.extras) {
		return text, nil
	}
	file, err := tomledit.Parse(text)
	if err != nil {
		return "", errors.New("correct the syntax error in the text first")
	}
	for _, a := range annotations {
		if a.of(x).equal(a.of(d.extras)) {
			continue
		}
		if len(d.sidecar.problems) > 0 {
			// What was not understood would be lost.
			if _, faults := a.read(syntax.NewSource(d.path, file.Text()), file); len(faults) > 0 {
				return "", fmt.Errorf("correct this in the text first: %w", faults[0])
			}
		}
		wanted, err := tomledit.Parse(sidecarText(a.of(x).clone()))
		if err != nil {
			return "", err
		}
		file.Adopt(a.key, wanted)
	}
	return file.Text(), file.Err()
}

// checkEnding refuses a name under which the model would not open as what it is.
func (d *Document) checkEnding(path string) error {
	switch {
	case d.IsDrawn() && strings.HasSuffix(strings.ToLower(path), sidecarEnding):
		return fmt.Errorf("cannot save as %s: a name that ends in %s is that of a POOSL model's layout", path, sidecarEnding)
	case d.IsDrawn() && !IsDrawn(path):
		return fmt.Errorf("cannot save as %s: this model is written in TOML, so its name must end in %s", path, drawnEnding)
	case !d.IsDrawn() && (IsDrawn(path) || engine.IsImported(path)):
		return fmt.Errorf("cannot save as %s: this model is written in POOSL, so its name cannot end in %s", path, strings.ToLower(filepath.Ext(path)))
	}
	return nil
}
