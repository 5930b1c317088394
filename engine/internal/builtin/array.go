package builtin

import (
	"slices"

	"sojourn/engine/internal/vm"
)

// An array is the payload of an Array. Its spare capacity holds only nil.
type array struct {
	items []vm.Value
	lister
}

func (a *array) Parts() []vm.Value { return a.items }

func (a *array) Copy(*vm.Machine, vm.Purpose) vm.Payload { return &array{items: slices.Clone(a.items)} }

func reserveValues(m *vm.Machine, count int) { m.Reserve(int64(count) * vm.ValueSize) }

func (a *array) Equal(other vm.Payload, c *vm.Comparison) bool {
	b, ok := other.(*array)
	return ok && equalRows(a.items, b.items, c)
}

func equalRows(a, b []vm.Value, c *vm.Comparison) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range a {
		c.Also(a[i], b[i])
	}
	return true
}

func (a *array) Print(m *vm.Machine) string {
	if len(a.items) == 0 {
		return "Empty Array"
	}
	return a.row(m, "Array(", ")", a.items)
}

func newArray(m *vm.Machine, items []vm.Value) vm.Value {
	return m.NewWith(vm.ArrayClass, &array{items: items})
}

func arrayOf(self vm.Value) *array { return self.Object().Payload.(*array) }

func wantArray(m *vm.Machine, v vm.Value) *array {
	a, ok := v.Payload().(*array)
	if !ok {
		m.FailArgument("an Array", v)
	}
	return a
}

func init() {
	c := newClass("Array", func() vm.Payload { return new(array) })
	c.def0("size", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return sizeValue(len(arrayOf(self).items)) })
	c.def1("resize", vm.Writes, arrayResize)
	c.def1("at", vm.ReadsElement, func(m *vm.Machine, self, index vm.Value) vm.Value {
		items := arrayOf(self).items
		return items[m.WantIndex(index, len(items))]
	})
	c.def2("putAt", vm.WritesElement, func(m *vm.Machine, self, index, v vm.Value) vm.Value {
		items := arrayOf(self).items
		items[m.WantIndex(index, len(items))] = v
		return self
	})
	c.def1("putAll", vm.Writes, func(_ *vm.Machine, self, v vm.Value) vm.Value {
		items := arrayOf(self).items
		for i := range items {
			items[i] = v
		}
		return self
	})
	c.def1("+", vm.Reads, func(m *vm.Machine, self, other vm.Value) vm.Value {
		return newArray(m, joinRows(m, arrayOf(self).items, wantArray(m, other).items))
	})
	c.def1("concat", vm.Writes, func(m *vm.Machine, self, other vm.Value) vm.Value {
		a, more := arrayOf(self), wantArray(m, other).items
		m.CheckElements(int64(len(a.items) + len(more)))
		a.items = append(vm.Grow(m, a.items, len(more)), more...)
		return self
	})
	c.def2("subArray", vm.Reads, func(m *vm.Machine, self, from, length vm.Value) vm.Value {
		part := wantRange(m, arrayOf(self).items, from, length)
		reserveValues(m, len(part))
		return newArray(m, slices.Clone(part))
	})
	c.def2("find", vm.ReadsDeep, arrayFind)
	c.def0("asJSON", vm.ReadsDeep, asJSON)
	register(c)
}

func joinRows(m *vm.Machine, first, second []vm.Value) []vm.Value {
	m.CheckElements(int64(len(first) + len(second)))
	reserveValues(m, len(first)+len(second))
	return slices.Concat(first, second)
}

// arrayResize keeps spare capacity, since models grow an Array by one element at a time.
func arrayResize(m *vm.Machine, self, size vm.Value) vm.Value {
	m.CheckElements(m.WantCount(size))
	a, n := arrayOf(self), int(size.Int())
	if n < len(a.items) {
		clear(a.items[n:])
	} else {
		a.items = vm.Grow(m, a.items, n-len(a.items))
	}
	a.items = a.items[:n]
	return self
}

func arrayFind(m *vm.Machine, self, from, wanted vm.Value) vm.Value {
	items := arrayOf(self).items
	for i := m.WantIndex(from, len(items)); i < len(items); i++ {
		if m.Poll(); m.Equal(items[i], wanted) {
			return sizeValue(i + 1)
		}
	}
	return vm.Int(0)
}
