package agents

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

const (
	// maxSurveyed is the number of joint states up to which a translation looks at the chain, to learn what a run can see.
	maxSurveyed = 3000
	// rareShare is the part of the largest of its family below which a run does not wait for a result.
	rareShare = 1e-3
)

// A gaugeKind is a class of the POOSL that turns a count into rewards, with the class of its monitor.
type gaugeKind struct{ class, monitor string }

var (
	shareGauge  = gaugeKind{"Gauge", "LongRunTimeAverage"}
	anyGauge    = gaugeKind{"AnyGauge", "LongRunTimeAverage"}
	rateGauge   = gaugeKind{"RateGauge", "LongRunRateAverage"}
	periodGauge = gaugeKind{"PeriodGauge", "LongRunSampleAverage"}
)

// A gauge estimates one result from a count that moves change.
type gauge struct {
	gaugeKind
	name          string
	span          syntax.Span
	start, copies int
	effects       []effect
	isHeadline    bool
}

type effect struct{ move, step int }

// A resultPlan says which results a run estimates, and which it waits for.
type resultPlan struct {
	gauges []*gauge
	fixed  []kind.Value
	notes  []string
	// isOpen says that the chain is too large to survey, or may end in several classes. The run then finds out for itself
	// which results keep changing.
	isOpen bool
}

// families returns the gauges of all results. Those that are comparable stand together.
func (t *translator) families() (families [][]*gauge) {
	for _, a := range t.agents {
		var states []*gauge
		for s := range a.states {
			states = append(states, &gauge{gaugeKind: shareGauge, name: a.probabilityName(s), span: a.span, copies: 1})
		}
		states[a.initial].start = 1
		families = append(families, states)
	}
	var throughputs []*gauge
	for _, l := range t.labels {
		throughputs = append(throughputs, &gauge{gaugeKind: rateGauge, name: l.throughputName(), span: t.arcs[l.arcs[0]].span, copies: 1})
	}
	for i, a := range t.arcs {
		if a.from != a.to {
			families[a.agent][a.from].on(i+1, -1)
			families[a.agent][a.to].on(i+1, 1)
		}
		if a.label != none && !a.isPassive {
			throughputs[a.label].on(i+1, 1)
		}
	}
	return append(append(families, throughputs), t.ringFamilies()...)
}

func (g *gauge) on(move, step int) { g.effects = append(g.effects, effect{move, step}) }

func (t *translator) ringFamilies() (families [][]*gauge) {
	all, hasCritical := gauge{gaugeKind: anyGauge, name: criticalName, copies: 1}, t.hasCritical()
	for i := range t.rings {
		r, first := &t.rings[i], t.firstStep[i]
		laps := &gauge{gaugeKind: rateGauge, name: r.lapRateName(), span: r.span, copies: 1}
		laps.on(first+len(r.phases)-1, 1)
		critical := &gauge{gaugeKind: anyGauge, name: r.criticalName(), span: r.span, copies: 1}
		var phases []*gauge
		for p := range r.phases {
			phases = append(phases, &gauge{gaugeKind: shareGauge, name: r.probabilityName(p), span: r.span, start: r.copiesAtStart(p), copies: r.copies})
		}
		for p, phase := range r.phases {
			next := r.next(p)
			if next != p {
				phases[p].on(first+p, -1)
				phases[next].on(first+p, 1)
			}
			if phase.isCritical() {
				critical.start += r.copiesAtStart(p)
			}
			if is, willBe := phase.isCritical(), r.phases[next].isCritical(); is && !willBe {
				critical.on(first+p, -1)
			} else if willBe && !is {
				critical.on(first+p, 1)
			}
		}
		all.start, all.effects = all.start+critical.start, append(all.effects, critical.effects...)
		if hasCritical {
			families = append(families, []*gauge{critical})
		}
		families = append(families, []*gauge{laps}, phases)
	}
	if hasCritical {
		period := all
		period.gaugeKind, period.name = periodGauge, blockedPeriodName
		families = slices.Insert(families, 0, []*gauge{&all}, []*gauge{&period})
	}
	return families
}

