package engine

// A Cluster is the structure of the system or of a cluster class: what a diagram shows.
type Cluster struct {
	Class     string // "" for the system
	Ports     []string
	Instances []Instance
	Channels  []Channel
}

// An Instance is a process or a cluster inside a [Cluster].
type Instance struct {
	Name      string
	Class     string
	Arguments []Argument
	Ports     []Port
	Inside    *Cluster // nil for a process; shared by all instances of a cluster class
}

// An Argument is the value of an instance's parameter, as written in the model.
type Argument struct{ Name, Text string }

// A Port lists the names of the messages that leave and enter through it.
// For a cluster they are those of the processes behind the port.
type Port struct {
	Name     string
	Sends    []string
	Receives []string
}

// A Channel joins ports.
type Channel struct{ Ends []End }

// An End is a port of an instance, or of the enclosing cluster if Instance is "".
type End struct{ Instance, Port string }
