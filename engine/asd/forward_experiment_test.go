package asd

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	forwardTrees = flag.Int("forward.trees", 0, "compare propagation and forwarding on so many random trees")
	forwardSeed  = flag.Uint64("forward.seed", 1, "the seed of the first of those trees")
	forwardSteps = flag.Int("forward.steps", 10_000_000, "the events of the simulation that each is compared with")
)

// TestForwardingExperiment is make bench-forwarding.
func TestForwardingExperiment(t *testing.T) {
	if *forwardTrees == 0 {
		t.Skip("run by make bench-forwarding")
	}
	type tally struct {
		name        string
		solve       solver
		sync, async []float64 // relative errors of the responses
		took        time.Duration
	}
	tallies := []*tally{{name: byPropagation, solve: (*model).solvePropagation}, {name: byForwarding, solve: (*model).solveForward}}
	for _, method := range tallies {
		fmt.Printf("case 5, %s: %.4f (exactly %v)\n", method.name, responsesBy(t, method.solve, architectureOf(t, opposedTasks)), opposedResponses)
	}
	var noise []float64
	for seed := *forwardSeed; seed < *forwardSeed+uint64(*forwardTrees); seed++ {
		m := sharingTree(t, seed)
		first, second := playOut(m, 2*seed, *forwardSteps/2), playOut(m, 2*seed+1, *forwardSteps/2)
		for i := range first.responses {
			noise = append(noise, (first.responses[i]-second.responses[i])/(first.responses[i]+second.responses[i]))
		}
		fmt.Printf("seed %d, %d blocks, root %.0f%% utilised:", seed, len(m.blocks), 100*first.rootBusy)
		for _, method := range tallies {
			start := time.Now()
			responses := responsesBy(t, method.solve, m)
			method.took += time.Since(start)
			fmt.Printf("  %s", method.name)
			for i, response := range responses {
				off := 2*response/(first.responses[i]+second.responses[i]) - 1
				fmt.Printf(" %+.1f", 100*off)
				if m.tasks[i].isSync {
					method.sync = append(method.sync, off)
				} else {
					method.async = append(method.async, off)
				}
			}
		}
		fmt.Println()
	}
	for _, method := range tallies {
		fmt.Printf("%s, %v a tree\n  sync  %s\n  async %s\n", method.name, method.took/time.Duration(*forwardTrees), errorSummary(method.sync), errorSummary(method.async))
	}
	fmt.Println("the simulations' own error, from their halves\n  all  ", errorSummary(noise))
}

func errorSummary(relative []float64) string {
	var sum, worst float64
	for _, e := range relative {
		sum += math.Abs(e)
		if math.Abs(e) > math.Abs(worst) {
			worst = e
		}
	}
	return fmt.Sprintf("%d tasks, mean size %.2f%%, worst %+.1f%%", len(relative), 100*sum/float64(len(relative)), 100*worst)
}

// sharingTree draws a tree of 2 to 6 blocks, with one or two sync tasks and up to three async ones that climb to the
// root. The first of those starts at the end of a sync task's path, so that the two share at least two blocks.
func sharingTree(t *testing.T, seed uint64) *model {
	r := rand.New(rand.NewPCG(seed, 0))
	between := func(low, high float64) float64 { return low + (high-low)*r.Float64() }
	parents := []int{none}
	blocks := []string{`{name = "B0"}`}
	for b, count := 1, 2+r.IntN(5); b < count; b++ {
		parents = append(parents, r.IntN(b))
		blocks = append(blocks, fmt.Sprintf(`{name = "B%d", parent = "B%d"}`, b, parents[b]))
	}
	upFrom := func(b int) (path []int) {
		for ; b != none; b = parents[b] {
			path = append(path, b)
		}
		return path
	}
	below := func() int { return 1 + r.IntN(len(parents)-1) }
	load := make([]float64, len(parents))
	callsOn := func(path []int, rate float64) string {
		var calls []string
		for _, b := range path {
			mean := between(0.5, 3)
			load[b] += rate * mean
			calls = append(calls, fmt.Sprintf(`["B%d", %.6f]`, b, mean))
		}
		return strings.Join(calls, ", ")
	}
	var tasks []string
	shared := below()
	for i, end, count := 0, shared, 1+r.IntN(2); i < count; i, end = i+1, below() {
		path := upFrom(end)
		slices.Reverse(path)
		if r.IntN(3) == 0 { // it goes on to a second branch
			other := upFrom(below())
			slices.Reverse(other)
			path = append(path, other[1:]...)
		}
		tasks = append(tasks, fmt.Sprintf(`{name = "S%d", mode = "sync", rate = %.6f, calls = [%s]}`, i, between(0.03, 0.2), callsOn(path, 0)))
	}
	var rates []float64
	var calls []string
	for i, start, count := 0, shared, 1+r.IntN(3); i < count; i, start = i+1, r.IntN(len(parents)) {
		rates = append(rates, between(0.3, 1))
		calls = append(calls, callsOn(upFrom(start), rates[i]))
	}
	scale := between(0.3, 0.75) / slices.Max(load)
	for i, rate := range rates {
		tasks = append(tasks, fmt.Sprintf(`{name = "A%d", mode = "async", rate = %.6f, calls = [%s]}`, i, rate*scale, calls[i]))
	}
	return architectureOf(t, fmt.Sprintf("blocks = [%s]\ntasks = [%s]\n", strings.Join(blocks, ", "), strings.Join(tasks, ", ")))
}

