package sim

import (
	"math"
	"runtime"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/ports"
	"sojourn/engine/internal/stats"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// MaxInstances bounds the processes and clusters of a model, at all depths together.
const MaxInstances = 2_000_000

// Options is what a run needs besides its program. A limit or override of 0 is none.
type Options struct {
	Seed      int64
	Until     float64
	Steps     int64
	Goal      builtin.Goal
	Method    stats.Method
	Sketches  bool
	KeepGoing bool

	Host       *host.Host
	Adapters   []ports.Adapter            // one for each port of the system
	Constants  []syntax.Constant          // as Program.Constants lists them
	Parameters map[string]syntax.Constant // all those of the system
	Overrides  []*Override
}

// New returns a run that has no processes yet.
func New(program *compile.Program, o Options) *Run {
	r := &Run{options: o, dice: newDice(o.Seed), horizon: math.Float64bits(math.Inf(1)), building: new(builtin.Owner)}
	r.sharesCore = runtime.GOMAXPROCS(0) == 1
	r.takeShortcuts(program.Shortcuts)
	if o.Until > 0 {
		r.horizon = math.Float64bits(o.Until + o.Until*tieTolerance)
	}
	r.world = &builtin.World{Host: o.Host, Seed: o.Seed, Owner: r.owner}
	r.world.Observers = builtin.Observers{Goal: o.Goal, Method: o.Method, Sketches: o.Sketches, KeepGoing: o.KeepGoing}
	r.Program, r.World = program.Program, r.world
	for _, c := range o.Constants {
		r.Constants = append(r.Constants, r.valueOf(c))
	}
	return r
}

func (r *Run) takeShortcuts(shortcuts compile.Shortcuts) {
	r.shortcuts, r.timers = shortcuts, newTimerQueue(&r.pool, shortcuts.Has(compile.TimerWheel))
	switch {
	case !shortcuts.Has(compile.TrackGuards):
		r.mostPolls, r.mostPolled = mostPolls, math.MaxInt
	case shortcuts.Has(compile.PollGuards):
		r.mostPolls, r.mostPolled, r.pollCost = mostPolls, mostPolled, 1
	}
}

func (r *Run) valueOf(c syntax.Constant) vm.Value {
	if c.Kind == syntax.StringConstant {
		return r.NewString(c.Text)
	}
	return vm.Primitive(c)
}

func (r *Run) owner() *builtin.Owner {
	if r.current == nil {
		return r.building
	}
	return &r.current.process.Owner
}

// Build makes the instances of a system, which evaluates their parameters. It may leave the run Failed.
func (r *Run) Build(system *compile.Cluster) {
	r.withinMemory(func() {
		outside := make([]*channel, len(system.Decl.Ports))
		for i := range outside {
			outside[i] = &channel{ends: 1}
		}
		built := r.buildCluster(system, r.systemParameters(system), outside, overrides{list: r.options.Overrides})
		r.refuseUnused()
		r.world.Observers.DropHandedOn()
		for i, port := range system.Decl.Ports {
			r.attach(port.Name, r.options.Adapters[i], outside[i])
		}
		r.system = built
		for _, p := range r.processes {
			r.start(p)
		}
		r.settle()
	})
}

func (r *Run) systemParameters(system *compile.Cluster) (values []vm.Value) {
	if system.LeastSize > MaxInstances {
		r.FailAt(system.Parts[0].Site, "the system has %.0f instances, over the limit of %d", system.LeastSize, MaxInstances)
	}
	for _, parameter := range system.Decl.Parameters {
		values = append(values, r.valueOf(r.options.Parameters[parameter.Name.Name]))
	}
	if system.HasMultiples {
		r.countAhead(system, values, overrides{list: r.options.Overrides})
		r.instances = 0
	}
	return values
}

// buildCluster makes the parts of the cluster instance that r.building stands for.
// Outside holds the channel that each of its ports is on, or nil.
func (r *Run) buildCluster(class *compile.Cluster, parameters []vm.Value, outside []*channel, set overrides) *cluster {
	a, self := r.assemble(class, parameters), r.building
	channels, built := a.joinPorts(outside), r.newCluster(class, parameters, outside)
	for i := range class.Parts {
		part, placed := &class.Parts[i], &built.parts[i]
		placed.grid, placed.processes.first = a.grids[i], len(r.processes)
		for cell, indices := range a.copies(a.grids[i]) {
			r.building = &builtin.Owner{Path: pathInside(self, copyName(part.Name, indices))}
			inner := set.into(i, indices)
			arguments, ports := a.arguments(part, inner), channels[i][cell*part.Ports():][:part.Ports()]
			if part.Cluster != nil {
				first := len(r.processes)
				made := r.buildCluster(part.Cluster, arguments, ports, inner)
				placed.clusters = append(placed.clusters, placedCluster{made, span{first, len(r.processes)}})
			} else {
				r.connect(r.addProcess(part.Process, *r.building, arguments), ports)
			}
		}
		placed.processes.past = len(r.processes)
	}
	r.building = self
	return built
}

func pathInside(cluster *builtin.Owner, name string) string {
	if cluster.Path == "" {
		return name
	}
	return cluster.Path + "." + name
}

// joinPorts returns, by part, the channel of each port of each copy. One with a bare name is the outer channel itself.
func (a *assembly) joinPorts(outside []*channel) [][]*channel {
	channels := make([][]*channel, len(a.Parts))
	for i := range a.Parts {
		channels[i] = make([]*channel, a.grids[i].cells()*a.Parts[i].Ports())
	}
	a.wire(func(_ int, terminals []terminal) {
		joined := new(channel)
		for _, t := range terminals {
			if t.Part == compile.Outer && outside[t.Port] != nil {
				joined = outside[t.Port]
			}
		}
		for _, t := range terminals {
			if t.Part != compile.Outer {
				channels[t.Part][t.cell*a.Parts[t.Part].Ports()+t.Port] = joined
			}
		}
	})
	return channels
}

func (a *assembly) arguments(part *compile.Part, set overrides) []vm.Value {
	r := a.run
	arguments := make([]vm.Value, len(part.Arguments))
	for i, argument := range part.Arguments {
		override, numbers := r.replacements(part, i, set)
		if override != nil {
			arguments[i] = r.valueOf(override.Value)
			continue
		}
		for n, literal := range part.Numbers[i] {
			value, isSet := numbers[literal]
			if !isSet {
				value = literal.Value
			}
			a.scope.Slots[a.NumberSlot(part, n)] = r.valueOf(value)
		}
		v := argument(a.scope)
		r.Site = part.Site
		arguments[i] = r.DeepCopy(v, vm.ForParameter)
	}
	return arguments
}

func (r *Run) addProcess(class *compile.Process, owner builtin.Owner, arguments []vm.Value) *process {
	p := &process{Owner: owner, index: len(r.processes), class: class}
	p.mailboxes = p.room.mailboxes[:0]
	p.variables.Slots = append(append(p.room.variables[:0], arguments...), make([]vm.Value, len(class.Variables))...)
	r.processes = append(r.processes, p)
	return p
}

func (r *Run) connect(p *process, channels []*channel) {
	for port := range channels {
		if channels[port] == nil {
			channels[port] = new(channel)
		}
		channels[port].ends++
	}
	for _, use := range p.class.Uses {
		p.mailboxes = append(p.mailboxes, r.mailboxFor(p, channels[use.PortIndex], use))
	}
}

func (r *Run) start(p *process) {
	base := &frame{Frame: vm.Frame{Self: vm.Ref(&p.variables), Machine: &r.Machine}}
	p.root = r.newActivity(&activity{process: p, frame: base})
	p.root.parent, p.root.previous, p.root.undecided = nil, nil, false
	r.current = p.root
	r.proceed(p.root, p.class.Start)
}

// CallOnNew calls a method without parameters on a new object, as a unit test does. It may leave the run Failed.
func (r *Run) CallOnNew(class *vm.Class, method string) {
	r.withinMemory(func() { r.Send(r.Selectors[vm.Signature{Name: method}], r.New(class)) })
}
