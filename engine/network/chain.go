package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// The chain may have so many transitions for each state that is allowed, which bounds its memory and the time to refuse it.
const (
	transitionsPerState = 50
	leastTransitions    = 1 << 22
)

// A networkChain is the Markov chain of a network: chain_state.go has its states, and chain_moves.go its transitions.
//
// A service of no time ends in a state of its own, which the chain leaves at the rate 1. The time in such states is
// left out afterwards, which changes neither the order of the others nor the time in them.
type networkChain struct {
	*model
	chain *chain.Chain
	keys  []string // by state
}

// solveChain computes the measures from the chain of all states that the network can reach.
func (m *model) solveChain(ctx context.Context, r kind.Request, out *kind.Solution) (*measures, error) {
	if refusal := m.checkPhases(); refusal != nil {
		return nil, refusal
	}
	states := 0
	progress := func(p chain.Progress) {
		if r.Progress != nil {
			r.Progress(kind.Progress{Stage: p.Stage, States: cmp.Or(states, p.Done), Done: min(1, float64(p.Done)/float64(cmp.Or(p.Total, math.MaxInt)))})
		}
	}
	c, err := m.reachStates(ctx, cmp.Or(r.MaxStates, math.MaxInt32-1), progress)
	if err != nil {
		return nil, err
	}
	states = len(c.keys)
	solved, err := c.chain.Solve(ctx, nil, chain.Options{Progress: progress})
	if errors.Is(err, chain.ErrInaccurate) {
		return nil, &kind.Refusal{Reason: err.Error(), Advice: adviceToRun}
	} else if err != nil {
		return nil, err
	}
	out.Method, out.Exact, out.States, out.Residual = byChain, true, states, solved.Residual
	if m.hasInstantService() {
		out.Notes = append(out.Notes, "the chain cannot be exported, since it has states in which a service takes no time")
	} else {
		out.Chain = c.labelled()
	}
	if solved.ErrorBound > 0 {
		out.Notes = append(out.Notes, fmt.Sprintf("the chain was solved by iteration: a probability that is not well above %.1g has no correct digits", solved.ErrorBound))
	}
	return c.measureClasses(ctx, solved.Classes, out)
}

// checkPhases refuses a service that is not made of exponential phases.
func (m *model) checkPhases() *kind.Refusal {
	for i, n := range m.nodes {
		if d := n.service; n.isVisited && d.Mean > 0 && (d.Shape == kind.Constant || d.Shape == kind.Uniform) {
			s := m.stationOf(i)
			refusal := m.refusalAt(s, "no exponential phases", fmt.Sprintf("a Markov chain needs exponential, Erlang or hyperexponential times, but the service%s at %s is %s",
				m.ofClass(m.classOf(i)), m.stations[s].name, d))
			refusal.Advice = adviceToRun
			return refusal
		}
	}
	return nil
}

func (m *model) hasInstantService() bool {
	return slices.ContainsFunc(m.nodes, func(n node) bool { return n.isVisited && n.service.Mean == 0 })
}

