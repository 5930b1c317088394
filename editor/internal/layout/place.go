package layout

import (
	"cmp"
	"slices"
)

// place keeps the order of each layer, and chooses rows that make wires short and straight.
func (l *layering) place() {
	const rounds = 3
	for range rounds {
		for _, from := range []side{right, left} {
			l.sweep(from, func(i int) { l.align(i, from) })
		}
	}
	for _, from := range []side{right, left, right, left} {
		l.sweep(from, func(i int) { l.align(i, left, right) })
	}
	top := l.layers[0][0].row
	for _, layer := range l.layers {
		top = min(top, layer[0].row)
	}
	for _, layer := range l.layers {
		for _, s := range layer {
			s.row -= top
		}
	}
}

// A wish is a row for the top of a layer, were all its slots packed tight, that would make one wire straight.
type wish struct {
	row    int
	weight float64
}

// align moves the slots of one layer to the rows that least offend their wishes.
// That is isotonic regression in the L1 norm, solved by pooling adjacent violators:
// slots that would collide become a block, which goes to the weighted median of its wishes.
func (l *layering) align(index int, towards ...side) {
	layer := l.layers[index]
	l.survey(index)
	for _, on := range towards {
		sortPins(layer, on)
	}

	type block struct {
		first, row int
		wishes     []wish
	}
	var blocks []block
	offsets := make([]int, len(layer))
	for i, s := range layer {
		if i > 0 {
			offsets[i] = offsets[i-1] + layer[i-1].reach(s)
		}
		b := block{first: i, wishes: s.wishes(towards, offsets[i])}
		b.row = median(b.wishes)
		for len(blocks) > 0 && blocks[len(blocks)-1].row > b.row {
			above := blocks[len(blocks)-1]
			blocks = blocks[:len(blocks)-1]
			b.first, b.wishes = above.first, merge(above.wishes, b.wishes)
			b.row = median(b.wishes)
		}
		blocks = append(blocks, b)
	}
	end := len(layer)
	for _, b := range slices.Backward(blocks) {
		for i := b.first; i < end; i++ {
			layer[i].row = b.row + offsets[i]
		}
		end = b.first
	}
}

// wishes returns the slot's wishes, sorted by row.
func (s *slot) wishes(towards []side, offset int) []wish {
	const inertia = 1e-3 // breaks ties, and holds a slot that has no wires on those sides
	wishes := []wish{{s.row - offset, inertia}}
	for _, on := range towards {
		for _, p := range s.pins[on] {
			if p.trunk == nil || len(p.trunk.banks[on]) == 0 {
				continue
			}
			goal, weight := p.goal(on)
			across := p.trunk.banks[on][0]
			for _, q := range p.trunk.banks[on][1:] {
				if distance(q, goal) < distance(across, goal) {
					across = q
				}
			}
			if s.node == lane && across.slot.node == lane {
				weight *= 3 // a kink in a long wire is more conspicuous
			}
			wishes = append(wishes, wish{across.row() - (p.row() - s.row) - offset, weight})
		}
	}
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Compare(a.row, b.row) })
	return wishes
}

func distance(p *pin, row float64) float64 {
	return max(float64(p.row())-row, row-float64(p.row()))
}

// merge joins two sorted lists of wishes, and sums the wishes for one row.
func merge(a, b []wish) []wish {
	merged := make([]wish, 0, len(a)+len(b))
	for len(a)+len(b) > 0 {
		if len(a) == 0 || len(b) > 0 && b[0].row < a[0].row {
			a, b = b, a
		}
		if last := len(merged) - 1; last >= 0 && merged[last].row == a[0].row {
			merged[last].weight += a[0].weight
		} else {
			merged = append(merged, a[0])
		}
		a = a[1:]
	}
	return merged
}

func median(sorted []wish) int {
	half := 0.0
	for _, w := range sorted {
		half += w.weight / 2
	}
	for _, w := range sorted {
		if half -= w.weight; half <= 0 {
			return w.row
		}
	}
	return sorted[len(sorted)-1].row
}
