package vm

import "slices"

// This file lets the scheduler sleep on an expression until its value may have changed.
//
// Between StartTracking and StopTracking the machine logs what is read. Subscribe then hangs a
// watcher on each of those things, and the next write to any of them wakes it, once.
// Nothing is ever unsubscribed: the watcher's epoch moves on, which makes its subscriptions stale.

// An Effect says what a method does to its receiver. The zero Effect is always safe.
type Effect uint8

// The effects. A native method that changes an object other than its receiver calls [Machine.Changed].
const (
	// Writes may change the receiver or depend on the world outside, so its result cannot be tracked.
	Writes Effect = iota
	// WritesElement changes only the element that its first argument names, and perhaps the size.
	WritesElement
	// Draws changes only the state of a random generator, which nothing but another draw can see.
	Draws
	// Reads depends only on the receiver and the arguments, and not on the objects that they hold.
	Reads
	// ReadsElement depends only on the element that its first argument names.
	ReadsElement
	// ReadsDeep depends on everything that the receiver and the arguments refer to.
	ReadsDeep
	// ReadsFields is a compiled method that assigns no variable of its receiver.
	ReadsFields
	// WritesFields is a compiled method that does. Each assignment announces itself.
	WritesFields
)

// A Watcher waits for a change. It goes into Machine.Woken when one comes.
type Watcher struct {
	ID    uint32
	epoch uint32
}

// Forget cancels all of the watcher's subscriptions.
func (w *Watcher) Forget() { w.epoch++ }

// A Signal is a list of watchers that wait for the same thing.
type Signal []subscription

type subscription struct {
	watcher *Watcher
	epoch   uint32
}

func (s subscription) stale() bool { return s.watcher.epoch != s.epoch }

// Add subscribes w.
func (s *Signal) Add(w *Watcher) {
	list, entry := *s, subscription{w, w.epoch}
	if n := len(list); n > 0 {
		if last := &list[n-1]; last.watcher == w || last.stale() {
			*last = entry
			return
		}
		if n == cap(list) {
			// Keeping as much room as survives makes the sweeps cost a constant for each Add.
			list = slices.DeleteFunc(list, subscription.stale)
			list = slices.Grow(list, len(list))
		}
	}
	*s = append(list, entry)
}

// Wake puts a watcher on the Woken list. The entry goes stale if the watcher moves on before it is read.
func (m *Machine) Wake(w *Watcher) {
	w.Forget()
	m.Woken = append(m.Woken, *w)
	m.Pending = true
}

// Raise wakes the watchers of a signal and empties it.
func (m *Machine) Raise(s *Signal) {
	for _, entry := range *s {
		if !entry.stale() {
			m.Wake(entry.watcher)
		}
	}
	*s = (*s)[:0]
}

// watches are the signals of one object or frame.
type watches struct {
	whole Signal
	slots []Signal // the variables, and after them the elements
}

const (
	wholeObject = -1
	// Elements whose numbers differ by a multiple of elementSignals share a signal.
	elementSignals = 1 << 15
	// An expression that reads more than maxReads things is cheaper to evaluate again than to track.
	maxReads = 1 << 20
)

func (c *Cells) signal(m *Machine, slot int32) *Signal {
	if c.watches == nil {
		if c.watches, m.spareWatches = m.spareWatches, nil; c.watches == nil {
			c.watches = new(watches)
		}
	}
	w := c.watches
	if slot == wholeObject {
		return &w.whole
	}
	if missing := int(slot) + 1 - len(w.slots); missing > 0 {
		w.slots = append(w.slots, make([]Signal, missing)...)
	}
	return &w.slots[slot]
}

func (c *Cells) announce(m *Machine, slot int, v Value) {
	if c.Slots[slot] != v {
		c.watches.raise(m, slot)
	}
}

func (w *watches) raise(m *Machine, slot int) {
	if len(w.whole) > 0 {
		m.Raise(&w.whole)
	}
	if slot < len(w.slots) && len(w.slots[slot]) > 0 {
		m.Raise(&w.slots[slot])
	}
}

