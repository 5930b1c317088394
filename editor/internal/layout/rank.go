package layout

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// busEnds is the number of ends from which a net is a bus. A bus touches so many nodes that it would
// flatten the drawing, so it has a say only over nodes that nothing else holds.
const busEnds = 5

// crowded is the number of boxes that makes a layer tall.
const crowded = 6

// A link is the wish of two nodes to be in neighbouring layers.
type link struct {
	from, to int
	kind     linkKind
}

type linkKind uint8

const (
	directed linkKind = iota // from must be left of to
	mutual                   // either may be on the left
	bus                      // from would like to be left of to
)

func (l *link) other(node int) int { return l.from + l.to - node }

type ranking struct {
	links  [][]*link // of each node
	inner  []int     // the nodes that are not borders
	ranks  []int
	random *rand.Rand // nil for the plain choice
}

// rank returns the layer of each node of a connected graph. Layers count from 0 and none is empty.
func rank(g Graph, random *rand.Rand) []int {
	r := ranking{links: make([][]*link, len(g.Nodes)), ranks: make([]int, len(g.Nodes)), random: random}
	for i, node := range g.Nodes {
		if !node.Border {
			r.inner = append(r.inner, i)
		}
	}
	r.link(g)
	r.followDirections()
	r.attachGroups()
	r.tighten()
	if random != nil && random.IntN(2) == 0 {
		r.fold()
	}
	r.placeBorders(g)
	r.compact()
	return r.ranks
}

// link makes one link for each pair of inner nodes that share a net. Opposite directions cancel.
func (r *ranking) link(g Graph) {
	type pair struct{ low, high int }
	type tally struct {
		link *link
		flow int // from link.from to link.to
		near bool
	}
	tallies := map[pair]*tally{}
	var inOrder []*tally
	add := func(from, to int, net Net) {
		if from == to {
			return
		}
		key := pair{min(from, to), max(from, to)}
		t := tallies[key]
		if t == nil {
			t = &tally{link: &link{from: from, to: to}}
			tallies[key], inOrder = t, append(inOrder, t)
			r.links[from], r.links[to] = append(r.links[from], t.link), append(r.links[to], t.link)
		}
		if len(net.From)+len(net.To) >= busEnds {
			return
		}
		t.near = true
		if net.Directed && from == t.link.from {
			t.flow++
		} else if net.Directed {
			t.flow--
		}
	}
	isBorder := func(e End) bool { return g.Nodes[e.Node].Border }
	for _, net := range g.Nets {
		from := slices.DeleteFunc(slices.Clone(net.From), isBorder)
		to := slices.DeleteFunc(slices.Clone(net.To), isBorder)
		if from, to = balance(from, to); len(from) == 0 || len(to) == 0 {
			continue
		}
		// Two stars connect the ends as well as all pairs would, in linear time.
		for _, end := range to {
			add(from[0].Node, end.Node, net)
		}
		for _, end := range from[1:] {
			add(end.Node, to[0].Node, net)
		}
	}
	for _, t := range inOrder {
		switch l := t.link; {
		case !t.near:
			l.kind = bus
		case t.flow == 0:
			l.kind = mutual
		case t.flow < 0:
			l.from, l.to = l.to, l.from
		}
	}
}

// balance spreads a crowded bus over both sides of its trunk, which halves its height.
func balance(from, to []End) (_, _ []End) {
	half := (len(from) + len(to) + 1) / 2
	switch {
	case len(from) >= crowded && len(from) > half:
		return from[:half], append(to, from[half:]...)
	case len(to) >= crowded && len(to) > half:
		return append(from, to[:len(to)-half]...), to[len(to)-half:]
	}
	return from, to
}

// followDirections ranks by the longest path over directed links. A depth-first search from the
// likeliest sources finds the links that close a cycle, and those lose their direction.
func (r *ranking) followDirections() {
	in, out := make([]int, len(r.links)), make([]int, len(r.links))
	for _, node := range r.inner {
		for _, l := range r.links[node] {
			if l.kind == directed && l.from == node {
				out[node]++
				in[l.to]++
			}
		}
	}
	starts := slices.Clone(r.inner)
	slices.SortStableFunc(starts, func(a, b int) int {
		return cmp.Or(cmp.Compare(min(in[a], 1), min(in[b], 1)), cmp.Compare(in[a]-out[a], in[b]-out[b]))
	})

	seen, onPath := make([]bool, len(r.links)), make([]bool, len(r.links))
	var finished []int
	var visit func(node int)
	visit = func(node int) {
		if seen[node] {
			return
		}
		seen[node], onPath[node] = true, true
		for _, l := range r.links[node] {
			if l.kind != directed || l.from != node {
				continue
			}
			if onPath[l.to] {
				l.kind = mutual
			}
			visit(l.to)
		}
		onPath[node] = false
		finished = append(finished, node)
	}
	for _, node := range starts {
		visit(node)
	}
	for _, node := range slices.Backward(finished) {
		for _, l := range r.links[node] {
			if l.kind == directed && l.from == node {
				r.ranks[l.to] = max(r.ranks[l.to], r.ranks[node]+1)
			}
		}
	}
}

