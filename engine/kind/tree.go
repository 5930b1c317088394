package kind

import (
	"slices"

	"sojourn/engine/syntax"
)

// A Form is the way in which a table is written.
type Form uint8

// The forms of tables.
const (
	Root     Form = iota // the file itself
	Inline               // { a = 1 }
	Headed               // under [name] or [[name]]
	Dotted               // made by the first part of a key: name.a = 1
	Implicit             // made by the first part of a header: [name.a]
)

// A Table is a TOML table.
//
// The span of an inline table runs from brace to brace. That of a headed table runs from its header to the end of the
// last "key = value" under that header, and leaves out tables with headers of their own. That of the root likewise
// runs from 0 to the end of the last "key = value" before the first header. A dotted or implicit table has the span
// of the part of a key that made it.
type Table struct {
	syntax.Span
	Form     Form
	Header   syntax.Span   // of a headed table, with its brackets
	Entries  []*Entry      // in the order of their first mention
	Comments []syntax.Span // of the root: all in the file, each from its # to the end of its line

	index map[string]*Entry // only once there are many entries
}

// An Entry is a key with its value. Its span is that of "key = value", with all parts of a dotted key.
// For a table that is not inline, it is the span of the first header or "key = value" that mentions the key.
type Entry struct {
	syntax.Span
	Key      string
	KeySpan  syntax.Span   // with its quotes; in a dotted key, this part alone
	Mentions []syntax.Span // the later headers and dotted keys that spell this key again
	Value    *Node
}

// A Type is the type of a TOML value.
type Type uint8

// The types of values.
const (
	Invalid Type = iota // it has a syntax error
	String
	Integer
	Float
	Boolean
	DateTime
	Array
	Tabular
)

func (t Type) String() string {
	return [...]string{"a faulty value", "a string", "a number", "a number", "true or false", "a date", "a list", "a table"}[t]
}

// A Node is a TOML value. Its span includes quotes and brackets.
type Node struct {
	syntax.Span
	Type   Type
	Text   string  // of a string, without quotes and escapes; of any other scalar, as it is written
	Number float64 // of an integer or a float; 1 for true
	Items  []*Node // of an array
	Headed bool    // the array is written as [[tables]]; its span is that of the first
	Table  *Table
}

// Entry returns the entry with that key, or nil. A nil table has none.
func (t *Table) Entry(key string) *Entry {
	if t == nil {
		return nil
	}
	if t.index != nil {
		return t.index[key]
	}
	for _, e := range t.Entries {
		if e.Key == key {
			return e
		}
	}
	return nil
}

// Get returns the value of that key, or nil.
func (t *Table) Get(key string) *Node {
	if e := t.Entry(key); e != nil {
		return e.Value
	}
	return nil
}

// fewEntries is the size up to which a search through a table beats a map.
const fewEntries = 12

func (t *Table) add(e *Entry) {
	t.Entries = append(t.Entries, e)
	switch {
	case t.index != nil:
		t.index[e.Key] = e
	case len(t.Entries) > fewEntries:
		t.index = make(map[string]*Entry)
		for _, e := range t.Entries {
			t.index[e.Key] = e
		}
	}
}

var annotations = []string{"diagram", "scenario", "probe", "requirement", "study"}

// IsAnnotation reports whether a top-level key holds what is not behaviour: the keys of a POOSL model's .sojourn.toml.
func IsAnnotation(key string) bool { return slices.Contains(annotations, key) }
