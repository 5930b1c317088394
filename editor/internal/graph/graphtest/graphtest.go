// Package graphtest checks that a diagram is legible, for the tests of every kind.
package graphtest

import (
	"fmt"
	"image"

	"sojourn/editor/internal/scene"
)

// Collisions describes each place where a scene is hard to read: nodes that overlap but are not nested,
// a label that is wider than its room or lies on another label, a line or the outline of another node,
// and a line through a node in which it neither starts nor ends. Labels that show only from afar do not count.
func Collisions(s *scene.Scene) []string {
	c := checker{nodes: s.Nodes, names: map[scene.Item]string{}}
	for _, shape := range s.Shapes {
		switch shape := shape.(type) {
		case scene.Label:
			if shape.Detail != scene.Far && shape.Text != "" {
				c.labels, c.inks = append(c.labels, shape), append(c.inks, shape.Ink().Inset(1))
				if _, named := c.names[shape.Item]; !named {
					c.names[shape.Item] = shape.Text
				}
			}
		case scene.Path:
			c.paths = append(c.paths, shape)
		case scene.Line:
			c.paths = append(c.paths, scene.Path{Item: shape.Item, Points: []image.Point{shape.A, shape.B}})
		}
	}
	c.checkNodes()
	c.checkLabels()
	c.checkPaths()
	return c.found
}

type checker struct {
	nodes  []scene.Node
	labels []scene.Label
	inks   []image.Rectangle // of the labels
	paths  []scene.Path
	names  map[scene.Item]string
	found  []string
}

func (c *checker) report(format string, args ...any) {
	c.found = append(c.found, fmt.Sprintf(format, args...))
}

func (c *checker) name(item scene.Item) string { return fmt.Sprintf("item %d %q", item, c.names[item]) }

func (c *checker) checkNodes() {
	for i, a := range c.nodes {
		for _, b := range c.nodes[:i] {
			if a.Rect.Overlaps(b.Rect) && a.Rect.In(b.Rect) == b.Rect.In(a.Rect) {
				c.report("%s at %v overlaps %s at %v", c.name(a.Item), a.Rect, c.name(b.Item), b.Rect)
			}
		}
	}
}

func (c *checker) checkLabels() {
	for i, l := range c.labels {
		if width := l.Font.Width(l.Text); width > l.Rect.Dx() {
			c.report("label %q is %d wide, in a room of %d", l.Text, width, l.Rect.Dx())
		}
		for j, other := range c.labels[:i] {
			if c.inks[i].Overlaps(c.inks[j]) {
				c.report("label %q at %v collides with %q", l.Text, c.inks[i], other.Text)
			}
		}
		for _, n := range c.nodes {
			if n.Item != l.Item && c.inks[i].Overlaps(n.Rect) && !c.inks[i].In(n.Rect) {
				c.report("label %q at %v lies on the outline of %s", l.Text, c.inks[i], c.name(n.Item))
			}
		}
	}
}

func (c *checker) checkPaths() {
	for _, p := range c.paths {
		bounds := p.Bounds()
		for i, ink := range c.inks {
			if bounds.Overlaps(ink) && Enters(p.Points, ink) {
				c.report("label %q at %v is crossed by a line of %s", c.labels[i].Text, ink, c.name(p.Item))
			}
		}
		for _, n := range c.nodes {
			if n.Item == p.Item || !bounds.Overlaps(n.Rect) || !Enters(p.Points, n.Rect.Inset(1)) {
				continue
			}
			if min(scene.Gap(p.Points[0], n.Rect), scene.Gap(p.Points[len(p.Points)-1], n.Rect)) > 1 {
				c.report("a line of %s runs through %s at %v", c.name(p.Item), c.name(n.Item), n.Rect)
			}
		}
	}
}

// Enters reports whether the line through some points goes inside r, rather than at most along its sides.
func Enters(points []image.Point, r image.Rectangle) bool {
	for i := 1; i < len(points) && !r.Empty(); i++ {
		a, b := points[i-1], points[i]
		if max(a.X, b.X) <= r.Min.X || min(a.X, b.X) >= r.Max.X || max(a.Y, b.Y) <= r.Min.Y || min(a.Y, b.Y) >= r.Max.Y {
			continue
		}
		left, right := false, false
		for _, corner := range []image.Point{r.Min, {r.Max.X, r.Min.Y}, r.Max, {r.Min.X, r.Max.Y}} {
			side := (b.X-a.X)*(corner.Y-a.Y) - (b.Y-a.Y)*(corner.X-a.X)
			left, right = left || side < 0, right || side > 0
		}
		if left && right {
			return true
		}
	}
	return false
}
