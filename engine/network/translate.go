package network

import (
	_ "embed"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/translate"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A network runs as a Station for each station, with a Router behind it that has an outlet for each of its routes. All
// that lead to one station share a channel, and a Census hears where jobs enter, leave and switch. The classes are the
// same for every network, less what it has no use for, so this file writes little but the system.
//
// translate_wiring.go makes the routers, translate_outlook.go estimates the loads, and translate_results.go decides from
// those which results a run waits for.

//go:embed translate.poosl.tmpl
var classText string

var sharedClasses = translate.NewClasses[features](classText)

// maxWays keeps a router's list of ways within the nesting that POOSL allows.
const maxWays = 9000

// features says what a network needs of the classes.
type features struct {
	Open, Closed                 bool // there are sources; there are populations
	Named, Classes, Whole        bool // it has results for a class; for classes at stations; for the whole network
	Exits, Passes, Switches      bool // jobs leave; do so without any visit; change class or turn into signals
	Signals, Triggers            bool
	Capacities, Speeds           bool
	FirstCome, LastCome, Sharing bool
	Constants, Mixtures          bool

	Labels  []string // the arms that name the classes
	Heard   string   // the messages of the census
	Hearing []string // and the statement that takes one
}

// Losses reports whether a job can be lost.
func (f features) Losses() bool { return f.Signals || f.Capacities }

// Ranks reports whether a station has to know the order in which its jobs came.
func (f features) Ranks() bool { return f.Signals || f.LastCome }

// RoutersLog reports whether the routers have anything to tell the census.
func (f features) RoutersLog() bool { return f.Switches || f.Closed }

type translator struct {
	*model
	*wiring
	*runPlan
	kind.Writer
	has features
}

// Translate writes the network as POOSL, with monitors that are named as the solver's values are.
func (m *model) Translate() (kind.Translation, error) {
	t := &translator{model: m, wiring: m.wire()}
	for _, r := range t.routers {
		if len(r.ways) > maxWays {
			return kind.Translation{}, &kind.Refusal{
				Place:  m.source.At(r.span),
				Reason: fmt.Sprintf("jobs have %d ways to go on from here, and a run allows %d", len(r.ways), maxWays),
				Advice: "solve the network, or split the choice over delays with service = 0",
			}
		}
	}
	t.runPlan = m.planRun()
	t.findFeatures()
	t.writePart("head")
	t.writeSystem()
	t.writePart("classes")
	t.writeRouterClasses()
	t.writePart("rest")

	out := t.Translation()
	out.Fixed, out.Notes, out.OpenEnded = t.fixed.Values, t.notes, t.isOpenEnded
	out.Shows, out.Flows = t.animation()
	return out, nil
}

func (t *translator) writePart(name string) { t.Line("%s", sharedClasses.Part(name, t.has)) }

func (t *translator) findFeatures() {
	f := &t.has
	f.Closed, f.Whole, f.Exits = len(t.chains) > 0, t.isOpen(), t.sink.isJoined()
	f.Named, f.Classes = t.classes[0].name != "", len(t.classes) > 1
	for _, s := range t.sources {
		f.Open = f.Open || s.arrival != none
		f.Passes = f.Passes || s.mayPass
	}
	for _, r := range t.routers {
		for _, w := range r.ways {
			f.Triggers, f.Switches = f.Triggers || w.isTrigger, f.Switches || w.becomes != w.class
		}
	}
	for i, s := range t.stations {
		if t.inlets[i] == nil {
			continue
		}
		f.Signals, f.Capacities, f.Speeds = f.Signals || s.isSignalled, f.Capacities || s.capacity > 0, f.Speeds || s.speeds != nil
		f.FirstCome, f.LastCome = f.FirstCome || s.policy == fcfs, f.LastCome || s.policy == lcfs
		f.Sharing = f.Sharing || s.policy == ps || s.policy == delay
		for _, n := range t.nodesAt(i) {
			f.Constants = f.Constants || n.isVisited && n.service.Shape == kind.Constant
			f.Mixtures = f.Mixtures || n.isVisited && n.service.Shape == kind.Hyperexponential
		}
	}
	for c := range t.classes {
		f.Labels = append(f.Labels, fmt.Sprintf("case %d then %s", c+1, kind.StringLiteral(t.jobLabel(c))))
	}
	f.Labels = append(f.Labels, "default "+kind.StringLiteral(t.jobLabel(none)))
	f.describeCensus()
}

// jobLabel returns how a job of a class prints. The class none stands for a signal.
func (m *model) jobLabel(class int) string {
	switch {
	case class == none:
		return "signal"
	case m.classes[class].name == "":
		return "job"
	}
	return m.classes[class].name
}

func (f *features) describeCensus() {
	var heard []string
	hear := func(isHeard bool, signature, reception, ofClass, ofWhole string) {
		if !isHeard {
			return
		}
		var actions []string
		if f.Named {
			actions = append(actions, ofClass)
		}
		if f.Whole && ofWhole != "" {
			actions = append(actions, ofWhole)
		}
		heard = append(heard, "Log?"+signature)
		f.Hearing = append(f.Hearing, "or", "\tLog?"+reception+" {")
		for _, line := range strings.Split(strings.Join(actions, ";\n"), "\n") {
			f.Hearing = append(f.Hearing, "\t\t"+line)
		}
		f.Hearing = append(f.Hearing, "\t}")
	}
	const (
		leavesClass = "Tallies at(Job class) left(Job timeInClass(currentTime), %t, currentTime)"
		leavesWhole = "Whole left(Job age(currentTime), %t, currentTime)"
	)
	hear(f.Open, "Entered(Job)", "Entered(Job)", "Tallies at(Job class) count(1.0, currentTime)", "Whole count(1.0, currentTime)")
	hear(f.Exits, "Left(Job)", "Left(Job)", fmt.Sprintf(leavesClass, true), fmt.Sprintf(leavesWhole, true))
	hear(f.Losses(), "Lost(Job)", "Lost(Job)", fmt.Sprintf(leavesClass, false), fmt.Sprintf(leavesWhole, false))
	hear(f.Switches, "Switched(Job, Integer)", "Switched(Job, Class)",
		fmt.Sprintf(leavesClass, true)+";\nif Class > 0 then Tallies at(Class) count(1.0, currentTime) fi",
		"if Class = 0 then "+fmt.Sprintf(leavesWhole, true)+" fi")
	hear(f.Closed, "Cycled(Job, Real)", "Cycled(Job, Time)", "Tallies at(Job class) cycled(Time, currentTime)", "")
	f.Heard = strings.Join(heard, ", ")
	if len(heard) > 1 {
		f.Hearing[0] = "sel"
		f.Hearing = append(f.Hearing, "les;")
		return
	}
	f.Hearing = f.Hearing[1:]
	for i, line := range f.Hearing {
		f.Hearing[i] = line[1:]
	}
	f.Hearing[len(f.Hearing)-1] += ";"
}

func (t *translator) writeSystem() {
	t.Line("\nsystem")
	t.Open("instances")
	for _, s := range t.sources {
		t.From(s.span)
		if s.arrival == none {
			t.Line("%s : Population(Class := %d, Jobs := %d)", s.id, s.class+1, t.classes[s.class].population)
		} else {
			t.Line("%s : Source(Class := %d, Rate := %s)", s.id, s.class+1, kind.RealLiteral(t.arrivals[s.arrival].rate))
		}
	}
	for _, r := range t.routers {
		t.From(syntax.Span{})
		t.Blank()
		if r.station != none {
			t.writeStation(r.station)
		}
		t.writeRouter(r)
	}
	t.From(syntax.Span{})
	t.Blank()
	if t.has.Exits {
		t.Line("%s : Sink()", t.sink.id)
	}
	t.writeCensus()
	t.Close("")
	t.writeChannels()
}

func (t *translator) writeStation(index int) {
	s := &t.stations[index]
	queue := fmt.Sprintf("new(%s) servers(%d)", [...]string{fcfs: "FirstCome", ps: "Sharing", lcfs: "LastCome", delay: "Sharing"}[s.policy], s.servers)
	if s.policy == delay {
		queue = "new(Sharing) servers(nil)"
	}
	if s.capacity > 0 {
		queue += fmt.Sprintf(" capacity(%d)", s.capacity)
	}
	var speeds, service strings.Builder
	for _, speed := range s.speeds {
		fmt.Fprintf(&speeds, " speed(%s)", kind.RealLiteral(speed))
	}
	if queue += speeds.String(); s.isSignalled {
		queue += " signalled"
	}
	for c, n := range t.nodesAt(index) {
		if n.isVisited {
			fmt.Fprintf(&service, " putAt(%d, %s)", c+1, n.service.NewSampler())
		}
	}
	t.From(s.span)
	t.Open("%s : Station(Name := %s, Queue := %s,", t.inlets[index].id, kind.StringLiteral(s.name), queue)
	t.Line("Service := new(Map)%s,", &service)
	destroys := ""
	if t.has.Signals {
		destroys = ", Destroys := " + kind.RealLiteral(t.destroyedShare(s))
	}
	t.Line("Awaited := %s%s)", t.atStations[index].Literal(), destroys)
	t.Close("")
}

func routerClass(outlets int) string {
	if outlets == 1 {
		return "Router"
	}
	return "Router" + strconv.Itoa(outlets)
}

func (t *translator) writeRouter(r *router) {
	t.From(r.span)
	t.Open("%s : %s(Routes := new(Routes)", r.id, routerClass(len(r.outlets)))
	for _, c := range r.references {
		t.Line("reference(%d, %t)", c+1, t.classes[c].thinks)
	}
	calls, remarks, width := make([]string, len(r.ways)), make([]string, len(r.ways)), 0
	for i, w := range r.ways {
		o, p := r.outlets[w.outlet], kind.RealLiteral(w.probability)
		call, remark := fmt.Sprintf("way(%d, %d, %s)", w.class+1, w.outlet+1, p), "to "+o.to.id
		if w.isTrigger {
			call = fmt.Sprintf("trigger(%d, %s)", w.outlet+1, p)
		} else if t.has.Classes {
			remark = t.jobLabel(w.class) + " " + remark
		}
		if w.becomes != w.class {
			call, remark = fmt.Sprintf("wayAs(%d, %d, %s, %d)", w.class+1, w.outlet+1, p, w.becomes+1), remark+" as "+t.jobLabel(w.becomes)
		}
		if i == len(r.ways)-1 {
			call += ")"
		}
		calls[i], remarks[i], width = call, strings.Join(strings.Fields(remark), " "), max(width, len(call))
	}
	for i, w := range r.ways {
		t.From(r.outlets[w.outlet].span)
		t.Line("%-*s // %s", width, calls[i], remarks[i])
	}
	t.Close("")
}

func (t *translator) writeCensus() {
	var parameters []string
	if t.has.Named {
		var tallies strings.Builder
		fmt.Fprintf(&tallies, "Tallies := new(Array) resize(%d)", len(t.classes))
		for i, c := range t.classes {
			closed := ""
			if c.isClosed && c.reference != none && t.has.Closed {
				closed = fmt.Sprintf(" closed(%d, %s)", c.population, kind.RealLiteral(c.cycleVisits))
			}
			fmt.Fprintf(&tallies, "\n\t\tputAt(%d, new(Tally)%s named(%s, %s))", i+1, closed, kind.StringLiteral(c.name+"."), t.ofClasses[i].Literal())
		}
		parameters = append(parameters, tallies.String())
	}
	if t.has.Whole {
		parameters = append(parameters, `Whole := new(Tally) named("", `+t.ofWhole.Literal()+")")
	}
	t.Line("%s : Census(%s)", t.census, strings.Join(parameters, ",\n\t\t"))
}

func (t *translator) writeChannels() {
	t.Open("channels")
	join := func(span syntax.Span, ports []string) {
		const perLine = 8
		var lines []string
		for chunk := range slices.Chunk(ports, perLine) {
			lines = append(lines, strings.Join(chunk, ", "))
		}
		t.From(span)
		t.Line("{ %s }", strings.Join(lines, ",\n\t\t"))
	}
	log := []string{t.census + ".Log"}
	for _, r := range t.routers {
		if r.station != none {
			in := t.inlets[r.station]
			if join(r.span, append(in.senders, in.id+".In")); t.has.Open {
				log = append(log, in.id+".Log")
			}
		}
		if join(r.span, append(r.senders, r.id+".In")); t.has.RoutersLog() {
			log = append(log, r.id+".Log")
		}
	}
	if t.has.Exits {
		join(syntax.Span{}, append(t.sink.senders, t.sink.id+".In"))
		log = append(log, t.sink.id+".Log")
	}
	join(syntax.Span{}, log)
	t.Close("")
}

// writeRouterClasses writes a class for each number of outlets, since a port cannot be picked by a number.
func (t *translator) writeRouterClasses() {
	counts := map[int]bool{}
	for _, r := range t.routers {
		counts[len(r.outlets)] = true
	}
	delete(counts, 1)
	for _, count := range slices.Sorted(maps.Keys(counts)) {
		var ports, messages []string
		for i := 2; i <= count; i++ {
			ports, messages = append(ports, fmt.Sprintf("Out%d", i)), append(messages, fmt.Sprintf("Out%d!Job(Job)", i))
		}
		t.Line("\n// A router with %d outlets.\nprocess class %s() extends Router", count, routerClass(count))
		t.Line("ports %s\nmessages %s\nvariables\ninit Receive()()", strings.Join(ports, ", "), strings.Join(messages, ", "))
		t.Open("methods")
		t.Open("Send(Job : Job, Outlet : Integer)()")
		t.writeSend(1, count)
		t.Close("")
		t.Close("")
	}
}

// writeSend halves a long list of outlets, so that the cost of a job hardly grows with their number.
func (t *translator) writeSend(first, last int) {
	const longestSwitch = 8
	if last-first >= longestSwitch {
		middle := (first + last) / 2
		t.Open("if Outlet <= %d then", middle)
		t.writeSend(first, middle)
		t.Close("")
		t.Open("else")
		t.writeSend(middle+1, last)
		t.Close("fi")
		return
	}
	t.Open("switch Outlet do")
	for i := first; i <= last; i++ {
		t.Line("case %d then Out%[1]d!Job(Job)", i)
	}
	t.Close("od")
}

func (t *translator) animation() (shows []kind.Show, flows []kind.Flow) {
	flow := func(element kind.Element, instance, port string, class int) {
		f := kind.Flow{Element: element, Instance: instance, Port: port, Message: "Job"}
		if t.has.Classes && class != none {
			f.Parameter, f.Equals, f.Label = 1, t.jobLabel(class), t.jobLabel(class)
		}
		flows = append(flows, f)
	}
	for _, s := range t.sources {
		if s.arrival != none {
			flow(ArrivalElement(s.arrival), s.id, "Out", s.class)
		}
	}
	for _, r := range t.routers {
		if r.station == none {
			continue
		}
		s := &t.stations[r.station]
		shows = append(shows, kind.Show{Element: StationElement(s.name), Look: kind.Fill, Instance: t.inlets[r.station].id, Variable: "Jobs", Capacity: s.capacity})
		for _, w := range r.ways {
			element, port := r.outlets[w.outlet].element, outletPort(w.outlet)
			if element != "" && !w.isTrigger {
				flow(element, r.id, port, w.becomes)
			}
			for c, n := range t.nodesAt(r.station) {
				if w.isTrigger && n.isVisited {
					flow(element, r.id, port, c)
				}
			}
		}
	}
	return shows, flows
}
