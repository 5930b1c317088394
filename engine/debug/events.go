package debug

// An Event is a message, or an advance of time if it has no Name.
type Event struct {
	Step      int64 // the run's count of steps just after it
	Time      float64
	From, To  End
	Name      string
	Arguments []Variable
}

// An End is a port of a process.
type End struct{ Process, Port string }

// A Traffic counts the messages of one name from one port to another.
type Traffic struct {
	From, To End
	Name     string
	Count    int64
}

// A Phase is the start of a stretch in which a process does one thing.
type Phase struct {
	Step    int64
	Time    float64
	Process string
	Status  Status
	Doing   string // the method that it is in
}

// A Sample is a new value of a followed variable. A collection counts as its length, and true as 1.
type Sample struct {
	Step     int64
	Time     float64
	Variable string
	Value    float64
}

// A Recording says what to keep of a run's steps. The zero Recording keeps nothing, and costs nothing.
type Recording struct {
	Events    bool
	Traffic   bool
	Phases    bool
	Variables []string // such as Server.N
}

// A Record is what was kept of the steps after From, up to and including To.
type Record struct {
	From, To int64
	Events   []Event
	Traffic  []Traffic
	Phases   []Phase // they begin with that of each process at From
	Samples  []Sample
}
