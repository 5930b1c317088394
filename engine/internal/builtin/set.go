package builtin

import (
	"cmp"
	"slices"

	"sojourn/engine/internal/vm"
)

// A multiset is the payload of a Bag or a Set: a table from each element to its count.
type multiset struct {
	table
	total int
	isSet bool // no count goes above 1
}

func (s *multiset) Copy(*vm.Machine, vm.Purpose) vm.Payload { return s.duplicate() }

func (s *multiset) duplicate() *multiset { return &multiset{s.clone(), s.total, s.isSet} }

func (s *multiset) Equal(other vm.Payload, c *vm.Comparison) bool {
	o, ok := other.(*multiset)
	return ok && s.total == o.total && s.equal(&o.table, c, (*vm.Machine).Equal)
}

func (s *multiset) Print(m *vm.Machine) string {
	name := vm.KnownClasses[s.class()]
	if s.total == 0 {
		return "Empty " + name
	}
	return s.list(m, name+"{", "}", s.pairs(), 2, func(pair []vm.Value) string {
		if s.isSet {
			return m.Print(pair[0])
		}
		return "[" + m.Print(pair[1]) + " * " + m.Print(pair[0]) + "]"
	})
}

func (s *multiset) class() vm.Known {
	if s.isSet {
		return vm.SetClass
	}
	return vm.BagClass
}

func (s *multiset) size() int { return s.total }

func (s *multiset) isUnique() bool { return s.total == s.live }

func (s *multiset) clear() {
	s.table.clear()
	s.total = 0
}

func (s *multiset) elements() []vm.Value {
	elements := make([]vm.Value, 0, s.total)
	for entry := s.next(0); entry >= 0; entry = s.next(entry + 1) {
		for range s.countAt(entry) {
			elements = append(elements, s.key(entry))
		}
	}
	return elements
}

func (s *multiset) countAt(entry int) int64 {
	if entry < 0 {
		return 0
	}
	return s.value(entry).Int()
}

func (s *multiset) countOf(m *vm.Machine, v vm.Value) int64 { return s.countAt(s.find(m, v)) }

func (s *multiset) count(m *vm.Machine, v vm.Value, enough int) int {
	return min(int(s.countOf(m, v)), enough)
}

// recount sets the count of an element, whose entry is -1 if it is absent. A negative count is 0.
func (s *multiset) recount(m *vm.Machine, entry int, v vm.Value, count int64) {
	if count = max(count, 0); s.isSet {
		count = min(count, 1)
	}
	total := int64(s.total) - s.countAt(entry) + count
	m.CheckElements(total)
	switch s.total = int(total); {
	case entry >= 0 && count > 0:
		*s.value(entry) = vm.Int(count)
	case entry >= 0:
		s.drop(m, entry)
	case count > 0:
		s.put(m, v, vm.Int(count))
	}
}

// add removes if count is negative.
func (s *multiset) add(m *vm.Machine, v vm.Value, count int64) {
	entry := s.find(m, v)
	s.recount(m, entry, v, s.countAt(entry)+count)
}

func (s *multiset) addAll(m *vm.Machine, elements []vm.Value) {
	for _, v := range elements {
		m.Poll()
		s.add(m, v, 1)
	}
}

// merge gives each element of other the count that combine makes of both counts.
func (s *multiset) merge(m *vm.Machine, other *multiset, combine func(own, others int64) int64) {
	for pair := range slices.Chunk(other.pairs(), 2) {
		m.Poll()
		entry := s.find(m, pair[0])
		s.recount(m, entry, pair[0], combine(s.countAt(entry), pair[1].Int()))
	}
}

func (s *multiset) unite(m *vm.Machine, other *multiset) {
	s.merge(m, other, func(own, others int64) int64 { return own + others })
}

func (s *multiset) subtract(m *vm.Machine, other *multiset) {
	s.merge(m, other, func(own, others int64) int64 { return own - others })
}

func (s *multiset) differ(m *vm.Machine, other *multiset) {
	s.merge(m, other, func(own, others int64) int64 { return max(own-others, others-own) })
}

