package pefsm

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/internal/dense"
)

func timesColumn(a *mat.Dense, column []float64) []float64 {
	rows, _ := a.Dims()
	out := make([]float64, rows)
	for i := range out {
		out[i] = floats.Dot(a.RawRowView(i), column)
	}
	return out
}

func addRowTimes(sum, row []float64, a *mat.Dense) {
	for i, weight := range row {
		floats.AddScaled(sum, weight, a.RawRowView(i))
	}
}

func rowSums(a *mat.Dense) []float64 {
	_, n := a.Dims()
	return timesColumn(a, slices.Repeat([]float64{1}, n))
}

func normaliseRows(a *mat.Dense) {
	for i, sum := range rowSums(a) {
		floats.Scale(1/sum, a.RawRowView(i))
	}
}

// leakingInverse returns (I − u)⁻¹, where each row of u falls short of 1 by its leak.
func leakingInverse(u *mat.Dense, leak []float64) *mat.Dense {
	inverse := dense.Identity(len(leak))
	solveLeaking(mat.DenseCopyOf(u), slices.Clone(leak), inverse)
	return inverse
}

func flushUnderflow(x []float64) {
	for i, v := range x {
		if v < underflow {
			x[i] = 0
		}
	}
}

// solveLeaking replaces b by (I − u)⁻¹·b, where each row of u falls short of 1 by its leak. It spoils u and leak.
// A pivot is the sum of what is left of its row, as with Grassmann, Taksar and Heyman, so nothing is subtracted.
func solveLeaking(u *mat.Dense, leak []float64, b *mat.Dense) {
	n := len(leak)
	for k := range n {
		row, side := u.RawRowView(k)[k+1:], b.RawRowView(k)
		scale := 1 / (leak[k] + floats.Sum(row))
		floats.Scale(scale, row)
		floats.Scale(scale, side)
		flushUnderflow(row)
		flushUnderflow(side)
		for i := k + 1; i < n; i++ {
			if share := u.At(i, k); share > underflow {
				floats.AddScaled(u.RawRowView(i)[k+1:], share, row)
				floats.AddScaled(b.RawRowView(i), share, side)
				leak[i] += share * (leak[k] * scale)
			}
		}
	}
	for k := n - 2; k >= 0; k-- {
		for j := k + 1; j < n; j++ {
			if share := u.At(k, j); share > 0 {
				floats.AddScaled(b.RawRowView(k), share, b.RawRowView(j))
			}
		}
		flushUnderflow(b.RawRowView(k))
	}
}
