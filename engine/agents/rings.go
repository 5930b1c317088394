package agents

import (
	"context"
	"math"
	"slices"
)

const boucherie = "Boucherie"

// ofRings establishes the product form of the rings, whose factors are the mean times of their phases.
func (s *solver) ofRings(ctx context.Context, p *part, me *measures) (*product, error) {
	found := &product{part: p, theorem: boucherie}
	if !s.hasCritical() {
		found.theorem = independence
	}
	if !s.onlyFreezes() {
		if found.theorem = "state balance of the guarded rings"; len(s.rings) == 2 && s.rings[0].copies+s.rings[1].copies == 2 {
			found.theorem = "ERCAT"
		}
		for _, r := range s.rings {
			found.logG += float64(r.copies) * math.Log(r.phases[r.start].mean)
		}
		return found, s.establish(ctx, found, ringFactors{}, me)
	}
	if s.isSmall(p) {
		if err := s.establish(ctx, found, ringFactors{}, s.newMeasures()); err != nil {
			return nil, err
		}
	}
	found.logG = s.closedForm(me)
	return found, nil
}

// onlyFreezes reports whether Boucherie's formula applies as it stands: no copy ever waits to enter a section without
// being frozen, and every ring lets the others go at some time.
func (m *model) onlyFreezes() bool {
	users, isGentle := make([]int, len(m.sections)), make([]bool, len(m.sections))
	for _, r := range m.rings {
		uses := map[int]bool{}
		for _, p := range r.phases {
			for _, s := range p.sections {
				uses[s], isGentle[s] = true, isGentle[s] || !p.freezes
			}
		}
		for s := range uses {
			users[s] += r.copies
		}
		if !slices.ContainsFunc(r.phases, func(p phase) bool { return !p.freezes }) {
			return false
		}
	}
	for s := range users {
		if isGentle[s] && users[s] > 1 {
			return false
		}
	}
	return true
}

// A lap is the mean time round a ring that nothing holds up, by the sort of phase.
type lap struct {
	freezing float64
	open     float64 // the rest: free + private
	free     float64 // in no section
	private  float64 // in sections that no other copy uses
	entries  float64 // the number of steps from a free phase to a critical one
}

func (r *ring) lap() (l lap) {
	for i, p := range r.phases {
		switch {
		case p.freezes:
			l.freezing += p.mean
		case p.isCritical():
			l.private += p.mean
		default:
			if l.free += p.mean; r.phases[r.next(i)].isCritical() {
				l.entries++
			}
		}
	}
	l.open = l.free + l.private
	return l
}

// closedForm sums Boucherie's product over the states in which at most one copy freezes the others, and returns log G.
//
// Give the weight 1 to all states in which none does. Those in which one given copy does then weigh freezing/open of its
// ring. In either case the other copies are independent, each in its open phases in proportion to their means.
// Nothing is subtracted, so the rarest state keeps its digits.
func (m *model) closedForm(me *measures) (logG float64) {
	laps := make([]lap, len(m.rings))
	later := make([]float64, len(m.rings)+1) // the weight of a freeze by the rings from each on
	for i, r := range slices.Backward(m.rings) {
		laps[i] = r.lap()
		later[i] = later[i+1] + float64(r.copies)*laps[i].freezing/laps[i].open
	}
	total := 1 + later[0]
	var earlier, logFree, entryRate float64
	isEverFree := true
	for i, r := range m.rings {
		l, copies := laps[i], float64(r.copies)
		one, others := l.freezing/l.open, 1+earlier+later[i+1]
		for p, ph := range r.phases {
			weight := others + (copies-1)*one
			if ph.freezes {
				weight = 1
			}
			me.inPhase[i][p] = ph.mean / l.open * (weight / total)
		}
		me.lapRate[i] = copies / l.open / total
		me.ringCritical[i] = copies*one/total + others/total*(l.private/l.open)
		if l.free > 0 {
			logFree -= math.Log1p(l.private / l.free) // only a ring of one copy has private phases
			entryRate += copies * l.entries / l.free
		} else {
			logFree, isEverFree = math.Inf(-1), false
		}
		earlier += copies * one
		logG += copies * math.Log(l.open)
	}
	me.critical = (later[0] - math.Expm1(logFree)) / total
	if me.period = meanPeriod(me.critical, math.Exp(logFree)/total*entryRate); !isEverFree {
		me.period = endlessPeriod
	}
	return logG + math.Log(total)
}

// ringFactors make a product of the rings. A ring is an agent in which each step that can be held up has a label of its
// own, on which the others have passive self-loops in the states that permit it. The reversed rate of the step into a
// phase is then the rate of that phase, so the first condition always holds.
type ringFactors struct{}

// logWeight leaves out the factor that the initial state has.
func (ringFactors) logWeight(c *cursor) (sum float64, _ error) {
	for i, groups := range c.groups {
		r := &c.circles[i]
		sum += logArrangements(r.copies, groups)
		for _, g := range groups {
			sum += float64(g.count) * math.Log(r.phases[g.phase].mean/r.phases[r.start].mean)
		}
	}
	return sum, nil
}

// logArrangements returns the logarithm of the number of ways to put the copies in their groups.
func logArrangements(copies int, groups []group) (sum float64) {
	for _, g := range groups {
		// Where nearly all copies are in one group, the logarithms of their factorials would cancel to few digits.
		const few = 32
		if k := min(g.count, copies-g.count); k <= few {
			for i := range k {
				sum += math.Log(float64(copies-i) / float64(i+1))
			}
		} else {
			sum += logFactorial(copies) - logFactorial(g.count) - logFactorial(copies-g.count)
		}
		copies -= g.count
	}
	return sum
}

func logFactorial(n int) float64 {
	x, _ := math.Lgamma(float64(n + 1))
	return x
}

// balance is the second condition, which for passive self-loops comes down to Σ(Ain∖P) x = Σ(Aout∖P) α.
func (ringFactors) balance(c *cursor) (b balance) {
	for i, groups := range c.groups {
		r := &c.circles[i]
		for _, g := range groups {
			var out, in float64
			rate := float64(g.count) / r.phases[g.phase].mean
			if !c.permits(r, g.phase, g.phase) {
				out = rate
			}
			if !c.permits(r, g.phase, (g.phase+len(r.phases)-1)%len(r.phases)) {
				in = rate
			}
			b.add(out, in)
		}
	}
	return b
}

// left sums over the steps that have labels.
func (ringFactors) left(c *cursor) (left float64) {
	allHaveLabels := slices.ContainsFunc(c.circles, func(r ring) bool {
		return slices.ContainsFunc(r.phases, func(p phase) bool { return p.freezes })
	})
	for i, groups := range c.groups {
		r := &c.circles[i]
		for step := range r.phases {
			if !allHaveLabels && len(r.enters(step)) == 0 {
				continue
			}
			for _, g := range groups {
				x := float64(g.count) / r.phases[r.next(step)].mean
				if c.permits(r, g.phase, step) {
					left += x
				}
				if r.next(step) == g.phase {
					left -= x
				}
			}
		}
	}
	return left
}
