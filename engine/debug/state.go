package debug

import "sojourn/engine/syntax"

// A Status is what a process is doing. That of a cluster is the first that any of its processes has.
type Status uint8

// The statuses.
const (
	Ready   Status = iota // it can take a step now
	Waiting               // for time to pass
	Blocked
	Finished
)

// An Instance is a process or a cluster at one moment.
type Instance struct {
	Path, Class string
	Status      Status
	Until       float64        // the end of its first delay, while it is Waiting
	Next        []syntax.Place // the statements that it stands at
	Within      []syntax.Place // the calls that led there
	Fill        *Fill          // if it holds a queue
	HasFailed   bool           // a process whose error has ended the run; it counts as Blocked
}

// A Fill is how much a queue holds.
type Fill struct {
	Variable       string
	Size, Capacity int // a capacity of 0 is unknown, or unbounded
}

// A Ref names something that has variables. It is a way there from an instance, so it can be used again after a step.
type Ref string

// A Variable is a line of an inspector.
type Variable struct {
	Name, Class string
	Text        string // its printString, taken from a copy
	Ref         Ref
	Parts       int // how many variables or elements it has
	Editable    bool
}

// An Activity is a node of an execution tree.
type Activity struct {
	Text      string // such as "sel", or "In?Job(j)"
	Detail    string // such as "until 4.5", or "false: N = 0"
	Status    Status
	Place     syntax.Place
	Variables Ref  // of its method
	IsCall    bool // it is that method, and not a statement in it
	Children  []Activity
	Omitted   int // children that are left out, of very many
}

// A Wait is one way in which a process is blocked.
type Wait struct {
	Process string
	Place   syntax.Place
	What    string   // such as "to send Out!Job"
	On      []string // the processes that could end the wait
	Cause   string   // the likely one, if one shows
	Root    bool     // it is a likely cause of the standstill, and not an effect
	Idle    bool     // its process is a server that merely has no work
}

// A Standstill explains why nothing is enabled.
type Standstill struct {
	Waits   []Wait  // likely causes first, and idle servers last
	Omitted int     // waits that are left out, of very many
	Cycles  [][]int // indices of Waits, each waiting for the process of the next
}
