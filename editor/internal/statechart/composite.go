package statechart

import (
	"errors"
	"fmt"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// frameOf returns the text of a composite state, or of what a plain one would be with no regions yet.
func frameOf(s *state) frame {
	f, text := s.fork, frame{}
	for _, call := range f.regions {
		text.regions = append(text.regions, s.file.Tabbed(call.Span))
	}
	if f.activity != nil {
		text.activity = s.file.Tabbed(runOf(f.activity).span)
	}
	if f.subject != nil {
		text.variable = flat(s.file, f.subject)
	}
	for _, p := range f.arms {
		x := exit{label: p.label(s.file, f.kind), follower: p.setting().follower}
		switch {
		case p.next != nil:
			if x.tail, x.follower = s.file.Tabbed(p.next.span()), undecided; isImmediate(p.next.run.list[p.next.from]) {
				x.follower = aTest
			}
		case p.marked:
			x.follower = nothing
		case p.run != nil:
			x.tail = sequence(p.tail(s.file)...)
			if p.contested {
				x.whole = p.text(s.file)
			}
		}
		text.exits = append(text.exits, x)
	}
	return text
}

// putFrame writes a composite state, and declares the local that it may need.
func (c *change) putFrame(v *vertex, f frame) error {
	if f.activity != "" && len(f.only(completion)) == len(f.exits) {
		c.put(spanOf(v.fork.run.list[v.fork.from:]), sequence(f.activity, f.completion()))
		return nil
	}
	f.marks = f.activity != "" // without them, it would read as one step
	if f.marks && f.completion() != "" && len(f.only(aborting)) == 0 {
		return fmt.Errorf("edit what follows the activity of %s in its activity diagram", v.state.name())
	}
	m, edits := v.state.method, []syntax.Edit(nil)
	if f.needsMarks() && f.variable == "" {
		f.variable = draft.Unique(exitVariable, func(name string) bool { return c.hasVariable(name) || draft.IndexOfVariable(m.Inputs, name) >= 0 })
		edits = declareLocal(c.file(), m, f.variable, "Integer")
	}
	c.apply(append(edits, c.file().PutTabbed(spanOf(v.fork.run.list[v.fork.from:]), f.String()))...)
	return nil
}

func declareLocal(f *rewrite.File, m *syntax.ProcessMethod, name, class string) []syntax.Edit {
	if draft.IndexOfVariable(m.Locals, name) >= 0 {
		return nil
	}
	if n := len(m.Locals); n > 0 {
		return []syntax.Edit{rewrite.Insert(m.Locals[n-1].Type.End, ", "+name+" : "+class)}
	}
	end := f.ToNeighbours(m.Body.Extent()).Start
	if f.Source.Text[end-1] == '|' {
		return []syntax.Edit{rewrite.Insert(end-1, name+" : "+class+" ")}
	}
	return []syntax.Edit{rewrite.Insert(end, " | "+name+" : "+class+" |")}
}

// exitID returns the ID that one of a frame's exits has once it is written: the aborts come first, and the completion last.
func exitID(v *vertex, f frame, index int) diagram.ID {
	kind := f.exits[index].exit
	n := len(frame{exits: f.exits[:index]}.only(kind))
	if kind != aborting {
		n += len(f.only(aborting))
	}
	if kind == completion {
		n += len(f.only(suspending))
	}
	return transitionID(v.id, n)
}

// addExit adds a transition with no label, which is the completion unless there is one.
func (c *change) addExit(v *vertex, call string) (diagram.ID, error) {
	f := frameOf(v.state)
	x, index := exit{tail: call}, len(f.exits)-1
	if call != "" {
		x.follower = undecided
	}
	if f.completion() != "" || call == "" {
		x.exit, index = aborting, len(f.exits)
		f.exits = append(f.exits, x)
	}
	f.exits[index] = x
	return exitID(v, f, index), c.putFrame(v, f)
}

func (c *change) changeExit(t *transition, alter func(*exit)) error {
	f := frameOf(t.state)
	x := &f.exits[slices.Index(t.from.fork.arms, t.path)]
	alter(x)
	x.whole = ""
	return c.putFrame(t.from, f)
}

// relabelExit follows UML: a transition with a trigger or a guard ends the state, and one without waits for it to end.
func (c *change) relabelExit(t *transition, l label) (diagram.ID, error) {
	if l.probability != "" {
		return "", errors.New("a composite state is not left by chance: lead the transition to a state that is")
	}
	if l.exit == completion && l.hasEvent() {
		l.exit = aborting
	}
	p, f := t.path, frameOf(t.state)
	if l.exit == p.exit && p.run != nil && (l.exit != completion || len(l.action)+len(p.tail(c.file())) > 0) {
		c.apply(p.reword(c.file(), l, p.setting())...)
		return t.id, nil
	}
	index := slices.Index(t.from.fork.arms, p)
	x := f.exits[index]
	if x.label, x.whole = l, ""; l.exit == suspending && t.to == t.from {
		x.tail, x.follower = "", nothing // it resumes by itself
	} else if t.to == t.from && x.tail == "" {
		x.tail, _ = c.callTo(t.from, t.state) // a composite state has no outputs
		x.follower = undecided
	}
	if l.exit == completion && p.exit != completion {
		if f.completion() != "" {
			return "", fmt.Errorf("%s has a transition for when it completes: give this one a trigger or a guard", t.state.name())
		}
		f.exits = f.exits[:len(f.exits)-1]
	}
	f.exits[index] = x
	id := exitID(t.from, f, index)
	return id, c.putFrame(t.from, f)
}

func (c *change) removeExit(t *transition) error {
	if t.path.run == nil && t.path.next == nil {
		return fmt.Errorf("this shows that the process ends when %s completes: draw a transition from it to go on instead", t.state.name())
	}
	f, index := frameOf(t.state), slices.Index(t.from.fork.arms, t.path)
	c.drop(t.path)
	c.renameIDs(t.id, "")
	c.shiftIDs(t.from.id, index+1, len(t.from.out), -1)
	f.exits = slices.Delete(f.exits, index, index+1)
	return c.putFrame(t.from, f)
}

// addRegion gives a state one more region, with a first state in it. A plain state's transitions become its exits.
func (c *change) addRegion(id diagram.ID) (diagram.ID, error) {
	v, err := c.ownVertex(id)
	switch {
	case err != nil:
		return "", err
	case v.kind != stateVertex || v.fork == nil || v.fork.activity != nil:
		return "", fmt.Errorf("%s cannot hold states", v.title())
	case v.fork.kind == chance:
		return "", errors.New("a state that is left by chance is left at once, so it cannot hold states")
	}
	after := v
	for _, inner := range c.vertices {
		if inner.kind == stateVertex && inner.within(v) && inner.state.method.Start > after.state.method.Start {
			after = inner
		}
	}
	name := c.newState("State1", forever, after.state.name())
	v = c.unshare(id)
	f := frameOf(v.state)
	if !v.state.isComposite() {
		for i := range f.exits {
			if x := &f.exits[i]; x.hasEvent() || len(f.exits) > 1 {
				x.exit = aborting
			}
		}
	}
	f.regions = append(f.regions, name+"()()")
	return diagram.ID(name), c.putFrame(v, f)
}

// removeRegion takes a region out, and leaves its states unconnected. Without the last one, the exits become transitions.
func (c *change) removeRegion(start *vertex) error {
	v, err := c.ownVertex(start.state.id)
	if err != nil {
		return err
	}
	f := frameOf(v.state)
	if f.regions = slices.Delete(f.regions, start.region, start.region+1); len(f.regions) > 0 {
		return c.putFrame(v, f)
	}
	if len(f.only(suspending)) > 0 {
		return fmt.Errorf("an «interrupt» needs something to suspend: delete those of %s first", v.state.name())
	}
	var arms []branch
	for _, x := range f.exits {
		if x.exit != completion || f.completion() != "" {
			x.exit = aborting
			arms = append(arms, branch{body: x.direct()})
		}
	}
	c.put(spanOf(v.fork.run.list[v.fork.from:]), writeFork(selection, "", arms))
	c.simplify(v.id)
	return nil
}
