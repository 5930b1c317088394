package network

import (
	"context"
	"errors"
	"fmt"

	"sojourn/engine/kind"
	"sojourn/engine/network/internal/mva"
)

// solveClosed measures the stations to which closed jobs come. Without a method it is exact, unless that takes too long.
func (m *model) solveClosed(ctx context.Context, t *traffic, method string, r kind.Request, out *kind.Solution) (*measures, error) {
	demands, stations := m.demands(t)
	cost := demands.Cost()
	isExact := method == exactMVA || method == "" && cost.Quick()
	progress := func(done float64) { r.Progress(kind.Progress{Stage: "solving", Done: done}) }
	var result *mva.Result
	var err error
	if !isExact {
		result, err = mva.Approximate(ctx, demands, progress)
		isExact = err != nil && method == "" && cost.Feasible() // slowly is better than not at all
	}
	if isExact {
		result, err = mva.Exact(ctx, demands, progress)
	}
	if err != nil {
		return nil, m.closedRefusal(err, stations, cost)
	}
	out.Method, out.Exact = exactMVA, isExact
	if !isExact {
		out.Method = approximate
		out.Warnings = append(out.Warnings, approximationWarning(result.Algorithm, method, cost))
	}
	return m.closedMeasures(t, demands, stations, result), nil
}

// demands returns the stations to which closed jobs come, with a class for each routing chain, and their indices.
func (m *model) demands(t *traffic) (n mva.Network, stations []int) {
	for _, chain := range m.chains {
		n.Populations = append(n.Populations, chain.population)
	}
	for k, s := range m.stations {
		if _, closed := m.visitors(k); !closed {
			continue
		}
		centre := mva.Station{Delay: s.policy == delay, Servers: s.servers, Speeds: s.speeds, Demands: make([]float64, len(m.chains))}
		for class, at := range m.nodesAt(k) {
			if work := t.flow[m.nodeOf(k, class)] * at.service.Mean; at.chain != none {
				centre.Demands[at.chain] += work
			} else if at.isVisited {
				centre.OpenLoad += work
			}
		}
		n.Stations, stations = append(n.Stations, centre), append(stations, k)
	}
	return n, stations
}

// closedMeasures shares out the means of each chain, and of the open jobs, among their nodes by the work that those bring.
func (m *model) closedMeasures(t *traffic, n mva.Network, stations []int, result *mva.Result) *measures {
	solved := m.newMeasures()
	for i, k := range stations {
		means := result.Stations[i]
		for class, at := range m.nodesAt(k) {
			if !at.isVisited {
				continue
			}
			flow := t.flow[m.nodeOf(k, class)]
			whole, all := nodeMeasures{jobs: means.OpenJobs, busy: means.OpenBusy, throughput: flow}, n.Stations[i].OpenLoad
			if c := at.chain; c != none {
				whole = nodeMeasures{jobs: means.Jobs[c], busy: means.Busy[c], waiting: means.Waiting[c], throughput: flow * result.Throughputs[c]}
				all = n.Stations[i].Demands[c]
			}
			share := 0.0
			if all > 0 {
				share = flow * at.service.Mean / all
			}
			solved.at[m.nodeOf(k, class)] = nodeMeasures{
				jobs: share * whole.jobs, busy: share * whole.busy, waiting: share * whole.waiting, throughput: whole.throughput,
			}
		}
	}
	return solved
}

func approximationWarning(algorithm mva.Algorithm, method string, cost mva.Cost) string {
	text := fmt.Sprintf("these results come from %s and are not exact", algorithm)
	if method == approximate {
		return text
	}
	text += fmt.Sprintf(", since exact mean value analysis would visit %.3g populations", cost.Populations)
	if cost.Feasible() {
		text += "; the method " + exactMVA + " does that all the same"
	}
	return text
}

// closedRefusal words an error of the solver, whose stations have the given indices.
func (m *model) closedRefusal(err error, stations []int, cost mva.Cost) error {
	fault, isFault := errors.AsType[*mva.Fault](err)
	switch {
	case errors.Is(err, mva.ErrTooLarge):
		return &kind.Refusal{
			Place:  m.source.At(m.classes[m.chains[0].class].span),
			Reason: fmt.Sprintf("exact mean value analysis would visit %.3g populations, which is too many", cost.Populations),
			Advice: "use the method " + approximate,
		}
	case errors.Is(err, mva.ErrRange), errors.Is(err, mva.ErrConvergence):
		return &kind.Refusal{Reason: err.Error(), Advice: adviceToRun}
	case !isFault:
		return err
	case fault.Cause == mva.NoDemand:
		class := m.classes[m.chains[fault.Index].class]
		return &kind.Refusal{
			Place:  m.source.At(class.span),
			Reason: fmt.Sprintf("the jobs of %s need no time anywhere, so their throughput is infinite", class.name),
			Advice: "give them a service time above 0 at some station",
			Marks:  []kind.Mark{{Element: ClassElement(class.name), Lines: []string{"takes no time"}, Alarm: true}},
		}
	}
	k := stations[fault.Index]
	name := m.stations[k].name
	if fault.Cause == mva.Saturated {
		return m.refusalAt(k, "unstable", fmt.Sprintf("%s is unstable: open jobs bring %.6g units of work in a unit of time, and it does at most %.6g", name, fault.Load, fault.Capacity))
	}
	refusal := m.refusalAt(k, "too many servers", name+" has too many servers in use to compute with")
	refusal.Advice = "make it a delay"
	if fault.Cause == mva.SlowsDown {
		refusal = m.refusalAt(k, "slows down", name+" slows down as it fills, which approximate mean value analysis cannot follow")
		if refusal.Advice = adviceToRun; cost.Feasible() {
			refusal.Advice = "use the method " + exactMVA
		}
	}
	return refusal
}
