package layout

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// order reduces crossings. It sorts each layer, and the ports of each box, by the mean row of what
// they are wired to, and then swaps neighbours where that helps.
func (l *layering) order() {
	for _, layer := range l.layers {
		stack(layer)
	}
	const rounds = 3
	for range rounds {
		for _, from := range []side{left, right} {
			l.sweep(from, func(i int) {
				l.survey(i)
				sortSlots(l.layers[i], from)
				sortPins(l.layers[i], from)
				stack(l.layers[i])
			})
		}
		l.sweep(left, func(i int) {
			l.survey(i)
			swapNeighbours(l.layers[i])
			stack(l.layers[i])
		})
	}
}

func (l *layering) shuffle(random *rand.Rand) {
	for _, layer := range l.layers {
		random.Shuffle(len(layer), func(i, j int) { layer[i], layer[j] = layer[j], layer[i] })
	}
}

// inversions counts the boxes that lie right below one declared after them.
func (l *layering) inversions() (count int) {
	for _, layer := range l.layers {
		above := lane
		for _, s := range layer {
			if s.node == lane {
				continue
			}
			if s.node < above {
				count++
			}
			above = s.node
		}
	}
	return count
}

// stack gives the slots rows that are close together and centred on row 0.
func stack(layer []*slot) {
	layer[0].row = 0
	for i, s := range layer[1:] {
		s.row = layer[i].row + layer[i].reach(s)
	}
	last := layer[len(layer)-1]
	middle := (last.row + last.height()) / 2
	for _, s := range layer {
		s.row -= middle
	}
}

// survey updates the means of the trunks on both sides of a layer.
func (l *layering) survey(layer int) {
	for _, gap := range l.gaps[layer : layer+2] {
		for _, t := range gap {
			for s, bank := range t.banks {
				sum := 0
				for _, p := range bank {
					sum += p.row()
				}
				t.means[s] = float64(sum) / float64(max(len(bank), 1))
			}
		}
	}
}

// goal returns the row that a pin on that side of its slot is drawn to, and how strongly.
// The pins of a bus share one pull between them.
func (p *pin) goal(on side) (row, weight float64) {
	if p.trunk == nil {
		return math.MaxInt32, 0 // unwired ports come last
	}
	weight = 1 / float64(len(p.trunk.banks[on.opposite()]))
	if len(p.trunk.banks[on]) == 0 {
		return p.trunk.means[on.opposite()], weight
	}
	return p.trunk.means[on], weight
}

func sortSlots(layer []*slot, by side) {
	centres := make(map[*slot]float64, len(layer))
	for _, s := range layer {
		const inertia = 1e-3 // decides for a slot with no wires on that side
		sum, total := inertia*(float64(s.row)+float64(s.height())/2), inertia
		for _, p := range s.pins[by] {
			row, weight := p.goal(by)
			sum, total = sum+row*weight, total+weight
		}
		centres[s] = sum / total
	}
	slices.SortStableFunc(layer, func(a, b *slot) int { return cmp.Compare(centres[a], centres[b]) })
}

func sortPins(layer []*slot, on side) {
	for _, s := range layer {
		slices.SortStableFunc(s.pins[on], func(a, b *pin) int {
			rowA, _ := a.goal(on)
			rowB, _ := b.goal(on)
			return cmp.Compare(rowA, rowB)
		})
		for i, p := range s.pins[on] {
			p.index = i
		}
	}
}

func swapNeighbours(layer []*slot) {
	for i := 1; i < len(layer); i++ {
		for j := i; j > 0 && tangle(layer[j-1], layer[j]) > 0; j-- {
			layer[j-1], layer[j] = layer[j], layer[j-1]
		}
	}
}

// tangle estimates the crossings that swapping two neighbours would remove.
func tangle(upper, lower *slot) float64 {
	tangle := 0.0
	for _, on := range []side{left, right} {
		for _, p := range upper.pins[on] {
			rowP, weightP := p.goal(on)
			for _, q := range lower.pins[on] {
				rowQ, weightQ := q.goal(on)
				tangle += float64(cmp.Compare(rowP, rowQ)) * weightP * weightQ
			}
		}
	}
	return tangle
}
