package kind

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Shape is a family of distributions of a time.
type Shape uint8

// The shapes, with the way in which each is written.
const (
	Constant         Shape = iota // constant(time)
	Exponential                   // exp(mean)
	Uniform                       // uniform(low, high)
	Erlang                        // erlang(phases, mean)
	Hyperexponential              // hyperexp(p, mean1, mean2) or hyperexp(p1, mean1, p2, mean2, …)
)

var shapeNames = []string{"constant", "exp", "uniform", "erlang", "hyperexp"}

func (s Shape) String() string { return shapeNames[s] }

// maxPhases bounds the phases of an Erlang distribution, each of which a solver may make a state.
const maxPhases = 1_000_000

// A Distribution is that of a time. The zero Distribution is the constant 0, and a time that is always 0 is a constant.
type Distribution struct {
	Shape     Shape
	Mean      float64  // of every shape; NaN after an error
	Low, High float64  // of a uniform one
	Phases    int      // of an Erlang one
	Branches  []Branch // of a hyperexponential one; each has a probability and a mean above 0
}

// A Branch is one exponential distribution in a mixture.
type Branch struct{ Probability, Mean float64 }

// Time returns the distribution of a time. A plain number is a constant.
func (f Field) Time() Distribution { return f.TimeOr(Constant) }

// TimeOr is [Field.Time] where a plain number is the mean of a [Constant] or of an [Exponential] distribution.
func (f Field) TimeOr(plain Shape) Distribution {
	if f.node != nil && f.node.Type == String {
		c := calculation{text: f.node.Text, scope: &f.reader.scope}
		start := c.next()
		name := nameAt(c.text[start:])
		if c.at += len(name); slices.Contains(shapeNames, name) && c.accept("(") != 0 {
			d, objection := distributionOf(Shape(slices.Index(shapeNames, name)), c.arguments())
			if objection = cmp.Or(objection, d.objection()); objection != "" {
				c.failf(start, c.at, "%s", objection)
			} else if c.next() < len(c.text) {
				c.failf(c.at, len(c.text), "%s(…) must be the whole of a time: put the arithmetic inside its brackets", name)
			}
			if !f.conclude(&c) {
				return Distribution{Mean: math.NaN()}
			}
			f.noteSize(d.Mean)
			for _, b := range d.Branches {
				f.noteSize(b.Mean)
				f.noteSize(b.Probability)
			}
			return d
		}
	}
	d := withMean(plain, f.NonNegative())
	if objection := d.objection(); objection != "" {
		f.Errorf("%s", objection)
		return Distribution{Mean: math.NaN()}
	}
	return d
}

// objection refuses a mean whose rate is infinite, since solvers and runs work with the rates of the phases.
func (d Distribution) objection() string {
	shortest := d.Mean
	for _, b := range d.Branches {
		shortest = min(shortest, b.Mean)
	}
	if d.Shape == Constant || d.Shape == Uniform || !math.IsInf(float64(max(d.Phases, 1))/shortest, 0) {
		return ""
	}
	return fmt.Sprintf("a mean time of %v is too short to compute with: write 0, or choose another unit of time", shortest)
}

func withMean(shape Shape, mean float64) Distribution {
	if !(mean > 0) {
		shape = Constant
	}
	return Distribution{Shape: shape, Mean: mean}
}

func distributionOf(shape Shape, x []float64) (d Distribution, objection string) {
	if least := slices.Min(x); least < 0 {
		return d, fmt.Sprintf("%s takes no negative number, but is given %v", shape, least)
	}
	switch shape {
	case Uniform:
		if len(x) != 2 || x[0] > x[1] {
			return d, "write uniform(low, high), where low is at most high"
		} else if x[0] == x[1] {
			return withMean(Constant, x[0]), ""
		}
		return Distribution{Shape: Uniform, Mean: x[0]/2 + x[1]/2, Low: x[0], High: x[1]}, ""
	case Erlang:
		if len(x) != 2 || !isWhole(x[0]) || math.Round(x[0]) < 1 || x[0] > maxPhases {
			return d, fmt.Sprintf("write erlang(phases, mean), with a whole number of phases from 1 to %d", maxPhases)
		} else if d = withMean(Erlang, x[1]); d.Shape == Erlang {
			d.Phases = int(math.Round(x[0]))
		}
		return d, ""
	case Hyperexponential:
		return mixtureOf(x)
	}
	if len(x) != 1 {
		return d, fmt.Sprintf("write %s(mean), with one number", shape)
	}
	return withMean(shape, x[0]), ""
}

