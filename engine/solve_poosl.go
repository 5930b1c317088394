package engine

import "context"

func (m *Model) solvePOOSL(context.Context, SolveOptions) (*Solution, error) {
	return nil, &Refusal{Reason: m.path + " cannot be solved exactly", Advice: "use Run"}
}