// attachGroups shifts each group of nodes that directed links hold together, so that it lies next to a
// group already placed. It goes breadth first over mutual links, and over buses when those run out.
func (r *ranking) attachGroups() {
	groups := NewSets(len(r.links))
	for _, node := range r.inner {
		for _, l := range r.links[node] {
			if l.kind == directed {
				groups.Join(l.from, l.to)
			}
		}
	}
	members := make([][]int, len(r.links))
	for _, node := range r.inner {
		members[groups.Find(node)] = append(members[groups.Find(node)], node)
	}

	type step struct{ from, to, by int }
	var near, far []step
	attach := func(node, rank int) {
		group, shift := members[groups.Find(node)], rank-r.ranks[node]
		members[groups.Find(node)] = nil // a group is placed once
		for _, member := range group {
			r.ranks[member] += shift
			for _, l := range r.links[member] {
				switch {
				case l.kind == mutual:
					near = append(near, step{member, l.other(member), 1})
				case l.kind == bus && l.from == member:
					far = append(far, step{member, l.to, 1})
				case l.kind == bus:
					far = append(far, step{member, l.from, -1})
				}
			}
		}
	}

	roots, turnOdds := r.inner, 0.0
	if r.random != nil && len(roots) > 0 {
		first := r.random.IntN(len(roots))
		roots = slices.Concat(roots[first:], roots[:first])
		turnOdds = max(0, r.random.Float64()-0.5)
	}
	for _, root := range roots {
		attach(root, r.ranks[root])
		for len(near)+len(far) > 0 {
			var s step
			if len(near) > 0 {
				s, near = near[0], near[1:]
				if turnOdds > 0 && r.random.Float64() < turnOdds {
					s.by = -s.by
				}
			} else {
				s, far = far[0], far[1:]
			}
			attach(s.to, r.ranks[s.from]+s.by)
		}
	}
}

// tighten moves single nodes to where their links are shortest.
func (r *ranking) tighten() {
	const passes = 8
	for range passes {
		moved := false
		for _, node := range slices.Backward(r.inner) {
			var candidates []int
			for _, l := range r.links[node] {
				candidates = append(candidates, r.ranks[l.other(node)]-1, r.ranks[l.other(node)]+1)
			}
			slices.Sort(candidates)
			least := r.strain(node, r.ranks[node])
			for _, rank := range slices.Compact(candidates) {
				if strain := r.strain(node, rank); strain < least {
					r.ranks[node], least, moved = rank, strain, true
				}
			}
		}
		if !moved {
			return
		}
	}
}

// strain measures how far the links of node would be from their wishes if it had that rank.
func (r *ranking) strain(node, rank int) float64 {
	strain := 0.0
	for _, l := range r.links[node] {
		span := float64(r.ranks[l.other(node)] - rank)
		if l.to == node {
			span = -span
		}
		weight := 1.0
		if l.kind == bus {
			weight = 1.0 / 16
		}
		switch {
		case l.kind == directed && span < 1:
			return math.Inf(1)
		case span == 0 && l.kind != bus:
			strain += 2.5 * weight // a wire within a layer has to turn twice
		default:
			strain += max(math.Abs(span), 1) * weight
		}
	}
	return strain
}

// fold makes a tall layer into several short ones. Only nodes that hang on buses alone move, since a bus
// needs just one lane to reach them all.
func (r *ranking) fold() {
	tallest := max(crowded, 2+int(math.Sqrt(float64(len(r.inner)))*(0.5+r.random.Float64()/2)))
	heights := map[int]int{}
	for _, node := range r.inner {
		rank := r.ranks[node]
		r.ranks[node] *= len(r.inner) // room for the new layers
		if !slices.ContainsFunc(r.links[node], func(l *link) bool { return l.kind != bus }) {
			r.ranks[node] += heights[rank] / tallest
		}
		heights[rank]++
	}
	r.compact()
}

// compact renumbers the layers from 0, without gaps.
func (r *ranking) compact() {
	used := slices.Compact(slices.Sorted(slices.Values(r.ranks)))
	for i, rank := range r.ranks {
		r.ranks[i], _ = slices.BinarySearch(used, rank)
	}
}

// placeBorders puts inputs before all inner nodes, outputs after them, and the rest on the nearer side.
func (r *ranking) placeBorders(g Graph) {
	first, last := 0, 0
	if len(r.inner) > 0 {
		first, last = r.ranks[r.inner[0]], r.ranks[r.inner[0]]
	}
	for _, node := range r.inner {
		first, last = min(first, r.ranks[node]), max(last, r.ranks[node])
	}
	for _, net := range g.Nets {
		ends := net.ends()
		lean := 0 // positive if the net lies right of the middle
		for _, end := range ends {
			if !net.Directed && !g.Nodes[end.Node].Border {
				lean += 2*r.ranks[end.Node] - first - last
			}
		}
		for i, end := range ends {
			switch {
			case !g.Nodes[end.Node].Border:
			case lean > 0 || lean == 0 && i >= len(net.From):
				r.ranks[end.Node] = last + 1
			default:
				r.ranks[end.Node] = first - 1
			}
		}
	}
}
