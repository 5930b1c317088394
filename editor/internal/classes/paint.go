package classes

import (
	"image"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/internal/graph"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
)

const (
	padding      = 8
	rowHeight    = 16
	gap          = 3 // above and below the rows of a section
	hanging      = 12
	leastWidth   = 120
	widest       = 300 // of a member's text, which wraps beyond
	cornerRadius = 6
)

var (
	nameFont       = scene.Font{Size: 13, Bold: true}
	stereotypeFont = scene.Font{Size: 10}
	memberFont     = scene.Font{Size: 11}
)

// A section is a compartment of the profile, or one of its parts.
type section struct {
	stereotype string
	roles      []role
	dashed     bool // it shares its compartment with the one above
}

var (
	parameters = section{"instantiation parameters", []role{parameter}, false}
	methods    = section{"methods", []role{method}, false}
	messages   = section{"messages", []role{message, port}, false}

	sections = map[kind][]section{
		dataClass:    {{"instance variables", []role{variable}, false}, methods},
		processClass: {parameters, {"instance variables", []role{variable}, true}, methods, {"initial method call", []role{initCall}, true}, messages},
		clusterClass: {parameters, messages},
		system:       {parameters, messages},
	}
	fills = map[kind]colors.Name{dataClass: colors.Data, processClass: colors.Process, clusterClass: colors.Cluster, system: colors.Cluster}
)

func guillemets(word string) string { return "«" + word + "»" }

// A symbol is the measured text of a class.
type symbol struct {
	size  image.Point
	head  int      // the height of the name compartment
	small []string // the lines under the name
	rows  []row
}

// A row is the heading of a section, or a member.
type row struct {
	section section
	member  *member
	lines   []string
	top     int
}

func (v *view) measure(c *class) (s symbol) {
	if super := c.super(); super.Name != "" && !slices.Contains(v.shown, v.all[super]) {
		s.small = append(s.small, "extends "+super.Name)
	}
	if c.library {
		s.small = append(s.small, filepath.Base(c.File.Source.Path))
	}
	width := nameFont.Width(c.title()) + padding
	for _, line := range s.small {
		width = max(width, stereotypeFont.Width(line))
	}
	s.head = (2+len(s.small))*rowHeight + 2*gap + 2
	y := s.head
	for _, part := range sections[c.kind] {
		members := slices.DeleteFunc(slices.Clone(c.members), func(m *member) bool { return !slices.Contains(part.roles, m.role) })
		if v.sheet.Brief || c.kind == system && len(members) == 0 {
			continue
		}
		s.rows = append(s.rows, row{section: part, top: y})
		width, y = max(width, stereotypeFont.Width(guillemets(part.stereotype))), y+gap+rowHeight
		for _, m := range members {
			r := row{member: m, lines: wrap(m), top: y}
			for i, line := range r.lines {
				width = max(width, memberFont.Width(line)+min(i, 1)*hanging)
			}
			s.rows, y = append(s.rows, r), y+len(r.lines)*rowHeight
		}
		y += gap
	}
	s.size = image.Pt(place.Up(max(width+2*padding, leastWidth)), y)
	return s
}

// wrap breaks a member between its parameters where it can, and else between words or letters.
func wrap(m *member) (lines []string) {
	text := m.text
	if m.native {
		text = guillemets("primitive") + " " + text
	}
	line := ""
	for _, piece := range strings.SplitAfter(text, ", ") {
		if line != "" && memberFont.Width(line+piece) > widest {
			lines, line = append(lines, memberFont.Wrap(line, widest)...), ""
		}
		line += piece
	}
	return append(lines, memberFont.Wrap(line, widest)...)
}

// arrange puts superclasses above their subclasses, clusters above their parts, and data below those that use it.
func (v *view) arrange() []graph.Route {
	g := graph.Graph{Flow: graph.Down, Square: true}
	index := make(map[*class]int)
	for i, c := range v.shown {
		node := graph.Node{Size: c.symbol.size, Parent: graph.NoParent, Corner: c.corner()}
		if box, ok := v.sheet.Boxes[string(c.ID())]; ok {
			node.At = &image.Point{X: box.X, Y: box.Y}
		}
		g.Nodes, index[c] = append(g.Nodes, node), i
	}
	for _, a := range v.arrows {
		edge := graph.Edge{From: index[a.from], To: index[a.to], Weak: a.relation == channel}
		if a.relation == inheritance {
			edge.From, edge.To = edge.To, edge.From
		}
		if label := a.label(); label != "" {
			edge.Label = image.Pt(memberFont.Width(label)+4, rowHeight)
		}
		g.Edges = append(g.Edges, edge)
	}
	// A channel joins equals, but an edge puts its ends in different rows. So the channels are drawn among boxes that are placed without them.
	ranked := g
	if ranked.Edges = slices.DeleteFunc(slices.Clone(g.Edges), func(e graph.Edge) bool { return e.Weak }); len(ranked.Edges) < len(g.Edges) {
		for i, box := range graph.Draw(ranked).Boxes {
			g.Nodes[i].At = &box.Min
		}
	}
	drawing := graph.Draw(g)
	for i, c := range v.shown {
		c.box = drawing.Boxes[i]
	}
	return drawing.Edges
}

