package engine

import "sojourn/engine/syntax"

// A Class is a process class or a cluster class.
type Class struct {
	Name       string
	Place      syntax.Place // of its name
	Parameters []Parameter  // the inherited ones too
	Ports      []Port
	// One of these two is set.
	Process *syntax.ProcessClass
	Inside  *Cluster
}

// A Parameter is one of a class, with its declared class.
type Parameter struct{ Name, Type string }

// A Cluster is the structure of the system or of a cluster class: what a diagram shows.
// Its instances and channels are in the order of those of Decl.
type Cluster struct {
	Class     string // "" for the system
	Ports     []string
	Instances []Instance
	Channels  []Channel

	Decl   *syntax.ClusterClass
	Source *syntax.Source
}

// An Instance is a process or a cluster inside a [Cluster].
type Instance struct {
	Name      string
	Class     string
	Copies    string // the ranges of a multiple, such as "i : N"; else ""
	Arguments []Argument
	Ports     []Port
	Inside    *Cluster // nil for a process; shared by all instances of a cluster class
	Of        *Class   // nil if there is no such class
}

// An Argument is the value of an instance's parameter, as written in the model.
type Argument struct{ Name, Text string }

// A Port lists the messages that leave and enter through it.
// For a cluster they are those of the processes behind the port.
type Port struct {
	Name     string
	Sends    []string // names, each once
	Receives []string
	Messages []Message
}

// A Message is a declared signature.
type Message struct {
	Name  string
	Send  bool
	Types []string
}

// A Channel joins ports.
type Channel struct {
	Ends   []End
	Copies string // the ranges of a multiple, else ""
}

// An End is a port of an instance, or of the enclosing cluster if Instance is "".
type End struct {
	Instance, Port string
	Index          string // "i + 1" in Stage[i + 1].In; "" is every copy of a multiple
}
