package pefsm

import (
	"context"
	"math"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// logTransform returns ln E[exp(−s·time)], which is accurate also where the transform is near 1.
func logTransform(d kind.Distribution, s float64) float64 {
	switch d.Shape {
	case kind.Exponential:
		return -math.Log1p(s * d.Mean)
	case kind.Erlang:
		return -float64(d.Phases) * math.Log1p(s*d.Mean/float64(d.Phases))
	case kind.Uniform:
		width := s * (d.High - d.Low)
		if width < 1e-3 {
			return -s*d.Mean + width*width/24
		}
		return -s*d.Low + math.Log(-math.Expm1(-width)/width)
	case kind.Hyperexponential:
		lost := 0.0
		for _, b := range d.Branches {
			lost += b.Probability * s * b.Mean / (1 + s*b.Mean)
		}
		return math.Log1p(-min(1, lost))
	default:
		return -s * d.Mean
	}
}

// A race is the machine, never idle for a stream, against an exponential clock. The chance that a way beats the clock
// is the Laplace transform of its time.
type race struct {
	*chain.Chain
	lost int // the extra state that the chain enters when the clock rings
}

func (m *model) race(clock float64) race {
	var b chain.Builder
	lost := len(m.states)
	b.Grow(lost + 1)
	for _, t := range m.transitions {
		log := logTransform(t.wait, clock) + logTransform(t.service, clock) - clock*t.delay
		b.Add(t.from, t.to, t.probability*math.Exp(log))
		b.Add(t.from, lost, -t.probability*math.Expm1(log))
	}
	return race{b.Build(), lost}
}

func (r race) until(states ...int) *chain.Passage {
	stop := make([]bool, r.States())
	for _, s := range append(states, r.lost) {
		stop[s] = true
	}
	return r.Until(stop, chain.Options{})
}

// firstStep returns where the chain is one step after a state.
func (r race) firstStep(from int) []float64 {
	next := make([]float64, r.States())
	to, weights := r.Row(from)
	for i, s := range to {
		next[s] = weights[i]
	}
	return next
}

// An idling adds the waits for the one pacing stream to the passages to a target.
//
// A passage is that of a machine that never idles, until it finds the queue empty. With n messages queued, that happens
// before the target with probability zⁿ, where z is the chance that the busy period of one job misses the target. The
// messages queued are the Poisson arrivals during a queue wait and a part of a job, so the mean of zⁿ is a product of
// Laplace transforms at the clock rate λ(1−z). From an empty queue, a renewal argument gives what idling adds.
type idling struct {
	*model
	x            *measures
	pace, target int
}

// clock finds the root of s = λ(1 − B(s)), where B is the transform of a job that misses the target.
func (d idling) clock(ctx context.Context) (float64, error) {
	rate := d.states[d.pace].rate
	image := func(s float64) (float64, error) {
		r := d.race(s)
		ends, err := r.until(d.pace, d.target).From(ctx, r.firstStep(d.pace))
		if err != nil {
			return 0, err
		}
		return rate * (ends[d.target] + ends[r.lost]), ctx.Err()
	}
	low, err := image(0)
	if err == nil && low == 0 {
		return 0, chain.ErrInaccurate // the target is too rare for floating-point numbers
	}
	high := rate
	for round := 0; err == nil && round < 64 && high > low*(1+1e-14); round++ {
		middle := math.Sqrt(low) * math.Sqrt(high)
		var next float64
		if next, err = image(middle); next > middle {
			low = next
		} else {
			high = next
		}
	}
	return low, err
}

// transforms holds Laplace transforms at one clock rate, by state.
type transforms struct {
	past   []float64 // of the time since the arrival of the message in hand, on entering the state
	future []float64 // of the way on to the pacing state, if it misses the target
	miss   float64   // of a job, if it misses the target
}

func (d idling) transforms(ctx context.Context, clock float64) (t transforms, err error) {
	r := d.race(clock)
	if t.past, err = r.until(d.pace).From(ctx, r.firstStep(d.pace)); err != nil {
		return t, err
	}
	queueWait := d.x.empty[d.pace] * clock / (clock - d.states[d.pace].rate*t.past[r.lost]) // Pollaczek and Khinchine
	toPace := make([]float64, r.States())
	for s := range d.states {
		t.past[s] *= queueWait * d.x.visits[d.pace] / d.x.visits[s]
		to, weights := r.Row(s)
		for i := range to {
			if int(to[i]) == d.pace {
				toPace[s] = weights[i]
			}
		}
	}
	if t.future, err = r.until(d.pace, d.target).Expected(ctx, toPace); err != nil {
		return t, err
	}
	t.future[d.pace] = 1
	after := func(s int) (sum float64) {
		for to, weight := range r.firstStep(s) {
			sum += weight * t.future[to]
		}
		return sum
	}
	t.miss, t.future[d.target] = after(d.pace), after(d.target)
	return t, nil
}

// addTo takes the passages of a machine that never idles for a stream. The slopes of the transforms are central
// differences, which leaves the second moments right to about eight digits.
func (d idling) addTo(ctx context.Context, p passages) error {
	clock, err := d.clock(ctx)
	if err != nil {
		return err
	}
	width := 1e-5 * clock
	var at [3]transforms
	for i := range at {
		if at[i], err = d.transforms(ctx, clock+float64(i-1)*width); err != nil {
			return err
		}
	}
	fall := func(below, above float64) float64 { return (below - above) / (2 * width) }
	rate, job := d.states[d.pace].rate, fall(at[0].miss, at[2].miss)
	busy := job / (1 - rate*job) // the mean of a busy period, counting one that meets the target as 0
	// What an empty queue adds to the two moments of the passage from the pacing state.
	extra := 1 / clock
	extraSquare := 2 * extra * (extra + p.mean[d.pace] + rate*busy*extra)
	for s := range d.drawnStates {
		past, future := at[1].past[s], at[1].future[s]
		untilEmpty := fall(at[0].past[s], at[2].past[s])*future*rate*busy + past*fall(at[0].future[s], at[2].future[s])*(1+rate*busy)
		p.mean[s] += past * future * extra
		p.square[s] += 2*untilEmpty*extra + past*future*extraSquare
	}
	return nil
}

// exactPassages is for a machine with one pacing state, which is not the journey's target.
func (m *model) exactPassages(ctx context.Context, x *measures, j journey) (passages, error) {
	p, err := j.withoutIdling(ctx, x)
	if err != nil {
		return p, err
	}
	return p, idling{m, x, x.pacing[0], j.target}.addTo(ctx, p)
}
