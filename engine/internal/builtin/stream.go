package builtin

import (
	"bytes"
	"io"

	"sojourn/engine/internal/host"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// This file holds what the console, files, sockets and external ports have in common.

// Check ends the step with err as a run-time error, unless it is nil.
func Check(m *vm.Machine, err error) {
	if err != nil {
		m.Failf("%v", err)
	}
}

// A Format is a way to write an argument. Its Suffix follows "write" in the name of a method or message.
type Format struct {
	Suffix string
	Write  func(m *vm.Machine, w io.Writer, v vm.Value)
}

var (
	plainFormat      = Format{"", writePlain}
	lineFormat       = Format{"Line", writeLine}
	literalFormat    = Format{"String", writeLiteral}
	charactersFormat = Format{"Characters", writeCharacters}

	// Formats lists every Format.
	Formats = []Format{plainFormat, lineFormat, literalFormat, charactersFormat}

	lineFeed = []byte{'\n'}
)

func writeBytes(m *vm.Machine, w io.Writer, b []byte) {
	_, err := w.Write(b)
	Check(m, err)
}

func writePlain(m *vm.Machine, w io.Writer, v vm.Value) { writeBytes(m, w, m.WantText(v).Bytes()) }

func writeLine(m *vm.Machine, w io.Writer, v vm.Value) {
	writePlain(m, w, v)
	writeBytes(m, w, lineFeed)
}

func writeLiteral(m *vm.Machine, w io.Writer, v vm.Value) {
	writeBytes(m, w, []byte(syntax.Quote(m.WantText(v).String())))
}

func writeCharacters(m *vm.Machine, w io.Writer, v vm.Value) {
	items := wantArray(m, v).items
	text := make([]byte, len(items))
	for i, item := range items {
		if !item.IsChar() {
			m.Failf("%s needs an Array of Chars, but element %d is %s", m.Called(), i+1, m.Describe(item))
		}
		text[i] = item.Char()
	}
	writeBytes(m, w, text)
}

// defWrites defines a write method for each format.
func (c *class) defWrites(target func(m *vm.Machine, self vm.Value) io.Writer, formats ...Format) {
	for _, format := range formats {
		c.def1("write"+format.Suffix, vm.Writes, func(m *vm.Machine, self, v vm.Value) vm.Value {
			format.Write(m, target(m, self), v)
			return self
		})
	}
}

func itemText(m *vm.Machine, item host.Item) []byte {
	text, err := item.Text()
	Check(m, err)
	return text
}

// ItemString returns an item of input as a String, and fails if it is faulty.
func ItemString(m *vm.Machine, item host.Item) vm.Value {
	return m.NewStringOwning(bytes.Clone(itemText(m, item)))
}

// ItemCharacters returns an item of input as an Array of Chars, and fails if it is faulty.
func ItemCharacters(m *vm.Machine, item host.Item) vm.Value {
	text := itemText(m, item)
	m.CheckElements(int64(len(text)))
	items := make([]vm.Value, len(text))
	for i, b := range text {
		items[i] = vm.Char(b)
	}
	return newArray(m, items)
}

// takeString consumes an item, even one that was not found: that is what is left of a file with no more words.
func takeString(m *vm.Machine, r *host.Reader, item host.Item, found bool) (text vm.Value) {
	if found {
		text = ItemString(m, item)
	}
	r.Take(item)
	return text
}

func wantByteCount(m *vm.Machine, v vm.Value) int {
	return int(min(m.WantCount(v), host.MaxBuffered+1))
}

// defReads defines the methods that FileIn and Socket share. They differ in whether a word takes the space after it.
func (c *class) defReads(source func(m *vm.Machine, self vm.Value) *host.Reader, wordTakesSpace bool) {
	define := func(name string, find func(*host.Reader) (host.Item, bool)) {
		c.def0(name, vm.Writes, func(m *vm.Machine, self vm.Value) vm.Value {
			r := source(m, self)
			item, found := find(r)
			return takeString(m, r, item, found)
		})
	}
	define("readLine", (*host.Reader).Line)
	define("readString", (*host.Reader).Quoted)
	define("readWord", func(r *host.Reader) (host.Item, bool) { return r.Word(wordTakesSpace) })
	c.def1("readUntil", vm.Writes, func(m *vm.Machine, self, separator vm.Value) vm.Value {
		r := source(m, self)
		item, found := r.Until(m.WantChar(separator))
		return takeString(m, r, item, found)
	})
	c.def1("read", vm.Writes, func(m *vm.Machine, self, count vm.Value) vm.Value {
		r := source(m, self)
		return takeString(m, r, r.UpTo(wantByteCount(m, count)), true)
	})
}
