package asd

// Waiting-time propagation solves each block by itself. A block sees the sync tasks as one caller that is away or holds
// it, for times that contain the waits at the other blocks; so all blocks are solved again, with the waits of the round
// before, until none changes. It takes the waits at different blocks as independent, and forwarded async calls as
// Poisson streams. Where neither assumption is needed it is exact, and is then the method "block" (propagate_exact.go).
//
// A round takes time in proportion to the number of calls: the moments of any stretch of a task come from prefix sums
// (propagate_timeline.go), and each block's chain has a bounded order (propagate_site.go).

import (
	"context"
	"fmt"
	"math"

	single "sojourn/engine/asd/internal/block"
	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/kind"
)

const (
	settled   = 1e-7 // the relative change of a wait below which it has converged
	maxRounds = 200
	// A fit changes its order in jumps, and the rounds may go to and fro across one. So from this round on, once the
	// change is small, the fits keep their shapes and follow only the means.
	freezeRound, freezeChange = 30, 1e-2
	leastStep                 = 1. / 8 // of the way to a round's waits that is taken when the rounds swing
	maxCurves                 = 6      // in a plot
)

type propagation struct {
	m       *model
	exact   bool
	sites   []*site
	async   []single.Work // by block
	line    timeline
	fits    fitter
	streams []stream // by block; only for the sites

	// solveBlock solves a site's chain.
	solveBlock func(b int, s single.Station) (single.Result, error)

	asyncWait []float64 // by block
	residual  float64   // the largest of the last round's chains
	history   []round
}

// A round is what is plotted of one.
type round struct {
	change                  float64
	responses, utilisations []float64
}

func (m *model) solvePropagation(ctx context.Context, r kind.Request, out *kind.Solution) (*measures, error) {
	if refusal := m.outsidePropagation(); refusal != nil {
		return nil, refusal
	}
	p := newPropagation(m)
	if err := p.run(ctx, r); err != nil {
		return nil, err
	}
	out.Exact, out.Residual = p.exact, p.residual
	p.explain(out)
	return p.measures(), nil
}

// outsidePropagation refuses the models whose blocks cannot be taken one by one.
func (m *model) outsidePropagation() *kind.Refusal {
	if m.cpu != ownCPU {
		return &kind.Refusal{Place: m.cpuPlace, Reason: "this method needs a processor for each block", Advice: adviceToRun}
	}
	for i := range m.tasks {
		if t := &m.tasks[i]; t.isMixed() {
			return &kind.Refusal{
				Place: t.place, Advice: adviceToRun,
				Reason: fmt.Sprintf("task %s has both sync and async calls, which this method cannot follow", t.name),
			}
		}
	}
	return nil
}

// newPropagation starts without waits. The model is within [model.outsidePropagation].
func newPropagation(m *model) *propagation {
	p := &propagation{
		m: m, exact: m.outsideBlock() == nil, line: newTimeline(m),
		async: make([]single.Work, len(m.blocks)), streams: make([]stream, len(m.blocks)), asyncWait: make([]float64, len(m.blocks)),
		solveBlock: func(_ int, s single.Station) (single.Result, error) { return s.Solve() },
	}
	for b := range m.blocks {
		for _, id := range m.blocks[b].asyncCalls {
			p.async[b] = p.async[b].With(m.tasks[id.task].rate, m.call(id).time.Moment)
		}
	}
	contended := m.contendedBlocks()
	p.fits = newFitter(p.exact, len(contended))
	phases := m.syncPhases(p.fits.order)
	for _, b := range contended {
		p.streams[b] = m.stream(b)
		p.sites = append(p.sites, p.newSite(b, phases))
	}
	return p
}

// run repeats rounds until the waits have converged.
func (p *propagation) run(ctx context.Context, r kind.Request) error {
	step, previous := 1.0, math.Inf(1)
	for n := 1; n <= maxRounds; n++ {
		change := 0.0
		p.residual = 0
		for i, s := range p.sites {
			if err := ctx.Err(); err != nil {
				return err
			}
			if i%64 == 0 {
				r.Progress(kind.Progress{Stage: fmt.Sprint("propagating, round ", n), Done: float64(i) / float64(len(p.sites)), Residual: p.lastChange()})
			}
			if err := p.solveSite(s); err != nil {
				return p.failure(s.block, err.Error())
			}
			change = max(change, p.change(s))
		}
		if n > 3 && change > 0.9*previous && p.swings() {
			step = max(step/2, leastStep)
		}
		for _, s := range p.sites {
			p.adopt(s, step)
		}
		if err := p.conclude(change); err != nil {
			return err
		}
		if change <= settled || len(p.sites) == 1 { // a site's chain has only the waits of others in it
			return nil
		}
		p.fits.frozen = p.fits.frozen || n >= freezeRound && change < freezeChange
		previous = change
	}
	return &kind.Refusal{
		Reason: fmt.Sprintf("the waits have not converged after %d rounds of propagation: they still change by %.2g%%", maxRounds, 100*previous),
		Advice: adviceToRun,
	}
}

func (p *propagation) lastChange() float64 {
	if len(p.history) == 0 {
		return 0
	}
	return p.history[len(p.history)-1].change
}

func (p *propagation) failure(b int, cause string) error {
	at := &p.m.blocks[b]
	return &kind.Refusal{Place: at.place, Reason: fmt.Sprintf("the waits at block %s cannot be computed: %s", at.name, cause), Advice: adviceToRun}
}

