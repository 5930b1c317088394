package joint

import (
	"encoding/binary"
	"slices"
)

// A layout is a system with what its states are made of.
type layout struct {
	*System
	queues   []queue
	queueAt  []int // by block, or None
	sorts    []callSort
	sortOf   []int  // by call, or None for a synchronous one
	isClosed []bool // by call: the next closed task waits for it
}

// A queue is that of a block which gets asynchronous calls.
type queue struct {
	block int
	sorts int
}

// A callSort is the calls in a queue that need not be told apart.
type callSort struct {
	queue   int
	members []member
	rate    float64 // of its Poisson arrivals; 0 if other calls send it
}

type member struct {
	call  int
	share float64
}

func newLayout(s *System) *layout {
	l := &layout{
		System: s, queueAt: slices.Repeat([]int{None}, s.Blocks), sortOf: slices.Repeat([]int{None}, len(s.Calls)),
		isClosed: make([]bool, len(s.Calls)),
	}
	fresh := map[int]int{} // the sort of a block's Poisson arrivals
	for _, source := range s.Open {
		block := s.Calls[source.Call].Block
		if _, ok := fresh[block]; !ok {
			fresh[block] = l.newSort(block)
		}
		sort := &l.sorts[fresh[block]]
		sort.members, sort.rate = append(sort.members, member{source.Call, source.Rate}), sort.rate+source.Rate
		l.sortOf[source.Call] = fresh[block]
	}
	for _, sort := range l.sorts {
		for i := range sort.members {
			sort.members[i].share /= sort.rate
		}
	}
	for _, c := range s.Calls {
		for _, sent := range c.Sends {
			l.sortOf[sent] = l.newSort(s.Calls[sent].Block)
			l.sorts[l.sortOf[sent]].members = []member{{sent, 1}}
		}
	}
	for _, source := range s.Closed {
		l.markClosed(source.Call)
	}
	return l
}

func (l *layout) markClosed(first int) {
	for c := first; c != None; c = l.Calls[c].Next {
		l.isClosed[c] = true
	}
}

func (l *layout) newSort(block int) int {
	if l.queueAt[block] == None {
		l.queueAt[block], l.queues = len(l.queues), append(l.queues, queue{block: block})
	}
	l.queues[l.queueAt[block]].sorts++
	l.sorts = append(l.sorts, callSort{queue: l.queueAt[block]})
	return len(l.sorts) - 1
}

// A state holds only what is there, so its size does not depend on that of the tree.
type state struct {
	jobs []job // in the order of their calls
	runs []run // by queue, and in each the oldest first
}

// A job is a call in service, or a synchronous one that waits.
type job struct{ call, phase int }

// The phases of service count from 0. Two others last only while a transition is worked out.
const (
	waiting  = -1
	starting = -2 // it has its block, but no phase yet
	drawing  = -3 // likewise, and it may turn out to be any call of its sort
)

// A run is calls of one sort that follow each other in a queue.
type run struct{ sort, count int }

func (s *state) set(to *state) {
	s.jobs, s.runs = append(s.jobs[:0], to.jobs...), append(s.runs[:0], to.runs...)
}

// encode appends the key of a state, and sorts its jobs for that. The empty state has the empty key.
func (s *state) encode(key []byte) []byte {
	slices.SortFunc(s.jobs, func(a, b job) int { return a.call - b.call })
	for _, j := range s.jobs {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(2*j.call)), uint64(j.phase-waiting))
	}
	for _, r := range s.runs {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(2*r.sort+1)), uint64(r.count))
	}
	return key
}

func (s *state) decode(key string) {
	s.jobs, s.runs = s.jobs[:0], s.runs[:0]
	for rest := []byte(key); len(rest) > 0; {
		what, n := binary.Uvarint(rest)
		value, m := binary.Uvarint(rest[n:])
		if rest = rest[n+m:]; what%2 == 0 {
			s.jobs = append(s.jobs, job{int(what / 2), int(value) + waiting})
		} else {
			s.runs = append(s.runs, run{int(what / 2), int(value)})
		}
	}
}

// isTaken reports whether a block serves a call or is held.
func (l *layout) isTaken(s *state, block int) bool {
	for _, j := range s.jobs {
		if c := &l.Calls[j.call]; c.Block == block && j.phase != waiting || slices.Contains(c.Held, block) {
			return true
		}
	}
	return false
}

// isThinking reports whether no closed task is under way.
func (l *layout) isThinking(s *state) bool {
	return !slices.ContainsFunc(s.jobs, func(j job) bool { return l.isClosed[j.call] })
}

// runsOf gives the part of a state's runs that is one queue.
func (l *layout) runsOf(s *state, queue int) (from, to int) {
	for from < len(s.runs) && l.sorts[s.runs[from].sort].queue < queue {
		from++
	}
	for to = from; to < len(s.runs) && l.sorts[s.runs[to].sort].queue == queue; {
		to++
	}
	return from, to
}

func (l *layout) length(s *state, queue int) (calls int) {
	from, to := l.runsOf(s, queue)
	for _, r := range s.runs[from:to] {
		calls += r.count
	}
	return calls
}
