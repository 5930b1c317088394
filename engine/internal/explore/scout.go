package explore

import (
	"math/rand/v2"
	"slices"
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
		s := e.survey(w.state)
		if s.isFinal() {
			return false
		}
		total, hasFailed := 0.0, false
		e.moves(w.state, s, func(m *move) {
			if total += m.chance; w.dice.Float64()*total <= m.chance {
				copy(w.next, m.next)
				hasFailed = m.fault != nil
			}
		})
		if hasFailed {
			return false
		}
		if copy(w.state, w.next); step%256 == 0 {
			e.checkCancelled()
		}
	}
	return true
}

// scout finds at once what puts most models outside the class, where an instant has too many orders to get past soon.
func (e *explorer) scout(from []*local) {
	const steps = 20_000
	e.hasScouted = true
	searched := e.samples
	e.samples = make([]sampling, len(searched)) // among those of the broad search, growth along the path would not show
	e.walk(newWalker(from), steps)
	e.samples = searched
}

// statesToRoam is the size of the chain at which an impatient solver looks ahead.
const statesToRoam = 20_000

// roam refuses a model that grows in several directions, in none of which the search gets far before it has millions
// of states. One path does get far. The search so far shows how many states each further value of a variable brings.
func (e *explorer) roam(start []*local) {
	const stretch, margin = 5000, 2
	type variable struct{ name, unit string }
	farEnough := make(map[variable]float64)
	for process := range e.samples {
		for _, q := range e.trends(process) {
			if far := margin * q.span() * float64(e.MaxStates) / float64(e.states.count); 0 < far && far < q.limit {
				farEnough[variable{q.name, q.unit}] = far
			}
		}
	}
	searched := e.samples
	e.samples = make([]sampling, len(searched))
	w := newWalker(start)
	for isPromising, rounds := len(farEnough) > 0, 0; isPromising && rounds < e.MaxStates/stretch; rounds++ {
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
	e.samples = searched
}