// survey returns the chain's results by name, or nil if it is large or has several recurrent classes.
// Only what the structure fixes is taken from them: every other result of a run is the run's own.
func (m *model) survey() map[string]kind.Value {
	solution, err := m.Solve(context.Background(), kind.Request{Method: markovChain, MaxStates: maxSurveyed, Progress: func(kind.Progress) {}})
	if err != nil || len(solution.Classes) > 1 {
		return nil
	}
	values := map[string]kind.Value{}
	for _, v := range solution.Values {
		values[v.Name] = v
	}
	return values
}

func (t *translator) planResults() *resultPlan {
	values := t.survey()
	p := &resultPlan{isOpen: values == nil}
	if p.isOpen {
		p.planOpen(t.families())
		return p
	}
	var rare []string
	for _, family := range t.families() {
		largest, visited := 0.0, 0
		for _, g := range family {
			if x := values[g.name].Value; x > 0 {
				largest, visited = max(largest, x), visited+1
			}
		}
		for _, g := range family {
			v := values[g.name]
			isCertain := g.gaugeKind == shareGauge && visited == 1 || g.gaugeKind == anyGauge && v.Value > 1-1e-14
			if v.Value == 0 || !numeric.IsFinite(v.Value) || isCertain {
				p.fixed = append(p.fixed, v)
				continue
			}
			switch g.gaugeKind { // a section that is nearly always held is as seldom released
			case anyGauge:
				g.isHeadline = v.Value < 1-rareShare
			case periodGauge:
				g.isHeadline = values[criticalName].Value < 1-rareShare
			default:
				g.isHeadline = v.Value >= rareShare*largest
			}
			if p.gauges = append(p.gauges, g); !g.isHeadline {
				rare = append(rare, g.name)
			}
		}
	}
	if len(rare) > 0 {
		const mostNamed = 3
		names := strings.Join(rare[:min(len(rare), mostNamed)], ", ")
		if len(rare) > mostNamed {
			names += fmt.Sprintf(" and %d more", len(rare)-mostNamed)
		}
		p.notes = append(p.notes, "The run does not wait for results that rest on rare states or events ("+names+"); solve gives them.")
	}
	return p
}

// planOpen fixes only the counts that no move changes.
func (p *resultPlan) planOpen(families [][]*gauge) {
	for _, g := range slices.Concat(families...) {
		switch {
		case len(g.effects) > 0 || g.gaugeKind == periodGauge:
			p.gauges = append(p.gauges, g)
		case g.gaugeKind == anyGauge:
			p.fixed = append(p.fixed, kind.Value{Name: g.name, Value: float64(min(g.start, 1))})
		default:
			p.fixed = append(p.fixed, kind.Value{Name: g.name, Value: float64(g.start) / float64(g.copies)})
		}
	}
	p.notes = append(p.notes, fmt.Sprintf("This model has over %d joint states, or several recurrent classes. "+
		"The run shows the class in which it happens to end, and waits for the results that keep changing there.", maxSurveyed))
}

// rateRange returns bounds on the rate of any one way in which the joint state can change.
func (m *model) rateRange() (slowest, fastest float64) {
	slowest, leastChance := math.Inf(1), 1.0
	see := func(rate float64) { slowest, fastest = min(slowest, rate), max(fastest, rate) }
	for _, a := range m.arcs {
		if a.isPassive {
			leastChance = min(leastChance, a.rate)
		} else if a.rate > 0 {
			see(a.rate)
		}
	}
	for _, r := range m.rings {
		for _, p := range r.phases {
			see(1 / p.mean)
		}
	}
	if fastest == 0 {
		return 1, 1
	}
	return slowest * leastChance, fastest
}
