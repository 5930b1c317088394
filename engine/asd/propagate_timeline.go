package asd

import (
	single "sojourn/engine/asd/internal/block"
	"sojourn/engine/asd/internal/phase"
)

// A stretch is a part of a sync task: its items from one up to another. Item 2i is the wait of call i, and item 2i+1
// its service.
type stretch struct{ task, from, to int }

// hold returns the stretch for which a sync call keeps its block.
func (m *model) hold(id callID) stretch {
	return stretch{id.task, 2*id.index + 1, 2*m.call(id).heldUntil + 2}
}

func (m *model) whole(task int) stretch { return stretch{task, 0, 2 * len(m.tasks[task].calls)} }

// A timeline gives the moments of any stretch as a difference of prefix sums: the items count as independent, so their
// cumulants add. The sums are Fenwick trees, in which a wait can change in logarithmic time.
type timeline struct {
	m        *model
	waits    [][]single.Visit // by sync task and call
	before   [][]tally        // by sync task: element i sums the cumulants of the i&-i items before item i
	services [][]cumulants
	tasks    tally // the raw moments of the sync tasks' responses, each times its rate
	rates    tally // the first is the sum of their rates
}

func newTimeline(m *model) timeline {
	n := len(m.tasks)
	line := timeline{m: m, waits: make([][]single.Visit, n), before: make([][]tally, n), services: make([][]cumulants, n)}
	for t := range m.tasks {
		if task := &m.tasks[t]; task.isSync {
			line.waits[t], line.before[t] = make([]single.Visit, len(task.calls)), make([]tally, 2*len(task.calls)+1)
			line.rates = line.rates.plus(task.rate, [3]float64{1})
			for _, c := range task.calls {
				line.services[t] = append(line.services[t], cumulantsOf(phase.MomentsOf(c.time)))
			}
		}
	}
	line.sum()
	return line
}

// sum renews the sums after the waits have changed.
func (l *timeline) sum() {
	l.tasks = tally{}
	for t, before := range l.before {
		clear(before)
		for i, wait := range l.waits[t] {
			l.add(t, 2*i, 1, cumulantsOf(wait.Wait))
			l.add(t, 2*i+1, 1, l.services[t][i])
		}
		if before != nil {
			l.tasks = l.tasks.plus(l.m.tasks[t].rate, l.response(t))
		}
	}
}

func (l *timeline) add(task, item int, sign float64, c cumulants) {
	for sums, i := l.before[task], item+1; i < len(sums); i += i & -i {
		sums[i] = sums[i].plus(sign, c)
	}
}

// set changes the wait of a call.
func (l *timeline) set(id callID, wait single.Visit) {
	rate, old := l.m.tasks[id.task].rate, &l.waits[id.task][id.index]
	l.tasks = l.tasks.plus(-rate, l.response(id.task))
	l.add(id.task, 2*id.index, -1, cumulantsOf(old.Wait))
	l.add(id.task, 2*id.index, 1, cumulantsOf(wait.Wait))
	l.tasks, *old = l.tasks.plus(rate, l.response(id.task)), wait
}

func (l *timeline) prefix(task, item int) (total tally) {
	for i := item; i > 0; i -= i & -i {
		part := l.before[task][i]
		total = total.plus(1, [3]float64{part[0].sum, part[1].sum, part[2].sum})
		for k := range total {
			total[k].lost += part[k].lost
		}
	}
	return total
}

func (l *timeline) moments(s stretch) phase.Moments {
	return cumulants(l.prefix(s.task, s.to).minus(l.prefix(s.task, s.from))).moments()
}

func (l *timeline) response(task int) [3]float64 {
	m := l.moments(l.m.whole(task))
	return [3]float64{m.M1, m.M2, m.M3}
}

// throughput returns that of a sync task: its share of the cycles, each of which is a think time and a response.
func (l *timeline) throughput(task int) float64 {
	return l.m.tasks[task].rate / (1 + l.tasks.minus(tally{})[0])
}

// idle returns the time from the end of one of some sync tasks to the start of the next of them: a think time, and a
// geometric number of other tasks, each with a think time of its own.
func (l *timeline) idle(tasks []int) phase.Moments {
	var own, ownRates tally
	for _, t := range tasks {
		own, ownRates = own.plus(l.m.tasks[t].rate, l.response(t)), ownRates.plus(l.m.tasks[t].rate, [3]float64{1})
	}
	ownRate, otherRate := ownRates.minus(tally{})[0], l.rates.minus(ownRates)[0]
	mean := 1 / (ownRate + otherRate)
	think := phase.Moments{M1: mean, M2: 2 * mean * mean, M3: 6 * mean * mean * mean}
	if otherRate <= 0 {
		return think
	}
	others := l.tasks.minus(own)
	x := phase.Moments{M1: others[0] / otherRate, M2: others[1] / otherRate, M3: others[2] / otherRate}.Plus(think)
	n := otherRate / ownRate
	return think.Plus(phase.Moments{
		M1: n * x.M1,
		M2: n*x.M2 + 2*n*n*x.M1*x.M1,
		M3: n*x.M3 + 6*n*n*x.M1*x.M2 + 6*n*n*n*x.M1*x.M1*x.M1,
	})
}

// cumulants are the mean, the variance and the third central moment.
type cumulants [3]float64

func cumulantsOf(m phase.Moments) cumulants {
	return cumulants{m.M1, m.M2 - m.M1*m.M1, m.M3 - 3*m.M1*m.M2 + 2*m.M1*m.M1*m.M1}
}

func (c cumulants) moments() phase.Moments {
	return phase.Moments{M1: c[0], M2: c[1] + c[0]*c[0], M3: c[2] + 3*c[0]*c[1] + c[0]*c[0]*c[0]}
}

// A tally is three sums with their rounding errors, so that a short call after a long one survives a subtraction.
type tally [3]struct{ sum, lost float64 }

func (t tally) plus(weight float64, terms [3]float64) tally {
	for k, term := range terms {
		x := float64(weight * term) // the conversion keeps the product from being fused with the sum
		sum := t[k].sum + x
		taken := sum - t[k].sum
		t[k].sum, t[k].lost = sum, t[k].lost+((t[k].sum-(sum-taken))+(x-taken))
	}
	return t
}

func (t tally) minus(u tally) (difference [3]float64) {
	for k := range t {
		difference[k] = (t[k].sum - u[k].sum) + (t[k].lost - u[k].lost)
	}
	return difference
}
