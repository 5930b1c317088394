package builtin

import (
	"slices"

	"sojourn/engine/internal/vm"
)

// A sequence is the payload of a Sequence.
type sequence struct {
	list
	// A tag gives a place an identity by which an iterator finds it again after the elements have shifted.
	// Later places have higher tags. Only a sequence that has had an iterator pays for them.
	tags    deque[uint64]
	tagged  bool
	lastTag uint64
}

func (s *sequence) Copy(*vm.Machine, vm.Purpose) vm.Payload {
	return &sequence{list{deque: s.clone()}, s.tags.clone(), s.tagged, s.lastTag}
}

func (s *sequence) Print(m *vm.Machine) string {
	if s.size() == 0 {
		return "Empty Sequence"
	}
	return s.row(m, "Sequence{", "}", s.items())
}

func (s *sequence) clear() {
	s.truncate(0)
	s.tags.truncate(0)
}

func (s *sequence) insertAt(m *vm.Machine, index int, values ...vm.Value) {
	m.CheckElements(int64(s.size() + len(values)))
	s.makeRoom(m, len(values))
	s.insert(index, values...)
	if s.tagged {
		s.tag(index, len(values))
	}
}

func (s *sequence) tag(index, count int) {
	tags := make([]uint64, 0, 1)
	for range count {
		s.lastTag++
		tags = append(tags, s.lastTag)
	}
	s.tags.insert(index, tags...)
}

func (s *sequence) removeAt(index int) {
	s.remove(index)
	if s.tagged {
		s.tags.remove(index)
	}
}

func newSequence(m *vm.Machine, items []vm.Value) vm.Value {
	s := new(sequence)
	s.store = items
	return m.NewWith(vm.SequenceClass, s)
}

func sequenceOf(self vm.Value) *sequence { return self.Object().Payload.(*sequence) }

func wantSequence(m *vm.Machine, v vm.Value) *sequence {
	s, ok := v.Payload().(*sequence)
	if !ok {
		m.FailArgument("a Sequence", v)
	}
	return s
}

// wantStart is WantIndex for the methods that accept any index of an empty Sequence.
func (s *sequence) wantStart(m *vm.Machine, index vm.Value) int {
	if s.size() == 0 {
		return 0
	}
	return m.WantIndex(index, s.size())
}

func init() {
	c := newClass("Sequence", func() vm.Payload { return new(sequence) })
	defineSequenceQueries(c)
	defineSequenceInsertions(c)
	defineSequenceChanges(c)
	register(c)
}

func defineSequenceQueries(c *class) {
	c.def1("at", vm.Reads, func(m *vm.Machine, self, index vm.Value) vm.Value {
		items := sequenceOf(self).items()
		return items[m.WantIndex(index, len(items))]
	})
	c.def0("first", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return sequenceOf(self).first() })
	c.def0("last", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return sequenceOf(self).last() })
	c.def1("+", vm.Reads, func(m *vm.Machine, self, other vm.Value) vm.Value {
		return newSequence(m, joinRows(m, sequenceOf(self).items(), wantSequence(m, other).items()))
	})
	c.def2("subSequence", vm.Reads, func(m *vm.Machine, self, from, length vm.Value) vm.Value {
		items := sequenceOf(self).items()
		if len(items) > 0 {
			items = wantRange(m, items, from, length)
		}
		return newSequence(m, slices.Clone(items))
	})
	c.def2("find", vm.ReadsDeep, func(m *vm.Machine, self, from, v vm.Value) vm.Value {
		s := sequenceOf(self)
		return sizeValue(s.find(m, s.wantStart(m, from), v) + 1)
	})
	c.def0("isUnique", vm.ReadsDeep, func(m *vm.Machine, self vm.Value) vm.Value {
		var bag multiset
		bag.addAll(m, sequenceOf(self).elements())
		return vm.Bool(bag.isUnique())
	})
	c.def0("iterator", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return newSequenceIterator(m, self, 0) })
	c.def1("iteratorAt", vm.Reads, func(m *vm.Machine, self, index vm.Value) vm.Value {
		return newSequenceIterator(m, self, sequenceOf(self).wantStart(m, index))
	})
}

func defineSequenceInsertions(c *class) {
	c.def1("append", vm.Writes, func(m *vm.Machine, self, v vm.Value) vm.Value {
		s := sequenceOf(self)
		m.CheckElements(int64(s.size()) + 1)
		s.makeRoom(m, 1)
		if s.push(v); s.tagged {
			s.tag(s.size()-1, 1)
		}
		return self
	})
	c.def1("prepend", vm.Writes, func(m *vm.Machine, self, v vm.Value) vm.Value {
		sequenceOf(self).insertAt(m, 0, v)
		return self
	})
	c.def2("insertAt", vm.Writes, func(m *vm.Machine, self, index, v vm.Value) vm.Value {
		s := sequenceOf(self)
		s.insertAt(m, m.WantIndex(index, s.size()), v)
		return self
	})
	c.def1("concat", vm.Writes, func(m *vm.Machine, self, other vm.Value) vm.Value {
		s := sequenceOf(self)
		s.insertAt(m, s.size(), wantSequence(m, other).elements()...)
		return self
	})
	c.def2("splice", vm.Writes, func(m *vm.Machine, self, index, other vm.Value) vm.Value {
		s := sequenceOf(self)
		s.insertAt(m, s.wantStart(m, index), wantSequence(m, other).elements()...)
		return self
	})
	c.def1("fromArray", vm.Writes, func(m *vm.Machine, self, elements vm.Value) vm.Value {
		s, items := sequenceOf(self), wantArray(m, elements).items
		s.clear()
		s.insertAt(m, 0, items...)
		return self
	})
}

func defineSequenceChanges(c *class) {
	c.def2("putAt", vm.Writes, func(m *vm.Machine, self, index, v vm.Value) vm.Value {
		items := sequenceOf(self).items()
		items[m.WantIndex(index, len(items))] = v
		return self
	})
	c.def1("removeAt", vm.Writes, func(m *vm.Machine, self, index vm.Value) vm.Value {
		s := sequenceOf(self)
		s.removeAt(m.WantIndex(index, s.size()))
		return self
	})
	c.def0("removeFirst", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value {
		if s := sequenceOf(self); s.size() > 0 {
			s.removeAt(0)
		}
		return self
	})
	c.def0("removeLast", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value {
		if s := sequenceOf(self); s.size() > 0 {
			s.removeAt(s.size() - 1)
		}
		return self
	})
	c.def0("reverse", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value {
		slices.Reverse(sequenceOf(self).items())
		return self
	})
	c.def2("swap", vm.Writes, func(m *vm.Machine, self, first, second vm.Value) vm.Value {
		if items := sequenceOf(self).items(); len(items) > 0 && first != second {
			i, j := m.WantIndex(first, len(items)), m.WantIndex(second, len(items))
			items[i], items[j] = items[j], items[i]
		}
		return self
	})
}
