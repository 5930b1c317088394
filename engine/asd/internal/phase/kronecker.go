package phase

import (
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/internal/dense"
)

// Kron returns the Kronecker product a⊗b, in which the index of b runs fastest.
func Kron(a, b mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Kronecker(a, b)
	return &product
}

// KronSum returns a⊗I + I⊗b: the rates of two chains that run side by side.
func KronSum(a, b mat.Matrix) *mat.Dense {
	m, _ := a.Dims()
	n, _ := b.Dims()
	sum := Kron(a, dense.Identity(n))
	sum.Add(sum, Kron(dense.Identity(m), b))
	return sum
}
