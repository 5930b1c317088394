package qbd

import "gonum.org/v1/gonum/floats"

// closedClasses returns the sets of states that all reach each other and no other, given the rates between states.
func closedClasses(q matrix) (classes [][]int) {
	// Warshall's closure on rows of bits costs little beside one product of such matrices.
	n, words := q.Rows, (q.Rows+63)/64
	bits := make([]uint64, n*words)
	reaches := func(i, j int) bool { return bits[i*words+j/64]>>(j%64)&1 != 0 }
	for i := range n {
		for j, rate := range q.row(i) {
			if rate > 0 || i == j {
				bits[i*words+j/64] |= 1 << (j % 64)
			}
		}
	}
	for k := range n {
		for i := range n {
			if reaches(i, k) {
				for w := range words {
					bits[i*words+w] |= bits[k*words+w]
				}
			}
		}
	}
	class := make([]int, 0, n)
states:
	for i := range n {
		class = class[:0]
		for j := range n {
			if !reaches(i, j) {
				continue
			} else if j < i || !reaches(j, i) { // the class is known by an earlier state, or i is transient
				continue states
			}
			class = append(class, j)
		}
		classes = append(classes, class)
		class = class[len(class):]
	}
	return classes
}

// stationary returns the probabilities of all states of a chain that has settled in a closed class.
func stationary(q matrix, class []int) []float64 {
	n := len(class)
	within, x := newMatrix(n, n), make([]float64, n)
	for i, from := range class {
		for j, to := range class {
			within.row(i)[j] = q.row(from)[to]
		}
	}
	// The rows of a generator add up to 0, so the last pivot is 0 and the last probability can be chosen.
	f, _ := factorByRowSums(within, x)
	clear(x)
	x[n-1] = 1
	f.solveLower(x)
	all, total := make([]float64, q.Rows), floats.Sum(x)
	for i, state := range class {
		all[state] = x[i] / total
	}
	return all
}
