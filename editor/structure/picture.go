package structure

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/assets"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/layout"
	"sojourn/engine"
)

const (
	padding      = 14
	portInset    = 11 // from a box's side to a port's name
	leastWidth   = 104
	cornerRadius = 6
	longestName  = 32 // characters
)

type font struct {
	size  float32
	style fyne.TextStyle
	color fyne.ThemeColorName
}

var (
	nameFont  = font{13, fyne.TextStyle{Bold: true}, theme.ColorNameForeground}
	classFont = font{11, fyne.TextStyle{}, assets.ColorMuted}
	portFont  = font{11, fyne.TextStyle{}, theme.ColorNameForeground}
)

// shorten cuts the middle from a long name, since names tend to differ at their ends.
func shorten(name string) string {
	if r := []rune(name); len(r) > longestName {
		return string(r[:longestName/2]) + "…" + string(r[len(r)-longestName/2+1:])
	}
	return name
}

func (f font) width(text string) int {
	return int(math.Ceil(float64(fyne.MeasureText(shorten(text), f.size, f.style).Width)))
}

func (f font) label(item canvas.Item, text string, in image.Rectangle, align fyne.TextAlign, detail canvas.Detail) canvas.Label {
	return canvas.Label{
		Item: item, Rect: in, Text: shorten(text),
		Size: f.size, Style: f.style, Color: f.color, Align: align, Detail: detail,
	}
}

// farLabel is as large as there is room for, so that it can still be read in an overview.
func (f font) farLabel(item canvas.Item, text string, in image.Rectangle) canvas.Label {
	f.size = float32(min(in.Dy()/3+11, int(f.size)*(in.Dx()-2*portInset)/max(f.width(text), 1)))
	return f.label(item, text, in, fyne.TextAlignCenter, canvas.Far)
}

// A picture is the scene of a cluster, and what its items stand for.
type picture struct {
	scene      canvas.Scene
	selections []Selection // by item
	items      map[Selection]canvas.Item
	channelsOf map[canvas.Item][]canvas.Item // by instance
}

func draw(c *engine.Cluster) *picture {
	p := &picture{
		selections: []Selection{canvas.Nothing: {}},
		items:      map[Selection]canvas.Item{},
		channelsOf: map[canvas.Item][]canvas.Item{},
	}
	g := newGraph(c)
	drawing := layout.Draw(g.Graph)
	for i, wire := range drawing.Wires {
		p.addWire(p.item(Selection{Channel: g.channels[i]}), wire)
	}
	channelAt := func(node, port int) canvas.Item {
		if net, ok := g.netOf[layout.End{Node: node, Port: port}]; ok {
			return p.item(Selection{Channel: g.channels[net]})
		}
		return canvas.Nothing
	}
	for i, box := range drawing.Boxes {
		if g.Nodes[i].Border {
			p.addBorder(channelAt(i, 0), g.ports[i][0], box)
			continue
		}
		instance := &c.Instances[i]
		item := p.item(Selection{Instance: instance})
		p.addInstance(item, instance, box.Outline)
		for j, port := range instance.Ports {
			channel := channelAt(i, j)
			p.addPortName(item, port.Name, box.Outline, box.Ports[j])
			p.addPort(channel, port, box.Outline, box.Ports[j])
			if channel != canvas.Nothing {
				p.channelsOf[item] = append(p.channelsOf[item], channel)
			}
		}
	}
	return p
}

// item returns the item that stands for s, and makes one the first time.
func (p *picture) item(s Selection) canvas.Item {
	if _, ok := p.items[s]; !ok {
		p.items[s] = canvas.Item(len(p.selections))
		p.selections = append(p.selections, s)
	}
	return p.items[s]
}

func (p *picture) add(shapes ...canvas.Shape) { p.scene = append(p.scene, shapes...) }

func (p *picture) addWire(item canvas.Item, wire layout.Wire) {
	for _, s := range wire.Segments {
		p.add(canvas.Wire{Item: item, A: s.A, B: s.B, Color: assets.ColorInk})
	}
	for _, at := range wire.Junctions {
		p.add(canvas.Marker{Item: item, At: at, Symbol: canvas.Dot, Fill: assets.ColorInk, Outline: assets.ColorInk})
	}
}

// addInstance gives a process round corners, and a cluster square ones and a double outline.
func (p *picture) addInstance(item canvas.Item, instance *engine.Instance, outline image.Rectangle) {
	head := canvas.Box{Item: item, Rect: outline, Top: cornerRadius, Fill: assets.ColorProcess}
	head.Rect.Max.Y = outline.Min.Y + layout.HeadHeight
	if instance.Inside != nil {
		head.Top, head.Fill = 0, assets.ColorCluster
	}
	if head.Rect == outline {
		head.Bottom = head.Top
	}
	p.add(head, canvas.Box{Item: item, Rect: outline, Top: head.Top, Bottom: head.Top, Outline: assets.ColorInk})
	if instance.Inside != nil {
		p.add(canvas.Box{Item: item, Rect: head.Rect.Inset(3), Outline: assets.ColorInk})
	}

	name, class := head.Rect.Inset(5), head.Rect.Inset(5)
	name.Max.Y = name.Min.Y + name.Dy()/2 + 1
	class.Min.Y = name.Max.Y
	p.add(
		nameFont.label(item, instance.Name, name, fyne.TextAlignCenter, canvas.Near),
		classFont.label(item, instance.Class, class, fyne.TextAlignCenter, canvas.Near),
		nameFont.farLabel(item, instance.Name, head.Rect),
	)
}

func (p *picture) addPortName(item canvas.Item, name string, outline image.Rectangle, at image.Point) {
	row := image.Rect(outline.Min.X+portInset, at.Y-layout.Pitch/2, outline.Max.X-portInset, at.Y+layout.Pitch/2)
	align := fyne.TextAlignLeading
	if at.X == outline.Max.X {
		align = fyne.TextAlignTrailing
	}
	p.add(portFont.label(item, name, row, align, canvas.Near))
}

// addPort shows which way the port's messages go. A port on no channel is hollow.
func (p *picture) addPort(channel canvas.Item, port engine.Port, outline image.Rectangle, at image.Point) {
	m := canvas.Marker{Item: channel, At: at, Fill: assets.ColorInk, Outline: assets.ColorInk}
	if channel == canvas.Nothing {
		m.Fill = assets.ColorPaper
	}
	switch sends, receives := len(port.Sends) > 0, len(port.Receives) > 0; {
	case sends && receives:
		m.Symbol = canvas.Diamond
	case !sends && !receives:
		m.Symbol = canvas.Dot
	case sends == (at.X == outline.Max.X):
		m.Symbol = canvas.ArrowRight
	default:
		m.Symbol = canvas.ArrowLeft
	}
	p.add(m)
}

// addBorder draws a port of the cluster itself, as a tag at the end of its channel.
func (p *picture) addBorder(channel canvas.Item, port engine.Port, box layout.Box) {
	const radius = layout.Pitch / 2
	p.add(
		canvas.Box{Item: channel, Rect: box.Outline, Top: radius, Bottom: radius, Fill: assets.ColorCluster, Outline: assets.ColorInk},
		portFont.label(channel, port.Name, box.Outline, fyne.TextAlignCenter, canvas.Near),
		portFont.farLabel(channel, port.Name, box.Outline),
	)
	p.addPort(channel, port, box.Outline, box.Ports[0])
}
