package kind

import (
	"fmt"
	"iter"
	"slices"

	"sojourn/engine/internal/spell"
	"sojourn/engine/syntax"
)

// A Reader takes typed values from a file's tree, and gathers the problems that it meets. It remembers which keys were
// asked for, so that it can report the others as unknown.
type Reader struct {
	source   *syntax.Source
	root     *Table
	scope    scope
	errors   []syntax.Problem
	warnings []syntax.Problem
	visits   map[*Table]*visit
	order    []*visit
	extreme  *Refusal
	lacksKey bool // some visit has a missing key
	isBroken bool // the text has a syntax error, so a value may be missing without an error here
}

// A visit is what has been asked of one table.
type visit struct {
	field   Field
	asked   []string
	missing []string
	isOpen  bool // its keys are the user's own
}

// Root returns the file's top table.
func (r *Reader) Root() Field { return Field{reader: r, node: &Node{Type: Tabular, Table: r.root}} }

// Source returns the file.
func (r *Reader) Source() *syntax.Source { return r.source }

// Failed reports whether there has been an error, so that checks of the whole model can keep from adding false ones.
func (r *Reader) Failed() bool {
	return len(r.errors) > 0 || r.lacksKey || r.isBroken
}

// Errorf reports an error.
func (r *Reader) Errorf(span syntax.Span, format string, args ...any) {
	r.errors = addProblem(r.errors, syntax.Problem{Place: r.source.At(span), Message: fmt.Sprintf(format, args...)})
}

// Warnf reports what is doubtful, but leaves the model usable.
func (r *Reader) Warnf(span syntax.Span, format string, args ...any) {
	r.warnings = addProblem(r.warnings, syntax.Problem{Place: r.source.At(span), Severity: syntax.Warning, Message: fmt.Sprintf(format, args...)})
}

// suggest gives up once errors are no longer listed, or a file full of them would take quadratic time.
func (r *Reader) suggest(name string, candidates iter.Seq[string]) string {
	if len(r.errors) > maxProblems {
		return ""
	}
	return spell.Suggest(name, candidates)
}

func (r *Reader) visit(f Field) *visit {
	v := r.visits[f.node.Table]
	if v == nil {
		v = &visit{field: f, asked: make([]string, 0, 6)}
		r.visits[f.node.Table], r.order = v, append(r.order, v)
	}
	return v
}

// checkKeys reports the keys that are unknown and those that are missing; a misspelt key is one error, not both.
func (r *Reader) checkKeys() {
	for _, v := range r.order {
		table := v.field.node.Table
		for _, e := range table.Entries {
			if v.isOpen || slices.Contains(v.asked, e.Key) {
				continue
			}
			advice := r.suggest(e.Key, slices.Values(v.asked))
			v.missing = slices.DeleteFunc(v.missing, func(key string) bool { return r.suggest(e.Key, slices.Values([]string{key})) != "" })
			switch {
			case advice != "":
			case table.Form == Headed && slices.Contains(r.visits[r.root].asked, e.Key):
				advice = " in this table; a key of the whole model goes above the first [header]"
			default:
				advice = "; here a key can be " + orList(slices.DeleteFunc(slices.Clone(v.asked), IsAnnotation))
			}
			r.Errorf(e.KeySpan, "unknown key %s%s", Key(brief(e.Key)), advice)
		}
		for _, key := range v.missing {
			v.field.Errorf("%s needs the key %s", v.field.subject(), key)
		}
	}
}

// Names are those of one sort of thing in a model, such as its states, numbered from 0.
type Names struct {
	noun   string
	list   []string
	spans  []syntax.Span
	byName map[string]int
}

// NewNames returns an empty list. The noun is for messages.
func NewNames(noun string) *Names { return &Names{noun: noun, byName: make(map[string]int)} }

// Declare adds the name that a field holds. It reports one that is faulty or is there already.
func (n *Names) Declare(f Field) (index int, ok bool) {
	name := f.Name()
	if i, isThere := n.byName[name]; isThere {
		f.Errorf("the %s %s is already defined, on line %d", n.noun, name, lineOf(f.reader.source, n.spans[i], f.reader.errors))
		return i, false
	} else if name == "" {
		return -1, false
	}
	n.byName[name], n.list, n.spans = len(n.list), append(n.list, name), append(n.spans, f.Span())
	return len(n.list) - 1, true
}

// Find returns the number of the name that a field holds. It reports one that has not been declared, and returns -1.
func (n *Names) Find(f Field) (index int, ok bool) {
	name := f.Name()
	if i, isThere := n.byName[name]; isThere {
		return i, true
	} else if name != "" {
		f.Errorf("there is no %s %s%s", n.noun, name, f.reader.suggest(name, slices.Values(n.list)))
	}
	return -1, false
}

// Index returns the number of a name.
func (n *Names) Index(name string) (int, bool) {
	i, ok := n.byName[name]
	return i, ok
}

// List returns the names in the order of their numbers. It is read-only.
func (n *Names) List() []string { return n.list }
