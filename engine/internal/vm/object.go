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

// Set assigns a variable and wakes whatever depends on it. It must stay inlinable, which a test checks.
func (c *Cells) Set(m *Machine, slot int, v Value) { c.set(m, slot, v, (*Cells).announce) }

// set takes announce as a parameter because the inliner counts a call of one as cheap.
func (c *Cells) set(m *Machine, slot int, v Value, announce func(*Cells, *Machine, int, Value)) {
	if c.watches != nil {
		announce(c, m, slot, v)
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
	// Clone returns an exact copy for another run, in storage of its own. The cloner replaces its parts.
	Clone(c *Cloner) Payload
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
	if class.NewPayload == nil {
		return Ref(m.allocate(class))
	}
	var o *Object
	payload := class.NewPayload()
	if h, ok := payload.(housed); ok && len(class.Fields) == 0 {
		o = h.House()
	} else {
		o = m.allocate(class)
	}
	o.Class, o.Payload = class.ID, payload
	return Ref(o)
}

// A housed payload brings the memory for its object along, so that the two are one cache miss.
type housed interface{ House() *Object }

// NewWith makes an instance of a built-in class with the given content.
func (m *Machine) NewWith(known Known, payload Payload) Value {
	o := m.allocate(m.Known[known])
	o.Payload = payload
	return Ref(o)
}

type objectWith[Slots any] struct {
	Object
	slots Slots
}

// batches hold objects that are not handed out yet. Allocating sixteen at once costs little more than one.
// A live object keeps its whole batch in memory, so only classes that refer to no objects come from here:
// else a dead neighbour could keep a whole history alive.
type batches struct {
	one  batch[[1]Value]
	two  batch[[2]Value]
	four batch[[4]Value]
}

type batch[Slots any] struct {
	objects *[16]objectWith[Slots]
	left    int
}

func (b *batch[Slots]) take() *objectWith[Slots] {
	if b.left == 0 {
		b.objects, b.left = new([16]objectWith[Slots]), 16
	}
	b.left--
	return &b.objects[b.left&15]
}

func (m *Machine) allocate(class *Class) (o *Object) {
	switch slots := len(class.Fields); {
	case !class.Batched || slots > 4:
		return newObject(class.ID, slots)
	case slots <= 1:
		block := m.batches.one.take()
		o, block.Slots = &block.Object, block.slots[:slots]
	case slots == 2:
		block := m.batches.two.take()
		o, block.Slots = &block.Object, block.slots[:]
	default:
		block := m.batches.four.take()
		o, block.Slots = &block.Object, block.slots[:slots]
	}
	o.Class = class.ID
	return o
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
