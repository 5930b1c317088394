package explore

import (
	"path/filepath"
	"slices"
	"strings"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/vm"
)

// A body is a method of any arity.
type body func(self vm.Value, arguments []vm.Value) vm.Value

func setBody(method *vm.Method, arity int, do body) {
	switch arity {
	case 0:
		method.Call0 = func(_ *vm.Machine, self vm.Value) vm.Value { return do(self, nil) }
	case 1:
		method.Call1 = func(_ *vm.Machine, self, a vm.Value) vm.Value { return do(self, []vm.Value{a}) }
	case 2:
		method.Call2 = func(_ *vm.Machine, self, a, b vm.Value) vm.Value { return do(self, []vm.Value{a, b}) }
	case 3:
		method.Call3 = func(_ *vm.Machine, self, a, b, c vm.Value) vm.Value { return do(self, []vm.Value{a, b, c}) }
	default:
		method.CallN = func(_ *vm.Machine, self vm.Value, arguments []vm.Value) vm.Value { return do(self, arguments) }
	}
}

func bodyOf(m *vm.Machine, method vm.Method) body {
	return func(self vm.Value, a []vm.Value) vm.Value {
		switch len(a) {
		case 0:
			return method.Call0(m, self)
		case 1:
			return method.Call1(m, self, a[0])
		case 2:
			return method.Call2(m, self, a[0], a[1])
		case 3:
			return method.Call3(m, self, a[0], a[1], a[2])
		}
		return method.CallN(m, self, a)
	}
}

// replaceNatives teaches the program's native methods about symbols, and cuts them off from the world outside.
func (e *explorer) replaceNatives() {
	done := make(map[*vm.Method]bool)
	for signature, s := range e.bench.Selectors {
		for _, method := range s.Methods {
			if method == nil || done[method] || !method.Native && method.Name != "PerformanceMonitor.logTo" {
				continue
			}
			done[method] = true
			class, _, _ := strings.Cut(method.Name, ".")
			do := e.standIn(class, signature.Name, method.Effect, bodyOf(&e.bench.Machine, *method))
			setBody(method, signature.Arity, do)
		}
	}
}

func (e *explorer) standIn(class, name string, effect vm.Effect, native body) body {
	switch {
	case class == "Observer" || class == "PerformanceMonitor" || strings.HasPrefix(class, "LongRun"):
		return e.monitorMethod(class, name, native)
	case effect == vm.Draws:
		return e.sampler(class, name, native)
	case class == "Console" || class == "FileOut" || class == "FileIn" || class == "Socket":
		return e.outside(class, name, native)
	case class == "Object" && (name == "error" || name == "assert"):
		return func(self vm.Value, arguments []vm.Value) vm.Value {
			if last := len(arguments) - 1; arguments[last].IsSymbol() {
				arguments[last] = e.bench.NewString("the model reports an error here, with a text that only a run can give")
			}
			return native(self, arguments)
		}
	}
	isKeyed := class == "Set" || class == "Bag" || class == "Map"
	isPure := class == "Object" || class == "String" || class == "ConfidenceInterval" && name != "withParameters" || slices.Contains(vm.FixedClasses[:], class)
	spellsOut := name == "printString" || name == "marshal" || name == "asJSON"
	return func(self vm.Value, arguments []vm.Value) vm.Value {
		if spellsOut {
			if inside := e.bench.SymbolIn(self); !inside.IsNil() {
				return e.derived(inside)
			}
		}
		switch {
		case !self.IsSymbol() && !slices.ContainsFunc(arguments, vm.Value.IsSymbol):
		case class == "String" && effect <= vm.WritesElement:
			return e.blur(self, arguments)
		case isPure:
			return e.compute(name, self, arguments)
		case isKeyed && arguments[0].IsSymbol():
			e.Refuse(arguments[0])
		}
		return native(self, arguments) // which stores the symbol, or else calls it unfit
	}
}

// blur turns a String into a symbol, for all who refer to it, since a symbol has been written into it.
func (e *explorer) blur(text vm.Value, arguments []vm.Value) vm.Value {
	o, result := text.Object(), e.derived(arguments...)
	if len(o.Slots) > 0 || o.Payload.(*vm.Text).IsKey {
		e.Refuse(result)
	}
	o.Class, o.Payload = vm.ObjectID, result.Payload()
	return text
}

// sampler leaves the finite distributions to the oracle, and gives a symbol for a sample of any other.
func (e *explorer) sampler(class, name string, native body) body {
	isFinite := class == "Bernoulli" || class == "DiscreteUniform" || class == "Discrete" || name == "randomInt"
	return func(self vm.Value, arguments []vm.Value) vm.Value {
		b := e.bench
		if b.Facts != nil && b.Facts.Ignores(e.placeOf(b.Site)) {
			return e.nothing
		}
		site := e.here()
		if builtin.TakeAsFresh(self) {
			e.given = append(e.given, given{event: event{what: fixedSeed, site: site}})
		}
		sample := native(self, arguments) // which checks the parameters
		if isFinite {
			return sample
		}
		var parameters [2]float64
		for i := 1; i < len(self.Object().Slots) && i <= len(parameters); i++ {
			parameters[i-1], _ = self.Object().Slots[i].AsNumber()
		}
		rate := 0.0
		switch {
		case class == "Exponential":
			rate = parameters[0]
		case (class == "Gamma" || class == "Weibull") && parameters[0] == 1:
			rate = 1 / parameters[1]
		case (class == "Uniform" || class == "Normal") && parameters[1] == 0:
			return sample
		}
		if !isRate(rate) {
			return newSymbol(continuous, site)
		}
		return vm.Symbol(&symbol{nature: exponential, origin: site, rate: rate, draw: new(draw)})
	}
}

// outside drops what is written. A file may be read within one step, which reads the same each time.
func (e *explorer) outside(class, name string, native body) body {
	return func(self vm.Value, arguments []vm.Value) vm.Value {
		if class == "Socket" {
			e.refuseStep(e.here(), suggestRun, "this uses a socket, and its peer is no part of the model")
		}
		if name == "source" || name == "destination" {
			if path, ok := arguments[0].Payload().(*vm.Text); ok {
				file := filepath.Base(path.String())
				if other, isKnown := e.files[file]; isKnown && other != class {
					e.refuseStep(e.here(), suggestRun, "the model both writes and reads %s, and solving writes no file", file)
				}
				e.files[file] = class
			}
		}
		if class != "FileIn" {
			return self
		}
		e.lastRead = e.here()
		return native(self, arguments)
	}
}
