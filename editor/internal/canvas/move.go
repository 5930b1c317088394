package canvas

import (
	"image"
	"slices"

	"sojourn/assets/colors"
	"sojourn/editor/internal/route"
	"sojourn/editor/internal/scene"
)

// manyPins is the number of pins at rest from which a link keeps one tree for them throughout a move.
const manyPins = 4

// moving drags the selected nodes. They are lifted out of the scene, and only their links are routed anew.
type moving struct {
	view    *View
	grip    image.Point // from the corner of the grabbed node to the pointer
	corner  image.Point // where that corner was
	by      image.Point
	at      image.Point
	nodes   []scene.Node
	lands   func(scene.Item) bool // nil if the nodes can go anywhere
	bends   []bend
	carried []scene.Shape // of the nodes, and of the links among them
	tethers []tether
	plane   route.Plane // all that stays where it is
	shown   []scene.Shape
}

// A tether is a link between moving nodes and others.
type tether struct {
	net             int
	item            scene.Item
	resting, moving []route.Pin
	tree            []route.Segment // stands in for the resting pins, if they are many
}

func (v *View) beginMove(grabbed scene.Node, at image.Point) gesture {
	m := &moving{view: v, grip: at.Sub(grabbed.Rect.Min), corner: grabbed.Rect.Min, nodes: v.movable()}
	carried := v.carriedBy(m.nodes)
	for _, n := range v.scene.Nodes {
		if !carried[n.Item] {
			m.plane.AddBox(n.Room())
		}
	}
	v.lifted = map[scene.Item]bool{}
	for i, link := range v.scene.Links {
		t := tether{net: i, item: link.Item}
		for _, pin := range link.Pins {
			if p := v.scene.Pins[pin]; carried[p.Node] {
				t.moving = append(t.moving, p.Pin)
			} else {
				t.resting = append(t.resting, p.Pin)
			}
		}
		switch {
		case len(t.moving) == 0:
			m.plane.AddWire(i, link.Wire)
		case len(t.resting) == 0:
			carried[link.Item] = true
		default:
			m.tethers, v.lifted[link.Item] = append(m.tethers, t), true
		}
	}
	for i, t := range m.tethers {
		if len(t.resting) >= manyPins {
			wire := m.plane.Route(t.net, t.resting, nil)
			m.tethers[i].tree, m.tethers[i].resting = wire.Segments, nil
			v.underlay = append(v.underlay, scene.WireShapes(t.item, wire, colors.Ink)...)
		}
	}
	if lands := v.editor.Landings(grabbed.Item); lands != nil {
		m.lands = func(item scene.Item) bool { return !carried[item] && lands(item) }
	} else {
		m.bends = v.bendsOf(carried)
	}
	for _, shape := range v.scene.Shapes {
		if carried[shape.Of()] {
			m.carried, v.lifted[shape.Of()] = append(m.carried, shape), true
		}
	}
	m.plane.Hasty = true
	v.Refresh()
	return m
}

// carriedBy returns the items that move with some nodes.
func (v *View) carriedBy(nodes []scene.Node) map[scene.Item]bool {
	carried := map[scene.Item]bool{}
	for _, n := range nodes {
		carried[n.Item] = true
	}
	for item := range v.scene.Within {
		carried[item] = v.scene.Holder(item, func(i scene.Item) bool { return carried[i] }) != scene.Nothing
	}
	for _, n := range v.scene.Nodes {
		carried[n.Item] = carried[n.Item] || carried[n.Follows]
	}
	return carried
}

func (m *moving) follow(at image.Point) []scene.Shape {
	m.at = at
	by := m.view.snapped(at.Sub(m.grip)).Sub(m.corner)
	if m.lands != nil {
		by = at.Sub(m.grip).Sub(m.corner)
	}
	if by == m.by && m.shown != nil {
		return m.shown
	}
	m.by, m.shown = by, m.shown[:0]
	m.plane.Try(func() {
		for _, n := range m.nodes {
			m.plane.AddBox(n.Room().Add(by))
		}
		for _, t := range m.tethers {
			pins := slices.Clone(t.resting)
			for _, pin := range t.moving {
				pins = append(pins, route.Pin{At: pin.At.Add(by), Out: pin.Out})
			}
			m.shown = append(m.shown, scene.WireShapes(t.item, m.plane.Route(t.net, pins, t.tree), colors.Ink)...)
		}
	})
	for _, shape := range m.carried {
		m.shown = append(m.shown, scene.Moved(shape, by))
	}
	for _, b := range m.bends {
		m.shown = append(m.shown, b.follow(by)...)
	}
	if m.lands != nil {
		m.shown = append(m.shown, m.view.glow(m.spot())...)
	}
	return m.shown
}

// spot returns what the nodes would be put on.
func (m *moving) spot() Spot {
	v := m.view
	if m.lands != nil {
		on, _ := v.Aim(m.at, m.lands)
		return Spot{on, m.at}
	}
	carried := v.carriedBy(m.nodes)
	return Spot{v.scene.Pick(m.at, v.camera.reach(pickReach), func(i scene.Item) bool { return !carried[i] }), m.at}
}

func (m *moving) finish() { m.view.moveSelection(m.by, m.spot()) }
