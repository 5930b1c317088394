// Package control takes a run forward by strides, and rests it at breakpoints.
//
// It oversees the engine's own steps, and so cannot change them. Where it can, it rests between two steps.
// To rest within one, as in a data method, the steps are taken on a coroutine, which keeps the half-done step on its stack.
package control

import (
	"iter"

	"sojourn/engine/debug"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// A Controller steers one run. It holds nothing that is part of the run's state.
type Controller struct {
	program *compile.Program
	run     *sim.Run
	look    *sim.Inspector
	traced  *compile.Traced // nil until it is needed

	breakpoints breakpoints
	stride      stride
	pause       debug.Pause // why it is about to rest
	due         debug.Pause // why it will, once the step is complete
	rested      moment      // the statement before which it rests, and so is not to rest again
	last        debug.Pause

	move      sim.Move // the one being made
	tried     []trial  // where it has rested in this step's guards and reception conditions
	muted     bool     // nothing makes it rest
	finishing bool     // it only completes the present step

	resume func() (struct{}, bool) // of the coroutine, while there is one
	stop   func()
	yield  func(struct{}) bool
}

// A moment is a move at a step.
type moment struct {
	isSet    bool
	step     int64
	activity uint32
}

// New returns a controller for a run of a program, which has yet to be attached.
func New(program *compile.Program) *Controller { return &Controller{program: program} }

// Attach takes a state in place of the one before, whose half-done step is abandoned.
func (c *Controller) Attach(run *sim.Run) {
	c.Abandon()
	c.look = sim.NewInspector(run)
	c.run, c.stride, c.rested, c.last = run, stride{}, moment{}, debug.Pause{}
	for _, b := range c.breakpoints.all {
		if b.expression != nil {
			b.expression.home = nil
		}
	}
}

// WithinStep reports whether the run rests with a step half done.
func (c *Controller) WithinStep() bool { return c.resume != nil }

// Abandon unwinds a half-done step. The state can then be reported on, but not taken further.
func (c *Controller) Abandon() {
	if c.WithinStep() {
		c.stop()
		c.resume, c.run.Stop = nil, sim.Interrupted
	}
}

// FinishStep completes a half-done step, whatever breakpoints lie in it, before a run takes so many steps by itself.
// It returns how many of those it has taken.
func (c *Controller) FinishStep(steps int64) (taken int64) {
	if steps <= 0 {
		return 0
	}
	if c.WithinStep() {
		c.muted, c.finishing = true, true
		c.proceed()
		c.muted, taken = false, 1
	}
	c.stride, c.rested = stride{}, moment{}
	return taken
}

// Go takes at most so many steps towards a goal, by way of advance.
func (c *Controller) Go(goal debug.Goal, most int64, advance func(steps int64)) debug.Pause {
	c.pause = debug.Pause{}
	if goal != c.stride.Goal || c.last.Cause != debug.NoCause {
		if obstacle := c.obstacleTo(goal); obstacle != "" {
			c.pause = debug.Pause{Cause: debug.Arrived, Text: obstacle}
			return c.conclude()
		}
		c.aim(goal)
	}
	if c.WithinStep() && most > 0 {
		c.finishing = true
		c.proceed()
		most--
	}
	switch {
	case c.pause.Cause != debug.NoCause || c.WithinStep():
	case goal.Stride == debug.Onward && len(c.breakpoints.all) == 0:
		advance(most)
		c.rested = moment{}
	default:
		c.start(func() { advance(most) })
	}
	return c.conclude()
}

// Take has take make one chosen step. The statement that was chosen does not break, but what it calls and does may.
func (c *Controller) Take(chosen sim.Move, take func()) debug.Pause {
	c.pause = debug.Pause{}
	c.aim(debug.Goal{Stride: debug.OneTransition})
	if chosen.Actor.At != nil {
		c.rested = c.momentOf(&chosen)
	}
	c.start(take)
	return c.conclude()
}

func (c *Controller) start(work func()) {
	c.due, c.move, c.tried, c.finishing = debug.Pause{}, sim.Move{}, c.tried[:0], false
	c.takeBearings()
	run := c.run
	run.Oversee(overseer{c})
	c.resume, c.stop = iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			run.Oversee(nil)
			run.SetTracer(nil)
			if cause := recover(); cause != nil && cause != (vm.Abandoned{}) {
				panic(cause)
			}
		}()
		c.yield = yield
		work()
	})
	c.proceed()
}

// proceed lets the coroutine run until it rests within a step, or has done its work.
func (c *Controller) proceed() {
	if c.stride.Stride >= debug.Into || c.breakpoints.inCode {
		c.traced = c.program.Traced()
		c.run.SetTracer(tracer{c})
	}
	if _, rests := c.resume(); !rests {
		c.resume = nil
	}
}

// restWithin returns when the run is to go on.
func (c *Controller) restWithin() {
	if !c.yield(struct{}{}) {
		panic(vm.Abandoned{})
	}
}

func (c *Controller) conclude() debug.Pause {
	switch stop := c.run.Stop; {
	case stop == sim.Failed:
		c.pause = c.fault()
	case stop != sim.Running && c.pause.Cause != debug.Broke:
		c.pause = debug.Pause{Cause: debug.Ended}
	}
	c.pause.HalfDone = c.WithinStep()
	c.last = c.pause
	return c.pause
}

func (c *Controller) momentOf(m *sim.Move) moment { return moment{true, c.run.Steps, m.Actor.ID()} }

// An overseer is a controller, as the scheduler sees it.
type overseer struct{ *Controller }

func (c overseer) Before(m *sim.Move) {
	hasRested := c.rested.isSet && c.rested == c.momentOf(m)
	if !c.muted && !hasRested && (c.breaksBefore(m) || c.arrivesBefore(m)) {
		if c.rested = c.momentOf(m); !m.Begun {
			c.run.Hold()
			return
		}
		c.move = *m
		c.restWithin()
	}
	if c.stride.Stride >= debug.Into {
		c.pass(m)
	}
	if c.run.Tracer() != nil {
		m.Actor.At, m.Partner.At = c.twinOf(m.Actor.At), c.twinOf(m.Partner.At)
	}
	if m.Partner.At != nil && len(c.breakpoints.messages) > 0 {
		c.awaitMessage(m)
	}
	c.move = *m
}

func (c *Controller) twinOf(in *compile.Instr) *compile.Instr {
	if twin := c.traced.Instrs[in]; twin != nil {
		return twin
	}
	return in
}

func (c overseer) After(m *sim.Move) {
	c.rested.isSet, c.move.Actor.At, c.move.Partner.At, c.tried = false, nil, nil, c.tried[:0]
	if c.breaksAfter(m); c.due.Cause == debug.NoCause {
		c.arriveAfter(m)
	}
	if c.due.Cause != debug.NoCause {
		c.pause, c.due = c.due, debug.Pause{}
		c.pause.Stack = c.stackAfter(m, c.pause.Process)
		c.run.Hold()
	} else if c.finishing {
		c.run.Hold()
	}
}
