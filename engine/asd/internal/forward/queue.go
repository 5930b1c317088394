package forward

import (
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/asd/internal/qbd"
)

const (
	notServing = -1
	negligible = 1e-12 // a probability that rounding may have made
)

// A state is a node of the view and the phase of the asynchronous call in service.
type state struct{ node, service int }

// A queue is a block as a quasi-birth-death process, with its stationary distribution.
type queue struct {
	view
	block       *block
	exit        []float64       // from each phase of service
	residual    []phase.Moments // likewise
	empty, busy []state         // the states of level 0, and of every other
	emptyAt     []int           // the state of each node in empty
	busyAt      []int           // its first in busy
	idle        []float64       // by state of empty
	behind      [4][]float64    // by state of busy: factorial moments of the number of calls less one
}

func solveQueue(b *block, v view) (*queue, error) {
	q := &queue{view: v, block: b, exit: b.service.Exit(), residual: b.service.Remaining()}
	for i, n := range v.nodes {
		q.emptyAt, q.busyAt = append(q.emptyAt, len(q.empty)), append(q.busyAt, len(q.busy))
		if n.role != waiting {
			q.empty = append(q.empty, state{i, notServing})
		}
		if n.role == holding {
			q.busy = append(q.busy, state{i, notServing})
			continue
		}
		for k := range q.exit {
			q.busy = append(q.busy, state{i, k})
		}
	}
	if len(q.busy) > MaxPhases {
		return nil, ErrTooLarge
	}
	p := q.process()
	solution, err := p.Solve()
	if err != nil {
		return nil, err
	}
	q.idle = solution.X0
	for k := range q.behind {
		q.behind[k] = solution.Sum(k)
	}
	return q, nil
}

func (q *queue) process() qbd.Process {
	m, n := len(q.empty), len(q.busy)
	p := qbd.Process{
		B00: mat.NewDense(m, m, nil), B01: mat.NewDense(m, n, nil), B10: mat.NewDense(n, m, nil),
		A0: mat.NewDense(n, n, nil), A1: mat.NewDense(n, n, nil), A2: mat.NewDense(n, n, nil),
	}
	add := func(to *mat.Dense, i, j int, rate float64) { to.Set(i, j, to.At(i, j)+rate) }
	for i, s := range q.empty {
		q.leave(0, s, func(level, j int, rate float64) {
			add([]*mat.Dense{p.B00, p.B01}[level], i, j, rate)
			add(p.B00, i, i, -rate)
		})
	}
	for i, s := range q.busy {
		q.leave(1, s, func(level, j int, rate float64) {
			if level == 0 {
				add(p.B10, i, j, rate)
			}
		})
		q.leave(2, s, func(level, j int, rate float64) {
			add([]*mat.Dense{p.A2, p.A1, p.A0}[level-1], i, j, rate)
			add(p.A1, i, i, -rate)
		})
	}
	return p
}

// leave calls to for each transition from a state, with the level and the state that it reaches.
func (q *queue) leave(level int, s state, to func(level, state int, rate float64)) {
	for _, m := range q.moves[s.node] {
		reached := level
		if m.brings != nil {
			reached++
		}
		q.settle(reached, state{m.to, s.service}, m.rate, to)
	}
	if s.service == notServing {
		return
	}
	for k := range q.exit {
		if k != s.service {
			q.settle(level, state{s.node, k}, q.block.service.T.At(s.service, k), to)
		}
	}
	q.settle(level-1, state{s.node, notServing}, q.exit[s.service], to)
}

// settle lets a free block take its next call, an asynchronous one first.
func (q *queue) settle(level int, s state, rate float64, to func(level, state int, rate float64)) {
	switch n := q.nodes[s.node]; {
	case level == 0 && n.role == waiting:
		for _, next := range n.granted {
			to(0, q.emptyAt[next.to], rate*next.chance)
		}
	case level == 0:
		to(0, q.emptyAt[s.node], rate)
	case n.role == holding:
		to(level, q.busyAt[s.node], rate)
	case s.service == notServing:
		for k, start := range q.block.service.Start {
			to(level, q.busyAt[s.node]+k, rate*start)
		}
	default:
		to(level, q.busyAt[s.node]+s.service, rate)
	}
}

// departures gives for each phase of the cycle its probability and the flow of calls that leave in it.
func (q *queue) departures(phases int) (share, flow []float64) {
	share, flow = make([]float64, phases), make([]float64, phases)
	for i, s := range q.empty {
		share[q.nodes[s.node].phase] += q.idle[i]
	}
	for i, s := range q.busy {
		n := q.nodes[s.node]
		if n.role == waiting {
			continue
		}
		share[n.phase] += q.behind[0][i]
		if s.service != notServing {
			flow[n.phase] += q.behind[0][i] * q.exit[s.service]
		}
	}
	return share, flow
}

// asyncWait is the mean wait of a stream's calls: the rest of the hold and the work that they find.
func (q *queue) asyncWait(in *stream) float64 {
	var flow, wait float64
	arrive := func(node int, chance, work float64) {
		for _, m := range q.moves[node] {
			if m.brings == in {
				flow += m.rate * chance
				wait += m.rate * (work + chance*q.nodes[m.to].held)
			}
		}
	}
	for i, s := range q.empty {
		arrive(s.node, q.idle[i], 0)
	}
	for i, s := range q.busy {
		first := q.block.moments.M1
		if s.service != notServing {
			first = q.residual[s.service].M1
		}
		arrive(s.node, q.behind[0][i], q.behind[0][i]*first+q.behind[1][i]*q.block.moments.M1)
	}
	if flow == 0 {
		return 0
	}
	return wait / flow
}
