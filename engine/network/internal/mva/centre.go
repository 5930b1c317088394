package mva

import (
	"cmp"
	"math"
	"slices"

	"sojourn/engine/internal/numeric"
)

const (
	maxKnee     = 1 << 20         // bounds the tables of a station
	maxPascal   = 4e9             // bounds the work of summing out its open jobs
	maxVisitors = math.MaxInt / 4 // cuts off a sum of populations, so that it cannot overflow
)

// visitors counts the closed jobs that can be at the station.
func (s Station) visitors(populations []int) (jobs int) {
	for c, demand := range s.Demands {
		if demand > 0 {
			jobs = min(jobs+min(populations[c], maxVisitors), maxVisitors)
		}
	}
	return jobs
}

// neverQueues reports whether a job always finds a server. With an open load, the chance that it does not is below e^-300.
func (s Station) neverQueues(visitors int) bool {
	if s.Delay || len(s.Speeds) > 0 {
		return s.Delay
	}
	if s.OpenLoad == 0 {
		return s.Servers > 1 && s.Servers >= visitors
	}
	return float64(s.Servers) > float64(visitors)+2*s.OpenLoad+1000
}

// knee is the number of jobs from which on the rate stays the same, as far as the station can fill.
func (s Station) knee(visitors int) int {
	knee := max(s.Servers, len(s.Speeds), 1)
	if s.OpenLoad == 0 {
		return max(min(knee, visitors), 1)
	}
	return knee
}

func (s Station) busy(jobs int) float64 { return float64(min(jobs, max(s.Servers, 1))) }

func (s Station) rate(jobs int) float64 {
	if len(s.Speeds) == 0 {
		return s.busy(jobs)
	}
	return s.busy(jobs) * s.Speeds[min(jobs, len(s.Speeds))-1]
}

// A ramp is a function of the number of closed jobs at a station. Its last value holds from there on.
type ramp []float64

func (r ramp) at(jobs int) float64 { return r[min(jobs, len(r)-1)] }

// A centre is a queue as the closed jobs see it, with the means that a solver finds for it.
type centre struct {
	Station
	index    int
	visitors int
	demands  []float64 // by class that has jobs

	rates          ramp // rates[0] is unused
	closedServers  ramp // that are busy with closed jobs
	openServers    ramp
	jobs, waiting  []float64 // by class that has jobs
	stretch        float64   // an open job's time at the station, over its work
	closedOccupied []float64 // busy servers by class; only a station whose rate varies has these two
	openOccupied   float64
}

func (q *centre) varies() bool { return len(q.rates) > 2 }

// top is the rate of the station when it is full.
func (q *centre) top() float64 { return q.rates[len(q.rates)-1] }

// absorbOpenLoad fills in the ramps. With w(t) = 1/(rate(1)…rate(t)) and the open load ρ, n closed jobs have the
// weight A(n) = Σ_o C(n+o, o) ρ^o w(n+o), so they are served at the rate A(n-1)/A(n).
func (q *centre) absorbOpenLoad(w *watch) error {
	knee, load := q.knee(q.visitors), q.OpenLoad
	limit := q.rate(knee)
	// A load that equals the capacity on paper may fall short of it by rounding.
	if load >= limit*(1-1e-12) {
		return &Fault{Cause: Saturated, Index: q.index, Load: load, Capacity: limit}
	}
	last := min(knee, q.visitors+1)
	if knee > maxKnee || load > 0 && float64(knee)*float64(last) > maxPascal {
		return &Fault{Cause: TooManyServers, Index: q.index}
	}
	q.rates, q.closedServers, q.openServers = make(ramp, last+1), make(ramp, last+1), make(ramp, last+1)
	if load == 0 {
		for n := 1; n <= last; n++ {
			q.rates[n], q.closedServers[n] = q.rate(n), q.busy(n)
		}
		return nil
	}
	// The same sum over busy(t+1)·w(t+1) counts the busy servers, which each kind of job has in proportion to its number.
	weights, served := make([]wide, knee+1), make([]wide, knee+1)
	weight := one
	for t := range weights {
		weights[t], weight = weight, weight.over(widen(q.rate(t+1)))
		served[t] = weight.times(widen(q.busy(t + 1)))
	}
	// By Pascal's rule, pass n turns entry t into Σ_o C(n+o, o) ρ^o x(t+o). From the knee on that is a geometric series.
	rho, series := widen(load), widen(limit/(limit-load))
	for n := 0; n <= last; n++ {
		for _, x := range [][]wide{weights, served} {
			x[knee] = x[knee].times(series)
			for t := knee - 1; t >= n; t-- {
				x[t] = x[t].plus(rho.times(x[t+1]))
			}
		}
		q.openServers[n] = load * ratio(served[n], weights[n])
		if n > 0 {
			q.rates[n], q.closedServers[n] = ratio(weights[n-1], weights[n]), ratio(served[n-1], weights[n])
		}
		if err := w.spend(2 * (knee - n + 1)); err != nil {
			return err
		}
	}
	return nil
}

