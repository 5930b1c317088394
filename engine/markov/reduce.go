package markov

import (
	"container/heap"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/kind"
)

// maxReducedTransitions bounds the memory of a reduction, in which transitions multiply as states go.
const maxReducedTransitions = 5_000_000

// A reduced chain is a chain as it looks to one who sees only the visits in which a condition holds (theorem 2.3).
type reduced struct {
	*model
	condition *reward
	kept      []int     // by its states: the state of the whole chain
	removals  []removal // in their order
}

// A removal records the transitions into a state at the moment that it went.
type removal struct {
	state   int
	entries []entry
}

// An entry says how many visits to a removed state follow from one to another.
type entry struct {
	from   int
	visits float64
}

// A reducer removes states one by one, and leads the transitions into each on to where it would have gone.
// That is Gaussian elimination on the equations of theorem 2.9. As in the algorithm of Grassmann, Taksar and Heyman it
// never subtracts: the chance of leaving a state is the sum over its other transitions.
type reducer struct {
	out  []map[int]float64 // one more than there are states: the last is the initial distribution (theorem 2.11)
	in   []map[int]bool
	size int
}

func (r *reducer) add(from, to int, p float64) {
	if !r.in[to][from] {
		r.in[to][from] = true
		r.size++
	}
	r.out[from][to] += p
}

// cost is Markowitz's: the number of transitions that removing a state may add.
func (r *reducer) cost(s int) int { return len(r.in[s]) * len(r.out[s]) }

func (r *reducer) remove(s int) removal {
	r.size -= len(r.in[s]) + len(r.out[s])
	if r.in[s][s] {
		r.size++
	}
	delete(r.out[s], s)
	delete(r.in[s], s)
	targets, leaving := slices.Sorted(maps.Keys(r.out[s])), 0.0
	onward := make([]float64, len(targets))
	for i, to := range targets {
		onward[i] = r.out[s][to]
		leaving += onward[i]
		delete(r.in[to], s)
	}
	gone := removal{state: s}
	for _, from := range slices.Sorted(maps.Keys(r.in[s])) {
		p := r.out[from][s]
		delete(r.out[from], s)
		gone.entries = append(gone.entries, entry{from, p / leaving})
		for i, to := range targets {
			r.add(from, to, p*(onward[i]/leaving))
		}
	}
	r.in[s], r.out[s] = nil, nil
	return gone
}

// candidates is a heap of states to remove, cheapest first.
type candidates []candidate

type candidate struct{ state, cost int }

func (c *candidates) Len() int           { return len(*c) }
func (c *candidates) Less(i, j int) bool { return (*c)[i].cost < (*c)[j].cost }
func (c *candidates) Swap(i, j int)      { (*c)[i], (*c)[j] = (*c)[j], (*c)[i] }
func (c *candidates) Push(any)           { panic("markov: a reduction gains no states") }
func (c *candidates) Pop() any           { *c = (*c)[:len(*c)-1]; return nil }

