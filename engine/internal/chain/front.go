package chain

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
)

const (
	panel = 16 // pivots whose update is applied at once
	// A front has zeros beyond its edges, so that the update can work in whole tiles.
	tileRows, tileColumns = 4, 8
)

// A front is a dense matrix of jump probabilities among some states, with their leak as one more column.
// Its diagonal is ignored.
type front struct {
	cells        []float64
	size, stride int
}

func (f *front) reset(size int) {
	f.size, f.stride = size, size+tileColumns
	n := (size + tileRows) * f.stride
	if n > cap(f.cells) {
		f.cells = make([]float64, n, n+n/4)
	}
	f.cells = f.cells[:n]
	clear(f.cells)
}

func (f *front) row(i int) []float64 { return f.cells[i*f.stride:][:f.size+1] }

// eliminate censors the states from lo up to hi. Each of their rows is left with its pivot on the diagonal, and after that
// the probabilities of where it goes next. The later rows become the chain as it is seen in the later states only.
func (f *front) eliminate(lo, hi int) {
	for k := lo; k < hi; k++ {
		row := f.row(k)
		for j := lo; j < k; j++ {
			if row[j] != 0 {
				floats.AddScaled(row[j+1:], row[j], f.row(j)[j+1:])
			}
		}
		row[k] = floats.Sum(row[k+1:])
		floats.Scale(1/row[k], row[k+1:])
	}
	if hi == f.size {
		return
	}
	for j := lo; j < hi-1; j++ {
		onward := f.row(j)[j+1 : hi]
		for at := hi*f.stride + j; at < f.size*f.stride; at += f.stride {
			if l := f.cells[at]; l != 0 {
				row := f.cells[at+1:][:len(onward)]
				for k, u := range onward {
					row[k] += l * u
				}
			}
		}
	}
	f.update(lo, hi)
}

// updatePortably adds to the rows and columns from hi on the paths through the states from lo up to hi.
func (f *front) updatePortably(lo, hi int) {
	rest, s := f.size-hi, f.stride
	gonum.Implementation{}.Dgemm(blas.NoTrans, blas.NoTrans, rest, rest+1, hi-lo,
		1, f.cells[hi*s+lo:], s, f.cells[lo*s+hi:], s, 1, f.cells[hi*s+hi:], s)
}
