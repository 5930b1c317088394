package network

import (
	"fmt"
	"slices"
)

// stackObjection says why the product form may not be the long run at an lcfs station, in a few words and in full.
//
// The product form balances every order of the jobs, so it is the long run only if they can get from any order to any
// other. Jobs that only move between two stacks keep their order for ever, and one that returns at once to the top of
// its stack keeps those below from being served. It is enough that the jobs of all but one routing chain at a station
// can stand aside somewhere, and that those of the last can leave it.
func (m *model) stackObjection(station int) (words, reason string) {
	if !m.isStack(station) {
		return "", ""
	}
	var visitors, bound []int // classes; the bound ones, one of each routing chain, take time at stacks only
	isStuck := false
	for c, n := range m.nodesAt(station) {
		if !n.isVisited || n.service.Mean == 0 {
			continue
		}
		visitors = append(visitors, c)
		if n.chain == none || slices.ContainsFunc(bound, func(other int) bool { return m.node(station, other).chain == n.chain }) {
			continue
		}
		standsAside, leaves := false, false
		for _, other := range m.chains[n.chain].nodes {
			if s := m.stationOf(other); s != station && m.nodes[other].service.Mean > 0 {
				if leaves, standsAside = true, !m.isStack(s); standsAside {
					break
				}
			}
		}
		if !standsAside {
			bound, isStuck = append(bound, c), isStuck || !leaves
		}
	}
	name := m.stations[station].name
	switch {
	case len(bound) > 1:
		return "order may be fixed", fmt.Sprintf("at most 1 class at the lcfs station %s may spend all its time at lcfs stations, but %d do, so the jobs of %s and %s may keep their order for ever",
			name, len(bound), m.classes[bound[0]].name, m.classes[bound[1]].name)
	case isStuck && len(visitors) > 1:
		return "jobs may be buried", fmt.Sprintf("%s spends all its time at the lcfs station %s, which must then serve 1 class, but it serves %d, so the jobs below may never be served",
			m.classes[bound[0]].name, name, len(visitors))
	}
	return "", ""
}

func (m *model) isStack(station int) bool {
	return m.stations[station].policy == lcfs && !m.neverQueues(station)
}
