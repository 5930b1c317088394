package sim

import (
	"math"
	"runtime"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/ports"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// MaxInstances bounds the processes and clusters of a model, at all depths together.
const MaxInstances = 2_000_000

// Options is what a run needs besides its program. A limit or override of 0 is none.
type Options struct {
	Seed                 int64
	Until                float64
	Steps                int64
	Accuracy, Confidence float64
	KeepGoing            bool

	Host       *host.Host
	Adapters   []ports.Adapter            // one for each port of the system
	Constants  []syntax.Constant          // as Program.Constants lists them
	Parameters map[string]syntax.Constant // by path; it holds all those of the system, and any to override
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
	r.world.Observers = builtin.Observers{Accuracy: o.Accuracy, Confidence: o.Confidence, KeepGoing: o.KeepGoing}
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
	return compile.Primitive(c)
}

func (r *Run) owner() *builtin.Owner {
	if r.current == nil {
		return r.building
	}
	return &r.current.process.Owner
}

// Build makes the instances of a system, which evaluates their parameters. It may leave the run Failed.
func (r *Run) Build(system *compile.Cluster) {
	r.guarded(func() {
		if system.Size > MaxInstances {
			r.FailAt(system.Parts[0].Site, "the system has %.0f instances, over the limit of %d", system.Size, MaxInstances)
		}
		var parameters []vm.Value
		for _, parameter := range system.Decl.Parameters {
			parameters = append(parameters, r.valueOf(r.options.Parameters[parameter.Name.Name]))
		}
		outside := make(map[string]*channel)
		for _, port := range system.Decl.Ports {
			outside[port.Name] = &channel{ends: 1}
		}
		r.buildCluster(system, "", parameters, outside)
		r.world.Observers.DropHandedOn()
		for i, port := range system.Decl.Ports {
			r.attach(port.Name, r.options.Adapters[i], outside[port.Name])
		}
		for _, p := range r.processes {
			r.start(p)
		}
		r.settle()
	})
}

// buildCluster makes the parts of a cluster instance. Outside holds the channels that its ports are on.
func (r *Run) buildCluster(cluster *compile.Cluster, prefix string, parameters []vm.Value, outside map[string]*channel) {
	r.Poll()
	channels := joinPorts(cluster.Decl, outside)
	scope := &vm.Frame{Cells: vm.Cells{Slots: parameters}, Machine: &r.Machine}
	for i := range cluster.Parts {
		part := &cluster.Parts[i]
		owner := &builtin.Owner{Path: prefix + part.Name}
		arguments := r.evaluateArguments(part, owner, scope)
		if part.Cluster != nil {
			r.buildCluster(part.Cluster, owner.Path+".", arguments, channels[part.Name])
		} else {
			p := r.addProcess(part.Process, *owner, arguments)
			r.connect(p, channels[part.Name])
		}
	}
}

// joinPorts returns the channel of each port of each instance. One with a bare name is the outer channel itself.
func joinPorts(cluster *syntax.ClusterClass, outside map[string]*channel) map[string]map[string]*channel {
	channels := make(map[string]map[string]*channel, len(cluster.Instances))
	for _, instance := range cluster.Instances {
		channels[instance.Name.Name] = make(map[string]*channel)
	}
	for _, declared := range cluster.Channels {
		joined := new(channel)
		for _, end := range declared.Ends {
			if outer := outside[end.Port.Name]; end.Instance.Name == "" && outer != nil {
				joined = outer
			}
		}
		for _, end := range declared.Ends {
			if end.Instance.Name != "" {
				channels[end.Instance.Name][end.Port.Name] = joined
			}
		}
	}
	return channels
}

func (r *Run) evaluateArguments(part *compile.Part, owner *builtin.Owner, scope *vm.Frame) []vm.Value {
	r.building = owner
	arguments := make([]vm.Value, len(part.Arguments))
	for i, parameter := range part.Parameters() {
		if override, ok := r.options.Parameters[owner.Path+"."+parameter.Name.Name]; ok {
			arguments[i] = r.valueOf(override)
			continue
		}
		v := part.Arguments[i](scope)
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

func (r *Run) connect(p *process, channels map[string]*channel) {
	for _, port := range p.class.Ports {
		if channels[port] == nil {
			channels[port] = new(channel)
		}
		channels[port].ends++
	}
	for _, use := range p.class.Uses {
		p.mailboxes = append(p.mailboxes, r.mailboxFor(p, channels[use.Port], use))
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
	r.guarded(func() { r.Send(r.Selectors[vm.Signature{Name: method}], r.New(class)) })
}
