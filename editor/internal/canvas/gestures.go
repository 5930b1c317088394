package canvas

import (
	"image"

	"sojourn/assets/colors"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/route"
	"sojourn/editor/internal/scene"
)

var ghostFont = scene.Font{Size: 12, Bold: true}

func ghost(r image.Rectangle, title string) []scene.Shape {
	r = r.Union(image.Rectangle{r.Min, image.Pt(r.Min.X+ghostFont.Width(title)+16, r.Max.Y)})
	return []scene.Shape{
		scene.Box{Rect: r, Top: 6, Bottom: 6, Fill: colors.Selection, Outline: colors.Primary},
		scene.Label{Rect: r, Text: title, Font: ghostFont, Color: colors.Primary, Align: scene.Centred, Detail: scene.Always},
	}
}

// banding selects the nodes that a rubber band touches, or if there are none, whatever lies wholly in it.
type banding struct {
	view    *View
	from    image.Point
	band    image.Rectangle
	extends bool
}

func (b *banding) follow(at image.Point) []scene.Shape {
	b.band = image.Rectangle{b.from, at}.Canon().Inset(-1)
	return []scene.Shape{scene.Box{Rect: b.band, Fill: colors.Selection, Outline: colors.Primary}}
}

func (b *banding) finish() {
	s, touched := b.view.scene, map[scene.Item]bool{}
	for _, n := range s.Nodes {
		touched[n.Item] = n.Rect.Overlaps(b.band) && !b.from.In(n.Rect.Inset(1))
	}
	var items []scene.Item
	for _, n := range s.Nodes {
		if touched[n.Item] && s.Holder(s.Within[n.Item], func(i scene.Item) bool { return touched[i] }) == scene.Nothing {
			items = append(items, n.Item)
		}
	}
	if len(items) == 0 {
		for item, extent := range s.Extents() {
			if item != scene.Nothing && extent.In(b.band) {
				items = append(items, item)
			}
		}
	}
	if b.extends {
		items = append(items, b.view.Selected()...)
	}
	b.view.choose(items...)
}

// A handle is a place on a node's outline, as a step from its centre. The sides have none, since pins are there.
type handle image.Point

var handles = []handle{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}, {0, -1}, {0, 1}}

// handlesOf leaves the middle of each side to the knobs of a linkable node.
func handlesOf(n scene.Node) []handle {
	if n.Linkable {
		return handles[:4]
	}
	return handles
}

const handleZoom = 0.5 // below it, handles would cover their node

func (h handle) on(r image.Rectangle) image.Point {
	return r.Min.Add(image.Pt(r.Dx()*(h.X+1)/2, r.Dy()*(h.Y+1)/2))
}

// knob is where the handle shows: a little outside, and so clear of the lowest pins.
func (h handle) knob(r image.Rectangle) image.Point { return h.on(r.Inset(-4)) }

// resizable returns the node that shows handles.
func (v *View) resizable() (scene.Node, bool) {
	if len(v.selected) != 1 || v.camera.zoom() < handleZoom {
		return scene.Node{}, false
	}
	n, ok := v.scene.Node(v.Selected()[0])
	return n, ok && n.Least != image.Point{}
}

func (v *View) handleAt(at image.Point) handle {
	if n, ok := v.resizable(); ok {
		for _, h := range handlesOf(n) {
			if p := h.knob(n.Rect); scene.Gap(at, image.Rectangle{p, p}) <= pickReach {
				return h
			}
		}
	}
	return handle{}
}

type resizing struct {
	view   *View
	node   scene.Node
	handle handle
	from   image.Point
	rect   image.Rectangle
}

func (g *resizing) follow(at image.Point) []scene.Shape {
	r, least := g.node.Rect, g.node.Least
	to := g.view.snapped(g.handle.on(r).Add(at.Sub(g.from)))
	switch g.handle.X {
	case -1:
		r.Min.X = min(to.X, r.Max.X-least.X)
	case 1:
		r.Max.X = max(to.X, r.Min.X+least.X)
	}
	if g.handle.Y < 0 {
		r.Min.Y = min(to.Y, r.Max.Y-least.Y)
	} else {
		r.Max.Y = max(to.Y, r.Min.Y+least.Y)
	}
	g.rect = r
	return ghost(r, "")
}

func (g *resizing) finish() {
	if g.rect != g.node.Rect {
		g.view.editor.Place("Resize", map[scene.Item]image.Rectangle{g.node.Item: g.rect}, g.view.inPlace(g.node.Item, g.rect))
	}
}

