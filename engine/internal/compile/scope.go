package compile

import (
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A Slot is where a variable lives: in the frame, or in the object or process.
type Slot struct {
	Index int32
	Local bool
}

// In returns the cells that hold the slot.
func (s Slot) In(f *vm.Frame) *vm.Cells {
	if s.Local {
		return &f.Cells
	}
	return &f.Self.Object().Cells
}

// Reads is what an expression uses directly, leaving out what the methods that it calls use.
type Reads struct {
	Fields, Locals []int32
	Time           bool
	Assigns        bool // a variable that outlives the evaluation
	calls          []*vm.Selector
}

// A scope compiles the expressions of one method.
type scope struct {
	*compiler
	source         *syntax.Source
	fields, locals variables
	class          *vm.Class               // the class of a data method, else nil
	numbers        map[*syntax.Literal]int // the locals that stand for the numbers of an instance's argument

	uses           Reads
	depth, deepest int
	line           int // of the point or statement that leads here, in a twin
	selves         int // how often self occurs
}

// variables are declarations by name.
type variables map[string]variable

type variable struct {
	index int32
	class syntax.Ident
}

func slotsByName(lists ...[]syntax.Variable) variables {
	var slots variables
	next := int32(0)
	for _, list := range lists {
		for _, declared := range list {
			if slots == nil {
				slots = make(variables)
			}
			slots[declared.Name.Name] = variable{next, declared.Type}
			next++
		}
	}
	return slots
}

func (c *compiler) newScope(source *syntax.Source, fields variables, locals ...[]syntax.Variable) *scope {
	return &scope{compiler: c, source: source, fields: fields, locals: slotsByName(locals...)}
}

func (s *scope) classIn(name syntax.Ident) *vm.Class {
	return s.ClassFor[s.model.DataClassIn(s.source, name.Name)]
}

func (s *scope) variable(name string) variable {
	if v, ok := s.locals[name]; ok {
		return v
	}
	return s.fields[name]
}

func (s *scope) slot(name string) Slot {
	_, isLocal := s.locals[name]
	return Slot{s.variable(name).index, isLocal}
}

func (s *scope) slots(names []syntax.Ident) []Slot {
	list := make([]Slot, len(names))
	for i, name := range names {
		list[i] = s.slot(name.Name)
	}
	return list
}

func (s *scope) noteRead(slot Slot) {
	list := &s.uses.Fields
	if slot.Local {
		list = &s.uses.Locals
	}
	// A repeat does no harm, so only the latest few are searched.
	if !slices.Contains((*list)[max(0, len(*list)-16):], slot.Index) {
		*list = append(*list, slot.Index)
	}
}

// readsOf returns what the expressions that compile compiles use.
func (s *scope) readsOf(compile func()) *Reads {
	s.uses = Reads{}
	compile()
	reads := s.uses
	s.uses = Reads{}
	return &reads
}

func (s *scope) site(span syntax.Span) vm.SiteID { return s.callSite(span, "", nil) }

func (s *scope) callSite(span syntax.Span, name string, receiver syntax.Expr) vm.SiteID {
	s.Sites = append(s.Sites, vm.Site{Place: s.source.At(span), Name: name, Receiver: receiver, Library: s.library[s.source]})
	return vm.SiteID(len(s.Sites) - 1)
}
