package builtin

import (
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/internal/vm"
)

// A distribution keeps its generator and parameters in the variables that distributions.poosl
// declares, and has no payload. So a subclass can read them, or seed the generator.
// The first variable is the generator, and the parameters follow in the order of their declaration.

func init() {
	register(bernoulliClass(), exponentialClass(), uniformClass(), discreteUniformClass(), normalClass(), gammaClass(),
		betaClass(), beta4Class(), pertClass(), triangleClass(), weibullClass(), discreteClass())
}

// A distribution is the variables of one.
type distribution []vm.Value

// variablesOf returns the generator and parameters of a distribution that is about to be sampled.
func variablesOf(m *vm.Machine, self vm.Value) (*generator, distribution) {
	variables := self.Object().Slots
	g, ok := variables[0].Payload().(*generator)
	if !ok || variables[1].IsNil() {
		m.Failf("this %s has no parameters: call withParameter or withParameters before %s", m.ClassOf(self).Name, m.Called())
	}
	return g, variables[1:]
}

// setParameters gives a distribution its parameters and, the first time, its stream.
func setParameters(m *vm.Machine, self vm.Value, parameters ...vm.Value) vm.Value {
	if self.Object().Slots[0].IsNil() {
		m.Send(m.Selectors[vm.Signature{Name: "initialise"}], self)
	}
	copy(self.Object().Slots[1:], parameters)
	return self
}

func require(m *vm.Machine, holds bool, wanted string, got vm.Value) {
	if !holds {
		m.FailArgument(wanted, got)
	}
}

func positive(m *vm.Machine, what string, v vm.Value) vm.Value {
	x := m.WantNumber(v)
	if x <= 0 {
		m.FailArgument(what+" above 0", v)
	}
	return vm.Real(x)
}

// ascending returns two numbers as Reals, and fails if the second is the smaller.
func ascending(m *vm.Machine, what string, low, high vm.Value) (vm.Value, vm.Value) {
	a, b := m.WantNumber(low), m.WantNumber(high)
	if a > b || !numeric.IsFinite(b-a) {
		m.Failf("%s needs %s in rising order, not %s and %s", m.Called(), what, vm.FormatReal(a), vm.FormatReal(b))
	}
	return vm.Real(a), vm.Real(b)
}

func finiteSample(m *vm.Machine, x float64) vm.Value {
	if !numeric.IsFinite(x) {
		m.Failf("the sample is not finite; check the parameters of the distribution")
	}
	return vm.Real(x)
}

// continuous makes a class whose samples are Reals.
func continuous(name string, sample func(m *vm.Machine, g *generator, d distribution) float64) *class {
	c := newClass(name, nil)
	c.def0("sample", vm.Draws, func(m *vm.Machine, self vm.Value) vm.Value {
		g, d := variablesOf(m, self)
		return finiteSample(m, sample(m, g, d))
	})
	return c
}

// positiveAt returns a parameter, which a subclass may have changed since it was checked.
func (d distribution) positiveAt(m *vm.Machine, i int) float64 {
	return positive(m, "a parameter", d[i]).Number()
}

func bernoulliClass() *class {
	c := newClass("Bernoulli", nil)
	c.def1("withParameter", vm.Writes, func(m *vm.Machine, self, probability vm.Value) vm.Value {
		p := m.WantNumber(probability)
		require(m, 0 <= p && p <= 1, "a probability from 0 to 1", probability)
		return setParameters(m, self, vm.Real(p))
	})
	sample := func(m *vm.Machine, self vm.Value) vm.Value {
		g, d := variablesOf(m, self)
		if m.Oracle != nil {
			p := min(max(m.WantNumber(d[0]), 0), 1)
			return vm.Bool(m.Oracle.Pick(2, func(outcome int64) float64 { return [...]float64{1 - p, p}[outcome] }) == 1)
		}
		return vm.Bool(g.uniform() < m.WantNumber(d[0]))
	}
	c.def0("sample", vm.Draws, sample)
	c.def0("yieldsSuccess", vm.Draws, sample)
	return c
}

