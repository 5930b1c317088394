package explore

import (
	"cmp"
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/probe"
	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
)

// A monitor stands in for the payload of an Observer. It has no statistics: its rewards become events of the step.
type monitor struct {
	vm.NoParts
	setup
	held  float64
	owner string // the path of its process, if it is listed
}

// A setup is the part of a monitor that seldom changes. A state holds its number.
type setup struct {
	kind              stats.Kind
	share             float64
	identity, logName string
	result            int // from 1, once it is prepared and its step is over

	isPrepared, isListed, isRecord, isNamed bool
	isRegistered, isComplete, hasHalted     bool
	isHolding                               bool
}

// A result is what a monitor or a probe measures.
type result struct {
	process int // -1 for a probe
	kind    stats.Kind
	share   float64
	name    string
	isGiven bool // by the model, and not after the variable
	twin    int  // among those of its process that are otherwise the same
}

// An event is something that happens in a step, or holds in a state, and whose frequency is wanted.
type event struct {
	what   happening
	result int
	value  float64
	site   vm.SiteID
}

type happening uint8

const (
	rewarded  happening = iota
	restarted           // a monitor is given its parameters anew
	fixedSeed           // a generator starts on numbers that are the same each time
)

// given is an event of the step that is being taken. A monitor's result is known only after the step.
type given struct {
	event
	to *monitor
}

// A register numbers things in the order in which they turn up.
type register[T comparable] struct {
	list    []T
	numbers map[T]int32
}

func (r *register[T]) number(thing T) int32 {
	n, ok := r.numbers[thing]
	if !ok {
		if r.numbers == nil {
			r.numbers = make(map[T]int32)
		}
		n = int32(len(r.list))
		r.list, r.numbers[thing] = append(r.list, thing), n
	}
	return n
}

type monitors struct {
	setups  register[setup]
	results register[result]
	events  register[event]
	listed  []*monitor // of the processes on the bench
	given   []given
	mayEnd  bool // the model can end its own run, so it matters who is registered

	gauges   map[int][]gauge // by process
	unsolved map[int]string  // why a probe has no value, by its result
}

// A gauge is a probe of a variable.
type gauge struct {
	*probe.Plan
	result int
}

func (e *explorer) initMonitors() {
	e.results.number(result{}) // so that 0 is none
	e.gauges, e.unsolved = make(map[int][]gauge), make(map[int]string)
	for _, class := range e.bench.Classes {
		if class.NewPayload == nil {
			continue
		} else if _, ok := class.NewPayload().(*builtin.Observer); ok {
			class.NewPayload = func() vm.Payload { return new(monitor) }
		}
	}
	e.mayEnd = slices.ContainsFunc(e.bench.Sites, func(s vm.Site) bool {
		return s.Name == "halt" || s.Name == "complete" && !s.Library
	})
}

// Copy follows [builtin.Observer.Copy].
func (m *monitor) Copy(machine *vm.Machine, purpose vm.Purpose) vm.Payload {
	copied := &monitor{setup: m.setup, held: m.held}
	copied.isListed, copied.isRecord, copied.result, copied.isNamed = false, purpose != vm.ForParameter, 0, false
	if copied.isRecord {
		copied.isRegistered = false
	} else if e, ok := machine.Symbols.(*explorer); ok {
		e.listed = slices.DeleteFunc(e.listed, func(other *monitor) bool { return other == m })
		e.list(copied)
	}
	return copied
}

func (m *monitor) Clone(*vm.Cloner) vm.Payload                   { return new(*m) }
func (m *monitor) Equal(other vm.Payload, _ *vm.Comparison) bool { return other == vm.Payload(m) }

func (e *explorer) list(m *monitor) {
	if !m.isListed && (m.isRegistered || m.isPrepared && !m.isRecord) {
		m.isListed, m.owner = true, e.bench.World.(*builtin.World).Owner().Path
		e.listed = append(e.listed, m)
	}
}

var kindsOfMonitor = map[string]stats.Kind{
	"LongRunSampleAverage": stats.SampleAverage, "LongRunSampleVariance": stats.SampleVariance,
	"LongRunTimeAverage": stats.TimeAverage, "LongRunTimeVariance": stats.TimeVariance,
	"LongRunRateAverage": stats.RateAverage, "LongRunQuantile": stats.Quantile, "LongRunMaximum": stats.Maximum,
}

func (e *explorer) monitorMethod(class, name string, original body) body {
	measure := kindsOfMonitor[class]
	return func(self vm.Value, arguments []vm.Value) vm.Value {
		b, m := e.bench, self.Payload().(*monitor)
		switch name {
		case "rewardBM", "rewardRC":
			if !m.isPrepared {
				b.Failf("this %s has no parameters: call withParameters(accuracy, confidence) before %s", b.ClassOf(self).Name, b.Called())
			}
			e.reward(m, arguments)
		case "withParameters", "withConfidenceLevel":
			e.prepare(self, measure, arguments)
		case "setShare":
			if m.share = b.WantNumber(arguments[0]); m.share <= 0 || m.share >= 1 {
				b.FailArgument("a share between 0 and 1, such as 0.99", arguments[0])
			}
			m.isNamed = false
		case "identifyWith":
			m.identity, m.isNamed = b.WantText(arguments[0]).String(), false
		case "logTo":
			m.logName, m.isNamed = b.WantText(arguments[0]).String(), false
			return original(self, arguments)
		case "identity":
			return b.NewString(m.identity)
		case "register", "deregister":
			m.isRegistered, m.isComplete = e.mayEnd && name == "register", m.isComplete && name != "register"
			e.list(m)
		case "complete":
			m.isComplete = e.mayEnd
		case "halt":
			m.hasHalted = m.hasHalted || m.isRegistered
		case "accurate", "isAccurateNow":
			return vm.Bool(false) // the long run is that of a model which never stops for this
		case "getIntervalEstimation", "result", "isLast":
			return newSymbol(statistic, e.here())
		}
		return self
	}
}

