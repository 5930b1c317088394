package pefsm

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"sojourn/engine/internal/chain"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// The names of first-passage results, which stand between those of two states.
const (
	passageResult       = "firstPassage"
	passageSquareResult = "firstPassageSquare"
)

// allPairsLimit is the number of states up to which every state is a target. Beyond it, only the initial one is.
const allPairsLimit = 20

const dependentNote = "approximate: it takes the wait for a stream as independent of the way there"

// passages are the first two moments of the time from entering each state until next entering a target. For the
// target itself, that is its recurrence time.
type passages struct{ mean, square []float64 }

// A journey answers questions about the ways to one state, from one elimination.
type journey struct {
	*model
	target int
	until  *chain.Passage
}

func (m *model) journeyTo(x *measures, target int) journey {
	stop := make([]bool, len(m.states))
	stop[target] = true
	return journey{m, target, x.chain.Until(stop, chain.Options{})}
}

// total returns, from each state, the expected sum of a cost of the transitions until the target is next entered. All
// are NaN if a cost is out of range.
func (j journey) total(ctx context.Context, cost func(e int) float64) ([]float64, error) {
	visit := make([]float64, len(j.states))
	for s := range j.states {
		for _, e := range j.states[s].exits {
			visit[s] += j.transitions[e].probability * cost(e)
		}
	}
	if slices.ContainsFunc(visit, func(x float64) bool { return !numeric.IsFinite(x) }) {
		return slices.Repeat([]float64{math.NaN()}, len(visit)), nil
	}
	sums, err := j.until.Expected(ctx, visit)
	if err != nil {
		return nil, err
	}
	round := visit[j.target]
	for _, e := range j.states[j.target].exits {
		round += j.transitions[e].probability * sums[j.transitions[e].to]
	}
	sums[j.target] = round
	return sums, nil
}

// moments takes the times of successive transitions as independent.
func (j journey) moments(ctx context.Context, x *measures) (p passages, err error) {
	p.mean, err = j.total(ctx, func(e int) float64 {
		mean, _ := j.timeMoments(x, e)
		return mean
	})
	if err != nil {
		return p, err
	}
	p.square, err = j.total(ctx, func(e int) float64 {
		mean, square := j.timeMoments(x, e)
		if to := j.transitions[e].to; to != j.target {
			square += 2 * mean * p.mean[to]
		}
		return square
	})
	return p, err
}

// withoutIdling returns the passages of a machine whose queues are never empty.
func (j journey) withoutIdling(ctx context.Context, x *measures) (passages, error) {
	busy := *x
	busy.empty = make([]float64, len(j.states))
	return j.moments(ctx, &busy)
}

// exactMethod returns what corrects the passages that enter a state with a queue, or nil if nothing does.
func (m *model) exactMethod(ctx context.Context, method string, x *measures) func(journey) (passages, error) {
	switch {
	case method != corrected:
	case m.kind == betaMachine:
		levels := sync.OnceValues(func() (*queueLevels, error) { return m.betaQueue(x).levels(ctx, x) })
		budget := maxPassageWork
		if m.drawnStates <= allPairsLimit {
			budget /= float64(m.drawnStates)
		}
		return func(j journey) (passages, error) {
			l, err := levels()
			if err != nil {
				return passages{}, err
			}
			return m.betaPassages(ctx, x, j, l, budget)
		}
	case len(x.pacing) == 1:
		return func(j journey) (passages, error) { return m.exactPassages(ctx, x, j) }
	}
	return nil
}

func (m *model) passagesTo(ctx context.Context, x *measures, target int) (passages, error) {
	return m.journeyTo(x, target).moments(ctx, x)
}

// waysTo are the passages to one of the file's states, as they are reported.
type waysTo struct {
	passages
	target int
	// A way may enter a state that waits for a stream. How long that wait is depends on the times before it, which the
	// equations leave out, unless [model.exactMethod] corrects them.
	isMeanExact, isSquareExact []bool
	isBalanced                 bool // so that what depends on the wait for a stream is NaN
}

func (m *model) firstPassages(ctx context.Context, method string, x *measures) (all []waysTo, err error) {
	known := *x // with 0 for unknown waits, whose passages are struck out below
	known.empty = slices.Clone(x.empty)
	for s, empty := range x.empty {
		if math.IsNaN(empty) {
			known.empty[s] = 0
		}
	}
	emptyAt := func(s int) float64 {
		if q := m.states[s].queue; q != none {
			return x.empty[q]
		}
		return 0
	}
	correct := m.exactMethod(ctx, method, x)
	for target := range m.drawnStates {
		if m.drawnStates > allPairsLimit && target != m.initial {
			continue
		}
		j, ways := m.journeyTo(x, target), waysTo{target: target, isBalanced: len(x.pacing) > 1}
		if ways.passages, err = j.moments(ctx, &known); err != nil {
			return nil, err
		}
		entries, err := j.total(ctx, func(e int) float64 {
			if to := m.transitions[e].to; e < m.drawnTransitions && to != target && emptyAt(to) != 0 {
				return 1
			}
			return 0
		})
		if err != nil {
			return nil, err
		}
		isCorrected := false
		if correct != nil && slices.Max(entries[:m.drawnStates]) > 0 {
			exact, err := correct(j)
			if err != nil && !errors.Is(err, chain.ErrInaccurate) {
				return nil, err
			}
			isCorrected = err == nil
			for s, count := range entries[:m.drawnStates] {
				if isCorrected && count > 0 {
					ways.mean[s], ways.square[s] = exact.mean[s], exact.square[s]
				} else if count > 0 && m.kind == betaMachine {
					ways.mean[s], ways.square[s] = math.NaN(), math.NaN()
				}
			}
		}
		for s := range m.drawnStates {
			isExact := isCorrected || entries[s] == 0
			mean, square := isExact || s == target, isExact && !(m.kind == betaMachine && math.IsNaN(ways.square[s]))
			ways.isMeanExact, ways.isSquareExact = append(ways.isMeanExact, mean), append(ways.isSquareExact, square)
			if ways.isBalanced && (entries[s] > 0 || emptyAt(s) != 0) {
				ways.mean[s], ways.square[s] = math.NaN(), math.NaN()
			}
		}
		ways.mean[target] = x.step / x.visits[target]
		all = append(all, ways)
	}
	return all, nil
}

func (m *model) passageValues(all []waysTo) (values []kind.Value) {
	for s, from := range m.states[:m.drawnStates] {
		for _, ways := range all {
			add := func(name string, value float64, isExact bool) {
				v := result(resultName(resultName(from.name, name), m.states[ways.target].name), value, outOfRange)
				if math.IsNaN(value) && ways.isBalanced {
					v.Note = balancedNote
				} else if math.IsNaN(value) && m.kind == betaMachine && !isExact {
					v.Note = unsettledNote
				} else if v.Note == "" && !isExact {
					v.Note = dependentNote
				}
				values = append(values, v)
			}
			add(passageResult, ways.mean[s], ways.isMeanExact[s])
			add(passageSquareResult, ways.square[s], ways.isSquareExact[s])
		}
	}
	return values
}
