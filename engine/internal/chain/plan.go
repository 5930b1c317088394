package chain

import "slices"

// A budget limits an elimination.
type budget struct {
	fill int     // entries of one triangle; each takes 16 bytes, with its twin in the other
	work float64 // multiplications
}

// A plan is the shape of an elimination, known before any number is. States are named by their place in the order.
type plan struct {
	graph  *graph
	order  []int32
	fronts []span // each after those that pass it an update
}

// A span is a run of states that are eliminated together, in one dense front.
type span struct {
	first, pivots int32
	size          int32 // the pivots, and the later states that they are linked with by then
}

// densePlan eliminates all states in one front.
func densePlan(s *system) *plan {
	n := int32(s.States())
	return &plan{s.graph(), identity(int(n)), []span{{0, n, n}}}
}

// sparsePlan gives nil if the elimination would exceed the budget.
func sparsePlan(w *watch, s *system, limit budget) (*plan, error) {
	g := s.graph()
	order, err := dissect(w, g, limit)
	if order == nil {
		return nil, err
	}
	order, parent := postorder(order, eliminationTree(g, order))
	counts := columnCounts(g, order, parent, limit)
	if counts == nil {
		return nil, w.ctx.Err()
	}
	return &plan{g, order, spans(parent, counts)}, w.ctx.Err()
}

// eliminationTree gives for each place the first later one that its elimination touches (Liu, 1986).
func eliminationTree(g *graph, order []int32) []int32 {
	place, parent, ancestor := inverse(order), nones(len(order)), nones(len(order))
	for i := range int32(len(order)) {
		for _, u := range g.neighbours(order[i]) {
			for j := place[u]; j != none && j < i; {
				next := ancestor[j]
				if ancestor[j] = i; next == none {
					parent[j] = i
				}
				j = next
			}
		}
	}
	return parent
}

// postorder renumbers a tree so that each subtree is a run of places. That leaves the fill as it is.
func postorder(order, parent []int32) (newOrder, newParent []int32) {
	n := len(order)
	size := make([]int32, n)
	for j, p := range parent {
		if size[j]++; p != none {
			size[p] += size[j]
		}
	}
	newOrder, newParent = make([]int32, n), nones(n)
	place, free, top := make([]int32, n), make([]int32, n), int32(n-1)
	for j, p := range slices.Backward(parent) {
		last := &top
		if p != none {
			last = &free[p]
			newParent[*last] = place[p]
		}
		place[j], free[j], newOrder[*last] = *last, *last-1, order[j]
		*last -= size[j]
	}
	return newOrder, newParent
}

// columnCounts gives the number of later states that each is linked with when it is eliminated, or nil past the budget.
func columnCounts(g *graph, order, parent []int32, limit budget) []int32 {
	place, counts, seen := inverse(order), make([]int32, len(order)), nones(len(order))
	fill, work := 0, 0
	for i := range int32(len(order)) {
		for _, u := range g.neighbours(order[i]) {
			for j := place[u]; j < i && seen[j] != i; j = parent[j] {
				seen[j] = i
				fill, work = fill+1, work+2*int(counts[j])+1
				counts[j]++
			}
		}
		if fill > limit.fill || float64(work) > limit.work {
			return nil
		}
	}
	return counts
}

// spans joins each state to the front of its last child, as long as that stores few zeros.
func spans(parent, counts []int32) (fronts []span) {
	zeros := 0
	for j := range int32(len(parent)) {
		if j > 0 && parent[j-1] == j {
			f := &fronts[len(fronts)-1]
			zeros += int(f.pivots) * int(counts[j]+1-counts[j-1])
			if zeros <= 4+int(f.pivots)*int(f.size)/16 {
				f.pivots++
				f.size = f.pivots + counts[j]
				continue
			}
		}
		fronts, zeros = append(fronts, span{j, 1, counts[j] + 1}), 0
	}
	return fronts
}
