// Package network is the kind of model that is a queueing network: open, closed or mixed, with several classes of jobs.
//
// The reader (read.go) turns routes or visit counts into one picture that every method shares: a node is a class at a
// station, and each node has its hops (routing.go). The traffic equations over those nodes (traffic.go) give the arrival
// rates of the open classes and the visit ratios of the closed ones. Where the conditions for a product form hold
// (conditions.go), each station is then solved on its own (open.go, signals.go) or by mean value analysis (closed.go);
// elsewhere a finite network is solved as a Markov chain (chain.go). Every solver returns [measures], from which
// results.go makes the named results, so that they mean the same whatever the method. A run (translate.go) measures the same.
//
// The results at a station, for all its jobs or for one class:
//
//	throughput   services completed per unit of time
//	utilisation  the mean share of the servers that are busy; with speeds, the share of time with any job; at a delay, jobs
//	jobs         the mean number there, waiting or in service
//	response     the mean stay of a job that got in, however the stay ends: jobs / rate of admissions
//	wait         the part of that without a server: (jobs - busy servers) / rate of admissions; shared servers count by share
//	loss         the share of the arriving jobs that find it full or are destroyed there by a signal
//
// For an open class, and for the whole of a network that has only open classes:
//
//	throughput   jobs per unit of time that leave it after a service: they depart, turn into a signal or switch class
//	response     jobs / rate at which jobs enter it; one that is turned away on arriving from outside never enters
//	empty        the probability that there is no job at all (the whole network only)
//
// For a closed class, throughput is its cycles per unit of time, which are its services at the reference station
// divided by class.cycleVisits; without a reference it is the rate at which jobs switch to the class. Its jobs are all
// of them, and its response is jobs / throughput, leaving out the jobs at the reference if class.thinks.
//
// A signal takes the job that came last at an fcfs or lcfs station, and any job with equal chances at the others. A
// trigger moves that job, in its class; otherwise it is destroyed. A job leaves its station before it, or the signal
// that it becomes, arrives anywhere.
package network

