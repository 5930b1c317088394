package block

import (
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/asd/internal/qbd"
	"sojourn/engine/internal/dense"
)

// process returns the block's chain. The phases of level 0 are [held, away]. Those of the others are
// [held, away × service, waiting visit × service].
func (s Station) process(c Caller) qbd.Process {
	held, away := c.Leave.Dims()
	serving, visits := s.Service.Order(), len(c.Legs)
	waiting := held + away*serving
	empty, n := held+away, waiting+visits*serving
	start, exit := row(s.Service.Start), column(s.Service.Exit())
	eachAway, eachVisit := dense.Identity(away), dense.Identity(visits)

	p := qbd.Process{
		B00: c.generator(), B01: mat.NewDense(empty, n, nil), B10: mat.NewDense(n, empty, nil),
		A0: mat.NewDense(n, n, nil), A1: mat.NewDense(n, n, nil), A2: mat.NewDense(n, n, nil),
	}
	add(p.B00, 0, 0, -s.Rate, dense.Identity(empty))
	add(p.B01, 0, 0, s.Rate, dense.Identity(held))
	add(p.B01, held, held, s.Rate, phase.Kron(eachAway, start))
	add(p.B10, held, held, 1, phase.Kron(eachAway, exit))
	add(p.B10, waiting, 0, 1, phase.Kron(c.Enter, exit))

	add(p.A0, 0, 0, s.Rate, dense.Identity(n))
	add(p.A1, 0, 0, -1, p.A0)
	add(p.A1, 0, 0, 1, c.Held)
	add(p.A1, 0, held, 1, phase.Kron(c.Leave, start))
	add(p.A1, held, held, 1, phase.KronSum(c.Away, s.Service.T))
	add(p.A1, held, waiting, 1, phase.Kron(c.Arrive, dense.Identity(serving)))
	add(p.A1, waiting, waiting, 1, phase.Kron(eachVisit, s.Service.T))
	add(p.A2, held, held, 1, phase.Kron(dense.Identity(away+visits), dense.Product(exit, start)))
	return p
}

// contended returns the visits to a block that has asynchronous calls too.
func (s Station) contended(c Caller) (Result, error) {
	x, err := s.process(c).Solve()
	if err != nil {
		return Result{}, err
	}
	held, away := c.Leave.Dims()
	serving, v, left := s.Service.Order(), s.Service.Moments(), s.Service.Remaining()
	work := Work{s.Rate * v.M1, s.Rate * v.M2, s.Rate * v.M3}
	busy, n1, n2, n3 := x.Sum(0), x.Sum(1), x.Sum(2), x.Sum(3) // the factorial moments of the queue, by phase

	result := Result{Visits: make([]Visit, len(s.Caller)), Residual: x.Residual}
	for i, leg := range c.Legs {
		// The caller is no Poisson stream, so each state counts by the rate at which it arrives from there.
		var visit Visit
		var found phase.Moments
		for z := range away {
			rate := c.Arrive.At(z, i)
			visit.Rate += rate * x.X0[held+z]
			for j, r := range left {
				at := held + z*serving + j
				q1 := n1[at] * v.M1
				q2 := n1[at]*v.M2 + n2[at]*v.M1*v.M1
				q3 := n1[at]*v.M3 + 3*n2[at]*v.M2*v.M1 + n3[at]*v.M1*v.M1*v.M1
				visit.Busy += rate * busy[at]
				visit.Queue += rate * n1[at]
				found.M1 += rate * (busy[at]*r.M1 + q1)
				found.M2 += rate * (busy[at]*r.M2 + 2*r.M1*q1 + q2)
				found.M3 += rate * (busy[at]*r.M3 + 3*r.M2*q1 + 3*r.M1*q2 + q3)
			}
		}
		if visit.Rate += visit.Busy; visit.Rate > 0 {
			visit.Busy, visit.Queue = visit.Busy/visit.Rate, visit.Queue/visit.Rate
			visit.Wait = BusyPeriod(phase.Moments{M1: found.M1 / visit.Rate, M2: found.M2 / visit.Rate, M3: found.M3 / visit.Rate}, work)
		}
		result.Visits[leg] = visit
	}
	return result, nil
}

// add adds a multiple of a part to a matrix, with its corner at a row and a column.
func add(to *mat.Dense, top, left int, factor float64, part *mat.Dense) {
	rows, _ := part.Dims()
	for i := range rows {
		target := to.RawRowView(top + i)[left:]
		for j, x := range part.RawRowView(i) {
			target[j] += factor * x
		}
	}
}

func row(x []float64) *mat.Dense    { return mat.NewDense(1, len(x), x) }
func column(x []float64) *mat.Dense { return mat.NewDense(len(x), 1, x) }
