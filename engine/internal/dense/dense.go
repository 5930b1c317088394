// Package dense holds the operations on small dense matrices that gonum leaves to its callers, for the solvers that work
// with phases. Each returns a new matrix and leaves its operands alone.
package dense

import "gonum.org/v1/gonum/mat"

// Identity returns the identity matrix of an order above 0.
func Identity(order int) *mat.Dense {
	identity := mat.NewDense(order, order, nil)
	for i := range order {
		identity.Set(i, i, 1)
	}
	return identity
}

// Product returns a·b.
func Product(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}
