package builtin

import (
	"slices"

	"sojourn/engine/internal/vm"
)

// A collection is the payload of a Collection.
type collection interface {
	vm.Payload
	size() int
	clear()
	// elements returns a new slice, with duplicates, in the order of insertion.
	elements() []vm.Value
	// count stops counting at enough, so that includes need not look further than the first match.
	count(m *vm.Machine, v vm.Value, enough int) int
}

func collectionOf(self vm.Value) collection { return self.Object().Payload.(collection) }

func wantCollection(m *vm.Machine, v vm.Value) collection {
	c, ok := v.Payload().(collection)
	if !ok {
		m.FailArgument("a Collection", v)
	}
	return c
}

// isPlain reports whether the = of v is known without calling it, so that v can be hashed.
func isPlain(m *vm.Machine, v vm.Value) bool {
	if v.IsPrimitive() {
		return true
	}
	return v.Class() == m.Known[vm.StringClass].ID && len(v.Object().Slots) == 0
}

// matches reports whether element = wanted, by the element's own method.
func matches(m *vm.Machine, element, wanted vm.Value) bool {
	if isPlain(m, element) {
		return m.Equal(element, wanted)
	}
	m.Poll()
	return m.Matches(element, wanted)
}

func includesElement(m *vm.Machine, self, v vm.Value) vm.Value {
	return vm.Bool(collectionOf(self).count(m, v, 1) > 0)
}

// includedCount returns how many of the elements of others the receiver includes, and how many there are.
func includedCount(m *vm.Machine, self, others vm.Value) (included, all int) {
	c, elements := collectionOf(self), wantCollection(m, others).elements()
	for _, v := range elements {
		m.Poll()
		included += c.count(m, v, 1)
	}
	return included, len(elements)
}

func includesAll(m *vm.Machine, self, others vm.Value) vm.Value {
	included, all := includedCount(m, self, others)
	return vm.Bool(included == all)
}

func init() {
	c := newClass("Collection", func() vm.Payload { return new(list) })
	c.def0("clear", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value {
		collectionOf(self).clear()
		return self
	})
	c.def0("isEmpty", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(collectionSize(self) == 0) })
	c.def0("size", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return sizeValue(collectionSize(self)) })
	c.def1("includes", vm.ReadsDeep, includesElement)
	c.def1("excludes", vm.ReadsDeep, func(m *vm.Machine, self, v vm.Value) vm.Value {
		return vm.Bool(!includesElement(m, self, v).Bool())
	})
	c.def1("includesAll", vm.ReadsDeep, includesAll)
	c.def1("includessAll", vm.ReadsDeep, includesAll) // Rotalumis's spelling
	c.def1("excludesAll", vm.ReadsDeep, func(m *vm.Machine, self, others vm.Value) vm.Value {
		included, _ := includedCount(m, self, others)
		return vm.Bool(included == 0)
	})
	c.def1("count", vm.ReadsDeep, func(m *vm.Machine, self, v vm.Value) vm.Value {
		return sizeValue(collectionOf(self).count(m, v, vm.MaxElements))
	})
	c.def0("toArray", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return newArray(m, collectionOf(self).elements()) })
	c.def0("toSequence", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return newSequence(m, collectionOf(self).elements()) })
	c.def0("toBag", vm.ReadsDeep, collectionToBag)
	register(c)
}

// collectionSize spares a Queue, the usual subject of a guard, the calls through the interface.
func collectionSize(self vm.Value) int {
	if q, ok := self.Object().Payload.(*buffer); ok {
		return q.size()
	}
	return collectionOf(self).size()
}

func collectionToBag(m *vm.Machine, self vm.Value) vm.Value {
	bag := new(multiset)
	bag.addAll(m, collectionOf(self).elements())
	return m.NewWith(vm.BagClass, bag)
}

// A list is what Queue, Stack and Sequence share. A bare Collection is a list that stays empty.
type list struct {
	deque[vm.Value]
	lister
}

func (l *list) Parts() []vm.Value { return l.items() }

func (l *list) Copy(*vm.Machine, vm.Purpose) vm.Payload { return &list{deque: l.clone()} }

func (l *list) Equal(other vm.Payload, c *vm.Comparison) bool {
	return equalRows(l.items(), other.Parts(), c)
}

func (l *list) clear() { l.truncate(0) }

func (l *list) elements() []vm.Value { return slices.Clone(l.items()) }

func (l *list) count(m *vm.Machine, v vm.Value, enough int) (count int) {
	for i := 0; count < enough; i++ {
		if i = l.find(m, i, v); i < 0 {
			break
		}
		count++
	}
	return count
}

// find returns the index of the first match from an index on, or -1. An element's = may change the list.
func (l *list) find(m *vm.Machine, from int, v vm.Value) int {
	for i := from; i < l.size(); i++ {
		if matches(m, l.items()[i], v) {
			return i
		}
	}
	return -1
}

func (l *list) first() vm.Value {
	if l.size() == 0 {
		return vm.Value{}
	}
	return l.items()[0]
}

func (l *list) last() vm.Value {
	if l.size() == 0 {
		return vm.Value{}
	}
	return l.items()[l.size()-1]
}
