package phase

import "gonum.org/v1/gonum/mat"

// Identity returns the identity matrix of an order above 0.
func Identity(order int) *mat.Dense {
	identity := mat.NewDense(order, order, nil)
	for i := range order {
		identity.Set(i, i, 1)
	}
	return identity
}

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
	sum := Kron(a, Identity(n))
	sum.Add(sum, Kron(Identity(m), b))
	return sum
}