func mixtureOf(x []float64) (d Distribution, objection string) {
	if len(x) == 3 && x[0] <= 1 {
		x = []float64{x[0], x[1], 1 - x[0], x[2]}
	}
	if len(x)%2 != 0 {
		return d, "write hyperexp(p, mean1, mean2) with p from 0 to 1, or hyperexp(p1, mean1, p2, mean2, …)"
	}
	total := 0.0
	for pair := range slices.Chunk(x, 2) {
		if pair[1] == 0 {
			return d, "the means of hyperexp must be above 0"
		} else if pair[0] > 0 {
			d.Branches = append(d.Branches, Branch{pair[0], pair[1]})
		}
		total += pair[0]
	}
	if math.Abs(total-1) > 1e-9 {
		return d, fmt.Sprintf("the probabilities of hyperexp add up to %.10g, not 1", total)
	}
	d.Shape = Hyperexponential
	d.Mean = d.Moment(1)
	return d, ""
}

// Moment returns the mean of the time's nth power.
func (d Distribution) Moment(n int) (moment float64) {
	switch d.Shape {
	case Exponential:
		return erlangMoment(1, d.Mean, n)
	case Erlang:
		return erlangMoment(d.Phases, d.Mean, n)
	case Uniform:
		// (high^(n+1) - low^(n+1)) / (high - low), as a sum that does not cancel in a narrow range.
		for i := range n + 1 {
			moment += math.Pow(d.Low, float64(i)) * math.Pow(d.High, float64(n-i))
		}
		return moment / float64(n+1)
	case Hyperexponential:
		for _, b := range d.Branches {
			moment += b.Probability * erlangMoment(1, b.Mean, n)
		}
		return moment
	}
	return math.Pow(d.Mean, float64(n))
}

func erlangMoment(phases int, mean float64, n int) float64 {
	moment := 1.0
	for i := range n {
		moment *= mean * float64(phases+i) / float64(phases)
	}
	return moment
}

// String returns the time as a file has it.
func (d Distribution) String() string {
	switch d.Shape {
	case Uniform:
		return fmt.Sprintf("uniform(%v, %v)", d.Low, d.High)
	case Erlang:
		return fmt.Sprintf("erlang(%d, %v)", d.Phases, d.Mean)
	case Hyperexponential:
		pairs := make([]string, len(d.Branches))
		for i, b := range d.Branches {
			pairs[i] = fmt.Sprintf("%v, %v", b.Probability, b.Mean)
		}
		return "hyperexp(" + strings.Join(pairs, ", ") + ")"
	}
	return fmt.Sprintf("%s(%v)", d.Shape, d.Mean)
}

// New returns the POOSL expression that makes the time's Distribution from distributions.poosl. A constant needs none,
// and gives "nil".
func (d Distribution) New() string {
	switch d.Shape {
	case Exponential:
		return "new(Exponential) withParameter(" + RealLiteral(1/d.Mean) + ")"
	case Uniform:
		return "new(Uniform) withParameters(" + RealLiteral(d.Low) + ", " + RealLiteral(d.High) + ")"
	case Erlang:
		return "new(Gamma) withParameters(" + RealLiteral(float64(d.Phases)) + ", " + RealLiteral(d.Mean/float64(d.Phases)) + ")"
	case Hyperexponential:
		var text strings.Builder
		for _, b := range d.Branches {
			fmt.Fprintf(&text, " withParameters(%s, %s)", withMean(Exponential, b.Mean).New(), RealLiteral(b.Probability))
		}
		return "new(Discrete)" + text.String()
	}
	return "nil"
}

// NewSampler returns the POOSL that makes an object whose method sample draws a time. For a constant, the translation
// must have a class Always that gives back its parameter. For a hyperexponential time, it must have a class Mixture
// that samples the distribution which its parameter draws.
func (d Distribution) NewSampler() string {
	switch d.Shape {
	case Constant:
		return "new(Always) withParameter(" + RealLiteral(d.Mean) + ")"
	case Hyperexponential:
		return "new(Mixture) withParameter(" + d.New() + ")"
	}
	return d.New()
}

// Sample returns the POOSL expression that draws a time, given a variable that holds what [Distribution.New] made.
func (d Distribution) Sample(variable string) string {
	switch d.Shape {
	case Constant:
		return RealLiteral(d.Mean)
	case Hyperexponential:
		return variable + " sample sample"
	}
	return variable + " sample"
}
