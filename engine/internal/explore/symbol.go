package explore

import (
	"fmt"

	"sojourn/engine/internal/vm"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A symbol is a value whose content is no part of the state.
type symbol struct {
	vm.NoParts
	nature nature
	origin vm.SiteID
	rate   float64 // of an exponential sample
	draw   *draw   // likewise
}

// A draw is what a sample has in common with its multiples.
type draw struct {
	isSpent  bool
	packedIn int // the process, from 1
	number   int // there
}

type nature uint8

const (
	forgotten   nature = iota // the value of a dead variable
	present                   // currentTime, in the instant in which it was read
	clocked                   // computed from the clock, or an earlier reading of it
	exponential               // a sample that can still be the length of a delay
	spent                     // one that has been, or that two processes know
	kept                      // one that has waited while time passed
	altered                   // computed from one
	continuous                // a sample of another distribution, or computed from one
	statistic                 // what a monitor has estimated
)

func (s *symbol) Copy(*vm.Machine, vm.Purpose) vm.Payload { return s }
func (s *symbol) Clone(*vm.Cloner) vm.Payload             { return s }
func (s *symbol) Equal(vm.Payload, *vm.Comparison) bool   { return false }

type symbols struct {
	nothing vm.Value
	absorb  map[vm.Signature]*vm.Method
	refusal *kind.Refusal // why the step has failed, if the model is not at fault
}

func (e *explorer) initSymbols() {
	e.nothing, e.absorb = vm.Symbol(new(symbol)), make(map[vm.Signature]*vm.Method)
}

func symbolOf(v vm.Value) *symbol {
	s, _ := v.Payload().(*symbol)
	return s
}

func newSymbol(n nature, origin vm.SiteID) vm.Value {
	return vm.Symbol(&symbol{nature: n, origin: origin})
}

func (s *symbol) current() nature {
	if s.nature == exponential && s.draw.isSpent {
		return spent
	}
	return s.nature
}

// derived returns the result of a computation on values of which some are symbols.
func (e *explorer) derived(values ...vm.Value) vm.Value {
	for _, v := range values {
		switch s := symbolOf(v); {
		case s == nil || s.nature == forgotten:
		case s.nature == present:
			return newSymbol(clocked, s.origin)
		case s.nature == exponential:
			return newSymbol(altered, s.origin)
		default:
			return vm.Symbol(s)
		}
	}
	return e.nothing
}

// here returns the innermost site in the user's own files that the step has reached.
func (e *explorer) here() vm.SiteID {
	b := e.bench
	if b.Sites[b.Site].Library {
		for _, call := range b.Machine.DataCalls() {
			if !b.Sites[call.From].Library {
				return call.From
			}
		}
	}
	return b.Site
}

// refuseStep ends the step that is being taken.
func (e *explorer) refuseStep(site vm.SiteID, advice, format string, args ...any) {
	e.refusal = &kind.Refusal{Place: e.placeOf(site), Reason: fmt.Sprintf(format, args...), Advice: advice}
	e.bench.Failf("refused")
}

// Now implements [vm.Symbols].
func (e *explorer) Now(site vm.SiteID) vm.Value { return newSymbol(present, site) }

// Test implements [vm.Symbols].
func (e *explorer) Test(site vm.SiteID, v vm.Value) {
	if !e.bench.Facts.Ignores(e.placeOf(site)) {
		e.bench.Site = site
		e.refuseUse(v, "a condition", "")
	}
}

// Rate implements [vm.Symbols].
func (e *explorer) Rate(site vm.SiteID, v vm.Value) float64 {
	s := symbolOf(v)
	if s.current() != exponential {
		e.bench.Site = site
		e.refuseUse(v, "a delay", "")
	}
	s.draw.isSpent = true
	return s.rate
}

// Refuse implements [vm.Symbols].
func (e *explorer) Refuse(v vm.Value) { e.refuseUse(v, "the behaviour", "") }

// refuseUse blames the place where a symbol was made, and names the one where it matters.
func (e *explorer) refuseUse(v vm.Value, use, remedy string) {
	s, at := symbolOf(v), e.here()
	if s.nature == forgotten {
		e.refuseStep(at, suggestRun, "%s here depends on a variable that the solver has left out of the state", use)
	}
	use += " " + whereFrom(e.placeOf(s.origin), e.placeOf(at))
	var reason string
	switch s.current() {
	case present, clocked:
		reason = "%s depends on currentTime, which would put the clock in the state"
	case exponential, altered:
		reason = "%s depends on this continuous sample; an Exponential sample can only be scaled and then be the length of one delay"
	case spent:
		reason = "%s depends on this continuous sample, which is kept in a variable and used more than once"
	case kept:
		reason = "%s depends on this continuous sample, which is kept in a variable while time passes"
		remedy = "draw it where the delay starts"
	case continuous:
		reason = "%s depends on this continuous sample, which has infinitely many outcomes"
		remedy = "take Exponential for a delay, and Bernoulli, Discrete, DiscreteUniform or randomInt for a choice"
	default:
		reason = "%s depends on the statistics of a monitor, which are no part of the state"
	}
	if remedy != "" {
		remedy += ", or "
	}
	e.refuseStep(s.origin, remedy+suggestRun, reason, use)
}

// whereFrom names a place for someone who is looking at another.
func whereFrom(from, to syntax.Place) string {
	if to.Source == nil {
		return "elsewhere"
	} else if from.Source != to.Source {
		return "at " + to.String()
	}
	line, _ := to.Position()
	return fmt.Sprint("on line ", line)
}

// Method implements [vm.Symbols].
func (e *explorer) Method(s *vm.Selector) *vm.Method {
	method := e.absorb[s.Signature]
	if method == nil {
		name := s.Name
		method = &vm.Method{Name: name, Native: true, Effect: vm.Reads}
		setBody(method, s.Arity, func(self vm.Value, arguments []vm.Value) vm.Value { return e.compute(name, self, arguments) })
		e.absorb[s.Signature] = method
	}
	return method
}

// compute is a call without side effects, whose receiver or argument is a symbol.
func (e *explorer) compute(name string, self vm.Value, arguments []vm.Value) vm.Value {
	var other vm.Value
	if len(arguments) == 1 {
		other = arguments[0]
	}
	switch name {
	case "rewardBM", "rewardRC":
		e.Refuse(self)
	case "asReal", "asFloat", "deepCopy", "shallowCopy":
		return self
	case "*", "/":
		if v, ok := scaled(self, other, name == "/"); ok {
			return v
		} else if v, ok := scaled(other, self, false); ok && name == "*" {
			return v
		}
	case "&", "|":
		if decisive := vm.Bool(name == "|"); self == decisive || other == decisive {
			return decisive
		}
	case "=", "==", "!=", "!==":
		if s := symbolOf(e.derived(self, other)); (self.IsNil() || other.IsNil()) && s.nature != forgotten && s.nature != statistic {
			return vm.Bool(name[0] == '!')
		}
	case "isOfType":
		if s := symbolOf(self); s != nil && (s.nature == present || s.nature == exponential) && !other.IsSymbol() {
			return e.bench.Send(e.bench.Selectors[vm.Signature{Name: name, Arity: 1}], vm.Real(1), other)
		}
	}
	return e.derived(append([]vm.Value{self}, arguments...)...)
}

// scaled multiplies or divides an exponential sample by a constant.
func scaled(sample, factor vm.Value, divides bool) (vm.Value, bool) {
	s, x := symbolOf(sample), factor.Number()
	if s == nil || s.nature != exponential || !factor.IsReal() && !factor.IsFloat() {
		return sample, false
	} else if x == 0 && !divides {
		return factor, true
	}
	multiple := *s
	if multiple.rate = s.rate / x; divides {
		multiple.rate = s.rate * x
	}
	return vm.Symbol(&multiple), isRate(multiple.rate)
}

func isRate(x float64) bool { return x > 1e-300 && x < 1e300 }

func (e *explorer) packSymbol(p *vm.Packer, s *symbol) {
	n := s.current()
	p.Count(int(n))
	p.Count(int(s.origin))
	if n == exponential {
		p.Number(s.rate)
	}
	if p != &e.packer || n != present && n != exponential {
		return
	}
	if e.isYoung = true; n == present {
		return
	}
	d := s.draw
	if d.packedIn == 0 {
		d.packedIn, d.number = e.packing+1, len(e.draws)-e.firstDraw
		e.draws = append(e.draws, d)
	} else if d.packedIn != e.packing+1 {
		d.isSpent, e.mustRepack = true, true
	}
	p.Count(d.number)
}

func (e *explorer) unpackSymbol(u *vm.Unpacker) *symbol {
	s := &symbol{nature: nature(u.Count()), origin: vm.SiteID(u.Count())}
	if s.nature == exponential {
		s.rate = u.Number()
		number := u.Count()
		for len(e.draws) <= number {
			e.draws = append(e.draws, new(draw))
		}
		s.draw = e.draws[number]
	}
	if e.isAging && s.nature == present {
		s.nature = clocked
	} else if e.isAging && s.nature == exponential {
		s.nature = kept
	}
	return s
}
