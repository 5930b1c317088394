package forward

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"sojourn/engine/asd/internal/phase"
)

// waitOrder bounds the phases of a fitted wait. A busy period varies so much that two nearly always do.
const waitOrder = 4

// A busyPeriod is the wait of a synchronous call, with the calls that the block finishes meanwhile.
type busyPeriod struct {
	time    phase.Type
	leaving []float64 // their rate in each phase, besides the one that ends the wait
}

// A backlog is what a synchronous call finds at a block, given that it finds anything.
type backlog struct {
	chance        float64
	calls, calls2 float64 // the mean of their number, and of its square
	work          phase.Moments
	product       float64 // the mean of their number times the work
}

// found gives the backlog that the wait of a stage starts with.
func (q *queue) found(stage int) backlog {
	entering := func(node int) (rate float64) {
		for _, m := range q.moves[node] {
			if q.nodes[m.to].stage == stage && q.nodes[node].stage != stage {
				rate += m.rate
			}
		}
		return rate
	}
	var idle, busy, calls, calls2, product float64
	var u phase.Moments
	for i, s := range q.empty {
		idle += entering(s.node) * q.idle[i]
	}
	v := q.block.moments
	for i, s := range q.busy {
		rate := entering(s.node)
		if rate == 0 {
			continue
		}
		f0, f1, f2, f3 := rate*q.behind[0][i], rate*q.behind[1][i], rate*q.behind[2][i], rate*q.behind[3][i]
		r := q.residual[s.service]
		queued := phase.Moments{M1: f1 * v.M1, M2: f1*v.M2 + f2*v.M1*v.M1, M3: f1*v.M3 + 3*f2*v.M1*v.M2 + f3*v.M1*v.M1*v.M1}
		busy += f0
		calls += f0 + f1
		calls2 += f0 + 3*f1 + f2
		product += (f0+f1)*r.M1 + (2*f1+f2)*v.M1
		u.M1 += f0*r.M1 + queued.M1
		u.M2 += f0*r.M2 + 2*r.M1*queued.M1 + queued.M2
		u.M3 += f0*r.M3 + 3*r.M2*queued.M1 + 3*r.M1*queued.M2 + queued.M3
	}
	if busy <= negligible*idle {
		return backlog{}
	}
	return backlog{busy / (busy + idle), calls / busy, calls2 / busy, u.Weighted(1 / busy), product / busy}
}

// syncWait fits the wait of a stage, which is the busy period that the backlog starts.
func (q *queue) syncWait(stage int) (busyPeriod, error) {
	start := q.found(stage)
	if start.chance == 0 {
		return busyPeriod{}, nil
	}
	var rate float64
	for i, n := range q.nodes {
		if n.stage == stage {
			for _, m := range q.moves[i] {
				rate += m.rate
			}
		}
	}
	u, v := start.work, q.block.moments
	g := 1 / (1 - rate*v.M1)
	w := phase.Moments{
		M1: g * u.M1,
		M2: g * g * (u.M2 + g*rate*v.M2*u.M1),
		M3: g * g * g * (u.M3 + g*rate*(3*v.M2*u.M2+v.M3*u.M1) + 3*g*g*rate*rate*v.M2*v.M2*u.M1),
	}
	time, _, err := phase.FitPositive(w, waitOrder)
	if err != nil {
		return busyPeriod{}, err
	}
	calls := start.calls + rate*w.M1
	// Half the square of the period is the sum over its services of V²/2 + V·(what is left after V),
	// and a longer service leaves more, through the calls that arrive in it.
	left := (w.M2/2 - calls*(v.M2/2+rate*v.Variance()*g*v.M1)) / v.M1
	// Each call that arrives during the backlog starts a busy period of its own, of g calls on average.
	each2 := g * g * (1 + g*rate*(v.M1+rate*v.Variance()))
	calls2 := start.calls2 + rate*(2*g*start.product+u.M1*each2+rate*g*g*u.M2)
	return counting{calls - 1, calls2 - 3*calls + 2, left}.over(time, start.chance)
}

// A counting describes the calls that leave during a busy period, besides the last.
type counting struct {
	mean  float64 // of their number n
	pairs float64 // the mean of n(n-1), which tells how long they queue behind each other at the held parent
	left  float64 // the mean sum of the time that is left after each, for which they wait there too
}

// over spreads the calls over the phases of a wait that occurs with some chance, and matches their three figures as
// nearly as rates that are not negative allow. The rates are linear in the time left from each phase, and for the
// sake of the pairs they are raised in half the waits, and lowered as much in the others.
func (c counting) over(time phase.Type, chance float64) (busyPeriod, error) {
	var stay, ahead mat.VecDense // negated: the mean time in each phase, and the calls to come from each
	if err := stay.SolveVec(time.T.T(), mat.NewVecDense(time.Order(), time.Start)); err != nil {
		return busyPeriod{}, err
	}
	m, remaining := time.Moments(), time.Remaining()
	level, centre := max(0, c.mean/m.M1), m.M2/2/m.M1
	var variation, slope float64
	for k, r := range remaining {
		variation -= stay.AtVec(k) * (r.M1 - centre) * (r.M1 - centre)
	}
	if variation > negligible*m.M3 {
		slope = (c.left - level*m.M2/2) / variation
	}
	for _, r := range remaining {
		if level+slope*(r.M1-centre) < 0 {
			slope = level / (centre - r.M1)
		}
	}
	rates := make([]float64, len(remaining))
	for k, r := range remaining {
		rates[k] = max(0, level+slope*(r.M1-centre))
	}
	if err := ahead.SolveVec(time.T, mat.NewVecDense(len(rates), rates)); err != nil {
		return busyPeriod{}, err
	}
	var pairs, swing float64
	for k, rate := range rates {
		pairs += 2 * stay.AtVec(k) * rate * ahead.AtVec(k)
	}
	if pairs > 0 {
		swing = math.Sqrt(min(1, max(0, c.pairs/pairs-1)))
	}
	period := busyPeriod{time: phase.Mix([]float64{chance / 2, chance / 2, 1 - chance}, []phase.Type{time, time, phase.Zero()})}
	for _, factor := range []float64{1 + swing, 1 - swing} {
		for _, rate := range rates {
			period.leaving = append(period.leaving, factor*rate)
		}
	}
	return period, nil
}
