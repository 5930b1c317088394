package explore

import (
	"slices"

	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// Limits on the draws of one step.
const (
	mostBranches = 1 << 18
	mostDraws    = 1000
)

// An outcome is one way in which a step can go.
type outcome struct {
	chance float64
	next   [2]*local // the second is the receiver of a message
	events []int32
	draws  []sim.Draw
	fault  *sim.Fault
}

// A pick is a draw of the step that is being enumerated.
type pick struct {
	site           vm.SiteID
	outcome, count int64
	weights        []float64 // nil if all are the same
	total          float64
}

// A pairing names a step that is not of one leaf: a message, or the passing of a fixed time.
type pairing struct {
	first, second    *local
	sender, receiver int32
	time             float64
}

type stepper struct {
	script []pick // the outcomes to give, as an odometer
	picked int
	memo   map[pairing][]outcome

	lastFault *sim.Fault // of the latest step of a path
}

// Pick implements [vm.Oracle].
func (e *explorer) Pick(count int64, weight func(int64) float64) int64 {
	if e.picked == len(e.script) {
		if count > mostBranches || e.picked == mostDraws {
			e.refuseStep(e.here(), "spread the draws over several steps with fewer outcomes, or "+suggestRun,
				"this step has more than %d outcomes, or more than %d draws", mostBranches, mostDraws)
		}
		p := pick{site: e.bench.Site, outcome: -1, count: count, total: float64(count)}
		if weight != nil {
			p.total = 0
			for i := range count {
				p.weights = append(p.weights, max(weight(i), 0))
				p.total += p.weights[i]
			}
		}
		p.advance()
		e.script = append(e.script, p)
	}
	e.picked++
	return e.script[e.picked-1].outcome
}

func (p *pick) advance() bool {
	for p.outcome++; p.outcome < p.count && p.weights != nil && p.weights[p.outcome] == 0; {
		p.outcome++
	}
	return p.outcome < p.count
}

func (p *pick) chance() float64 {
	if p.weights == nil {
		return 1 / p.total
	}
	return p.weights[p.outcome] / p.total
}

// failure returns the model's fault in the step that was just taken. It aborts if the step ended for another reason.
func (e *explorer) failure() *sim.Fault {
	if e.bench.Fault == nil {
		return nil
	} else if e.refusal != nil {
		panic(abort{e.refusal})
	}
	e.checkCancelled()
	return e.bench.Fault
}

// enumerate takes a step once for each way in which its draws can fall. Take loads the processes,
// and returns false if the step is not enabled after all.
func (e *explorer) enumerate(take func() bool, from ...*local) (outcomes []outcome) {
	e.watchGrowth()
	processes := []int{from[0].process, from[len(from)-1].process}[:len(from)]
	for e.script = e.script[:0]; ; {
		e.clearBench()
		e.picked = 0
		isEnabled := take()
		o := outcome{chance: 1, fault: e.failure()}
		if o.fault == nil {
			e.putAway(processes, o.next[:])
			o.events = e.resolveRewards()
		}
		if !isEnabled {
			e.checkHarmless(o, from)
			return []outcome{}
		}
		for i := range e.script {
			o.chance *= e.script[i].chance()
			o.draws = append(o.draws, sim.Draw{Site: e.script[i].site, Outcome: e.script[i].outcome})
		}
		for _, l := range o.next {
			if l != nil {
				o.events = append(o.events, l.peaks...)
			}
		}
		outcomes = append(outcomes, o)
		if len(outcomes) > mostBranches {
			e.refuse(e.placeOf(e.script[0].site), "spread the draws over several steps, or "+suggestRun, "this step has more than %d outcomes", mostBranches)
		}
		for len(e.script) > 0 && !e.script[len(e.script)-1].advance() {
			e.script = e.script[:len(e.script)-1]
		}
		if len(e.script) == 0 {
			return mergeAlike(outcomes)
		}
		e.checkCancelled()
	}
}

// checkHarmless refuses a reception condition that leaves a trace when it says no: a run tries it at moments of its own.
func (e *explorer) checkHarmless(o outcome, from []*local) {
	if len(e.script) > 0 || len(o.events) > 0 || o.next[0].key != from[0].key || o.next[1].key != from[1].key {
		e.refuse(e.placeOf(e.bench.Site), "make the draw or the change in a step of its own, or "+suggestRun,
			"a reception condition refuses a message here after a draw or a side effect")
	}
}

func mergeAlike(outcomes []outcome) []outcome {
	if len(outcomes) == 1 {
		return outcomes
	}
	merged, latest := outcomes[:0], make(map[[2]*local]int)
	for _, o := range outcomes {
		if i, ok := latest[o.next]; ok && o.fault == nil && slices.Equal(merged[i].events, o.events) {
			merged[i].chance += o.chance
		} else {
			latest[o.next], merged = len(merged), append(merged, o)
		}
	}
	return slices.Clone(merged)
}

// stepOf returns the outcomes of a leaf's action, or of the end of its exponential delay.
func (e *explorer) stepOf(l *local, index int) []outcome {
	if l.steps == nil {
		l.steps = make([][]outcome, len(l.leaves))
	}
	if leaf := l.leaves[index]; l.steps[index] == nil {
		l.steps[index] = e.enumerate(func() bool {
			if leaf.Doing == sim.Acting {
				e.bench.Act(e.load(l.key, nil), leaf.Node)
				return true
			}
			return e.expire(l, true, func(node int32, due float64) float64 {
				if node == leaf.Node {
					return 0
				}
				return due
			})
		}, l)
	}
	return l.steps[index]
}

func (e *explorer) expire(l *local, isAging bool, left func(int32, float64) float64) bool {
	e.isAging = isAging
	e.load(l.key, left)
	e.isAging = false
	hasDue := func(leaf sim.Leaf) bool { return leaf.Doing == sim.Sleeping && left(leaf.Node, leaf.Due) == 0 }
	if slices.ContainsFunc(l.leaves, hasDue) {
		e.bench.Expire()
	}
	return true
}

// afterWaiting returns a process as it is once another's exponential delay has ended.
func (e *explorer) afterWaiting(l *local) *local {
	if !l.isYoung {
		return l
	} else if l.aged == nil {
		l.aged = e.enumerate(func() bool { return e.expire(l, true, func(_ int32, due float64) float64 { return due }) }, l)[0].next[0]
	}
	return l.aged
}

func (e *explorer) remember(key pairing, take func() bool, from ...*local) []outcome {
	outcomes := e.enumerate(take, from...)
	e.memo[key] = outcomes
	e.cachedBytes += 100 * (1 + len(outcomes))
	return outcomes
}

// elapse returns the outcomes of the passing of a fixed time.
func (e *explorer) elapse(l *local, time float64) []outcome {
	key := pairing{first: l, time: time}
	if outcomes, ok := e.memo[key]; ok {
		return outcomes
	}
	return e.remember(key, func() bool {
		return e.expire(l, time > 0, func(_ int32, due float64) float64 { return e.minus(due, time) })
	}, l)
}

// exchange returns the outcomes of a message, which are none if the receiver refuses it.
func (e *explorer) exchange(from *local, sender int32, to *local, receiver int32) []outcome {
	key := pairing{first: from, second: to, sender: sender, receiver: receiver}
	if outcomes, ok := e.memo[key]; ok {
		return outcomes
	}
	return e.remember(key, func() bool {
		return e.bench.Exchange(e.load(from.key, nil), sender, e.load(to.key, nil), receiver)
	}, from, to)
}
