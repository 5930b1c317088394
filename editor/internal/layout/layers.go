package layout

import "slices"

type side int

const (
	left side = iota
	right
)

func (s side) opposite() side { return 1 - s }

// A layering is a ranked graph, cut up so that every piece of a net lies in one layer or in one gap.
type layering struct {
	layers [][]*slot  // each from top to bottom
	gaps   [][]*trunk // gaps[i] is left of layers[i], and there is one more after the last layer
}

// A slot is a box, or the lane that takes a net through a layer.
type slot struct {
	node int // or lane
	net  int // of a lane
	head int // rows above the pins
	foot int // free rows below it
	row  int
	pins [2][]*pin // on each side, from top to bottom
}

const lane = -1

func (s *slot) height() int { return s.head + max(len(s.pins[left]), len(s.pins[right])) }

// reach is the least distance from the top of s to the top of the slot below it.
func (s *slot) reach(below *slot) int {
	if s.node == lane && below.node == lane {
		return 1
	}
	return s.height() + s.foot + 1
}

// A pin is a port, or one end of a lane.
type pin struct {
	slot  *slot
	port  int
	index int    // in slot.pins
	trunk *trunk // nil if the port is on no net
}

func (p *pin) row() int { return p.slot.row + p.slot.head + p.index }

// A trunk is the piece of a net in one gap.
type trunk struct {
	net   int
	banks [2][]*pin  // the pins on its left and right
	means [2]float64 // the mean row of each bank, as of the last survey
}

func newLayering(g Graph, ranks []int) *layering {
	count := slices.Max(ranks) + 1
	l := &layering{layers: make([][]*slot, count), gaps: make([][]*trunk, count+1)}
	boxes := make([]*slot, len(g.Nodes))
	for i, node := range g.Nodes {
		boxes[i] = &slot{node: i, head: headRows, foot: node.Below}
		if node.Border {
			boxes[i].head = 0
		}
		l.layers[ranks[i]] = append(l.layers[ranks[i]], boxes[i])
	}
	wired := map[End]bool{}
	for i, net := range g.Nets {
		l.addNet(i, net, ranks, boxes)
		for _, end := range net.ends() {
			wired[end] = true
		}
	}
	for i, node := range g.Nodes {
		for j, port := range node.Ports {
			switch {
			case wired[End{i, j}]:
			case port.Output:
				boxes[i].addPin(right, j, nil)
			default:
				boxes[i].addPin(left, j, nil)
			}
		}
	}
	return l
}

func (l *layering) addNet(index int, net Net, ranks []int, boxes []*slot) {
	ends := net.ends()
	low, high := len(l.layers), 0
	for _, end := range ends {
		low, high = min(low, ranks[end.Node]), max(high, ranks[end.Node])
	}
	firstGap, lastGap := low+1, high
	if low == high {
		lastGap = firstGap
	}
	trunks := make([]*trunk, lastGap-firstGap+1)
	for i := range trunks {
		trunks[i] = &trunk{net: index}
		l.gaps[firstGap+i] = append(l.gaps[firstGap+i], trunks[i])
		if i > 0 {
			passage := &slot{node: lane, net: index}
			passage.addPin(left, 0, trunks[i-1])
			passage.addPin(right, 0, trunks[i])
			l.layers[low+i] = append(l.layers[low+i], passage)
		}
	}
	for i, end := range ends {
		rank, s := ranks[end.Node], left
		if rank == low || rank < high && i < len(net.From) {
			s = right
		}
		boxes[end.Node].addPin(s, end.Port, trunks[rank+int(s)-firstGap])
	}
}

func (s *slot) addPin(on side, port int, t *trunk) {
	p := &pin{slot: s, port: port, index: len(s.pins[on]), trunk: t}
	s.pins[on] = append(s.pins[on], p)
	if t != nil {
		t.banks[on.opposite()] = append(t.banks[on.opposite()], p)
	}
}

// sweep visits the layers away from one side: from the left edge rightwards, or the reverse.
func (l *layering) sweep(from side, visit func(layer int)) {
	for i := range l.layers {
		if from == right {
			i = len(l.layers) - 1 - i
		}
		visit(i)
	}
}
