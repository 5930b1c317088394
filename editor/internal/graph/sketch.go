package graph

import (
	"image"
	"math"
	"slices"

	"sojourn/editor/internal/layout"
)

const (
	portSpacing  = 20 // between the ends of edges on one side, if it has the room
	trackSpacing = 12 // between the level stretches of square edges
	leastGap     = 22 // between a layer of boxes and one of labels
)

// A step is the piece of a link in the gap between two layers.
type step struct {
	link     *link
	from, to int // its x above and below
	track    int
}

// sketch gives the layers their heights, and draws each link straight down through
// layers and sideways only in the gaps, where nothing is in its way.
func (p *part) sketch(layers layering) {
	steps := p.steps(layers)
	top := 0
	for i, layer := range layers {
		height := 0
		for _, s := range layer {
			height = max(height, s.height)
		}
		for _, s := range layer {
			if p.square && s.block != nil {
				s.settle(top + s.height/2) // classes differ much in height, and look best with their names in a row
			} else {
				s.settle(top + height/2)
			}
		}
		if top += height; i < len(steps) {
			top += p.bridge(steps[i], top)
		}
	}
	for _, l := range p.links {
		from, to := p.blocks[l.from], p.blocks[l.to]
		first := from.port(vec{0, 1}, l.points[0].x-centre(from.Rectangle).x)
		last := to.port(vec{0, -1}, l.points[len(l.points)-1].x-centre(to.Rectangle).x)
		if l.points = corners(slices.Concat([]vec{first}, l.points, []vec{last})); l.reversed {
			slices.Reverse(l.points)
		}
	}
}

// settle puts the box or label of a slot at a height.
func (s *slot) settle(middle int) {
	if b := s.block; b != nil {
		b.Rectangle = b.Add(image.Pt(s.x-b.Dx()/2, middle-b.Dy()/2))
	} else if s.labelled {
		x := s.x + labelGap
		if s.left > 0 {
			x = s.x - s.left
		}
		s.link.label = sized(image.Pt(x, middle-s.height/2), s.link.size)
	}
}

// steps returns the steps in each gap, with their ends spread along the sides of the blocks.
func (p *part) steps(layers layering) [][]step {
	ports := [2]map[*slot]int{{}, {}} // by the lane next to the block, and the direction of that lane
	for _, layer := range layers {
		for _, s := range layer {
			if s.block != nil {
				s.spreadPorts(up, ports[up], p.square)
				s.spreadPorts(down, ports[down], p.square)
			}
		}
	}
	steps := make([][]step, len(layers)-1)
	for _, l := range p.links {
		xs := make([]int, len(l.lanes))
		for i, s := range l.lanes {
			xs[i] = s.x
		}
		last := len(xs) - 1
		xs[0], xs[last] = ports[down][l.lanes[1]], ports[up][l.lanes[last-1]]
		for i, s := range l.lanes[:last] {
			steps[s.layer] = append(steps[s.layer], step{link: l, from: xs[i], to: xs[i+1]})
		}
	}
	return steps
}

// spreadPorts puts the port of each lane as nearly in line with it as the side of the block allows.
func (s *slot) spreadPorts(direction int, ports map[*slot]int, square bool) {
	lanes := slices.SortedFunc(slices.Values(s.next[direction]), func(a, b *slot) int { return a.index - b.index })
	play := int(s.block.play(vec{0, 1}))
	spacing := min(portSpacing, 2*play/max(len(lanes)-1, 1))
	offsets := make([]int, len(lanes))
	for i, lane := range lanes {
		offset := lane.x - s.x
		if offset < -play || offset > play {
			// The further off a lane is, the nearer to the corner its port.
			offset = int(float64(play) * float64(offset) / math.Hypot(float64(offset), float64(2*play)))
			if square {
				offset /= 2
			}
		}
		offsets[i] = clamp(offset, -play+i*spacing, play-(len(lanes)-1-i)*spacing)
	}
	// Those that are in line stay so, if the others can make room.
	anchor := max(slices.IndexFunc(lanes, func(lane *slot) bool { return lane.x-s.x >= -play }), 0)
	if len(lanes) > 0 && lanes[len(lanes)-1].x-s.x < -play {
		anchor = len(lanes) - 1
	}
	for i := anchor + 1; i < len(lanes); i++ {
		offsets[i] = max(offsets[i], offsets[i-1]+spacing)
	}
	for i := anchor - 1; i >= 0; i-- {
		offsets[i] = min(offsets[i], offsets[i+1]-spacing)
	}
	for i, lane := range lanes {
		ports[lane] = s.x + offsets[i]
	}
}

// bridge draws the steps of a gap that starts at top, and returns its height.
func (p *part) bridge(steps []step, top int) (height int) {
	var spans [][2]int
	var sideways []*step
	widest := 0
	for i, s := range steps {
		if s.from != s.to {
			spans, sideways = append(spans, [2]int{s.from, s.to}), append(sideways, &steps[i])
			widest = max(widest, s.to-s.from, s.from-s.to)
		}
	}
	height = leastGap + min(widest/4, 36+4*len(spans))
	if p.square {
		height = leastGap
		for i, track := range layout.Tracks(spans, trackSpacing) {
			sideways[i].track, height = track, max(height, 2*leastGap+(track-1)*trackSpacing)
		}
	}
	for _, s := range steps {
		upper, lower := top+height/3, top+height-height/3
		if p.square {
			upper = top + leastGap + (s.track-1)*trackSpacing
			lower = upper
		}
		s.link.points = append(s.link.points, at(image.Pt(s.from, upper)), at(image.Pt(s.to, lower)))
	}
	return height
}
