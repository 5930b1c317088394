// Package qbd finds the steady state of a quasi-birth-death process: a Markov chain in continuous time whose states are
// a level, which moves by one at a time and has no bound, and a phase. Its generator is
//
//	B00 B01
//	B10 B11 A0
//	    A2  A1 A0
//	        A2 A1 A0
//	           …  …  …
//
// and the probabilities of level i ≥ 1 are x₁Rⁱ⁻¹ (Neuts). R follows from G, the phase in which the level below is first
// reached, and G from logarithmic reduction (Latouche and Ramaswami, 1993), each round of which doubles the number of
// levels that it accounts for.
//
// Every matrix that is inverted on the way has known row sums, so its pivots are found by adding instead of subtracting
// (Grassmann, Taksar and Heyman; Ye, 2002). Small probabilities thus keep their digits when the load is near 1 or the
// rates lie many decades apart. The diagonals of the generator are checked, but not used.
package qbd

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var (
	// ErrInvalid is wrapped by the error for blocks that are not those of a generator with one steady state.
	ErrInvalid = errors.New("not a quasi-birth-death process")
	// ErrInaccurate is wrapped by the error for a solution that fails its own check.
	ErrInaccurate = errors.New("the matrix-geometric solution is inaccurate")
)

const (
	// tolerance bounds the relative error of a row's sum in the input, and of the balance equations in the output.
	tolerance = 1e-9
	// margin is the relative drift that rounding cannot tell from none.
	margin = 1e-12
)

// A Process holds the blocks of a generator. Level 0 may have another number of phases than the others.
type Process struct {
	B00, B01, B10 *mat.Dense // within level 0, from there to level 1, and back
	A0, A1, A2    *mat.Dense // up, within a level, and down
	B11           *mat.Dense // within level 1; nil stands for A1
}

// An UnstableError says that the level grows without bound.
type UnstableError struct {
	Up, Down float64 // the mean rates at which a high level rises and falls
}

func (e *UnstableError) Error() string {
	return fmt.Sprintf("the queue is unstable: it grows at rate %.6g and shrinks at rate %.6g", e.Up, e.Down)
}

// rates holds checked copies of the blocks of a process, without the diagonal of the generator.
type rates struct{ b00, b01, b10, b11, a0, a1, a2 matrix }

func (p Process) rates() (r rates, err error) {
	if p.B00 == nil || p.A1 == nil || p.B00.IsEmpty() || p.A1.IsEmpty() {
		return r, fmt.Errorf("%w: a level has no phases", ErrInvalid)
	} else if p.B11 == nil {
		p.B11 = p.A1
	}
	m, n := p.B00.RawMatrix().Rows, p.A1.RawMatrix().Rows
	take := func(name string, block *mat.Dense, rows, cols int) matrix {
		if block == nil || block.RawMatrix().Rows != rows || block.RawMatrix().Cols != cols {
			err = fmt.Errorf("%w: %s must be %d by %d", ErrInvalid, name, rows, cols)
			return matrix{}
		}
		taken := newMatrix(rows, cols)
		for i := range rows {
			copy(taken.row(i), block.RawRowView(i))
		}
		return taken
	}
	r = rates{
		take("B00", p.B00, m, m), take("B01", p.B01, m, n), take("B10", p.B10, n, m), take("B11", p.B11, n, n),
		take("A0", p.A0, n, n), take("A1", p.A1, n, n), take("A2", p.A2, n, n),
	}
	if err != nil {
		return r, err
	}
	for level, blocks := range [][]matrix{{r.b00, r.b01}, {r.b11, r.b10, r.a0}, {r.a1, r.a2, r.a0}} {
		for i := range blocks[0].Rows {
			if objection := cleanRow(blocks, i); objection != "" {
				return r, fmt.Errorf("%w: phase %d of level %d %s", ErrInvalid, i, level, objection)
			}
		}
	}
	return r, nil
}

// cleanRow checks a row of the generator, whose diagonal is in the first block. It clears that, and rates that rounding
// has left below 0.
func cleanRow(blocks []matrix, i int) (objection string) {
	leaving, sum := -blocks[0].row(i)[i], 0.0
	blocks[0].row(i)[i] = 0
	for _, block := range blocks {
		row := block.row(i)
		for j, rate := range row {
			if rate < -margin*math.Abs(leaving) {
				return fmt.Sprintf("has the negative rate %g", rate)
			} else if rate < 0 {
				row[j] = 0
			}
			sum += rate
		}
	}
	if !(math.Abs(sum-leaving) <= tolerance*leaving) || math.IsInf(leaving, 0) {
		return fmt.Sprintf("has rates that add up to %g, and %g on the diagonal", sum, -leaving)
	}
	return ""
}

// stable returns an [*UnstableError] unless πA0·1 < πA2·1, where π is stationary for A0+A1+A2. If that sum is reducible,
// the condition must hold in each of its closed classes.
func (r rates) stable() error {
	a := r.a1.clone()
	floats.Add(a.Data, r.a0.Data)
	floats.Add(a.Data, r.a2.Data)
	for _, class := range closedClasses(a) {
		pi := stationary(a, class)
		if up, down := r.a0.flow(pi), r.a2.flow(pi); up >= down*(1-margin) {
			return &UnstableError{up, down}
		}
	}
	return nil
}
