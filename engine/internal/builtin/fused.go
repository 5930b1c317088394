package builtin

import (
	"sojourn/engine/internal/vm"
)

// These are the methods that models call in their innermost loops, each fused with its call into one closure.
// One handles only the usual case. For any other it makes the call, so the errors live in one place: the method.

var fused = map[string]map[vm.Signature]func(*vm.CallSite) vm.Expr{
	"Array": {{Name: "at", Arity: 1}: fusedAt, {Name: "putAt", Arity: 2}: fusedPutAt},
	"Queue": {
		{Name: "isEmpty"}: fusedIsEmpty, {Name: "occupation"}: fusedOccupation,
		{Name: "inspect"}: fusedInspect, {Name: "remove"}: fusedRemove, {Name: "add", Arity: 1}: fusedAdd,
	},
	"Exponential":           {{Name: "sample"}: fusedExponential},
	"LongRunSampleAverage":  fusedSampleRewards,
	"LongRunSampleVariance": fusedSampleRewards,
	"LongRunTimeAverage":    fusedTimedRewards,
	"LongRunTimeVariance":   fusedTimedRewards,
	"LongRunRateAverage":    fusedTimedRewards,
}

func fusedAt(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, index := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if c.Expects(f, self) && index.IsInt() {
			if items, i := arrayOf(self).items, index.Bits()-1; i < uint64(len(items)) {
				return items[i]
			}
		}
		return c.Send(f, self, index)
	}
}

func fusedPutAt(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, index, v := c.Receiver.Get(f), c.Arguments[0].Get(f), c.Arguments[1].Get(f)
		if c.Expects(f, self) && index.IsInt() {
			if items, i := arrayOf(self).items, index.Bits()-1; i < uint64(len(items)) {
				items[i] = v
				return self
			}
		}
		return c.Send(f, self, index, v)
	}
}

func fusedIsEmpty(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self := c.Receiver.Get(f)
		if c.Expects(f, self) {
			return vm.Bool(bufferOf(self).size() == 0)
		}
		return c.Send(f, self)
	}
}

func fusedOccupation(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self := c.Receiver.Get(f)
		if c.Expects(f, self) {
			return sizeValue(bufferOf(self).size())
		}
		return c.Send(f, self)
	}
}

func fusedInspect(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self := c.Receiver.Get(f)
		if c.Expects(f, self) {
			if b := bufferOf(self); uint(b.head) < uint(len(b.store)) {
				return b.store[b.head]
			}
		}
		return c.Send(f, self)
	}
}

func fusedRemove(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self := c.Receiver.Get(f)
		if c.Expects(f, self) {
			if b := bufferOf(self); b.size() > 0 {
				return b.popFront()
			}
		}
		return c.Send(f, self)
	}
}

func fusedAdd(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, v := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if c.Expects(f, self) {
			if b := bufferOf(self); len(b.store) < cap(b.store) && !b.isFull() && b.size() < vm.MaxElements {
				b.store = append(b.store, v)
				return self
			}
		}
		return c.Send(f, self, v)
	}
}

func fusedExponential(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self := c.Receiver.Get(f)
		if c.Expects(f, self) {
			// No sample overflows at a rate above this.
			const leastRate = 1e-300
			variables := self.Object().Slots[:2]
			if g, ok := variables[0].Payload().(*generator); ok && g.hasStream && variables[1].IsReal() && variables[1].Number() > leastRate {
				bits := g.stream.Uint64()
				x, isInside := layerPoint(bits)
				if !isInside {
					x = g.exponentialFrom(bits)
				}
				return vm.Real(x / variables[1].Number())
			}
		}
		return c.Send(f, self)
	}
}

var (
	fusedSampleRewards = map[vm.Signature]func(*vm.CallSite) vm.Expr{
		{Name: "rewardBM", Arity: 1}: fusedSampleBM, {Name: "rewardRC", Arity: 2}: fusedSampleRC,
	}
	fusedTimedRewards = map[vm.Signature]func(*vm.CallSite) vm.Expr{
		{Name: "rewardBM", Arity: 2}: fusedTimedBM, {Name: "rewardRC", Arity: 3}: fusedTimedRC,
	}
)

// plainNumber converts a Real or a word-sized Integer.
func plainNumber(v vm.Value) (float64, bool) {
	if v.IsInt() {
		return float64(v.Int()), true
	}
	return v.Number(), v.IsReal()
}

func monitorIn(self vm.Value) *Monitor { return &self.Object().Payload.(*Observer).monitor }

func fusedSampleBM(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, reward := c.Receiver.Get(f), c.Arguments[0].Get(f)
		if x, ok := plainNumber(reward); ok && c.Expects(f, self) {
			if mon := monitorIn(self); mon.Samples < mon.quietBatch {
				mon.Add(x)
				return self
			}
		}
		return c.Send(f, self, reward)
	}
}

func fusedSampleRC(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, reward, flag := c.Receiver.Get(f), c.Arguments[0].Get(f), c.Arguments[1].Get(f)
		if x, ok := plainNumber(reward); ok && flag.IsBool() && c.Expects(f, self) {
			if mon := monitorIn(self); mon.Samples < mon.quietCycles {
				if flag.Bool() {
					mon.StartCycle()
				}
				mon.Add(x)
				return self
			}
		}
		return c.Send(f, self, reward, flag)
	}
}

func fusedTimedBM(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, reward, time := c.Receiver.Get(f), c.Arguments[0].Get(f), c.Arguments[1].Get(f)
		if x, ok := plainNumber(reward); ok && time.IsReal() && c.Expects(f, self) {
			if mon := monitorIn(self); mon.Samples < mon.quietBatch && time.Number() >= mon.Since() {
				mon.Elapse(time.Number())
				mon.Hold(x)
				return self
			}
		}
		return c.Send(f, self, reward, time)
	}
}

func fusedTimedRC(c *vm.CallSite) vm.Expr {
	return func(f *vm.Frame) vm.Value {
		self, reward, time, flag := c.Receiver.Get(f), c.Arguments[0].Get(f), c.Arguments[1].Get(f), c.Arguments[2].Get(f)
		if x, ok := plainNumber(reward); ok && time.IsReal() && flag.IsBool() && c.Expects(f, self) {
			if mon := monitorIn(self); mon.Samples < mon.quietCycles && time.Number() >= mon.Since() {
				if mon.Elapse(time.Number()); flag.Bool() {
					mon.StartCycle()
				}
				mon.Hold(x)
				return self
			}
		}
		return c.Send(f, self, reward, time, flag)
	}
}
