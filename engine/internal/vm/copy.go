package vm

// A Purpose says why an object is copied, since some native classes allow only some copies.
type Purpose uint8

// The purposes.
const (
	ForCall      Purpose = iota // deepCopy or shallowCopy
	ForMessage                  // an argument of a message
	ForParameter                // a parameter of an instance
	ForDisplay                  // to be looked at, in a world of its own
)

// A traversal is the set of objects that a walk over a graph has reached. An object's mark is its
// index here, and counts only if that entry points back: so there is no map, and nothing to reset.
// It also serves as the work list, so that a long chain of objects cannot exhaust the stack.
type traversal []visit

type visit struct{ original, copy *Object }

func (t traversal) find(o *Object) *visit {
	if int(o.mark) < len(t) && t[o.mark].original == o {
		return &t[o.mark]
	}
	return nil
}

func (t *traversal) add(original, copied *Object) {
	original.mark = uint32(len(*t))
	*t = append(*t, visit{original, copied})
}

func (t *traversal) finish() {
	clear(*t)
	*t = (*t)[:0]
}

// ShallowCopy returns a copy of v that shares its parts.
func (m *Machine) ShallowCopy(v Value) Value {
	if v.IsPrimitive() {
		return v
	}
	return Ref(m.duplicate(v.object, ForCall))
}

func (m *Machine) duplicateSlots(o *Object) *Object {
	copied := m.allocate(m.Classes[o.Class])
	for i := range o.Slots { //nolint:staticcheck // a loop is faster than copy for the usual few slots
		copied.Slots[i] = o.Slots[i]
	}
	return copied
}

func (m *Machine) duplicate(o *Object, purpose Purpose) *Object {
	copied := m.duplicateSlots(o)
	if o.Payload != nil {
		m.Reserve(int64(len(o.Payload.Parts())) * ValueSize)
		copied.Payload = o.Payload.Copy(m, purpose)
	}
	return copied
}

// DeepCopy returns a copy of everything that v refers to, with the same sharing.
func (m *Machine) DeepCopy(v Value, purpose Purpose) Value {
	switch {
	case v.IsPrimitive():
		return v
	case !v.object.IsFlat():
		return Ref(m.copyGraph(v.object, purpose))
	case m.Classes[v.object.Class].Frozen:
		return v
	}
	return Ref(m.duplicateSlots(v.object))
}

func (m *Machine) copyGraph(root *Object, purpose Purpose) *Object {
	copied := m.duplicate(root, purpose)
	m.walk = m.walk[:0]
	m.walk.add(root, copied)
	m.copyReached(purpose)
	return copied
}

// DeepCopyAll replaces values by deep copies, which share among them what the originals do.
func (m *Machine) DeepCopyAll(values []Value, purpose Purpose) {
	m.walk = m.walk[:0]
	m.copyParts(values, purpose)
	m.copyReached(purpose)
}

func (m *Machine) copyReached(purpose Purpose) {
	for i := 0; i < len(m.walk); i++ {
		o := m.walk[i].copy
		m.copyParts(o.Slots, purpose)
		if o.Payload != nil {
			m.copyParts(o.Payload.Parts(), purpose)
		}
	}
	m.walk.finish()
}

// IsFlat reports whether o holds nothing but primitives. Floats are left out, as with a nan an object equals itself but no copy.
func (o *Object) IsFlat() bool {
	for _, v := range o.Slots {
		if v.object != nil && v.object.Class >= FloatID {
			return false
		}
	}
	return o.Payload == nil
}

func (m *Machine) copyParts(parts []Value, purpose Purpose) {
	for i, v := range parts {
		if v.IsPrimitive() || purpose == ForMessage && m.Classes[v.object.Class].Frozen && v.object.IsFlat() {
			continue
		}
		if seen := m.walk.find(v.object); seen != nil {
			parts[i] = Ref(seen.copy)
			continue
		}
		// One copy can double the memory in use, with no call or loop of the model's in between.
		const usualObject = 64
		m.Reserve(usualObject)
		m.walk = Grow(m, m.walk, 1)
		copied := m.duplicate(v.object, purpose)
		m.walk.add(v.object, copied)
		parts[i] = Ref(copied)
	}
}

// reach calls visit once for every object that v refers to, directly or not.
func (m *Machine) reach(v Value, visit func(*Object)) {
	m.walk = m.walk[:0]
	enqueue := func(values ...Value) {
		for _, v := range values {
			if !v.IsPrimitive() && m.walk.find(v.object) == nil {
				m.walk.add(v.object, nil)
			}
		}
	}
	enqueue(v)
	for i := 0; i < len(m.walk); i++ {
		o := m.walk[i].original
		visit(o)
		enqueue(o.Slots...)
		if o.Payload != nil {
			enqueue(o.Payload.Parts()...)
		}
	}
	m.walk.finish()
}
