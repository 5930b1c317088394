package chain

import (
	"context"
	"fmt"
	"math"
)

// A LimitError says that more states can be reached than were allowed.
type LimitError struct{ Limit int }

func (e *LimitError) Error() string { return fmt.Sprintf("the chain has more than %d states", e.Limit) }

// Reach builds the chain of all that can be reached from a state, breadth first. next calls to for each successor of a
// state with its weight. The states are returned by their numbers, and initial is state 0. With more than limit states,
// if that is positive, the error is a *LimitError, and the states so far are still returned. progress may be nil.
func Reach[S comparable](ctx context.Context, initial S, next func(s S, to func(S, float64)), limit int, progress func(Progress)) (*Chain, []S, error) {
	if limit <= 0 {
		limit = math.MaxInt32 - 1
	}
	w := &watch{ctx: ctx, progress: progress}
	states, numbers := []S{initial}, map[S]int32{initial: 0}
	var b Builder
	b.Grow(1)
	from, full := 0, false
	add := func(s S, weight float64) {
		if weight == 0 {
			return
		}
		number, known := numbers[s]
		if !known {
			if len(states) == limit {
				full = true
				return
			}
			number = int32(len(states))
			numbers[s], states = number, append(states, s)
		}
		b.Add(from, int(number), weight)
	}
	for ; from < len(states); from++ {
		if from%4096 == 0 {
			if err := w.report("exploring", len(states), 0); err != nil {
				return nil, states, err
			}
		}
		if next(states[from], add); full {
			return nil, states, &LimitError{limit}
		}
	}
	c := b.Build()
	return c, states, c.fault
}
