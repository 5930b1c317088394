package mva

import (
	"context"
	"math"
	"slices"
)

// Approximate solves a network at a cost that hardly depends on its populations. It calls progress, which may be nil,
// now and then.
func Approximate(ctx context.Context, n Network, progress func(done float64)) (*Result, error) {
	w := &watch{ctx: ctx, progress: progress}
	c, err := reduce(w, n)
	if err != nil {
		return nil, err
	}
	a := &approximation{closed: c, watch: w, visited: c.visited()}
	for _, q := range a.visited {
		// A station that thrashes can give the network two modes, and a mean says nothing about which prevails.
		for jobs := 1; jobs < q.knee(q.visitors); jobs++ {
			if q.rate(jobs+1) < q.rate(jobs)*(1-1e-12) {
				return nil, &Fault{Cause: SlowsDown, Index: q.index}
			}
		}
		curve, err := q.curve(w)
		if err != nil {
			return nil, err
		}
		a.curves = append(a.curves, curve)
	}
	return c.finish(a.solve())
}

// An approximation guesses what an arriving job sees. Its vectors hold a number for each class at each queue, class
// after class.
type approximation struct {
	*closed
	watch     *watch
	visited   []*centre
	curves    []curve
	tolerance float64
	totals    []float64 // scratch: the jobs at each queue
}

func (a *approximation) solve() (Algorithm, error) {
	classes, width := len(a.classes), len(a.visited)
	full, jobs, all := make([]float64, classes), make([]float64, classes*width), 0.0
	for r, n := range a.populations {
		full[r], all = float64(n), all+float64(n)
		for k, q := range a.visited {
			if q.demands[r] > 0 {
				jobs[r*width+k] = full[r] / float64(width)
			}
		}
	}
	// A step may close as little as 1/N of the distance to the fixed point, and Linearizer multiplies errors by N again.
	a.tolerance, a.totals = max(min(1e-4/(all*all), 1e-10), 1e-14), make([]float64, width)
	algorithm, err := Schweitzer, a.settle(jobs, full, make([]float64, len(jobs)))
	if err == nil && all <= 1e5 && classes*classes*width <= 200_000 {
		// Where Linearizer does not settle, what Schweitzer found still stands.
		if better := slices.Clone(jobs); a.linearize(better, full) == nil {
			algorithm, jobs = Linearizer, better
		} else if err = a.watch.ctx.Err(); err == nil {
			err = a.settle(jobs, full, make([]float64, len(jobs)))
		}
	}
	if err != nil {
		return algorithm, err
	}
	for k, q := range a.visited {
		for r := range q.jobs {
			q.jobs[r] = jobs[r*width+k]
		}
	}
	a.respectCapacity()
	for k, q := range a.visited {
		a.measure(q, &a.curves[k])
	}
	return algorithm, nil
}

// linearize improves on Schweitzer, who assumes that the share of a class at a queue stays the same if a job is taken
// out of the network. It finds how the shares do change, and assumes only that those changes stay the same.
func (a *approximation) linearize(jobs, full []float64) error {
	width := len(a.visited)
	changes := make([][]float64, len(full)) // of the shares, by the class that loses the job
	for c := range changes {
		changes[c] = make([]float64, len(jobs))
	}
	bias, lesserBias, lesser := make([]float64, len(jobs)), make([]float64, len(jobs)), make([]float64, len(jobs))
	next := make([][]float64, len(full))
	for range 3 {
		for j := range full {
			fewer := slices.Clone(full)
			fewer[j]--
			for c := range full {
				for k := range width {
					lesser[c*width+k] = jobs[c*width+k] * fewer[c] / full[c]
					lesserBias[c*width+k] = bias[c*width+k] - changes[c][j*width+k]
				}
			}
			if err := a.settle(lesser, fewer, lesserBias); err != nil {
				return err
			}
			next[j] = make([]float64, len(jobs))
			for i := range jobs {
				if r := i / width; fewer[r] > 0 {
					next[j][i] = lesser[i]/fewer[r] - jobs[i]/full[r]
				}
			}
		}
		copy(changes, next)
		clear(bias)
		for c, change := range changes {
			for i, delta := range change {
				others := full[i/width]
				if i/width == c {
					others--
				}
				bias[c*width+i%width] += others * delta
			}
		}
		if err := a.settle(jobs, full, bias); err != nil {
			return err
		}
	}
	return nil
}

