package explore

import (
	"math/bits"
	"slices"
)

// vectors numbers rows of one width, at little more than their own size.
type vectors struct {
	width int
	pages [][]int32 // of 1<<shift rows each, so that growing copies nothing
	shift int
	index []slot // open addressing
	count int
}

// A slot keeps the hash, so that a search and a growing index seldom touch the rows, which do not fit the cache.
type slot struct {
	hash   uint32
	number int32 // plus 1, or 0 if it is free
}

const leastIndex, pageCells = 256, 1 << 14

func (v *vectors) reset(width int) {
	if len(v.index) != leastIndex {
		v.index = make([]slot, leastIndex)
	}
	clear(v.index)
	if v.count = 0; width != v.width {
		v.width, v.pages, v.shift = width, nil, bits.Len(uint(pageCells/max(width, 1)))
	}
}

func (v *vectors) at(number int) []int32 {
	return v.pages[number>>v.shift][(number&(1<<v.shift-1))*v.width:][:v.width]
}

func hashOf(row []int32) uint32 {
	var hash uint64
	for _, x := range row {
		hash = (hash ^ uint64(x)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	return uint32(hash)
}

func (v *vectors) slotOf(row []int32, hash uint32) *slot {
	for i, mask := hash, uint32(len(v.index)-1); ; i++ {
		if s := &v.index[i&mask]; s.number == 0 || s.hash == hash && slices.Equal(v.at(int(s.number-1)), row) {
			return s
		}
	}
}

// find returns the number of a row, or none.
func (v *vectors) find(row []int32) int32 { return v.slotOf(row, hashOf(row)).number - 1 }

func (v *vectors) add(row []int32) (number int32, isNew bool) {
	hash := hashOf(row)
	s := v.slotOf(row, hash)
	if s.number != 0 {
		return s.number - 1, false
	}
	if v.count>>v.shift == len(v.pages) {
		v.pages = append(v.pages, make([]int32, v.width<<v.shift))
	}
	copy(v.at(v.count), row)
	v.count++
	*s = slot{hash, int32(v.count)}
	if 2*v.count > len(v.index) {
		v.growIndex()
	}
	return int32(v.count - 1), true
}

func (v *vectors) growIndex() {
	old := v.index
	v.index = make([]slot, 2*len(old))
	mask := uint32(len(v.index) - 1)
	for _, s := range old {
		if s.number == 0 {
			continue
		}
		i := s.hash
		for v.index[i&mask].number != 0 {
			i++
		}
		v.index[i&mask] = s
	}
}
