package builtin

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"sojourn/engine/internal/vm"
)

// A table holds the entries of a Set, Bag or Map in the order of insertion.
//
// Plain keys (see isPlain) are found through a hash index, which is only a cache: a copy starts
// without one. Any other key may have its own =, and is found by a scan. A removed entry leaves
// a gap until half of the table is gaps.
type table struct {
	cells []vm.Value // the key and the value of each entry
	// serials number the entries in ascending order, so that an iterator finds its place after gaps have closed.
	serials    []uint64
	lastSerial uint64
	live       int
	objects    int // the live entries whose keys are not plain
	start      int // all entries before this one are gaps

	index      []int32 // open addressing; an entry's number plus 1, or 0
	keyChanges uint64  // Machine.KeyChanges when the index was made
	lister
}

const (
	// Serials are even, and odd for a gap, which keeps their order.
	gapBit     = 1
	serialStep = 2
	// Up to this many entries, a scan beats hashing.
	smallTable = 8
)

func (t *table) Parts() []vm.Value { return t.cells }

func (t *table) clone() table {
	return table{cells: slices.Clone(t.cells), serials: slices.Clone(t.serials),
		lastSerial: t.lastSerial, live: t.live, objects: t.objects, start: t.start}
}

func (t *table) key(entry int) vm.Value { return t.cells[2*entry] }

func (t *table) value(entry int) *vm.Value { return &t.cells[2*entry+1] }

func (t *table) isGap(entry int) bool { return t.serials[entry]&gapBit != 0 }

// next returns the first entry from a number on that is not a gap, or -1.
func (t *table) next(from int) int {
	for entry := max(from, t.start); entry < len(t.serials); entry++ {
		if !t.isGap(entry) {
			return entry
		}
	}
	return -1
}

// pairs returns the keys and values in a new slice, which stays as it is while the table changes.
func (t *table) pairs() []vm.Value {
	pairs := make([]vm.Value, 0, 2*t.live)
	for entry := t.next(0); entry >= 0; entry = t.next(entry + 1) {
		pairs = append(pairs, t.key(entry), *t.value(entry))
	}
	return pairs
}

// find returns the entry that has a key, or -1.
func (t *table) find(m *vm.Machine, key vm.Value) int {
	if isPlain(m, key) {
		if entry := t.findPlain(m, key); entry >= 0 {
			return entry
		}
	}
	if t.objects == 0 {
		return -1
	}
	live, lastSerial := t.live, t.lastSerial
	for entry := t.next(0); entry >= 0; entry = t.next(entry + 1) {
		if isPlain(m, t.key(entry)) {
			continue
		}
		found := matches(m, t.key(entry), key)
		if t.live != live || t.lastSerial != lastSerial {
			m.Failf("the = of an element changed the collection that %s was searching", m.Called())
		}
		if found {
			return entry
		}
	}
	return -1
}

func (t *table) findPlain(m *vm.Machine, key vm.Value) int {
	if len(t.serials) <= smallTable {
		for entry := t.start; entry < len(t.serials); entry++ {
			if t.holds(m, entry, key) {
				return entry
			}
		}
		return -1
	}
	if t.index == nil || t.keyChanges != m.KeyChanges {
		t.reindex(m)
	}
	mask := len(t.index) - 1
	for slot := hashOf(key) & mask; t.index[slot] != 0; slot = (slot + 1) & mask {
		if entry := int(t.index[slot] - 1); t.holds(m, entry, key) {
			return entry
		}
	}
	return -1
}

func (t *table) holds(m *vm.Machine, entry int, plainKey vm.Value) bool {
	if plainKey.IsInt() {
		return t.key(entry) == plainKey // the key of a gap is nil
	}
	return !t.isGap(entry) && m.Equal(t.key(entry), plainKey)
}

// hashSeed differs between runs, which no result shows: it only places entries in the index.
var hashSeed = maphash.MakeSeed()

func hashOf(plainKey vm.Value) int {
	word := plainKey.Bits()
	switch {
	case plainKey.IsInt():
	case !plainKey.IsPrimitive():
		word = maphash.Bytes(hashSeed, stringOf(plainKey).Bytes())
	case plainKey.Class() == vm.IntegerID:
		word = maphash.Bytes(hashSeed, plainKey.Big().Bytes())
	case word<<1 == 0:
		word = 0 // -0.0 equals 0.0
	}
	const goldenRatio = 0x9E3779B97F4A7C15
	return int((word ^ word>>32) * goldenRatio >> 33)
}

func (t *table) reindex(m *vm.Machine) {
	t.index, t.keyChanges = make([]int32, 2<<bits.Len(uint(len(t.serials)))), m.KeyChanges
	for entry := t.next(0); entry >= 0; entry = t.next(entry + 1) {
		t.enter(m, entry)
	}
}

func (t *table) enter(m *vm.Machine, entry int) {
	key := t.key(entry)
	if !isPlain(m, key) {
		return
	}
	if !key.IsPrimitive() {
		stringOf(key).IsKey = true
	}
	mask := len(t.index) - 1
	slot := hashOf(key) & mask
	// Taking over the slot of a gap keeps the chain short for a key that comes and goes.
	for t.index[slot] != 0 && !t.isGap(int(t.index[slot]-1)) {
		slot = (slot + 1) & mask
	}
	t.index[slot] = int32(entry + 1)
}

// put adds an entry for a key that the table lacks.
func (t *table) put(m *vm.Machine, key, value vm.Value) {
	m.CheckElements(int64(t.live) + 1)
	t.lastSerial += serialStep
	t.cells, t.serials = append(vm.Grow(m, t.cells, 2), key, value), append(vm.Grow(m, t.serials, 1), t.lastSerial)
	t.live++
	if !isPlain(m, key) {
		t.objects++
	}
	if 2*len(t.serials) > len(t.index) {
		t.index = nil
	} else {
		t.enter(m, len(t.serials)-1)
	}
}

func (t *table) drop(m *vm.Machine, entry int) {
	if !isPlain(m, t.key(entry)) {
		t.objects--
	}
	t.cells[2*entry], *t.value(entry) = vm.Value{}, vm.Value{}
	t.serials[entry] |= gapBit
	if t.live--; 2*t.live < len(t.serials) {
		t.closeGaps()
	} else if entry == t.start {
		t.start = t.next(entry)
	}
}

func (t *table) closeGaps() {
	kept := 0
	for entry := t.next(0); entry >= 0; entry = t.next(entry + 1) {
		t.cells[2*kept], *t.value(kept), t.serials[kept] = t.key(entry), *t.value(entry), t.serials[entry]
		kept++
	}
	t.keep(kept)
}

func (t *table) keep(entries int) {
	clear(t.cells[2*entries:])
	t.cells, t.serials, t.start, t.index = t.cells[:2*entries], t.serials[:entries], 0, nil
}

func (t *table) clear() {
	t.keep(0)
	t.live, t.objects = 0, 0
}

// equal reports whether both tables have the same keys in any order, with values that are the same.
func (t *table) equal(other *table, c *vm.Comparison, same func(m *vm.Machine, a, b vm.Value) bool) bool {
	if t.live != other.live {
		return false
	}
	m := c.Machine
	c.Finally(func() bool {
		// Keys can change, and so become equal: each entry must have a partner of its own.
		unpaired := other.clone()
		for pair := range slices.Chunk(t.pairs(), 2) {
			entry := unpaired.find(m, pair[0])
			if entry < 0 || !same(m, pair[1], *unpaired.value(entry)) {
				return false
			}
			unpaired.drop(m, entry)
		}
		return true
	})
	return true
}
