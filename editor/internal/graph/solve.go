package graph

import "math"

// A demand is that one position be at least gap beyond another. Each unit that it falls short costs weight.
type demand struct{ from, to, gap, weight int }

// firm is the weight of a demand that must be met. Such demands must not form a cycle.
const firm = 1 << 40

// lowest returns, of the cheapest ways to choose n positions from 0 up, the one in which all are lowest.
func lowest(n int, demands []demand) []int {
	mirrored := make([]demand, len(demands))
	for i, d := range demands {
		mirrored[i] = demand{d.to, d.from, d.gap, d.weight}
	}
	positions := highest(n, mirrored)
	for i := range positions {
		positions[i] = -positions[i]
	}
	return positions
}

// highest returns, of the cheapest ways to choose n positions from 0 down, the one in which all are highest.
//
// The problem is the dual of a minimum-cost circulation, in which a demand is an arc with its weight for a
// capacity. The network simplex method solves that, and the positions are its potentials.
func highest(n int, demands []demand) []int {
	s := simplex{arcs: make([]arc, len(demands), len(demands)+n), nodes: make([]treeNode, n+1), positions: make([]int, n+1)}
	for i, d := range demands {
		s.arcs[i].demand = d
	}
	s.nodes[n] = treeNode{parent: none, child: none}
	for i := range n {
		s.nodes[i].child, s.nodes[i].depth = none, 1
		s.hang(i, n, len(s.arcs))
		s.arcs = append(s.arcs, arc{demand: demand{i, n, 0, firm}})
	}
	for entering := s.violated(); entering != none; entering = s.violated() {
		s.pivot(entering)
	}
	return s.positions[:n]
}

const none = -1

type arc struct {
	demand
	flow int
}

// room returns how much more can flow through the arc, away from one of its ends.
func (a *arc) room(from int) int {
	if a.from == from {
		return a.weight - a.flow
	}
	return a.flow
}

func (a *arc) push(from, amount int) {
	if a.from != from {
		amount = -amount
	}
	a.flow += amount
}

// A treeNode is a node of the spanning tree of arcs that have no slack.
type treeNode struct {
	parent, arc, depth    int
	child, next, previous int // its first child, and its siblings
}

type simplex struct {
	arcs      []arc
	nodes     []treeNode
	positions []int
	cursor    int // where the search for a violated arc goes on
}

func (s *simplex) slack(a *arc) int { return s.positions[a.to] - s.positions[a.from] - a.gap }

// violated returns the worst arc of the next block that has any whose flow and slack disagree.
func (s *simplex) violated() int {
	found, worst, block := none, 0, int(math.Sqrt(float64(len(s.arcs))))+1
	for i := 0; i < len(s.arcs) && (found == none || i < block); i++ {
		if s.cursor++; s.cursor == len(s.arcs) {
			s.cursor = 0
		}
		a := &s.arcs[s.cursor]
		violation := s.slack(a)
		if a.flow == 0 {
			violation = -violation
		}
		if violation > worst {
			found, worst = s.cursor, violation
		}
	}
	return found
}

// pivot sends all that it can round the cycle that an arc closes, and swaps that arc for one that is then full.
// Of several it takes the last from the top of the cycle, which is Cunningham's rule against cycling.
func (s *simplex) pivot(entering int) {
	a := &s.arcs[entering]
	first, second := a.from, a.to
	if a.flow > 0 {
		first, second = second, first
	}
	top := first
	for other := second; top != other; top = s.nodes[top].parent {
		if s.nodes[top].depth < s.nodes[other].depth {
			top, other = other, top
		}
	}
	amount, leaving, inner := a.weight, none, none
	for i := first; i != top; i = s.nodes[i].parent {
		if room := s.arcs[s.nodes[i].arc].room(s.nodes[i].parent); room < amount {
			amount, leaving, inner = room, i, first
		}
	}
	for i := second; i != top; i = s.nodes[i].parent {
		if room := s.arcs[s.nodes[i].arc].room(i); room <= amount {
			amount, leaving, inner = room, i, second
		}
	}
	a.push(first, amount)
	for i := first; i != top && amount > 0; i = s.nodes[i].parent {
		s.arcs[s.nodes[i].arc].push(s.nodes[i].parent, amount)
	}
	for i := second; i != top && amount > 0; i = s.nodes[i].parent {
		s.arcs[s.nodes[i].arc].push(i, amount)
	}
	if leaving == none {
		return
	}
	for i, parent, by := inner, first+second-inner, entering; parent != leaving; {
		old := s.nodes[i]
		s.unhang(i)
		s.hang(i, parent, by)
		i, parent, by = old.parent, i, old.arc
	}
	if inner == a.from {
		s.shift(inner, s.slack(a))
	} else {
		s.shift(inner, -s.slack(a))
	}
}

func (s *simplex) hang(i, parent, by int) {
	n := &s.nodes[i]
	n.parent, n.arc, n.previous, n.next = parent, by, none, s.nodes[parent].child
	if n.next != none {
		s.nodes[n.next].previous = i
	}
	s.nodes[parent].child = i
}

func (s *simplex) unhang(i int) {
	n := s.nodes[i]
	if n.previous == none {
		s.nodes[n.parent].child = n.next
	} else {
		s.nodes[n.previous].next = n.next
	}
	if n.next != none {
		s.nodes[n.next].previous = n.previous
	}
}

// shift moves a subtree, and renews its depths.
func (s *simplex) shift(i, by int) {
	s.positions[i] += by
	s.nodes[i].depth = s.nodes[s.nodes[i].parent].depth + 1
	for child := s.nodes[i].child; child != none; child = s.nodes[child].next {
		s.shift(child, by)
	}
}
