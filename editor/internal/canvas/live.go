package canvas

import (
	"image"
	"image/color"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"sojourn/assets/colors"
	"sojourn/editor/internal/overlay"
	"sojourn/editor/internal/scene"
)

const (
	mostTokens   = 24 // under way at once; then the oldest go
	wordlessZoom = 0.46
)

// live is what a run adds to the scene. It is painted over the backdrop, which only dimming changes.
type live struct {
	overlay.Overlay
	shapes  []scene.Shape   // made when they are first painted
	reach   image.Rectangle // of all the shapes so far, so that the view does not shake with a run
	far     bool            // they are wordless
	dimmed  map[scene.Item]bool
	flights []flight
	motion  *fyne.Animation
}

// A flight is a token that has set out.
type flight struct {
	overlay.Token
	age time.Duration
}

// SetOverlay replaces what lies on top of the scene, until that changes. Tokens that are under way go on,
// unless the new overlay is empty or has one that stays.
func (v *View) SetOverlay(o overlay.Overlay) {
	l, empty := &v.live, len(o.Parts)+len(o.Tokens) == 0
	setsOut := slices.ContainsFunc(o.Tokens, func(t overlay.Token) bool { return t.Travel > 0 })
	if !setsOut && reflect.DeepEqual(o, l.Overlay) {
		return
	}
	dimmed := map[scene.Item]bool{}
	for item, d := range o.Parts {
		if d.Dimmed {
			dimmed[item] = true
		}
	}
	v.stale = v.stale || !maps.Equal(dimmed, l.dimmed)
	l.Overlay, l.shapes, l.dimmed = o, nil, dimmed

	stays := slices.ContainsFunc(o.Tokens, func(t overlay.Token) bool { return t.Stays })
	earlier := l.flights
	l.flights = slices.DeleteFunc(slices.Clone(earlier), func(f flight) bool { return empty || stays || f.Stays })
	for _, t := range o.Tokens {
		f := flight{Token: t}
		if i := slices.IndexFunc(earlier, func(e flight) bool { return e.Stays && e.Label == t.Label && slices.Equal(e.Way, t.Way) }); i >= 0 && t.Travel == 0 {
			f = earlier[i] // it may not have arrived yet
		}
		l.flights = append(l.flights, f)
	}
	l.flights = l.flights[max(len(l.flights)-mostTokens, 0):]
	v.fly()
	v.makeRoom()
	v.surface.Refresh()
}

// makeRoom brings the overlay into a view that the user has not moved, if it sticks out.
func (v *View) makeRoom() {
	if v.steered || v.Size().IsZero() {
		return
	}
	var reach image.Rectangle
	for _, shape := range v.liveShapes() {
		reach = reach.Union(shape.Bounds())
	}
	if v.live.reach = v.live.reach.Union(reach); reach.In(v.camera.sees(v.Size())) {
		return
	}
	if v.keepWhole(v.Size()); v.fitting && !v.legible {
		v.Refresh()
	}
}

// fly moves the tokens until the last has arrived.
func (v *View) fly() {
	l := &v.live
	if l.motion != nil {
		l.motion.Stop()
		l.motion = nil
	}
	var longest, passed time.Duration
	for _, f := range l.flights {
		longest = max(longest, f.Travel-f.age)
	}
	if longest == 0 {
		return
	}
	l.motion = &fyne.Animation{Duration: longest, Curve: fyne.AnimationLinear, Tick: func(share float32) {
		now := time.Duration(float64(share) * float64(longest))
		for i := range l.flights {
			l.flights[i].age += now - passed
		}
		passed = now
		l.flights = slices.DeleteFunc(l.flights, func(f flight) bool { return f.age >= f.Travel && !f.Stays })
		v.surface.Refresh()
	}}
	l.motion.Start()
}

// Overlay returns the one that was set last.
func (v *View) Overlay() overlay.Overlay { return v.live.Overlay }

// paintLive leaves the overlay out of a drag, where it would stay behind.
func (v *View) paintLive() {
	if len(v.lifted) > 0 {
		return
	}
	for _, shape := range v.liveShapes() {
		v.painter.Paint(shape, false)
	}
}

func (v *View) liveShapes() []scene.Shape {
	l, far := &v.live, v.camera.zoom() < wordlessZoom
	if l.shapes == nil || far != l.far {
		o := l.Overlay
		if l.far = far; far {
			o = o.Wordless()
		}
		l.shapes = o.Shapes(v.scene)
	}
	return l.shapes
}

// paintUnzoomed paints the tokens and the legend in the units of the view, so that they can be read at any zoom.
func (v *View) paintUnzoomed() {
	const margin = 12
	var shapes []scene.Shape
	for _, f := range v.live.flights {
		way := make([]image.Point, len(f.Way))
		for i, p := range f.Way {
			at := v.ToView(p)
			way[i] = image.Pt(int(round(at.X)), int(round(at.Y)))
		}
		if f.Way = way; len(v.lifted) == 0 {
			shapes = append(shapes, f.Shapes(f.age)...)
		}
	}
	for _, shape := range append(shapes, v.live.Legend(image.Pt(margin, int(v.Size().Height)-margin))...) {
		v.painter.Paint(shape, false)
	}
}

// paintDimmed paints a shape in colours that are most of the way to that of the paper.
func (v *View) paintDimmed(shape scene.Shape, lit bool) {
	plain := v.painter.Color
	v.painter.Color = func(name colors.Name) color.NRGBA {
		c, paper := plain(name), plain(colors.Paper)
		mix := func(a, b uint8) uint8 { return uint8((int(a) + 3*int(b)) / 4) }
		return color.NRGBA{R: mix(c.R, paper.R), G: mix(c.G, paper.G), B: mix(c.B, paper.B), A: c.A}
	}
	v.painter.Paint(shape, lit)
	v.painter.Color = plain
}

func (v *View) tip(item scene.Item) string {
	return strings.TrimSpace(v.live.Parts[item].Tip + "\n" + v.scene.Tips[item])
}

// A Viewpoint is where the user has zoomed and panned to.
type Viewpoint struct{ camera camera }

// Viewpoint returns the present one, and false while the view still fits itself to the scene.
func (v *View) Viewpoint() (Viewpoint, bool) { return Viewpoint{v.camera}, !v.fitting }

// SetViewpoint returns to an earlier one.
func (v *View) SetViewpoint(p Viewpoint) {
	v.camera = p.camera
	v.moved()
}