func (e *explorer) prepare(self vm.Value, measure stats.Kind, goal []vm.Value) {
	b, m := e.bench, self.Payload().(*monitor)
	if m.isPrepared && m.isListed {
		e.given = append(e.given, given{event{what: restarted, site: e.here()}, m})
	}
	m.kind, m.isPrepared, m.isHolding, m.held = measure, true, false, 0
	if len(goal) == 2 && measure != stats.Maximum {
		m.isRegistered, m.isComplete = e.mayEnd, false
	}
	e.list(m)
	set := func(field string, v vm.Value) {
		self.Object().Slots[slices.Index(b.ClassOf(self).Fields, field)] = v
	}
	for i, v := range goal {
		if x, ok := v.AsNumber(); !v.IsSymbol() && (!ok || x < 0 || x >= 1) {
			b.FailArgument("a number between 0 and 1, such as 0.95", v)
		}
		set([]string{"Accuracy", "ConfidenceLevel"}[i+2-len(goal)], v)
	}
	set("IntervalEstimation", newSymbol(statistic, e.here()))
}

func (e *explorer) reward(m *monitor, arguments []vm.Value) {
	if !m.isListed {
		return
	} else if arguments[0].IsSymbol() {
		e.refuseUse(arguments[0], "a monitor's reward", "switch off the monitors of latency and waiting time")
	}
	x := e.bench.WantNumber(arguments[0]) + 0 // which makes -0 into 0
	if m.kind.IsTimed() {
		time := arguments[1]
		start, isNumber := time.AsNumber()
		if s := symbolOf(time); (s == nil || s.nature != present) && (!isNumber || start != 0 || m.isHolding) {
			e.refuseStep(e.here(), "give it currentTime, or "+suggestRun, "this monitor is given a time other than currentTime")
		}
	}
	if m.isHolding = m.kind.IsTimed(); m.kind == stats.TimeAverage || m.kind == stats.TimeVariance {
		m.held = x
		return
	}
	m.isHolding = m.isHolding && !arguments[1].IsSymbol() // only so that a second fixed time is seen
	e.given = append(e.given, given{event{value: x}, m})
}

// monitorsOf names the monitors of a process as a run would, and returns them in a fixed order.
func (e *explorer) monitorsOf(process int) []*monitor {
	own, path := e.own[:0], e.processes[process].Path
	for _, m := range e.listed {
		if m.owner == path {
			own = append(own, m)
		}
	}
	for _, m := range own {
		if m.isPrepared && !m.isNamed {
			e.name(process, m, own)
		}
	}
	slices.SortStableFunc(own, func(a, b *monitor) int { return cmp.Compare(a.result, b.result) })
	e.own = own
	return own
}

func (e *explorer) name(process int, m *monitor, own []*monitor) {
	r := result{process: process, kind: m.kind, share: cmp.Or(m.share, 0.5), name: cmp.Or(m.identity, m.logName)}
	if r.isGiven, m.isNamed = r.name != "", true; !r.isGiven {
		if r.name, m.isNamed = e.bench.PathTo(process, m); !m.isNamed && m.result != 0 {
			return // it keeps the name of the first local that held it
		}
		r.name = cmp.Or(r.name, m.owner+".Observer")
	}
	for ; ; r.twin++ {
		m.result = int(e.results.number(r))
		if !slices.ContainsFunc(own, func(other *monitor) bool { return other != m && other.result == m.result }) {
			return
		}
	}
}

// resolveRewards returns the events of a step whose processes have been put away.
func (e *explorer) resolveRewards() (events []int32) {
	for _, g := range e.given {
		if g.to != nil {
			g.result = g.to.result
		}
		events = append(events, e.events.number(g.event))
	}
	e.given = e.given[:0]
	return events
}

func (e *explorer) attachProbes() {
	for _, plan := range e.Probes {
		number := int(e.results.number(result{process: -1, kind: plan.Kind, share: plan.Share, name: plan.Name, isGiven: true}))
		hear := func(arguments []vm.Value) {
			x, ok := 1.0, true
			if plan.Kind != stats.RateAverage {
				x, ok = e.read(gauge{plan, number}, arguments)
			}
			if ok {
				e.given = append(e.given, given{event: event{result: number, value: x}})
			}
		}
		if len(plan.Subjects) == 2 {
			e.unsolved[number], hear = "a latency needs the clock; a run can estimate it", func([]vm.Value) {}
		}
		process, err := e.bench.Probe(plan, hear)
		if err != nil {
			panic(abort{probe.Blame(plan.Name, err)})
		} else if plan.Subjects[0].IsVariable() {
			e.gauges[process] = append(e.gauges[process], gauge{plan, number})
		}
	}
}

// read returns the reward of a probe, unless its subject is nil. A probe that cannot measure leaves the rest alone.
func (e *explorer) read(g gauge, values []vm.Value) (x float64, ok bool) {
	v, err := g.Subject(&e.bench.Machine, values)
	if v.IsSymbol() {
		e.unsolved[g.result] = "it measures a time or a continuous sample; a run can estimate it"
		return 0, false
	} else if err == nil && !v.IsNil() {
		x, err = probe.Measure(&e.bench.Machine, v)
	}
	if err != nil {
		e.unsolved[g.result] = g.Subjects[0].String() + ": " + err.Error()
	}
	return x + 0, err == nil && !v.IsNil()
}
