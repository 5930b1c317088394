package activity

import (
	"image"
	"slices"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
)

const (
	edgeLength = 26
	columnGap  = 26
	margin     = 16 // inside a region, and around a loop
	barHeight  = 6
)

// A block is the room of a node or a flow, around its spine. It is drawn from the top of that spine.
type block struct {
	left, right, height int
	inset               int           // how far down the edge into it reaches
	open                bool          // that edge goes on inside, so it has no arrowhead
	out                 []image.Point // how the edge out of it starts, if not at the foot of the spine
	draw                func(at image.Point)
}

func (b block) exit(at image.Point) []image.Point {
	if b.out == nil {
		return moved(at, image.Pt(0, b.height))
	}
	return moved(at, b.out...)
}

func (b block) gapAbove() int {
	if b.open {
		return edgeLength - 8
	}
	return max(edgeLength-b.inset, edgeLength/2)
}

// A column is the blocks of a flow, one below the other.
type column struct {
	flow                *flow
	blocks              []block
	left, right, height int
}

func (d *drawing) column(f *flow) column {
	c := column{flow: f.shown()}
	for i, n := range c.flow.nodes {
		b := d.block(n)
		if i > 0 {
			c.height += b.gapAbove()
		}
		c.blocks, c.left, c.right, c.height = append(c.blocks, b), max(c.left, b.left), max(c.right, b.right), c.height+b.height
	}
	return c
}

// drawColumn draws a flow, and an edge into it that starts with some points. It returns how the edge out of it starts.
func (d *drawing) drawColumn(c column, at image.Point, lead ...image.Point) []image.Point {
	for i, b := range c.blocks {
		if i > 0 {
			at.Y += b.gapAbove()
		}
		head := scene.OpenArrow
		if b.open {
			head = scene.NoHead
		}
		d.addEdge(gap{c.flow, i}, head, append(lead, at.Add(image.Pt(0, b.inset))))
		b.draw(at)
		lead = b.exit(at)
		at.Y += b.height
	}
	return lead
}

// drawEnd draws the edge out of a flow.
func (d *drawing) drawEnd(f *flow, head scene.Head, lead []image.Point, rest ...image.Point) {
	d.addEdge(gap{f, len(f.nodes)}, head, append(lead, rest...))
}

func (d *drawing) block(n *node) block {
	switch n.kind {
	case guard:
		return d.guard(n)
	case choice, cases, selection:
		return d.decision(n)
	case loop:
		return d.loop(n)
	case fork:
		return d.fork(n)
	case abort, interrupt:
		return d.region(n)
	case group:
		return d.frame(n, stereotype("group"))
	}
	return d.symbol(n)
}

// guard is a condition on the edge to a node. Over several nodes, a frame shows its reach.
func (d *drawing) guard(n *node) block {
	test := caption{}.label("[" + n.expression.value + "]")
	if len(n.flows[0].shown().nodes) > 1 {
		return d.frame(n, test)
	}
	body, half, tall := d.column(n.flows[0]), test.size.X/2+4, test.size.Y+4
	inner := body.blocks[0]
	top := tall + inner.gapAbove() - 4
	return block{
		left: max(half, body.left), right: max(half, body.right), height: top + body.height, open: true, out: inner.exit(image.Pt(0, top)),
		draw: func(at image.Point) {
			r := image.Rect(-half, 0, half, tall).Add(at)
			d.write(d.addNode(n, r, r), test, r)
			d.drawColumn(body, at.Add(image.Pt(0, top)), at.Add(image.Pt(0, tall)))
		},
	}
}

// frame is a flow in a thin border, under a title.
func (d *drawing) frame(n *node, title caption) block {
	body, half, tall := d.column(n.flows[0]), title.size.X/2+4, title.size.Y+8
	top := tall + body.blocks[0].gapAbove() - 4
	b := block{left: max(half, body.left) + padX, right: max(half, body.right) + padX, height: top + body.height + margin, open: true}
	b.draw = func(at image.Point) {
		r := image.Rect(-half, 0, half, tall).Add(at)
		item := d.addNode(n, r, r)
		d.border(item, image.Rect(-b.left, 0, b.right, b.height).Add(at), colors.Grid, false)
		d.write(item, title, r)
		lead := d.drawColumn(body, at.Add(image.Pt(0, top)), at.Add(image.Pt(0, tall)))
		d.drawEnd(body.flow, scene.NoHead, lead, at.Add(image.Pt(0, b.height)))
	}
	return b
}

