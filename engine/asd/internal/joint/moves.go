package joint

import (
	"slices"

	"sojourn/engine/kind"
)

// A mover works out the transitions of a chain that is cut off at some bounds.
type mover struct {
	*layout
	bounds []float64 // by queue
	// to takes each transition, and reports whether to go on.
	to      func(next *state, rate float64) bool
	stopped bool
	// ended and lost gather the rates of what happens, by call and by sort, if they are not nil.
	ended, lost []float64

	scratch []*state // one for each depth of chance within a transition
}

func (v *mover) copyOf(s *state, depth int) *state {
	if depth == len(v.scratch) {
		v.scratch = append(v.scratch, new(state))
	}
	v.scratch[depth].set(s)
	return v.scratch[depth]
}

// leave makes all transitions from a state, with their rates times a weight.
func (v *mover) leave(s *state, weight float64) {
	for i, sort := range v.sorts {
		if sort.rate > 0 {
			next := v.copyOf(s, 0)
			v.enqueue(next, i, weight*sort.rate)
			v.refill(next, v.queues[sort.queue].block)
			v.settle(next, weight*sort.rate, 1)
		}
	}
	if v.isThinking(s) {
		for _, source := range v.Closed {
			v.begin(s, source.Call, weight*source.Rate)
		}
	}
	if v.Shared {
		serving := 0.0
		for _, j := range s.jobs {
			if j.phase != waiting {
				serving++
			}
		}
		weight /= serving
	}
	for i, j := range s.jobs {
		if j.phase == waiting {
			continue
		}
		next := v.copyOf(s, 0)
		mean, isLast := phaseOf(&v.Calls[j.call].Service, j.phase)
		if isLast {
			v.finish(next, i, weight/mean)
		} else {
			next.jobs[i].phase++
		}
		v.settle(next, weight/mean, 1)
	}
}

// begin makes the transitions in which a closed task comes.
func (v *mover) begin(s *state, call int, rate float64) {
	next := v.copyOf(s, 0)
	next.jobs = append(next.jobs, job{call, waiting})
	v.refill(next, v.Calls[call].Block)
	v.settle(next, rate, 1)
}

// phaseOf gives the mean time in a phase of service, and whether the service ends with it.
func phaseOf(d *kind.Distribution, phase int) (mean float64, isLast bool) {
	switch d.Shape {
	case kind.Erlang:
		return d.Mean / float64(d.Phases), phase == d.Phases-1
	case kind.Hyperexponential:
		return d.Branches[phase].Mean, true
	default:
		return d.Mean, true
	}
}

// finish ends a job's call. What it sends is queued before any block looks for new work.
func (v *mover) finish(s *state, index int, rate float64) {
	c := &v.Calls[s.jobs[index].call]
	if v.ended != nil {
		v.ended[s.jobs[index].call] += rate
	}
	if c.Next == None {
		s.jobs = slices.Delete(s.jobs, index, index+1)
	} else if block := v.Calls[c.Next].Block; block == c.Block || slices.Contains(c.Held, block) {
		s.jobs[index] = job{c.Next, starting}
	} else {
		s.jobs[index] = job{c.Next, waiting}
	}
	for _, sent := range c.Sends {
		v.enqueue(s, v.sortOf[sent], rate)
	}
	for _, sent := range c.Sends {
		v.refill(s, v.Calls[sent].Block)
	}
	if c.Next != None {
		v.refill(s, v.Calls[c.Next].Block)
	}
	v.refill(s, c.Block)
	for _, block := range c.Held {
		v.refill(s, block)
	}
}

// enqueue adds a call to its queue, unless it would have to wait and there is no room.
func (v *mover) enqueue(s *state, sort int, rate float64) {
	queue := v.sorts[sort].queue
	from, to := v.runsOf(s, queue)
	if v.fullness(s)+1/v.bounds[queue] > 1+1e-12 && (from < to || v.isTaken(s, v.queues[queue].block)) {
		if v.lost != nil {
			v.lost[sort] += rate
		}
	} else if from < to && s.runs[to-1].sort == sort {
		s.runs[to-1].count++
	} else {
		s.runs = slices.Insert(s.runs, to, run{sort, 1})
	}
}

// fullness is the sum of the queues' lengths as shares of their bounds.
func (v *mover) fullness(s *state) (sum float64) {
	for _, r := range s.runs {
		sum += float64(r.count) / v.bounds[v.sorts[r.sort].queue]
	}
	return sum
}

// refill gives a block that is free its oldest asynchronous call, or else the synchronous one that waits.
func (v *mover) refill(s *state, block int) {
	if v.isTaken(s, block) {
		return
	}
	if from, to := v.runsOf(s, v.queueAt[block]); from < to {
		oldest := &s.runs[from]
		s.jobs = append(s.jobs, job{v.sorts[oldest.sort].members[0].call, drawing})
		if oldest.count--; oldest.count == 0 {
			s.runs = slices.Delete(s.runs, from, from+1)
		}
	} else if i := slices.IndexFunc(s.jobs, func(j job) bool { return v.Calls[j.call].Block == block }); i >= 0 {
		s.jobs[i].phase = starting
	}
}

// settle decides all that chance has left open in a state, and passes on each outcome. It may change the state.
func (v *mover) settle(s *state, rate float64, depth int) {
	for !v.stopped {
		i := slices.IndexFunc(s.jobs, func(j job) bool { return j.phase < waiting })
		if i < 0 {
			v.stopped = !v.to(s, rate)
			return
		}
		j := s.jobs[i]
		branch := func(outcome job, probability float64) {
			next := v.copyOf(s, depth)
			next.jobs[i] = outcome
			v.settle(next, rate*probability, depth+1)
		}
		switch service := &v.Calls[j.call].Service; {
		case j.phase == drawing && len(v.sorts[v.sortOf[j.call]].members) > 1:
			for _, m := range v.sorts[v.sortOf[j.call]].members {
				branch(job{m.call, starting}, m.share)
			}
			return
		case service.Shape == kind.Hyperexponential:
			for phase, b := range service.Branches {
				branch(job{j.call, phase}, b.Probability)
			}
			return
		default:
			s.jobs[i].phase = 0
		}
	}
}
