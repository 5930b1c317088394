package graph

import (
	"image"
	"slices"

	"sojourn/editor/internal/place"
)

// leastApart is how near a pinned box may be to an earlier one before it gives way.
const leastApart = 8

// A pinner moves the boxes of the automatic layout to their pins.
type pinner struct {
	*tree
	arranged, boxes []image.Rectangle
}

func pin(t *tree, arranged []image.Rectangle) []image.Rectangle {
	p := pinner{t, arranged, slices.Clone(arranged)}
	p.settle(NoParent)
	return p.boxes
}

func (p *pinner) move(node int, to image.Point) {
	by := to.Sub(p.boxes[node].Min)
	p.walk(node, func(i int) { p.boxes[i] = p.boxes[i].Add(by) })
}

// offset returns how far a node is from where it was arranged.
func (p *pinner) offset(node int) image.Point { return p.boxes[node].Min.Sub(p.arranged[node].Min) }

// settle places what a node holds, and reports whether the node or any of that is pinned.
func (p *pinner) settle(node int) bool {
	var placed, loose []int
	for _, member := range p.members[node] {
		if p.settle(member) {
			placed = append(placed, member)
		} else {
			loose = append(loose, member)
		}
	}
	if len(placed) == 0 {
		if node == NoParent || p.Nodes[node].At == nil {
			return false
		}
		p.move(node, *p.Nodes[node].At)
		return true
	}
	p.separate(placed)
	p.attach(node, placed, loose)
	if node != NoParent {
		p.enclose(node)
	}
	return true
}

// separate moves the pinned nodes that lie on earlier ones to free places.
func (p *pinner) separate(nodes []int) {
	var taken []image.Rectangle
	var covered []int
	for _, node := range nodes {
		if slices.ContainsFunc(taken, p.boxes[node].Inset(-leastApart).Overlaps) {
			covered = append(covered, node)
		} else {
			taken = append(taken, p.boxes[node])
		}
	}
	for _, node := range covered {
		p.move(node, place.Free(p.boxes[node], taken).Min)
		taken = append(taken, p.boxes[node])
	}
}

// attach puts each loose member of a container as it was arranged relative to a neighbour, or else nearby.
func (p *pinner) attach(container int, placed, loose []int) {
	waiting, neighbours := map[int]bool{}, map[int][]int{}
	for _, node := range loose {
		waiting[node] = true
	}
	for _, e := range p.Edges {
		if p.home(e) == container {
			from, to := p.lift(e.From, container), p.lift(e.To, container)
			neighbours[from], neighbours[to] = append(neighbours[from], to), append(neighbours[to], from)
		}
	}
	var taken []image.Rectangle
	for _, node := range placed {
		taken = append(taken, p.room(node))
	}
	put := func(node, beside int) {
		if !waiting[node] {
			return
		}
		p.move(node, p.arranged[node].Min.Add(p.offset(beside)))
		if room := p.room(node); slices.ContainsFunc(taken, room.Inset(-padding).Overlaps) {
			p.move(node, p.boxes[node].Min.Add(place.Free(room, taken).Min.Sub(room.Min)))
		}
		waiting[node], placed, taken = false, append(placed, node), append(taken, p.room(node))
	}
	for i := 0; i < len(placed); i++ {
		for _, node := range neighbours[placed[i]] {
			put(node, placed[i])
		}
		for ; i == len(placed)-1 && len(loose) > 0; loose = loose[1:] {
			put(loose[0], placed[0])
		}
	}
}

// room returns what a node and its loops take.
func (p *pinner) room(node int) image.Rectangle {
	b := block{outline: p.Nodes[node].outline(image.Rectangle{Max: p.Flow.turn(p.boxes[node].Size())})}
	b.loops = p.petals(node, b.outline)
	return p.Flow.turnRect(b.room()).Add(p.boxes[node].Min)
}

// enclose fits a container around its members. While most of them are as they were arranged,
// it keeps the room that it had for their edges.
func (p *pinner) enclose(container int) {
	n, members := p.Nodes[container], p.members[container]
	var boxes, rooms image.Rectangle
	votes, commonest := map[image.Point]int{}, p.offset(members[0])
	for _, member := range members {
		boxes, rooms = boxes.Union(p.boxes[member]), rooms.Union(p.room(member))
		if votes[p.offset(member)]++; votes[p.offset(member)] > votes[commonest] {
			commonest = p.offset(member)
		}
	}
	box := p.arranged[container].Add(commonest)
	if 2*votes[commonest] <= len(members) {
		for _, e := range p.Edges {
			if e.From != e.To && p.Nodes[e.From].Parent == container && p.Nodes[e.To].Parent == container {
				between := centre(p.boxes[e.From]).toward(centre(p.boxes[e.To]), 0.5)
				rooms = rooms.Union(around(between, e.Label.Mul(2)))
			}
		}
		margins := p.margins(container)
		box = image.Rectangle{rooms.Min.Add(margins.Min), rooms.Max.Add(margins.Max)}
	}
	boxes.Min.Y -= n.Head
	box = box.Union(boxes.Inset(-padding))
	if n.At != nil {
		box = box.Union(sized(*n.At, n.Size))
	}
	p.boxes[container] = box.Union(sized(box.Min, p.fitLoops(container, n.Size)))
}
