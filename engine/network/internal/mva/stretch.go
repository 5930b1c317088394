package mva

import (
	"math"
	"sort"
)

// isolated returns the mean of a function of the number of jobs at the station if it stood alone, fed by a Poisson
// stream that loads it to odds/(1+odds) of its top rate. It returns the mean number too.
func (q *centre) isolated(odds float64, f ramp) (mean, jobs float64) {
	load, knee := q.top()*odds/(1+odds), len(q.rates)-1
	weight, total := 1.0, 0.0
	for n := range knee {
		total, jobs, mean = total+weight, jobs+weight*float64(n), mean+weight*f.at(n)
		if weight *= load / q.rates[n+1]; weight > 1e100 {
			total, jobs, mean, weight = total/weight, jobs/weight, mean/weight, 1
		} else if weight < 1e-100 { // rates do not fall, so nor will it rise again
			weight = 0
			break
		}
	}
	tail := weight * (1 + odds)
	total += tail
	return (mean + tail*f.at(knee)) / total, (jobs + tail*(float64(knee)+odds)) / total
}

// A curve gives the stretch of a job, which is its time at a station over its work, from the mean number of jobs that
// it finds there. The stretch is taken to be that of the station alone, under the Poisson stream that gives it that mean.
// For one server this is the exact 1 + jobs.
type curve struct {
	points []sample // by rising number of jobs
	slope  float64  // beyond the last
}

type sample struct{ odds, jobs, stretch float64 }

func (q *centre) sample(odds float64) sample {
	_, jobs := q.isolated(odds, q.rates)
	return sample{odds, jobs, jobs * (1 + odds) / (odds * q.top())}
}

// curve samples the stretch so densely that straight lines are within about 10^-5 of it.
func (q *centre) curve(w *watch) (curve, error) {
	c := curve{[]sample{{stretch: 1 / q.rates[1]}}, 1 / q.top()}
	if !q.varies() {
		return c, nil
	}
	for odds := 0x1p-20; c.points[len(c.points)-1].jobs < float64(q.visitors) && odds < 0x1p70; odds *= 2 {
		for pending := []sample{q.sample(odds)}; len(pending) > 0; {
			low, high := c.points[len(c.points)-1], pending[len(pending)-1]
			middle := q.sample((low.odds + high.odds) / 2)
			if math.Abs(between(low, high, middle.jobs)/middle.stretch-1) > 1e-5 && len(pending) < 12 {
				pending = append(pending, middle)
			} else {
				c.points, pending = append(c.points, high), pending[:len(pending)-1]
			}
			if err := w.spend(len(q.rates)); err != nil {
				return c, err
			}
		}
	}
	return c, nil
}

func between(low, high sample, jobs float64) float64 {
	return low.stretch + (high.stretch-low.stretch)*(jobs-low.jobs)/(high.jobs-low.jobs)
}

func (c *curve) at(jobs float64) float64 {
	if last := c.points[len(c.points)-1]; !(jobs < last.jobs) {
		return last.stretch + (jobs-last.jobs)*c.slope
	}
	above := sort.Search(len(c.points), func(i int) bool { return c.points[i].jobs > jobs })
	return between(c.points[above-1], c.points[above], jobs)
}
