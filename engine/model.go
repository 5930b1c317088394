// Package engine loads models, runs them until their monitors are accurate, and solves them where that can be done.
//
// [Load] reads and checks a model, and never runs it. [Model.Start] gives a [Run], which moves
// only when [Run.Advance] is called, and [Run.Report] says where it stands. A model can be shared
// by any number of runs, each on a goroutine of its own. The same seed gives the same run,
// however it is cut into calls of Advance and however often it is looked at.
//
// A model is written in POOSL, or in TOML as one of the [Kinds]. The latter runs as the POOSL that it translates to.
// [Model.Solve] computes what a run estimates, and [Compare] puts the two side by side.
package engine

import (
	"slices"
	"sync"

	"sojourn/engine/internal/assist"
	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/pasted"
	"sojourn/engine/internal/spell"
	"sojourn/engine/syntax"
)

// LoadOptions says where the rest of a model is.
type LoadOptions struct {
	IncludeDirs  []string // where importlib looks first
	BasicClasses string   // a file that adds to the built-in classes, as Rotalumis's --basic-classes
	// Texts holds files, by absolute path, that are to be used instead of those on disk. The top file need not exist.
	Texts map[string]string
}

// A Model is a POOSL file with all that it imports, or a TOML file of one of the [Kinds].
type Model struct {
	path    string
	options LoadOptions
	set     *load.Set
	classes *check.Model
	errors  []syntax.Problem
	preset  []Setting // what [Model.With] has set

	drawn  *drawn  // of a TOML model, whose own POOSL is empty
	origin *origin // of the POOSL that a TOML model translates to

	warnings  func() []syntax.Problem
	program   func() *compile.Program
	structure func() *structure
	names     func() *assist.Index
}

// Load reads a model. It returns an error only if the file cannot be read; all else is in [Model.Problems].
func Load(path string, o LoadOptions) (*Model, error) {
	if IsTOML(path) {
		return loadDrawn(path, o)
	} else if IsImported(path) {
		return loadImported(path, o)
	}
	set, err := load.Load(path, load.Options{IncludeDirs: o.IncludeDirs, BasicClasses: o.BasicClasses, Texts: o.Texts})
	if err != nil {
		return nil, err
	}
	return newModel(path, o, set), nil
}

func newModel(path string, o LoadOptions, set *load.Set) *Model {
	classes, problems := check.Check(set)
	return &Model{
		path: path, options: LoadOptions{IncludeDirs: slices.Clone(o.IncludeDirs), BasicClasses: o.BasicClasses}, set: set, classes: classes, errors: slices.Concat(set.Problems, problems),
		warnings:  sync.OnceValue(func() []syntax.Problem { return check.Lint(set, classes) }),
		program:   sync.OnceValue(func() *compile.Program { return compile.Compile(set, classes) }),
		structure: sync.OnceValue(func() *structure { return describe(classes) }),
		names:     sync.OnceValue(func() *assist.Index { return assist.New(set, classes) }),
	}
}

// Path returns the name of the model's top file, as it was given.
func (m *Model) Path() string { return m.path }

// LoadOptions returns those that the model was loaded with, without the texts.
func (m *Model) LoadOptions() LoadOptions { return m.options }

// HasErrors reports whether a problem keeps the model from running.
func (m *Model) HasErrors() bool { return len(m.errors) > 0 }

// Problems returns the model's errors or, if it has none, its warnings and notes.
func (m *Model) Problems() []syntax.Problem {
	if m.HasErrors() {
		return slices.Clone(m.errors)
	}
	return slices.Clone(m.warnings())
}

// System returns the structure of the model, which is read-only, or nil if the file has no system.
// For a model with errors it is as much as could be resolved.
func (m *Model) System() *Cluster { return m.structure().system }

// Classes returns the process classes and then the cluster classes. They are read-only.
func (m *Model) Classes() []*Class { return slices.Clone(m.structure().classes) }

// Class returns the process or cluster class of that name, or nil.
func (m *Model) Class(name string) *Class { return m.structure().byName[name] }

// HasDataClass reports whether a name is that of a data class, built in or not.
func (m *Model) HasDataClass(name string) bool {
	return m.asPOOSL().classes.DataClassNamed(name) != nil
}

// A File is a file of a model. Its tree is read-only.
type File struct {
	*syntax.File
	Embedded bool // it ships inside the program
}

// Files returns the model's files, with imports before their importers and so the top file last.
// A TOML model has one, whose tree is empty; its POOSL is [Model.Generated].
func (m *Model) Files() []File {
	if m.drawn != nil {
		return []File{{File: &syntax.File{Source: m.drawn.file.Source}}}
	}
	files := make([]File, len(m.set.Files))
	for i, f := range m.set.Files {
		files[i] = File{f.File, f.Embedded}
	}
	return files
}

// Parses reports whether no file has a syntax error.
func (m *Model) Parses() bool {
	if m.drawn != nil {
		return m.drawn.file.Parses
	}
	return !slices.ContainsFunc(m.set.Files, func(f *load.File) bool { return len(f.SyntaxErrors) > 0 })
}

// An Encoding is how a file stores its text. The zero Encoding is plain UTF-8.
type Encoding struct{ encoding load.Encoding }

// Encode returns the bytes of a text. It fails, with the line, on a character that the encoding lacks.
func (e Encoding) Encode(text string) ([]byte, error) { return e.encoding.Encode(text) }

// ReadText reads a file as [Load] does: UTF-8, UTF-16 or Windows-1252, with its line ends as they are.
func ReadText(path string) (string, Encoding, error) {
	text, encoding, err := load.ReadEncoded(path)
	return text, Encoding{encoding}, err
}

// PastedAdvice returns an ending for a message about a text with a curly quote, a no-break space or the like, or else "".
func PastedAdvice(text string) string { return pasted.Advice(text) }

// Suggest returns "; did you mean X?" for the candidate that a misspelt name is nearest to, or "" if none is near.
func Suggest(name string, candidates []string) string {
	return spell.Suggest(name, slices.Values(candidates))
}
