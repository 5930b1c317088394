package pefsm

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sojourn/engine/kind"
)

// underflow is where a probability counts as 0. Products of larger ones are never denormal, which would be slow.
const underflow = 1e-150

// arrivalCounts returns the probability of each number of Poisson arrivals during a time, up to where the rest no longer
// adds to the second moment. It returns nil if that takes more than limit terms.
func arrivalCounts(rate float64, time kind.Distribution, limit int) []float64 {
	switch time.Shape {
	case kind.Exponential:
		return negativeBinomial(rate*time.Mean, 1, limit)
	case kind.Erlang:
		return negativeBinomial(rate*time.Mean, float64(time.Phases), limit)
	case kind.Uniform:
		return uniformCounts(rate*time.Low, rate*(time.High-time.Low), limit)
	case kind.Hyperexponential:
		var mixture []float64
		for _, b := range time.Branches {
			counts := negativeBinomial(rate*b.Mean, 1, limit)
			if counts == nil {
				return nil
			}
			mixture = append(mixture, make([]float64, max(0, len(counts)-len(mixture)))...)
			floats.AddScaled(mixture[:len(counts)], b.Probability, counts)
		}
		return mixture
	}
	return poissonCounts(rate*time.Mean, limit)
}

func poissonCounts(mean float64, limit int) []float64 {
	return negativeBinomial(mean, math.Inf(1), limit)
}

// negativeBinomial counts the arrivals during an Erlang time. It works outwards from the mode, which cannot underflow.
func negativeBinomial(mean, phases float64, limit int) []float64 {
	if mean == 0 {
		return []float64{1}
	} else if !(mean < float64(limit)) {
		return nil
	}
	ratio := func(k int) float64 { return mean * (1 + float64(k)/phases) / ((1 + mean/phases) * float64(k+1)) }
	mode := int(mean * (1 - 1/phases))
	counts := make([]float64, mode+1)
	counts[mode] = 1
	for k := mode; k > 0 && counts[k] > underflow; k-- {
		counts[k-1] = counts[k] / ratio(k-1)
	}
	for k, pairs := mode, 0.0; ; k++ {
		term := float64(k) * float64(k-1) * counts[k]
		pairs += term
		if k > 2 && term <= 1e-15*pairs*(1-ratio(k)) {
			break
		} else if k >= limit {
			return nil
		}
		counts = append(counts, counts[k]*ratio(k))
	}
	floats.Scale(1/floats.Sum(counts), counts)
	return counts
}

// uniformCounts counts the arrivals at rate 1 during a time between low and low + width.
func uniformCounts(low, width float64, limit int) []float64 {
	fixed, longest := poissonCounts(low, limit), poissonCounts(low+width, limit)
	if fixed == nil || longest == nil {
		return nil
	} else if width == 0 {
		return fixed
	}
	var counts []float64
	if width < 8 { // the difference below would cancel, and the convolution is short
		counts = convolve(tailSums(poissonCounts(width, math.MaxInt)), fixed)
	} else {
		counts = tailSums(longest)
		for k, p := range tailSums(fixed[:min(len(fixed), len(longest))]) {
			counts[k] = max(0, counts[k]-p)
		}
	}
	floats.Scale(1/floats.Sum(counts), counts)
	return counts
}

// delayed adds some more arrivals on average to counts, as a short constant delay does. Like counts, it may be nil.
func delayed(counts []float64, more float64, limit int) []float64 {
	if extra := poissonCounts(more, limit); counts != nil && extra != nil {
		return convolve(extra, counts)
	}
	return nil
}

func convolve(short, long []float64) []float64 {
	sum := make([]float64, len(short)+len(long)-1)
	for k, p := range short {
		floats.AddScaled(sum[k:k+len(long)], p, long)
	}
	return sum
}

// tailSums returns for each k the sum of the terms after the kth, and so has one term fewer.
func tailSums(terms []float64) []float64 {
	sums := make([]float64, max(0, len(terms)-1))
	sum := 0.0
	for k := len(sums) - 1; k >= 0; k-- {
		sum += terms[k+1]
		sums[k] = sum
	}
	return sums
}

// A seriesEntry adds weight·terms[k] to one entry of the kth coefficient of a matrixSeries.
type seriesEntry struct {
	column int
	weight float64
	terms  []float64
}

// A matrixSeries is the polynomial Σ C_k·G^k, with sparse square coefficients. It lists the entries of each row.
type matrixSeries [][]seriesEntry

// lengths returns the number of terms in each row, and the number of powers of G that are worth storing.
func (s matrixSeries) lengths() (lengths []int, stride int) {
	lengths = make([]int, len(s))
	total := 0
	for i, row := range s {
		for _, e := range row {
			lengths[i] = max(lengths[i], len(e.terms))
		}
		total += lengths[i]
	}
	return lengths, min(1+int(math.Sqrt(float64(total/len(s)))), 32)
}

// work estimates the multiplications in matrixSeries.at, with a few more for the overhead of each loop.
func (s matrixSeries) work() float64 {
	lengths, stride := s.lengths()
	n := float64(len(s) + 8)
	work := float64(stride) * n * n * n
	for i, row := range s {
		work += float64(lengths[i]/stride) * n * n
		for _, e := range row {
			work += float64(len(e.terms)) * n
		}
	}
	return work
}

// at evaluates the series by the rule of Paterson and Stockmeyer: Horner's rule in G^stride, over blocks of lower
// powers. A row joins at its own last block, so one long service costs no more than its own row.
func (s matrixSeries) at(g *mat.Dense) *mat.Dense {
	n := len(s)
	lengths, stride := s.lengths()
	powers := []*mat.Dense{mat.NewDense(n, n, nil), g}
	order := make([]int, n)
	for i := range n {
		powers[0].Set(i, i, 1)
		order[i] = i
	}
	for len(powers) <= stride {
		power := mat.NewDense(n, n, nil)
		power.Mul(powers[len(powers)-1], g)
		flushUnderflow(power.RawMatrix().Data)
		powers = append(powers, power)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(lengths[b], lengths[a]) })

	sum, spare := make([]float64, n*n), make([]float64, n*n)
	active := 0
	for first := lengths[order[0]] / stride * stride; first >= 0; first -= stride {
		if size := active * n; size > 0 {
			mat.NewDense(active, n, spare[:size]).Mul(mat.NewDense(active, n, sum[:size]), powers[stride])
			sum, spare = spare, sum
		}
		for active < n && lengths[order[active]] > first {
			active++
		}
		for place, i := range order[:active] {
			for _, e := range s[i] {
				for k := first; k < min(first+stride, len(e.terms)); k++ {
					if c := e.weight * e.terms[k]; c > underflow {
						floats.AddScaled(sum[place*n:][:n], c, powers[k-first].RawRowView(e.column))
					}
				}
			}
		}
		flushUnderflow(sum[:active*n])
	}
	value := mat.NewDense(n, n, nil)
	for place, i := range order[:active] {
		value.SetRow(i, sum[place*n:][:n])
	}
	return value
}

func (s matrixSeries) coefficient(k int) *mat.Dense {
	c := mat.NewDense(len(s), len(s), nil)
	for i, row := range s {
		for _, e := range row {
			if k < len(e.terms) {
				c.Set(i, e.column, c.At(i, e.column)+e.weight*e.terms[k])
			}
		}
	}
	return c
}
