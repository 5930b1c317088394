package kind

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// format is the newest version of the files that this package reads.
const format = 1

// A File is a TOML model as it has been read. It is read-only.
type File struct {
	Source     *syntax.Source
	Root       *Table
	Parses     bool // it has no syntax error
	Kind       Kind // the zero Kind if the file names none that is known
	Model      Model
	Parameters []Parameter
	Problems   []syntax.Problem // its errors or, if it has none, its warnings; in order of position
}

// Load reads a model of one of some kinds. The settings, by name, replace the values of its parameters and may be
// arithmetic too; those for which it has no parameter are passed over.
func Load(source *syntax.Source, kinds []Kind, set map[string]string) *File {
	root, problems := Parse(source)
	file := &File{Source: source, Root: root, Parses: len(problems) == 0}
	if file.read(kinds, set); !file.Parses {
		// What is wrong with the model may only follow from what could not be parsed.
		file.Problems = problems
		slices.SortStableFunc(problems[:min(len(problems), maxProblems)], byPosition)
	}
	return file
}

// With reads the same tree under other settings.
func (f *File) With(set map[string]string) *File {
	if !f.Parses || f.Model == nil {
		return f
	}
	again := &File{Source: f.Source, Root: f.Root, Parses: true}
	again.read([]Kind{f.Kind}, set)
	return again
}

// HasErrors reports whether a problem keeps the model from being solved or run.
func (f *File) HasErrors() bool { return len(f.Problems) > 0 && f.Problems[0].Severity == syntax.Error }

func byPosition(a, b syntax.Problem) int { return cmp.Compare(a.Place.Start, b.Place.Start) }

func (f *File) read(kinds []Kind, set map[string]string) {
	r := &Reader{source: f.Source, root: f.Root, isBroken: !f.Parses, visits: make(map[*Table]*visit)}
	r.scope = scope{reader: r, set: set}
	if f.Kind = r.identify(kinds); f.Kind.Read != nil {
		for _, key := range annotations {
			r.Root().Get(key)
		}
		f.Parameters = r.scope.declare(r.Root().Get("parameters"))
		f.Model = f.Kind.Read(r)
		r.checkKeys()
	}
	for _, p := range f.Parameters {
		if !r.scope.byName[p.Name].isUsed && len(set) == 0 {
			r.Warnf(p.Place.Span, "the parameter %s is never used", p.Name)
		}
	}
	if f.Problems = r.errors; len(r.errors) == 0 {
		f.Problems = r.warnings
	}
	slices.SortStableFunc(f.Problems[:min(len(f.Problems), maxProblems)], byPosition)
}

// identify checks the format and finds the kind.
func (r *Reader) identify(kinds []Kind) Kind {
	field, version := r.Root().Get("kind"), r.Root().Get("format")
	switch node := version.node; {
	case node == nil:
	case node.Type != Integer || node.Number < 1:
		version.Errorf("format must be a whole number from 1, as in format = %d", format)
	case node.Number > format:
		version.Errorf("the file has format %s, and this version of Sojourn reads format %d: it needs a newer Sojourn", node.Text, format)
		return Kind{}
	}
	var names []string
	for _, k := range kinds {
		names = append(names, k.Name)
	}
	if !field.Present() {
		r.explainNoKind(names)
	} else if i := slices.Index(names, field.OneOf(names...)); i >= 0 {
		return kinds[i]
	}
	return Kind{}
}

func (r *Reader) explainNoKind(names []string) {
	if model, isSidecar := strings.CutSuffix(r.source.Path, ".sojourn.toml"); isSidecar {
		r.Errorf(syntax.Span{}, "this is not a model: it holds the layout, probes and studies of %s.poosl, so use that file", model)
		return
	}
	for _, e := range r.root.Entries {
		table := e.Value.Table
		if e.Value.Headed {
			table = e.Value.Items[len(e.Value.Items)-1].Table
		}
		if misplaced := table.Entry("kind"); misplaced != nil && table.Form == Headed {
			r.Errorf(misplaced.KeySpan, "kind is a key of %s here: move it above the first [header]", Key(e.Key))
			return
		} else if advice := r.suggest(e.Key, slices.Values([]string{"kind"})); advice != "" {
			r.Errorf(e.KeySpan, "unknown key %s%s", Key(e.Key), advice)
			return
		}
	}
	r.Errorf(syntax.Span{}, `this is not a model, since it does not say its kind: start it with kind = "…", which can be %s`, orList(names))
}

// Behaviour returns a text that changes only if the model does: it has no comments, layout, probes or studies.
func (f *File) Behaviour() string {
	if !f.Parses {
		return f.Source.Text
	}
	var b strings.Builder
	for _, e := range f.Root.Entries {
		if !IsAnnotation(e.Key) && e.Key != "format" {
			b.WriteString(Key(e.Key) + "=")
			writeNode(&b, e.Value)
			b.WriteByte('\n')
		}
	}
	return b.String()
}

// writeNode writes a value on one line, in a form that does not depend on how it was written.
func writeNode(b *strings.Builder, node *Node) {
	switch node.Type {
	case Array:
		b.WriteByte('[')
		for _, item := range node.Items {
			writeNode(b, item)
			b.WriteByte(',')
		}
		b.WriteByte(']')
	case Tabular:
		separator := ""
		b.WriteByte('{')
		for _, e := range node.Table.Entries {
			fmt.Fprintf(b, "%s%s=", separator, Key(e.Key))
			writeNode(b, e.Value)
			separator = ","
		}
		b.WriteByte('}')
	case String:
		b.WriteString(Quote(node.Text))
	default:
		b.WriteString(node.Text)
	}
}
