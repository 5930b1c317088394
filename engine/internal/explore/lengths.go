package explore

import (
	"math"
	"math/big"
)

// lengths subtracts times as the fractions that they stand for. In floating point, what is left of
// a delay would drift, so that no state came back and 0.3 never tied with three times 0.1.
type lengths struct {
	fractions   map[float64]*big.Rat
	differences map[[2]float64]float64
}

// minus returns what is left of a delay after some time. An exponential one has no memory.
func (l *lengths) minus(due, time float64) float64 {
	const (
		tie        = 1e-13
		mostCached = 1 << 18
	)
	switch {
	case due < 0 || time == 0:
		return due
	case due-time <= tie*due:
		return 0
	case due == math.Trunc(due) && time == math.Trunc(time):
		return due - time
	case l.fractions == nil || len(l.differences) > mostCached:
		l.fractions, l.differences = make(map[float64]*big.Rat), make(map[[2]float64]float64)
	}
	left, ok := l.differences[[2]float64{due, time}]
	if !ok {
		exact := new(big.Rat).Sub(l.fraction(due), l.fraction(time))
		if left, _ = exact.Float64(); l.fractions[left] == nil {
			l.fractions[left] = exact
		}
		l.differences[[2]float64{due, time}] = left
	}
	return left
}

// fraction returns the first convergent of the continued fraction of x that is within rounding of it.
func (l *lengths) fraction(x float64) *big.Rat {
	if known := l.fractions[x]; known != nil {
		return known
	}
	const rounding = 1e-15
	exact := new(big.Rat).SetFloat64(x)
	a, b := new(big.Int).Set(exact.Num()), new(big.Int).Set(exact.Denom())
	p, q, earlierP, earlierQ := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	for {
		term, rest := new(big.Int).QuoRem(a, b, new(big.Int))
		p, earlierP = earlierP.Add(earlierP, new(big.Int).Mul(term, p)), p
		q, earlierQ = earlierQ.Add(earlierQ, term.Mul(term, q)), q
		a, b = b, rest
		convergent := new(big.Rat).SetFrac(p, q)
		if near, _ := convergent.Float64(); math.Abs(near-x) <= rounding*x {
			l.fractions[x] = convergent
			return convergent
		}
	}
}
