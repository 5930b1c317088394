package vm

import "slices"

// A Comparison is one structural test for equality.
type Comparison struct {
	*Machine
	differs bool
	waiting []objectPair
	visited int
	assumed map[objectPair]bool
	current objectPair
	final   []finalTest
}

type finalTest struct {
	pair  objectPair
	holds func() bool
}

// assumptions are the pairs that the running final tests take to be equal, which ends a cycle through them.
type assumptions struct {
	pairs map[objectPair]bool
	order []objectPair
}

type objectPair struct{ a, b *Object }

// Equal is Object's =: the same class and equal contents. It survives cycles, and calls no overridden =.
func (m *Machine) Equal(a, b Value) bool {
	if m.Symbols != nil {
		m.refuseSymbols(a, b)
	}
	if a.Class() != b.Class() {
		return false
	}
	if a.IsPrimitive() {
		return equalPrimitives(a, b)
	}
	if text, ok := a.object.Payload.(*Text); ok && len(a.object.Slots) == 0 {
		return text.Equal(b.object.Payload, nil)
	}
	c := Comparison{Machine: m}
	c.Also(a, b)
	for !c.differs && len(c.waiting) > 0 {
		last := len(c.waiting) - 1
		pair := c.waiting[last]
		c.waiting = c.waiting[:last]
		c.compare(pair)
	}
	for _, test := range c.final {
		c.differs = c.differs || !m.passes(test)
	}
	return !c.differs
}

// Finally adds a condition on the two payloads that makes comparisons of its own, as a search in a Set does.
// It is tested only if all the plain conditions hold.
func (c *Comparison) Finally(holds func() bool) {
	c.final = append(c.final, finalTest{c.current, holds})
}

// passes keeps the assumption of a test that holds until the outermost test ends,
// or else a graph would be compared once for each path through it.
func (m *Machine) passes(test finalTest) (passed bool) {
	a := &m.assumed
	if a.pairs[test.pair] {
		return true
	}
	if a.pairs == nil {
		a.pairs = make(map[objectPair]bool)
	}
	before := len(a.order)
	a.pairs[test.pair], a.order = true, append(a.order, test.pair)
	defer func() {
		if !passed || before == 0 {
			for _, pair := range a.order[before:] {
				delete(a.pairs, pair)
			}
			a.order = slices.Delete(a.order, before, len(a.order))
		}
	}()
	m.Nested(func() { passed = test.holds() })
	return passed
}

func equalPrimitives(a, b Value) bool {
	if a.IsFloat() {
		return a.Number() == b.Number() // nan equals nothing
	}
	return Identical(a, b)
}

// Also adds the condition that a equals b.
func (c *Comparison) Also(a, b Value) {
	if c.Symbols != nil {
		c.refuseSymbols(a, b)
	}
	switch {
	case a.Class() != b.Class():
		c.differs = true
	case a.IsPrimitive():
		c.differs = c.differs || !equalPrimitives(a, b)
	case a.object != b.object:
		c.waiting = append(c.waiting, objectPair{a.object, b.object})
	}
}

func (c *Comparison) compare(pair objectPair) {
	// Most comparisons are small, so only a long one pays for the map that ends a cycle.
	const small = 32
	if c.visited++; c.visited > small {
		if c.assumed[pair] {
			return
		}
		if c.assumed == nil {
			c.assumed = make(map[objectPair]bool)
		}
		c.assumed[pair] = true
		c.Poll()
	}
	c.current = pair
	for i, v := range pair.a.Slots {
		c.Also(v, pair.b.Slots[i])
	}
	if !c.differs && pair.a.Payload != nil && !pair.a.Payload.Equal(pair.b.Payload, c) {
		c.differs = true
	}
}
