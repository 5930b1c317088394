package live

import "slices"

// A Set holds slots. It is never changed, and the zero Set is empty.
type Set struct {
	low   uint64
	high  []int // those from 64 on, in order
	isAll bool
}

const lowSlots = 64

var all = Set{isAll: true}

// Has reports whether a slot is in the set.
func (s Set) Has(slot int) bool {
	if s.isAll || slot < lowSlots {
		return s.isAll || s.low>>slot&1 != 0
	}
	_, found := slices.BinarySearch(s.high, slot)
	return found
}

// Union returns the slots that are in either set.
func (s Set) Union(t Set) Set {
	s.low, s.isAll = s.low|t.low, s.isAll || t.isAll
	if len(t.high) > 0 {
		s.high = slices.Concat(s.high, t.high)
		slices.Sort(s.high)
		s.high = slices.Compact(s.high)
	}
	return s
}

func (s Set) with(slot int) Set {
	if slot < lowSlots {
		return s.Union(Set{low: 1 << slot})
	}
	return s.Union(Set{high: []int{slot}})
}

func (s Set) without(t Set) Set {
	return Set{low: s.low &^ t.low, high: slices.DeleteFunc(slices.Clone(s.high), t.Has)}
}

func (s Set) equals(t Set) bool { return s.low == t.low && slices.Equal(s.high, t.high) }

func (n Need) union(m Need) Need {
	return Need{n.Locals.Union(m.Locals), n.Variables.Union(m.Variables)}
}

func (n Need) without(m Need) Need {
	return Need{n.Locals.without(m.Locals), n.Variables.without(m.Variables)}
}

func (n Need) equals(m Need) bool {
	return n.Locals.equals(m.Locals) && n.Variables.equals(m.Variables)
}
