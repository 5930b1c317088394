package asd

import (
	"context"

	"sojourn/engine/kind"
)

func (m *model) solvePropagation(context.Context, kind.Request, *kind.Solution) (*measures, error) {
	return nil, &kind.Refusal{Reason: "the method propagation is not available"}
}
