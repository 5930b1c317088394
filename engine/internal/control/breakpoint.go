package control

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/engine/debug"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A breakpoint is one that can work.
type breakpoint struct {
	debug.Breakpoint
	within     processes
	expression *expression // nil if it has none
	seen       sighting    // of one that waits for a condition or a change
	hasWarned  bool        // that its expression fails
}

// breakpoints are sorted by when they must be looked at.
type breakpoints struct {
	all             []*breakpoint
	actions, points [][]*breakpoint // by site and by point
	inCode          bool            // there is one at a point
	messages        []*breakpoint
	times, watches  []*breakpoint
	time            float64 // at which times were looked at
}

func (b *breakpoints) at(point int) []*breakpoint { return entry(b.points, point) }

func entry(table [][]*breakpoint, i int) []*breakpoint {
	if i < len(table) {
		return table[i]
	}
	return nil
}

func enter(table *[][]*breakpoint, i int, b *breakpoint) {
	*table = append(*table, make([][]*breakpoint, max(0, i+1-len(*table)))...)
	if !slices.Contains((*table)[i], b) {
		(*table)[i] = append((*table)[i], b)
	}
}

// SetBreakpoints replaces the breakpoints, and returns by ID why some cannot work.
func (c *Controller) SetBreakpoints(list []debug.Breakpoint) map[int]error {
	old, refused := c.breakpoints.all, make(map[int]error)
	c.breakpoints = breakpoints{}
	for _, wanted := range list {
		b := &breakpoint{Breakpoint: wanted}
		if err := c.install(b); err != nil {
			refused[b.ID] = err
		} else {
			c.breakpoints.all = append(c.breakpoints.all, b)
		}
	}
	c.takeBearings()
	for _, b := range c.breakpoints.watches { // a half-done step may have made a change that is yet to be reported
		if i := slices.IndexFunc(old, func(o *breakpoint) bool { return o.Breakpoint == b.Breakpoint }); i >= 0 {
			b.seen, b.hasWarned = old[i].seen, old[i].hasWarned
		}
	}
	return refused
}

func (c *Controller) install(b *breakpoint) (err error) {
	if b.within, err = c.processesIn(b.Process); err != nil {
		return err
	}
	switch set := &c.breakpoints; b.Kind {
	case debug.AtLine:
		return c.installAtLine(b)
	case debug.OnMessage:
		return c.installOnMessage(b)
	case debug.AtTime:
		if !(b.Time > 0) || math.IsInf(b.Time, 0) {
			return fmt.Errorf("the time must be a positive number, not %v", b.Time)
		}
		if err = c.prepare(b, nil); err == nil {
			set.times = append(set.times, b)
		}
	case debug.When, debug.OnChange:
		if err = c.prepare(b, nil); err == nil && b.expression == nil {
			err = errors.New("it needs an expression")
		} else if err == nil {
			set.watches = append(set.watches, b)
		}
	default:
		err = fmt.Errorf("there is no kind of breakpoint with the number %d", b.Kind)
	}
	return err
}

func (c *Controller) installAtLine(b *breakpoint) error {
	line := c.program.Traced().Line(func(s *syntax.Source) bool { return isSameFile(s.Path, b.File) }, b.Line)
	if len(line.Actions)+len(line.Points) == 0 {
		return fmt.Errorf("no statement that this model can run starts on line %d of %s", b.Line, filepath.Base(b.File))
	}
	if err := c.prepare(b, line.Sees); err != nil {
		return err
	}
	for _, site := range line.Actions {
		enter(&c.breakpoints.actions, int(site), b)
	}
	for _, point := range line.Points {
		enter(&c.breakpoints.points, point, b)
		c.breakpoints.inCode = true
	}
	return nil
}

func isSameFile(a, b string) bool {
	first, errFirst := filepath.Abs(a)
	second, errSecond := filepath.Abs(b)
	return a == b || errFirst == nil && errSecond == nil && first == second
}

func (c *Controller) installOnMessage(b *breakpoint) error {
	var ports, names []string
	for process, message := range c.run.Messages() {
		if b.within.hasIndex(process) {
			if ports = appendNew(ports, message.Port); b.Port == "" || b.Port == message.Port {
				names = appendNew(names, message.Name)
			}
		}
	}
	switch {
	case b.Port != "" && !slices.Contains(ports, b.Port):
		return fmt.Errorf("no message is sent or received on a port %s%s", b.Port, spell.Suggest(b.Port, slices.Values(ports)))
	case b.Message != "" && !slices.Contains(names, b.Message):
		return fmt.Errorf("no message %s is sent or received there%s", b.Message, spell.Suggest(b.Message, slices.Values(names)))
	}
	err := c.prepare(b, c.program.Traced().AtMessages(b.Message).Sees)
	if err == nil {
		c.breakpoints.messages = append(c.breakpoints.messages, b)
	}
	return err
}

