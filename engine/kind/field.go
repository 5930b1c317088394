package kind

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"sojourn/engine/internal/numeric"
	"sojourn/engine/syntax"
)

// A Field is a place in the file where a value is, or could be. The methods that return a string, a number, a truth
// value or a time report one that is absent or of another type, so ask [Field.Present] first where it is optional.
// After an error they return "", NaN or false, and the reading goes on.
type Field struct {
	reader *Reader
	node   *Node  // nil if it is absent
	key    string // its own, or that of the list which it is in
	isItem bool
	in     *visit // the table that was asked for it; nil in a list, and if there is no such table
}

// Present reports whether the file has the field.
func (f Field) Present() bool { return f.node != nil }

// Node returns the field's value as it is written, or nil.
func (f Field) Node() *Node { return f.node }

// IsTable reports whether the field holds a table.
func (f Field) IsTable() bool { return f.node != nil && f.node.Type == Tabular }

// IsList reports whether the field holds a list.
func (f Field) IsList() bool { return f.node != nil && f.node.Type == Array }

// Key returns the field's key, or for an item that of its list.
func (f Field) Key() string { return f.key }

// Span returns that of the value or, if that is absent, of the table that lacks it.
func (f Field) Span() syntax.Span {
	switch {
	case f.node != nil:
		return f.node.Span
	case f.in != nil:
		return f.in.field.Span()
	}
	return syntax.Span{}
}

// KeySpan returns the span of the key, or else [Field.Span].
func (f Field) KeySpan() syntax.Span {
	if f.node == nil || f.in == nil {
		return f.Span()
	}
	return f.in.field.node.Table.Entry(f.key).KeySpan
}

// Place returns [Field.Span] with its file.
func (f Field) Place() syntax.Place { return f.reader.source.At(f.Span()) }

// Errorf reports an error at the field.
func (f Field) Errorf(format string, args ...any) { f.reader.Errorf(f.Span(), format, args...) }

// Warnf reports a doubt at the field.
func (f Field) Warnf(format string, args ...any) { f.reader.Warnf(f.Span(), format, args...) }

func (f Field) subject() string {
	switch {
	case f.isItem:
		return "this item of " + Key(f.key)
	case f.IsTable() && f.node.Table.Form == Root:
		return "the model"
	}
	return Key(brief(f.key))
}

// is reports whether the field has one of some types, and if not, that it should have.
func (f Field) is(wanted string, types ...Type) bool {
	switch {
	case f.node == nil:
		if f.in != nil && !slices.Contains(f.in.missing, f.key) {
			f.in.missing, f.reader.lacksKey = append(f.in.missing, f.key), true
		}
	case slices.Contains(types, f.node.Type):
		return true
	case f.node.Type != Invalid:
		// A field that is asked for several keys is still one error.
		if list := f.reader.errors; len(list) == 0 || list[len(list)-1].Place.Span != f.node.Span {
			f.Errorf("%s must be %s, not %s", f.subject(), wanted, f.node.Type)
		}
	}
	return false
}

// Get returns a field of a table, and makes its key a known one. An absent table has only absent fields.
func (f Field) Get(key string) Field {
	inner := Field{reader: f.reader, key: key}
	if f.node == nil || !f.IsTable() && !f.is("a table such as { "+Key(key)+" = … }", Tabular) {
		return inner
	}
	inner.in, inner.node = f.reader.visit(f), f.node.Table.Get(key)
	if !inner.in.isOpen && !slices.Contains(inner.in.asked, key) {
		inner.in.asked = append(inner.in.asked, key)
	}
	return inner
}

// Pairs returns all fields of a table whose keys are the user's own. An absent table has none.
func (f Field) Pairs() []Field {
	if f.node == nil || !f.is("a table such as { name = … }", Tabular) {
		return nil
	}
	v, list := f.reader.visit(f), make([]Field, len(f.node.Table.Entries))
	v.isOpen = true
	for i, e := range f.node.Table.Entries {
		list[i] = Field{reader: f.reader, node: e.Value, key: e.Key, in: v}
	}
	return list
}

