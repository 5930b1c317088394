package builtin

import (
	"sojourn/engine/internal/vm"
)

// Each payload starts from a copy of its struct, and then takes storage of its own.

func (a *array) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, a)
	clone.items = vm.CloneRow(c, a.items)
	return clone
}

func (d *deque[T]) detach(c *vm.Cloner) { d.store, d.head = vm.CloneRow(c, d.items()), 0 }

func (l *list) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, l)
	clone.detach(c)
	return clone
}

func (b *buffer) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, b)
	clone.detach(c)
	return clone
}

func (s *sequence) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, s)
	clone.detach(c)
	clone.tags.detach(c)
	return clone
}

func (t *table) detach(c *vm.Cloner) {
	t.cells, t.serials, t.index = vm.CloneRow(c, t.cells), vm.CloneRow(c, t.serials), vm.CloneRow(c, t.index)
}

func (d *dictionary) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, d)
	clone.detach(c)
	return clone
}

func (s *multiset) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, s)
	clone.detach(c)
	return clone
}

func (i *tableIterator) Clone(c *vm.Cloner) vm.Payload { return vm.CloneOf(c, i) }

func (i *sequenceIterator) Clone(c *vm.Cloner) vm.Payload { return vm.CloneOf(c, i) }

func (g *generator) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, g)
	if clone.house = (vm.Object{}); g.twister != nil {
		clone.twister = vm.CloneOf(c, g.twister)
	}
	return clone
}

func (f *fileIn) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, f)
	if f.file != nil {
		clone.file = f.file.Clone(worldOf(c.To).Host)
		c.Bytes += f.file.Buffered()
	}
	return clone
}

func (f *fileOut) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, f)
	clone.file = f.file.Clone(worldOf(c.To).Host)
	return clone
}

func (s *socket) Clone(c *vm.Cloner) vm.Payload {
	clone := vm.CloneOf(c, s)
	clone.link = s.link.Clone(worldOf(c.To).Host)
	return clone
}

// Clone gives the one twin of an observer that is both on the list and in an object.
func (o *Observer) Clone(c *vm.Cloner) vm.Payload {
	if o.twin != nil {
		return o.twin
	}
	clone := vm.CloneOf(c, o)
	if o.Monitor != nil {
		clone.detach()
		c.Bytes += o.monitor.Bytes()
	}
	if !o.Object.IsNil() {
		c.Later(&clone.Object)
	}
	return clone
}

// CloneInto copies the observers, and calls rest to clone everything else while they know their twins.
func (all *Observers) CloneInto(to *Observers, c *vm.Cloner, rest func()) {
	*to = *all
	to.List, to.OnAccurate = vm.CloneRow(c, all.List), nil
	for i, o := range all.List {
		to.List[i] = o.Clone(c).(*Observer)
		o.twin = to.List[i]
	}
	rest()
	for _, o := range all.List {
		o.twin = nil
	}
}
