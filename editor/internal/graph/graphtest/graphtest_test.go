package graphtest

import (
	"image"
	"strings"
	"testing"

	"sojourn/editor/internal/scene"
)

func TestCollisions(t *testing.T) {
	node := func(item scene.Item, x, y, side int) scene.Node {
		return scene.Node{Item: item, Rect: image.Rect(x, y, x+side, y+side)}
	}
	label := func(x, y, width int) scene.Label {
		return scene.Label{Item: 8, Rect: image.Rect(x, y, x+width, y+16), Text: "sending", Font: scene.Font{Size: 12}}
	}
	path := func(x0, y0, x1, y1 int) scene.Path {
		return scene.Path{Item: 9, Points: []image.Point{{x0, y0}, {x1, y1}}}
	}
	box := []scene.Node{node(1, 0, 0, 100)}
	for name, test := range map[string]struct {
		nodes  []scene.Node
		shapes []scene.Shape
		want   string
	}{
		"nested nodes":        {append(box, node(2, 10, 10, 20)), nil, ""},
		"overlapping nodes":   {append(box, node(2, 90, 90, 20)), nil, "overlaps"},
		"equal nodes":         {append(box, node(2, 0, 0, 100)), nil, "overlaps"},
		"only rooms overlap":  {nil, []scene.Shape{label(0, 0, 200), label(100, 0, 200)}, ""},
		"texts overlap":       {nil, []scene.Shape{label(0, 0, 200), label(20, 4, 200)}, "collides"},
		"narrow room":         {nil, []scene.Shape{label(0, 0, 20)}, "wide"},
		"label on an outline": {box, []scene.Shape{label(80, 40, 60)}, "outline"},
		"struck label":        {nil, []scene.Shape{label(0, 0, 60), path(0, -20, 40, 40)}, "crossed"},
		"line past a corner":  {box, []scene.Shape{path(60, -50, 150, 40)}, ""},
		"line into a node":    {box, []scene.Shape{path(-50, 50, 50, 50)}, ""},
		"line through a node": {box, []scene.Shape{path(-50, 50, 150, 60)}, "through"},
	} {
		got := Collisions(&scene.Scene{Nodes: test.nodes, Shapes: test.shapes})
		if test.want == "" && len(got) > 0 || test.want != "" && (len(got) != 1 || !strings.Contains(got[0], test.want)) {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}
