package explore

import (
	"math/rand/v2"
	"slices"

	"sojourn/engine/internal/sim"
)

// A walker follows one path through the states, as a run would. It leaves faults to the search, which knows their paths.
type walker struct {
	state, next []*local
	dice        *rand.Rand
}

func newWalker(from []*local) *walker {
	return &walker{slices.Clone(from), slices.Clone(from), rand.New(rand.NewPCG(1, 1))}
}

// walk takes some steps, and reports whether the path goes on.
func (e *explorer) walk(w *walker, steps int) bool {
	for step := range steps {
		if !e.stepOnce(w) {
			return false
		} else if step%256 == 0 {
			e.checkCancelled()
		}
	}
	return true
}

func (e *explorer) stepOnce(w *walker) (goesOn bool) {
	total := 0.0
	draw := func(m *move) {
		if total += m.chance; w.dice.Float64()*total <= m.chance {
			copy(w.next, m.next)
			goesOn = m.fault == nil
		}
	}
	if l, leaf := w.amongMany(); l != nil && !e.isHalted(w.state) {
		e.move.next = append(e.move.next[:0], w.state...)
		e.move.offer(1, e.stepOf(l, leaf), draw)
	} else if s := e.survey(w.state); !s.isFinal() {
		e.moves(w.state, s, draw)
	}
	copy(w.state, w.next)
	return goesOn
}

// amongMany draws an action of a process that has many enabled, if there is one. A survey would work out each of them.
func (w *walker) amongMany() (_ *local, leaf int) {
	const many = 16
	for _, l := range w.state {
		enabled := 0
		for i := range l.leaves {
			if l.leaves[i].Doing == sim.Acting {
				if enabled++; len(l.leaves) > many && w.dice.IntN(enabled) == 0 {
					leaf = i
				}
			}
		}
		if enabled > many {
			return l, leaf
		}
	}
	return nil, 0
}

// aside keeps the samples of a path apart, since its growth would not show among those of the broad search.
func (e *explorer) aside(follow func()) {
	searched := e.samples
	e.samples = make([]sampling, len(searched))
	follow()
	e.samples = searched
}

// scout finds at once what puts most models outside the class, where an instant has too many orders to get past soon.
func (e *explorer) scout(from []*local) {
	const steps = 20_000
	e.hasScouted = true
	e.aside(func() { e.walk(newWalker(from), steps) })
}

// statesToRoam is the size of the chain at which an impatient solver looks ahead.
const statesToRoam = 20_000

// roam refuses a model that grows in several directions, in none of which the search gets far before it has millions
// of states. One path does get far. The search so far shows how many states each further value of a variable brings.
func (e *explorer) roam(start []*local) {
	const margin = 2
	farEnough := make(map[variable]float64)
	for process := range e.samples {
		for _, q := range e.trends(process) {
			if far := margin * q.span() * float64(e.MaxStates) / float64(e.states.count); 0 < far && far < q.limit {
				farEnough[variable{q.name, q.unit}] = far
			}
		}
	}
	if len(farEnough) > 0 {
		e.budget = leastBudget // a path that gets far seldom comes back
		e.flush()
		e.aside(func() { e.pursue(newWalker(start), farEnough) })
	}
}

type variable struct{ name, unit string }

// pursue walks on while one of the variables grows steadily, and refuses the model once that has gone far enough.
func (e *explorer) pursue(w *walker, farEnough map[variable]float64) {
	const stretch = 5000
	for isPromising, rounds := true, 0; isPromising && rounds < e.MaxStates/stretch; rounds++ {
		e.trim()
		for p, l := range w.state {
			w.state[p] = e.recall(l.key)
		}
		if isPromising = false; !e.walk(w, stretch) {
			break
		}
		for process := range e.samples {
			for _, q := range e.trends(process) {
				if far := farEnough[variable{q.name, q.unit}]; far == 0 || !q.isSteady() {
					continue
				} else if q.span() > far {
					e.refuseEndless(q)
				}
				isPromising = true
			}
		}
	}
}
