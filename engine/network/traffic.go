package network

import (
	"context"
	"errors"
	"fmt"

	"sojourn/engine/internal/chain"
	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// traffic solves the traffic equations. They are those of the visits that one job makes to each node.
func (m *model) traffic(ctx context.Context) (*traffic, error) {
	flow, err := m.openFlow(ctx, nil)
	if err != nil {
		return nil, err
	}
	return &traffic{flow}, m.addVisitRatios(ctx, flow)
}

// addVisitRatios sets the flow of the closed classes.
func (m *model) addVisitRatios(ctx context.Context, flow []float64) error {
	number := make([]int, len(m.nodes))
	for _, c := range m.chains {
		first := c.nodes[0]
		if m.classes[c.class].byVisits {
			for _, n := range c.nodes {
				flow[n] = m.nodes[n].visits / m.nodes[first].visits
			}
			continue
		}
		for i, n := range c.nodes {
			number[n] = i
		}
		number[first] = len(c.nodes) // a cycle ends there
		var cycle chain.Builder
		for i, n := range c.nodes {
			for _, h := range m.nodes[n].hops {
				cycle.Add(i, number[m.nodeOf(h.station, h.class)], h.probability)
			}
		}
		if err := m.follow(ctx, &cycle, c.nodes, chain.At(0), 1, flow); err != nil {
			return err
		}
	}
	return nil
}

// openFlow returns the arrival rates of the open classes, by node, if signals arrive at the stations at some rates.
// Those may be nil.
func (m *model) openFlow(ctx context.Context, signals []float64) ([]float64, error) {
	flow, number := make([]float64, len(m.nodes)), make([]int, len(m.nodes))
	var nodes []int
	for i := range m.nodes {
		if n := &m.nodes[i]; n.isVisited && n.chain == none && (signals != nil || !m.classes[m.classOf(i)].byVisits) {
			number[i], nodes = len(nodes), append(nodes, i)
		}
	}
	entering, total := make([]float64, len(nodes)), 0.0
	for _, a := range m.arrivals {
		if a.isSignal || a.rate == 0 {
			continue
		}
		for _, h := range a.hops {
			if n := m.nodeOf(h.station, h.class); signals == nil && m.classes[a.class].byVisits {
				flow[n] += a.rate * m.nodes[n].visits
			} else {
				entering[number[n]] += a.rate * h.probability
				total += a.rate * h.probability
			}
		}
	}
	if total == 0 {
		return flow, nil
	}
	for i := range entering {
		entering[i] /= total
	}
	var life chain.Builder
	for i, index := range nodes {
		n, s := &m.nodes[index], &m.stations[m.stationOf(index)]
		served := 1.0
		if signals != nil && s.isSignalled {
			odds := signals[m.stationOf(index)] * n.service.Mean
			served = 1 / (1 + odds)
			life.Add(i, len(nodes), odds*served*m.destroyedShare(s))
			for _, t := range s.triggers {
				life.Add(i, number[m.nodeOf(m.triggers[t].to, m.classOf(index))], odds*served*m.triggers[t].probability)
			}
		}
		for _, h := range n.hops {
			if !h.isSignal {
				life.Add(i, number[m.nodeOf(h.station, h.class)], served*h.probability)
			}
		}
		life.Add(i, len(nodes), served*n.departure())
	}
	return flow, m.follow(ctx, &life, nodes, entering, total, flow)
}

// departure returns the probability that a job is gone after a service.
func (n *node) departure() float64 {
	p := n.exit
	for _, h := range n.hops {
		if h.isSignal {
			p += h.probability
		}
	}
	return p
}

// follow sets the flow of some nodes to a multiple of a job's visits. They are the states of its walk, which ends in one more.
func (m *model) follow(ctx context.Context, walk *chain.Builder, nodes []int, start []float64, scale float64, flow []float64) error {
	walk.Grow(len(nodes) + 1)
	visits, err := visitsOf(ctx, walk.Build(), start)
	if errors.Is(err, chain.ErrInaccurate) {
		return &kind.Refusal{Reason: "the traffic equations could not be solved accurately", Advice: adviceToRun}
	} else if err != nil {
		return err
	}
	for i, n := range nodes {
		if flow[n] = scale * visits[i]; !numeric.IsFinite(flow[n]) {
			s := m.stationOf(n)
			return m.refusalAt(s, "endless visits", fmt.Sprintf("jobs%s come to %s more often than a number can hold", m.ofClass(m.classOf(n)), m.stations[s].name))
		}
	}
	return nil
}