// A branch is a column of a decision or a fork. One without a flow is the way around them all.
type branch struct {
	column
	label caption
	x     int
}

// sideBySide places branches, with the middle one on the spine or, if centred, the middle between the outer two.
func sideBySide(branches []branch, centred bool) (b block) {
	x := 0
	for i := range branches {
		br := &branches[i]
		br.x = x + max(br.left, rhomb)
		x = br.x + max(br.right, br.label.size.X+labelGap, rhomb) + columnGap
		b.height = max(b.height, br.height)
	}
	spine := branches[(len(branches)-1)/2].x
	if centred && len(branches)%2 == 0 {
		spine = (branches[0].x + branches[len(branches)-1].x) / 2
	}
	for i := range branches {
		branches[i].x -= spine
	}
	b.left, b.right = spine, x-columnGap-spine
	return b
}

func (d *drawing) branches(n *node) (list []branch) {
	otherwise := caption{}.label("[else]")
	for _, f := range n.flows {
		br := branch{column: d.column(f)}
		switch {
		case f.otherwise:
			br.label = otherwise
		case n.kind == choice:
			br.label = caption{}.label("[" + n.expression.value + "]")
		case n.kind == cases:
			br.label = caption{}.label("[" + f.value.value + "]")
		}
		list = append(list, br)
	}
	if (n.kind == choice || n.kind == cases) && !n.hasOtherwise() {
		list = append(list, branch{label: otherwise})
	}
	return list
}

// decision is a diamond, the branches, and the diamond where they merge.
func (d *drawing) decision(n *node) block {
	title, fill := stereotype("choice"), colors.Process
	switch n.kind {
	case selection:
		title, fill = stereotype("selection"), colors.Cluster
	case cases:
		title = title.label(n.expression.value)
	}
	branches, labelHeight := d.branches(n), 0
	for _, br := range branches {
		labelHeight = max(labelHeight, br.label.size.Y)
	}
	b := sideBySide(branches, false)
	b.inset, b.right = title.size.Y-6, max(b.right, rhomb+2+title.size.X)
	split := b.inset + rhomb
	top := split + rhomb + max(labelHeight+16, branches[0].blocks[0].gapAbove())
	merge := top + b.height + edgeLength - 4 + rhomb
	b.height = merge + rhomb
	b.draw = func(at image.Point) {
		heading := title.at(at.Add(image.Pt(rhomb+2, 0)))
		labelOf := func(br branch) image.Rectangle { return br.label.at(at.Add(image.Pt(br.x+labelGap, split+rhomb+2))) }
		typed := heading
		if n.kind == choice {
			typed = labelOf(branches[0])
		}
		item := d.addNode(n, diamondAt(at.Add(image.Pt(0, b.inset))), typed)
		d.diamond(item, fill, at.Add(image.Pt(0, b.inset)))
		d.diamond(item, colors.Paper, at.Add(image.Pt(0, merge-rhomb)))
		d.write(item, title, heading)
		for i, br := range branches {
			lead, rest := moved(at, image.Pt(0, split+rhomb)), moved(at, image.Pt(0, merge-rhomb))
			if corner := max(-rhomb, min(br.x, rhomb)); corner != 0 {
				lead, rest = moved(at, image.Pt(corner, split), image.Pt(br.x, split)), moved(at, image.Pt(br.x, merge), image.Pt(corner, merge))
			}
			edge := scene.Item(len(d.Parts) + 1)
			if br.flow == nil {
				d.addEdge(gap{&flow{owner: n, index: i, otherwise: true}, 0}, scene.OpenArrow, slices.Concat(lead, rest))
			} else {
				d.drawEnd(br.flow, scene.OpenArrow, d.drawColumn(br.column, at.Add(image.Pt(br.x, top)), lead...), rest...)
			}
			if n.kind == choice && i == 0 {
				edge = item
			}
			d.write(edge, br.label, labelOf(br))
			if n.kind == cases && br.flow != nil && !n.flows[i].otherwise {
				d.typeOver(edge, labelOf(br))
			}
		}
	}
	return b
}

