package asd

import (
	"cmp"
	"slices"

	single "sojourn/engine/asd/internal/block"
	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/kind"
)

// A site is a block with calls of both modes: only there does a sync call wait.
//
// If its chain is then small enough, a site follows every sync task phase by phase, with a leg for each visit.
// Otherwise it tells only a task's first visit from the repeated ones, and each leg is a fit to three moments.
type site struct {
	block    int
	visits   []callID // in the order of the tasks, and of their calls
	tasks    []int    // that visit it
	detailed bool
	resting  bool // the next round passes it over

	before, found []single.Visit // by visit: at the start of the latest round, and in it
	moved         float64        // the relative change of its waits in the round before
}

func (m *model) contendedBlocks() (blocks []int) {
	for b := range m.blocks {
		if len(m.blocks[b].syncCalls) > 0 && len(m.blocks[b].asyncCalls) > 0 {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// A stream is the async calls of a block as one, with the rate of each distinct time.
type stream struct {
	rate  float64
	rates []float64
	times []kind.Distribution
}

func (m *model) stream(b int) (s stream) {
	index := map[string]int{}
	for _, id := range m.blocks[b].asyncCalls {
		time, rate := m.call(id).time, m.tasks[id.task].rate
		i, known := index[time.String()]
		if !known {
			i = len(s.times)
			index[time.String()], s.times, s.rates = i, append(s.times, time), append(s.rates, 0)
		}
		s.rate, s.rates[i] = s.rate+rate, s.rates[i]+rate
	}
	return s
}

func (s stream) order(of func(kind.Distribution) int) (order int) {
	for _, time := range s.times {
		order += of(time)
	}
	return order
}

// phaseCounts holds, by sync task and item, the phases of the items before it; and those of all sync tasks.
type phaseCounts struct {
	before [][]int
	total  int
}

// usualWaitOrder is the number of phases that the fit to a wait is expected to have.
const usualWaitOrder = 2

func (m *model) syncPhases(order func(kind.Distribution) int) phaseCounts {
	counts := phaseCounts{before: make([][]int, len(m.tasks))}
	for t := range m.tasks {
		if !m.tasks[t].isSync {
			continue
		}
		before := []int{0}
		for _, c := range m.tasks[t].calls {
			n := before[len(before)-1]
			if !c.continues && len(m.blocks[c.block].asyncCalls) > 0 {
				n += usualWaitOrder
			}
			before = append(before, n, n+order(c.time))
		}
		counts.before[t], counts.total = before, counts.total+before[len(before)-1]
	}
	return counts
}

// detailedOrder returns the order of a block's chain with every phase in it, given that of its async service.
func (m *model) detailedOrder(b int, counts phaseCounts, service int) float64 {
	held, visits := 0, len(m.blocks[b].syncCalls)
	for _, id := range m.blocks[b].syncCalls {
		hold := m.hold(id)
		held += counts.before[id.task][hold.to] - counts.before[id.task][hold.from]
	}
	away := 1 + counts.total - held - usualWaitOrder*visits
	return float64(held) + float64(away+visits)*float64(service)
}

func (p *propagation) newSite(b int, counts phaseCounts) *site {
	s := &site{block: b, visits: slices.Clone(p.m.blocks[b].syncCalls)}
	slices.SortFunc(s.visits, compareCalls)
	for v, id := range s.visits {
		if s.isFirst(v) {
			s.tasks = append(s.tasks, id.task)
		}
	}
	s.before, s.found = make([]single.Visit, len(s.visits)), make([]single.Visit, len(s.visits))
	s.detailed = p.m.detailedOrder(b, counts, p.fits.service(p.streams[b]).Order()) <= p.fits.detail
	return s
}

func compareCalls(a, b callID) int { return cmp.Or(a.task-b.task, a.index-b.index) }

func (s *site) isFirst(v int) bool { return v == 0 || s.visits[v-1].task != s.visits[v].task }
func (s *site) isLast(v int) bool  { return v == len(s.visits)-1 || s.isFirst(v+1) }

// approach returns the stretch up to a visit, from the task's start or from the end of its visit before.
func (p *propagation) approach(s *site, v int) stretch {
	way := stretch{task: s.visits[v].task, to: 2 * s.visits[v].index}
	if !s.isFirst(v) {
		way.from = p.m.hold(s.visits[v-1]).to
	}
	return way
}

// rest returns the stretch from the end of a visit to that of its task.
func (p *propagation) rest(id callID) stretch {
	return stretch{id.task, p.m.hold(id).to, p.m.whole(id.task).to}
}

// solveSite finds a site's waits from the timeline.
//
// A few phases cannot be as regular as a constant or a long sum. If a stand-in has too much variance, the site is
// solved again with twice the excess, and the waits are extrapolated to none.
func (p *propagation) solveSite(s *site) error {
	for _, coarse := range []bool{false, true} {
		p.fits.coarse, p.fits.excess = coarse, false
		caller := p.mergedCaller
		if s.detailed {
			caller = p.detailedCaller
		}
		legs, legOf := caller(s)
		station := single.Station{Rate: p.streams[s.block].rate, Service: p.fits.service(p.streams[s.block]), Caller: legs}
		if p.fits.err != nil {
			return p.fits.err
		}
		result, err := p.solveBlock(s.block, station)
		if err != nil {
			return err
		}
		p.residual = max(p.residual, result.Residual)
		for v, leg := range legOf {
			if coarse {
				s.found[v] = blend(s.found[v], result.Visits[leg], func(fine, coarse float64) float64 { return max(2*fine-coarse, fine/2) })
			} else {
				s.found[v] = result.Visits[leg]
			}
		}
		if !p.fits.excess {
			break
		}
		p.fits.widened = true
	}
	return nil
}

// detailedCaller returns the true cycle of the sync tasks, and the leg of each visit. Leg 0 is the think time.
func (p *propagation) detailedCaller(s *site) (legs []single.Leg, legOf []int) {
	rate := p.m.thinkRate()
	legs = []single.Leg{{Time: phase.Exponential(1 / rate)}}
	then := func(way stretch, held bool, next int) {
		legs = append(legs, single.Leg{Time: p.phases(way), Held: held, Next: []single.Step{{Leg: next, Probability: 1}}})
	}
	v := 0
	for t := range p.m.tasks {
		if !p.m.tasks[t].isSync {
			continue
		}
		legs[0].Next = append(legs[0].Next, single.Step{Leg: len(legs), Probability: p.m.tasks[t].rate / rate})
		rest := p.m.whole(t)
		for ; v < len(s.visits) && s.visits[v].task == t; v++ {
			then(p.approach(s, v), false, len(legs)+1)
			legOf = append(legOf, len(legs))
			then(p.m.hold(s.visits[v]), true, len(legs)+1)
			rest = p.rest(s.visits[v])
		}
		then(rest, false, 0)
	}
	return legs, legOf
}

// phases returns the sum of a stretch's items.
func (p *propagation) phases(way stretch) phase.Type {
	var parts []phase.Type
	for item := way.from; item < way.to; item++ {
		id := callID{way.task, item / 2}
		if item%2 == 1 {
			parts = append(parts, p.fits.time(p.m.call(id).time))
		} else if wait := p.line.waits[id.task][id.index]; wait.Wait.M1 > 0 {
			parts = append(parts, p.fits.wait(id, wait))
		}
	}
	return phase.Sum(parts...)
}

// The legs of a merged caller.
const (
	awayLeg   = iota // from a task's last visit to the first of the next task that has one
	firstLeg         // a task's first visit
	returnLeg        // between two visits of a task
	againLeg         // a later visit
	mergedLegs
)

// A mixture gathers the moments of times, each with a rate.
type mixture struct {
	rates []float64
	parts []phase.Moments
	rate  float64
}

func (x *mixture) add(rate float64, part phase.Moments) {
	x.rates, x.parts, x.rate = append(x.rates, rate), append(x.parts, part), x.rate+rate
}

func (x *mixture) moments() phase.Moments { return phase.MixMoments(x.rates, x.parts) }

// mergedCaller returns a cycle of two or four fitted legs, and the leg of each visit.
func (p *propagation) mergedCaller(s *site) (legs []single.Leg, legOf []int) {
	var times [mergedLegs]mixture
	var rests mixture
	var returning [mergedLegs]float64 // the rates of the visits after which the task comes back
	for v, id := range s.visits {
		rate, leg := p.m.tasks[id.task].rate, againLeg
		if s.isFirst(v) {
			leg = firstLeg
		}
		times[leg-1].add(rate, p.line.moments(p.approach(s, v)))
		times[leg].add(rate, p.line.moments(p.m.hold(id)))
		if s.isLast(v) {
			rests.add(rate, p.line.moments(p.rest(id)))
		} else {
			returning[leg] += rate
		}
		legOf = append(legOf, leg)
	}
	for leg := 0; leg < mergedLegs && times[leg].rate > 0; leg++ {
		time, held := times[leg].moments(), leg == firstLeg || leg == againLeg
		if leg == awayLeg {
			time = time.Plus(rests.moments()).Plus(p.line.idle(s.tasks))
		}
		next := []single.Step{{Leg: leg + 1, Probability: 1}}
		if held {
			back := returning[leg] / times[leg].rate
			if next[0] = (single.Step{Leg: awayLeg, Probability: 1 - back}); back > 0 {
				next = append(next, single.Step{Leg: returnLeg, Probability: back})
			}
		}
		legs = append(legs, single.Leg{Time: p.fits.leg(s.block, leg, time), Held: held, Next: next})
	}
	return legs, legOf
}
