package vm

// This file lets a solver run the model's code on values that stand for many: a clock, a continuous sample.
// Such a symbol fails every quick test for a number or a Boolean, so the hooks lie on paths that a run seldom takes.

// Symbols gives a meaning to the symbolic values of a machine.
type Symbols interface {
	// Now returns the value of currentTime.
	Now(SiteID) Value
	// Method returns what a call does to a symbol.
	Method(*Selector) *Method
	// Test is told of a condition that is a symbol. If it returns, the condition is false.
	Test(SiteID, Value)
	// Rate returns that of the exponential delay whose length is a symbol.
	Rate(SiteID, Value) float64
	// Refuse ends the step, since the content of a symbol is needed.
	Refuse(Value)
}

// An Oracle decides the draws from finite distributions, in place of their generators.
type Oracle interface {
	// Pick returns an outcome below count. A nil weight makes them all equally likely.
	Pick(count int64, weight func(outcome int64) float64) int64
}

// Symbol makes a symbolic value. It counts as primitive, so it is never copied.
func Symbol(meaning Payload) Value { return Ref(&Object{Class: ObjectID, Payload: meaning}) }

// IsSymbol reports whether v was made by [Symbol].
func (v Value) IsSymbol() bool {
	return v.object != nil && v.object.Class == ObjectID && v.object.Payload != nil
}

func (m *Machine) refuseSymbols(values ...Value) {
	for _, v := range values {
		if v.IsSymbol() {
			m.Symbols.Refuse(v)
		}
	}
}

// SymbolIn returns a symbol that an object refers to, directly or not, or else nil.
func (m *Machine) SymbolIn(v Value) (found Value) {
	if v.IsPrimitive() {
		return found
	}
	look := func(values []Value) {
		for _, part := range values {
			if part.IsSymbol() {
				found = part
			}
		}
	}
	m.reach(v, func(o *Object) {
		if look(o.Slots); o.Payload != nil {
			look(o.Payload.Parts())
		}
	})
	return found
}
