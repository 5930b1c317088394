// Package block solves one block of an ASD architecture exactly.
//
// A block is one non-preemptive server. Asynchronous calls arrive as a Poisson stream, queue, and have priority.
// There is one synchronous caller, which is away, or waits, or holds the block. The number of asynchronous calls is the
// level of a quasi-birth-death process, whose solution gives the work that the caller finds. The caller's wait is the
// busy period that this work starts.
//
// The caller goes round a cycle of legs. Two legs, thinking and holding, make the textbook block; more of them keep
// apart the visits of several tasks, and the repeated visits of one.
package block

import (
	"errors"

	"sojourn/engine/asd/internal/phase"
)

// ErrUnstable is the error for a block whose asynchronous calls alone need all its time.
var ErrUnstable = errors.New("the block is unstable")

// A Station is a block with its calls.
type Station struct {
	Rate    float64    // of asynchronous calls; 0 if there are none
	Service phase.Type // of an asynchronous call, with no mass at zero
	Caller  []Leg      // nil if there are no synchronous calls
}

// A Visit is what the caller meets on the way into one held leg.
type Visit struct {
	Rate  float64 // at which such visits are made
	Busy  float64 // the probability of finding an asynchronous call in service: r
	Queue float64 // the mean number of calls found behind that one: NqA
	Wait  phase.Moments
}

// A Result is the equilibrium of a Station.
type Result struct {
	Visits      []Visit // by leg; the zero Visit for a leg that is not held
	AsyncWait   phase.Moments
	Utilisation float64 // the share of time for which the block serves or is held
	Residual    float64 // of the balance equations
}

// Solve returns the equilibrium.
func (s Station) Solve() (Result, error) {
	work := Work{}.With(s.Rate, s.Service.Moment)
	if !(work[0] < 1) {
		return Result{}, ErrUnstable
	}
	result, err := s.visits()
	if err != nil {
		return Result{}, err
	}
	var held Work
	for i, leg := range s.Caller {
		held = held.With(result.Visits[i].Rate, leg.Time.Moment)
	}
	result.AsyncWait, result.Utilisation = AsyncWait(work, held), work[0]+held[0]
	return result, nil
}

// visits returns the caller's part of the result.
func (s Station) visits() (Result, error) {
	if len(s.Caller) == 0 {
		return Result{}, nil
	}
	caller, err := Flatten(s.Caller)
	if err != nil {
		return Result{}, err
	}
	if s.Rate == 0 || s.Service.Order() == 0 {
		return caller.alone(len(s.Caller))
	}
	return s.contended(caller)
}

// Work is what streams of calls bring to a block: element k is the sum of rate·E[time^(k+1)], so the first is the load.
type Work [4]float64

// With adds a stream, given its rate and the moments of its time.
func (w Work) With(rate float64, moment func(k int) float64) Work {
	if rate > 0 {
		for k := range w {
			w[k] += rate * moment(k+1)
		}
	}
	return w
}

// AsyncWait returns the moments of an asynchronous call's wait, given the asynchronous and the synchronous work.
// The kth depends only on the first k+1 elements of each.
//
// The block is an M/G/1 queue whose server takes vacations, so the wait is that of the plain queue (Takács's
// recurrence) plus, independently, what remains of a synchronous hold at a moment when no asynchronous call is served.
func AsyncWait(async, held Work) phase.Moments {
	free := 1 - async[0]
	var plain phase.Moments
	plain.M1 = async[1] / 2 / free
	plain.M2 = (async[1]*plain.M1 + async[2]/3) / free
	plain.M3 = (1.5*async[1]*plain.M2 + async[2]*plain.M1 + async[3]/4) / free
	return plain.Plus(phase.Moments{M1: held[1] / 2 / free, M2: held[2] / 3 / free, M3: held[3] / 4 / free})
}

// BusyPeriod returns the moments of the time to clear some work, and all the asynchronous calls that arrive meanwhile.
func BusyPeriod(found phase.Moments, async Work) phase.Moments {
	g := 1 - async[0]
	u1, u2, u3 := found.M1/g, found.M2/(g*g), found.M3/(g*g*g)
	v2, v3 := async[1]/(g*g), async[2]/(g*g*g)
	return phase.Moments{M1: u1, M2: u2 + v2*u1, M3: u3 + 3*v2*u2 + v3*u1 + 3*v2*v2*u1}
}
