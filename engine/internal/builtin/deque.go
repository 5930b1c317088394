package builtin

import (
	"slices"

	"sojourn/engine/internal/vm"
)

// A deque is a row that grows and shrinks at both ends in constant amortised time.
// It is contiguous rather than a ring, so that indexing is plain and a change in the middle is one memmove.
type deque[T any] struct {
	store []T // the items are store[head:], and every other place is zero
	head  int
}

func (d *deque[T]) items() []T { return d.store[d.head:] }

func (d *deque[T]) size() int { return len(d.store) - d.head }

func (d *deque[T]) clone() deque[T] { return deque[T]{store: slices.Clone(d.items())} }

func (d *deque[T]) push(v T) {
	if len(d.store) == cap(d.store) {
		d.reclaimFront()
	}
	d.store = append(d.store, v)
}

// makeRoom goes before a push or an insertion, to keep that within the limit on memory.
func (d *deque[T]) makeRoom(m *vm.Machine, count int) {
	if len(d.store)+count > cap(d.store) {
		d.grow(m, count)
	}
}

func (d *deque[T]) grow(m *vm.Machine, count int) {
	d.reclaimFront()
	d.store = vm.Grow(m, d.store, count)
}

// reclaimFront slides the items down if the room in front of them has paid for it.
// A queue of steady length therefore never allocates.
func (d *deque[T]) reclaimFront() {
	if size := d.size(); d.head > size {
		copy(d.store, d.items())
		clear(d.store[size:])
		d.store, d.head = d.store[:size], 0
	}
}

func (d *deque[T]) popFront() (v T) {
	v, d.store[d.head] = d.store[d.head], v
	if d.head++; d.head == len(d.store) {
		d.store, d.head = d.store[:0], 0
	}
	return v
}

func (d *deque[T]) popBack() (v T) {
	last := len(d.store) - 1
	v, d.store[last] = d.store[last], v
	d.store = d.store[:last]
	return v
}

// insert moves the shorter side. The values must not be part of d.
func (d *deque[T]) insert(index int, values ...T) {
	size, count := d.size(), len(values)
	if index >= size-index {
		if len(d.store)+count > cap(d.store) {
			d.reclaimFront()
		}
		d.store = slices.Insert(d.store, d.head+index, values...)
		return
	}
	if d.head < count {
		room := count + size/2
		store := make([]T, room+size, room+size+size/2)
		copy(store[room:], d.items())
		d.store, d.head = store, room
	}
	d.head -= count
	items := d.items()
	copy(items, items[count:count+index])
	copy(items[index:], values)
}

// remove moves the shorter side.
func (d *deque[T]) remove(index int) {
	if items := d.items(); index < len(items)/2 {
		copy(items[1:], items[:index])
		d.popFront()
	} else {
		copy(items[index:], items[index+1:])
		d.popBack()
	}
}

func (d *deque[T]) truncate(size int) {
	clear(d.items()[size:])
	d.store = d.store[:d.head+size]
}
