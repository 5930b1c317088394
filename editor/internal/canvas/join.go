package canvas

import (
	"image"
	"slices"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

// Distances in the view.
const (
	knobRadius  = 4
	borderReach = 9 // outside a linkable node
	borderDepth = 4 // inside it
)

func (v *View) isLinkable(item scene.Item) bool {
	n, ok := v.scene.Node(item)
	return ok && n.Linkable
}

// paintLinkKnobs shows where a link can be taken from a node. Its whole border does as well.
func (v *View) paintLinkKnobs(item scene.Item) {
	n, ok := v.scene.Node(item)
	if !ok || !n.Linkable || v.camera.zoom() < handleZoom {
		return
	}
	radius := max(v.camera.reach(knobRadius), 2)
	for _, side := range []handle{{0, -1}, {1, 0}, {0, 1}, {-1, 0}} {
		at := side.on(n.Rect.Inset(-radius / 2))
		v.painter.Paint(scene.Box{Rect: scene.Around(at, radius), Top: float64(2 * radius), Bottom: float64(2 * radius), Fill: colors.Primary, Outline: colors.Paper}, false)
	}
}

// borderAt returns the linkable node whose border is at a point, or whose line it is, as a lifeline's.
func (v *View) borderAt(at image.Point, under scene.Item) scene.Item {
	if n, ok := v.scene.Node(under); ok && n.Linkable && !at.In(n.Rect) {
		return under
	}
	for _, n := range slices.Backward(v.scene.Nodes) {
		// A small node keeps enough of its inside to be moved by.
		depth, most := scene.Depth(at, n.Rect), min(v.camera.reach(borderDepth), n.Rect.Dx()/6, n.Rect.Dy()/6)
		switch {
		case n.Linkable && -depth <= min(v.camera.reach(borderReach), 2*borderReach) && depth < most:
			return n.Item
		case depth >= 0 && !n.Fixed:
			return scene.Nothing
		}
	}
	return scene.Nothing
}

// joining drags a link out of a node.
type joining struct {
	view  *View
	from  scene.Node
	start image.Point
	to    Spot
	offer string
}

func (v *View) beginJoin(from scene.Item, at image.Point) gesture {
	n, _ := v.scene.Node(from)
	g := &joining{view: v, from: n, start: scene.Clamp(at, n.Rect)}
	for _, path := range v.scene.Paths(from) {
		if on, far := path.Nearest(at); far < float64(scene.Gap(at, n.Rect)) {
			g.start = on
		}
	}
	v.choose(from)
	return g
}

func (g *joining) follow(at image.Point) []scene.Shape {
	v := g.view
	offers := func(on scene.Item) bool {
		g.to, g.offer = Spot{on, at}, v.editor.Propose(g.from.Item, Spot{on, at})
		return g.offer != ""
	}
	under := v.scene.ItemAt(at, v.camera.reach(pickReach))
	if v.scene.Holder(under, offers) == scene.Nothing {
		if n, onNode := v.scene.Node(under); !onNode || !at.In(n.Rect) || !n.Linkable {
			offers(scene.Nothing)
		}
	}
	line := scene.Path{Points: []image.Point{g.start, at}, Color: colors.Primary, End: scene.OpenArrow, Dashed: g.offer == ""}
	if g.offer == "" {
		return []scene.Shape{line}
	}
	if g.to.On == g.from.Item && scene.Depth(at, g.from.Rect) >= 0 {
		line.Points = loop(g.from.Rect)
	}
	return slices.Concat(v.glow(g.to), []scene.Shape{line}, tag(at, g.offer))
}

// loop sketches a link from a box to itself, around its top right corner.
func loop(r image.Rectangle) []image.Point {
	const out = 20
	left, low := max(r.Max.X-out, r.Min.X), min(r.Min.Y+out, r.Max.Y)
	return []image.Point{{r.Max.X, low}, {r.Max.X + out, low}, {r.Max.X + out, r.Min.Y - out}, {left, r.Min.Y - out}, {left, r.Min.Y}}
}

func (g *joining) finish() {
	if g.offer != "" {
		g.view.editor.Join(g.from.Item, g.to)
	}
}

// glow lights up the item of a spot. On a line, a dot shows the place.
func (v *View) glow(to Spot) (shapes []scene.Shape) {
	if to.On == scene.Nothing {
		return nil
	}
	n, isNode := v.scene.Node(to.On)
	paths := v.scene.Paths(to.On)
	if isNode || len(paths) == 0 {
		shapes = append(shapes, scene.Box{Rect: v.scene.Body(to.On).Inset(-3), Top: 6, Bottom: 6, Fill: colors.Selection, Outline: colors.Primary})
	}
	var dot *scene.Marker
	least := 0.0
	for _, path := range paths {
		path.Item, path.Color = scene.Nothing, colors.Primary
		if at, far := path.Nearest(to.At); !to.At.In(n.Rect) && (dot == nil || far < least) {
			dot, least = &scene.Marker{At: at, Symbol: scene.Ring, Fill: colors.Selection, Outline: colors.Primary}, far
		}
		shapes = append(shapes, path)
	}
	if dot != nil {
		shapes = append(shapes, *dot)
	}
	return shapes
}

// tag names something beside the pointer.
func tag(at image.Point, title string) []scene.Shape {
	r := image.Rect(0, 0, ghostFont.Width(title)+16, 22).Add(at.Add(image.Pt(16, 14)))
	return append([]scene.Shape{scene.Box{Rect: r, Top: 6, Bottom: 6, Fill: colors.Paper}}, ghost(r, title)...)
}
