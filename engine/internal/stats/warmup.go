package stats

import "math"

// warmUp returns how many of the first batches to leave out.
//
// The point is that of MSER (White, 1997): where the rest has the least standard error. But MSER also trims a chance
// excursion from a run that began well, which biases a skewed output. So the part must also stand out from
// the rest, and do so from its very start.
func warmUp(batches []batch, kind Kind) int {
	const standsOut = 4 // standard errors
	n := len(batches)
	late := joinAll(batches[n/2:])
	if late.base(kind) == 0 {
		return 0
	}
	var y, w, yy, yw, ww float64 // sums over the rest, of the influences y and the bases w
	var cut int
	var restY, restW, restSquares float64
	least := math.Inf(1)
	for i := n - 1; i >= 0; i-- {
		influence, base := batches[i].influence(kind, late), batches[i].base(kind)
		y, w, yy, yw, ww = y+influence, w+base, yy+influence*influence, yw+influence*base, ww+base*base
		shift := y / w
		squares := max(0, yy-2*shift*yw+shift*shift*ww)
		if score := squares / (w * w); i <= n/2 && score <= least {
			least, cut, restY, restW, restSquares = score, i, y, w, squares
		}
	}
	// excess returns how far the first batches lie from the rest, in standard errors.
	excess := func(first int) float64 {
		part := joinAll(batches[:first])
		return (part.influence(kind, late) - part.base(kind)*restY/restW) / math.Sqrt(restSquares/float64(n-cut)*float64(first))
	}
	if cut == 0 {
		return 0
	}
	if whole, start := excess(cut), excess(1+cut/16); !(whole*start > 0 && min(math.Abs(whole), math.Abs(start)) > standsOut) {
		return 0
	}
	return min(cut+1+cut/4, n/2) // a transient goes on below the noise
}

// hasTrend reports whether nearly every eighth of the batches lies on the same side of those before it.
func hasTrend(batches []batch, kind Kind) bool {
	const parts, mostExceptions = 8, 2
	var values [parts]float64
	rises, falls := 0, 0
	for i := range values {
		values[i] = joinAll(batches[i*len(batches)/parts : (i+1)*len(batches)/parts]).value(kind)
		for _, earlier := range values[:i] {
			if values[i] > earlier {
				rises++
			} else if values[i] < earlier {
				falls++
			}
		}
	}
	return max(rises, falls) >= parts*(parts-1)/2-mostExceptions
}
