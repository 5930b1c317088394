package builtin

import "sojourn/engine/internal/vm"

// A dictionary is the payload of a Map.
type dictionary struct{ table }

func (d *dictionary) Copy(*vm.Machine, vm.Purpose) vm.Payload { return &dictionary{d.clone()} }

func (d *dictionary) Equal(other vm.Payload, c *vm.Comparison) bool {
	o, ok := other.(*dictionary)
	return ok && d.equal(&o.table, c, matches)
}

func (d *dictionary) Print(m *vm.Machine) string {
	if d.live == 0 {
		return "Empty Map"
	}
	return d.list(m, "Map{", "}", d.pairs(), 2, func(pair []vm.Value) string { return printPair(m, pair[0], pair[1]) })
}

func printPair(m *vm.Machine, key, value vm.Value) string {
	return "[" + m.Print(key) + ", " + m.Print(value) + "]"
}

func (d *dictionary) size() int { return d.live }

func (d *dictionary) elements() []vm.Value {
	values := make([]vm.Value, 0, d.live)
	for entry := d.next(0); entry >= 0; entry = d.next(entry + 1) {
		values = append(values, *d.value(entry))
	}
	return values
}

func (d *dictionary) count(m *vm.Machine, v vm.Value, enough int) (count int) {
	for entry := d.next(0); entry >= 0 && count < enough; entry = d.next(entry + 1) {
		if matches(m, *d.value(entry), v) {
			count++
		}
	}
	return count
}

func dictionaryOf(self vm.Value) *dictionary { return self.Object().Payload.(*dictionary) }

// entryToChange is find for a vm.WritesElement method. Such a method announces a change only for
// the key that it is given, but a key with its own = may stand for others too.
func entryToChange(m *vm.Machine, self, key vm.Value) (*dictionary, int) {
	d := dictionaryOf(self)
	entry := d.find(m, key)
	if entry >= 0 && !isPlain(m, d.key(entry)) {
		m.Changed(self.Object())
	}
	return d, entry
}

func mapPutAt(m *vm.Machine, self, key, value vm.Value) vm.Value {
	if d, entry := entryToChange(m, self, key); entry >= 0 {
		*d.value(entry) = value
	} else {
		d.put(m, key, value)
	}
	return self
}

func mapKeys(m *vm.Machine, self vm.Value) vm.Value {
	keys := &multiset{table: dictionaryOf(self).clone(), isSet: true}
	keys.total = keys.live
	for entry := keys.next(0); entry >= 0; entry = keys.next(entry + 1) {
		*keys.value(entry) = vm.Int(1)
	}
	return m.NewWith(vm.SetClass, keys)
}

func init() {
	c := newClass("Map", func() vm.Payload { return new(dictionary) })
	c.def2("putAt", vm.WritesElement, mapPutAt)
	c.def1("removeAt", vm.WritesElement, func(m *vm.Machine, self, key vm.Value) vm.Value {
		if d, entry := entryToChange(m, self, key); entry >= 0 {
			d.drop(m, entry)
		}
		return self
	})
	c.def1("at", vm.ReadsElement, func(m *vm.Machine, self, key vm.Value) vm.Value {
		d := dictionaryOf(self)
		if entry := d.find(m, key); entry >= 0 {
			return *d.value(entry)
		}
		return vm.Value{}
	})
	c.def1("includesKey", vm.ReadsElement, func(m *vm.Machine, self, key vm.Value) vm.Value {
		return vm.Bool(dictionaryOf(self).find(m, key) >= 0)
	})
	c.def1("includesValue", vm.ReadsDeep, includesElement)
	c.def0("keys", vm.Reads, mapKeys)
	c.def0("values", vm.ReadsDeep, collectionToBag)
	c.def0("iterator", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return newTableIterator(m, vm.MapIteratorClass, self) })
	c.def0("asJSON", vm.ReadsDeep, asJSON)
	register(c)
}
