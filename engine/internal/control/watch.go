package control

import (
	"fmt"
	"strings"

	"sojourn/engine/debug"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// A sighting is what an expression gave when it was last looked at.
type sighting struct {
	value vm.Value
	err   error
}

// takeBearings notes where the run stands, so that only what steps do from here on breaks.
func (c *Controller) takeBearings() {
	c.breakpoints.time = c.run.Now
	for _, b := range c.breakpoints.watches {
		b.seen = c.keep(c.sight(b))
	}
}

// keep makes a sighting last beyond the next step.
func (c *Controller) keep(s sighting) sighting { return sighting{c.look.Keep(s.value), s.err} }

// isTrue reports whether a condition holds. One that trips over a nil does not, since variables start as that.
// One that fails in another way does, with a remark, as else it would never break and nobody would know why.
func (c *Controller) isTrue(s sighting) (holds bool, remark string) {
	switch {
	case s.err != nil && !strings.Contains(s.err.Error(), " nil"):
		return true, "; its condition fails: " + s.err.Error()
	case s.err != nil || s.value.IsNil():
		return false, ""
	case !s.value.IsBool():
		return true, "; its condition must be true or false, but it is " + c.run.Describe(s.value)
	}
	return s.value.Bool(), ""
}

func (c *Controller) holds(b *breakpoint, scopes ...peek.Scope) (holds bool, remark string) {
	if b.expression == nil {
		return true, ""
	}
	return c.isTrue(c.sight(b, scopes...))
}

// watch looks at a condition or a watched value after a step that may have changed it.
func (c *Controller) watch(b *breakpoint, m *sim.Move) {
	before, now := b.seen, c.sight(b)
	if c.isSame(before, now) {
		return
	}
	b.seen = c.keep(now)
	name := b.Expression
	if _, isName := b.expression.Name(); isName && b.Process != "" && !strings.HasPrefix(name, b.Process+".") {
		name = b.Process + "." + name
	}
	var text string
	if b.Kind == debug.When {
		held, _ := c.isTrue(before)
		holds, remark := c.isTrue(now)
		if !holds || held {
			return
		}
		if text = name + " became true"; remark != "" {
			text = name + remark
		}
	} else if before.err != nil && now.err != nil {
		return
	} else if text = name + " changed"; c.show(before) != c.show(now) {
		text += fmt.Sprintf(" from %s to %s", c.show(before), c.show(now))
	}
	process := ""
	if reads := b.expression.reads; reads.has(m.Partner) {
		process = m.Partner.Path()
	} else if reads.has(m.Actor) {
		process = m.Actor.Path()
	}
	c.breakAfterStep(b, process, text)
}

func (c *Controller) isSame(a, b sighting) bool {
	switch {
	case a.err != nil || b.err != nil:
		return a.err != nil && b.err != nil && a.err.Error() == b.err.Error()
	case a.value == b.value && a.value.IsPrimitive(), c.look.Equal(a.value, b.value):
		return true
	case a.value.IsPrimitive() || b.value.IsPrimitive() || c.look.Equal(b.value, c.look.Keep(b.value)):
		return false
	}
	return c.look.Print(a.value) == c.look.Print(b.value) // since it equals no copy of itself
}

func (c *Controller) show(s sighting) string {
	if s.err != nil {
		return "no value"
	}
	return c.look.Brief(s.value)
}