// Changed wakes everything that depends on o.
func (m *Machine) Changed(o *Object) {
	w := o.watches
	if w == nil {
		return
	}
	m.Raise(&w.whole)
	for i := range w.slots {
		m.Raise(&w.slots[i])
	}
	// Nothing waits for it now, so calls on it can be fast again.
	w.slots, o.watches, m.spareWatches = w.slots[:0], nil, w
}

type read struct {
	cells *Cells
	slot  int32
}

type readLog struct {
	reads       []read
	untrackable bool
}

// StartTracking starts an empty log of reads.
func (m *Machine) StartTracking() {
	m.tracking, m.observing = true, true
	m.reads.reads, m.reads.untrackable = m.reads.reads[:0], false
}

// StopTracking ends the log, and reports whether it holds all that the evaluation depended on.
func (m *Machine) StopTracking() (complete bool) {
	m.tracking, m.observing = false, m.tracer != nil
	return !m.reads.untrackable
}

// Subscribe makes w wait for a change to anything in the log.
func (m *Machine) Subscribe(w *Watcher) {
	for _, r := range m.reads.reads {
		r.cells.signal(m, r.slot).Add(w)
	}
}

// WatchSlot makes w wait for a change to a variable.
func (m *Machine) WatchSlot(w *Watcher, c *Cells, slot int) { c.signal(m, int32(slot)).Add(w) }

// WatchWhole makes w wait for any change to a value, unless that is primitive.
func (m *Machine) WatchWhole(w *Watcher, v Value) {
	if !v.IsPrimitive() {
		v.object.signal(m, wholeObject).Add(w)
	}
}

// NoteSlots logs reads of variables.
func (m *Machine) NoteSlots(c *Cells, slots []int32) {
	for _, slot := range slots {
		m.note(c, slot)
	}
}

// NoteUntrackable logs a side effect, or a read that no write announces.
func (m *Machine) NoteUntrackable() { m.reads.untrackable = true }

// NoteDeep logs a read of everything that v refers to.
func (m *Machine) NoteDeep(v Value) {
	if !v.IsPrimitive() {
		m.reach(v, func(o *Object) { m.note(&o.Cells, wholeObject) })
	}
}

func (m *Machine) note(c *Cells, slot int32) {
	if len(m.reads.reads) == maxReads {
		m.reads.untrackable = true
		return
	}
	m.reads.reads = append(m.reads.reads, read{c, slot})
}

func (m *Machine) noteWhole(v Value) {
	if !v.IsPrimitive() {
		m.note(&v.object.Cells, wholeObject)
	}
}

// Observes reports whether a call on self must be passed to Observe first.
func (m *Machine) Observes(self Value) bool {
	return m.observing || self.object != nil && self.object.watches != nil
}

// Observe logs what a call reads, and announces what it writes.
func (m *Machine) Observe(method *Method, self Value, arguments ...Value) {
	if m.tracking {
		m.noteCall(method, self, arguments)
	}
	if method.Effect > WritesElement || self.object == nil || self.object.watches == nil {
		return
	}
	if method.Effect == WritesElement && arguments[0].IsInt() {
		self.object.watches.raise(m, int(elementSlot(self, arguments[0])))
	} else {
		m.Changed(self.object)
	}
}

func elementSlot(self, key Value) int32 {
	return int32(len(self.object.Slots)) + int32(key.bits%elementSignals)
}

func (m *Machine) noteCall(method *Method, self Value, arguments []Value) {
	switch method.Effect {
	case Reads:
		m.noteWhole(self)
		for _, v := range arguments {
			m.noteWhole(v)
		}
	case ReadsFields:
		if len(method.FieldReads) > 0 {
			m.NoteSlots(&self.object.Cells, method.FieldReads)
		}
	case ReadsElement:
		if arguments[0].IsInt() {
			m.note(&self.object.Cells, elementSlot(self, arguments[0]))
			return
		}
		fallthrough
	case ReadsDeep:
		m.NoteDeep(self)
		for _, v := range arguments {
			m.NoteDeep(v)
		}
	default:
		m.NoteUntrackable()
	}
}
