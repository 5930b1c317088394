package asd

// Waiting-time propagation solves each block by itself. A block sees the sync tasks as one caller that is away or holds
// it, for times that contain the waits at the other blocks; so the blocks are solved in turn, round after round, until
// no wait changes. It takes the waits at different blocks as independent, and forwarded async calls as Poisson streams.
// Where neither assumption is needed it is exact, and is then the method "block" (propagate_exact.go).
//
// In a round each block sees the new waits of those before it. With only the waits of the round before, all blocks of a
// deep tree would answer the same backlog at once, and the rounds would swing. A shallow tree settles soonest from the
// leaves up, and a deep one from the root down.
//
// A round takes time in proportion to the number of calls: the moments of any stretch of a task come from prefix sums
// (propagate_timeline.go), and each block's chain has a bounded order (propagate_site.go).

import (
	"context"
	"fmt"
	"math"
	"slices"

	single "sojourn/engine/asd/internal/block"
	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/internal/words"
	"sojourn/engine/kind"
)

const (
	settled = 1e-5 // the relative change of a wait below which it has converged
	shallow = 12   // the depth up to which a tree is swept from the leaves up
	// Later rounds climb the tree and come down again, which passes on at once what the holds owe to the waits below.
	oneWayRounds = 12
	maxRounds    = 200
	freeRounds   = 2 // are not damped: they start too far off to tell the step
	// A fit changes its order in jumps, and the rounds may go to and fro across one. So from this round on, once the
	// change is small (by a measure that loosens), the fits keep their shapes and follow only the means.
	freezeRound, freezeChange = 30, 1e-2
	leastStep                 = 0.01 // of the way to a round's waits that is taken
	mostBacklogged            = 3    // blocks, beyond which propagation is not chosen by default
	maxCurves                 = 6    // in a plot
)

type propagation struct {
	m       *model
	exact   bool
	climbs  bool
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
	if names := p.backlogged(); r.Method == "" && len(names) > mostBacklogged {
		return nil, &kind.Refusal{
			Reason: fmt.Sprintf("sync calls wait mainly for their own backlog at %s, where propagation can be too high by orders of magnitude", words.Listed(names)),
			Advice: adviceToRun + ", or ask for --method propagation by name",
		}
	}
	out.Exact, out.Residual = p.exact, p.residual
	p.explain(out)
	return p.measures(), nil
}

