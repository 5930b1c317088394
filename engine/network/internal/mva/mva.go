// Package mva finds the mean values of closed and mixed product-form networks from their service demands.
//
// Open classes are summed out first. What the closed jobs then see is a closed network whose stations have other
// rates, and the open jobs at a station follow from the distribution of the closed ones (centre.go).
//
// [Exact] uses the recursion of Reiser and Lavenberg if every queue works at one rate (recursion.go). The usual
// extension to several servers finds the probability of an empty station as 1 minus all the others, and loses every
// digit under load. Such networks are convolved instead, without any subtraction (convolution.go), in numbers that
// cannot overflow (wide.go).
//
// Both visit every population up to the model's. [Approximate] does not: it is Chandy and Neuse's Linearizer or, where
// even that costs too much, Schweitzer's fixed point (approximate.go), with a curve for each station that has several
// servers (stretch.go).
package mva

import (
	"context"
	"errors"
	"fmt"
	"math"

	"sojourn/engine/internal/memory"
)

// A Network has closed classes, and open ones that show only as the load that they bring.
type Network struct {
	Populations []int // of the closed classes; one may be 0
	Stations    []Station
}

// A Station with n jobs works at min(n, Servers) times its nth speed. All its numbers are finite, and none is negative.
type Station struct {
	Delay    bool      // every job has a server of speed 1
	Servers  int       // 0 counts as 1
	Speeds   []float64 // above 0, with 1, 2, … jobs; the last holds from there on, and none means 1
	Demands  []float64 // by closed class: the work of one cycle
	OpenLoad float64   // the work that open classes bring in a unit of time
}

// A Result holds the means of a network.
type Result struct {
	Throughputs []float64 // by closed class, in cycles
	Stations    []Means
	Algorithm   Algorithm
}

// Means are those of one station. Each open class has the share of the open figures that it has of the load.
type Means struct {
	Jobs, Busy         []float64 // by closed class: the jobs that are present, and the servers that work for them
	OpenJobs, OpenBusy float64
	Waiting            []float64 // Jobs - Busy where that was found without subtracting them, and else 0
}

// An Algorithm is the way in which a result was found.
type Algorithm string

// The algorithms.
const (
	Recursion   Algorithm = "mean value analysis"
	Convolution Algorithm = "convolution"
	Linearizer  Algorithm = "Linearizer"
	Schweitzer  Algorithm = "Schweitzer's approximation"
)

// A Fault is the reason why a station or a class keeps a network from being solved.
type Fault struct {
	Cause          Cause
	Index          int     // of the class for NoDemand, and otherwise of the station
	Load, Capacity float64 // of a saturated station
}

// A Cause is a kind of [Fault].
type Cause string

// The causes.
const (
	Saturated      Cause = "the open load saturates a station"
	NoDemand       Cause = "a class needs no service"
	TooManyServers Cause = "a station has too many servers in use"
	SlowsDown      Cause = "a station slows down as it fills" // only the approximation minds
)

func (f *Fault) Error() string { return fmt.Sprintf("%s (number %d)", f.Cause, f.Index) }

// The errors that have no place.
var (
	ErrTooLarge    = errors.New("the populations are too large")
	ErrRange       = errors.New("the times and rates are too far apart to compute with")
	ErrConvergence = errors.New("the approximation does not converge")
)

// A Cost is what [Exact] would take.
type Cost struct {
	Populations float64 // that it visits
	Operations  float64 // of roughly a nanosecond
	Bytes       float64
}

// Feasible reports whether [Exact] will try. It may take a quarter of an hour.
func (c Cost) Feasible() bool {
	return c.Operations <= 1e12 && c.Bytes <= min(2e9, 0.8*float64(memory.Limit()))
}

// Quick reports whether [Exact] takes some seconds at most.
func (c Cost) Quick() bool { return c.Operations <= 5e9 && c.Bytes <= 5e8 }

// Cost estimates the work of an exact solution, in no time.
func (n Network) Cost() Cost {
	points, largest, classes := 1.0, 1.0, 0.0
	for _, jobs := range n.Populations {
		if jobs > 0 {
			points, largest, classes = points*(float64(jobs)+1), max(largest, float64(jobs)+1), classes+1
		}
	}
	var fixed, varying, knees float64
	for _, s := range n.Stations {
		switch visitors := s.visitors(n.Populations); {
		case s.neverQueues(visitors) || visitors == 0:
		case s.knee(visitors) == 1:
			fixed++
		default:
			varying, knees = varying+1, knees+float64(min(s.knee(visitors), visitors))
		}
	}
	if varying == 0 {
		return Cost{points, points * (classes + 1) * (fixed + 4) * 1.5, points / largest * fixed * 8}
	}
	depth := math.Ceil(math.Log2(varying))
	sweeps := 2*fixed + knees*(depth+1) + 4*varying
	return Cost{points, points * (classes + 1) * sweeps * 5, points * (16*(depth+4) + 4)}
}

// Exact solves a network. It tells progress, which may be nil, what share of the work is done.
func Exact(ctx context.Context, n Network, progress func(done float64)) (*Result, error) {
	w := &watch{ctx: ctx, progress: progress}
	c, err := reduce(w, n)
	if err != nil {
		return nil, err
	}
	if !n.Cost().Feasible() {
		return nil, ErrTooLarge
	}
	for _, q := range c.queues {
		if q.varies() {
			return c.finish(Convolution, c.convolve(w))
		}
	}
	return c.finish(Recursion, c.recur(w))
}

// A watch reports progress and notices cancellation, once in so much work.
type watch struct {
	ctx               context.Context
	progress          func(float64)
	done, total, next float64
}

func (w *watch) expect(total float64) { w.done, w.total, w.next = 0, total, 0 }

func (w *watch) spend(work int) error {
	if w.done += float64(work); w.done < w.next {
		return nil
	}
	w.next = w.done + 1<<21
	if w.progress != nil {
		share := 0.0
		if w.total > 0 {
			share = min(w.done/w.total, 1)
		}
		w.progress(share)
	}
	return w.ctx.Err()
}
