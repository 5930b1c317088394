package interchange

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine/internal/pasted"
	"sojourn/engine/internal/spell"
)

// optional returns an attribute. One that is absent has no text, and the place of its element.
func (e *element) optional(name string) (v value, isPresent bool) {
	e.asked = append(e.asked, name)
	for _, a := range e.attributes {
		if a.name == name && !a.isForeign {
			a.isRead = true
			return a.value, true
		}
	}
	return value{name: name, span: e.span}, false
}

// allow takes attributes that have no bearing on the model.
func (e *element) allow(names ...string) {
	for _, name := range names {
		e.optional(name)
	}
}

// all returns the children that have one of some names.
func (e *element) all(names ...string) (found []*element) {
	e.asked = append(e.asked, names...)
	for _, child := range e.children {
		if !child.isForeign && slices.Contains(names, child.name) {
			child.isRead, found = true, append(found, child)
		}
	}
	return found
}

// within returns the children, of some names, of all children of another name.
func (e *element) within(group string, names ...string) (found []*element) {
	for _, g := range e.all(group) {
		found = append(found, g.all(names...)...)
	}
	return found
}

// skip takes children that have no bearing on the model, with all that is in them.
func (e *element) skip(names ...string) {
	for _, child := range e.all(names...) {
		child.isSkipped = true
	}
}

func (e *element) content() value {
	e.isTextRead = true
	return e.value
}

// required returns an attribute, and reports one that is absent or empty.
func (c *converter) required(e *element, name string) value {
	v, isPresent := e.optional(name)
	if !isPresent {
		c.errorf(e.span, "<%s> needs the attribute %s", e.name, name)
	} else if v.text == "" {
		c.errorf(v.span, "%s is empty", name)
	}
	return v
}

var decimal = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// number returns a finite number from 0 up, or NaN after an error.
func (c *converter) number(v value) float64 {
	x, err := strconv.ParseFloat(v.text, 64)
	switch {
	case strings.Contains(v.text, ","):
		c.errorf(v.span, "%s must be a number with a decimal point and no commas, not %q", v.name, v.text)
	case err != nil || !decimal.MatchString(v.text) || x < 0:
		c.errorf(v.span, "%s must be a finite number from 0 up, not %q%s", v.name, v.text, pasted.Advice(v.text))
	default:
		return math.Abs(x)
	}
	return math.NaN()
}

// count returns a whole number of at least some size, which is also what it returns after an error.
func (c *converter) count(v value, least int) int {
	x := c.number(v)
	if x != math.Trunc(x) || x < float64(least) || x > math.MaxInt32 {
		c.errorf(v.span, "%s must be a whole number from %d to %d, not %s", v.name, least, math.MaxInt32, v.text)
		return least
	}
	return int(x)
}

// items splits a list at any of some separators.
func (v value) items(separators string) (list []value) {
	for _, text := range strings.FieldsFunc(v.text, func(r rune) bool { return strings.ContainsRune(separators+" \t\r\n", r) }) {
		list = append(list, value{"each value of " + v.name, text, v.span})
	}
	return list
}

// descriptive matches the names under which tools keep words, drawings and results.
var descriptive = regexp.MustCompile(`(?i)^([xy]|id|name|title|notes?|width|height|date|version|results?|solutions?)$|descr|comment|annotat|document|label|colou?r|position|layout|icon|author|metadata`)

// reportUnread names all that the conversion has not asked for. Nothing says that such a thing leaves the results as
// they are, so it is an error unless its name or its place shows that it only describes.
func (c *converter) reportUnread(e *element, isRoot bool) {
	report := func(v value, what string, isHarmless bool) {
		advice := spell.Suggest(v.name, slices.Values(e.asked))
		if isHarmless || descriptive.MatchString(v.name) {
			c.warnf(v.span, "%s is not supported, and is passed over%s", what, advice)
		} else {
			c.errorf(v.span, "%s is not supported, and the results may depend on it%s", what, advice)
		}
	}
	for _, a := range e.attributes {
		if !a.isRead {
			report(a.value, "the attribute "+a.name+" of <"+e.name+">", isRoot && !strings.Contains(strings.ToLower(a.name), "unit"))
		}
	}
	if e.text != "" && !e.isTextRead {
		c.warnf(e.span, "the text in <%s> is passed over", e.name)
	}
	for _, child := range e.children {
		if !child.isRead {
			report(child.value, "the element <"+child.name+"> in <"+e.name+">", isRoot && child.isForeign)
		} else if !child.isSkipped {
			c.reportUnread(child, false)
		}
	}
}
