package sim

import (
	"cmp"
	"errors"
	"math"
	"math/bits"
	"slices"

	"sojourn/engine/debug"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/vm"
)

// A Choice is an enabled transition. It names activities by number, so it holds in any copy of the state too.
//
// The scheduler gives each local action and each sender the same chance, and divides a sender's among its receivers.
type Choice struct {
	Kind           ChoiceKind
	actor, partner uint32
}

// A ChoiceKind is a kind of transition.
type ChoiceKind uint8

// The kinds.
const (
	TimeAdvance ChoiceKind = iota
	LocalAction
	Exchange
)

// Choices returns the first transitions that are enabled, by process, and how many there are in all.
// It tries reception conditions on copies. A pair whose condition fails is enabled, since trying it is a fault.
func (in *Inspector) Choices(most int) (list []Choice, total int) {
	r := in.run
	if r.Stop != Running {
		return nil, 0
	}
	add := func(c Choice) {
		if total++; len(list) < most {
			list = append(list, c)
		}
	}
	for _, a := range r.initiators() {
		switch {
		case a.state == ready:
			add(Choice{Kind: LocalAction, actor: a.ID})
		case len(list) >= most && !a.box.selective:
			total += len(a.box.receivers)
		default:
			for _, b := range slices.SortedFunc(slices.Values(a.box.receivers), inTextOrder) {
				if in.wouldAccept(a, b) {
					add(Choice{Exchange, a.ID, b.ID})
				}
			}
		}
	}
	if _, ok := r.nextDeadline(); total == 0 && ok {
		add(Choice{Kind: TimeAdvance})
	}
	return list, total
}

// initiators returns the activities that the scheduler draws from.
func (r *Run) initiators() (list []*activity) {
	for _, a := range r.ready {
		if a.at.Op == compile.Meet {
			list = append(list, a.box.senders[:a.box.candidates]...)
		} else {
			list = append(list, a)
		}
	}
	slices.SortFunc(list, inTextOrder)
	return list
}

func inTextOrder(a, b *activity) int {
	start := func(in *compile.Instr) int32 {
		if in.Stmt == nil {
			return math.MaxInt32
		}
		return in.Stmt.Extent().Start
	}
	return cmp.Or(cmp.Compare(a.process.index, b.process.index), cmp.Compare(start(a.at), start(b.at)), cmp.Compare(a.ID, b.ID))
}

// nextDeadline returns the time to which the run would advance, if there is one within its limit.
func (r *Run) nextDeadline() (float64, bool) {
	next := math.Inf(1)
	for _, slab := range r.pool.slabs {
		for i := range slab {
			if slab[i].state == sleeping {
				next = min(next, slab[i].due)
			}
		}
	}
	return next, !math.IsInf(next, 1) && math.Float64bits(next) <= r.horizon
}

// Transition puts a choice into words.
func (in *Inspector) Transition(c Choice) debug.Transition {
	r := in.run
	if c.Kind == TimeAdvance {
		next, _ := r.nextDeadline()
		return debug.Transition{Text: "time passes to " + vm.FormatReal(next)}
	}
	a := r.pool.byID(c.actor)
	t := debug.Transition{Process: a.process.Path, Place: r.Sites[a.at.Site].Place}
	if c.Kind == LocalAction {
		t.Text = r.statementOf(a)
		return t
	}
	receiver := r.pool.byID(c.partner)
	if t.Partner = receiver.process.Path; a.process.isAdapter { // which has no text
		t.Text, t.Place = a.box.name, r.Sites[receiver.at.Site].Place
	} else {
		t.Text = in.offerOf(a)
	}
	return t
}

// MoveOf returns who would take part in a choice.
func (r *Run) MoveOf(c Choice) (m Move) {
	if c.Kind != TimeAdvance {
		m.Actor = actorOf(r.pool.byID(c.actor))
	}
	if c.Kind == Exchange {
		m.Partner = actorOf(r.pool.byID(c.partner))
	}
	return m
}

// Take makes a choice of this state the next step. That may leave the run Failed.
// It returns an error, and takes no step, if a condition that depends on the world outside refuses after all.
func (r *Run) Take(c Choice) (err error) {
	r.guarded(func() {
		o, move := &r.oversight, r.MoveOf(c)
		o.move, r.pause = Move{Begun: true}, r.Steps+1
		switch c.Kind {
		case TimeAdvance:
			r.stepOnce() // the senders that are left will be refused
			return
		case LocalAction:
			r.announce(move.Actor.activity, nil)
			r.takeLocal(move.Actor.activity)
		case Exchange:
			err = r.takeExchange(move.Actor.activity, move.Partner.activity)
		}
		if err == nil && o.overseer != nil {
			o.overseer.After(&o.move)
		}
	})
	if r.Stop == Running && r.options.Steps > 0 && r.Steps == r.options.Steps {
		r.Stop = StepLimit
	}
	return err
}

// takeLocal loads the dice for one draw, which spares the inner loop a test for a chosen step.
func (r *Run) takeLocal(a *activity) {
	fair := r.dice
	below, _ := bits.Div64(uint64(a.slot), 0, uint64(len(r.ready)+r.crowded.total))
	r.dice.next = below + 1
	r.stepToPause()
	r.dice = fair
}

func (r *Run) takeExchange(sender, receiver *activity) error {
	if r.partner = sender; sender.process.isAdapter {
		r.partner = receiver
	}
	isConditional := receiver.at.Test != nil
	if isConditional && !r.accepts(sender, receiver) {
		r.wakeAll(sender.process.polled) // the side effects stay
		r.wakeAll(receiver.process.polled)
		r.settle()
		return errors.New("the reception condition refuses this message after all")
	}
	if r.announce(sender, receiver); isConditional {
		r.bind(receiver)
	}
	r.rendezvous(sender.box, sender, receiver)
	return nil
}