func (m *model) reachStates(ctx context.Context, limit int, progress func(chain.Progress)) (*networkChain, error) {
	tooLarge := func(format string, args ...any) error {
		return &kind.Refusal{Reason: "the network's Markov chain has " + fmt.Sprintf(format, args...), Advice: "raise the limit with --max-states, or " + adviceToRun}
	}
	if least := m.leastStates(); least > float64(limit) {
		return nil, tooLarge("at least %.6g states, which is over the limit of %d", min(least, 1e300), limit)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var p placement
	v, transitions, allowed := &mover{model: m}, 0, max(leastTransitions, transitionsPerState*limit)
	c, keys, err := chain.Reach(ctx, string(m.encode(nil, m.firstPlacement())), func(key string, to func(string, float64)) {
		if transitions > allowed {
			stop(tooLarge("more than %d transitions, which is the limit for %d states", allowed, limit))
		}
		if ctx.Err() != nil {
			return
		}
		v.to = func(next string, rate float64) {
			if transitions++; next != key {
				to(next, rate)
			}
		}
		p = m.decode(p[:0], key)
		v.leave(p, 1)
	}, limit, progress)
	if over := (*chain.LimitError)(nil); errors.As(err, &over) {
		return nil, tooLarge("more than %d states, which is the limit", limit)
	}
	if err = cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	return &networkChain{m, c, keys}, nil
}

// firstPlacement has the closed jobs at their references, in the order of the classes. Those that have a server and
// a hyperexponential service are in its first branch.
func (m *model) firstPlacement() (p placement) {
	for i, c := range m.classes {
		if c.population > 0 {
			p = append(p, cohort{c.reference, i, 0, c.population})
		}
	}
	slices.SortFunc(p, compareCohorts)
	for _, s := range slices.Backward(slices.Collect(m.inService(p))) {
		if c := p[s.index]; m.serviceOf(c).Shape == kind.Hyperexponential {
			older, drawn, newer := c, c, c
			older.jobs, drawn.jobs, drawn.phase, newer.jobs = s.skipped, s.jobs, 1, c.jobs-s.skipped-s.jobs
			p = slices.Replace(p, s.index, s.index+1, older, drawn, newer)
		}
	}
	return slices.DeleteFunc(p, func(c cohort) bool { return c.jobs == 0 })
}

// leastStates counts ways to spread the jobs over the stations, so that a chain which is far too large is refused
// without being explored. It leaves out phases and whatever may not be reached.
func (m *model) leastStates() float64 {
	open, isOrdered := 1.0, false
	timed := make([]int, len(m.chains)) // the stations at which a routing chain takes time
	for i := range m.stations {
		s, chains, fills := &m.stations[i], map[int]bool{}, false
		for _, n := range m.nodesAt(i) {
			if n.isVisited && n.service.Mean > 0 {
				if fills = n.chain == none; !fills && !chains[n.chain] {
					chains[n.chain] = true
					timed[n.chain]++
				}
			}
		}
		if isOrdered = isOrdered || s.keepsOrder() && len(chains) > 1; fills {
			open *= float64(s.capacity) + 1
		}
	}
	if slices.ContainsFunc(m.stations, func(s station) bool { return s.isSignalled }) {
		open = 1
	}
	closed := 1.0
	for i, c := range m.chains {
		ways := 1.0
		for k := 1; k < timed[i]; k++ {
			ways = math.Round(ways * (float64(c.population) + float64(k)) / float64(k))
		}
		if isOrdered { // jobs that cannot overtake each other do not spread independently
			closed = max(closed, ways)
		} else {
			closed *= ways
		}
	}
	return max(open*closed, m.leastOrders())
}

// leastOrders counts the orders in which closed jobs can wait in one queue. It takes those that can be overtaken at
// some other station, and so can come in any order.
func (m *model) leastOrders() (most float64) {
	if m.hasInstantService() {
		return 1
	}
	isOvertaken := make([]bool, len(m.chains))
	for i, c := range m.chains {
		isOvertaken[i] = slices.ContainsFunc(c.nodes, func(n int) bool { return !m.stations[m.stationOf(n)].keepsOrder() })
	}
	logFactorial := func(n float64) float64 {
		x, _ := math.Lgamma(n + 1)
		return x
	}
	for i := range m.stations {
		s, seen, jobs, alike := &m.stations[i], map[int]bool{}, 0.0, 0.0
		for _, n := range m.nodesAt(i) {
			if s.keepsOrder() && n.chain != none && isOvertaken[n.chain] && !seen[n.chain] {
				waiting := float64(max(0, m.chains[n.chain].population-s.servers))
				seen[n.chain], jobs, alike = true, jobs+waiting, alike+logFactorial(waiting)
			}
		}
		most = max(most, math.Floor(math.Exp(logFactorial(jobs)-alike)))
	}
	return most
}

// measureClasses returns the mean of the measures over the recurrent classes, and lists those if there are several.
func (c *networkChain) measureClasses(ctx context.Context, classes []chain.Recurrent, out *kind.Solution) (*measures, error) {
	if len(classes) == 1 {
		return c.measure(ctx, classes[0])
	}
	mean := c.newMeasures()
	for _, class := range classes {
		own, err := c.measure(ctx, class)
		if err != nil {
			return nil, err
		}
		mean.addScaled(own, class.Probability)
		out.Classes = append(out.Classes, kind.Class{Probability: class.Probability, States: len(class.States), Period: 1, Values: c.results(own)})
	}
	out.Notes = append(out.Notes, fmt.Sprintf("the chain has %d recurrent classes, so its long run depends on chance; the results follow from the mean jobs and flows over the classes", len(classes)))
	if slices.ContainsFunc(c.firstPlacement(), func(c cohort) bool { return c.phase > 0 }) {
		out.Notes = append(out.Notes, "the chances of the classes are for a start with every hyperexponential service in its first branch")
	}
	return mean, nil
}

func (c *networkChain) measure(ctx context.Context, class chain.Recurrent) (*measures, error) {
	var p placement
	sums, lasting := c.newMeasures(), 0.0
	v := &mover{model: c.model, flows: sums}
	for i, state := range class.States {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		p = c.decode(p[:0], c.keys[state])
		if share := class.Stationary[i]; v.leave(p, share) {
			lasting += share
			c.addPresence(sums, p, share)
		}
	}
	if lasting == 0 {
		return nil, &kind.Refusal{Reason: "jobs can circle for ever through services that take no time", Advice: "give one of them a service time above 0"}
	}
	scaled := c.newMeasures()
	scaled.addScaled(sums, 1/lasting)
	return scaled, nil
}

// addPresence adds what a state contributes for a share of the time.
func (m *model) addPresence(sums *measures, p placement, share float64) {
	if len(p) == 0 {
		sums.empty += share
	}
	busy := make([]float64, len(p))
	for s := range m.inService(p) {
		busy[s.index] = s.share * float64(s.jobs)
	}
	for i, c := range p {
		at := &sums.at[m.nodeOf(c.station, c.class)]
		at.jobs += share * float64(c.jobs)
		at.busy += share * busy[i]
		at.waiting += share * (float64(c.jobs) - busy[i])
		if (i == 0 || p[i-1].station != c.station) && p.at(c.station).jobs == m.stations[c.station].capacity {
			sums.full[c.station] += share
		}
	}
}

func (sums *measures) addScaled(other *measures, factor float64) {
	for i, n := range other.at {
		sum := &sums.at[i]
		sum.jobs += factor * n.jobs
		sum.busy += factor * n.busy
		sum.waiting += factor * n.waiting
		sum.throughput += factor * n.throughput
		sum.refused += factor * n.refused
		sum.destroyed += factor * n.destroyed
		sum.moved += factor * n.moved
	}
	for i, full := range other.full {
		sums.full[i] += factor * full
	}
	sums.empty += factor * other.empty
}

// labelled gives the chain for export, with the jobs at each node as variables.
func (c *networkChain) labelled() chain.Labelled {
	out := chain.Labelled{Chain: c.chain, Time: chain.Continuous}
	jobs := func(state, station, class int) (n int) {
		for _, k := range c.decode(nil, c.keys[state]) {
			if k.station == station && (class == none || k.class == class) {
				n += k.jobs
			}
		}
		return n
	}
	for i := range c.stations {
		s := &c.stations[i]
		for class, n := range c.nodesAt(i) {
			name := s.name
			if len(c.classes) > 1 {
				name += "." + c.classes[class].name
			}
			if n.isVisited {
				out.Variables = append(out.Variables, chain.Variable{Name: name, In: func(state int) int { return jobs(state, i, class) }})
			}
		}
		out.Rewards = append(out.Rewards,
			chain.Reward{Name: s.name + ".jobs", In: func(state int) float64 { return float64(jobs(state, i, none)) }},
			chain.Reward{Name: s.name + ".utilisation", In: func(state int) float64 { return float64(s.busy(jobs(state, i, none))) / float64(s.servers) }})
	}
	return out
}
