package asd

import (
	"context"

	"sojourn/engine/kind"
)

const adviceToRun = "use run, which simulates any architecture"

// Solve computes the results.
func (m *model) Solve(ctx context.Context, r kind.Request) (*kind.Solution, error) {
	return nil, &kind.Refusal{Reason: "no method applies", Advice: adviceToRun}
}
