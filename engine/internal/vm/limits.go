package vm

// The limits lie far above real models. Each gives a quick refusal where the alternative is to run out of memory.
const (
	MaxCallDepth   = 200_000
	MaxElements    = 50_000_000  // of an Array or a collection
	MaxStringSize  = 250_000_000 // bytes
	MaxIntegerBits = 1 << 22

	maxNesting = 100_000 // of objects, for the methods that follow them by recursion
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
