package builtin

import "sojourn/engine/internal/vm"

// A sequenceIterator is the iterator of a Sequence.
type sequenceIterator struct {
	position
	index int // where the element was last seen
	// The tags of the element, of the one after it (or 0), and of the newest place, when it was last seen.
	tag, nextTag, newestTag uint64
}

func newSequenceIterator(m *vm.Machine, collection vm.Value, index int) vm.Value {
	if s := sequenceOf(collection); !s.tagged {
		s.tagged = true
		s.tag(0, s.size())
	}
	i := new(sequenceIterator)
	i.parts[collectionPart] = collection
	i.moveTo(index)
	return m.NewWith(vm.SequenceIteratorClass, i)
}

func (i *sequenceIterator) Copy(*vm.Machine, vm.Purpose) vm.Payload { return new(*i) }

func (i *sequenceIterator) Equal(other vm.Payload, c *vm.Comparison) bool {
	o, ok := other.(*sequenceIterator)
	return ok && i.current().equal(o.current(), c) && (!i.active || i.index == o.index)
}

func (i *sequenceIterator) Print(m *vm.Machine) string { return i.current().print(m) }

func (i *sequenceIterator) sequence() *sequence { return sequenceOf(i.collection()) }

func (i *sequenceIterator) moveTo(index int) {
	s := i.sequence()
	tags := s.tags.items()
	if index < 0 || index >= len(tags) {
		i.finish()
		return
	}
	i.active, i.index, i.parts[elementPart] = true, index, s.items()[index]
	i.tag, i.nextTag, i.newestTag = tags[index], 0, s.lastTag
	if index+1 < len(tags) {
		i.nextTag = tags[index+1]
	}
}

// locate reports whether the element is still there. If not, i.index is the place of what followed it.
// It searches outwards, so its cost is the distance that the element has shifted.
func (i *sequenceIterator) locate() (present bool) {
	tags := i.sequence().tags.items()
	i.index = min(i.index, len(tags))
	for distance := 0; distance <= max(i.index, len(tags)-i.index); distance++ {
		for _, index := range [...]int{i.index - distance, i.index + distance} {
			if index < 0 || index >= len(tags) {
				continue
			}
			switch tags[index] {
			case i.tag:
				i.index = index
				return true
			case i.nextTag:
				return i.locateBefore(tags, index)
			}
		}
	}
	return false
}

// locateBefore looks for the element in front of its successor, from which only newer places can part it.
func (i *sequenceIterator) locateBefore(tags []uint64, successor int) (present bool) {
	i.index = successor
	for i.index > 0 && tags[i.index-1] > i.newestTag {
		i.index--
	}
	if present = i.index > 0 && tags[i.index-1] == i.tag; present {
		i.index--
	}
	return present
}

func (i *sequenceIterator) current() *position {
	if i.active && i.locate() {
		i.moveTo(i.index)
	}
	return &i.position
}

func (i *sequenceIterator) advance() {
	if i.locate() {
		i.index++
	}
	i.moveTo(i.index)
}

func (i *sequenceIterator) remove(*vm.Machine) {
	if i.locate() {
		i.sequence().removeAt(i.index)
	}
}

func (i *sequenceIterator) add(m *vm.Machine, index int, v vm.Value) {
	m.Changed(i.collection().Object())
	i.sequence().insertAt(m, index, v)
}

func wantSequenceIterator(m *vm.Machine, self vm.Value) *sequenceIterator {
	i := self.Object().Payload.(*sequenceIterator)
	if i.collection().IsNil() {
		m.Failf("%s needs an iterator that a Sequence gave, not a new one", m.Called())
	}
	return i
}

func init() {
	c := newClass("SequenceIterator", func() vm.Payload { return new(sequenceIterator) })
	c.def0("first", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		wantSequenceIterator(m, self).moveTo(0)
		return self
	})
	c.def0("last", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		i := wantSequenceIterator(m, self)
		i.moveTo(i.sequence().size() - 1)
		return self
	})
	c.def1("addBefore", vm.Writes, func(m *vm.Machine, self, v vm.Value) vm.Value {
		i := wantSequenceIterator(m, self)
		if i.current().active {
			i.add(m, i.index, v)
		} else {
			i.add(m, i.sequence().size(), v)
		}
		return self
	})
	c.def1("addAfter", vm.Writes, func(m *vm.Machine, self, v vm.Value) vm.Value {
		i := wantSequenceIterator(m, self)
		if !i.active || !i.locate() {
			m.Failf("%s needs an element to add after, but the iterator is done or its element was removed", m.Called())
		}
		i.add(m, i.index+1, v)
		return self
	})
	register(c)
}