func (s *multiset) intersect(m *vm.Machine, other *multiset) {
	surplus := s.duplicate()
	surplus.subtract(m, other)
	s.subtract(m, surplus)
}

// compare orders by inclusion.
func (s *multiset) compare(m *vm.Machine, other *multiset) (sign int, ordered bool) {
	smaller, larger := s, other
	if sign = cmp.Compare(s.total, other.total); sign > 0 {
		smaller, larger = other, s
	}
	for pair := range slices.Chunk(smaller.pairs(), 2) {
		if m.Poll(); larger.countOf(m, pair[0]) < pair[1].Int() {
			return 0, false
		}
	}
	return sign, true
}

func multisetOf(self vm.Value) *multiset { return self.Object().Payload.(*multiset) }

// wantPeer returns a Set for a Set, and a Bag for a Bag.
func (s *multiset) wantPeer(m *vm.Machine, v vm.Value) *multiset {
	other, ok := v.Payload().(*multiset)
	if !ok || other.isSet != s.isSet {
		m.FailArgument("a "+vm.KnownClasses[s.class()], v)
	}
	return other
}

func multisetClass(name string, isSet bool, iterator vm.Known) *class {
	c := newClass(name, func() vm.Payload { return &multiset{isSet: isSet} })
	c.def1("add", vm.Writes, func(m *vm.Machine, self, v vm.Value) vm.Value {
		multisetOf(self).add(m, v, 1)
		return self
	})
	c.def1("remove", vm.Writes, func(m *vm.Machine, self, v vm.Value) vm.Value {
		multisetOf(self).add(m, v, -1)
		return self
	})
	c.def1("fromArray", vm.Writes, func(m *vm.Machine, self, elements vm.Value) vm.Value {
		s, items := multisetOf(self), wantArray(m, elements).items
		s.clear()
		s.addAll(m, items)
		return self
	})
	c.def0("iterator", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return newTableIterator(m, iterator, self) })

	type operations map[string]func(s *multiset, m *vm.Machine, other *multiset)
	for name, operate := range (operations{"+": (*multiset).unite, "-": (*multiset).subtract}) {
		c.def1(name, vm.ReadsDeep, func(m *vm.Machine, self, other vm.Value) vm.Value {
			s := multisetOf(self).duplicate()
			operate(s, m, s.wantPeer(m, other))
			return m.NewWith(s.class(), s)
		})
	}
	for name, operate := range (operations{"union": (*multiset).unite, "subtract": (*multiset).subtract,
		"intersection": (*multiset).intersect, "difference": (*multiset).differ}) {
		c.def1(name, vm.Writes, func(m *vm.Machine, self, other vm.Value) vm.Value {
			s := multisetOf(self)
			operate(s, m, s.wantPeer(m, other))
			return self
		})
	}
	c.defOrder(vm.ReadsDeep, func(m *vm.Machine, self, other vm.Value) (int, bool) {
		s := multisetOf(self)
		return s.compare(m, s.wantPeer(m, other))
	})
	return c
}

func init() {
	bag := multisetClass("Bag", false, vm.BagIteratorClass)
	bag.def2("addMultiple", vm.Writes, func(m *vm.Machine, self, v, count vm.Value) vm.Value {
		m.CheckElements(m.WantCount(count))
		multisetOf(self).add(m, v, count.Int())
		return self
	})
	bag.def2("removeMultiple", vm.Writes, func(m *vm.Machine, self, v, count vm.Value) vm.Value {
		multisetOf(self).add(m, v, -m.WantCount(count))
		return self
	})
	bag.def0("removeDuplicates", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		s := multisetOf(self)
		for entry := s.next(0); entry >= 0; entry = s.next(entry + 1) {
			s.recount(m, entry, s.key(entry), 1)
		}
		return self
	})
	bag.def0("isUnique", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(multisetOf(self).isUnique()) })
	register(bag, multisetClass("Set", true, vm.SetIteratorClass))
}