func exponentialClass() *class {
	c := newClass("Exponential", nil)
	c.def1("withParameter", vm.Writes, func(m *vm.Machine, self, rate vm.Value) vm.Value {
		return setParameters(m, self, positive(m, "a rate", rate))
	})
	c.def0("sample", vm.Draws, func(m *vm.Machine, self vm.Value) vm.Value {
		g, d := variablesOf(m, self)
		return finiteSample(m, g.exponential()/m.WantNumber(d[0]))
	})
	return c
}

func uniformClass() *class {
	c := continuous("Uniform", func(m *vm.Machine, g *generator, d distribution) float64 {
		return m.WantNumber(d[0]) + g.uniform()*m.WantNumber(d[1])
	})
	c.def2("withParameters", vm.Writes, func(m *vm.Machine, self, low, high vm.Value) vm.Value {
		low, high = ascending(m, "its bounds", low, high)
		return setParameters(m, self, low, vm.Real(high.Number()-low.Number()))
	})
	return c
}

func discreteUniformClass() *class {
	c := newClass("DiscreteUniform", nil)
	whole := func(m *vm.Machine, v vm.Value) vm.Value {
		if v.Class() == vm.IntegerID {
			return v
		}
		x := m.WantNumber(v)
		require(m, x == math.Trunc(x), "whole numbers", v)
		return nearestInteger(x)
	}
	c.def2("withParameters", vm.Writes, func(m *vm.Machine, self, low, high vm.Value) vm.Value {
		ascending(m, "its bounds", low, high)
		low = whole(m, low)
		count := integerSum.apply(m, integerDifference.apply(m, whole(m, high), low), vm.Int(1))
		return setParameters(m, self, low, vm.Int(m.WantInt(count)))
	})
	c.def0("sample", vm.Draws, func(m *vm.Machine, self vm.Value) vm.Value {
		g, d := variablesOf(m, self)
		require(m, m.WantInt(d[1]) > 0, "at least one outcome", d[1])
		return integerSum.apply(m, vm.Int(g.pick(m, d[1].Int())), d[0])
	})
	return c
}

func normalClass() *class {
	c := continuous("Normal", func(m *vm.Machine, g *generator, d distribution) float64 {
		return m.WantNumber(d[0]) + rand.New(g).NormFloat64()*m.WantNumber(d[1])
	})
	c.def2("withParameters", vm.Writes, func(m *vm.Machine, self, mean, variance vm.Value) vm.Value {
		require(m, m.WantNumber(variance) >= 0, "a variance of 0 or more", variance)
		return setParameters(m, self, vm.Real(m.WantNumber(mean)), vm.Real(math.Sqrt(m.WantNumber(variance))))
	})
	return c
}

func gammaClass() *class {
	c := continuous("Gamma", func(m *vm.Machine, g *generator, d distribution) float64 {
		return distuv.Gamma{Alpha: d.positiveAt(m, 0), Beta: 1, Src: g}.Rand() * d.positiveAt(m, 1)
	})
	c.def2("withParameters", vm.Writes, func(m *vm.Machine, self, shape, scale vm.Value) vm.Value {
		return setParameters(m, self, positive(m, "a shape", shape), positive(m, "a scale", scale))
	})
	return c
}

func sampleBeta(m *vm.Machine, g *generator, d distribution) float64 {
	a, b := d.positiveAt(m, 0), d.positiveAt(m, 1)
	if !numeric.IsFinite(a + b) { // huge shapes overflow, and then all the mass is at the mean
		return a / 2 / (a/2 + b/2)
	}
	x := distuv.Beta{Alpha: a, Beta: b, Src: g}.Rand()
	if math.IsNaN(x) { // tiny shapes underflow, and then all the mass is at the two ends
		return distuv.Bernoulli{P: a / (a + b), Src: g}.Rand()
	}
	return x
}

func betaClass() *class {
	c := continuous("Beta", sampleBeta)
	c.def2("withParameters", vm.Writes, func(m *vm.Machine, self, a, b vm.Value) vm.Value {
		return setParameters(m, self, positive(m, "shapes", a), positive(m, "shapes", b))
	})
	return c
}

