package pefsm

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The limits of the adjoint iteration. A machine that exceeds them gets slopes that are called estimates.
const (
	adjointTolerance = 1e-9
	adjointWork      = 1e10    // multiplications
	adjointEntries   = 1 << 23 // of the matrices that are kept
)

// betaSlopes differentiates the exact queue wait of a beta machine by all service times at once.
//
// Let h solve (I − P)·h = s̄_i − s̄ with g·h = 0: it is the service that lies ahead of a state, over the average. The
// equations of the waits then give, for a transition e from u to v,
//
//	∂Wq = λ·f_e·(s̄_e + Wq_u + h_v)/(1 − ρ) + ∂g·h.
//
// The last term needs the derivative of G = Σ A_k·G^k, and the adjoint of that equation is the same for every e:
//
//	N = −h·g + Σ_(k≥1) G^(k−1)·N·H_k, where H_k = Σ_(j≥k) A_j·G^(j−k),
//	∂g·h = λ·p_e·Σ_k Pr(k arrivals during s_e)·(G^k·N)[v,u].
func (r *ranking) betaSlopes(ctx context.Context) ([]float64, error) {
	x, n := r.x, len(r.states)
	root := floats.MaxIdx(x.visits)
	ahead, err := r.journeyTo(x, root).total(ctx, func(e int) float64 { return r.transitions[e].serviceMean() - x.service })
	if err != nil {
		return nil, err
	}
	ahead[root] = 0
	idle := floats.MulTo(make([]float64, n), x.visits, x.empty) // g
	floats.Scale(1/floats.Sum(idle), idle)
	floats.AddConst(-floats.Dot(idle, ahead), ahead)

	slopes := make([]float64, r.drawnTransitions)
	for e := range slopes {
		t := &r.transitions[e]
		slopes[e] = r.arrivalRate * x.frequency[e] * (t.serviceMean() + x.queueWait[t.from] + ahead[t.to]) / (1 - x.load)
	}
	if floats.Norm(ahead, 1) == 0 {
		return slopes, nil
	}

	a := r.newAdjoint(idle)
	var source mat.Dense
	source.Outer(-1, mat.NewVecDense(n, ahead), mat.NewVecDense(n, idle))
	power, settled, err := a.solve(ctx, &source)
	if err != nil {
		return nil, err
	}
	if !settled {
		r.slopeNote = fmt.Sprintf("an estimate, as the work for a machine of %d states is limited", n)
	}
	spare := mat.NewDense(n, n, nil)
	for k := 0; k <= len(a.tails); k++ {
		for e, counts := range a.counts {
			if t := &r.transitions[e]; k < len(counts) {
				slopes[e] += r.arrivalRate * t.probability * counts[k] * power.At(t.to, t.from)
			}
		}
		spare.Mul(a.ends, power)
		power, spare = spare, power
	}
	return slopes, nil
}

// An adjoint is the equation for N.
type adjoint struct {
	ends    *mat.Dense   // G
	counts  [][]float64  // of the arrivals during each transition's service
	tails   []*mat.Dense // H_1 and on, as far as they matter
	isWhole bool         // none that matters is left out
}

func (r *ranking) newAdjoint(idle []float64) adjoint {
	n := len(r.states)
	a := adjoint{ends: r.x.ends, counts: make([][]float64, len(r.transitions))}
	known := map[string][]float64{}
	var beyond []float64 // for each k, the largest chance of more than k arrivals
	for e, t := range r.transitions {
		if t.probability > 0 {
			key := t.service.String()
			if known[key] == nil {
				known[key] = arrivalCounts(r.arrivalRate, t.service, maxBetaTerms)
				for k, chance := range tailSums(known[key]) {
					if k == len(beyond) {
						beyond = append(beyond, 0)
					}
					beyond[k] = max(beyond[k], chance)
				}
			}
			a.counts[e] = known[key]
		}
	}

	// As g·N = 0, G^k·N dies out with G^k − 1·g, so the terms fall faster than the chances of arrivals.
	terms, most := 1, adjointEntries/((n+8)*(n+8))
	rest, spare := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	rest.Apply(func(_, j int, p float64) float64 { return p - idle[j] }, a.ends)
	for ; terms < most; terms++ {
		if a.isWhole = terms >= len(beyond) || beyond[terms]*mat.Norm(rest, math.Inf(1)) < adjointTolerance; a.isWhole {
			break
		}
		spare.Mul(rest, a.ends)
		rest, spare = spare, rest
	}

	last := make(matrixSeries, n)
	for e, counts := range a.counts {
		if t := &r.transitions[e]; terms < len(counts) {
			last[t.from] = append(last[t.from], seriesEntry{column: t.to, weight: t.probability, terms: counts[terms:]})
		}
	}
	a.tails = make([]*mat.Dense, terms)
	a.tails[terms-1] = last.at(a.ends)
	for k := terms - 1; k >= 1; k-- {
		tail := mat.NewDense(n, n, nil)
		tail.Mul(a.tails[k], a.ends)
		for e, counts := range a.counts {
			if t := &r.transitions[e]; k < len(counts) {
				tail.RawRowView(t.from)[t.to] += t.probability * counts[k]
			}
		}
		a.tails[k-1] = tail
	}
	return a
}

// solve iterates N ← (−h·g + Σ_(k≥2) G^(k−1)·N·H_k)·(I − H_1)⁻¹, until the changes that are still to come, taken as a
// geometric series, are negligible.
func (a adjoint) solve(ctx context.Context, source *mat.Dense) (solution *mat.Dense, settled bool, err error) {
	n, _ := source.Dims()
	inverse := mat.NewDense(n, n, nil)
	leak := make([]float64, n)
	for i := range n {
		inverse.Set(i, i, 1)
		leak[i] = max(1-floats.Sum(a.tails[0].RawRowView(i)), negligibleCall)
	}
	solveLeaking(mat.DenseCopyOf(a.tails[0]), leak, inverse)

	solution = mat.NewDense(n, n, nil)
	solution.Mul(source, inverse)
	sum, term := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	lastChange := mat.Norm(solution, 1)
	for range max(2, int(adjointWork/(2*float64(len(a.tails))*math.Pow(float64(n+30), 3)))) {
		sum.Zero()
		for _, tail := range slices.Backward(a.tails[1:]) {
			if err := ctx.Err(); err != nil {
				return nil, false, err
			}
			term.Mul(solution, tail)
			term.Add(term, sum)
			sum.Mul(a.ends, term)
		}
		sum.Add(sum, source)
		term.Mul(sum, inverse)
		sum.Sub(term, solution)
		solution, term = term, solution
		change := mat.Norm(sum, 1)
		if change <= mat.Norm(solution, 1)*max(adjointTolerance*(1-change/lastChange), 1e-14) {
			return solution, a.isWhole, nil
		}
		lastChange = change
	}
	return solution, false, nil
}
