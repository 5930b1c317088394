package qbd

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// A matrix has rows that follow each other without a gap.
type matrix blas64.General

func newMatrix(rows, cols int) matrix {
	return matrix{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
}

func identity(n int) matrix {
	m := newMatrix(n, n)
	for i := range n {
		m.row(i)[i] = 1
	}
	return m
}

func (m matrix) row(i int) []float64 { return m.Data[i*m.Cols : (i+1)*m.Cols] }

func (m matrix) clone() matrix {
	m.Data = slices.Clone(m.Data)
	return m
}

func (m matrix) addProduct(a, b matrix) {
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, blas64.General(a), blas64.General(b), 1, blas64.General(m))
}

// after returns x·m.
func (m matrix) after(x []float64) []float64 {
	product := make([]float64, m.Cols)
	for i, weight := range x {
		addScaled(product, weight, m.row(i))
	}
	return product
}

// flow returns x·m·1.
func (m matrix) flow(x []float64) (sum float64) {
	for i, weight := range x {
		sum += weight * floats.Sum(m.row(i))
	}
	return sum
}

func addScaled(to []float64, weight float64, x []float64) {
	if weight != 0 {
		floats.AddScaled(to, weight, x)
	}
}

// factors holds the LU decomposition of an M-matrix, which needs no exchange of rows. The pivots are on the diagonal
// and the other entries are negated, so none is negative and solving only adds.
type factors struct{ lu matrix }

// factor decomposes −m in place, and reports whether that is a regular M-matrix.
func factor(m matrix) (f factors, ok bool) {
	f = factors{m}
	for k := range m.Rows {
		if !f.eliminate(k, -m.row(k)[k]) {
			return f, false
		}
	}
	return f, true
}

// factorByRowSums is factor for a matrix whose diagonal is implied: the rows of −m add up to sums, which is overwritten.
func factorByRowSums(m matrix, sums []float64) (f factors, ok bool) {
	f = factors{m}
	for k := range m.Rows {
		if !f.eliminate(k, sums[k]+floats.Sum(m.row(k)[k+1:])) {
			return f, false
		}
		for i := k + 1; i < m.Rows; i++ {
			sums[i] += m.row(i)[k] * sums[k]
		}
	}
	return f, true
}

func (f factors) eliminate(k int, pivot float64) (ok bool) {
	top := f.lu.row(k)
	top[k] = pivot
	for i := k + 1; i < f.lu.Rows; i++ {
		if row := f.lu.row(i); row[k] != 0 {
			row[k] /= pivot
			floats.AddScaled(row[k+1:], row[k], top[k+1:])
		}
	}
	return pivot > 0
}

// solve multiplies b from the left by the inverse.
func (f factors) solve(b matrix) {
	for i := range b.Rows {
		for k, weight := range f.lu.row(i)[:i] {
			addScaled(b.row(i), weight, b.row(k))
		}
	}
	for i := b.Rows - 1; i >= 0; i-- {
		row := f.lu.row(i)
		for k := i + 1; k < b.Rows; k++ {
			addScaled(b.row(i), row[k], b.row(k))
		}
		floats.Scale(1/row[i], b.row(i))
	}
}

// solveRow multiplies x from the right by the inverse.
func (f factors) solveRow(x []float64) {
	for k := range x {
		row := f.lu.row(k)
		x[k] /= row[k]
		addScaled(x[k+1:], x[k], row[k+1:])
	}
	f.solveLower(x)
}

func (f factors) solveLower(x []float64) {
	for k := len(x) - 1; k > 0; k-- {
		addScaled(x[:k], x[k], f.lu.row(k)[:k])
	}
}