// reduce builds the reduced chain. A recurrent class in which the condition never holds has none, and leaves
// its first state behind as an absorbing one.
func (m *model) reduce(ctx context.Context, st *structure, me measure, progress func(kind.Progress)) (*reduced, error) {
	n := len(m.states)
	r := reducer{out: make([]map[int]float64, n+1), in: make([]map[int]bool, n+1)}
	for s := range r.out {
		r.out[s], r.in[s] = map[int]float64{}, map[int]bool{}
	}
	stays := make([]bool, n)
	hasRelevant := map[int32]bool{}
	for s := range m.states {
		m.moves(s, func(next int, p float64) { r.add(s, next, p) })
		if m.states[s].initial > 0 {
			r.add(n, s, m.states[s].initial)
		}
		if stays[s] = me.condition.holds(s); stays[s] {
			hasRelevant[st.component[s]] = true
		}
	}
	for _, s := range st.closedFirst {
		stays[s] = stays[s] || !hasRelevant[st.component[s]]
	}

	result := &reduced{condition: me.condition}
	var queue candidates
	for s := range m.states {
		if stays[s] {
			result.kept = append(result.kept, s)
		} else {
			queue = append(queue, candidate{s, r.cost(s)})
		}
	}
	for heap.Init(&queue); len(queue) > 0; {
		next := &queue[0]
		if cost := r.cost(next.state); cost > next.cost {
			next.cost = cost
			heap.Fix(&queue, 0)
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if r.size+next.cost > maxReducedTransitions {
			return nil, &kind.Refusal{Place: me.place, Advice: "use the method " + direct,
				Reason: fmt.Sprintf("reducing the chain to %s takes more than %d transitions", me.condition.name, maxReducedTransitions)}
		}
		if done := len(result.removals); done%256 == 0 {
			progress(kind.Progress{Stage: "reducing", States: n, Done: float64(done) / float64(done+len(queue))})
		}
		result.removals = append(result.removals, r.remove(next.state))
		heap.Pop(&queue)
	}
	result.model = m.restrict(result.kept, r.out, me.condition)
	return result, nil
}

// restrict makes a model of some states, with other probabilities between them. Each visit lasts as long as it did.
// It keeps the measures of a condition, except those that count the time in the states that went.
func (m *model) restrict(kept []int, out []map[int]float64, condition *reward) *model {
	small := &model{isContinuous: m.isContinuous}
	index := class{states: kept}.index
	for i, s := range kept {
		st := state{name: m.states[s].name, initial: min(1, out[len(m.states)][s])}
		for _, to := range slices.Sorted(maps.Keys(out[s])) {
			weight := min(1, out[s][to])
			if m.isContinuous {
				weight *= m.states[s].total
			}
			if weight > 0 {
				st.exits, st.total = append(st.exits, len(small.transitions)), st.total+weight
				small.transitions = append(small.transitions, transition{from: i, to: index(to), weight: weight})
			}
		}
		small.states = append(small.states, st)
	}
	twins := map[*reward]*reward{}
	for _, whole := range m.rewards {
		twin := &reward{whole.name, map[int]float64{}}
		for s, value := range whole.values {
			if i := index(s); i < len(kept) && kept[i] == s {
				twin.values[i] = value
			}
		}
		if len(twin.values) == 0 {
			twin.values[0] = 0 // so that a state still has it
		}
		twins[whole], small.rewards = twin, append(small.rewards, twin)
	}
	small.duration = twins[m.duration]
	for _, me := range m.measures {
		if me.condition == condition && me.weighting != byStretch {
			me.reward, me.condition = twins[me.reward], twins[condition]
			small.measures = append(small.measures, me)
		}
	}
	return small
}

// expand turns the long runs of a reduced chain into those of the whole. The visits to the states that went follow from
// those to the states that outlasted them. It fails if overflow or underflow has changed what the classes are.
func (r *reduced) expand(m *model, st *structure, small []longRun) (runs []longRun, ok bool) {
	visits := make([]float64, len(m.states)+1)
	runs = make([]longRun, len(st.classes))
	for _, run := range small {
		for i, s := range run.states {
			visits[r.kept[s]] = run.visits[i]
		}
		c := st.classOf[r.kept[run.states[0]]]
		if c < 0 || runs[c].states != nil {
			return nil, false
		}
		runs[c] = longRun{class: st.classes[c], probability: run.probability, doubt: run.doubt}
	}
	for _, gone := range slices.Backward(r.removals) {
		for _, e := range gone.entries {
			if visits[e.from] > 0 {
				visits[gone.state] += visits[e.from] * e.visits
			}
		}
	}
	for c := range runs {
		run := &runs[c]
		for _, s := range run.states {
			run.visits, run.time = append(run.visits, visits[s]), append(run.time, visits[s]*m.stay(s))
		}
		if total := floats.Sum(run.visits) + floats.Sum(run.time); !(total > 0) || math.IsInf(total, 0) {
			return nil, false
		}
	}
	return runs, true
}
