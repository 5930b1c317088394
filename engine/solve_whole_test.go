package engine

import (
	"context"

	"sojourn/engine/kind"
)

// SolveWithDeadVariables is Solve for a POOSL model, with every variable in the states.
func (m *Model) SolveWithDeadVariables(ctx context.Context, o SolveOptions) (*Solution, error) {
	o.Progress = func(kind.Progress) {}
	return m.solvePOOSLWith(ctx, o, true)
}
