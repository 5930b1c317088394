package scene

import (
	"image"
	"math"
)

// A Crowd tells how much of a scene a rectangle would cover. It is a coarse grid, kept in tiles where it is used.
type Crowd struct {
	tiles  map[image.Point]*tile
	last   *tile // the next cell is mostly in the same one
	lastAt image.Point
}

type tile [1 << tileShift][1 << tileShift]uint8

const (
	crowdShift = 2 // a cell is 4 units square
	tileShift  = 5
	// What it costs to cover a cell.
	lineCost = 3
	textCost = 40
)

// CrowdOf takes the lines, the texts and the nodes of a scene, but not the inside of a node that holds others.
func CrowdOf(s *Scene) *Crowd {
	const largest = 300 // a longer side is that of a container
	c := &Crowd{tiles: map[image.Point]*tile{}}
	for _, n := range s.Nodes {
		if max(n.Rect.Dx(), n.Rect.Dy()) <= largest && !s.HoldsAny(n) {
			c.Take(n.Rect.Inset(1))
		}
	}
	for _, shape := range s.Shapes {
		switch shape := shape.(type) {
		case Label:
			c.Take(shape.Ink())
		case Path:
			c.Trace(shape)
		}
	}
	return c
}

// HoldsAny reports whether a node has another inside it.
func (s *Scene) HoldsAny(n Node) bool {
	const smallest = 60
	if min(n.Rect.Dx(), n.Rect.Dy()) < smallest {
		return false
	}
	for _, other := range s.Nodes {
		if other.Item != n.Item && other.Rect.In(n.Rect) {
			return true
		}
	}
	return false
}

// Trace notes a line that should not be covered.
func (c *Crowd) Trace(p Path) {
	const mostSteps = 200 // of one stretch, so that a very long line costs no more than a long one
	for i := 1; i < len(p.Points); i++ {
		a, b := VertexOf(p.Points[i-1]), VertexOf(p.Points[i])
		steps := min(math.Ceil(a.distance(b)/(1<<crowdShift))+1, mostSteps)
		for step := 0.0; step <= steps; step++ {
			cell := c.cell(cellOf(a.towards(b, step/steps).Point()))
			*cell = max(*cell, lineCost)
		}
	}
	if last := len(p.Points) - 1; last > 0 && p.End != NoHead {
		c.Take(Around(p.Points[last], headReach-2))
	}
}

func (c *Crowd) cell(p image.Point) *uint8 {
	const mask = 1<<tileShift - 1
	if at := image.Pt(p.X>>tileShift, p.Y>>tileShift); c.last == nil || at != c.lastAt {
		if c.tiles[at] == nil {
			c.tiles[at] = new(tile)
		}
		c.last, c.lastAt = c.tiles[at], at
	}
	return &c.last[p.Y&mask][p.X&mask]
}

func cellOf(p image.Point) image.Point { return image.Pt(p.X>>crowdShift, p.Y>>crowdShift) }

func cells(r image.Rectangle, visit func(image.Point)) {
	first, last := cellOf(r.Min), cellOf(r.Max.Sub(image.Pt(1, 1)))
	for y := first.Y; y <= last.Y; y++ {
		for x := first.X; x <= last.X; x++ {
			visit(image.Pt(x, y))
		}
	}
}

// Take notes a room that should not be covered.
func (c *Crowd) Take(r image.Rectangle) { cells(r, func(p image.Point) { *c.cell(p) = textCost }) }

// Cost is 0 for a room that is free. Covering text costs far more than covering a line.
func (c *Crowd) Cost(r image.Rectangle) (cost int) {
	cells(r, func(p image.Point) { cost += int(*c.cell(p)) })
	return cost
}
