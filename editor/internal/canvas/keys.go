package canvas

import (
	"cmp"
	"image"
	"maps"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

// This file is what the keys do in place of the pointer: they select, and they draw links.

// walk is how far Tab has come.
type walk struct {
	at   scene.Item
	kept []scene.Item // stay selected as it goes on
}

// direction is that of Tab. Shift may have gone down before the view had the focus.
func (v *View) direction() int {
	driver, ok := fyne.CurrentApp().Driver().(desktop.Driver)
	if v.shift || ok && driver.CurrentKeyModifiers()&fyne.KeyModifierShift != 0 {
		return -1
	}
	return 1
}

// tour returns the items along the longer side of the scene: each node with what lies in it, and then the links.
func tour(s *scene.Scene) []scene.Item {
	extents, isLink := s.Extents(), map[scene.Item]int{}
	delete(extents, scene.Nothing)
	for item := range extents {
		isLink[item] = 1
	}
	for _, n := range s.Nodes {
		extents[n.Item], isLink[n.Item] = n.Rect, 0
	}
	whole := s.Extent()
	key := func(item scene.Item) []int {
		root := cmp.Or(s.Holder(item, func(i scene.Item) bool { return s.Within[i] == scene.Nothing }), item)
		along, own, inside := extents[root].Min, extents[item].Min, 0
		if whole.Dy() > whole.Dx() {
			along.X, along.Y = along.Y, along.X
		}
		if item != root {
			inside = 1
		}
		return []int{isLink[root], along.X, along.Y, int(root), inside, own.Y, own.X, int(item)}
	}
	return slices.SortedFunc(maps.Keys(extents), func(a, b scene.Item) int { return slices.Compare(key(a), key(b)) })
}

// selectNext goes round the tour by one item, either way.
func (v *View) selectNext(direction int) {
	v.Cancel()
	v.editor.Activate()
	items, w := tour(v.scene), v.walk
	if len(items) == 0 {
		return
	}
	if selected := v.Selected(); w.at == scene.Nothing && len(selected) > 0 {
		w.at = selected[0]
	}
	i := slices.Index(items, w.at)
	if i < 0 && direction < 0 {
		i = 0
	}
	w.at = items[(i+direction+len(items))%len(items)]
	v.Bring(v.scene.Body(w.at))
	v.choose(append(slices.Clone(w.kept), w.at)...)
	v.walk = w
}

// An option is a link that the keys could make.
type option struct {
	shapes []scene.Shape
	end    image.Rectangle // is brought into sight
	link   func()
}

// proposing is a link that is drawn with the keys. It has a row of options for each place that the link can leave.
type proposing struct {
	rows        [][]option
	row, column int
}

func (g *proposing) chosen() option                   { return g.rows[g.row][g.column] }
func (g *proposing) follow(image.Point) []scene.Shape { return g.chosen().shapes }
func (g *proposing) finish()                          { g.chosen().link() }

func (g *proposing) help() string {
	if len(g.rows) > 1 {
		return "Enter connects. Tab tries another end, and Up and Down another port of this box. Escape cancels."
	}
	return "Enter connects. Tab tries another end. Escape cancels."
}

// proposeLink shows the likeliest link from the selected node. It returns false if there is none.
func (v *View) proposeLink() bool {
	v.Cancel()
	v.editor.Activate()
	nodes := v.SelectedNodes()
	if len(nodes) != 1 {
		return false
	} else if !v.editor.CanEdit() {
		return true // it has said why
	}
	g := &proposing{rows: v.wiresFrom(nodes[0])}
	if joins := v.joinsFrom(nodes[0]); len(joins) > 0 {
		g.rows = append(g.rows, joins)
	}
	if len(g.rows) > 0 {
		v.gesture = g
		v.showProposal(g)
	}
	return len(g.rows) > 0
}

func (v *View) showProposal(g *proposing) {
	v.overlay = g.chosen().shapes
	v.Bring(g.chosen().end)
	v.Refresh()
}

// steerProposal handles a key while a link is proposed, and reports whether it did.
func (v *View) steerProposal(key fyne.KeyName) bool {
	g, ok := v.gesture.(*proposing)
	step, isArrow := arrows[key]
	switch {
	case !ok:
		return false
	case key == fyne.KeyReturn || key == fyne.KeyEnter:
		v.DragEnd()
		return true
	case key == fyne.KeyTab:
		step.X = v.direction()
	case !isArrow:
		return false
	case len(g.rows) == 1:
		step = image.Pt(step.X+step.Y, 0)
	}
	if step.Y != 0 {
		g.row, g.column = (g.row+step.Y+len(g.rows))%len(g.rows), 0
	}
	g.column = (g.column + step.X + len(g.rows[g.row])) % len(g.rows[g.row])
	v.showProposal(g)
	return true
}

func apart(a, b image.Point) int { return (a.X-b.X)*(a.X-b.X) + (a.Y-b.Y)*(a.Y-b.Y) }

// wiresFrom returns a row for each pin of a node. What matches comes first, then what is free, then what is near.
func (v *View) wiresFrom(n scene.Node) (rows [][]option) {
	pins := v.scene.Pins
	rank := func(from, to int) []int {
		flaws := 0
		for _, flaw := range []bool{!v.wirer.Matches(from, to), pins[to].Node == n.Item, pins[from].Link != scene.Nothing, pins[to].Link != scene.Nothing} {
			if flaws *= 2; flaw {
				flaws++
			}
		}
		return []int{flaws, apart(pins[from].At, pins[to].At)}
	}
	var best [][]int // the rank of each row
	for from, start := range pins {
		if start.Node != n.Item || v.wirer == nil {
			continue
		}
		var ends []int
		for to := range pins {
			if v.joinable(from, to) {
				ends = append(ends, to)
			}
		}
		slices.SortStableFunc(ends, func(a, b int) int { return slices.Compare(rank(from, a), rank(from, b)) })
		var row []option
		for _, to := range ends {
			row = append(row, v.wire(from, Target{Pin: to, At: pins[to].At}, ""))
		}
		beyond := v.beyond(start)
		if offer := v.wirer.Offer(from, beyond); offer != "" {
			row = append(row, v.wire(from, Target{Pin: scene.NoPin, At: beyond}, offer))
		}
		if len(row) == 0 {
			continue
		}
		first := []int{1 << 4} // worse than any flaws
		if len(ends) > 0 {
			first = rank(from, ends[0])
		}
		at, _ := slices.BinarySearchFunc(best, first, slices.Compare)
		best, rows = slices.Insert(best, at, first), slices.Insert(rows, at, row)
	}
	return rows
}

// beyond returns a point level with a pin, clear of the whole scene on the side that the pin faces.
func (v *View) beyond(pin scene.Pin) image.Point {
	const gap = 60
	whole := v.scene.Extent()
	if pin.Out.X < 0 {
		return image.Pt(whole.Min.X-gap, pin.At.Y)
	}
	return image.Pt(whole.Max.X+gap, pin.At.Y)
}

func (v *View) wire(from int, to Target, offer string) option {
	start := v.scene.Pins[from]
	o := option{shapes: elbow(start.Pin, to.At), end: scene.Around(to.At, aimReach), link: func() { v.wirer.Link(from, to) }}
	for _, at := range []image.Point{start.At, to.At} {
		ring := scene.Marker{At: at, Symbol: scene.Ring, Fill: colors.Selection, Outline: colors.Primary}
		o.shapes = append(o.shapes, ring)
	}
	if offer != "" {
		o.shapes, o.end = append(o.shapes, tag(to.At, offer)...), o.end.Union(tag(to.At, offer)[0].Bounds())
	}
	return o
}

// joinsFrom returns the links from a node to the others, the nearest first, then to itself, and then to a new one.
func (v *View) joinsFrom(from scene.Node) (options []option) {
	if !from.Linkable {
		return nil
	}
	// A link between lines, such as lifelines, goes at their foot, after those that are there.
	anchor := func(n scene.Node) image.Point {
		at := scene.Centre(n.Rect)
		for _, path := range v.scene.Paths(n.Item) {
			if end := path.Points[len(path.Points)-1]; end.Y > max(n.Rect.Max.Y, at.Y) {
				at = end
			}
		}
		return at
	}
	start := anchor(from)
	others := slices.DeleteFunc(slices.Clone(v.scene.Nodes), func(n scene.Node) bool { return n.Item == from.Item })
	slices.SortStableFunc(others, func(a, b scene.Node) int {
		return cmp.Compare(apart(from.Rect.Min, a.Rect.Min), apart(from.Rect.Min, b.Rect.Min))
	})
	fresh := scene.Node{Rect: from.Rect.Add(v.FreePlace(from.Rect.Size()).Sub(from.Rect.Min))}
	for _, n := range append(others, from, fresh) {
		to := Spot{n.Item, anchor(n)}
		offer := v.editor.Propose(from.Item, to)
		if offer == "" || !start.In(from.Rect) && to.At.In(n.Rect) { // a line is linked only to another
			continue
		}
		line := scene.Path{Points: []image.Point{start, to.At}, Color: colors.Primary, End: scene.OpenArrow}
		if n.Item == from.Item {
			line.Points = loop(from.Rect)
		} else if start.In(from.Rect) && to.At.In(n.Rect) {
			line.Points = []image.Point{scene.Exit(from.Rect, start, to.At), scene.Exit(n.Rect, to.At, start)}
		}
		name := tag(line.Points[len(line.Points)-1], offer)
		options = append(options, option{
			slices.Concat(v.glow(to), []scene.Shape{line}, name), name[0].Bounds().Union(scene.Around(to.At, aimReach)), func() { v.editor.Join(from.Item, to) },
		})
	}
	return options
}
