package network

import (
	"context"
	"errors"

	"sojourn/engine/kind"
)

// Solve computes the results by the best method that applies.
func (m *model) Solve(context.Context, kind.Request) (*kind.Solution, error) {
	return nil, errors.New("not solved yet")
}
