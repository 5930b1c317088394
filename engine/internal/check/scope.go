package check

import (
	"iter"
	"maps"

	"sojourn/engine/syntax"
)

// A scope is a stack of the variables in sight: the members of a class, then those of one method.
// One scope serves a whole pass, so entering a method allocates nothing.
type scope struct {
	bindings []binding
	byName   map[string]int // into bindings
}

type binding struct {
	*syntax.Variable
	hidden int // the index of the binding that this one shadows, or -1
	used   bool
}

// mark returns the height of the stack, for leave.
func (s *scope) mark() int { return len(s.bindings) }

// push declares a variable, and returns the index of the one that it shadows, or -1.
func (s *scope) push(v *syntax.Variable) int {
	if s.byName == nil {
		s.byName = make(map[string]int)
	}
	hidden, ok := s.byName[v.Name.Name]
	if !ok {
		hidden = -1
	}
	s.byName[v.Name.Name] = len(s.bindings)
	s.bindings = append(s.bindings, binding{Variable: v, hidden: hidden})
	return hidden
}

func (s *scope) pushAll(lists ...[]syntax.Variable) {
	for _, list := range lists {
		for i := range list {
			s.push(&list[i])
		}
	}
}

// leave forgets the variables declared since mark.
func (s *scope) leave(mark int) {
	for i := len(s.bindings) - 1; i >= mark; i-- {
		if b := s.bindings[i]; b.hidden < 0 {
			delete(s.byName, b.Name.Name)
		} else {
			s.byName[b.Name.Name] = b.hidden
		}
	}
	s.bindings = s.bindings[:mark]
}

func (s *scope) find(name string) (index int, ok bool) {
	index, ok = s.byName[name]
	return index, ok
}

func (s *scope) names() iter.Seq[string] { return maps.Keys(s.byName) }
