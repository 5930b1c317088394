package chain

import "slices"

// A side says whether the unknowns stand left of the matrix, as visits do, or right of it, as rewards do.
type side bool

const left, right side = true, false

// jumps is a system with probabilities for weights, and an incomplete elimination of it that keeps its pattern.
type jumps struct {
	start, to []int32
	p, leak   []float64
	upper     []int32   // where each row's later states start
	factor    []float64 // the entries of both triangles, each divided by the pivot of its row
	scale     []float64 // one over each pivot
}

// newJumps eliminates as GTH does, but drops the fill. A share of what is dropped stays in its state, and the rest
// leaks: none gives ILU(0), and nearly all gives the modified form, which is far better at slow diffusion.
func newJumps(s *system, stays float64) *jumps {
	n := s.States()
	m := &jumps{start: s.start, to: s.to, p: slices.Clone(s.weight), leak: make([]float64, n), upper: make([]int32, n), scale: make([]float64, n)}
	for i := range n {
		m.leak[i] = s.leak[i] / s.out[i]
		for k := m.start[i]; k < m.start[i+1]; k++ {
			m.p[k] /= s.out[i]
		}
	}
	m.factor = slices.Clone(m.p)
	at, lost := nones(n), slices.Clone(m.leak)
	for i := range int32(n) {
		lo, hi := m.start[i], m.start[i+1]
		for k := lo; k < hi; k++ {
			at[m.to[k]] = k
		}
		k := lo
		for ; k < hi && m.to[k] < i; k++ {
			j, l := m.to[k], m.factor[k]
			lost[i] += l * lost[j]
			for u := m.upper[j]; u < m.start[j+1]; u++ {
				if target := m.to[u]; at[target] >= lo {
					m.factor[at[target]] += l * m.factor[u]
				} else if target != i {
					lost[i] += (1 - stays) * l * m.factor[u]
				}
			}
		}
		pivot := lost[i]
		for m.upper[i] = k; k < hi; k++ {
			pivot += m.factor[k]
		}
		m.scale[i], lost[i] = 1/pivot, lost[i]/pivot
		for k := lo; k < hi; k++ {
			m.factor[k] /= pivot
		}
	}
	return m
}

// precondition sets x to a rough solution for b.
func (m *jumps) precondition(side side, x, b []float64) {
	start, upper, to, factor := m.start, m.upper, m.to, m.factor
	if side == right {
		for i := range x {
			sum := b[i] * m.scale[i]
			for k := start[i]; k < upper[i]; k++ {
				sum += factor[k] * x[to[k]]
			}
			x[i] = sum
		}
		for i := len(x) - 1; i >= 0; i-- {
			sum := x[i]
			for k := start[i+1] - 1; k >= upper[i]; k-- {
				sum += factor[k] * x[to[k]]
			}
			x[i] = sum
		}
		return
	}
	copy(x, b)
	for i, flow := range x {
		for k := upper[i]; k < start[i+1]; k++ {
			x[to[k]] += factor[k] * flow
		}
	}
	for i := len(x) - 1; i >= 0; i-- {
		flow := x[i]
		for k := start[i]; k < upper[i]; k++ {
			x[to[k]] += factor[k] * flow
		}
		x[i] = flow * m.scale[i]
	}
}

// multiply sets y to the product of x and the matrix.
func (m *jumps) multiply(side side, y, x []float64) {
	if side == left {
		copy(y, x)
	}
	for i, v := range x {
		to := m.to[m.start[i]:m.start[i+1]]
		p := m.p[m.start[i]:][:len(to)]
		if side == left {
			for k, j := range to {
				y[j] -= p[k] * v
			}
			continue
		}
		sum := m.leak[i] * v
		for k, j := range to {
			sum += p[k] * (v - x[j])
		}
		y[i] = sum
	}
}

// residual sets r to what the product of x and the matrix lacks of b. It books each transition in both of its states
// and in twofold precision, so that rounding opens no leak, however weak the real ones are.
func (m *jumps) residual(side side, r []float64, x []twofold, b []float64) {
	sums := make([]twofold, len(x))
	for i, v := range x {
		sum := twofold{high: b[i]}.minus(v.times(m.leak[i]))
		for k := m.start[i]; k < m.start[i+1]; k++ {
			j, flow := m.to[k], v.times(m.p[k])
			if sum = sum.minus(flow); side == left {
				sums[j] = sums[j].plus(flow)
			} else {
				sum = sum.plus(x[j].times(m.p[k]))
			}
		}
		sums[i] = sums[i].plus(sum)
	}
	for i, sum := range sums {
		r[i] = sum.float()
	}
}
