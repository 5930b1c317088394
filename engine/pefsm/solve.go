package pefsm

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"sojourn/engine/internal/chain"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// Solve computes the machine's results, and ranks its bottlenecks.
func (m *model) Solve(ctx context.Context, r kind.Request) (*kind.Solution, error) {
	if r.MaxStates > 0 && m.drawnStates > r.MaxStates {
		return nil, &kind.Refusal{
			Reason: fmt.Sprintf("the machine has %d states, which is over the limit of %d", m.drawnStates, r.MaxStates),
			Advice: "raise it with --max-states",
		}
	}
	out, err := m.solution(ctx, cmp.Or(r.Method, corrected))
	if errors.Is(err, chain.ErrInaccurate) {
		return nil, &kind.Refusal{Reason: err.Error(), Advice: "use run to estimate its results"}
	} else if err != nil {
		return nil, err
	}
	return out, nil
}

func (m *model) solution(ctx context.Context, method string) (*kind.Solution, error) {
	x, err := m.measure(ctx, method)
	if err != nil {
		return nil, err
	}
	if !numeric.IsFinite(x.step+1/x.step+x.load) || len(x.pacing) == 1 && !numeric.IsFinite(x.queueWait[x.pacing[0]]) {
		return nil, &kind.Refusal{Reason: "the machine's times and rates are " + outOfRange, Advice: "give them in another unit"}
	}
	ways, err := m.firstPassages(ctx, method, x)
	if err != nil {
		return nil, err
	}
	out := &kind.Solution{Method: method, Exact: x.isExact, States: len(m.states), Residual: x.residual}
	out.Values = append(m.values(x), m.bounds(x)...)
	out.Values = append(out.Values, m.passageValues(ways)...)
	m.report(x, ways, out)
	return out, m.bottlenecks(ctx, method, x, out)
}
