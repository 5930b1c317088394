// Package scene describes a diagram as plain shapes, and as the nodes, pins and links that can be edited.
// It knows nothing of what they stand for, and has no Fyne: the canvas and the exported files both draw it.
package scene

import (
	"image"
	"slices"

	"sojourn/editor/internal/route"
)

// An Item names a node or a link. It is what the user selects, and what a shape is part of.
type Item int

// Nothing is the item of the background.
const Nothing Item = 0

// Of returns the item itself, so that a shape that embeds one tells what it is part of.
func (i Item) Of() Item { return i }

// A Scene is a diagram, in units that are pixels at a zoom of 1.
type Scene struct {
	Shapes []Shape // from back to front
	Nodes  []Node  // from back to front
	Pins   []Pin
	Links  []Link
	Tips   map[Item]string            // shown on hover
	Within map[Item]Item              // the item that each moves with, and that stands for it in a rubber band
	Places map[Item][]image.Rectangle // where a run shows the things that a node holds, in the order in which they fill
	Rows   map[Item]image.Point       // where the results of an item start, if they go on one line away from its shapes

	Overview bool // its far labels say nearly all that the near ones do
	FreeForm bool // lines and texts lie all around the nodes, so an overlay has to look for free places
}

// A Node is a box that can be moved, and that wires go around.
type Node struct {
	Item
	Rect  image.Rectangle
	Least image.Point // the size it can shrink to; zero if it cannot be resized
	Crest int         // how far its shapes rise above Rect

	Round    bool // its left and right ends are half circles
	Fixed    bool // it cannot be moved by itself
	Linkable bool // a link can be dragged from its border
	Follows  Item // it moves with that item too, but is no part of it
}

// Room returns what wires keep out of.
func (n Node) Room() image.Rectangle {
	n.Rect.Min.Y -= n.Crest
	return n.Rect
}

// A Pin is a point of a node where a link can end.
type Pin struct {
	route.Pin
	Node, Link Item
}

// A Link joins pins.
type Link struct {
	Item
	Pins []int
	Wire route.Wire
}

// Route gives every link its wire.
func (s *Scene) Route() {
	var plane route.Plane
	for _, n := range s.Nodes {
		plane.AddBox(n.Room())
	}
	for _, p := range s.Pins {
		if p.Link == Nothing {
			plane.Reserve(-1, p.Pin)
		}
	}
	nets := make([][]route.Pin, len(s.Links))
	for i, l := range s.Links {
		for _, pin := range l.Pins {
			nets[i] = append(nets[i], s.Pins[pin].Pin)
		}
	}
	for i, wire := range plane.All(nets) {
		s.Links[i].Wire = wire
	}
}

// Extent returns the bounds of all shapes.
func (s *Scene) Extent() image.Rectangle { return s.ExtentOf(func(Item) bool { return true }) }

// ExtentOf returns the bounds of the shapes whose item passes the test.
func (s *Scene) ExtentOf(test func(Item) bool) image.Rectangle {
	var all image.Rectangle
	for _, shape := range s.Shapes {
		if test(shape.Of()) {
			all = all.Union(shape.Bounds())
		}
	}
	return all
}

// HasFarLabels reports whether the scene has labels of its own for an overview.
func (s *Scene) HasFarLabels() bool {
	return slices.ContainsFunc(s.Shapes, func(shape Shape) bool {
		label, ok := shape.(Label)
		return ok && label.Detail == Far
	})
}

// Node returns the node of an item.
func (s *Scene) Node(item Item) (Node, bool) {
	for _, n := range s.Nodes {
		if n.Item == item {
			return n, true
		}
	}
	return Node{}, false
}

// Rooms returns the room of each node.
func (s *Scene) Rooms() []image.Rectangle {
	rooms := make([]image.Rectangle, len(s.Nodes))
	for i, n := range s.Nodes {
		rooms[i] = n.Room()
	}
	return rooms
}

// Gap returns how far p lies outside r, along the axis on which that is furthest.
func Gap(p image.Point, r image.Rectangle) int {
	return max(r.Min.X-p.X, p.X-r.Max.X, r.Min.Y-p.Y, p.Y-r.Max.Y, 0)
}

// NoPin is the index of no pin.
const NoPin = -1

// PinAt returns the index of the pin nearest to p within reach.
func (s *Scene) PinAt(p image.Point, reach int) int {
	found := NoPin
	for i, pin := range s.Pins {
		if gap := Gap(p, image.Rectangle{pin.At, pin.At}); gap <= reach {
			found, reach = i, gap
		}
	}
	return found
}
