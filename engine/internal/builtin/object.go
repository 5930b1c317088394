package builtin

import (
	"maps"

	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/vm"
)

func init() { register(objectClass(), nilClass(), booleanClass(), charClass()) }

// AssertionPrefix stands before the text of a failed assert.
const AssertionPrefix = "assertion failed: "

// A selfPrinting payload has a printString of its own.
type selfPrinting interface{ Print(m *vm.Machine) string }

func objectClass() *class {
	c := newClass("Object", nil)
	c.def1("=", vm.ReadsDeep, func(m *vm.Machine, self, other vm.Value) vm.Value { return vm.Bool(m.Equal(self, other)) })
	c.def1("!=", vm.ReadsDeep, func(m *vm.Machine, self, other vm.Value) vm.Value { return vm.Bool(!m.Equal(self, other)) })
	c.def1("==", vm.ReadsFields, func(_ *vm.Machine, self, other vm.Value) vm.Value { return vm.Bool(vm.Identical(self, other)) })
	c.def1("!==", vm.ReadsFields, func(_ *vm.Machine, self, other vm.Value) vm.Value { return vm.Bool(!vm.Identical(self, other)) })
	c.def0("deepCopy", vm.ReadsDeep, func(m *vm.Machine, self vm.Value) vm.Value { return m.DeepCopy(self, vm.ForCall) })
	c.def0("shallowCopy", vm.Reads, (*vm.Machine).ShallowCopy)
	c.def0("printString", vm.ReadsDeep, printString)
	c.def0("marshal", vm.ReadsDeep, marshal)
	c.def1("isOfType", vm.Reads, isOfType)
	c.def1("error", vm.Reads, func(m *vm.Machine, self, message vm.Value) vm.Value {
		m.Failf("%s", messageText(m, message))
		return self
	})
	c.def2("assert", vm.Reads, func(m *vm.Machine, self, holds, message vm.Value) vm.Value {
		if !m.WantBool(holds) {
			m.Failf("%s%s", AssertionPrefix, messageText(m, message))
		}
		return self
	})
	return c
}

// messageText accepts any object, so that a slip in an error message does not hide the error.
func messageText(m *vm.Machine, message vm.Value) string {
	if text, ok := message.Payload().(*vm.Text); ok {
		return text.String()
	}
	return m.Print(message)
}

func printString(m *vm.Machine, self vm.Value) vm.Value {
	if literal, ok := vm.Literal(self); ok {
		return m.NewString(literal)
	}
	if p, ok := self.Payload().(selfPrinting); ok {
		return m.NewString(p.Print(m))
	}
	return m.NewString(m.ClassOf(self).Name)
}

func isOfType(m *vm.Machine, self, name vm.Value) vm.Value {
	wanted := m.WantText(name).Bytes()
	// By name, since a built-in collection and the user's class that shadows it are both "Set".
	for class := m.ClassOf(self); class != nil; class = class.Super {
		if class.Name == string(wanted) {
			return vm.Bool(true)
		}
	}
	if m.Named[string(wanted)] == nil {
		m.Failf("'isOfType' needs the name of a data class, and there is no %s%s", wanted, spell.Suggest(string(wanted), maps.Keys(m.Named)))
	}
	return vm.Bool(self.IsNil())
}

func nilClass() *class {
	c := newClass("Nil", nil)
	c.def0("asJSON", vm.Reads, asJSON)
	return c
}

func booleanClass() *class {
	c := newClass("Boolean", nil)
	logical := func(name string, f func(a, b bool) bool) {
		c.def1(name, vm.Reads, func(m *vm.Machine, self, other vm.Value) vm.Value {
			return vm.Bool(f(self.Bool(), m.WantBool(other)))
		})
	}
	logical("&", func(a, b bool) bool { return a && b })
	logical("|", func(a, b bool) bool { return a || b })
	logical("xor", func(a, b bool) bool { return a != b })
	not := func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Bool(!self.Bool()) }
	c.def0("not", vm.Reads, not)
	c.def0("!", vm.Reads, not)
	c.def0("asJSON", vm.Reads, asJSON)
	return c
}

func charClass() *class {
	c := newClass("Char", nil)
	c.def0("asciiIndex", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return vm.Int(int64(self.Char())) })
	c.def0("asString", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value { return m.NewStringOwning([]byte{self.Char()}) })
	c.def0("asJSON", vm.Reads, asJSON)
	return c
}
