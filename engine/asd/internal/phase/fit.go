package phase

import (
	"errors"
	"fmt"
	"math"
)

// ErrMoments is wrapped by the error for numbers that are not the moments of any time.
var ErrMoments = errors.New("no distribution of a time has these moments")

const (
	// onBorder is the relative distance within which moments are taken to lie on a border between two cases of the fit.
	onBorder = 1e-11
	// nearWhole is how near 1/(m2−1) may come to a whole number, where the rates of the plain fit grow without bound.
	nearWhole = 1e-3
	// slack is the relative amount by which computed moments may be impossible before that is an error.
	slack = 1e-9
)

// Fit returns a phase type with three given moments, by the closed form of Osogami and Harchol-Balter (2006): 0 with
// some probability, and otherwise an Erlang time followed by a Coxian one of two phases.
//
// The order grows without bound as the time nears a constant, or a choice between 0 and a constant. If it would pass
// maxOrder, exact is false and the third moment gives way. The second does too if the squared coefficient of variation
// is below 1/maxOrder, the least that so many phases can have. The mean is always kept.
func Fit(m Moments, maxOrder int) (p Type, exact bool, err error) {
	return fitBy(shape.fit, m, maxOrder)
}

// FitPositive is [Fit] without mass at zero, unless the time is always 0. It may need one phase more.
func FitPositive(m Moments, maxOrder int) (p Type, exact bool, err error) {
	return fitBy(shape.fitPositive, m, maxOrder)
}

// FitWait is [Fit] for a wait that is above 0 with probability busy. The moments count the waits of 0 too.
func FitWait(busy float64, m Moments, maxOrder int) (p Type, exact bool, err error) {
	if m == (Moments{}) {
		return Zero(), true, nil
	} else if !(busy > 0 && busy <= 1+slack) {
		return Zero(), false, fmt.Errorf("%w: a mean of %g, and above 0 with probability %g", ErrMoments, m.M1, busy)
	}
	busy = min(busy, 1)
	p, exact, err = Fit(m.Weighted(1/busy), maxOrder)
	return p.weighted(busy), exact, err
}

func fitBy(method func(shape, int) (form, bool), m Moments, maxOrder int) (Type, bool, error) {
	if m == (Moments{}) {
		return Zero(), true, nil
	}
	s := shapeOf(m)
	if !(m.M1 > 0 && s.m2 >= 1-slack && s.m3 >= s.m2*(1-slack)) || math.IsInf(s.m3, 0) {
		return Zero(), false, fmt.Errorf("%w: %g, %g and %g", ErrMoments, m.M1, m.M2, m.M3)
	}
	f, exact := method(s, max(maxOrder, 1))
	return f.build(m.M1), exact, nil
}

// A shape is what three moments say apart from the scale: m2 = M2/M1² and m3 = M3/(M1·M2). Every time has
// m3 ≥ m2 ≥ 1, and the phase types are those with m3 > m2 > 1.
type shape struct{ m2, m3 float64 }

func shapeOf(m Moments) shape { return shape{m.M2 / m.M1 / m.M1, m.M3 / m.M2 / m.M1} }

// excess returns by how much m3 exceeds 2·m2−1, that of the gamma distribution with the same variance.
func (s shape) excess() float64 {
	if excess := s.m3 - (2*s.m2 - 1); math.Abs(excess) > onBorder*s.m3 {
		return excess
	}
	return 0
}

// A form is a fit before its matrix is made. It passes through an exponential lead, if that is above 0, and then with
// probability enter through the equal phases, the first phase and, with probability onward, the second.
// All times are means.
type form struct {
	lead, enter           float64
	equal                 int
	each                  float64
	first, onward, second float64
}

func erlangForm(phases int) form {
	each := 1 / float64(phases)
	return form{enter: 1, equal: phases - 1, each: each, first: each}
}

func (f form) order() int {
	order := f.equal + 1
	if f.lead > 0 {
		order++
	}
	if f.onward > 0 {
		order++
	}
	return order
}

func (f form) scaled(factor float64) form {
	f.lead, f.each, f.first, f.second = f.lead*factor, f.each*factor, f.first*factor, f.second*factor
	return f
}

// entered returns the form that is f with probability p and otherwise 0, and has the mean of f.
func (f form) entered(p float64) form {
	f.enter = p
	return f.scaled(1 / p)
}

func (f form) build(mean float64) Type {
	f = f.scaled(mean)
	p, i := blank(f.order()), 0
	add := func(mean, onward float64) {
		p.T.Set(i, i, -1/mean)
		if i++; onward > 0 {
			p.T.Set(i-1, i, onward/mean)
		}
	}
	if p.Start[0] = f.enter; f.lead > 0 {
		p.Start[0] = 1
		add(f.lead, f.enter)
	}
	for range f.equal {
		add(f.each, 1)
	}
	if add(f.first, f.onward); f.onward > 0 {
		add(f.second, 0)
	}
	return p
}

// fit returns a form of mean 1, and whether it has the shape.
func (s shape) fit(maxOrder int) (f form, exact bool) {
	if f, ok := s.match(maxOrder); ok {
		return f, true
	}
	least := 1 + 1/float64(maxOrder)
	if s.m2 <= least {
		return erlangForm(maxOrder), false
	} else if f, ok := onGammaLine(s.m2-1, maxOrder); ok && s.excess() >= 0 {
		return f, false
	}
	return erlangForm(maxOrder).entered(least / s.m2), false // the least third moment that goes with the second
}