func (d *drawing) fork(n *node) block {
	branches := d.branches(n)
	b := sideBySide(branches, true)
	join := barHeight + b.height + 2*edgeLength
	bar := image.Rect(branches[0].x-2*rhomb, 0, branches[len(branches)-1].x+2*rhomb, barHeight)
	b.left, b.right, b.height = max(b.left, -bar.Min.X), max(b.right, bar.Max.X), join+barHeight
	b.draw = func(at image.Point) {
		item := d.addNode(n, bar.Add(at), image.Rectangle{})
		for _, y := range []int{0, join} {
			d.add(scene.Box{Item: item, Rect: bar.Add(at).Add(image.Pt(0, y)), Top: 2, Bottom: 2, Fill: colors.Text})
		}
		for _, br := range branches {
			lead := d.drawColumn(br.column, at.Add(image.Pt(br.x, barHeight+edgeLength)), at.Add(image.Pt(br.x, barHeight)))
			d.drawEnd(br.flow, scene.OpenArrow, lead, at.Add(image.Pt(br.x, join)))
		}
	}
	return b
}

// loop is a diamond over its body. The way back goes up on the left, and the way out down on the right.
func (d *drawing) loop(n *node) block {
	body, title, test := d.column(n.flows[0]), stereotype("loop"), caption{}.label("["+n.expression.value+"]")
	otherwise := caption{}.label("[else]")
	inset := title.size.Y - 6
	split := inset + rhomb
	top := split + rhomb + test.size.Y + 16
	turn := top + body.height + margin
	back := -max(body.left, 2*rhomb) - margin
	out := max(body.right, labelGap+test.size.X, rhomb+title.size.X+otherwise.size.X) + margin
	return block{
		left: -back, right: out, height: turn + margin, inset: inset,
		out: []image.Point{{rhomb, split}, {out, split}, {out, turn + margin}, {0, turn + margin}},
		draw: func(at image.Point) {
			label := test.at(at.Add(image.Pt(labelGap, split+rhomb+2)))
			item := d.addNode(n, diamondAt(at.Add(image.Pt(0, inset))), label)
			d.diamond(item, colors.Process, at.Add(image.Pt(0, inset)))
			d.write(item, title, title.at(at.Add(image.Pt(rhomb+2, 0))))
			d.write(item, otherwise, otherwise.at(at.Add(image.Pt(out-otherwise.size.X, 0))))
			d.write(item, test, label)
			lead := d.drawColumn(body, at.Add(image.Pt(0, top)), at.Add(image.Pt(0, split+rhomb)))
			d.drawEnd(body.flow, scene.OpenArrow, lead, moved(at, image.Pt(0, turn), image.Pt(back, turn), image.Pt(back, split), image.Pt(-rhomb, split))...)
		},
	}
}

// region is a dashed border, with a zigzag to the handler beside it. After an abort the two flows merge;
// after an interrupt the handler leads back to the region.
func (d *drawing) region(n *node) block {
	const zig, zag, handlerTop = 24, 34, 58 // heights
	body, handler, title := d.column(n.flows[0]), d.column(n.flows[1]), stereotype("abort")
	bottom := edgeLength + body.height + edgeLength - 4
	foot := max(bottom, handlerTop+handler.height) + margin + rhomb
	height := foot + rhomb
	if n.kind == interrupt {
		title, foot = stereotype("interrupt"), handlerTop+handler.height+margin
		bottom = max(bottom, foot+margin)
		height = bottom
	}
	box := image.Rect(-body.left-margin, 0, body.right+margin, bottom)
	side := box.Max.X
	x := side + max(handler.left+columnGap, title.size.X+2*labelGap)
	return block{left: -box.Min.X, right: x + handler.right, height: height, open: true, draw: func(at image.Point) {
		heading := title.at(at.Add(image.Pt(side+labelGap, 2)))
		item := d.addNode(n, heading, image.Rectangle{})
		d.border(item, box.Add(at), colors.Ink, true)
		d.write(item, title, heading)
		ended := d.drawColumn(body, at.Add(image.Pt(0, edgeLength)), at)
		zigzag := moved(at, image.Pt(side, zig), image.Pt(side+40, zig), image.Pt(side+22, zag), image.Pt(x, zag))
		handled := d.drawColumn(handler, at.Add(image.Pt(x, handlerTop)), zigzag...)
		if n.kind == interrupt {
			d.drawEnd(body.flow, scene.NoHead, ended, at.Add(image.Pt(0, bottom)))
			d.drawEnd(handler.flow, scene.OpenArrow, handled, moved(at, image.Pt(x, foot), image.Pt(side, foot))...)
			return
		}
		d.diamond(item, colors.Paper, at.Add(image.Pt(0, foot-rhomb)))
		d.drawEnd(body.flow, scene.OpenArrow, ended, at.Add(image.Pt(0, foot-rhomb)))
		d.drawEnd(handler.flow, scene.OpenArrow, handled, moved(at, image.Pt(x, foot), image.Pt(rhomb, foot))...)
	}}
}
