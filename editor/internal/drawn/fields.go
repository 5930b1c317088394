package drawn

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/tomledit"
)

// A Rule limits what a number can be.
type Rule uint8

// The rules.
const (
	Optional Rule = iota // an empty text removes the key
	NotNegative
	Positive
	Probability
	Whole
)

// Field returns a field of the whole model, whose new value a function writes.
func (d *Diagram) Field(label, value string, set func(c *Change, value string)) diagram.Field {
	return d.field("", nil, label, value, set)
}

// Field returns a field of the entry's element, whose new value a function writes.
func (e Entry) Field(label, value string, set func(c *Change, value string)) diagram.Field {
	return e.field(label, value, set)
}

func (e Entry) field(label, value string, set func(c *Change, value string)) diagram.Field {
	return e.d.field("", e.path, label, value, set)
}

// field belongs to the element with an ID, or else to the one whose text holds a path.
func (d *Diagram) field(id diagram.ID, path tomledit.Path, label, old string, set func(*Change, string)) diagram.Field {
	return diagram.Field{Label: label, Value: old, Set: func(value string) (diagram.ID, error) {
		id := id
		if id == "" {
			id = d.ownerOf(path)
		}
		if value = strings.TrimSpace(value); value == old {
			return id, nil
		}
		_, err := d.edit("Change "+label, func(c *Change) {
			set(c, value)
			c.finish = func(*Diagram) { id = c.successor(id) }
		})
		return id, err
	}}
}

func (d *Diagram) ownerOf(p tomledit.Path) diagram.ID {
	for owners := d.owners(); len(p) > 0; p = p[:len(p)-1] {
		for _, sort := range []string{"node", "link"} {
			if id, ok := owners[ownerKey(sort, p)]; ok {
				return id
			}
		}
	}
	return ""
}

// bound gives an element's fields its own ID to return, where they know of none: they may belong to the whole model.
func bound(id diagram.ID, fields []diagram.Field) []diagram.Field {
	fields = slices.Clone(fields)
	for i, f := range fields {
		if f.Set != nil {
			fields[i].Set = func(value string) (diagram.ID, error) {
				after, err := f.Set(value)
				if after == "" {
					after = id
				}
				return after, err
			}
		}
	}
	return fields
}

// Number returns the field of a key that holds a number, or arithmetic over the parameters.
func (e Entry) Number(label, key string, rules ...Rule) diagram.Field {
	return e.field(label, e.Text(key), func(c *Change, text string) {
		if text == "" && slices.Contains(rules, Optional) {
			c.Remove(e.to(key))
			return
		}
		c.Fail(e.d.CheckNumber(label, text, rules...))
		c.Set(e.to(key), tomledit.Number(text))
	})
}

// CheckNumber says why a text cannot be the value of a number's field.
func (d *Diagram) CheckNumber(label, text string, rules ...Rule) error {
	if text == "" {
		return fmt.Errorf("%s needs a number, or arithmetic such as 1/3", label)
	}
	x, err := d.Evaluate(text)
	if err != nil {
		return err
	}
	var need string
	switch has := func(r Rule) bool { return slices.Contains(rules, r) }; {
	case has(Probability) && (x < 0 || x > 1):
		need = "lie between 0 and 1"
	case has(Positive) && x <= 0:
		need = "be above 0"
	case has(NotNegative) && x < 0:
		need = "not be negative"
	case has(Whole) && x != math.Trunc(x):
		need = "be a whole number"
	default:
		return nil
	}
	return fmt.Errorf("%s must %s, and this is %g", label, need, x)
}

// Line returns the field of a key that holds a text, which must pass a check unless that is nil. An empty text removes the key.
func (e Entry) Line(label, key string, check func(string) error) diagram.Field {
	return e.field(label, e.Text(key), func(c *Change, text string) {
		if check != nil {
			c.Fail(check(text))
		}
		if text == "" {
			c.Remove(e.to(key))
		} else {
			c.Set(e.to(key), tomledit.String(text))
		}
	})
}

// Choice returns the field of a key that holds one of some texts. The choice "" removes the key.
func (e Entry) Choice(label, key string, choices ...string) diagram.Field {
	const mostListed = 8
	f := e.Line(label, key, func(text string) error {
		switch {
		case slices.Contains(choices, text):
			return nil
		case len(choices) == 0 || len(choices) > mostListed:
			return fmt.Errorf("%s cannot be %q", label, text)
		}
		return fmt.Errorf("%s cannot be %q: choose from %s", label, text, strings.Join(choices, ", "))
	})
	f.Control, f.Choices = diagram.Choice, choices
	return f
}

// Switch returns the field of a key that is true, or else left out.
func (e Entry) Switch(label, key string) diagram.Field {
	f := e.field(label, strconv.FormatBool(e.Text(key) == "true"), func(c *Change, value string) {
		if value == "true" {
			c.Set(e.to(key), tomledit.Bool(true))
		} else {
			c.Remove(e.to(key))
		}
	})
	f.Control = diagram.Switch
	return f
}

// Help returns a field with an explanation.
func Help(f diagram.Field, help string) diagram.Field {
	f.Help = help
	return f
}

// Example returns a field with an explanation, and with what shows while it is empty.
func Example(f diagram.Field, example, help string) diagram.Field {
	f.Example, f.Help = example, help
	return f
}

// Group returns fields under a heading.
func Group(heading string, fields ...diagram.Field) []diagram.Field {
	for i := range fields {
		fields[i].Group = heading
	}
	return fields
}

// HelpOnce explains a row of like fields under the last of them.
func HelpOnce(fields []diagram.Field, help string) {
	if len(fields) > 0 {
		fields[len(fields)-1].Help = help
	}
}
