package vm

import (
	"slices"
	"unsafe"
)

// A Cloner copies the data of a run into another machine, exactly: with the same sharing, and the same watchers waiting.
// It runs none of the model's code, and works from a list, so no structure is too deep for it.
type Cloner struct {
	To    *Machine
	Bytes int64 // about how much it has allocated

	watcher func(id uint32) *Watcher
	reached traversal
	later   []*Value
}

// CloneInto starts to clone a machine that is between steps. To has its World already, and watcher finds its watchers.
func (m *Machine) CloneInto(to *Machine, watcher func(id uint32) *Watcher) *Cloner {
	to.Pending, to.Site, to.Now, to.rounds = m.Pending, m.Site, m.Now, m.rounds
	to.Program, to.KeyChanges, to.Woken = m.Program, m.KeyChanges, append([]Watcher(nil), m.Woken...)
	return &Cloner{To: to, watcher: watcher, reached: make(traversal, 0, 16)}
}

// CloneRow copies a slice, and counts its size.
func CloneRow[T any](c *Cloner, row []T) []T {
	if len(row) == 0 {
		return nil
	}
	c.Bytes += int64(len(row)) * int64(unsafe.Sizeof(row[0]))
	return slices.Clone(row)
}

// CloneOf copies a struct, and counts its size.
func CloneOf[T any](c *Cloner, original *T) *T {
	c.Bytes += int64(unsafe.Sizeof(*original))
	return new(*original)
}

// Value returns the clone of v, which is complete after [Cloner.Finish].
func (c *Cloner) Value(v Value) Value {
	if v.IsPrimitive() {
		return v
	}
	if seen := c.reached.find(v.object); seen != nil {
		return Ref(seen.copy)
	}
	o := v.object
	var payload Payload
	if o.Payload != nil {
		payload = o.Payload.Clone(c)
	}
	var clone *Object
	if h, ok := payload.(housed); ok && len(o.Slots) == 0 {
		clone = h.House()
	} else {
		clone = newObject(o.Class, len(o.Slots))
		c.Bytes += int64(unsafe.Sizeof(*o))
	}
	clone.Class, clone.Payload = o.Class, payload
	c.reached.add(o, clone)
	return Ref(clone)
}

// Values returns a new row of the clones of some values.
func (c *Cloner) Values(values []Value) []Value {
	clones := CloneRow(c, values)
	c.replace(clones)
	return clones
}

func (c *Cloner) replace(values []Value) {
	for i, v := range values {
		if !v.IsPrimitive() {
			values[i] = c.Value(v)
		}
	}
}

// Cells fills in variables that have as many slots as their originals.
func (c *Cloner) Cells(to, from *Cells) {
	for i, v := range from.Slots {
		to.Slots[i] = c.Value(v)
	}
	c.Bytes += int64(len(from.Slots)) * int64(unsafe.Sizeof(Value{}))
	if to.watches = nil; from.watches != nil {
		w := CloneOf(c, from.watches)
		w.whole, w.slots = c.Signal(w.whole), CloneRow(c, w.slots)
		for i, signal := range w.slots {
			w.slots[i] = c.Signal(signal)
		}
		to.watches = w
	}
}

// Signal returns the clone of a signal.
func (c *Cloner) Signal(s Signal) Signal {
	clone := CloneRow(c, s)
	for i := range clone {
		clone[i].watcher = c.watcher(clone[i].watcher.ID)
	}
	return clone
}

// Later has Finish replace a value that a payload holds apart from its parts, such as its own object.
func (c *Cloner) Later(v *Value) { c.later = append(c.later, v) }

// Finish clones everything that the values so far refer to.
func (c *Cloner) Finish() {
	for next := 0; next < len(c.reached) || len(c.later) > 0; {
		if last := len(c.later) - 1; last >= 0 {
			v := c.later[last]
			c.later = c.later[:last]
			*v = c.Value(*v)
			continue
		}
		pair := c.reached[next]
		next++
		c.Cells(&pair.copy.Cells, &pair.original.Cells)
		if pair.copy.Payload != nil {
			c.replace(pair.copy.Payload.Parts())
		}
	}
}

// Clone implements [Payload]. The two share their bytes as copies do, but these count, as the clone may outlive the original.
func (t *Text) Clone(c *Cloner) Payload {
	t.shared = true
	clone := CloneOf(c, t)
	clone.bytes = slices.Clip(t.bytes)
	c.Bytes += int64(len(t.bytes))
	return clone
}

func (i *bigInteger) Clone(*Cloner) Payload { return i }