// title returns the name of a class, or for the system that of its file.
func (c *class) title() string {
	if c.kind == system {
		return strings.TrimSuffix(filepath.Base(c.File.Source.Path), ".poosl")
	}
	return c.Name
}

// corner gives a process class the round corners that its instances have.
func (c *class) corner() int {
	if c.kind == processClass {
		return cornerRadius
	}
	return 0
}

func draw(p *picture.Picture, shapes ...scene.Shape) {
	p.Scene.Shapes = append(p.Scene.Shapes, shapes...)
}

func (v *view) paint(p *picture.Picture, routes []graph.Route) {
	for _, c := range v.shown {
		v.paintClass(p, c)
	}
	for i, a := range v.arrows {
		element := v.arrowElement(a)
		item := p.Add(picture.Part{Element: element})
		p.Scene.Tips[item] = element.Title
		path := scene.Path{Item: item, Points: routes[i].Points, Color: colors.Ink}
		switch a.relation {
		case inheritance:
			path.Start = scene.HollowTriangle
		case aggregation:
			path.Start = scene.HollowDiamond
		case association, carriage:
			path.End, path.Dashed = scene.OpenArrow, a.relation == carriage
		case channel:
		}
		if draw(p, path); a.label() != "" {
			draw(p, scene.Label{Item: item, Rect: routes[i].Label, Text: a.label(), Font: memberFont, Align: scene.Centred, Color: colors.Muted})
		}
	}
}

func (v *view) paintClass(p *picture.Picture, c *class) {
	band := func(top, height int) image.Rectangle {
		return image.Rect(c.box.Min.X, c.box.Min.Y+top, c.box.Max.X, c.box.Min.Y+top+height)
	}
	part := picture.Part{Element: v.classElement(c), Linkable: c.checkEditable() == nil}
	if part.Linkable {
		part.Inline = &picture.Inline{Field: part.Fields[0], Over: band(gap+rowHeight-1, rowHeight+2).Inset(-1).Intersect(c.box)}
	}
	item, radius := p.Add(part), float64(c.corner())
	p.Scene.Nodes = append(p.Scene.Nodes, scene.Node{Item: item, Rect: c.box})
	body := scene.Box{Item: item, Rect: c.box, Top: radius, Bottom: radius, Fill: colors.Paper}
	head := scene.Box{Item: item, Rect: band(0, c.symbol.head), Top: radius, Fill: fills[c.kind]}
	if len(c.symbol.rows) == 0 {
		head.Bottom = radius
	}
	draw(p, body, head)
	centred := func(text string, font scene.Font, color colors.Name, top int) {
		draw(p, scene.Label{Item: item, Rect: band(top, rowHeight), Text: text, Font: font, Align: scene.Centred, Color: color})
	}
	centred(guillemets(string(c.kind)), stereotypeFont, colors.Muted, gap)
	centred(c.title(), nameFont, colors.Text, gap+rowHeight)
	for i, line := range c.symbol.small {
		centred(line, stereotypeFont, colors.Muted, gap+(2+i)*rowHeight)
	}
	far := nameFont // as large as there is room for, so that an overview can be read
	far.Size = float64(min(26, int(nameFont.Size)*(c.box.Dx()-padding)/max(nameFont.Width(c.title()), 1)))
	draw(p, scene.Label{Item: item, Rect: head.Rect, Text: c.title(), Font: far, Align: scene.Centred, Color: colors.Text, Detail: scene.Far})
	for _, r := range c.symbol.rows {
		if r.member != nil {
			v.paintMember(p, r, band(r.top, len(r.lines)*rowHeight))
			continue
		}
		line := band(r.top, 0)
		draw(p, scene.Path{Item: item, Points: []image.Point{line.Min, line.Max}, Color: colors.Ink, Dashed: r.section.dashed})
		centred(guillemets(r.section.stereotype), stereotypeFont, colors.Muted, r.top+gap)
	}
	body.Fill, body.Outline = "", colors.Ink
	draw(p, body)
}

func (v *view) paintMember(p *picture.Picture, r row, room image.Rectangle) {
	room.Min.X, room.Max.X = room.Min.X+padding/2, room.Max.X-padding/2
	part := picture.Part{Element: v.memberElement(r.member), Within: r.member.class.ID(), Fixed: true}
	if field := part.Fields[0]; field.Set != nil {
		part.Inline = &picture.Inline{Field: field, Over: room}
	}
	item := p.Add(part)
	p.Scene.Nodes = append(p.Scene.Nodes, scene.Node{Item: item, Rect: room})
	for i, line := range r.lines {
		at := image.Pt(room.Min.X+padding/2+min(i, 1)*hanging, room.Min.Y+i*rowHeight)
		draw(p, scene.Label{Item: item, Rect: image.Rect(at.X, at.Y, room.Max.X, at.Y+rowHeight), Text: line, Font: memberFont, Color: colors.Text})
	}
}
