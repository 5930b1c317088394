package pefsm

import (
	"cmp"
	"context"

	"sojourn/engine/kind"
)

// Solve computes the machine's results.
func (m *model) Solve(ctx context.Context, r kind.Request) (*kind.Solution, error) {
	out := &kind.Solution{Method: cmp.Or(r.Method, corrected)}
	x, err := m.measure(ctx, out.Method)
	if err != nil {
		return nil, err
	}
	return out, m.bottlenecks(ctx, out.Method, x, out)
}
