package vm

import (
	"bytes"
	"slices"
)

// Text is the payload of a String. Copies share their bytes until one of them is overwritten.
type Text struct {
	NoParts
	bytes  []byte
	shared bool
	// IsKey marks a String that a hash index relies on. Changing it moves Machine.KeyChanges on.
	IsKey bool
}

// NewString makes a String.
func (m *Machine) NewString(s string) Value { return m.newText([]byte(s), false) }

// NewStringOwning makes a String that takes over b.
func (m *Machine) NewStringOwning(b []byte) Value { return m.newText(b, false) }

// NewStringSharing makes a String that never writes to b.
func (m *Machine) NewStringSharing(b []byte) Value { return m.newText(slices.Clip(b), true) }

func (m *Machine) newText(b []byte, shared bool) Value {
	m.CheckStringSize(int64(len(b)))
	class := m.Known[StringClass]
	block := &objectWith[Text]{Object{Class: class.ID}, Text{bytes: b, shared: shared}}
	block.Payload = &block.slots
	if len(class.Fields) > 0 {
		block.Slots = make([]Value, len(class.Fields))
	}
	return Ref(&block.Object)
}

// Bytes returns the content, which the caller must not change.
func (t *Text) Bytes() []byte { return t.bytes }

func (t *Text) String() string { return string(t.bytes) }

// Append adds to the end.
func (t *Text) Append(m *Machine, more ...byte) {
	m.CheckStringSize(int64(len(t.bytes) + len(more)))
	t.noteChange(m)
	t.bytes = append(Grow(m, t.bytes, len(more)), more...)
}

// Put overwrites the byte at an index from 0.
func (t *Text) Put(m *Machine, index int, b byte) {
	t.noteChange(m)
	if t.shared {
		m.Reserve(int64(len(t.bytes)))
		t.bytes, t.shared = bytes.Clone(t.bytes), false
	}
	t.bytes[index] = b
}

func (t *Text) noteChange(m *Machine) {
	if t.IsKey {
		m.KeyChanges++
	}
}

// Copy implements [Payload]. The copy has no spare room, so appending to either leaves the other alone.
func (t *Text) Copy(*Machine, Purpose) Payload {
	t.shared = true
	return &Text{bytes: slices.Clip(t.bytes), shared: true}
}

// Equal implements [Payload].
func (t *Text) Equal(other Payload, _ *Comparison) bool {
	u, ok := other.(*Text)
	return ok && bytes.Equal(t.bytes, u.bytes)
}