import (
	"strconv"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// The methods.
const (
	productForm = "product-form"
	exactMVA    = "mva"
	approximate = "approximate"
	byChain     = "chain"
)

// Kind is kind = "network".
var Kind = kind.Kind{
	Name:  "network",
	Title: "Queueing network",
	Empty: "format = 1\nkind = \"network\"\n\nstations = []\n\narrivals = []\n\nroutes = []\n",
	Methods: []kind.Method{
		{Name: productForm, Summary: "exact, from the product form of a Jackson, BCMP or G-network"},
		{Name: exactMVA, Summary: "exact mean value analysis of a closed or mixed network"},
		{Name: approximate, Summary: "approximate mean value analysis, for large populations"},
		{Name: byChain, Summary: "from the Markov chain of a network with finitely many states"},
	},
	Read: read,
}

// StationElement names a station in the drawing.
func StationElement(name string) kind.Element { return kind.Element("station:" + name) }

// ExitElement names the link from a station to the sink.
func ExitElement(station string) kind.Element { return kind.Element("exit:" + station) }

// ClassElement names a class in the drawing.
func ClassElement(name string) kind.Element { return kind.Element("class:" + name) }

// ArrivalElement names a source in the drawing, by its index in the file.
func ArrivalElement(index int) kind.Element { return kind.Element("arrival:" + strconv.Itoa(index)) }

// RouteElement names a route in the drawing, by its index in the file.
func RouteElement(index int) kind.Element { return kind.Element("route:" + strconv.Itoa(index)) }

// TriggerElement names a trigger in the drawing, by its index in the file.
func TriggerElement(index int) kind.Element { return kind.Element("trigger:" + strconv.Itoa(index)) }

// Policies returns the values of a station's "policy".
func Policies() []string { return []string{"fcfs", "ps", "lcfs", "delay"} }

type policy uint8

const (
	fcfs  policy = iota
	ps           // the servers are shared equally, and a job uses at most one
	lcfs         // preemptive: the newest jobs have the servers, and the others resume later
	delay        // a server for every job
)

func (p policy) String() string { return Policies()[p] }

// none stands for a station, class or route that is not given.
const none = -1

type model struct {
	source   *syntax.Source
	classes  []class // at least one
	stations []station
	arrivals []arrival
	routes   []route
	triggers []trigger
	nodes    []node         // see [model.nodeOf]
	chains   []routingChain // the closed ones
	extreme  *kind.Refusal  // see [kind.Reader.Extreme]
}

type class struct {
	name        string // "" for the one class of a file that declares none; it has no results of its own
	span        syntax.Span
	isClosed    bool
	population  int     // its jobs start at the reference; 0 for a closed class that jobs only switch to
	reference   int     // a station; none for an open class, and perhaps if the population is 0
	thinks      bool    // the file names a delay as the reference, which the response then leaves out
	byVisits    bool    // it has visits in place of routes
	cycleVisits float64 // services at the reference in each cycle: 1, unless byVisits
}

type station struct {
	name        string
	span        syntax.Span
	policy      policy
	servers     int       // 1 at a delay, and with speeds
	speeds      []float64 // with 1, 2, … jobs, the last holding for more too; or nil
	capacity    int       // of jobs, including those in service; 0 for no limit
	triggers    []int     // those that start here, with a probability above 0
	isSignalled bool      // signals can arrive here
}

// speed returns the work that the station does per unit of time while it has n jobs.
func (s *station) speed(n int) float64 {
	if n > 0 && s.speeds != nil {
		return s.speeds[min(n, len(s.speeds))-1]
	}
	return float64(s.busy(n))
}

// busy returns how many servers work while the station has n jobs.
func (s *station) busy(n int) int {
	if s.policy == delay {
		return n
	}
	return min(n, s.servers)
}

// steadyFrom returns the number of jobs from which a station that is no delay works at its last speed.
func (s *station) steadyFrom() int { return max(s.servers, len(s.speeds)) }

type arrival struct {
	at, class int // at may be none if the class is byVisits; a signal has the class none
	rate      float64
	isSignal  bool
	span      syntax.Span
	// hops say where its jobs or signals go. They add up to 1, unless the visits of the class add up to less:
	// the other jobs then pass through in no time, and count for the throughput and the response of the class.
	hops []hop
}

type route struct {
	from, to    int
	class       int // none for every class
	becomes     int // none to stay in the class
	probability float64
	isSignal    bool
	span        syntax.Span
}

type trigger struct {
	from, to    int
	probability float64
	span        syntax.Span
}

// A node is a class at a station.
type node struct {
	isVisited  bool // jobs can get here; the other nodes have no results
	hasService bool // true of every visited node
	service    kind.Distribution
	visits     float64 // as the file gives them, for a class that is byVisits
	hops       []hop   // after a service; read-only, since the nodes of a class that is byVisits share theirs
	exit       float64 // the probability that the hops leave over
	chain      int     // its index in model.chains, or none if it is open or not visited
}

// A hop is a way for a job to go on, with a probability above 0.
type hop struct {
	station, class int
	probability    float64
	isSignal       bool // the job is gone, and a signal arrives at the station
	route          int  // none if it stands for visits or for an arrival
}

// A routingChain is a set of nodes among which a fixed number of jobs circulate. Without class switching it is a closed class.
type routingChain struct {
	population int   // above 0
	class      int   // the first whose jobs start in it
	nodes      []int // the first is that class at its reference
}

func (m *model) nodeOf(station, class int) int { return station*len(m.classes) + class }
func (m *model) stationOf(node int) int        { return node / len(m.classes) }
func (m *model) classOf(node int) int          { return node % len(m.classes) }

// node returns a class at a station.
func (m *model) node(station, class int) *node { return &m.nodes[m.nodeOf(station, class)] }

// nodesAt returns the nodes of a station, by class.
func (m *model) nodesAt(station int) []node {
	return m.nodes[m.nodeOf(station, 0):m.nodeOf(station+1, 0)]
}

// visitors reports whether jobs of open and of closed classes come to a station.
func (m *model) visitors(station int) (open, closed bool) {
	for _, n := range m.nodesAt(station) {
		open, closed = open || n.isVisited && n.chain == none, closed || n.chain != none
	}
	return open, closed
}

// isOpen reports whether no class is closed, so that the whole network has results.
func (m *model) isOpen() bool {
	for _, c := range m.classes {
		if c.isClosed {
			return false
		}
	}
	return true
}

// measures are what every solver computes.
type measures struct {
	at    []nodeMeasures // by node
	full  []float64      // by station: the share of time at its capacity
	empty float64        // the probability of no job at all; it is read only if the network is open
}

type nodeMeasures struct {
	jobs       float64
	busy       float64 // the mean of station.busy; where servers are shared, this class's share of it
	waiting    float64 // jobs - busy, from a solver that has it without that subtraction; else 0
	throughput float64 // services completed per unit of time
	// Jobs per unit of time that find the station full, that a signal destroys, and that a trigger moves away.
	refused, destroyed, moved float64
}

func (m *model) newMeasures() *measures {
	return &measures{at: make([]nodeMeasures, len(m.nodes)), full: make([]float64, len(m.stations))}
}

// traffic is the solution of the traffic equations, which take no account of signals and capacities.
type traffic struct {
	// flow is by node. For an open class it is the arrival rate; for a closed one, the visits for each visit to the
	// first node of its routing chain.
	flow []float64
}
