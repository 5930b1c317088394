// Package check resolves the names of a loaded model and finds its mistakes.
//
// There are two passes. [Check] builds the [Model] and reports errors: only what cannot run,
// because models written for Rotalumis must run unchanged. [Lint] reports what runs but is
// probably not meant: types, wiring, unused things and the traps of the language.
//
// One mistake should give one message. A class that a syntax error or an unknown superclass has
// damaged is "partial", and no name is reported as missing from it. If any file is faulty or
// missing, no class or data method is reported as unknown, since it may have been there.
//
// Both passes take time linear in the size of the model, and neither changes a syntax tree.
package check

import (
	"cmp"
	"slices"

	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// Check resolves a set of files, and returns the model with its errors in order of file and position.
// The set's own problems are not among them.
func Check(set *load.Set) (*Model, []syntax.Problem) {
	c := checker{
		reporter: reporter{limit: maxErrors},
		model: &Model{
			dataByName:     make(map[string]*DataClass),
			embeddedByName: make(map[string]*DataClass),
			embedded:       make(map[*syntax.Source]bool),
			selectors:      make(map[selector]bool),
		},
		set:         set,
		textMissing: len(set.Problems) > 0,
		damaged:     make(map[syntax.Place]bool),
		components:  make(map[string]component),
		unsupported: make(map[selector]bool),
	}
	// Embedded files come first, so that a user's class can shadow or extend theirs.
	for _, embedded := range [...]bool{true, false} {
		for _, f := range set.Files {
			if f.Embedded == embedded {
				c.declare(f)
			}
		}
	}
	c.resolveData()
	c.resolveProcesses()
	c.resolveClusters()
	c.model.faulty = c.textMissing || len(c.problems) > 0
	return c.model, c.sorted(set)
}

type checker struct {
	reporter
	model       *Model
	set         *load.Set
	textMissing bool                  // some text could not be found or parsed
	damaged     map[syntax.Place]bool // the declarations with a syntax error
	components  map[string]component  // process and cluster classes share a namespace
	unsupported map[selector]bool     // the native methods that a user's file declares
	inherited   int                   // members copied into subclasses so far
	scope       scope
}

func (c *checker) declare(f *load.File) {
	c.source = f.Source
	c.model.embedded[f.Source] = f.Embedded
	c.findDamage(f)
	for _, decl := range f.Data {
		c.declareData(dataDeclaration{decl, f})
	}
	for _, decl := range f.Processes {
		class := &ProcessClass{Decl: decl, Source: f.Source, file: f, partial: c.isDamaged(decl)}
		c.model.Processes = append(c.model.Processes, class)
		c.declareComponent(decl.Name, component{process: class})
	}
	for _, decl := range f.Clusters {
		class := &ClusterClass{Decl: decl, Source: f.Source, file: f, partial: c.isDamaged(decl)}
		c.model.Clusters = append(c.model.Clusters, class)
		c.declareComponent(decl.Name, component{cluster: class})
	}
	if f == c.set.Top && f.System != nil {
		c.model.System = &ClusterClass{Decl: f.System, Source: f.Source, file: f, partial: c.isDamaged(f.System)}
	}
}

// findDamage blames each syntax error on the declaration that starts last before it.
// An error on the first token of a declaration may belong to the one before, so it damages both.
func (c *checker) findDamage(f *load.File) {
	if len(f.SyntaxErrors) == 0 {
		return
	}
	spans := slices.Concat(extents(f.Data), extents(f.Processes), extents(f.Clusters))
	if f.System != nil {
		spans = append(spans, f.System.Span)
	}
	slices.SortFunc(spans, func(a, b syntax.Span) int { return cmp.Compare(a.Start, b.Start) })
	for _, problem := range f.SyntaxErrors {
		next, atStart := slices.BinarySearchFunc(spans, problem.Place.Start, func(s syntax.Span, at int32) int { return cmp.Compare(s.Start, at) })
		if next > 0 {
			c.damaged[f.Source.At(spans[next-1])] = true
		}
		if atStart {
			c.damaged[f.Source.At(spans[next])] = true
		}
	}
	if len(f.SyntaxErrors) > syntax.MaxProblems { // the later ones are not listed
		for _, span := range spans {
			c.damaged[f.Source.At(span)] = true
		}
	}
}

func extents[N syntax.Node](nodes []N) []syntax.Span {
	spans := make([]syntax.Span, len(nodes))
	for i, n := range nodes {
		spans[i] = n.Extent()
	}
	return spans
}

func (c *checker) isDamaged(decl syntax.Node) bool { return c.damaged[c.source.At(decl.Extent())] }

// A component is a process class or a cluster class.
type component struct {
	process *ProcessClass
	cluster *ClusterClass
}

func (k component) place() syntax.Place {
	if k.process != nil {
		return k.process.Source.At(k.process.Decl.Name.Span)
	}
	return k.cluster.Source.At(k.cluster.Decl.Name.Span)
}

func (c *checker) declareComponent(name syntax.Ident, class component) {
	earlier, taken := c.components[name.Name]
	switch {
	case name.Name == "":
	case taken && c.model.embedded[earlier.place().Source] == c.model.embedded[c.source]:
		c.errorf(name, "class %s is already declared %s", name.Name, c.where(earlier.place()))
	default:
		c.components[name.Name] = class
	}
}
