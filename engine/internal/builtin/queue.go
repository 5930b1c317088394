package builtin

import (
	"fmt"

	"sojourn/engine/internal/vm"
)

// A buffer is the payload of a Queue or a Stack.
type buffer struct {
	list
	capacity int64 // 0 if it is unbounded
	isStack  bool
}

func (b *buffer) Copy(*vm.Machine, vm.Purpose) vm.Payload {
	return &buffer{list{deque: b.clone()}, b.capacity, b.isStack}
}

func (b *buffer) Equal(other vm.Payload, c *vm.Comparison) bool {
	o, ok := other.(*buffer)
	return ok && b.capacity == o.capacity && equalRows(b.items(), o.items(), c)
}

func (b *buffer) Print(m *vm.Machine) string {
	kind := "Queue"
	if b.isStack {
		kind = "Stack"
	}
	if b.capacity == 0 {
		kind = "Unbounded " + kind
	} else {
		kind = fmt.Sprintf("%s [Size = %d]", kind, b.capacity)
	}
	if b.size() == 0 {
		return "Empty " + kind
	}
	return b.row(m, kind+" {", "}", b.items())
}

func (b *buffer) isFull() bool { return b.capacity > 0 && int64(b.size()) >= b.capacity }

func bufferOf(self vm.Value) *buffer { return self.Object().Payload.(*buffer) }

func bufferAdd(m *vm.Machine, self, v vm.Value) vm.Value {
	if b := bufferOf(self); !b.isFull() {
		m.CheckElements(int64(b.size()) + 1)
		b.makeRoom(m, 1)
		b.push(v)
	}
	return self
}

func bufferResize(m *vm.Machine, self, capacity vm.Value) vm.Value {
	b := bufferOf(self)
	if capacity.IsNil() {
		b.capacity = 0
		return self
	}
	if m.WantInt(capacity) < 1 {
		m.FailArgument("an Integer of 1 or more, or nil for no bound", capacity)
	}
	if b.capacity = capacity.Int(); b.isFull() {
		b.truncate(int(b.capacity))
	}
	return self
}

func bufferClass(name string, isStack bool) *class {
	c := newClass(name, func() vm.Payload { return &buffer{isStack: isStack} })
	c.def0("size", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value {
		if capacity := bufferOf(self).capacity; capacity > 0 {
			return vm.Int(capacity)
		}
		return vm.Value{}
	})
	c.def1("resize", vm.Writes, bufferResize)
	c.def0("occupation", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return sizeValue(bufferOf(self).size()) })
	c.def0("isEmpty", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(bufferOf(self).size() == 0) })
	c.def0("isFull", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(bufferOf(self).isFull()) })
	return c
}

func init() {
	queue := bufferClass("Queue", false)
	queue.def1("add", vm.Writes, bufferAdd)
	queue.def0("inspect", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return bufferOf(self).first() })
	queue.def0("remove", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value {
		if b := bufferOf(self); b.size() > 0 {
			return b.popFront()
		}
		return vm.Value{}
	})

	stack := bufferClass("Stack", true)
	stack.def1("push", vm.Writes, bufferAdd)
	stack.def0("inspect", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return bufferOf(self).last() })
	stack.def0("pop", vm.Writes, func(_ *vm.Machine, self vm.Value) vm.Value {
		if b := bufferOf(self); b.size() > 0 {
			return b.popBack()
		}
		return vm.Value{}
	})
	register(queue, stack)
}