// stretch moves the bottom right corner of the selected node by a step of the grid, as a drag of that handle would.
func (v *View) stretch(direction image.Point) {
	v.Cancel()
	v.editor.Activate()
	if len(v.selected) != 1 {
		return
	}
	n, ok := v.scene.Node(v.Selected()[0])
	if !ok || n.Least == (image.Point{}) {
		return
	}
	g := resizing{view: v, node: n, handle: handle{X: 1, Y: 1}}
	g.follow(direction.Mul(place.Grid))
	if direction.X == 0 { // the other side is not to snap
		g.rect.Max.X = n.Rect.Max.X
	} else {
		g.rect.Max.Y = n.Rect.Max.Y
	}
	g.finish()
	v.Reveal()
}

// linking drags a link out of a pin.
type linking struct {
	view   *View
	from   int
	target Target
	offer  string
}

// beginLink rings the pins that match.
func (v *View) beginLink(from int) gesture {
	for i, pin := range v.scene.Pins {
		if v.joinable(from, i) && v.wirer.Matches(from, i) {
			v.underlay = append(v.underlay, scene.Marker{At: pin.At, Symbol: scene.Ring, Outline: colors.Success})
		}
	}
	v.Refresh()
	return &linking{view: v, from: from}
}

func (v *View) joinable(a, b int) bool {
	link := v.scene.Pins[a].Link
	return a != b && (link == scene.Nothing || link != v.scene.Pins[b].Link)
}

func (g *linking) follow(at image.Point) (shapes []scene.Shape) {
	v, s := g.view, g.view.scene
	start, end := s.Pins[g.from], route.Pin{At: at}
	item := s.ItemAt(at, v.camera.reach(pickReach))
	g.target, g.offer = Target{Pin: s.PinAt(at, v.camera.reach(pinReach+3)), At: at}, ""
	_, onNode := s.Node(item)
	if g.target.Pin == scene.NoPin && onNode && item != start.Node {
		g.target.Pin = g.onlyMatch(item)
	}
	switch pin := g.target.Pin; {
	case pin != scene.NoPin && v.joinable(g.from, pin):
		end = s.Pins[pin].Pin
		shapes = append(shapes, scene.Marker{At: end.At, Symbol: scene.Ring, Fill: colors.Selection, Outline: colors.Primary})
	case pin != scene.NoPin || onNode || item != scene.Nothing && item == start.Link:
		g.target.Pin = scene.NoPin
	case item != scene.Nothing:
		g.target.Link = item
		for _, link := range s.Links {
			if link.Item == item {
				shapes = append(scene.WireShapes(item, link.Wire, colors.Primary), scene.Marker{At: at, Fill: colors.Primary, Outline: colors.Primary})
			}
		}
	default:
		if g.offer = v.wirer.Offer(g.from, at); g.offer != "" {
			r := image.Rect(0, -10, ghostFont.Width(g.offer)+16, 10).Add(at)
			if at.X < start.At.X {
				r = r.Sub(image.Pt(r.Dx(), 0))
			}
			shapes = ghost(r, g.offer)
		}
	}
	return append(shapes, elbow(start.Pin, end.At)...)
}

// elbow sketches a link. It leaves its pin outwards, whichever way it then goes.
func elbow(from route.Pin, to image.Point) (lines []scene.Shape) {
	turn := from.At.X + from.Out.X*max((to.X-from.At.X)*from.Out.X/2, place.Grid)
	corners := []image.Point{from.At, {turn, from.At.Y}, {turn, to.Y}, to}
	for i, corner := range corners[1:] {
		lines = append(lines, scene.Line{Segment: route.Between(corners[i], corner), Color: colors.Primary})
	}
	return lines
}

// onlyMatch returns the one pin of a node that matches, so that the whole box can be aimed at.
func (g *linking) onlyMatch(node scene.Item) int {
	found := scene.NoPin
	for i, pin := range g.view.scene.Pins {
		if pin.Node == node && g.view.joinable(g.from, i) && g.view.wirer.Matches(g.from, i) {
			if found != scene.NoPin {
				return scene.NoPin
			}
			found = i
		}
	}
	return found
}

func (g *linking) finish() {
	if g.target.Pin != scene.NoPin || g.target.Link != scene.Nothing || g.offer != "" {
		g.view.wirer.Link(g.from, g.target)
	}
}
