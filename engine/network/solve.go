package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
)

// Solve takes the product form where there is one, and else the Markov chain if that is finite.
func (m *model) Solve(ctx context.Context, r kind.Request) (*kind.Solution, error) {
	if r.Progress == nil {
		r.Progress = func(kind.Progress) {}
	}
	out := &kind.Solution{Method: productForm, Exact: true}
	var solved *measures
	var err error
	if r.Method == byChain {
		solved, err = m.solveFinite(ctx, r, out)
	} else if objection := m.checkProductForm(); objection != nil {
		solved, err = m.solveDespite(ctx, objection, r, out)
	} else {
		solved, err = m.solveProductForm(ctx, r, out)
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	for n, at := range solved.at {
		if sum := at.jobs + at.throughput; !numeric.IsFinite(sum) {
			s := m.stationOf(n)
			return nil, m.refusalAt(s, "out of range", fmt.Sprintf("the results at %s are beyond the range of floating-point numbers", m.stations[s].name))
		}
	}
	if m.extreme != nil {
		return nil, m.extreme
	}
	m.report(solved, out)
	return out, nil
}

func (m *model) solveFinite(ctx context.Context, r kind.Request, out *kind.Solution) (*measures, error) {
	if s := m.unbounded(); s != none {
		refusal := m.refusalAt(s, "no capacity", fmt.Sprintf("the chain is infinite, since open jobs come to %s and it has no capacity", m.stations[s].name))
		if refusal.Advice = adviceToRun; m.checkProductForm() == nil {
			refusal.Advice = "use the method " + productForm
		}
		return nil, refusal
	}
	out.Method = byChain
	return m.solveChain(ctx, r, out)
}

// solveDespite is for a network that has no product form.
func (m *model) solveDespite(ctx context.Context, objection *kind.Refusal, r kind.Request, out *kind.Solution) (*measures, error) {
	if s := m.unbounded(); s != none {
		// Without their losses, the traffic equations may have no solution; nothing is then known about the loads.
		if t, err := m.traffic(ctx); err == nil {
			if unstable := m.checkUpstream(t); unstable != nil {
				return nil, unstable
			}
		}
		objection.Advice = fmt.Sprintf("the chain is infinite, since %s has no capacity, so %s", m.stations[s].name, adviceToRun)
		return nil, cmp.Or(ctx.Err(), error(objection))
	} else if r.Method != "" {
		objection.Advice = "use the method " + byChain + ", or run"
		return nil, objection
	}
	out.Notes = append(out.Notes, objection.Reason+"; so the Markov chain was solved")
	solved, err := m.solveFinite(ctx, r, out)
	if refusal, isRefusal := errors.AsType[*kind.Refusal](err); isRefusal {
		objection.Reason += "; and " + refusal.Reason
		objection.Advice = cmp.Or(refusal.Advice, adviceToRun)
		return nil, objection
	}
	for _, mark := range objection.Marks {
		mark.Alarm = false // that is for the bottleneck now
		out.Marks = append(out.Marks, mark)
	}
	return solved, err
}

func (m *model) solveProductForm(ctx context.Context, r kind.Request, out *kind.Solution) (*measures, error) {
	t, signals, err := m.productTraffic(ctx)
	if err != nil {
		return nil, err
	} else if unstable := m.checkLoads(t.flow, signals); unstable != nil {
		return nil, unstable
	}
	var solved *measures
	switch {
	case len(m.chains) == 0:
		solved = m.newMeasures()
		if r.Method == exactMVA || r.Method == approximate {
			out.Notes = append(out.Notes, "no jobs circulate in a closed class, so the product form gives the exact results without mean value analysis")
		}
	case r.Method == productForm:
		solved, err = m.solveClosed(ctx, t, exactMVA, r, out)
		out.Method = productForm
	default:
		solved, err = m.solveClosed(ctx, t, r.Method, r, out)
	}
	if err != nil {
		return nil, err
	}
	idle, err := m.solveOpen(ctx, t.flow, signals, solved)
	if err != nil {
		return nil, err
	}
	out.Sections = append(out.Sections, m.formula(t.flow, signals, idle))
	return solved, nil
}

// productTraffic also returns the rates at which signals arrive, by station, or nil if there are none.
func (m *model) productTraffic(ctx context.Context) (*traffic, []float64, error) {
	if !m.hasSignals() {
		t, err := m.traffic(ctx)
		return t, nil, err
	}
	flow, signals, err := m.signalTraffic(ctx)
	if err == nil {
		err = m.addVisitRatios(ctx, flow)
	}
	return &traffic{flow}, signals, err
}
