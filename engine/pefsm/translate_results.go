package pefsm

import (
	"context"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/translate"
	"sojourn/engine/kind"
)

// A runPlan says which results a run waits for, and which need no run. No estimate comes from the solver: it only
// tells which queues are stable, and roughly how long a result will take.
type runPlan struct {
	awaited []string
	batches []leastBatch
	fixed   translate.Fixed
	notes   []string
	counted int // the state whose queue is stable, the initial one if all share that queue, or none
}

type leastBatch struct {
	result string // "" for all
	size   int
}

// The lengths of runs are in transitions taken.
const (
	// A run waits for the throughput of a transition or an output with at least this share of the transitions.
	commonShare = 0.02
	// A monitor needs about fewestRewards, and for 5% about rewardsPerVariance times the rewards' mean square over
	// their squared mean.
	fewestRewards, rewardsPerVariance = 30_000, 1600
	// A run does not wait for what needs more than longRun, except that a heavy load is worth longestRun.
	// From notableRun on, it says that it will be long.
	notableRun, longRun, longestRun = 5e6, 2e7, 2e8
	// endless is more than any run takes. Batches for that many keep a result from being trusted.
	endless = 1e11
	// A part of the machine is cut off if each way there has a probability below seldom. It matters from weighty on.
	seldom, weighty = 5e-5, 0.01
	// Streams whose loads are nearer than this take very long to show which sets the pace.
	nearBalance = 0.005
)

type runPlanner struct {
	*model
	*runPlan
	x *measures
}

func (m *model) planRun() *runPlan {
	p := &runPlanner{model: m, runPlan: &runPlan{counted: none}}
	var err error
	if p.x, err = m.outlook(context.Background()); err != nil {
		p.notef("the run waits for no result, since there is no telling whether the machine is stable: %v", err)
		return p.runPlan
	}
	p.fixQueues()
	p.fixConstants()
	if m.kind == betaMachine && !p.x.isSaturated() {
		p.counted = m.initial
	} else if len(p.x.pacing) == 1 {
		p.counted = p.x.pacing[0]
	}
	if cutOff := p.cutOff(); cutOff != nil {
		p.notef("the machine so seldom moves to %s that a run cannot give its long-run results, and waits for none: solve it instead", m.stateList(cutOff))
		p.lengthenBatches("", endless)
	} else if !p.awaitIfInReach(throughputResult, p.spread(1, p.x.step, true)) {
		p.batches[0].result = "" // every result in time depends on the same rare events
	} else {
		p.awaitThroughputs()
		p.awaitIfInReach(utilisationResult, p.spread(1, p.x.service, false))
		p.awaitQueueWait()
	}
	return p.runPlan
}

// outlook is measure without the waits in a beta machine's queue, which are costly and of no use to a plan.
func (m *model) outlook(ctx context.Context) (*measures, error) {
	if m.kind != betaMachine {
		return m.measure(ctx, corrected)
	}
	x, err := m.walk(ctx)
	if err != nil {
		return nil, err
	}
	for e, t := range m.transitions {
		x.service += x.frequency[e] * t.service.Mean
	}
	x.load, x.step = m.arrivalRate*x.service, max(x.service, 1/m.arrivalRate)
	if x.queueWait = make([]float64, len(m.states)); x.isSaturated() {
		m.overflow(x)
	}
	return x, nil
}

