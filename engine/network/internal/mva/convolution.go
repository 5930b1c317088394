package mva

import (
	"math/bits"
	"slices"
)

// A table holds the normalising constant of some stations for each population, numbered as by [strides].
type table []wide

// A convolver adds stations to tables. After an error it does no more work.
type convolver struct {
	*closed
	watch   *watch
	steps   []int
	present []uint32 // for each population, a bit for each class that has jobs
	whole   table    // of all stations
	err     error
}

// convolve solves any network. The distribution of the jobs at a station whose rate varies comes from the table of
// all the other stations. Taking a station out of a table would subtract, so those tables are built up instead.
func (c *closed) convolve(w *watch) error {
	v := &convolver{closed: c, watch: w, steps: strides(c.populations)}
	var fixed, varying []*centre
	for _, q := range c.visited() {
		if q.varies() {
			varying = append(varying, q)
		} else {
			fixed = append(fixed, q)
		}
	}
	g := v.delays()
	w.expect(float64(len(g)) * float64(2*len(fixed)+varying[0].sweeps()+sweepsToSplit(varying)))
	for _, q := range fixed {
		v.addFixed(g, q)
	}
	v.split(g, varying)
	if v.err != nil {
		return v.err
	}
	last := len(g) - 1
	for r := range c.throughputs {
		c.throughputs[r] = ratio(v.whole[last-v.steps[r]], v.whole[last])
	}
	for _, q := range fixed {
		// The mean queue of a station comes from the network that has it twice.
		copy(g, v.whole)
		v.addFixed(g, q)
		for r, demand := range q.scaled(q.top()) {
			q.jobs[r] = ratio(demand.times(g[last-v.steps[r]]), v.whole[last])
		}
	}
	return v.err
}

// sweeps counts the passes over a table that add the station to it.
func (q *centre) sweeps() int { return min(len(q.rates)-1, q.visitors) }

func sweepsToSplit(queues []*centre) (sweeps int) {
	if len(queues) == 1 {
		return 1
	}
	for _, q := range queues {
		sweeps += q.sweeps()
	}
	return sweeps + sweepsToSplit(queues[:len(queues)/2]) + sweepsToSplit(queues[len(queues)/2:])
}

// scaled returns the demands at some rate.
func (q *centre) scaled(rate float64) []wide {
	demands := make([]wide, len(q.demands))
	for r, demand := range q.demands {
		demands[r] = widen(demand).over(widen(rate))
	}
	return demands
}

// delays returns the table of the delays alone, Π Z^n/n!, and fills in present.
func (v *convolver) delays() table {
	points := v.steps[len(v.classes)]
	g, jobs := make(table, points), make([]int, len(v.classes))
	g[0], v.present = one, make([]uint32, points)
	for point := 1; point < points; point++ {
		advance(jobs, v.populations)
		for r, n := range jobs {
			if n > 0 {
				v.present[point] |= 1 << r
			}
		}
		r := bits.TrailingZeros32(v.present[point])
		g[point] = g[point-v.steps[r]].times(widen(v.think[r])).over(wide{fraction: float64(jobs[r])})
	}
	return g
}

// gather returns start + Σ_r demands[r]·g(the population less a job of class r).
func (v *convolver) gather(start wide, g table, point int, demands []wide) wide {
	for rest := v.present[point]; rest != 0; rest &= rest - 1 {
		r := bits.TrailingZeros32(rest)
		start = start.plus(demands[r].times(g[point-v.steps[r]]))
	}
	return start
}

// sweep accounts for a pass over a table, and reports whether to make it.
func (v *convolver) sweep() bool {
	if v.err == nil {
		v.err = v.watch.spend(len(v.present))
	}
	return v.err == nil
}

// addFixed adds the station as if it always worked at its top rate.
func (v *convolver) addFixed(g table, q *centre) {
	if !v.sweep() {
		return
	}
	demands := q.scaled(q.top())
	for point := range g {
		g[point] = v.gather(g[point], g, point, demands)
	}
}

// with returns a new table that has more stations. With x = Σ D_r z_r, a station's generating function is
// 1 + x/μ(1)·(1 + x/μ(2)·(… 1/(1 - x/μ(top)))), and Horner's rule takes one pass for each rate.
func (v *convolver) with(g table, queues []*centre) table {
	h, before := slices.Clone(g), make(table, len(g))
	for _, q := range queues {
		copy(before, h)
		v.addFixed(h, q)
		for n := min(len(q.rates)-2, q.visitors); n > 0 && v.sweep(); n-- {
			demands := q.scaled(q.rates[n])
			for point := len(h) - 1; point > 0; point-- {
				h[point] = v.gather(before[point], h, point, demands)
			}
		}
	}
	return h
}

// split measures some stations, given the table of all the others. By halving, each is added only log₂ K times.
func (v *convolver) split(others table, queues []*centre) {
	if v.err != nil {
		return
	}
	if len(queues) > 1 {
		left, right := queues[:len(queues)/2], queues[len(queues)/2:]
		v.split(v.with(others, right), left)
		v.split(v.with(others, left), right)
		return
	}
	if v.whole == nil {
		v.whole = v.with(others, queues)
	}
	if v.sweep() {
		v.measure(queues[0], others)
	}
}

// measure sums over the populations that a station can hold.
func (v *convolver) measure(q *centre, others table) {
	last := len(others) - 1
	own, jobs, demands := make(table, len(others)), make([]int, len(v.classes)), q.scaled(1)
	own[0] = one
	for point := range own {
		total := 0
		for _, n := range jobs {
			total += n
		}
		if point > 0 {
			own[point] = v.gather(wide{}, own, point, demands).over(widen(q.rates.at(total)))
		}
		if p := ratio(own[point].times(others[last-point]), v.whole[last]); p > 0 {
			q.stretch += p * float64(total+1) / q.rates.at(total+1)
			q.openOccupied += p * q.openServers.at(total)
			perJob := q.closedServers.at(total) / float64(max(total, 1))
			for r, n := range jobs {
				q.jobs[r] += p * float64(n)
				q.closedOccupied[r] += p * float64(n) * perJob
				q.waiting[r] += p * float64(n) * max(1-perJob, 0)
			}
		}
		advance(jobs, v.populations)
	}
}
