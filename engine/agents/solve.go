package agents

import (
	"cmp"
	"context"
	"errors"
	"math"

	"sojourn/engine/kind"
)

// Solve computes the results by the product form or, where that is not established, from the chain.
func (m *model) Solve(ctx context.Context, r kind.Request) (*kind.Solution, error) {
	if r.MaxStates = cmp.Or(r.MaxStates, math.MaxInt32-1); r.Progress == nil {
		r.Progress = func(kind.Progress) {}
	}
	s := &solver{model: m, request: r}
	if r.Method == markovChain {
		return s.byChain(ctx)
	}
	solution, err := s.byProduct(ctx)
	failed, isFailure := errors.AsType[*failure](err)
	if !isFailure {
		return solution, err
	}
	if r.Method == productForm {
		return nil, &kind.Refusal{Place: failed.place, Reason: failed.Error(), Marks: failed.marks,
			Advice: "the conditions are sufficient only; use --method " + markovChain + " to solve the Markov chain"}
	}
	if solution, err = s.byParts(ctx); errors.Is(err, errInseparable) {
		solution, err = s.byChain(ctx)
	}
	if refusal, isRefusal := errors.AsType[*kind.Refusal](err); isRefusal {
		return nil, &kind.Refusal{Place: failed.place, Reason: failed.Error() + "; and " + refusal.Reason, Advice: refusal.Advice, Marks: failed.marks}
	} else if err != nil {
		return nil, err
	}
	solution.Notes = append([]string{"solved as a Markov chain, because " + failed.Error()}, solution.Notes...)
	solution.Marks = withAlarms(solution.Marks, failed.marks)
	if failed.table != nil {
		solution.Sections = append(solution.Sections, *failed.table)
	}
	return solution, nil
}

// A solver answers one request.
type solver struct {
	*model
	request kind.Request
	all     *joint // the chain of the whole model, once it has been built
}

// explore builds the chain of a part, and that of the whole model only once.
func (s *solver) explore(ctx context.Context, p *part) (*joint, error) {
	isWhole := len(p.members) == len(s.agents) && len(p.circles) == len(s.rings)
	if isWhole && s.all != nil {
		return s.all, nil
	}
	j, err := p.explore(ctx, s.request)
	if isWhole && err == nil {
		s.all = j
	}
	return j, err
}