func appendNew(list []string, s string) []string {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}

// breaks reports whether one of the breakpoints on a line stops an actor, and if so sets the pause.
func (c *Controller) breaks(waiting []*breakpoint, a sim.Actor, scopeOf func(sim.Actor) peek.Scope) bool {
	for _, b := range waiting {
		if !b.within.has(a) {
			continue
		}
		if holds, remark := c.holds(b, scopeOf(a)); holds {
			text := fmt.Sprintf("%s reached line %d of %s%s", a.Path(), b.Line, filepath.Base(b.File), remark)
			c.pause = debug.Pause{Cause: debug.Broke, Breakpoint: b.ID, Text: text, Process: a.Path()}
			return true
		}
	}
	return false
}

func (c *Controller) breaksBefore(m *sim.Move) bool {
	return len(c.breakpoints.actions) > 0 && (c.breaksBeforeActor(&m.Actor) || m.Partner.At != nil && c.breaksBeforeActor(&m.Partner))
}

func (c *Controller) breaksBeforeActor(a *sim.Actor) bool {
	waiting := entry(c.breakpoints.actions, int(a.At.Site))
	if waiting == nil || !c.breaks(waiting, *a, c.look.ScopeAt) {
		return false
	}
	c.pause.Stack = c.stackOf(*a)
	return true
}

// awaitMessage has the breakpoints that wait for a message looked at once its arguments are bound.
func (c *Controller) awaitMessage(m *sim.Move) {
	name := m.Actor.Message().Name
	for _, b := range c.breakpoints.messages {
		if b.Message != "" && b.Message != name {
			continue
		}
		own, other := m.Partner, m.Actor
		if !b.isOn(own) {
			own, other = other, own
		}
		if !b.isOn(own) {
			continue
		}
		twin, braces := *m.Partner.At, m.Partner.At.Code
		twin.Code = func(f *vm.Frame) vm.Value {
			c.hear(b, own, other, f)
			if braces != nil {
				braces(f)
			}
			return vm.Value{}
		}
		m.Partner.At = &twin
	}
}

func (b *breakpoint) isOn(a sim.Actor) bool {
	return b.within.has(a) && (b.Port == "" || b.Port == a.Message().Port)
}

// hear is called with the frame of the receiver.
func (c *Controller) hear(b *breakpoint, own, other sim.Actor, f *vm.Frame) {
	holds, remark := c.holds(b, c.look.ScopeAt(own), c.look.ScopeAt(other))
	if !holds {
		return
	}
	from, to := c.move.Actor, c.move.Partner
	text := from.Message().Name + c.describeArguments(to.At.Targets, f)
	c.breakAfterStep(b, own.Path(), fmt.Sprintf("%s sent %s to %s%s", from.Path(), text, to.Path(), remark))
}

func (c *Controller) describeArguments(targets []compile.Slot, f *vm.Frame) string {
	if len(targets) == 0 {
		return ""
	}
	texts := make([]string, len(targets))
	for i, target := range targets {
		texts[i] = c.look.Brief(target.In(f).Slots[target.Index])
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

// breakAfterStep names the first breakpoint of a step, and tells of all.
func (c *Controller) breakAfterStep(b *breakpoint, process, text string) {
	if c.due.Cause == debug.Broke {
		c.due.Text += "; " + text
	} else {
		c.due = debug.Pause{Cause: debug.Broke, Breakpoint: b.ID, Text: text, Process: process}
	}
}

func (c *Controller) breaksAfter(m *sim.Move) {
	set := &c.breakpoints
	if now := c.run.Now; now != set.time {
		for _, b := range set.times {
			if sim.HasReached(now, b.Time) && !sim.HasReached(set.time, b.Time) {
				c.breakAtTime(b)
			}
		}
		set.time = now
	}
	for _, b := range set.watches {
		if reads := b.expression.reads; m.Actor.At == nil || m.Begun || reads.has(m.Actor) || reads.has(m.Partner) {
			c.watch(b, m)
		}
	}
}

func (c *Controller) breakAtTime(b *breakpoint) {
	if holds, remark := c.holds(b); holds {
		c.breakAfterStep(b, "", "time passed to "+vm.FormatReal(c.run.Now)+remark)
	}
}