// List returns the items of a list, in brackets or as [[tables]]. An absent list has none.
func (f Field) List() []Field {
	if f.node == nil || !f.is("a list, in [ ] or as [["+Key(f.key)+"]] tables", Array) {
		return nil
	}
	list := make([]Field, len(f.node.Items))
	for i, item := range f.node.Items {
		list[i] = Field{reader: f.reader, node: item, key: f.key, isItem: true}
	}
	return list
}

// Text returns a string.
func (f Field) Text() string {
	if !f.is("a string in quotes", String) {
		return ""
	}
	return f.node.Text
}

// Name returns a string that can name something. A whole number is the name that it spells.
func (f Field) Name() string {
	if !f.is("a name in quotes", String, Integer) {
		return ""
	}
	switch name := f.node.Text; {
	case strings.TrimSpace(name) == "":
		f.Errorf("%s cannot be empty", f.subject())
	case strings.TrimSpace(name) != name || strings.ContainsFunc(name, unicode.IsControl):
		f.Errorf("%s cannot be a name: leave out outer spaces, tabs and line breaks", Quote(brief(name)))
	default:
		return name
	}
	return ""
}

// Bool returns a truth value.
func (f Field) Bool() bool { return f.is("true or false", Boolean) && f.node.Number != 0 }

// OneOf returns a string that is one of some choices.
func (f Field) OneOf(choices ...string) string {
	if !f.is("a string in quotes", String) {
		return ""
	} else if slices.Contains(choices, f.node.Text) {
		return f.node.Text
	}
	f.Errorf("%s must be %s, not %s%s", f.subject(), orList(choices), Quote(brief(f.node.Text)), f.reader.suggest(f.node.Text, slices.Values(choices)))
	return ""
}

// Number returns a finite number, which may be written as a string of arithmetic over the parameters.
func (f Field) Number() float64 {
	switch {
	case !f.is("a number, or arithmetic in quotes", Integer, Float, String):
		return math.NaN()
	case f.node.Type == String:
		c := calculation{text: f.node.Text, scope: &f.reader.scope}
		if x := c.sum(); f.conclude(&c) {
			return f.noteSize(x)
		}
		return math.NaN()
	}
	return f.require(f.noteSize(f.node.Number), numeric.IsFinite(f.node.Number), "a finite number")
}

// conclude reports whether a calculation went well, and else its fault, at its column within the string.
func (f Field) conclude(c *calculation) bool {
	if c.end(); c.fault != nil && c.fault.message != "" {
		text := f.reader.source.Text
		f.reader.Errorf(spanOf(offsetWithin(text, f.node, c.fault.start), offsetWithin(text, f.node, c.fault.end)), "%s", c.fault.message)
	}
	return c.fault == nil
}

func (f Field) require(x float64, holds bool, wanted string) float64 {
	switch {
	case holds:
		return x
	case f.node.Type == String:
		f.Errorf("%s must be %s, but %s is %v", f.subject(), wanted, brief(f.node.Text), x)
	default:
		f.Errorf("%s must be %s, not %s", f.subject(), wanted, f.node.Text)
	}
	return math.NaN()
}

// Positive returns a number above 0.
func (f Field) Positive() float64 {
	x := f.Number()
	return f.require(x, x > 0 || math.IsNaN(x), "above 0")
}

// NonNegative returns a number from 0 up.
func (f Field) NonNegative() float64 {
	x := f.Number()
	return f.require(x, x >= 0 || math.IsNaN(x), "0 or more")
}

// roundingSlack is the relative error that a few steps of arithmetic may leave.
const roundingSlack = 1e-14

// Probability returns a number from 0 to 1.
func (f Field) Probability() float64 {
	x := f.Number()
	return min(f.require(x, x >= 0 && x <= 1+roundingSlack || math.IsNaN(x), "from 0 to 1"), 1)
}

// Count returns a whole number of at least some size. After an error it returns that size.
func (f Field) Count(least int) int {
	x := f.Number()
	switch {
	case math.IsNaN(x):
	case !isWhole(x):
		f.require(x, false, "a whole number")
	case math.Round(x) < float64(least):
		f.require(x, false, "at least "+strconv.Itoa(least))
	case x > math.MaxInt32:
		f.require(x, false, "at most "+strconv.Itoa(math.MaxInt32))
	default:
		return int(math.Round(x))
	}
	return least
}

func isWhole(x float64) bool { return math.Abs(x-math.Round(x)) <= roundingSlack*math.Abs(x) }