func beta4Class() *class {
	c := continuous("Beta4", func(m *vm.Machine, g *generator, d distribution) float64 {
		low, high := m.WantNumber(d[2]), m.WantNumber(d[3])
		return low + sampleBeta(m, g, d)*(high-low)
	})
	c.define("withParameters", 4, vm.Writes, vm.Method{CallN: func(m *vm.Machine, self vm.Value, p []vm.Value) vm.Value {
		low, high := ascending(m, "its bounds", p[2], p[3])
		return setParameters(m, self, positive(m, "shapes", p[0]), positive(m, "shapes", p[1]), low, high)
	}})
	return c
}

// threePoints checks a lower bound, a mode and an upper bound, and returns them as Reals.
func threePoints(m *vm.Machine, low, mode, high vm.Value) (l, c, h vm.Value) {
	ascending(m, "its bounds", low, high)
	l, c = ascending(m, "the lower bound and the mode", low, mode)
	_, h = ascending(m, "the mode and the upper bound", mode, high)
	return l, c, h
}

func pertClass() *class {
	c := newClass("PERT", nil)
	c.def3("withParameters", vm.Writes, func(m *vm.Machine, self, low, mode, high vm.Value) vm.Value {
		low, mode, high = threePoints(m, low, mode, high)
		share := 0.5
		if width := high.Number() - low.Number(); width > 0 {
			share = (mode.Number() - low.Number()) / width
		}
		// The shapes that give the classical mean, and a standard deviation of a sixth of the range.
		mean := (1 + 4*share) / 6
		sum := 36*mean*(1-mean) - 1
		return setParameters(m, self, vm.Real(mean*sum), vm.Real((1-mean)*sum), low, high, mode)
	})
	return c
}

func triangleClass() *class {
	c := continuous("Triangle", func(m *vm.Machine, g *generator, d distribution) float64 {
		low, mode, high := threePoints(m, d[0], d[1], d[2])
		width := high.Number() - low.Number()
		if width == 0 {
			return low.Number()
		}
		// From 0 to 1, since the square of the width may be out of range.
		unit := distuv.NewTriangle(0, 1, (mode.Number()-low.Number())/width, nil)
		return min(low.Number()+width*unit.Quantile(g.uniform()), high.Number())
	})
	c.def3("withParameters", vm.Writes, func(m *vm.Machine, self, low, mode, high vm.Value) vm.Value {
		low, mode, high = threePoints(m, low, mode, high)
		return setParameters(m, self, low, mode, high)
	})
	return c
}

func weibullClass() *class {
	c := continuous("Weibull", func(m *vm.Machine, g *generator, d distribution) float64 {
		return d.positiveAt(m, 1) * math.Pow(g.exponential(), 1/d.positiveAt(m, 0))
	})
	c.def2("withParameters", vm.Writes, func(m *vm.Machine, self, shape, mean vm.Value) vm.Value {
		shape, mean = positive(m, "a shape", shape), positive(m, "a mean", mean)
		return setParameters(m, self, shape, vm.Real(mean.Number()/math.Gamma(1+1/shape.Number())))
	})
	return c
}

// discreteClass has only the search; distributions.poosl keeps the outcomes and their running weights.
func discreteClass() *class {
	c := newClass("Discrete", nil)
	c.def0("sample", vm.Draws, func(m *vm.Machine, self vm.Value) vm.Value {
		g, d := variablesOf(m, self)
		outcomes, bounds := elementsOf(m, d[0]), elementsOf(m, d[1])
		if len(bounds) == 0 || len(bounds) != len(outcomes) || m.WantNumber(bounds[len(bounds)-1]) <= 0 {
			m.Failf("this Discrete has no outcome with a weight above 0")
		}
		if m.Oracle != nil {
			return outcomes[m.Oracle.Pick(int64(len(bounds)), func(i int64) float64 {
				if i == 0 {
					return m.WantNumber(bounds[0])
				}
				return m.WantNumber(bounds[i]) - m.WantNumber(bounds[i-1])
			})]
		}
		point := g.uniform() * m.WantNumber(bounds[len(bounds)-1])
		return outcomes[sort.Search(len(bounds)-1, func(i int) bool { return m.WantNumber(bounds[i]) > point })]
	})
	return c
}

func elementsOf(m *vm.Machine, array vm.Value) []vm.Value {
	require(m, array.Class() == m.Known[vm.ArrayClass].ID, "an Array", array)
	return array.Payload().Parts()
}
