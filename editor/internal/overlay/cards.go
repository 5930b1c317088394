package overlay

import (
	"cmp"
	"image"
	"math"
	"slices"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/scene"
)

const (
	cardPadding  = 5
	trackWidth   = 44
	chevronWidth = 6
	signWidth    = 17
)

// A card is all that a decoration has to say, on one plate. In a free-form scene it goes where it covers least.
type card struct {
	diagram.Decoration
	lines []string
}

func cardOf(d diagram.Decoration) card {
	c := card{Decoration: d}
	for _, line := range append([]string{d.Label}, d.Lines...) {
		if line != "" {
			c.lines = append(c.lines, clipped(line))
		}
	}
	return c
}

// warmth is the heat in steps from 0 to 3.
func warmth(heat float64) int {
	if !(heat > 0) {
		return 0
	}
	return int(math.Ceil(3 * min(heat, 1)))
}

var tints = [...]colors.Name{"", colors.Mild, colors.Warm, colors.Hot}

// signs returns the width of what stands before the first line.
func (c card) signs() int {
	if c.Light == diagram.Alarm {
		return signWidth
	}
	if n := warmth(c.Heat); n > 0 {
		return n*chevronWidth + 3
	}
	return 0
}

func (c card) size() (size image.Point) {
	for _, line := range c.lines {
		size = image.Pt(max(size.X, font.Width(line)), size.Y+lineHeight)
	}
	if c.Bar != nil {
		size = image.Pt(max(size.X, trackWidth+cardPadding+font.Width(clipped(c.Bar.Text))), size.Y+c.barHeight())
	}
	if size.X += c.signs(); size.X == 0 {
		return size
	}
	return image.Pt(size.X+2*cardPadding, max(size.Y, lineHeight)+4)
}

func (c card) barHeight() int {
	if c.Bar.Text == "" && len(c.lines) > 0 {
		return lineHeight * 2 / 3
	}
	return lineHeight
}

func (c card) outline() colors.Name {
	if c.Light == diagram.Alarm {
		return colors.Error
	}
	return colors.Primary
}

func (c card) shapes(r image.Rectangle) []scene.Shape {
	outline := c.outline()
	shapes := []scene.Shape{scene.Box{Rect: r, Top: 4, Bottom: 4, Fill: colors.Paper, Outline: outline}}
	row := image.Rect(r.Min.X+cardPadding, r.Min.Y+2, r.Max.X-cardPadding, r.Min.Y+2+lineHeight)
	shapes = append(shapes, c.sign(image.Pt(row.Min.X, scene.Centre(row).Y))...)
	row.Min.X += c.signs()
	text := scene.Label{Font: font, Color: colors.Text, Detail: scene.Always}
	for _, line := range c.lines {
		text.Rect, text.Text = row, line
		shapes, row = append(shapes, text), row.Add(image.Pt(0, lineHeight))
	}
	if c.Bar == nil {
		return shapes
	}
	row.Max.Y = row.Min.Y + c.barHeight()
	middle := scene.Centre(row).Y
	track := image.Rect(row.Min.X, middle-3, row.Max.X, middle+3)
	if text.Rect, text.Text, text.Align = row, clipped(c.Bar.Text), scene.Trailing; text.Text != "" {
		shapes, track.Max.X = append(shapes, text), row.Max.X-font.Width(text.Text)-cardPadding
	}
	shapes = append(shapes, scene.Box{Rect: track, Top: 2, Bottom: 2, Fill: colors.Grid})
	if c.Bar.Share > 0 {
		track.Max.X = track.Min.X + max(int(float64(track.Dx())*min(c.Bar.Share, 1)), 2)
		shapes = append(shapes, scene.Box{Rect: track, Top: 2, Bottom: 2, Fill: outline})
	}
	return shapes
}

// inRow returns the card as one line to the right of a point, with its heat as a bar.
func (c card) inRow(at image.Point) (shapes []scene.Shape) {
	if c.Heat > 0 {
		track := image.Rect(0, -3, trackWidth, 3).Add(at)
		filled := image.Rect(0, -3, max(int(trackWidth*min(c.Heat, 1)), 2), 3).Add(at)
		shapes = []scene.Shape{scene.Box{Rect: track, Top: 2, Bottom: 2, Fill: colors.Grid}, scene.Box{Rect: filled, Top: 2, Bottom: 2, Fill: c.outline()}}
		at.X += trackWidth + cardPadding
	}
	if len(c.lines) == 0 {
		return shapes
	}
	ink := colors.Text
	if c.Light == diagram.Alarm {
		ink = colors.Error
	}
	return append(shapes, row(at.Sub(image.Pt(0, lineHeight/2)), strings.Join(c.lines, ", "), ink)...)
}

// sign shows an alarm or the heat by shape, to the right of a point.
func (c card) sign(at image.Point) (shapes []scene.Shape) {
	if c.Light == diagram.Alarm {
		return []scene.Shape{
			scene.Moved(scene.Polygon{Points: []image.Point{{7, -7}, {14, 6}, {0, 6}}, Fill: colors.Error}, at),
			scene.Label{Rect: image.Rect(0, -5, 14, 7).Add(at), Text: "!", Font: scene.Font{Size: 10, Bold: true}, Align: scene.Centred, Color: colors.Paper, Detail: scene.Always},
		}
	}
	for i := range warmth(c.Heat) {
		chevron := scene.Polygon{Points: []image.Point{{0, -4}, {3, -4}, {6, 0}, {3, 4}, {0, 4}, {3, 0}}, Fill: colors.Warning}
		shapes = append(shapes, scene.Moved(chevron, at.Add(image.Pt(i*chevronWidth, 0))))
	}
	return shapes
}

