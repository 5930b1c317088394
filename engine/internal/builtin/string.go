package builtin

import (
	"bytes"
	"slices"

	"sojourn/engine/internal/host"
	"sojourn/engine/internal/vm"
)

func init() {
	c := newClass("String", func() vm.Payload { return new(vm.Text) })
	c.def1("+", vm.Reads, stringPlus)
	c.def1("concat", vm.Writes, func(m *vm.Machine, self, other vm.Value) vm.Value {
		stringOf(self).Append(m, m.WantText(other).Bytes()...)
		return self
	})
	for name, b := range map[string]byte{"cr": '\r', "lf": '\n', "tab": '\t'} {
		c.def0(name, vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
			stringOf(self).Append(m, b)
			return self
		})
	}
	c.def0("size", vm.Reads, func(_ *vm.Machine, self vm.Value) vm.Value { return sizeValue(len(stringOf(self).Bytes())) })
	c.def1("at", vm.Reads, func(m *vm.Machine, self, index vm.Value) vm.Value {
		text := stringOf(self).Bytes()
		return vm.Char(text[m.WantIndex(index, len(text))])
	})
	c.def2("putAt", vm.Writes, func(m *vm.Machine, self, index, char vm.Value) vm.Value {
		text := stringOf(self)
		text.Put(m, m.WantIndex(index, len(text.Bytes())), m.WantChar(char))
		return self
	})
	c.def2("subString", vm.Reads, func(m *vm.Machine, self, from, length vm.Value) vm.Value {
		return m.NewStringOwning(bytes.Clone(wantRange(m, stringOf(self).Bytes(), from, length)))
	})
	c.def2("find", vm.Reads, stringFind)
	c.def0("trim", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value {
		return m.NewStringOwning(bytes.Clone(bytes.Trim(stringOf(self).Bytes(), " \t\n\v\f\r")))
	})
	defineSplits(c)
	c.defOrder(vm.Reads, func(m *vm.Machine, self, other vm.Value) (int, bool) {
		return bytes.Compare(stringOf(self).Bytes(), m.WantText(other).Bytes()), true
	})
	defineLiterals(c)
	c.def0("parseJSON", vm.Reads, parseJSON)
	c.def0("unmarshal", vm.Reads, unmarshal)
	c.def0("asJSON", vm.Reads, asJSON)
	register(c)
}

func stringOf(self vm.Value) *vm.Text { return self.Object().Payload.(*vm.Text) }

func sizeValue(n int) vm.Value { return vm.Int(int64(n)) }

// defOrder defines the four comparisons. All are false of two values that have no order.
func (c *class) defOrder(effect vm.Effect, compare func(m *vm.Machine, self, other vm.Value) (sign int, ordered bool)) {
	define := func(name string, lowest, highest int) {
		c.def1(name, effect, func(m *vm.Machine, self, other vm.Value) vm.Value {
			sign, ordered := compare(m, self, other)
			return vm.Bool(ordered && lowest <= sign && sign <= highest)
		})
	}
	define("<", -1, -1)
	define("<=", -1, 0)
	define(">", 1, 1)
	define(">=", 0, 1)
}

// wantRange returns a part of a row. Its first index must exist, even if it is empty.
func wantRange[T byte | vm.Value](m *vm.Machine, row []T, from, length vm.Value) []T {
	rest := row[m.WantIndex(from, len(row)):]
	if m.WantCount(length) > int64(len(rest)) {
		m.Failf("a length of %d from index %d is out of range for %s: the size is %d", length.Int(), from.Int(), m.Called(), len(row))
	}
	return rest[:length.Int()]
}

func stringPlus(m *vm.Machine, self, other vm.Value) vm.Value {
	first, second := stringOf(self).Bytes(), m.WantText(other).Bytes()
	m.CheckStringSize(int64(len(first) + len(second)))
	m.Reserve(int64(len(first) + len(second)))
	return m.NewStringOwning(slices.Concat(first, second))
}

func stringFind(m *vm.Machine, self, from, part vm.Value) vm.Value {
	text := stringOf(self).Bytes()
	start := m.WantIndex(from, len(text))
	if offset := bytes.Index(text[start:], m.WantText(part).Bytes()); offset >= 0 {
		return sizeValue(start + offset + 1)
	}
	return vm.Int(0)
}

func defineSplits(c *class) {
	c.def1("splitOn", vm.Reads, func(m *vm.Machine, self, separator vm.Value) vm.Value {
		b := m.WantChar(separator)
		return splitString(m, self, 1, true, func(rest []byte) int { return bytes.IndexByte(rest, b) })
	})
	c.def1("splitOnString", vm.Reads, func(m *vm.Machine, self, separator vm.Value) vm.Value {
		wanted := m.WantText(separator).Bytes()
		if len(wanted) == 0 {
			m.FailArgument("a String that is not empty", separator)
		}
		return splitString(m, self, len(wanted), true, func(rest []byte) int { return bytes.Index(rest, wanted) })
	})
	c.def1("splitOnAny", vm.Reads, func(m *vm.Machine, self, separators vm.Value) vm.Value {
		var separates [256]bool // bytes.IndexAny would read them as UTF-8
		for _, b := range m.WantText(separators).Bytes() {
			separates[b] = true
		}
		return splitString(m, self, 1, true, func(rest []byte) int {
			return slices.IndexFunc(rest, func(b byte) bool { return separates[b] })
		})
	})
	c.def0("splitOnWhiteSpace", vm.Reads, func(m *vm.Machine, self vm.Value) vm.Value {
		return splitString(m, self, 1, false, func(rest []byte) int { return slices.IndexFunc(rest, host.IsSpace) })
	})
}

// splitString cuts a String at the separators that next finds, which all have the same width.
func splitString(m *vm.Machine, self vm.Value, width int, keepEmpty bool, next func(rest []byte) int) vm.Value {
	eachPart := func(visit func(part []byte)) {
		for rest, last := stringOf(self).Bytes(), false; !last; {
			m.Poll()
			part, end := rest, next(rest)
			if last = end < 0; !last {
				part, rest = rest[:end], rest[end+width:]
			}
			if keepEmpty || len(part) > 0 {
				visit(part)
			}
		}
	}
	var count int64
	eachPart(func([]byte) { count++ })
	m.CheckElements(count)
	reserveValues(m, int(count))
	parts := make([]vm.Value, 0, count)
	eachPart(func(part []byte) { parts = append(parts, m.NewStringOwning(bytes.Clone(part))) })
	return newArray(m, parts)
}
