package forward

import "sojourn/engine/asd/internal/phase"

// A cycle is the life of the synchronous task as a Markov chain. Stage 0 is thinking.
type cycle struct {
	tree   Tree
	stages []stage
	phases int // of all stages
}

// A stage is the thinking, the wait of one call or its service.
type stage struct {
	time       phase.Type
	first      int // the number of its first phase in the cycle
	holder     int // the deepest block that is held, or outside
	waitsAt    int // a block, or outside
	task, call int
	leaving    []float64 // for a wait: the rate in each phase at which calls leave waitsAt, besides the one that ends it
	next       []branch
}

// A branch leads to a stage or a node with some probability.
type branch struct {
	to     int
	chance float64
}

// newCycle gives the cycle in which nothing waits yet. Without synchronous tasks it only ever thinks.
func newCycle(t Tree) *cycle {
	think := stage{time: phase.Exponential(1), holder: outside, waitsAt: outside, next: []branch{{0, 1}}}
	var rate float64
	for _, task := range t.Sync {
		rate += task.Rate
	}
	if rate > 0 {
		think.time, think.next = phase.Exponential(1/rate), nil
	}
	c := &cycle{tree: t, stages: []stage{think}}
	add := func(s stage) {
		s.next = []branch{{len(c.stages) + 1, 1}}
		c.stages = append(c.stages, s)
	}
	for i, task := range t.Sync {
		c.stages[0].next = append(c.stages[0].next, branch{len(c.stages), task.Rate / rate})
		at := outside
		for j, call := range task.Calls {
			if !t.within(at, call.Block) {
				add(stage{holder: t.Parent[call.Block], waitsAt: call.Block, task: i, call: j})
			}
			at = call.Block
			add(stage{time: call.Time, holder: at, waitsAt: outside})
		}
		c.stages[len(c.stages)-1].next = []branch{{0, 1}}
	}
	c.refit(nil)
	return c
}

// refit replaces the waits of some stages, and numbers the phases anew.
func (c *cycle) refit(waits map[int]busyPeriod) {
	c.phases = 0
	for i := range c.stages {
		s := &c.stages[i]
		if w, ok := waits[i]; ok {
			s.time, s.leaving = w.time, w.leaving
		}
		s.first = c.phases
		c.phases += s.time.Order()
	}
}

// A role is what the synchronous task is to one block.
type role int

const (
	away    role = iota // it thinks or is elsewhere
	holding             // the block serves it, or is held for it
	waiting             // for this block
)

// A view is the cycle as one block sees it, with the arrivals of that block's asynchronous calls.
// The block's own waits are not fitted but last until its queue is empty, so each is a single node.
type view struct {
	nodes []node
	moves [][]move // from each node
}

type node struct {
	role    role
	stage   int
	phase   int      // in the cycle, unless waiting
	held    float64  // if holding: the mean time until the block is released
	granted []branch // if waiting: the nodes at which the service begins
}

// A move goes to a node, perhaps the same, and may bring an asynchronous call.
type move struct {
	to     int
	rate   float64
	brings *stream
}

// A viewer builds a view.
type viewer struct {
	view
	cycle *cycle
	block *block
	first []int // node of each stage
}

func (c *cycle) seenBy(b *block) view {
	v := viewer{cycle: c, block: b, first: make([]int, len(c.stages))}
	v.addNodes()
	v.moves = make([][]move, len(v.nodes))
	for i, s := range c.stages {
		if s.waitsAt == b.index {
			v.addOwnWait(i)
		} else if s.time.Order() > 0 {
			v.addStage(i)
		}
	}
	return v.view
}

func (v *viewer) addNodes() {
	c := v.cycle
	// heldFrom is the mean time from the start of a stage until the block is released. Only thinking branches.
	heldFrom := make([]float64, len(c.stages))
	for i := len(c.stages) - 1; i > 0; i-- {
		if s := c.stages[i]; c.tree.within(s.holder, v.block.index) {
			heldFrom[i] = s.time.Mean() + heldFrom[s.next[0].to]
		}
	}
	for i, s := range c.stages {
		v.first[i] = len(v.nodes)
		if s.waitsAt == v.block.index {
			v.nodes = append(v.nodes, node{role: waiting, stage: i})
			continue
		}
		for k, left := range s.time.Remaining() {
			n := node{stage: i, phase: s.first + k}
			if c.tree.within(s.holder, v.block.index) {
				n.role, n.held = holding, left.M1+heldFrom[s.next[0].to]
			}
			v.nodes = append(v.nodes, n)
		}
	}
}

// after gives the nodes that follow a stage. It passes over waits of no length.
func (v *viewer) after(stage int, chance float64) []branch {
	var nodes []branch
	for _, next := range v.cycle.stages[stage].next {
		s, p := v.cycle.stages[next.to], chance*next.chance
		if s.waitsAt == v.block.index {
			nodes = append(nodes, branch{v.first[next.to], p})
			continue
		}
		for k, start := range s.time.Start {
			nodes = append(nodes, branch{v.first[next.to] + k, p * start})
		}
		if s.waitsAt != outside {
			nodes = append(nodes, v.after(next.to, p*s.time.AtZero())...)
		}
	}
	return nodes
}

func (v *viewer) add(from, to int, rate float64, brings *stream) {
	if rate > 0 {
		v.moves[from] = append(v.moves[from], move{to, rate, brings})
	}
}

func (v *viewer) addStage(i int) {
	s, first := v.cycle.stages[i], v.first[i]
	following := v.after(i, 1)
	for k, exit := range s.time.Exit() {
		from := first + k
		for l := range s.time.Order() {
			if l != k {
				v.add(from, first+l, s.time.T.At(k, l), nil)
			}
		}
		silent := 1.0
		for _, in := range v.block.streams {
			if in.from == nil || in.from.index != s.waitsAt {
				v.add(from, from, in.rateIn(s.first+k, 1), in)
				continue
			}
			// A wait ends with the departure that empties the queue.
			share := in.rate / in.from.rate
			silent -= share
			v.add(from, from, share*s.leaving[k], in)
			for _, next := range following {
				v.add(from, next.to, share*exit*next.chance, in)
			}
		}
		for _, next := range following {
			v.add(from, next.to, silent*exit*next.chance, nil)
		}
	}
}

func (v *viewer) addOwnWait(i int) {
	s, b, at := v.cycle.stages[i], v.block, v.first[i]
	v.nodes[at].granted = v.after(i, 1)
	var rate float64
	for _, in := range b.streams {
		rate += in.rateIn(s.first, s.time.Order())
	}
	// A burst that is measured over short waits must not make a wait endless: it may use half the spare capacity.
	scale := min(1, (b.rate+1/b.moments.M1)/2/rate)
	for _, in := range b.streams {
		v.add(at, at, scale*in.rateIn(s.first, s.time.Order()), in)
	}
}
