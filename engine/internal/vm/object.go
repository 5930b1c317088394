package vm

// An Object is an instance of a data class, or the variables of a process.
type Object struct {
	Class ClassID
	mark  uint32 // where the current traversal keeps this object; see traversal
	Cells        // the instance variables
	// Payload is the content of an instance of a native class, or of a subclass of one.
	Payload Payload
}

// Cells are variables that can be watched.
type Cells struct {
	Slots   []Value
	watches *watches
}

// Set assigns a variable and wakes whatever depends on it.
func (c *Cells) Set(m *Machine, slot int, v Value) {
	if c.watches != nil {
		c.announce(m, slot, v)
	}
	c.Slots[slot] = v
}

// A Payload is the content of a native class.
type Payload interface {
	// Parts returns the storage of the values that it holds, which may have unused nil places.
	// A deep copy replaces them in place.
	Parts() []Value
	// Copy returns a payload that holds the same values in storage of its own,
	// or fails if the class cannot be copied for this purpose.
	Copy(m *Machine, purpose Purpose) Payload
	// Equal compares it with the payload of an object of the same class.
	// It leaves the comparison of parts that pair up to [Comparison.Also].
	Equal(other Payload, c *Comparison) bool
}

// NoParts is embedded by a payload that holds no values.
type NoParts struct{}

// Parts returns nothing.
func (NoParts) Parts() []Value { return nil }

// New makes an instance of a class, with all its variables nil.
func (m *Machine) New(class *Class) Value {
	o := newObject(class.ID, len(class.Fields))
	if class.NewPayload != nil {
		o.Payload = class.NewPayload()
	}
	return Ref(o)
}

// NewWith makes an instance of a built-in class with the given content.
func (m *Machine) NewWith(known Known, payload Payload) Value {
	class := m.Known[known]
	o := newObject(class.ID, len(class.Fields))
	o.Payload = payload
	return Ref(o)
}

type objectWith[Slots any] struct {
	Object
	slots Slots
}

// newObject allocates a small object and its variables as one block.
func newObject(class ClassID, slots int) (o *Object) {
	switch {
	case slots == 0:
		o = new(Object)
	case slots == 1:
		block := new(objectWith[[1]Value])
		o, block.Slots = &block.Object, block.slots[:]
	case slots == 2:
		block := new(objectWith[[2]Value])
		o, block.Slots = &block.Object, block.slots[:]
	case slots <= 4:
		block := new(objectWith[[4]Value])
		o, block.Slots = &block.Object, block.slots[:slots]
	case slots <= 8:
		block := new(objectWith[[8]Value])
		o, block.Slots = &block.Object, block.slots[:slots]
	default:
		o = &Object{Cells: Cells{Slots: make([]Value, slots)}}
	}
	o.Class = class
	return o
}
