package agents

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/kind"
)

// measures are the long-run results of a model. Each part fills in its own.
type measures struct {
	inState      [][]float64 // by agent and state
	throughput   []float64   // by label
	inPhase      [][]float64 // by ring and phase
	lapRate      []float64   // by ring
	ringCritical []float64   // by ring
	critical     float64
	period       kind.Value // blockedPeriod
}

func (m *model) newMeasures() *measures {
	me := &measures{throughput: make([]float64, len(m.labels)), lapRate: make([]float64, len(m.rings)), ringCritical: make([]float64, len(m.rings))}
	for _, a := range m.agents {
		me.inState = append(me.inState, make([]float64, len(a.states)))
	}
	for _, r := range m.rings {
		me.inPhase = append(me.inPhase, make([]float64, len(r.phases)))
	}
	return me
}

// add adds the measures of a recurrent class, in which the model ends with some probability.
func (me *measures) add(probability float64, of *measures) {
	for a := range me.inState {
		floats.AddScaled(me.inState[a], probability, of.inState[a])
	}
	for r := range me.inPhase {
		floats.AddScaled(me.inPhase[r], probability, of.inPhase[r])
	}
	floats.AddScaled(me.throughput, probability, of.throughput)
	floats.AddScaled(me.lapRate, probability, of.lapRate)
	floats.AddScaled(me.ringCritical, probability, of.ringCritical)
	me.critical += probability * of.critical
	switch {
	case me.period.Note != "":
	case of.period.Note != "":
		me.period = of.period
	default:
		me.period.Value += probability * of.period.Value
	}
}

// measure fills in a part's measures from the probabilities of a recurrent class. One below doubt may be all error.
func (j *joint) measure(ctx context.Context, me *measures, class []int32, probabilities []float64, doubt float64) error {
	var free, entries float64
	var canBeFree, canBeCritical bool
	err := j.each(ctx, class, func(i int, c *cursor) {
		p, isCritical := probabilities[i], c.isCritical()
		for _, a := range j.members {
			me.inState[a][c.at[a]] += p
		}
		for r, groups := range c.groups {
			for _, g := range groups {
				me.inPhase[r][g.phase] += p * float64(g.count) / float64(j.rings[r].copies)
			}
			if c.isRingCritical(r) {
				me.ringCritical[r] += p
			}
		}
		if isCritical {
			me.critical, canBeCritical = me.critical+p, true
		} else {
			free, canBeFree = free+p, true
		}
		c.moves(func(mv move) {
			if mv.partner != none {
				me.throughput[j.arcs[mv.arc].label] += p * mv.rate
			} else if mv.ring != none {
				next := j.rings[mv.ring].next(mv.phase)
				if next == 0 {
					me.lapRate[mv.ring] += p * mv.rate
				}
				if !isCritical && j.rings[mv.ring].phases[next].isCritical() {
					entries += p * mv.rate
				}
			}
		})
	})
	switch {
	case len(j.circles) == 0:
	case !canBeCritical:
		me.period = kind.Value{Value: math.NaN(), Note: "no ring is critical in the long run"}
	case !canBeFree:
		me.period = endlessPeriod
	case min(free, me.critical) <= doubt:
		me.period = unknownPeriod
	default:
		me.period = meanPeriod(me.critical, entries)
	}
	return err
}

var (
	endlessPeriod = kind.Value{Value: math.Inf(1), Note: "some ring can stay critical for ever"}
	unknownPeriod = kind.Value{Value: math.NaN(), Note: "such periods begin too rarely for their length to be computed accurately"}
)

// tiny is the least probability that is sure to have all its digits.
const tiny = 1e-290

// meanPeriod divides the share of the time that is critical by the rate at which such periods begin.
func meanPeriod(critical, entries float64) kind.Value {
	if critical < tiny || entries < tiny {
		return unknownPeriod
	}
	return kind.Value{Value: critical / entries}
}

// values names the measures, the most telling first.
func (m *model) values(me *measures) (values []kind.Value) {
	hasCritical := m.hasCritical()
	add := func(name string, x float64, isHeadline bool) {
		values = append(values, kind.Value{Name: name, Value: x, Headline: isHeadline && len(values) < mostHeadlines})
	}
	if hasCritical {
		add(criticalName, min(1, me.critical), true)
		values = append(values, kind.Value{Name: blockedPeriodName, Value: me.period.Value, Note: me.period.Note, Headline: true})
	}
	for i, r := range m.rings {
		if hasCritical {
			add(r.criticalName(), min(1, me.ringCritical[i]), true)
		}
		add(r.lapRateName(), me.lapRate[i], true)
	}
	for i, l := range m.labels {
		add(l.throughputName(), me.throughput[i], true)
	}
	for i, a := range m.agents {
		for s, p := range me.inState[i] {
			add(a.probabilityName(s), min(1, p), true)
		}
	}
	for i, r := range m.rings {
		for p, share := range me.inPhase[i] {
			add(r.probabilityName(p), min(1, share), false)
		}
	}
	return values
}

const mostHeadlines = 40