func (p *runPlanner) notef(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

func (p *runPlanner) fixQueues() {
	const isBalanced = "several streams set the same pace, so their queues drift like a random walk"
	why, inf := "its messages come faster than the machine returns for them", math.Inf(1)
	if p.x.isSaturated() {
		why = fmt.Sprintf("the machine cannot keep up, at a load of %.4g", p.x.load)
	}
	for _, s := range p.queuedStates() {
		if !p.x.isUnbounded(s) {
			continue
		}
		name, note, idling := p.states[s].name, why, 0.0
		if slices.Contains(p.x.pacing, s) {
			note, idling = isBalanced, math.NaN()
			p.fixed.Add(resultName(name, timeShareResult), idling, note)
			p.fixed.Add(resultName(name, holdingResult), idling, note)
		}
		p.fixed.Add(queueWaitResult, inf, "the queue of "+name+" grows without bound")
		p.fixed.Add(queueLengthResult, inf, "the queue of "+name+" grows without bound")
		p.fixed.Add(resultName(name, queueWaitResult), inf, note)
		p.fixed.Add(resultName(name, queueLengthResult), inf, note)
		p.fixed.Add(resultName(name, emptyResult), idling, note)
		for _, e := range p.states[s].exits {
			p.fixed.Add(resultName(p.transitions[e].name, waitResult), idling, note)
		}
	}
}

func (p *runPlanner) fixConstants() {
	isBusy := p.kind == synchronousMachine || p.x.isSaturated()
	for e, t := range p.transitions[:p.drawnTransitions] {
		if p.x.frequency[e] > 0 && t.wait.Mean > 0 {
			isBusy = false
		}
		if p.x.frequency[e] == 0 {
			p.fixed.Add(resultName(t.name, frequencyResult), 0, "")
			p.fixed.Add(resultName(t.name, throughputResult), 0, "")
		} else if !p.takesFromQueue(e) && t.wait.Shape == kind.Constant {
			p.fixed.Add(resultName(t.name, waitResult), t.wait.Mean, "")
		}
	}
	shares := p.outputShares()
	for _, output := range p.outputs() {
		if shares[output] == 0 {
			p.fixed.Add(outputResultName(output), 0, "")
		}
	}
	if isBusy {
		p.fixed.Add(utilisationResult, 1, "")
	} else if p.x.service == 0 {
		p.fixed.Add(utilisationResult, 0, "")
	}
	if p.kind != synchronousMachine && p.x.load > 0 {
		return
	}
	// No message ever queues, unless that is known to be otherwise already.
	p.fixed.Add(queueWaitResult, 0, "")
	p.fixed.Add(queueLengthResult, 0, "")
	if queued := p.queuedStates(); p.kind == betaMachine || len(queued) == 1 {
		for _, s := range queued {
			p.fixed.Add(resultName(p.states[s].name, queueWaitResult), 0, "")
			p.fixed.Add(resultName(p.states[s].name, queueLengthResult), 0, "")
			p.fixed.Add(resultName(p.states[s].name, emptyResult), 1, "")
		}
	}
}

func (p *runPlanner) outputShares() map[string]float64 {
	shares := map[string]float64{}
	for e, t := range p.transitions {
		shares[t.output] += p.x.frequency[e]
	}
	return shares
}

// cutOff returns the states that the busiest one reaches only by very rare transitions, if they matter.
func (p *runPlanner) cutOff() (states []int) {
	common := *p.model
	common.initial = slices.Index(p.x.visits, slices.Max(p.x.visits))
	common.transitions = slices.DeleteFunc(slices.Clone(p.transitions), func(t transition) bool { return t.probability < seldom })
	share := 0.0
	for s, isReached := range common.reached(false)[:p.drawnStates] {
		if !isReached {
			states, share = append(states, s), share+p.x.visits[s]
		}
	}
	if share < weighty {
		return nil
	}
	return states
}

// moment returns roughly the nth moment of a step's service time, or of that with its synchronous wait.
func (p *runPlanner) moment(n int, withWaits bool) (sum float64) {
	for e, t := range p.transitions {
		if sum += p.x.frequency[e] * t.service.Moment(n); withWaits {
			sum += p.x.frequency[e] * t.wait.Moment(n)
		}
	}
	return sum
}

// spread returns how many transitions it takes to estimate the mean of the times' nth power.
func (p *runPlanner) spread(n int, mean float64, withWaits bool) float64 {
	if mean == 0 {
		return 0
	}
	return rewardsPerVariance * (p.moment(2*n, withWaits) / mean) / mean
}

// awaitIfInReach takes a result with a reward in each transition. If rare long times decide it, an estimator that has
// not met them would be sure of a wrong value, so its batches are made long enough.
func (p *runPlanner) awaitIfInReach(name string, need float64) bool {
	if p.fixed.Has(name) {
		return true
	}
	if p.lengthenBatches(name, need); !(need <= longRun) {
		p.notef("the run does not wait for %s: very rare, long times decide it, and a run is likely to miss them; solve the machine instead", name)
		return false
	}
	p.awaited = append(p.awaited, name)
	return true
}

func (p *runPlanner) lengthenBatches(name string, rewards float64) {
	const batches = 256
	if !(rewards < endless) {
		rewards = endless
	}
	if rewards > fewestRewards {
		p.batches = append(p.batches, leastBatch{name, int(rewards / batches)})
	}
}

// lengthenQueueBatches is lengthenBatches for all results of the stable queue, given a number of transitions.
func (p *runPlanner) lengthenQueueBatches(transitions float64) {
	taken := 0.0
	for _, s := range p.queuedStates() {
		if !p.x.isUnbounded(s) {
			taken += p.x.visits[s]
			p.lengthenBatches(resultName(p.states[s].name, queueWaitResult), transitions*p.x.visits[s])
			p.lengthenBatches(resultName(p.states[s].name, queueLengthResult), transitions*p.x.visits[s])
		}
	}
	p.lengthenBatches(queueWaitResult, transitions*taken)
	p.lengthenBatches(queueLengthResult, transitions*taken)
}

func (p *runPlanner) awaitThroughputs() {
	for e, t := range p.transitions[:p.drawnTransitions] {
		if p.x.frequency[e] >= commonShare {
			p.awaited = append(p.awaited, resultName(t.name, throughputResult))
		}
	}
	shares := p.outputShares()
	for _, output := range p.outputs() {
		if shares[output] >= commonShare {
			p.awaited = append(p.awaited, outputResultName(output))
		}
	}
}

func (p *runPlanner) awaitQueueWait() {
	if p.counted == none || p.x.load == 0 {
		return
	}
	if p.kind != betaMachine {
		p.awaitWait(resultName(p.states[p.counted].name, queueWaitResult), p.x.visits[p.counted])
		return
	}
	if !p.awaitWait(queueWaitResult, 1) {
		return
	}
	for s, share := range p.x.visits {
		if share >= commonShare && max(fewestRewards, p.rewardsForWait())/share <= longRun {
			p.awaited = append(p.awaited, resultName(p.states[s].name, queueWaitResult))
		}
	}
}

// rewardsForWait is about what the wait in an M/M/1 queue takes: few messages wait at a light load, and at a heavy one
// successive waits are alike.
func (p *runPlanner) rewardsForWait() float64 {
	return 4 * rewardsPerVariance / (p.x.load * (1 - p.x.load) * (1 - p.x.load))
}

// awaitWait takes the wait in the stable queue, given the share of the transitions that take a message from it.
func (p *runPlanner) awaitWait(name string, share float64) bool {
	need, limit, load := max(fewestRewards, p.rewardsForWait())/share, longRun, p.x.load
	if load > 0.5 {
		limit = min(longestRun, longRun*need*share/fewestRewards)
	}
	tails := p.spread(2, p.moment(2, true), true)
	rival := p.rival()
	if rival != none {
		tails = endless
	}
	switch p.lengthenQueueBatches(tails); {
	case rival != none:
		p.notef("the run does not wait for %s, which it may put too high: the stream of %s is so nearly in balance with it that the queues settle very slowly", name, p.states[rival].name)
	case !(tails <= longRun):
		p.notef("the run does not wait for %s: very rare, long times decide it, and a run is likely to miss them; solve the machine instead", name)
	case need > limit:
		p.notef("the run does not wait for %s, which at a load of %.6g would take some %.2g transitions", name, load, need)
	default:
		if p.awaited = append(p.awaited, name); need > notableRun {
			p.notef("the run will be long: %s takes some %.0f million transitions, at a load of %.4g", name, need/1e6, load)
		}
		return true
	}
	return false
}

// rival returns a state whose stream very nearly sets the pace, or none.
func (p *runPlanner) rival() int {
	if p.kind == betaMachine {
		return none
	}
	for _, s := range p.queuedStates() {
		if s != p.counted && p.x.visits[s]/p.states[s].rate > p.x.step*(1-nearBalance) {
			return s
		}
	}
	return none
}
