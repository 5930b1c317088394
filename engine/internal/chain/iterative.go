package chain

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/internal/numeric"
)

const (
	wantedError     = 1e-12 // iteration stops here
	acceptedError   = 1e-9  // and fails if it cannot get here
	roundLength     = 600   // iterations between two true residuals, at most
	roundLimit      = 20
	finestReduction = 1e-8 // of the residual, in one round
	// staying is the share of the dropped fill that stays. More speeds up diffusion, but slows rings of queues.
	staying = 0.5
	// twofoldError covers the rounding in a residual, as a share of the unknown.
	twofoldError = 1e-29
)

// iterative solves by rounds of BiCGSTAB (van der Vorst, 1992), each of which corrects a solution of twofold precision.
//
// The error of a solution is its residual times the inverse of the matrix. That inverse has no negative entry, so any
// vector stay with A·stay ≥ hold > 0 bounds what it can do to a residual. One rough solution thus proves all others,
// and on a stiff chain, where stay is huge, it demands a residual that is smaller by as much.
type iterative struct {
	*jumps
	wells      *wells // or nil
	out        []float64
	hold, stay []float64 // at least the time of a visit, and the time until the chain leaves, in units of the longest visit
	shortest   float64   // the least of out
	iterations int
	random     *rand.Rand
	vectors    [7][]float64
}

func newIterative(w *watch, s *system, stays float64, stiff bool) (*iterative, error) {
	n := s.States()
	it := &iterative{jumps: newJumps(s, stays), out: s.out, hold: make([]float64, n), shortest: slices.Min(s.out), random: rand.New(rand.NewPCG(1, 1))}
	for k := range it.vectors {
		it.vectors[k] = make([]float64, n)
	}
	for i, out := range s.out {
		it.hold[i] = max(it.shortest/out, 1e-3) // a floor, or the brief states would need a precise solution
	}
	if stiff {
		if err := it.findWells(w, s); err != nil {
			return nil, err
		}
	}
	const slack = 0.5
	stay, _, err := it.refine(w, right, it.hold, slack, slack, it.shareOfHold)
	floats.Scale(1/(1-slack), stay)
	it.stay = stay
	return it, err
}

// shareOfHold is the least multiple of hold that covers a residual.
func (it *iterative) shareOfHold(x, r []float64) (share float64) {
	for i, hold := range it.hold {
		share = max(share, (math.Abs(r[i])+twofoldError*math.Abs(x[i]))/hold)
	}
	return share
}

func (it *iterative) times(w *watch, inflow []float64) ([]wide, float64, error) {
	b, scale := slices.Clone(inflow), largest(inflow)
	for i := range b {
		b[i] /= scale
	}
	entering := floats.Sum(b)
	x, bound, err := it.refine(w, left, b, wantedError, acceptedError, func(x, r []float64) float64 {
		var time, wrongTime, wrongFlow float64
		for i, visits := range x {
			miss := math.Abs(r[i]) + twofoldError*math.Abs(visits)
			time += visits * (it.shortest / it.out[i])
			wrongTime, wrongFlow = wrongTime+miss*it.stay[i], wrongFlow+miss
		}
		// Scaling to a distribution can double the error.
		return 2 * max(wrongTime/math.Abs(time), wrongFlow/entering)
	})
	times := make([]wide, len(x))
	for i, visits := range x {
		times[i] = widen(max(visits, 0)).times(widen(scale)).over(widen(it.out[i]))
	}
	return times, bound, err
}

func (it *iterative) rewards(w *watch, reward []float64) ([]float64, float64, error) {
	b, longest := floats.DivTo(make([]float64, len(reward)), reward, it.out), slices.Max(it.stay)
	return it.refine(w, right, b, wantedError, acceptedError, func(x, r []float64) float64 {
		return it.shareOfHold(x, r) * longest / largest(x)
	})
}

// refine corrects a solution until its error, as bound tells it from the residual, is as small as wanted or stops falling.
func (it *iterative) refine(w *watch, side side, b []float64, wanted, accepted float64, bound func(x, r []float64) float64) ([]float64, float64, error) {
	precise, x, r := make([]twofold, len(b)), make([]float64, len(b)), slices.Clone(b)
	if !slices.ContainsFunc(b, func(v float64) bool { return v != 0 }) {
		return x, 0, nil
	}
	reached, least := math.Inf(1), math.Inf(1)
	for round, idle := 0, 0; round < roundLimit && idle < 3 && reached > wanted; round++ {
		if it.wells != nil {
			if err := it.balance(w, side, precise, r, b); err != nil {
				return nil, 0, err
			}
		} else {
			reduction := finestReduction
			if numeric.IsFinite(reached) {
				reduction = max(reduction, 0.01*wanted/reached)
			} else if wanted > acceptedError {
				reduction = 0.01 * wanted / math.Sqrt(float64(len(b))) // one entry may hold all of a residual's length
			}
			step, err := it.bicgstab(w, it.jumps, side, r, reduction)
			if err != nil {
				return nil, 0, err
			}
			addTo(precise, step)
			it.residual(side, r, precise, b)
		}
		for i, v := range precise {
			x[i] = v.float()
		}
		if reached, idle = bound(x, r), idle+1; reached < least/2 {
			least, idle = reached, 0
		}
	}
	if !(reached <= accepted) {
		return nil, 0, fmt.Errorf("%w: after %d iterations, its error is not known to be below %g", ErrInaccurate, it.iterations, acceptedError)
	}
	return x, reached + 0x1p-50, nil // and the rounding of the answer itself
}

// bicgstab gives the solution for r with the least residual that it meets, valid until the next call. It destroys r.
func (it *iterative) bicgstab(w *watch, m *jumps, side side, r []float64, reduction float64) ([]float64, error) {
	for _, v := range it.vectors {
		clear(v)
	}
	x, shadow, p, v, z, t := it.vectors[0], it.vectors[1], it.vectors[2], it.vectors[3], it.vectors[4], it.vectors[5]
	for i := range shadow {
		shadow[i] = it.random.Float64() // the usual choice, r, breaks down at once if it has few entries
	}
	best, scale := it.vectors[6], largest(r)
	for i := range r {
		r[i] /= scale
	}
	goal, least := reduction*reduction*floats.Dot(r, r), math.Inf(1)
	rho, alpha, omega := 1.0, 1.0, 1.0
	for range roundLength {
		if it.iterations++; it.iterations%4 == 1 {
			if err := w.report("iterating", it.iterations, 0); err != nil {
				return nil, err
			}
		}
		previous := rho
		rho = floats.Dot(shadow, r)
		beta := rho / previous * alpha / omega
		for i := range p {
			p[i] = r[i] + beta*(p[i]-omega*v[i])
		}
		m.precondition(side, z, p)
		m.multiply(side, v, z)
		alpha = rho / floats.Dot(shadow, v)
		floats.AddScaled(x, alpha, z)
		floats.AddScaled(r, -alpha, v)
		size := floats.Dot(r, r)
		if size > goal {
			m.precondition(side, z, r)
			m.multiply(side, t, z)
			// A step that is too short spoils the next coefficients (Sleijpen and van der Vorst, 1995).
			along, length := floats.Dot(t, r), floats.Dot(t, t)
			omega = math.Copysign(max(math.Abs(along)/length, 0.7*math.Sqrt(size/length)), along)
			floats.AddScaled(x, omega, z)
			floats.AddScaled(r, -omega, t)
			size = floats.Dot(r, r)
		}
		if size < least {
			least = size
			floats.ScaleTo(best, scale, x)
		}
		if size <= goal || !numeric.IsFinite(size) {
			break
		}
	}
	return best, nil
}
