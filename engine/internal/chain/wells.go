package chain

import (
	"errors"
	"math"
	"slices"
)

const (
	mostWells = 256  // each costs a solution
	faint     = 1e-7 // a well that is only left this rarely defeats BiCGSTAB on its own
)

// wells are the parts of a nearly decomposable chain that it hardly ever leaves. Iteration cannot weigh them against each
// other, so each gets a root. The chain up to the next root is easy to iterate on, and the chain as it is seen in the
// roots alone is small enough for GTH.
type wells struct {
	roots  []int32
	inner  *jumps // the system, but it ends in the roots
	coarse solver
}

// wellRoots gives a state of each set that no jump with at least this probability leaves.
func (s *system) wellRoots(least float64) (roots []int32) {
	n := s.States()
	strong := &Chain{start: make([]int32, n+2)} // state n is the outside
	for i := range n {
		to, weights := s.Row(i)
		for k, j := range to {
			if weights[k]/s.out[i] >= least {
				strong.to, strong.weight = append(strong.to, j), append(strong.weight, weights[k])
			}
		}
		if s.leak[i]/s.out[i] >= least {
			strong.to, strong.weight = append(strong.to, int32(n)), append(strong.weight, s.leak[i])
		}
		strong.start[i+1], strong.start[i+2] = int32(len(strong.to)), int32(len(strong.to))
	}
	scratch := nones(n)
	for _, class := range strong.Classify().List {
		if class.Recurrent && int(class.States[0]) != n {
			roots = append(roots, strong.busiest(class.States, scratch))
		}
	}
	return roots
}

// findWells takes the shallowest wells of which there are few enough.
func (it *iterative) findWells(w *watch, s *system) error {
	var roots []int32
	for least := 1e-3; least > 1e-16 && (roots == nil || len(roots) > mostWells); least /= 100 {
		if roots = s.wellRoots(least); roots == nil {
			break
		}
	}
	if roots == nil || len(roots) > mostWells {
		return errUnsuited
	}
	cut := &system{Chain: Chain{start: s.start, to: s.to, weight: slices.Clone(s.weight)}, leak: slices.Clone(s.leak), out: s.out}
	for _, root := range roots {
		_, weights := cut.Row(int(root))
		clear(weights)
		cut.leak[root] = s.out[root]
	}
	it.wells = &wells{roots: roots, inner: newJumps(cut, staying)}

	var b Builder
	n := s.States()
	x, r, zero := make([]twofold, n), make([]float64, n), make([]float64, n)
	for k, root := range roots {
		clear(x)
		x[root].high = 1
		if err := it.settle(w, left, x, r, zero, 1e-10); err != nil {
			return err
		}
		for l, other := range roots {
			b.Add(k, l, max(r[other], 0))
		}
		leak := 0.0
		for i, visits := range x {
			leak += max(visits.high, 0) * it.leak[i]
		}
		b.Add(k, len(roots), leak)
	}
	coarse := b.Build()
	factors, err := dense(w, coarse.within(identity(len(roots)), nones(len(roots)+1)))
	if coarse.fault != nil || errors.Is(err, errRange) {
		return errUnsuited
	}
	it.wells.coarse = factors
	return err
}

// settle corrects x outside the roots, until the residual r there is only a share of that in the roots.
func (it *iterative) settle(w *watch, side side, x []twofold, r, b []float64, share float64) error {
	const rounds = 4 // enough for all the digits of a twofold
	for round := 0; ; round++ {
		it.residual(side, r, x, b)
		elsewhere, inRoots, sum := slices.Clone(r), 0.0, 0.0
		for _, root := range it.wells.roots {
			inRoots, elsewhere[root] = inRoots+math.Abs(r[root]), 0
		}
		for _, v := range elsewhere {
			sum += math.Abs(v)
		}
		if round == rounds || sum <= share*inRoots {
			return nil
		}
		step, err := it.bicgstab(w, it.wells.inner, side, elsewhere, max(finestReduction, 0.01*share*inRoots/sum))
		if err != nil {
			return err
		}
		for _, root := range it.wells.roots {
			step[root] = 0
		}
		addTo(x, step)
	}
}

// balance corrects x in the roots, by the chain among them, and lets the other states follow.
func (it *iterative) balance(w *watch, side side, x []twofold, r, b []float64) error {
	const share = 1e-7
	if err := it.settle(w, side, x, r, b, share); err != nil {
		return err
	}
	roots := it.wells.roots
	step := make([]float64, len(roots))
	for k, root := range roots {
		step[k] = r[root]
	}
	var err error
	if side == right {
		step, _, err = it.wells.coarse.rewards(w, step)
	} else {
		var visits []wide
		visits, _, err = it.wells.coarse.times(w, step)
		for k, v := range visits {
			step[k] = v.float()
		}
	}
	if err != nil {
		return errUnsuited
	}
	for k, root := range roots {
		x[root] = x[root].plus(twofold{high: step[k]})
	}
	return it.settle(w, side, x, r, b, share)
}
