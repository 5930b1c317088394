package vm

import (
	"slices"
	"unsafe"

	"sojourn/engine/internal/memory"
)

// The limits lie far above real models. Each gives a quick refusal where the alternative is to run out of memory.
const (
	MaxCallDepth   = 200_000
	MaxElements    = 50_000_000  // of an Array or a collection
	MaxStringSize  = 250_000_000 // bytes
	MaxIntegerBits = 1 << 22

	maxNesting        = 100_000 // of objects, for the methods that follow them by recursion
	maxPrintedNesting = 10_000
)

// CheckElements fails if an Array or collection may not be that large.
func (m *Machine) CheckElements(count int64) {
	if count > MaxElements {
		m.failSize(count, "elements", MaxElements)
	}
}

// CheckStringSize fails if a String may not be that long.
func (m *Machine) CheckStringSize(size int64) {
	if size > MaxStringSize {
		m.failSize(size, "bytes", MaxStringSize)
	}
}

func (m *Machine) failSize(size int64, unit string, limit int) {
	m.Failf("a size of %d %s is over the limit of %d", size, unit, limit)
}

// ValueSize is the bytes that an element or a variable takes.
const ValueSize = int64(unsafe.Sizeof(Value{}))

// Reserve fails unless there is memory for so many bytes more. It is for sizes that the model chooses;
// small objects need not ask, since the collector notices those in time.
func (m *Machine) Reserve(bytes int64) {
	const worthAsking = 8 << 20
	if m.unasked += bytes; m.unasked > worthAsking {
		m.askMemory(bytes)
	}
}

func (m *Machine) askMemory(bytes int64) {
	if m.unasked = 0; !memory.Fits(bytes) {
		err := m.newError(MemoryMessage())
		err.LacksMemory = true
		panic(err)
	}
}

// MemoryMessage is that of a run which has filled the memory.
func MemoryMessage() string { return "the model needs " + memory.Excess() }

// Grow is [slices.Grow] within the limit on memory.
func Grow[T any](m *Machine, row []T, more int) []T {
	if more <= cap(row)-len(row) {
		return row
	}
	return reallocate(m, row, more)
}

func reallocate[T any](m *Machine, row []T, more int) []T {
	// Append adds a quarter at a time to a large row, unless it needs more than twice the room.
	size := len(row) + more
	if size <= 2*cap(row) {
		size += size / 4
	}
	m.Reserve(int64(size) * int64(unsafe.Sizeof(row[0])))
	return slices.Grow(row, more)
}
