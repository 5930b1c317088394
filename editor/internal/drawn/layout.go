package drawn

import (
	"image"
	"math"
	"slices"

	"sojourn/editor/internal/graph"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
)

// Package graph weighs every line against all others. Beyond these sizes that keeps the user waiting.
const (
	mostWeighedNodes = 200
	mostWeighedEdges = 400
)

func isWeighed(g graph.Graph) bool {
	return len(g.Nodes) <= mostWeighedNodes && len(g.Edges) <= mostWeighedEdges
}

func layOut(g graph.Graph) graph.Drawing {
	if isWeighed(g) {
		return graph.Draw(g)
	}
	drawing := graph.Drawing{Boxes: gridBoxes(g)}
	between := map[[2]int]int{}
	for _, e := range g.Edges {
		ends := [2]int{e.From, e.To}
		drawing.Edges = append(drawing.Edges, arc(g, drawing.Boxes, e, between[ends]))
		between[ends]++
	}
	return drawing
}

// layers returns the nodes of one container by their distance from the first that leads to them.
func layers(members []int, next [][]int) (all [][]int) {
	waiting := map[int]bool{}
	for _, node := range members {
		waiting[node] = true
	}
	for _, first := range members {
		if !waiting[first] {
			continue
		}
		waiting[first] = false
		for layer := []int{first}; len(layer) > 0; {
			all, layer = append(all, layer), nil
			for _, node := range all[len(all)-1] {
				for _, neighbour := range next[node] {
					if waiting[neighbour] {
						waiting[neighbour], layer = false, append(layer, neighbour)
					}
				}
			}
		}
	}
	return all
}

// gridBoxes puts layers side by side on a grid, in linear time. A long row of them winds to and fro.
func gridBoxes(g graph.Graph) []image.Rectangle {
	members, next := map[int][]int{}, make([][]int, len(g.Nodes))
	var cell, label image.Point
	for i, n := range g.Nodes {
		members[n.Parent], cell = append(members[n.Parent], i), image.Pt(max(cell.X, n.Size.X), max(cell.Y, n.Size.Y))
	}
	for _, e := range g.Edges {
		next[e.From], label.X = append(next[e.From], e.To), max(label.X, e.Label.X)
	}
	cell = image.Pt(place.Up(cell.X+label.X+60), place.Up(cell.Y+80))
	boxes, top := make([]image.Rectangle, len(g.Nodes)), 0
	for parent := graph.NoParent; parent < len(g.Nodes); parent++ {
		leaves := slices.DeleteFunc(slices.Clone(members[parent]), func(i int) bool { return len(members[i]) > 0 })
		side := int(math.Sqrt(float64(len(leaves))))*3/2 + 1
		var columns [][]int
		for _, layer := range layers(leaves, next) {
			columns = slices.AppendSeq(columns, slices.Chunk(layer, side))
		}
		for band, row := range slices.Collect(slices.Chunk(columns, side)) {
			height := 0
			for x, column := range row {
				if band%2 == 1 {
					x = side - 1 - x
				}
				for y, node := range column {
					corner := image.Pt(x*cell.X, top+y*cell.Y).Add(cell.Sub(g.Nodes[node].Size).Div(2))
					boxes[node] = image.Rectangle{corner, corner.Add(g.Nodes[node].Size)}
				}
				height = max(height, len(column))
			}
			top += height * cell.Y
		}
		if len(leaves) > 0 {
			top += cell.Y
		}
	}
	pin(g, boxes, members)
	return boxes
}

// pin moves the pinned nodes to their pins, the others out of their way, and the containers around both.
func pin(g graph.Graph, boxes []image.Rectangle, members map[int][]int) {
	var taken []image.Rectangle
	for i, n := range g.Nodes {
		if n.At != nil && len(members[i]) == 0 {
			boxes[i] = image.Rectangle{*n.At, n.At.Add(n.Size)}
			taken = append(taken, boxes[i])
		}
	}
	for i, n := range g.Nodes {
		if n.At == nil && slices.ContainsFunc(taken, boxes[i].Overlaps) {
			boxes[i] = place.Free(boxes[i], taken)
			taken = append(taken, boxes[i])
		}
	}
	for i, n := range slices.Backward(g.Nodes) {
		for _, member := range members[i] {
			room := boxes[member].Inset(-2 * padding)
			room.Min.Y -= n.Head
			boxes[i] = boxes[i].Union(room)
		}
	}
}

// arc bends an edge to its left, and further for each earlier one between the same nodes, so that none hides another.
func arc(g graph.Graph, boxes []image.Rectangle, e graph.Edge, earlier int) graph.Route {
	const steps, firstBend, nextBend, loopHeight, widestBend = 16, 24, 50, 80, 60
	from, to := boxes[e.From], boxes[e.To]
	a, b := scene.VertexOf(scene.Centre(from)), scene.VertexOf(scene.Centre(to))
	left, bend := scene.Vertex{Y: -1}, float64(firstBend+earlier*nextBend)
	if length := math.Hypot(b.X-a.X, b.Y-a.Y); length > 0 {
		left = scene.Vertex{X: (b.Y - a.Y) / length, Y: (a.X - b.X) / length}
		bend += min(max(length-4*float64(from.Dy()), 0), widestBend) // around the nodes between
	}
	first := scene.Vertex{X: (2*a.X+b.X)/3 + left.X*bend, Y: (2*a.Y+b.Y)/3 + left.Y*bend}
	second := scene.Vertex{X: (a.X+2*b.X)/3 + left.X*bend, Y: (a.Y+2*b.Y)/3 + left.Y*bend}
	if a == b {
		rise := float64(from.Dy())/4 + loopHeight/2 + bend
		first, second = scene.Vertex{X: a.X - rise*0.6, Y: a.Y - rise}, scene.Vertex{X: a.X + rise*0.6, Y: a.Y - rise}
	}
	at := func(t float64) image.Point {
		p, q, r, s := (1-t)*(1-t)*(1-t), 3*t*(1-t)*(1-t), 3*t*t*(1-t), t*t*t
		return scene.Vertex{X: p*a.X + q*first.X + r*second.X + s*b.X, Y: p*a.Y + q*first.Y + r*second.Y + s*b.Y}.Point()
	}
	leave := func(inside, outside float64, node int) float64 {
		for range 12 {
			if middle := (inside + outside) / 2; holds(g.Nodes[node], boxes[node], at(middle)) {
				inside = middle
			} else {
				outside = middle
			}
		}
		return outside
	}
	start, end := leave(0, 0.5, e.From), leave(1, 0.5, e.To)
	var route graph.Route
	for i := range steps + 1 {
		route.Points = append(route.Points, at(start+(end-start)*float64(i)/steps))
	}
	aside := scene.Vertex{X: left.X * float64(e.Label.X/2+4), Y: left.Y * float64(e.Label.Y/2+2)}
	corner := at(0.5).Add(aside.Point()).Sub(e.Label.Div(2))
	route.Label = image.Rectangle{corner, corner.Add(e.Label)}
	return route
}

func holds(n graph.Node, box image.Rectangle, p image.Point) bool {
	if !n.Round {
		return p.In(box)
	}
	off := p.Sub(scene.Centre(box))
	return math.Hypot(2*float64(off.X)/float64(box.Dx()), 2*float64(off.Y)/float64(box.Dy())) < 1
}