// change returns the largest relative difference between a site's new waits and those from which the round began.
func (p *propagation) change(s *site) (change float64) {
	floor := 1e-6 * p.async[s.block][0] / p.streams[s.block].rate // a wait far below a service is no more than noise
	for v, id := range s.visits {
		now, before := s.found[v].Wait.M1, p.line.waits[id.task][id.index].Wait.M1
		change = max(change, math.Abs(now-before)/(max(now, before)+floor))
	}
	return change
}

// swings reports whether the waits move, on the whole, against their last move.
func (p *propagation) swings() bool {
	agreement := 0.0
	for _, s := range p.sites {
		agreement += s.moved * p.move(s)
	}
	return agreement < 0
}

// move returns the signed relative change of a site's waits.
func (p *propagation) move(s *site) float64 {
	var now, before float64
	for v, id := range s.visits {
		now, before = now+s.found[v].Wait.M1, before+p.line.waits[id.task][id.index].Wait.M1
	}
	if now == before {
		return 0
	}
	return (now - before) / max(now, before)
}

// adopt takes a step from the old waits of a site to the new ones.
func (p *propagation) adopt(s *site, step float64) {
	s.moved = p.move(s)
	for v, id := range s.visits {
		wait := &p.line.waits[id.task][id.index]
		*wait = blend(*wait, s.found[v], func(before, now float64) float64 { return (1-step)*before + step*now })
	}
}

func blend(a, b single.Visit, f func(a, b float64) float64) single.Visit {
	return single.Visit{
		Busy: min(1, f(a.Busy, b.Busy)), Queue: f(a.Queue, b.Queue),
		Wait: phase.Moments{M1: f(a.Wait.M1, b.Wait.M1), M2: f(a.Wait.M2, b.Wait.M2), M3: f(a.Wait.M3, b.Wait.M3)},
	}
}

// heldWork returns what the sync calls bring to a block, up to the third moment.
func (p *propagation) heldWork(b int) (work single.Work) {
	for _, id := range p.m.blocks[b].syncCalls {
		held, rate := p.line.moments(p.m.hold(id)), p.line.throughput(id.task)
		work[0], work[1], work[2] = work[0]+rate*held.M1, work[1]+rate*held.M2, work[2]+rate*held.M3
	}
	return work
}

// conclude ends a round: the async waits follow from the sync ones, and feed nothing back.
func (p *propagation) conclude(change float64) error {
	p.line.sum()
	now := round{change: change}
	for b := range p.m.blocks {
		held := p.heldWork(b)
		p.asyncWait[b] = single.AsyncWait(p.async[b], held).M1
		if math.IsNaN(change) || !(p.asyncWait[b] < math.Inf(1)) {
			return p.failure(b, "its times are beyond the range of the arithmetic")
		}
		if b < maxCurves {
			now.utilisations = append(now.utilisations, p.async[b][0]+held[0])
		}
	}
	for t := range min(len(p.m.tasks), maxCurves) {
		response := 0.0
		for i, c := range p.m.tasks[t].calls {
			response += p.wait(callID{t, i}) + c.time.Mean
		}
		now.responses = append(now.responses, response)
	}
	p.history = append(p.history, now)
	return nil
}

func (p *propagation) wait(id callID) float64 {
	if c := p.m.call(id); !c.isSync {
		return p.asyncWait[c.block]
	}
	return p.line.waits[id.task][id.index].Wait.M1
}

func (p *propagation) measures() *measures {
	solved := p.m.newMeasures()
	for t := range p.m.tasks {
		at := &solved.tasks[t]
		for i := range at.calls {
			at.calls[i].wait = p.wait(callID{t, i})
		}
		if p.m.tasks[t].isSync {
			at.throughput = p.line.throughput(t)
		}
	}
	for b := range solved.blocks {
		solved.blocks[b].utilisation = min(1, p.async[b][0]+p.heldWork(b)[0])
	}
	if p.exact {
		for _, s := range p.sites {
			solved.blocks[s.block].arrival = p.arrival(s)
		}
	}
	return solved
}

// arrival returns what the sync calls of a site meet, on average.
func (p *propagation) arrival(s *site) *syncArrival {
	var mean single.Visit
	total := 0.0
	for v, id := range s.visits {
		rate := p.m.tasks[id.task].rate
		total += rate
		mean = blend(mean, s.found[v], func(mean, x float64) float64 { return mean + (x-mean)*rate/total })
	}
	return &syncArrival{findsBusy: mean.Busy, findsQueue: mean.Queue, wait2: mean.Wait.M2, wait3: mean.Wait.M3}
}

// explain adds the rounds to a solution.
func (p *propagation) explain(out *kind.Solution) {
	if len(p.history) > 1 {
		out.Notes = append(out.Notes, fmt.Sprintf("The waits converged in %d rounds, to a relative change of %.1g.", len(p.history), p.lastChange()))
	}
	if p.fits.widened {
		out.Notes = append(out.Notes, "Some times are too regular for a few phases, so the sync waits are extrapolated from two less regular stand-ins.")
	}
	curve := func(title, name, unit string, y func(round) float64) {
		series := kind.Series{Title: title, Name: name, XLabel: "round", YLabel: unit}
		for n, r := range p.history {
			series.X, series.Y = append(series.X, float64(n+1)), append(series.Y, y(r))
		}
		out.Series = append(out.Series, series)
	}
	for t := range p.history[0].responses {
		curve("Responses by round", p.m.tasks[t].name+responseSuffix, "response", func(r round) float64 { return r.responses[t] })
	}
	for b := range p.history[0].utilisations {
		curve("Utilisations by round", p.m.blocks[b].name+utilisationSuffix, "utilisation", func(r round) float64 { return r.utilisations[b] })
	}
}
