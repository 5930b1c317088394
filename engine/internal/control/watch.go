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

func (s sighting) tripsOverNil() bool { return s.err != nil && strings.Contains(s.err.Error(), " nil") }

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
	case s.err != nil && !s.tripsOverNil():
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
	var news string
	if b.Kind == debug.When {
		news = c.turned(b, c.sight(b))
	} else {
		news = c.changed(b, c.sight(b))
	}
	if news == "" {
		return
	}
	name, process := b.Expression, ""
	if _, isName := b.expression.Name(); isName && b.Process != "" && !strings.HasPrefix(name, b.Process+".") {
		name = b.Process + "." + name
	}
	if reads := b.expression.reads; reads.has(m.Partner) {
		process = m.Partner.Path()
	} else if reads.has(m.Actor) {
		process = m.Actor.Path()
	}
	c.breakAfterStep(b, process, name+news)
}

// turned says that a condition has become true, or that it has begun to fail; else nothing.
func (c *Controller) turned(b *breakpoint, now sighting) (news string) {
	held, failed := c.isTrue(b.seen)
	holds, remark := c.isTrue(now)
	switch {
	case remark != "" && !b.hasWarned:
		news = remark
	case remark == "" && holds && (!held || failed != ""):
		news = " became true"
	}
	b.seen, b.hasWarned = now, remark != ""
	return news
}

// changed says how a value has changed, if it has.
func (c *Controller) changed(b *breakpoint, now sighting) (news string) {
	before := b.seen
	if now.err != nil && !now.tripsOverNil() && !b.hasWarned {
		b.seen, b.hasWarned = now, true
		return " fails: " + now.err.Error()
	}
	if c.isSame(before, now) {
		return ""
	}
	b.seen = c.keep(now)
	if from, to := c.show(before), c.show(now); from != to {
		return fmt.Sprintf(" changed from %s to %s", from, to)
	}
	return " changed"
}

func (c *Controller) isSame(a, b sighting) bool {
	switch {
	case a.err != nil || b.err != nil:
		return a.err != nil && b.err != nil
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
