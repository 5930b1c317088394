package asd

import (
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/translate"
	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

// A runPlan says which results a run waits for, and which need no run.
type runPlan struct {
	atBlocks, ofTasks []translate.Awaited
	queueLimits       []int // of each block: the queue that ends the run as unstable, or 0 for none
	fixed             translate.Fixed
	notes             []string
	isOpenEnded       bool
}

const (
	// A run does not wait for a task or a block with a smaller share than this of the busiest task's rate.
	rareShare = 1e-3
	// Nor for a wait that a smaller share of its calls than this ever has.
	rareWait = 0.05
	// Nor for one that a smaller share of all calls has: a wait takes many more samples than a response.
	commonWait = 0.1
	// A monitor needs about fewestRewards, and a run of longRun calls is worth a word.
	fewestRewards, longRun = 30_000, 20_000_000
	// heavyLoad is that from which a run takes long.
	heavyLoad = 0.97
	// The bounds of a queue that counts as a sign of instability.
	leastLimit, greatestLimit = 100_000, 5_000_000
)

type runPlanner struct {
	*model
	*runPlan
	unhindered *measures // with a rough throughput for the sync tasks
	callRate   float64   // of all calls
	busiest    float64   // the rate of a task
	rarest     float64   // that of an awaited task
}

func (m *model) planRun() *runPlan {
	p := &runPlanner{
		model: m, unhindered: m.newMeasures(), rarest: math.Inf(1),
		runPlan: &runPlan{atBlocks: make([]translate.Awaited, len(m.blocks)), ofTasks: make([]translate.Awaited, len(m.tasks)), queueLimits: make([]int, len(m.blocks))},
	}
	p.estimateRates()
	p.fixIdleness()
	if overloads := m.overloads(); len(overloads) > 0 {
		p.explainOverloads(overloads)
		p.isOpenEnded = true
		return p.runPlan
	}
	p.fixConstants()
	p.awaitTasks()
	for b := range m.blocks {
		p.awaitBlock(b)
	}
	p.limitQueues()
	return p.runPlan
}

func (p *runPlanner) estimateRates() {
	cycle := 1.0 // in think times
	for i, t := range p.tasks {
		if t.isSync {
			cycle += t.rate * p.unhindered.pathTime(p.model, i)
		}
	}
	for i, t := range p.tasks {
		at := &p.unhindered.tasks[i]
		if t.isSync {
			at.throughput = t.rate / cycle
		}
		p.busiest, p.callRate = max(p.busiest, at.throughput), p.callRate+at.throughput*float64(len(t.calls))
	}
}

// traffic returns roughly how often some calls come, and the share of the time for which they keep their blocks.
func (p *runPlanner) traffic(calls []callID) (rate, load float64) {
	for _, id := range calls {
		throughput := p.unhindered.tasks[id.task].throughput
		rate, load = rate+throughput, load+throughput*p.unhindered.heldTime(p.model, id)
	}
	return rate, load
}

// fixResponse fixes a task's response and its quantiles.
func (p *runPlanner) fixResponse(t *task, value float64, note string) {
	p.fixed.Add(t.name+responseSuffix, value, note)
	for _, q := range p.quantiles {
		p.fixed.Add(t.quantileName(q), value, note)
	}
}

// fixIdleness knows that a sync call waits for nothing but async calls.
func (p *runPlanner) fixIdleness() {
	for _, b := range p.blocks {
		if !b.isCalled() {
			p.fixed.Add(b.name+utilisationSuffix, 0, "")
		} else if len(b.asyncCalls) == 0 {
			p.fixed.Add(b.name+syncWaitSuffix, 0, "")
			for _, id := range b.syncCalls {
				p.fixed.Add(p.tasks[id.task].waitName(id.index), 0, "")
			}
		}
	}
}

// fixConstants finds the tasks of constant times that nothing can delay.
func (p *runPlanner) fixConstants() {
	if p.cpu != ownCPU && (p.switchCost > 0 || slices.ContainsFunc(p.blocks, func(b block) bool { return len(b.asyncCalls) > 0 })) {
		return
	}
	mayVary := func(c call) bool { return c.time.Shape != kind.Constant || len(p.blocks[c.block].asyncCalls) > 0 }
	for i := range p.tasks {
		if !slices.ContainsFunc(p.tasks[i].calls, mayVary) {
			p.fixResponse(&p.tasks[i], p.unhindered.pathTime(p.model, i), "")
		}
	}
}

func (p *runPlanner) awaitTasks() {
	var rare []string
	for i, t := range p.tasks {
		rate := p.unhindered.tasks[i].throughput
		if p.fixed.Has(t.name + responseSuffix) {
			continue
		} else if rate < rareShare*p.busiest {
			rare = append(rare, t.name)
			continue
		}
		p.rarest, p.ofTasks[i] = min(p.rarest, rate), translate.Awaited{responseSuffix[1:]}
		if t.spawns() {
			p.ofTasks[i] = append(p.ofTasks[i], returnSuffix[1:])
		}
		for _, q := range p.quantiles {
			p.ofTasks[i] = append(p.ofTasks[i], "p"+percentile(q))
		}
	}
	if rare != nil {
		p.notes = append(p.notes, fmt.Sprintf("the run does not wait for the results of %s: over %g times as many jobs belong to the busiest task", words.Listed(rare), 1/rareShare))
	}
	if calls := fewestRewards * p.callRate / p.rarest; calls > longRun {
		p.notes = append(p.notes, fmt.Sprintf("the run needs %.0f million calls or more to see enough of its rarest task", calls/1e6))
	}
}

func (p *runPlanner) awaitBlock(index int) {
	b := &p.blocks[index]
	syncRate, syncLoad := p.traffic(b.syncCalls)
	asyncRate, _ := p.traffic(b.asyncCalls)
	if !b.isCalled() || syncRate+asyncRate < rareShare*p.busiest {
		return
	}
	p.atBlocks[index] = translate.Awaited{utilisationSuffix[1:]}

	// Regular calls from a slower block may never meet, so only those that come or last at random are sure to.
	randomRate, randomLoad := p.traffic(slices.DeleteFunc(slices.Clone(b.asyncCalls), func(id callID) bool {
		shape := p.call(id).time.Shape
		return p.tasks[id.task].isSync || id.index > 0 && shape != kind.Exponential && shape != kind.Hyperexponential
	}))
	isCommon := func(rate, share float64) bool {
		return share >= rareWait && rate*min(share, 1) >= commonWait*p.callRate
	}
	// A handler's own calls down may always find the block that it came from free.
	if isCommon(syncRate, randomLoad) && slices.ContainsFunc(b.syncCalls, func(id callID) bool { return p.tasks[id.task].isSync }) {
		p.atBlocks[index] = append(p.atBlocks[index], syncWaitSuffix[1:])
	}
	if isCommon(randomRate, randomLoad+syncLoad) {
		p.atBlocks[index] = append(p.atBlocks[index], asyncWaitSuffix[1:])
	}
	if _, load := p.traffic(p.unthrottled(b.asyncCalls)); load >= heavyLoad {
		p.notes = append(p.notes, fmt.Sprintf("block %s has a load of %.4g, so the run will be long", b.name, load))
	}
}

// unthrottled returns those of some calls that belong to async tasks, and so come however full their block is.
func (p *runPlanner) unthrottled(calls []callID) []callID {
	return slices.DeleteFunc(slices.Clone(calls), func(id callID) bool { return p.tasks[id.task].isSync })
}

func (m *model) handlersCallDown() bool {
	return slices.ContainsFunc(m.tasks, func(t task) bool { return !t.isSync && t.isMixed() })
}

// limitQueues guards the models whose load only a run can tell: it includes the switches of the processor, or the
// waits of a handler that calls down. A limit lies far above what piles up behind the longest task.
func (p *runPlanner) limitQueues() {
	if p.switchCost == 0 && (p.cpu != ownCPU || !p.handlersCallDown()) {
		return
	}
	const margin = 100
	longest := 0.0
	for _, t := range p.tasks {
		time := 0.0
		for _, c := range t.calls {
			time += c.time.Moment(2)/c.time.Mean + p.switchCost
		}
		longest = max(longest, time)
	}
	for b, at := range p.blocks {
		if rate, _ := p.traffic(p.unthrottled(at.asyncCalls)); rate > 0 {
			p.queueLimits[b] = int(min(max(leastLimit, margin*rate*longest), greatestLimit))
		}
	}
}

func (p *runPlanner) explainOverloads(overloads []overload) {
	for _, o := range overloads[:min(len(overloads), maxListed)] {
		note := p.unstable(o).Reason
		if o.block == none {
			note += "; block " + p.blocks[p.hungriest()].name + " asks the most of it"
		}
		p.notes = append(p.notes, note)
	}
	p.notes = append(p.notes, "an unstable model has no long run, so the run waits for no result")
	for _, o := range overloads {
		if o.block == none {
			continue
		}
		// A block that cannot keep up passes on fewer calls, which may save another.
		fromOutside := slices.DeleteFunc(p.unthrottled(p.blocks[o.block].asyncCalls), func(id callID) bool { return id.index > 0 })
		if _, load := p.traffic(fromOutside); load >= saturated || len(overloads) == 1 && !p.handlersCallDown() {
			p.fixUnbounded(&p.blocks[o.block])
		}
	}
}

// hungriest returns the block whose async tasks need the most processor time.
func (p *runPlanner) hungriest() int {
	demands := make([]float64, len(p.blocks))
	for _, t := range p.tasks {
		for _, c := range t.calls {
			if !t.isSync {
				demands[c.block] += t.rate * c.time.Mean
			}
		}
	}
	return slices.Index(demands, slices.Max(demands))
}

func (p *runPlanner) fixUnbounded(b *block) {
	inf, note := math.Inf(1), "block "+b.name+" is unstable"
	p.fixed.Add(b.name+utilisationSuffix, 1, "")
	p.fixed.Add(b.name+asyncWaitSuffix, inf, note)
	p.fixed.Add(b.name+asyncQueueSuffix, inf, note)
	if len(b.syncCalls) > 0 {
		p.fixed.Add(b.name+syncWaitSuffix, inf, note)
	}
	for _, id := range slices.Concat(b.asyncCalls, b.syncCalls) {
		p.fixed.Add(p.tasks[id.task].waitName(id.index), inf, note)
		p.fixResponse(&p.tasks[id.task], inf, note)
	}
}
