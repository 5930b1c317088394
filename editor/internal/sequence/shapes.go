package sequence

import (
	"image"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
)

const cornerRadius = 6

func draw(p *picture.Picture, shapes ...scene.Shape) {
	p.Scene.Shapes = append(p.Scene.Shapes, shapes...)
}

// classLine is the second line of a lifeline's head.
func (c *cast) classLine(lifeline int) string {
	if c.exists(lifeline) {
		return ": " + c.className(lifeline)
	}
	return ": " + c.className(lifeline) + " (missing)"
}

// drawLifeline gives a head the look that the instance has in the structure diagram.
func (c *chart) drawLifeline(p *picture.Picture, i int) {
	l, rect, x := c.scenario.Lifelines[i], c.heads[i], c.x(i)
	head := p.Add(picture.Part{Element: c.lifelineElement(i), Linkable: true, Inline: &picture.Inline{Field: c.headField(i), Over: rect.Inset(2 * notePadding)}})
	p.Scene.Nodes = append(p.Scene.Nodes, scene.Node{Item: head, Rect: rect})
	draw(p, scene.Path{Item: head, Points: []image.Point{{x, rect.Max.Y}, {x, c.bottom}}, Color: colors.Ink, Dashed: true})

	box := scene.Box{Item: head, Rect: rect, Top: cornerRadius, Bottom: cornerRadius, Fill: colors.Process, Outline: colors.Ink}
	switch {
	case !c.exists(i):
		box.Fill, box.Dashed = colors.Paper, true
		draw(p, box)
		p.Scene.Tips[head] = l.Instance + " is not in the model yet. Generate adds it."
	case c.classAt(c.paths[i]).isCluster():
		draw(p, scene.Box{Item: head, Rect: rect, Fill: colors.Cluster, Outline: colors.Ink}, scene.Box{Item: head, Rect: rect.Inset(3), Outline: colors.Ink})
	default:
		draw(p, box)
	}
	name, class := rect.Inset(notePadding+1), rect.Inset(notePadding+1)
	name.Max.Y = name.Min.Y + name.Dy()/2 + 1
	class.Min.Y = name.Max.Y
	draw(p,
		scene.Label{Item: head, Rect: name, Text: l.Instance, Font: nameFont, Align: scene.Centred, Color: colors.Text, Detail: scene.Always},
		scene.Label{Item: head, Rect: class, Text: c.classLine(i), Font: classFont, Align: scene.Centred, Color: colors.Muted})
	if err := c.lifelineProblem(i); err != nil {
		drawProblem(p, head, image.Pt(rect.Max.X, rect.Min.Y-2), err.Error())
	}
}

func (c *chart) drawMessage(p *picture.Picture, i int, isLate bool) {
	r, found := c.rows[i], c.examine(c.scenario.Messages[i])
	if isLate {
		found.problem = lateness(c.scenario.Messages[i])
	}
	item := p.Add(picture.Part{Element: c.messageElement(i, found), Inline: &picture.Inline{Field: c.labelField(i), Over: r.call.rect}})
	p.Scene.Nodes = append(p.Scene.Nodes, scene.Node{Item: item, Rect: r.call.rect})
	if !r.isLoose() {
		draw(p, scene.Path{Item: item, Points: []image.Point{{c.x(r.from), r.y}, {c.x(r.to), r.y}}, Color: colors.Text, End: scene.FilledArrow})
	}

	text, mark := r.call, image.Pt(r.call.rect.Max.X-scene.MarkerRadius, r.call.rect.Max.Y-lineHeight/2)
	style := scene.Label{Item: item, Font: callFont, Color: colors.Text, Detail: scene.Always}
	if r.pointsRight() {
		text.rect.Max.X -= markRoom
	} else {
		text.rect.Min.X += markRoom
		mark.X, style.Align = r.call.rect.Min.X+scene.MarkerRadius, scene.Trailing
	}
	drawBlock(p, text, style)
	if found.problem != "" {
		drawProblem(p, item, mark, found.problem)
	}
	if guard := r.guard; len(guard.lines) > 0 {
		draw(p, scene.Box{Item: item, Rect: guard.rect, Top: 2, Bottom: 2, Fill: colors.Note, Outline: colors.Ink})
		guard.rect = image.Rectangle{guard.rect.Min.Add(image.Pt(2*notePadding, notePadding/2)), guard.rect.Max.Sub(image.Pt(2*notePadding, 0))}
		drawBlock(p, guard, scene.Label{Item: item, Font: smallFont, Color: colors.Text})
	}
	drawBlock(p, r.time, scene.Label{Item: item, Font: smallFont, Color: colors.Primary})
}

func drawBlock(p *picture.Picture, b block, label scene.Label) {
	for i, line := range b.lines {
		top := b.rect.Min.Y + i*lineHeight
		label.Text, label.Rect = line, image.Rect(b.rect.Min.X, top, b.rect.Max.X, top+lineHeight)
		draw(p, label)
	}
}

func drawProblem(p *picture.Picture, item scene.Item, at image.Point, reason string) {
	p.Scene.Flag(item, at, false, []string{reason})
	part := p.Part(item)
	part.Fields = append(part.Fields, diagram.Field{Label: "Problem", Value: reason, Control: diagram.Lines})
}
