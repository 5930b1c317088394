package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

const adviceToRun = "use run to estimate its results"

// loadTolerance is how near to 1 a load may be for rounding to hide on which side it is.
const loadTolerance = 1e-12

// refusalAt blames a station, whose mark gets a few words.
func (m *model) refusalAt(station int, phrase, reason string) *kind.Refusal {
	s := &m.stations[station]
	return &kind.Refusal{Place: m.source.At(s.span), Reason: reason,
		Marks: []kind.Mark{{Element: StationElement(s.name), Lines: []string{phrase}, Alarm: true}}}
}

// checkProductForm returns nil if every station is of a type that is known to give one. The conditions are only
// sufficient. It names the first station that fails them, and marks all.
func (m *model) checkProductForm() (refusal *kind.Refusal) {
	var others []string
	for s := range m.stations {
		phrase, reason := m.objection(s)
		if reason == "" {
			phrase, reason = m.stackObjection(s)
		}
		if reason == "" {
			continue
		} else if next := m.refusalAt(s, phrase, "no product form is established: "+reason); refusal == nil {
			refusal = next
		} else {
			refusal.Marks, others = append(refusal.Marks, next.Marks...), append(others, m.stations[s].name)
		}
	}
	if others != nil {
		refusal.Reason += " (the conditions also fail at " + words.Listed(others) + ")"
	}
	return refusal
}

// objection says why a station is not known to be quasi-reversible, in a few words and in full.
func (m *model) objection(index int) (phrase, reason string) {
	s := &m.stations[index]
	var classes []int
	for c := range m.classes {
		if m.node(index, c).isVisited {
			classes = append(classes, c)
		}
	}
	subject := ""
	switch {
	case classes == nil:
		return "", ""
	case s.capacity > 0:
		return "finite capacity", fmt.Sprintf("%s must have room for every job, but its capacity is %d and not unlimited", s.name, s.capacity)
	case !s.isSignalled && (s.policy == ps || s.policy == delay || s.policy == lcfs && s.servers == 1 || m.neverQueues(index)):
		return "", ""
	case !s.isSignalled && s.policy == lcfs:
		subject = fmt.Sprintf("the lcfs station %s, which has %d servers,", s.name, s.servers)
	case !s.isSignalled:
		subject = "the fcfs station " + s.name
	case s.policy == delay:
		return "signals at a delay", fmt.Sprintf("%s gets signals, so it must have 1 server, but as a delay it has one for every job", s.name)
	case s.servers > 1:
		return "signals, several servers", fmt.Sprintf("%s gets signals, so it must have 1 server, but it has %d", s.name, s.servers)
	case s.speeds != nil && (slices.Min(s.speeds) != 1 || slices.Max(s.speeds) != 1):
		n := 1 + slices.IndexFunc(s.speeds, func(speed float64) bool { return speed != 1 })
		return "signals, varying speed", fmt.Sprintf("%s gets signals, so its speed must always be 1, but it is %s when it holds %d", s.name, words.Rounded(s.speed(n)), n)
	case len(classes) > 1:
		return "signals, several classes", fmt.Sprintf("%s gets signals, so it must serve 1 class, but it serves %d", s.name, len(classes))
	default:
		subject = s.name + ", which gets signals,"
	}
	first := m.node(index, classes[0]).service
	for _, c := range classes {
		d := m.node(index, c).service
		if !isMemoryless(d) {
			return "service not exponential", fmt.Sprintf("%s must have exponential service, with a squared coefficient of variation of 1, but the service%s is %s, with %s",
				subject, m.ofClass(c), d, words.Rounded(variability(d)))
		} else if !isSameTime(d.Mean, first.Mean) {
			return "service differs by class", fmt.Sprintf("%s must have the same mean service time for every class, but it is %.14g for %s and %.14g for %s",
				subject, first.Mean, m.classes[classes[0]].name, d.Mean, m.classes[c].name)
		}
	}
	return "", ""
}

