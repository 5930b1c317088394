// Package compile turns a checked model into a program that any number of runs can share.
//
// An expression becomes a Go closure with its variables resolved to slots. A process method
// becomes a graph of instructions, each of which knows its successor: so sequence, parentheses
// and the end of an if cost nothing at run time. Process methods are compiled once for each
// class that is instantiated, which resolves virtual calls here.
package compile

import (
	"sojourn/engine/internal/check"
	"sojourn/engine/internal/load"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A Program is a compiled model. It is read-only.
type Program struct {
	*vm.Program
	System    *Cluster   // nil if the model has none
	Constants []Constant // indexed as Machine.Constants is
	Shortcuts Shortcuts
	ClassFor  map[*check.DataClass]*vm.Class
}

// A Constant is a ${NAME}, with its first use.
type Constant struct {
	Name  string
	Place syntax.Place
}

// A Cluster is a cluster class or the system.
type Cluster struct {
	*check.ClusterClass
	Parts []Part
	// Size counts the instances at all depths. It is a float so that absurd nesting cannot overflow it.
	Size float64
}

// A Part is an instance within a cluster class. It has a Process or a Cluster.
type Part struct {
	Name      string
	Site      vm.SiteID
	Process   *Process
	Cluster   *Cluster
	Arguments []vm.Expr // in the order of the parameters; they see the enclosing parameters as locals
}

// Parameters returns those of the part's class.
func (p *Part) Parameters() []syntax.Variable {
	if p.Process != nil {
		return p.Process.Parameters
	}
	return p.Cluster.Decl.Parameters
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
}

// Compile compiles a model that has no errors.
func Compile(set *load.Set, model *check.Model) *Program { return With(AllShortcuts, set, model) }

// With is Compile with only some of the shortcuts.
func With(shortcuts Shortcuts, set *load.Set, model *check.Model) *Program {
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
	c.dataClasses()
	if model.System != nil {
		c.System = c.cluster(model.System)
	}
	if shortcuts.Has(ShareFrozen) {
		c.markFrozen()
	}
	return c.Program
}

func (c *compiler) cluster(class *check.ClusterClass) *Cluster {
	if done := c.clusters[class]; done != nil {
		return done
	}
	cluster := &Cluster{ClusterClass: class}
	c.clusters[class] = cluster
	s := c.newScope(class.Source, nil, class.Decl.Parameters)
	for _, instance := range class.Instances {
		part := Part{Name: instance.Name.Name, Site: s.site(instance.Name.Span)}
		if cluster.Size++; instance.Cluster != nil {
			part.Cluster = c.cluster(instance.Cluster)
			cluster.Size += part.Cluster.Size
		} else {
			part.Process = c.process(instance.Process)
		}
		values := make(map[string]syntax.Expr, len(instance.Arguments))
		for _, argument := range instance.Arguments {
			values[argument.Name.Name] = argument.Value
		}
		for _, parameter := range part.Parameters() {
			part.Arguments = append(part.Arguments, s.expr(values[parameter.Name.Name]))
		}
		cluster.Parts = append(cluster.Parts, part)
	}
	return cluster
}