// step applies the equations of mean value analysis once. The bias corrects what each class sees at each queue.
// It returns the largest change, as a share of the jobs at the queue or, if that is less, of one job.
func (a *approximation) step(next, jobs, populations, bias []float64) (change float64) {
	width := len(a.visited)
	clear(a.totals)
	for r := range populations {
		for k, n := range jobs[r*width:][:width] {
			a.totals[k] += n
		}
	}
	for r, population := range populations {
		own, times, cycle := jobs[r*width:][:width], next[r*width:][:width], a.think[r]
		if population == 0 {
			clear(times)
			continue
		}
		for k, q := range a.visited {
			times[k] = q.demands[r] * a.curves[k].at(max(a.totals[k]-own[k]/population+bias[r*width+k], 0))
			cycle += times[k]
		}
		a.throughputs[r] = population / cycle
		for k := range times {
			times[k] *= a.throughputs[r]
			change = max(change, math.Abs(times[k]-own[k])/max(a.totals[k], 1))
		}
	}
	return change
}

// settle moves the jobs to the fixed point of step. Between queues that are nearly as slow as each other they trickle,
// so it leaps along the path that two steps show (SQUAREM, by Varadhan and Roland). Only a plain step can end it.
func (a *approximation) settle(jobs, populations, bias []float64) error {
	const leaping, patience = 20_000, 4e9
	first, second, leap := make([]float64, len(jobs)), make([]float64, len(jobs)), make([]float64, len(jobs))
	reach := 1.0
	for round := 0; float64(round)*float64(len(jobs)+10)*20 < patience; round++ {
		a.step(first, jobs, populations, bias)
		change := a.step(second, first, populations, bias)
		if math.IsNaN(change) {
			return ErrRange
		}
		if change <= a.tolerance {
			copy(jobs, second)
			return nil
		}
		var speed, bend float64
		for i, n := range jobs {
			v, b := first[i]-n, second[i]-2*first[i]+n
			speed, bend = speed+v*v, bend+b*b
		}
		length := min(math.Sqrt(speed/bend), reach)
		for round < leaping && length > 1 && !extrapolate(leap, jobs, first, second, length) {
			length /= 2
		}
		if length == reach {
			reach *= 4
		}
		if round < leaping && length > 1 {
			a.step(jobs, leap, populations, bias)
		} else {
			copy(jobs, second)
		}
		if err := a.watch.spend(10 * (len(jobs) + 1)); err != nil {
			return err
		}
	}
	return ErrConvergence
}

// extrapolate follows the parabola through three iterates, and reports whether no queue becomes negative.
func extrapolate(leap, start, first, second []float64, length float64) bool {
	for i, n := range start {
		if leap[i] = n + 2*length*(first[i]-n) + length*length*(second[i]-2*first[i]+n); leap[i] < 0 {
			return false
		}
	}
	return true
}

func (a *approximation) load(q *centre) (load float64) {
	for r, demand := range q.demands {
		load += demand * a.throughputs[r]
	}
	return load
}

// respectCapacity slows the classes at a queue that Linearizer loads slightly beyond its top rate. The jobs that this
// frees elsewhere wait at that queue.
func (a *approximation) respectCapacity() {
	for _, q := range a.visited {
		share := q.top() / a.load(q)
		for r, demand := range q.demands {
			if share < 1 && demand > 0 {
				a.throughputs[r] *= share
				for _, other := range a.visited {
					other.jobs[r] *= share
				}
				q.jobs[r] += (1 - share) * float64(a.populations[r])
			}
		}
	}
}

// measure estimates what only a station whose rate varies needs.
func (a *approximation) measure(q *centre, c *curve) {
	load := a.load(q)
	if !q.varies() || load == 0 {
		return
	}
	odds := load / max(q.top()-load, 1e-15*load)
	servers, _ := q.isolated(odds, q.closedServers)
	q.openOccupied, _ = q.isolated(odds, q.openServers)
	q.stretch = c.at(sum(q.jobs))
	for r, demand := range q.demands {
		q.closedOccupied[r] = servers * demand * a.throughputs[r] / load
	}
}
