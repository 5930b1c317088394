package builtin

import (
	"slices"

	"sojourn/engine/internal/vm"
)

// An iterator is the payload of an Iterator.
//
// The collection does not know its iterators, which keeps both plain data. Each finds its place
// again when it is used. If its element has gone, it still gives that element, and advances to the one that followed.
type iterator interface {
	vm.Payload
	// current brings the position up to date.
	current() *position
	advance()
	// remove takes the element out of the collection, if it is still there.
	remove(m *vm.Machine)
}

// A position is what all iterators have in common. The zero position is done.
type position struct {
	parts  [3]vm.Value
	active bool
}

// The parts of a position.
const (
	collectionPart = iota
	keyPart
	elementPart
)

func (p *position) Parts() []vm.Value { return p.parts[:] }

func (p *position) collection() vm.Value { return p.parts[collectionPart] }

func (p *position) finish() { *p = position{parts: [3]vm.Value{collectionPart: p.collection()}} }

func (p *position) equal(other *position, c *vm.Comparison) bool {
	return p.active == other.active && equalRows(p.parts[:], other.parts[:], c)
}

func (p *position) print(m *vm.Machine) string {
	text := "Iterator on " + m.ClassOf(p.collection()).Name
	if !p.active {
		return text
	}
	if _, isMap := p.collection().Payload().(*dictionary); isMap {
		return text + " to " + printPair(m, p.parts[keyPart], p.parts[elementPart])
	}
	return text + " to " + m.Print(p.parts[elementPart])
}

func iteratorOf(self vm.Value) iterator { return self.Object().Payload.(iterator) }

func init() {
	c := newClass("Iterator", func() vm.Payload { return new(tableIterator) })
	c.def0("isDone", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(!iteratorOf(self).current().active) })
	for name, part := range map[string]int{"key": keyPart, "value": elementPart, "element": elementPart} {
		c.def0(name, vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value { return iteratorOf(self).current().parts[part] })
	}
	c.def0("advance", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value {
		if i := iteratorOf(self); i.current().active {
			i.advance()
		}
		return self
	})
	c.def0("remove", vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
		if i := iteratorOf(self); i.current().active {
			m.Changed(i.current().collection().Object())
			i.remove(m)
			i.advance()
		}
		return self
	})

	bag := newClass("BagIterator", nil)
	bag.def0("count", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value {
		return vm.Int(self.Object().Payload.(*tableIterator).count())
	})
	register(c, bag)
}

// A tableIterator is the iterator of a Set, Bag or Map.
type tableIterator struct {
	position
	serial    uint64
	entry     int   // where the serial was last seen
	remaining int64 // visits to this element, with the current one
}

func newTableIterator(m *vm.Machine, class vm.Known, collection vm.Value) vm.Value {
	i := new(tableIterator)
	i.parts[collectionPart] = collection
	i.moveTo(0)
	return m.NewWith(class, i)
}

func (i *tableIterator) Copy(*vm.Machine, vm.Purpose) vm.Payload { return new(*i) }

func (i *tableIterator) Equal(other vm.Payload, c *vm.Comparison) bool {
	o, ok := other.(*tableIterator)
	return ok && i.current().equal(o.current(), c) && i.remaining == o.remaining
}

func (i *tableIterator) Print(m *vm.Machine) string { return i.current().print(m) }

// table returns the entries, and the multiset that they belong to unless they are a Map's.
func (i *tableIterator) table() (*table, *multiset) {
	if s, ok := i.collection().Payload().(*multiset); ok {
		return &s.table, s
	}
	return &dictionaryOf(i.collection()).table, nil
}

// locate reports whether the entry is still there. If not, i.entry is where it would be.
func (i *tableIterator) locate() (present bool) {
	if !i.active {
		return false
	}
	t, _ := i.table()
	if i.entry < len(t.serials) && t.serials[i.entry] == i.serial {
		return true
	}
	i.entry, present = slices.BinarySearch(t.serials, i.serial)
	return present
}

func (i *tableIterator) current() *position {
	if i.locate() {
		if t, s := i.table(); s == nil {
			i.parts[elementPart] = *t.value(i.entry)
		}
	}
	return &i.position
}

func (i *tableIterator) count() int64 {
	if !i.locate() {
		return 0
	}
	if _, s := i.table(); s != nil {
		return s.countAt(i.entry)
	}
	return 1
}

func (i *tableIterator) moveTo(from int) {
	t, s := i.table()
	if i.entry = t.next(from); i.entry < 0 {
		i.finish()
		return
	}
	i.active, i.serial = true, t.serials[i.entry]
	if s != nil {
		i.parts[elementPart] = t.key(i.entry)
	} else {
		i.parts[keyPart], i.parts[elementPart] = t.key(i.entry), *t.value(i.entry)
	}
	i.remaining = i.count()
}

func (i *tableIterator) advance() {
	switch i.remaining = min(i.remaining-1, i.count()); {
	case i.remaining > 0:
	case i.locate():
		i.moveTo(i.entry + 1)
	default:
		i.moveTo(i.entry)
	}
}

func (i *tableIterator) remove(m *vm.Machine) {
	if !i.locate() {
		return
	}
	if t, s := i.table(); s != nil {
		s.recount(m, i.entry, t.key(i.entry), s.countAt(i.entry)-1)
	} else {
		t.drop(m, i.entry)
	}
}
