package tomledit

import (
	"regexp"
	"strconv"
	"strings"

	"sojourn/engine/kind"
)

// A Value is the text of a TOML value.
type Value string

// A Pair is a key with its value.
type Pair struct {
	Key   string
	Value Value
}

func (p Pair) String() string { return kind.Key(p.Key) + " = " + string(p.Value) }

// String returns a text in quotes.
func String(s string) Value { return Value(kind.Quote(s)) }

var literal = regexp.MustCompile(`^[+-]?(0|[1-9]\d{0,17})(\.\d+)?([eE][+-]?\d{1,2})?$`)

// Number returns a number as it is, and anything else as a string of arithmetic.
func Number(text string) Value {
	if literal.MatchString(text) {
		return Value(text)
	}
	return String(text)
}

// Bool returns true or false.
func Bool(b bool) Value { return Value(strconv.FormatBool(b)) }

// Table returns an inline table.
func Table(pairs ...Pair) Value {
	if len(pairs) == 0 {
		return "{}"
	}
	return Value("{ " + join(pairs, Pair.String, ", ") + " }")
}

// Array returns a list on one line.
func Array(values ...Value) Value { return Value("[" + join(values, Value.text, ", ") + "]") }

func (v Value) text() string { return string(v) }

func join[T any](list []T, text func(T) string, separator string) string {
	texts := make([]string, len(list))
	for i, item := range list {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}

// Pairs returns the entries of a table, each on one line however it is written.
func (f *File) Pairs(p Path) []Pair {
	if n := f.node(p); n != nil {
		return pairsOf(n.Table)
	}
	return nil
}

func pairsOf(t *kind.Table) (pairs []Pair) {
	if t == nil {
		return nil
	}
	for _, e := range t.Entries {
		pairs = append(pairs, Pair{e.Key, valueOf(e.Value)})
	}
	return pairs
}

func valueOf(n *kind.Node) Value {
	switch n.Type {
	case kind.String:
		return String(n.Text)
	case kind.Tabular:
		return Table(pairsOf(n.Table)...)
	case kind.Array:
		items := make([]Value, len(n.Items))
		for i, item := range n.Items {
			items[i] = valueOf(item)
		}
		return Array(items...)
	}
	return Value(n.Text)
}
