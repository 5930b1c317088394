package sim

import (
	"math"

	"sojourn/engine/internal/compile"
)

// tieTolerance is the relative distance within which deadlines expire together,
// so that 0.1 + 0.2 ties with 0.3.
const tieTolerance = 1e-14

func (r *Run) sleep(a *activity, deadline float64) {
	a.state, a.due = sleeping, deadline
	r.timers.push(timer{math.Float64bits(deadline), a.ID, a.timerEpoch}, math.Float64bits(r.Now))
}

func (r *Run) isCancelled(t timer) bool { return r.pool.byID(t.id).timerEpoch != t.epoch }

func (r *Run) cancelTimer(a *activity) {
	a.timerEpoch++
	// A time-out that is far off and nearly always cancelled would otherwise fill the queue.
	if r.cancelled++; r.cancelled > 16+r.timers.size()/2 {
		r.timers.sweep(r.isCancelled)
		r.cancelled = 0
	}
}

// nextSleeper takes the activity with the nearest deadline, unless that is after upTo.
func (r *Run) nextSleeper(upTo uint64) *activity {
	for {
		t, ok := r.timers.next(upTo)
		if !ok {
			return nil
		}
		if a := r.pool.byID(t.id); a.timerEpoch == t.epoch {
			return a
		}
		r.cancelled--
	}
}

// passTime is the time transition. It returns false if there is no deadline, or none within the run's limit.
func (r *Run) passTime() bool {
	var first *activity
	if t, ok := r.timers.peek(); ok && t.key <= r.horizon && !r.isCancelled(t) { // the usual case, without a call
		first = r.pool.byID(t.id)
		r.timers.drop()
	} else if first = r.nextSleeper(r.horizon); first == nil {
		if r.timers.size() > r.cancelled {
			r.tellTime(r.Now) // the instant is over, and no step follows
			r.Now = r.options.Until
			r.end(TimeLimit)
		}
		return false
	}
	if len(r.taps) > 0 {
		r.tellTime(first.due)
		r.tellWoken(first)
	}
	now := first.due
	r.Now = now
	r.Steps++
	r.mix(math.Float64bits(now))
	if tied := math.Float64bits(now + now*tieTolerance); r.timers.mayHold(tied) {
		r.expireTogether(first, tied)
	} else {
		next := first.at.Next
		if next.Op == compile.Leave { // as after [guard] delay
			next = r.leave(first, next)
		}
		if next != nil && next.Op == compile.Send && r.handOver(first, next) {
			return true
		} else if next != nil {
			r.proceed(first, next)
		}
	}
	if r.Pending {
		r.Raise(&r.timePassed)
		r.settle()
	}
	return true
}

// expireTogether takes out all the tied activities before any goes on,
// since one that does may resume a delay that has no time left, and that is for a later transition.
func (r *Run) expireTogether(first *activity, upTo uint64) {
	r.expired = r.expired[:0]
	for a := first; a != nil; a = r.nextSleeper(upTo) {
		a.state = expiring
		r.tellWoken(a)
		r.expired = append(r.expired, a)
	}
	for _, a := range r.expired {
		if a.state == expiring { // else an earlier one has discarded it
			r.proceed(a, a.at.Next)
		}
	}
}
