package explore

import "slices"

// vectors numbers rows of one width, at little more than their own size.
type vectors struct {
	width int
	cells []int32
	index []int32 // open addressing; a number plus 1, or 0
	count int
}

const leastIndex = 256

func (v *vectors) reset(width int) {
	if len(v.index) != leastIndex {
		v.index = make([]int32, leastIndex)
	}
	clear(v.index)
	v.width, v.cells, v.count = width, v.cells[:0], 0
}

func (v *vectors) at(number int) []int32 { return v.cells[number*v.width:][:v.width] }

func (v *vectors) slot(row []int32) *int32 {
	var hash uint64
	for _, x := range row {
		hash = (hash ^ uint64(x)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	for mask := uint64(len(v.index) - 1); ; hash++ {
		if slot := &v.index[hash&mask]; *slot == 0 || slices.Equal(v.at(int(*slot-1)), row) {
			return slot
		}
	}
}

// find returns the number of a row, or none.
func (v *vectors) find(row []int32) int32 { return *v.slot(row) - 1 }

func (v *vectors) add(row []int32) (number int32, isNew bool) {
	slot := v.slot(row)
	if *slot != 0 {
		return *slot - 1, false
	}
	v.count++
	v.cells, *slot = append(v.cells, row...), int32(v.count)
	if 2*v.count > len(v.index) {
		v.index = make([]int32, 4*len(v.index))
		for i := range v.count {
			*v.slot(v.at(i)) = int32(i + 1)
		}
	}
	return int32(v.count - 1), true
}