// neverQueues reports whether a station has a server for every job that can come, so that its policy does not matter.
func (m *model) neverQueues(station int) bool {
	var seen []int
	jobs := 0
	for _, n := range m.nodesAt(station) {
		if n.isVisited && n.chain == none {
			return false
		} else if n.isVisited && !slices.Contains(seen, n.chain) {
			seen, jobs = append(seen, n.chain), jobs+m.chains[n.chain].population
		}
	}
	return jobs <= m.stations[station].servers
}

func isSameTime(a, b float64) bool { return math.Abs(a-b) <= 1e-12*max(a, b) }

// isMemoryless also takes the other ways to write an exponential time, and no time at all.
func isMemoryless(d kind.Distribution) bool {
	if d.Shape == kind.Hyperexponential {
		return !slices.ContainsFunc(d.Branches, func(b kind.Branch) bool { return !isSameTime(b.Mean, d.Branches[0].Mean) })
	}
	return d.Mean == 0 || d.Shape == kind.Exponential || d.Shape == kind.Erlang && d.Phases == 1
}

// variability returns the squared coefficient of variation.
func variability(d kind.Distribution) float64 {
	if d.Shape == kind.Constant {
		return 0
	}
	return max(0, d.Moment(2)/d.Mean/d.Mean-1)
}

// checkStable returns nil if no station of a network without signals is overloaded.
func (m *model) checkStable(t *traffic) *kind.Refusal { return m.checkLoads(t.flow, nil) }

// checkLoads names the station with the highest load if that is not below 1, and marks all that are overloaded.
func (m *model) checkLoads(flow, signals []float64) *kind.Refusal {
	var unstable []int
	for s := range m.stations {
		if m.stations[s].capacity == 0 && !(m.load(s, flow, signals) < 1-loadTolerance) {
			unstable = append(unstable, s)
		}
	}
	if unstable == nil {
		return nil
	}
	slices.SortStableFunc(unstable, func(a, b int) int { return cmp.Compare(m.load(b, flow, signals), m.load(a, flow, signals)) })
	worst, arriving := unstable[0], 0.0
	for c, n := range m.nodesAt(worst) {
		if n.chain == none {
			arriving += flow[m.nodeOf(worst, c)]
		}
	}
	load, takers := m.load(worst, flow, signals), "it can serve"
	if signals != nil && signals[worst] > 0 {
		takers = "service and signals can remove"
	}
	refusal := &kind.Refusal{Place: m.source.At(m.stations[worst].span), Advice: "its queue grows without bound, so lower its arrivals or speed it up",
		Reason: fmt.Sprintf("%s is unstable: its load is %s and must be below 1, since jobs arrive at rate %s and %s %s",
			m.stations[worst].name, words.Rounded(load), words.Rounded(arriving), takers, words.Rounded(arriving/load))}
	var others []string
	for _, s := range unstable {
		load := words.Rounded(m.load(s, flow, signals))
		refusal.Marks = append(refusal.Marks, kind.Mark{Element: StationElement(m.stations[s].name), Lines: []string{"unstable", "load " + load}, Bar: 1, Alarm: true})
		others = append(others, m.stations[s].name+" at "+load)
	}
	if len(others) > 1 {
		refusal.Reason += " (also unstable: " + words.Listed(others[1:]) + ")"
	}
	return refusal
}

// checkUpstream finds an overload in a network without a product form. The traffic equations still hold at the
// stations that no job reaches by way of a capacity or of signals.
func (m *model) checkUpstream(t *traffic) *kind.Refusal {
	flow, isThinned := slices.Clone(t.flow), make([]bool, len(m.nodes))
	var thinned []int
	add := func(n int) {
		if !isThinned[n] {
			isThinned[n], flow[n], thinned = true, 0, append(thinned, n)
		}
	}
	for n := range m.nodes {
		if s := &m.stations[m.stationOf(n)]; m.nodes[n].isVisited && (s.capacity > 0 || s.isSignalled) {
			add(n)
		}
	}
	for i := 0; i < len(thinned); i++ {
		m.successors(thinned[i], true, add)
	}
	return m.checkStable(&traffic{flow})
}

// unbounded returns a station that can hold any number of jobs, or none if the network has finitely many states.
func (m *model) unbounded() int {
	for s := range m.stations {
		if open, _ := m.visitors(s); open && m.stations[s].capacity == 0 {
			return s
		}
	}
	return none
}