// outsidePropagation refuses the models whose blocks cannot be taken one by one.
func (m *model) outsidePropagation() *kind.Refusal {
	if m.cpu != ownCPU {
		return &kind.Refusal{Place: m.cpuPlace, Reason: "solving block by block needs a processor for each block", Advice: adviceToRun}
	}
	for i := range m.tasks {
		if t := &m.tasks[i]; t.isMixed() {
			return &kind.Refusal{
				Place: t.place, Advice: adviceToRun,
				Reason: fmt.Sprintf("task %s has both sync and async calls, which cannot be followed block by block", t.name),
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
	slices.SortFunc(p.sites, func(a, b *site) int { return compareCalls(a.visits[0], b.visits[0]) })
	p.climbs = m.isShallow()
	return p
}

func (m *model) isShallow() bool {
	for b := range m.blocks {
		for depth := 0; b != none; b, depth = m.blocks[b].parent, depth+1 {
			if depth > shallow {
				return false
			}
		}
	}
	return true
}

// run repeats rounds until the waits have converged.
func (p *propagation) run(ctx context.Context, r kind.Request) error {
	step := 1.0
	for n := 1; n <= maxRounds; n++ {
		complete := !slices.ContainsFunc(p.sites, func(s *site) bool { return s.resting })
		change, err := p.round(ctx, r, n)
		if err != nil {
			return err
		}
		if step = p.nextStep(step); n <= freeRounds || change < p.lastChange()/10 {
			step = 1
		}
		for _, s := range p.sites {
			p.adopt(s, step)
		}
		if err := p.conclude(change); err != nil {
			return err
		}
		// A site that has settled rests until all have, and only a round in which none rests shows convergence.
		for _, s := range p.sites {
			s.resting = change > settled && p.change(s) <= settled/10
		}
		if complete && change <= settled || len(p.sites) == 1 { // a site's chain has only the waits of others in it
			return nil
		}
		p.fits.frozen = p.fits.frozen || n >= freezeRound && change < freezeChange*math.Pow(float64(n)/freezeRound, 3)
	}
	return &kind.Refusal{
		Reason: fmt.Sprintf("the waits have not converged after %d rounds of propagation: they still change by %.2g%%", maxRounds, 100*p.lastChange()),
		Advice: adviceToRun,
	}
}

// round solves every site, and returns the largest change.
func (p *propagation) round(ctx context.Context, r kind.Request, n int) (change float64, err error) {
	order := p.sites
	if n > oneWayRounds {
		order = slices.Concat(p.sites[1:], p.sites)
		slices.Reverse(order[:len(p.sites)-1])
	} else if p.climbs {
		order = slices.Clone(p.sites)
		slices.Reverse(order)
	}
	for _, s := range p.sites {
		for v, id := range s.visits {
			s.before[v] = p.line.waits[id.task][id.index]
		}
	}
	p.residual = 0
	for i, s := range order {
		if i%64 == 0 {
			r.Progress(kind.Progress{Stage: fmt.Sprint("propagating, round ", n), Done: float64(i) / float64(len(order)), Residual: p.lastChange()})
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if s.resting {
			copy(s.found, s.before)
			continue
		}
		if err := p.solveSite(s); err != nil {
			return 0, p.failure(s.block, err.Error())
		}
		for v, id := range s.visits {
			p.line.set(id, s.found[v])
		}
		change = max(change, p.change(s))
	}
	return change, nil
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
	for v := range s.visits {
		now, before := s.found[v].Wait.M1, s.before[v].Wait.M1
		change = max(change, math.Abs(now-before)/(max(now, before)+floor))
	}
	return change
}

// nextStep returns how far to go towards a round's waits: the secant step from the moves of this round and the one
// before (Aitken's relaxation). It is below 1 when the rounds swing.
func (p *propagation) nextStep(step float64) float64 {
	var along, squares float64
	for _, s := range p.sites {
		move := s.move()
		along, squares = along+s.moved*(s.moved-move), squares+(s.moved-move)*(s.moved-move)
		s.moved = move
	}
	if !(along > 0) {
		return min(1, 2*step)
	}
	return min(1, max(leastStep, step*along/squares))
}

// move returns the logarithm of the factor by which a site's waits have changed.
func (s *site) move() float64 {
	var now, before float64
	for v := range s.visits {
		now, before = now+s.found[v].Wait.M1, before+s.before[v].Wait.M1
	}
	if now <= 0 || before <= 0 {
		return 0
	}
	return math.Log(now / before)
}

// adopt takes a step from the old waits of a site to the new ones. The timeline must then be summed again.
func (p *propagation) adopt(s *site, step float64) {
	for v, id := range s.visits {
		p.line.waits[id.task][id.index] = blend(s.before[v], s.found[v], func(before, now float64) float64 {
			if before <= 0 || now <= 0 {
				return now
			}
			return before * math.Pow(now/before, step) // waits may be off by orders of magnitude
		})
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
			mean := p.meanVisit(s)
			solved.blocks[s.block].arrival = &syncArrival{findsBusy: mean.Busy, findsQueue: mean.Queue, wait2: mean.Wait.M2, wait3: mean.Wait.M3}
		}
	}
	return solved
}

// meanVisit returns what the sync calls of a site meet, on average.
func (p *propagation) meanVisit(s *site) (mean single.Visit) {
	total := 0.0
	for v, id := range s.visits {
		rate := p.m.tasks[id.task].rate
		total += rate
		mean = blend(mean, s.found[v], func(mean, x float64) float64 { return mean + (x-mean)*rate/total })
	}
	return mean
}

// backlogged names the blocks where a sync call waits over twice as long as in a queue that it had not disturbed.
func (p *propagation) backlogged() (names []string) {
	for _, s := range p.sites {
		undisturbed := single.AsyncWait(p.async[s.block], single.Work{}).M1 / (1 - p.async[s.block][0])
		if p.meanVisit(s).Wait.M1 > 2*undisturbed {
			names = append(names, p.m.blocks[s.block].name)
		}
	}
	return names
}

// explain adds the rounds to a solution.
func (p *propagation) explain(out *kind.Solution) {
	if len(p.history) > 1 {
		out.Notes = append(out.Notes, fmt.Sprintf("The waits converged in %d rounds, to a relative change of %.1g.", len(p.history), p.lastChange()))
	}
	if p.fits.widened {
		out.Notes = append(out.Notes, "Some times are too regular for a few phases, so the sync waits are extrapolated from two less regular stand-ins.")
	}
	if names := p.backlogged(); len(names) > 1 {
		out.Warnings = append(out.Warnings, fmt.Sprintf("sync calls wait mainly for the backlog of their own last visit at %s: "+
			"propagation takes such waits as independent, which can make them too long by orders of magnitude; check with a run", words.Listed(names)))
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
