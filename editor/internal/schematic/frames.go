package schematic

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/layout"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/route"
)

// A side is the step in x that leads out of a box.
type side int

const (
	left      side = -1
	undecided side = 0
	right     side = 1
)

// A frame is the geometry of a node.
type frame struct {
	rect  image.Rectangle
	least image.Point
	pins  []route.Pin
}

func (n *node) head() int {
	if n.isTag() {
		return 0
	}
	return layout.HeadHeight
}

func (n *node) titleWidth() int {
	if n.isTag() {
		return width(portFont, n.title) + 2*padding
	}
	return max(max(width(nameFont, n.title), width(classFont, n.class))+2*padding, leastWidth)
}

func (n *node) labelWidth(pin int) int {
	if n.isTag() {
		return 0
	}
	return width(portFont, n.pins[pin].label()) + portInset + padding/2
}

func (p *pin) usualSide() side {
	if lean(p.port) > 0 || p.end.Instance == "" && p.net == unwired {
		return right
	}
	return left
}

func (n *node) size(sideOf func(pin int) side) image.Point {
	var labels, rows [2]int
	for i := range n.pins {
		s := (sideOf(i) + 1) / 2
		labels[s], rows[s] = max(labels[s], n.labelWidth(i)), rows[s]+1
	}
	return image.Pt(place.Up(max(n.titleWidth(), labels[0]+labels[1])), n.head()+layout.Pitch*max(rows[0], rows[1]))
}

// likelySize is the size of a node before the sides of its pins are known.
func (n *node) likelySize() image.Point {
	return n.size(func(pin int) side { return n.pins[pin].usualSide() })
}

func (g *graph) frames(boxes []document.Box) []frame {
	sides, frames := g.sides(boxes), make([]frame, len(g.nodes))
	for i := range frames {
		f := &frames[i]
		f.least = g.nodes[i].size(func(pin int) side { return sides[i][pin] })
		f.rect = outline(boxes[i], f.least)
		for _, s := range sides[i] {
			pin := route.Pin{At: image.Pt(f.rect.Min.X, f.rect.Min.Y+g.nodes[i].head()), Out: image.Pt(int(s), 0)}
			if s == right {
				pin.At.X = f.rect.Max.X
			}
			f.pins = append(f.pins, pin)
		}
	}
	g.orderPins(frames)
	return frames
}

// sides turns each pin towards the rest of its channel, so that no wire has to go around its own box.
func (g *graph) sides(boxes []document.Box) [][]side {
	rects, sides := make([]image.Rectangle, len(boxes)), make([][]side, len(boxes))
	for i := range g.nodes {
		n := &g.nodes[i]
		rects[i], sides[i] = outline(boxes[i], n.likelySize()), make([]side, len(n.pins))
		for j := range n.pins {
			if net := n.pins[j].net; net == unwired || len(g.nets[net].To) == 0 {
				sides[i][j] = n.pins[j].usualSide()
			}
		}
	}
	var columns []*net // those whose boxes are all above one another
	for i := range g.nets {
		n := &g.nets[i]
		if len(n.To) == 0 {
			continue
		}
		ends, firstEnd, lastStart := n.ends(), math.MaxInt, math.MinInt
		for _, end := range ends {
			firstEnd, lastStart = min(firstEnd, rects[end.Node].Max.X), max(lastStart, rects[end.Node].Min.X)
		}
		if lastStart <= firstEnd && !n.loops() {
			columns = append(columns, n)
			continue
		}
		for j, end := range ends {
			before, after := firstEnd < rects[end.Node].Min.X, lastStart > rects[end.Node].Max.X
			sides[end.Node][end.Port] = left
			if after && !before || after == before && j < len(n.From) {
				sides[end.Node][end.Port] = right
			}
		}
	}
	for _, n := range columns {
		crowd, emptier := undecided, right
		for _, end := range n.ends() {
			for i, s := range sides[end.Node] {
				if g.nodes[end.Node].pins[i].net != unwired {
					crowd += s
				}
			}
		}
		if crowd > 0 {
			emptier = left
		}
		for _, end := range n.ends() {
			sides[end.Node][end.Port] = emptier
		}
	}
	for i := range g.nodes {
		g.nodes[i].turnSpares(sides[i])
	}
	return sides
}

// turnSpares mirrors the unwired pins of a node through which messages flow from right to left.
func (n *node) turnSpares(sides []side) {
	flow := 0
	for i, pin := range n.pins {
		if pin.net != unwired {
			flow += lean(pin.port) * int(sides[i])
		}
	}
	for i, pin := range n.pins {
		if pin.net == unwired && flow < 0 {
			sides[i] = -sides[i]
		}
	}
}

// orderPins gives the pins their rows, sorted by the mean height of what they are wired to.
// Loops and then unwired ports come last.
func (g *graph) orderPins(frames []frame) {
	sums, loops := make([]int, len(g.nets)), make([]bool, len(g.nets))
	for i := range g.nets {
		loops[i] = g.nets[i].loops()
		for _, end := range g.nets[i].ends() {
			sums[i] += frames[end.Node].pins[end.Port].At.Y
		}
	}
	const rounds = 3
	for range rounds {
		for i, f := range frames {
			n := &g.nodes[i]
			order, goals := make([]int, len(f.pins)), make([]float64, len(f.pins))
			for j, pin := range n.pins {
				switch order[j] = j; {
				case pin.net == unwired:
					goals[j] = math.Inf(1)
				case loops[pin.net]:
					goals[j] = math.MaxInt64/4096 - float64(pin.net) // loops nest
				default:
					net := &g.nets[pin.net]
					goals[j] = float64(sums[pin.net]-f.pins[j].At.Y) / float64(len(net.From)+len(net.To)-1)
				}
			}
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(goals[a], goals[b]) })
			var rows [2]int
			for _, j := range order {
				row := &rows[(f.pins[j].Out.X+1)/2]
				y := f.rect.Min.Y + n.head() + *row*layout.Pitch + layout.Pitch/2
				if net := n.pins[j].net; net != unwired {
					sums[net] += y - f.pins[j].At.Y
				}
				f.pins[j].At.Y = y
				*row++
			}
		}
	}
}
