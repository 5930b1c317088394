// Package engine loads POOSL models and runs them until their monitors are accurate.
//
// [Load] reads and checks a model, and never runs it. [Model.Start] gives a [Run], which moves
// only when [Run.Advance] is called, and [Run.Report] says where it stands. A model can be shared
// by any number of runs, each on a goroutine of its own. The same seed gives the same run,
// however it is cut into calls of Advance and however often it is looked at.
package engine

import (
	"slices"
	"sync"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// LoadOptions says where the rest of a model is.
type LoadOptions struct {
	IncludeDirs  []string // where importlib looks first
	BasicClasses string   // a file that adds to the built-in classes, as Rotalumis's --basic-classes
}

// A Model is a POOSL file with all that it imports.
type Model struct {
	path    string
	set     *load.Set
	classes *check.Model
	errors  []syntax.Problem

	warnings func() []syntax.Problem
	program  func() *compile.Program
	system   func() *Cluster
}

// Load reads a model. It returns an error only if the file cannot be read; all else is in [Model.Problems].
func Load(path string, o LoadOptions) (*Model, error) {
	set, err := load.Load(path, load.Options{IncludeDirs: o.IncludeDirs, BasicClasses: o.BasicClasses})
	if err != nil {
		return nil, err
	}
	classes, problems := check.Check(set)
	return &Model{
		path: path, set: set, classes: classes, errors: slices.Concat(set.Problems, problems),
		warnings: sync.OnceValue(func() []syntax.Problem { return check.Lint(set, classes) }),
		program:  sync.OnceValue(func() *compile.Program { return compile.Compile(set, classes) }),
		system:   sync.OnceValue(func() *Cluster { return describeSystem(classes) }),
	}, nil
}

// Path returns the name of the model's top file, as it was given.
func (m *Model) Path() string { return m.path }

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
func (m *Model) System() *Cluster { return m.system() }