// A closed network is one without open classes and empty ones, and with all its delays merged.
type closed struct {
	source      Network
	classes     []int // their numbers in the source, by rising population
	populations []int
	think       []float64
	queues      []*centre
	throughputs []float64 // a solver fills these in
}

func reduce(w *watch, n Network) (*closed, error) {
	c := &closed{source: n}
	for class, jobs := range n.Populations {
		if jobs == 0 {
			continue
		}
		if !slices.ContainsFunc(n.Stations, func(s Station) bool { return s.Demands[class] > 0 }) {
			return nil, &Fault{Cause: NoDemand, Index: class}
		}
		c.classes = append(c.classes, class)
	}
	slices.SortStableFunc(c.classes, func(a, b int) int { return cmp.Compare(n.Populations[a], n.Populations[b]) })
	c.populations = pick(n.Populations, c.classes)
	c.think, c.throughputs = make([]float64, len(c.classes)), make([]float64, len(c.classes))
	for k, s := range n.Stations {
		q := &centre{Station: s, index: k, visitors: s.visitors(n.Populations), demands: pick(s.Demands, c.classes)}
		if s.neverQueues(q.visitors) {
			for r, demand := range q.demands {
				c.think[r] += demand
			}
			continue
		}
		if err := q.absorbOpenLoad(w); err != nil {
			return nil, err
		}
		q.jobs, q.closedOccupied = make([]float64, len(c.classes)), make([]float64, len(c.classes))
		q.waiting = make([]float64, len(c.classes))
		c.queues = append(c.queues, q)
	}
	return c, w.ctx.Err()
}

func pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}

// visited returns the queues at which closed jobs can be.
func (c *closed) visited() []*centre {
	return slices.DeleteFunc(slices.Clone(c.queues), func(q *centre) bool { return q.visitors == 0 })
}

// finish puts what a solver has found into the terms of the source, unless the solver failed.
func (c *closed) finish(algorithm Algorithm, err error) (*Result, error) {
	if err != nil {
		return nil, err
	}
	classes := len(c.source.Populations)
	result := &Result{make([]float64, classes), make([]Means, len(c.source.Stations)), algorithm}
	for r, class := range c.classes {
		if result.Throughputs[class] = c.throughputs[r]; !(c.throughputs[r] > 0) {
			return nil, ErrRange
		}
	}
	for k, s := range c.source.Stations {
		work := make([]float64, classes)
		for class, demand := range s.Demands {
			work[class] = demand * result.Throughputs[class]
		}
		result.Stations[k] = Means{slices.Clone(work), work, s.OpenLoad, s.OpenLoad, make([]float64, classes)}
	}
	for _, q := range c.queues {
		c.describe(q, &result.Stations[q.index])
	}
	for _, m := range result.Stations {
		if all := sum(m.Jobs) + sum(m.Busy) + m.OpenJobs + m.OpenBusy; !numeric.IsFinite(all) {
			return nil, ErrRange
		}
	}
	return result, nil
}

// describe corrects the means that a queue would have if it were a delay.
func (c *closed) describe(q *centre, m *Means) {
	if !q.varies() {
		q.stretch = (1 + sum(q.jobs)) / q.top()
	}
	m.OpenJobs *= q.stretch
	for r, class := range c.classes {
		m.Jobs[class], m.Waiting[class] = q.jobs[r], q.waiting[r]
	}
	switch {
	case len(q.Speeds) == 0:
	case q.varies():
		m.OpenBusy = q.openOccupied
		for r, class := range c.classes {
			m.Busy[class] = q.closedOccupied[r]
		}
	default:
		m.OpenBusy = q.openServers[0]
		for class := range m.Busy {
			m.Busy[class] /= q.Speeds[0]
		}
	}
}

func sum(terms []float64) (total float64) {
	for _, x := range terms {
		total += x
	}
	return total
}