// A playing simulates a model with exponential times and no mixed tasks. It shares nothing with the methods, and is
// quick enough to be the reference for dozens of trees.
type playing struct {
	m         *model
	random    *rand.Rand
	now       float64
	blocks    []playedBlock
	due       []float64 // the end of each block's service, then the next arrival of each task
	responses []float64
	finished  []float64
	rootBusy  float64
}

type playedBlock struct {
	isTaken bool
	serves  playedCall
	queue   []playedCall
	caller  *playedCall // the sync call that waits
}

type playedCall struct {
	callID
	since float64
}

func playOut(m *model, seed uint64, steps int) *playing {
	p := &playing{
		m: m, random: rand.New(rand.NewPCG(seed, 1)), blocks: make([]playedBlock, len(m.blocks)),
		due:       slices.Repeat([]float64{math.Inf(1)}, len(m.blocks)+len(m.tasks)),
		responses: make([]float64, len(m.tasks)), finished: make([]float64, len(m.tasks)),
	}
	p.expect(true)
	p.expect(false)
	for range steps {
		next := 0
		for i, due := range p.due {
			if due < p.due[next] {
				next = i
			}
		}
		if p.blocks[m.root].isTaken {
			p.rootBusy += p.due[next] - p.now
		}
		p.now, p.due[next] = p.due[next], math.Inf(1)
		if next < len(m.blocks) {
			p.finish(p.blocks[next].serves)
		} else {
			p.arrive(next - len(m.blocks))
		}
	}
	p.rootBusy /= p.now
	for i := range p.responses {
		p.responses[i] /= p.finished[i]
	}
	return p
}

// expect draws the next arrival of all tasks of one mode.
func (p *playing) expect(isSync bool) {
	for i := range p.m.tasks {
		if t := &p.m.tasks[i]; t.isSync == isSync {
			p.due[len(p.blocks)+i] = p.now + p.random.ExpFloat64()/t.rate
		}
	}
}

func (p *playing) arrive(task int) {
	arrivals := p.due[len(p.blocks):]
	if t := &p.m.tasks[task]; !t.isSync {
		arrivals[task] = p.now + p.random.ExpFloat64()/t.rate
	} else {
		for i := range arrivals {
			if p.m.tasks[i].isSync {
				arrivals[i] = math.Inf(1)
			}
		}
	}
	p.send(playedCall{callID{task, 0}, p.now})
}

func (p *playing) send(c playedCall) {
	call := p.m.call(c.callID)
	switch b := &p.blocks[call.block]; {
	case call.continues || !b.isTaken:
		b.isTaken, b.serves = true, c
		p.due[call.block] = p.now + p.random.ExpFloat64()*call.time.Mean
	case call.isSync:
		b.caller = &playedCall{c.callID, c.since}
	default:
		b.queue = append(b.queue, c)
	}
}

func (p *playing) finish(c playedCall) {
	call := p.m.call(c.callID)
	for _, freed := range call.releases {
		b := &p.blocks[freed]
		b.isTaken = false
		if len(b.queue) > 0 {
			p.send(b.queue[0])
			b.queue = b.queue[1:]
		} else if b.caller != nil {
			p.send(*b.caller)
			b.caller = nil
		}
	}
	if c.index = call.next; c.index != none {
		p.send(c)
		return
	}
	p.responses[c.task] += p.now - c.since
	p.finished[c.task]++
	if call.isSync {
		p.expect(true)
	}
}
