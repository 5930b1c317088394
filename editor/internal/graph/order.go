package graph

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// The two directions from a layer.
const (
	up = iota
	down
)

// A slot is a block, or the lane that takes a link through a layer.
type slot struct {
	block    *block
	link     *link
	labelled bool // the label of the link is beside this lane
	layer    int
	index    int        // in its layer
	next     [2][]*slot // what it is joined to, up and down
	key      float64    // what its layer is being sorted by

	left, right, height int // the room that it takes, to each side of x
	x, variable         int
}

// A layering has the blocks in its even layers and the labels in its odd ones, each from left to right.
type layering [][]*slot

// layer cuts the links into pieces from one layer to the next. The first order is depth first,
// in which a tree has no crossings.
func (p *part) layer() layering {
	slots, count := make([]*slot, len(p.blocks)), 0
	for i, b := range p.blocks {
		slots[i], count = &slot{block: b, layer: 2 * b.rank, index: none}, max(count, 2*b.rank+1)
	}
	for _, l := range p.links {
		from, to := slots[l.from], slots[l.to]
		l.lanes = []*slot{from}
		labelLayer := from.layer + (to.layer-from.layer-2)/4*2 + 1
		for layer := from.layer + 1; layer < to.layer; layer++ {
			l.lanes = append(l.lanes, &slot{link: l, layer: layer, index: none, labelled: layer == labelLayer && l.size.X > 0})
		}
		l.lanes = append(l.lanes, to)
		for i, lower := range l.lanes[1:] {
			upper := l.lanes[i]
			upper.next[down], lower.next[up] = append(upper.next[down], lower), append(lower.next[up], upper)
		}
	}
	layers := make(layering, count)
	var visit func(s *slot)
	visit = func(s *slot) {
		if s.index == none {
			s.index, layers[s.layer] = len(layers[s.layer]), append(layers[s.layer], s)
			for _, next := range slices.Concat(s.next[down], s.next[up]) {
				visit(next)
			}
		}
	}
	visit(slots[0])
	return layers
}

func (layers layering) size() (slots int) {
	for _, layer := range layers {
		slots += len(layer)
	}
	return slots
}

// order reduces crossings, by sorting each layer after its neighbour and swapping slots.
// A small graph gets several starts.
func (layers layering) order() {
	var best layering
	least := math.MaxInt
	improved := func() bool {
		crossings := layers.crossings()
		if crossings >= least {
			return false
		}
		best, least = make(layering, len(layers)), crossings
		for i, layer := range layers {
			best[i] = slices.Clone(layer)
		}
		return true
	}
	improved()
	const sweepsPerStart = 8
	random := rand.New(rand.NewPCG(1, 0))
	for sweep := 0; least > 0 && sweep < clamp(40000/layers.size(), sweepsPerStart, 12*sweepsPerStart); sweep++ {
		if sweep > 0 && sweep%sweepsPerStart == 0 {
			for _, layer := range layers {
				random.Shuffle(len(layer), func(i, j int) { layer[i], layer[j] = layer[j], layer[i] })
				number(layer)
			}
		}
		layers.sort((sweep + sweep/sweepsPerStart) % 2)
		for pass := 0; pass < 4 && layers.swap(sweep%4 >= 2); {
			pass++
		}
		improved()
	}
	for i, layer := range best {
		layers[i] = layer
		number(layer)
	}
}

func number(layer []*slot) {
	for i, s := range layer {
		s.index = i
	}
}

// sort orders each layer by the mean place of what its slots are joined to in one direction.
// A slot that is joined to nothing there stays where it is.
func (layers layering) sort(by int) {
	var joined []*slot
	for i := range layers {
		layer := layers[i]
		if by == down {
			layer = layers[len(layers)-1-i]
		}
		joined = joined[:0]
		for _, s := range layer {
			if s.key = 0; len(s.next[by]) > 0 {
				for _, next := range s.next[by] {
					s.key += float64(next.index)
				}
				s.key, joined = s.key/float64(len(s.next[by])), append(joined, s)
			}
		}
		slices.SortFunc(joined, func(a, b *slot) int { return cmp.Or(cmp.Compare(a.key, b.key), a.index-b.index) })
		taken := 0
		for j, s := range layer {
			if len(s.next[by]) > 0 {
				layer[j], taken = joined[taken], taken+1
			}
		}
		number(layer)
	}
}

// swap exchanges the neighbours that then cross less, and reports whether there were any.
// Exchanging those that cross as much, too, leads off a plateau.
func (layers layering) swap(ties bool) (gained bool) {
	for _, layer := range layers {
		for i := 1; i < len(layer); i++ {
			a, b := layer[i-1], layer[i]
			now, then := 0, 0
			for direction := range a.next {
				for _, p := range a.next[direction] {
					for _, q := range b.next[direction] {
						if p.index > q.index {
							now++
						} else if p.index < q.index {
							then++
						}
					}
				}
			}
			if then < now || ties && then == now && now > 0 {
				layer[i-1], layer[i], a.index, b.index, gained = b, a, i, i-1, gained || then < now
			}
		}
	}
	return gained
}

// crossings counts with a Fenwick tree of the lower ends seen so far.
func (layers layering) crossings() (count int) {
	var sums []int
	for i, lower := range layers[1:] {
		sums = append(sums[:0], make([]int, len(lower)+1)...)
		for _, s := range layers[i] {
			for _, next := range s.next[down] {
				for j := len(lower) - next.index - 1; j > 0; j -= j & -j {
					count += sums[j]
				}
			}
			for _, next := range s.next[down] {
				for j := len(lower) - next.index; j < len(sums); j += j & -j {
					sums[j]++
				}
			}
		}
	}
	return count
}
