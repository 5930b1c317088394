package agents

import (
	"context"

	"sojourn/engine/kind"
)

// Solve computes the results.
func (m *model) Solve(context.Context, kind.Request) (*kind.Solution, error) {
	return nil, &kind.Refusal{Reason: "agents cannot be solved yet"}
}