// beside returns the room of a size around a body that covers least. Of equal ones, the nearest goes first, and then the one below.
func beside(crowd *scene.Crowd, body image.Rectangle, size image.Point) (best image.Rectangle) {
	const gapCost, asideCost = 2, 3
	least, middle := math.MaxInt, scene.Centre(body).Sub(size.Div(2))
	for _, gap := range []int{8, 16, 28, 42} {
		around := image.Rectangle{body.Min.Sub(size), body.Max}.Inset(-gap)
		below, above, right, left := around.Max.Y, around.Min.Y, around.Max.X, around.Min.X
		near, far := middle.X-size.X/2, middle.X+size.X/2
		for i, corner := range []image.Point{
			{middle.X, below}, {middle.X, above}, {right, middle.Y}, {left, middle.Y},
			{far, below}, {near, below}, {far, above}, {near, above},
			{right, middle.Y + size.Y}, {left, middle.Y + size.Y}, {right, middle.Y - size.Y}, {left, middle.Y - size.Y},
		} {
			r := image.Rectangle{corner, corner.Add(size)}
			if cost := gap*gapCost + i/4*asideCost; cost < least {
				if cost += crowd.Cost(r); cost < least {
					best, least = r, cost
				}
			}
		}
	}
	crowd.Take(best.Inset(-2))
	return best
}

// hottest drops all but the first few of many ranked links, whose cards would hide the diagram. Their colours still rank them.
func (o Overlay) hottest(s *scene.Scene, items []scene.Item, lines map[scene.Item]scene.Path) []scene.Item {
	const mostRanked, kept = 12, 3
	ranked := slices.DeleteFunc(slices.Clone(items), func(item scene.Item) bool {
		_, isLink := lines[item]
		_, hasRow := s.Rows[item]
		return !isLink || hasRow || warmth(o.Parts[item].Heat) == 0
	})
	if len(ranked) <= mostRanked {
		return items
	}
	slices.SortStableFunc(ranked, func(a, b scene.Item) int { return cmp.Compare(o.Parts[b].Heat, o.Parts[a].Heat) })
	dropped := map[scene.Item]bool{}
	for _, item := range ranked[kept:] {
		dropped[item] = o.Parts[item].Light != diagram.Alarm
	}
	return slices.DeleteFunc(items, func(item scene.Item) bool { return dropped[item] })
}

// cards returns those of the items, in a scene that is free-form. Each points at its part, since it may lie as near to another.
func (o Overlay) cards(s *scene.Scene, items []scene.Item, lines map[scene.Item]scene.Path) (shapes []scene.Shape) {
	items = slices.DeleteFunc(items, func(item scene.Item) bool { return cardOf(o.Parts[item]).size().X == 0 })
	items = o.hottest(s, items, lines)
	if len(items) == 0 {
		return nil
	}
	bodies, isRound := map[scene.Item]image.Rectangle{}, map[scene.Item]bool{}
	for _, shape := range s.Shapes {
		if label, ok := shape.(scene.Label); ok {
			bodies[label.Item] = bodies[label.Item].Union(label.Ink().Inset(-2))
		}
	}
	for _, n := range s.Nodes {
		bodies[n.Item], isRound[n.Item] = n.Rect, n.Round
	}
	crowd := scene.CrowdOf(s)
	for _, item := range items {
		if at, hasRow := s.Rows[item]; hasRow {
			for _, shape := range cardOf(o.Parts[item]).inRow(at) {
				crowd.Take(shape.Bounds())
				shapes = append(shapes, shape)
			}
		}
	}
	for _, item := range items {
		if _, hasRow := s.Rows[item]; hasRow {
			continue
		}
		c, body := cardOf(o.Parts[item]), bodies[item]
		if body.Empty() {
			body = scene.Around(lines[item].Middle(), 1)
		}
		r := beside(crowd, body, c.size())
		shapes = append(append(shapes, pointer(r, body, isRound[item], c.outline())), c.shapes(r)...)
	}
	return shapes
}

// pointer returns a wedge from under a card to the outline of a body.
func pointer(card, body image.Rectangle, isRound bool, color colors.Name) scene.Shape {
	const halfBase = 5
	base := scene.Clamp(scene.Centre(body), card.Inset(halfBase))
	tip := scene.Clamp(base, body)
	if radius := body.Dy() / 2; isRound {
		centre := image.Pt(min(max(base.X, body.Min.X+radius), body.Max.X-radius), body.Min.Y+radius)
		way := first([]image.Point{centre, base}, float64(radius)/max(distance(centre, base), 1))
		tip = way[len(way)-1]
	}
	aside := across(base, tip, halfBase)
	return scene.Polygon{Points: []image.Point{tip, base.Add(aside), base.Sub(aside)}, Fill: color}
}

// tinted returns a shape of a node once more, filled with the colour of its heat.
func tinted(shape scene.Shape, heat float64) scene.Shape {
	switch s := shape.(type) {
	case scene.Box:
		if s.Fill != "" {
			s.Fill = tints[warmth(heat)]
		}
		return s
	case scene.Polygon:
		if s.Fill != "" {
			s.Fill = tints[warmth(heat)]
		}
		return s
	}
	return shape
}

// haloRadius returns that of the corners of a node's halo.
func haloRadius(n scene.Node) float64 {
	if n.Round {
		return float64(min(n.Rect.Dx(), n.Rect.Dy())/2 + 4)
	}
	return 12
}
