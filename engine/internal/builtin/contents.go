package builtin

import (
	"iter"

	"sojourn/engine/internal/vm"
)

// Contents is the inside of an Array or a collection, for an inspector.
type Contents struct {
	Size     int // elements, with the duplicates of a Bag
	Entries  int
	Capacity int // of a bounded Queue or Stack
	Layout   Layout

	row   []vm.Value
	table *table
}

// A Layout is the way in which elements are held.
type Layout uint8

// The layouts.
const (
	Indexed Layout = iota // an Array
	Queued                // a Queue or Stack
	Listed                // a Sequence
	Counted               // a Set or Bag
	Keyed                 // a Map
)

// An Entry is an element in its storage. Key is that of a Map, and Count is above 1 only in a Bag.
type Entry struct {
	Element *vm.Value
	Key     vm.Value
	Count   int
}

// ContentsOf returns false for a value that is neither an Array nor a collection.
func ContentsOf(v vm.Value) (Contents, bool) {
	row := func(layout Layout, items []vm.Value, capacity int64) Contents {
		return Contents{Size: len(items), Entries: len(items), Capacity: int(capacity), Layout: layout, row: items}
	}
	switch p := v.Payload().(type) {
	case *array:
		return row(Indexed, p.items, 0), true
	case *buffer:
		return row(Queued, p.items(), p.capacity), true
	case *sequence:
		return row(Listed, p.items(), 0), true
	case *list:
		return row(Listed, p.items(), 0), true
	case *multiset:
		return Contents{Size: p.total, Entries: p.live, Layout: Counted, table: &p.table}, true
	case *dictionary:
		return Contents{Size: p.live, Entries: p.live, Layout: Keyed, table: &p.table}, true
	}
	return Contents{}, false
}

// From yields the entries from a position on, which counts from 0.
func (c Contents) From(first int) iter.Seq2[int, Entry] {
	return func(yield func(int, Entry) bool) {
		t := c.table
		if t == nil {
			for i := first; i < len(c.row); i++ {
				if !yield(i, Entry{Element: &c.row[i], Count: 1}) {
					break
				}
			}
			return
		}
		i, entry := 0, t.next(0)
		if t.live == len(t.serials)-t.start { // no gaps to count past
			i, entry = first, t.next(t.start+min(first, t.live))
		}
		for ; entry >= 0; i, entry = i+1, t.next(entry+1) {
			if i < first {
				continue
			}
			e := Entry{Element: t.value(entry), Key: t.key(entry), Count: 1}
			if c.Layout == Counted {
				e = Entry{Element: &t.cells[2*entry], Count: int(t.value(entry).Int())}
			}
			if !yield(i, e) {
				return
			}
		}
	}
}
