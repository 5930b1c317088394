package sim

import (
	"math"
	"slices"
)

// tieTolerance is the relative distance within which deadlines expire together,
// so that 0.1 + 0.2 ties with 0.3.
const tieTolerance = 1e-14

// A timer names its activity by number, which keeps the queue compact and free of pointers.
// It is cancelled by moving the activity's epoch on, and dropped when it comes up.
type timer struct {
	deadline float64
	id       uint32
	epoch    uint32
}

// A timerQueue is a heap with four children to a node: half as deep as a binary one, and siblings share a cache line.
type timerQueue struct {
	heap      []timer
	cancelled int
}

func (q *timerQueue) push(t timer) {
	i := len(q.heap)
	q.heap = append(q.heap, t)
	for heap := q.heap; i > 0 && heap[(i-1)/4].deadline > t.deadline; i = (i - 1) / 4 {
		heap[i] = heap[(i-1)/4]
	}
	q.heap[i] = t
}

func (q *timerQueue) pop() timer {
	first, n := q.heap[0], len(q.heap)-1
	last := q.heap[n]
	q.heap = q.heap[:n]
	if n > 0 {
		q.sink(0, last)
	}
	return first
}

func (q *timerQueue) sink(i int, t timer) {
	heap := q.heap
	for child := 4*i + 1; child < len(heap); child = 4*i + 1 {
		least := child
		for j := child + 1; j < min(child+4, len(heap)); j++ {
			if heap[j].deadline < heap[least].deadline {
				least = j
			}
		}
		if heap[least].deadline >= t.deadline {
			break
		}
		heap[i], i = heap[least], least
	}
	heap[i] = t
}

func (r *Run) sleep(a *activity, deadline float64) {
	a.state, a.due = sleeping, deadline
	r.timers.push(timer{deadline, a.ID, a.timerEpoch})
}

func (r *Run) isCancelled(t timer) bool { return r.pool.byID(t.id).timerEpoch != t.epoch }

func (r *Run) cancelTimer(a *activity) {
	a.timerEpoch++
	q := &r.timers
	// A time-out that is far off and nearly always cancelled would otherwise fill the queue.
	if q.cancelled++; q.cancelled > 32+len(q.heap)/2 {
		q.heap, q.cancelled = slices.DeleteFunc(q.heap, r.isCancelled), 0
		for i := len(q.heap) - 1; i >= 0; i-- {
			q.sink(i, q.heap[i])
		}
	}
}

// passTime is the time transition. It returns false if there is no deadline, or none within the run's limit.
func (r *Run) passTime() bool {
	q := &r.timers
	for len(q.heap) > 0 && r.isCancelled(q.heap[0]) {
		q.pop()
		q.cancelled--
	}
	if len(q.heap) == 0 {
		return false
	}
	now := q.heap[0].deadline
	if now > r.horizon {
		r.Now = r.options.Until
		r.end(TimeLimit)
		return false
	}
	r.Now = now
	r.Steps++
	r.mix(math.Float64bits(now))
	// They are all taken out first: one that goes on may resume a delay that has no time left.
	r.expired = r.expired[:0]
	for limit := now + now*tieTolerance; len(q.heap) > 0 && q.heap[0].deadline <= limit; {
		if t := q.pop(); r.isCancelled(t) {
			q.cancelled--
		} else {
			r.pool.byID(t.id).state = expiring
			r.expired = append(r.expired, t)
		}
	}
	for _, t := range r.expired {
		if a := r.pool.byID(t.id); a.state == expiring { // else an earlier one has discarded it
			r.proceed(a, a.at.Next)
		}
	}
	if r.Pending {
		r.Raise(&r.timePassed)
		r.settle()
	}
	return true
}
