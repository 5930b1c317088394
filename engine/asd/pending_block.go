package asd

import (
	"context"

	"sojourn/engine/kind"
)

func (m *model) solveBlock(context.Context, kind.Request, *kind.Solution) (*measures, error) {
	return nil, &kind.Refusal{Reason: "the method block is not available"}
}