// match returns the form of mean 1 that has the shape, if there is one of at most maxOrder phases.
func (s shape) match(maxOrder int) (f form, ok bool) {
	excess, k := s.excess(), 1/(s.m2-1)
	switch {
	case s.m2 <= 1 || s.m3 <= s.m2:
		return f, false
	case excess == 0:
		return onGammaLine(s.m2-1, maxOrder)
	case excess < 0:
		p := 1 / (2*s.m2 - s.m3)
		f, ok = onGammaLine((s.m3-s.m2)*p, maxOrder)
		return f.entered(p), ok
	case k > 0.5 && math.Abs(k-math.Round(k)) < nearWhole:
		p := (s.m2*s.m2 + 2*s.m2 - 1) / (2 * s.m2 * s.m2) // moves k on by about a half
		f, ok = shape{p * s.m2, p * s.m3}.aboveGammaLine(maxOrder)
		return f.entered(p), ok
	}
	return s.aboveGammaLine(maxOrder)
}

// onGammaLine matches the gamma distribution of mean 1 and a variance.
func onGammaLine(variance float64, maxOrder int) (f form, ok bool) {
	k := 1 / variance
	if whole := math.Round(k); whole >= 1 && whole <= float64(maxOrder) && math.Abs(variance-1/whole) <= onBorder {
		return erlangForm(int(whole)), true
	} else if k > float64(maxOrder) || maxOrder < 2 {
		return f, false
	}
	return erlangCoxian(max(int(k)-1, 0), variance, 0)
}

func (s shape) aboveGammaLine(maxOrder int) (f form, ok bool) {
	k := 1 / (s.m2 - 1)
	if math.Floor(k)+2 > float64(maxOrder) {
		return f, false
	}
	return erlangCoxian(int(k), s.m2-1, s.m2*s.excess())
}

// erlangCoxian returns the form of mean 1 with a number of equal phases, the variance v and the third cumulant
// 2v² + surplus, if the two phases that follow can make up the rest.
//
// These are the published formulas, rearranged so that nothing cancels. Each equal phase has the mean v, which leaves
// the Coxian a mean x and a variance v·x. The means of its phases are x+d for both roots of d² − g·d − h.
func erlangCoxian(equal int, v, surplus float64) (f form, ok bool) {
	x := 1 - float64(equal)*v
	g, h, product := 2*(v-2*x)/3, x*(v-x)/2, x*(v+x)/6
	discriminant := max(0, 2*(2*v-x)*(v+x)/9)
	if surplus != 0 {
		shift := surplus / (3 * (v - x))
		g, product = g+shift/x, product+shift
		discriminant = g*g + 4*h
	}
	low := (g - math.Sqrt(discriminant)) / 2
	high := -h / low
	if g > 0 {
		high = (g + math.Sqrt(discriminant)) / 2
		low = -h / high
	}
	f = form{enter: 1, equal: equal, each: v, first: product / (x + high), onward: -low / (x + high), second: x + high}
	ok = f.first > 0 && f.second > 0 && f.onward > 0 && f.onward <= 1+rounding && (surplus != 0 || 2*v >= x-onBorder)
	f.onward = min(f.onward, 1)
	return f, ok
}

// fitPositive is fit without mass at zero. Where the order does not suffice, m3 moves in steps to the gamma line, on
// which the fewest phases are needed.
func (s shape) fitPositive(maxOrder int) (f form, exact bool) {
	const steps = 8
	for step := range steps + 1 {
		moved := shape{s.m2, s.m3 - s.excess()*float64(step)/steps}
		if step == steps {
			moved.m3 = 2*s.m2 - 1
		}
		if f, ok := moved.matchPositive(maxOrder); ok {
			return f, step == 0
		}
	}
	return erlangForm(maxOrder), false
}

func (s shape) matchPositive(maxOrder int) (best form, found bool) {
	// Two phases often do. Near the variance of an exponential time they would need extreme rates.
	if maxOrder >= 2 && s.excess() != 0 && math.Abs(s.m2-2) >= nearWhole {
		if f, ok := erlangCoxian(0, s.m2-1, s.m2*s.excess()); ok {
			return f, true
		}
	}
	if f, ok := s.match(maxOrder); ok && f.enter == 1 {
		return f, true
	}
	// Split off an exponential lead, after which the rest may well be 0. Of those that need the fewest phases, the
	// longest keeps the rates closest together, and a very short one is not worth the phase that it may save.
	for lead := 0.5; maxOrder > 1 && (lead > 0.01 || !found && lead > 1e-6); lead /= 2 {
		rest := Moments{1 - lead, s.m2 - 2*lead, s.m2 * (s.m3 - 3*lead)}
		if rest.M2 <= 0 {
			continue
		}
		if f, ok := shapeOf(rest).match(maxOrder - 1); ok {
			best, found = f.scaled(rest.M1), true
			best.lead = lead
			maxOrder = best.order() - 1
		}
	}
	return best, found
}
