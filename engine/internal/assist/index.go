// Package assist answers an editor's questions about a model, with or without errors.
//
// One pass builds an [Index]: the scopes with their declarations, and every mention of a name
// with the scope that it stands in. Most mentions are resolved in that pass. Two kinds wait until
// they are asked for: a call of a data method needs the class of its receiver, and a message
// needs the channels. Completion indexes a copy of the text with a made-up name at the caret,
// and offers what that mention could have been.
package assist

import (
	"cmp"
	"iter"
	"path/filepath"
	"slices"
	"sort"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// A Kind says what sort of thing a name stands for.
type Kind uint8

// The kinds.
const (
	Keyword Kind = iota
	Library
	DataClass
	ProcessClass
	ClusterClass
	System
	Parameter
	Variable
	Local
	Method
	Port
	Message
	Instance
)

func (k Kind) String() string {
	return [...]string{"keyword", "library", "data class", "process class", "cluster class", "system",
		"parameter", "variable", "local variable", "method", "port", "message", "instance"}[k]
}

// A namespace holds the names that can be mistaken for each other.
type namespace uint8

const (
	dataClasses namespace = iota
	components            // process and cluster classes
	variables
	dataMethods
	processMethods
	ports
	messages
	instances
)

// A key is what a mention is looked up by.
type key struct {
	space           namespace
	name            string
	inputs, outputs int
}

func (k key) named(name string) key {
	k.name = name
	return k
}

// A declaration introduces a name, or overrides an inherited one.
type declaration struct {
	syntax.Place // of the name; nowhere for a process method that is only called, and left to subclasses
	key
	kind      Kind
	signature string
	extent    syntax.Span  // with its annotations and without its body, to find its comment by
	home      *scope       // nil for a class
	family    *declaration // the topmost one that it overrides, or itself
	native    bool

	inside   *scope            // of a class, or of the class of an instance if that is known
	variable syntax.Variable   // for a variable
	message  *syntax.Signature // for a message
}

func (d *declaration) exists() bool { return d != nil && d.Source != nil }

// A scope is a class, a method, or the ranges of a multiple.
type scope struct {
	outer   *scope       // the superclass of a class, else the class around it
	class   *declaration // the one that it is or lies in
	data    *check.DataClass
	members []*declaration
	byKey   map[key]*declaration
}

func (s *scope) nested() *scope { return &scope{outer: s, class: s.class, data: s.data} }

func (s *scope) isClass() bool { return s.class.inside == s }

// lookup returns the nearest declaration of a key, or nil. The scope may be nil.
func (s *scope) lookup(k key) *declaration {
	for ; s != nil; s = s.outer {
		if d := s.byKey[k]; d != nil {
			return d
		}
	}
	return nil
}

// within reports whether a scope is other, lies in it or inherits from it.
func (s *scope) within(other *scope) bool {
	for s != nil && s != other {
		s = s.outer
	}
	return s != nil
}

// visible yields the declarations of a namespace that are in sight, the nearest first.
func (s *scope) visible(space namespace) iter.Seq[*declaration] {
	return func(yield func(*declaration) bool) {
		for at := s; at != nil; at = at.outer {
			for _, d := range at.members {
				if d.space == space && d.exists() && (space == messages || s.lookup(d.key) == d) && !yield(d) {
					return
				}
			}
		}
	}
}

// A mention is one appearance of a name, in its declaration or elsewhere.
type mention struct {
	syntax.Place
	key
	scope    *scope       // where it is looked up; nil if that is unknown
	target   *declaration // nil if there is none, and for a call of a data method
	declares bool
	node     syntax.Node  // what it is a part of, where that matters
	port     *declaration // for a message: the family of its port
	sends    bool         // for a message
}

// An Index is what is known about the names of a model. It is read-only.
type Index struct {
	set       *load.Set
	model     *check.Model
	inference *check.Inference

	files        map[*syntax.Source]*load.File
	mentions     map[*syntax.Source][]*mention // in order of position
	declarations []*declaration
	classes      map[key]*declaration // as a user's file sees them
	dataScopes   map[*check.DataClass]*scope
	families     map[key][]*declaration // of data methods
	channels     []channel
}

// A channel lists the families of the ports that it joins.
type channel struct {
	inner []*declaration
	outer *declaration // the port of its cluster, or nil
}

// file returns the file at a path, or nil.
func (ix *Index) file(path string) *load.File {
	for _, f := range ix.set.Files {
		if f.Source.Path == path {
			return f
		}
	}
	wanted, err := filepath.Abs(path)
	for _, f := range ix.set.Files {
		if absolute, _ := filepath.Abs(f.Source.Path); err == nil && absolute == wanted {
			return f
		}
	}
	return nil
}

func (ix *Index) embedded(p syntax.Place) bool { return p.Source != nil && ix.files[p.Source].Embedded }

// mentionAt returns the name that holds an offset or else ends there, or nil.
func (ix *Index) mentionAt(path string, offset int) *mention {
	f := ix.file(path)
	if f == nil {
		return nil
	}
	list := ix.mentions[f.Source]
	i := sort.Search(len(list), func(i int) bool { return int(list[i].Start) > offset }) - 1
	if i > 0 && int(list[i-1].End) == offset && !syntax.IsName(list[i].name) {
		i-- // between a name and an operator, the name is meant
	}
	if i < 0 || int(list[i].End) < offset {
		return nil
	}
	return list[i]
}

// mentionsIn yields the mentions of a namespace, in order of file and position.
func (ix *Index) mentionsIn(space namespace) iter.Seq[*mention] {
	return func(yield func(*mention) bool) {
		for _, f := range ix.set.Files {
			for _, m := range ix.mentions[f.Source] {
				if m.space == space && !yield(m) {
					return
				}
			}
		}
	}
}

func (ix *Index) sortMentions() {
	for source, list := range ix.mentions {
		slices.SortStableFunc(list, func(a, b *mention) int { return cmp.Compare(a.Start, b.Start) })
		// The variables in "a, b : T" each mention T.
		ix.mentions[source] = slices.CompactFunc(list, func(a, b *mention) bool { return a.Span == b.Span })
	}
}

// receiver returns the class on which a data method is called, or nil if it could be any.
func (ix *Index) receiver(m *mention) *scope {
	var inSight []syntax.Variable
	for d := range m.scope.visible(variables) {
		inSight = append(inSight, d.variable)
	}
	return ix.dataScopes[ix.inference.ReceiverOf(m.node.(*syntax.Call), m.Source, m.scope.data, inSight)]
}

// meanings returns what a mention may stand for.
// Only a call of a data method can have several, each of another family.
func (ix *Index) meanings(m *mention) []*declaration {
	if m.space != dataMethods || m.declares {
		if m.target == nil {
			return nil
		}
		return []*declaration{m.target}
	}
	receiver := ix.receiver(m)
	if method := receiver.lookup(m.key); method != nil {
		return []*declaration{method}
	}
	all := ix.families[m.key]
	below := slices.DeleteFunc(slices.Clone(all), func(d *declaration) bool { return !d.home.within(receiver) })
	if len(below) > 0 {
		return below
	}
	return all
}

// family returns the declarations that override each other with d.
func (ix *Index) family(d *declaration) (list []*declaration) {
	for _, other := range ix.declarations {
		if other.family == d.family && other.exists() {
			list = append(list, other)
		}
	}
	return list
}
