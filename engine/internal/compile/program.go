// Package compile turns a checked model into a program that any number of runs can share.
//
// An expression becomes a Go closure with its variables resolved to slots. A process method
// becomes a graph of instructions, each of which knows its successor: so sequence, parentheses
// and the end of an if cost nothing at run time. Process methods are compiled once for each
// class that is instantiated, which resolves virtual calls here.
package compile

import (
	"sync"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A Program is a compiled model. It is read-only.
type Program struct {
	*vm.Program
	System     *Cluster   // nil if the model has none
	Constants  []Constant // indexed as Machine.Constants is
	Shortcuts  Shortcuts
	ClassFor   map[*check.DataClass]*vm.Class
	Statements []*Instr // of all process classes that have instances

	traced func() *Traced
}

// A Constant is a ${NAME}, with the places that use it.
type Constant struct {
	Name string
	Uses []syntax.Place
}

// A Process is a process class. Its slots are its parameters and then its variables.
type Process struct {
	*check.ProcessClass
	Start *Instr
	Uses  []Use // indexed by Instr.Use
}

// A Message is a message on a port.
type Message struct {
	Port, Name string
	Arity      int
}

// A Use is what the methods of a process class do with a message.
type Use struct {
	Message
	PortIndex      int
	Sent, Received bool
	Conditional    bool // some receive has a reception condition
}

type compiler struct {
	*Program
	model     *check.Model
	library   map[*syntax.Source]bool
	constants map[string]int
	clusters  map[*check.ClusterClass]*Cluster
	processes map[*check.ProcessClass]*Process

	purity          purity
	onlyReturnsSelf map[*vm.Method]bool
	calls           []callUse
	twins           *Traced // nil unless it is compiling those
	isSymbolic      bool
}

// Compile compiles a model that has no errors.
func Compile(set *load.Set, model *check.Model) *Program { return With(AllShortcuts, set, model) }

// With is Compile with only some of the shortcuts.
func With(shortcuts Shortcuts, set *load.Set, model *check.Model) *Program {
	p := newCompiler(shortcuts, set, model).compile()
	p.traced = sync.OnceValue(func() *Traced { return p.trace(set, model) })
	return p
}

// ForSolving compiles a program for a machine that has [vm.Symbols]. Every operator in it is a call,
// and its methods are its own, so the solver may replace them.
func ForSolving(set *load.Set, model *check.Model) *Program {
	c := newCompiler(InlineAccessors, set, model)
	c.isSymbolic = true
	return c.compile()
}

func newCompiler(shortcuts Shortcuts, set *load.Set, model *check.Model) *compiler {
	c := &compiler{
		Program:   &Program{Program: &vm.Program{Sites: make([]vm.Site, 1)}, Shortcuts: shortcuts},
		model:     model,
		library:   make(map[*syntax.Source]bool),
		constants: make(map[string]int),
		clusters:  make(map[*check.ClusterClass]*Cluster),
		processes: make(map[*check.ProcessClass]*Process),

		onlyReturnsSelf: make(map[*vm.Method]bool),
	}
	for _, file := range set.Files {
		c.library[file.Source] = file.Library
	}
	return c
}

func (c *compiler) compile() *Program {
	c.dataClasses()
	if c.model.System != nil {
		c.System = c.cluster(c.model.System)
	}
	if c.Shortcuts.Has(ShareFrozen) {
		c.markFrozen()
	}
	return c.Program
}
