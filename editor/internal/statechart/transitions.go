package statechart

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/engine/syntax"
)

// callTo writes a call of a target from within a method, or "" for an end.
// An argument is the variable that has the parameter's name, or else a plain value of its type.
func (c *change) callTo(target *vertex, from *state) (string, error) {
	switch {
	case target != nil && target.kind == endVertex:
		return "", nil
	case target == nil || target.kind != stateVertex:
		return "", errors.New("a transition leads to a state")
	case len(target.state.method.Outputs) > 0:
		return "", fmt.Errorf("%s has outputs, so it returns to its caller: call it in an action", target.state.name())
	}
	var arguments []string
	for _, input := range target.state.method.Inputs {
		if from != nil && draft.IndexOfVariable(slices.Concat(from.method.Inputs, from.method.Locals), input.Name.Name) >= 0 {
			arguments = append(arguments, input.Name.Name)
		} else {
			arguments = append(arguments, c.draft.ValueFor(input.Type.Name))
		}
	}
	return target.state.name() + "(" + strings.Join(arguments, ", ") + ")()", nil
}

// branches returns the text of a fork's arms.
func (c *change) branches(f *fork) []branch {
	arms := make([]branch, len(f.arms))
	for i, p := range f.arms {
		arms[i] = branch{otherwise, p.text(c.file())}
		if p.test != nil {
			arms[i].test = c.file().Tabbed(p.test.Extent())
		}
	}
	return arms
}

// rewriteFork writes a vertex's fork anew.
func (c *change) rewriteFork(v *vertex, kind forkKind, arms []branch) {
	subject := throwIn(v.state.name())
	if kind == cases {
		subject = c.file().Tabbed(v.fork.subject.Extent())
	}
	text := writeFork(kind, subject, arms)
	if v.fork.run.alone && kind == single {
		text = "(" + deeper(text) + "\n)"
	}
	c.put(v.fork.span(), text)
}

// contend returns the text of the only transition of a state, as it has to be written in a sel.
func (c *change) contend(p *path) string {
	in := p.setting()
	in.contested = true
	l := p.label(c.file(), single)
	return p.text(c.file(), p.reword(c.file(), l, in)...)
}

// unshare copies what follows a fork into each of its arms, so that they can lead to different states.
func (c *change) unshare(id diagram.ID) *vertex {
	f := c.vertex(id).fork
	if f == nil || f.rest == nil || f.kind == composite {
		return c.vertex(id)
	}
	rest := codes(stepsOf(c.file(), f.run.list[f.to:]...))
	edits := restate(c.file(), f.run, f.to, len(f.run.list), nil)
	for _, p := range f.arms {
		in := p.setting()
		if in.follower = undecided; isImmediate(f.run.list[f.to]) {
			in.follower = aTest
		}
		edits = append(edits, p.reword(c.file(), p.label(c.file(), f.kind), in, rest...)...)
	}
	c.apply(edits...)
	return c.vertex(id)
}

// addTransition gives a vertex one more way out, and returns its ID.
func (c *change) addTransition(from, to diagram.ID) (diagram.ID, error) {
	v, err := c.ownVertex(from)
	if err != nil {
		return "", err
	}
	call, err := c.callTo(c.vertex(to), v.state)
	switch {
	case err != nil:
		return "", err
	case v.kind == initialVertex:
		return transitionID(from, 0), c.retarget(transitionID(from, 0), to)
	case v.fork == nil:
		return "", fmt.Errorf("%s takes no new transitions here", v.title())
	case v.fork.kind == composite:
		return c.addExit(v, call)
	}
	v = c.unshare(from)
	f, arms := v.fork, c.branches(v.fork)
	index, kind, added := len(arms), f.kind, branch{"", sequence("skip", call)}
	switch {
	case len(arms) == 0 && len(v.state.entry()) == 0 && call != "":
		kind, added.body = single, call
	case kind == single:
		kind, arms[0].body = selection, c.contend(f.arms[0])
	case kind == chance:
		added = branch{remainder(arms, 1), cmp.Or(call, "skip")}
	case kind == choice, kind == cases:
		index--
		added = branch{map[forkKind]string{choice: "false", cases: "nil"}[kind], cmp.Or(call, "skip")}
	}
	c.rewriteFork(v, kind, slices.Insert(arms, index, added))
	c.shiftIDs(from, index, len(arms), 1)
	return transitionID(from, index), nil
}

// shiftIDs renumbers some transitions of a vertex in the layout.
func (c *change) shiftIDs(of diagram.ID, from, to, by int) {
	for n := range to - from {
		i := from + n
		if by > 0 {
			i = to - 1 - n
		}
		c.renameIDs(transitionID(of, i), transitionID(of, i+by))
	}
}

// retarget makes a transition lead elsewhere.
func (c *change) retarget(id, to diagram.ID) error {
	if id == transitionID(initialID, 0) {
		return c.setInitial(to)
	}
	t, err := c.ownTransition(id)
	if err != nil {
		return err
	}
	call, err := c.callTo(c.vertex(to), t.state)
	if err != nil {
		return err
	}
	if t.path != nil && t.path.exit == suspending && to == t.from.id {
		call = "" // it resumes by itself
	}
	return c.setTail(t, call, undecided)
}

// setTail replaces all that follows the steps of a transition.
func (c *change) setTail(t *transition, tail string, it follower) error {
	if tail == "" {
		it = nothing
	}
	switch {
	case t.path == nil && t.from.kind == initialVertex && it != undecided:
		return errors.New("a region begins with a state")
	case t.path == nil:
		c.put(t.call.Span, cmp.Or(tail, "skip"))
		return nil
	case t.path.call != nil && it == undecided:
		c.put(t.path.call.Span, tail)
		return nil
	case t.from.fork != nil && t.from.fork.kind == composite:
		return c.changeExit(t, func(x *exit) { x.tail, x.follower = tail, it })
	case t.path.run == nil:
		arms := c.branches(t.from.fork)
		arms[len(arms)-1].body = tail
		c.rewriteFork(t.from, t.from.fork.kind, arms)
		return nil
	}
	l := t.label()
	if t.path.next != nil {
		c.unshare(t.from.id)
		t = c.transition(t.id)
	}
	p, in := t.path, t.path.setting()
	in.follower, l.open = it, l.open && it == undecided
	texts := slices.DeleteFunc(l.statements(in, tail), func(s string) bool { return s == "" })
	if p.run.enclosed != nil {
		c.put(p.run.span, sequence(texts...))
	} else {
		c.apply(restate(c.file(), p.run, p.from, len(p.run.list), texts)...)
	}
	return nil
}

// relabel gives a transition another label, and returns its ID.
func (c *change) relabel(id diagram.ID, l label) (diagram.ID, error) {
	if id == transitionID(initialID, 0) {
		if l.hasEvent() || l.probability != "" || l.exit != completion {
			return "", errors.New("the initial transition has only an action, such as / Count := 0")
		}
		return id, c.setInitialAction(l.action)
	}
	t, err := c.ownTransition(id)
	if err != nil {
		return "", err
	}
	f, old := t.from.fork, t.label()
	tested := f != nil && (f.kind == choice || f.kind == cases)
	switch {
	case t.path == nil && t.from.kind == initialVertex:
		return "", errors.New("a region starts at once: give its first state an entry action")
	case t.path == nil:
		return "", fmt.Errorf("edit this in the activity diagram of %s", t.state.name())
	case l.probability != "" && l.guard != "":
		return "", errors.New("a transition has a probability or a guard, not both")
	case l.guard == otherwise && !tested:
		return "", errors.New("[else] belongs to a «choice»: drop one on the transition")
	case l.open && t.path.setting().follower != undecided:
		return "", errors.New(openMark + " leaves the decision to the next state, and none follows here")
	case f != nil && f.kind == composite:
		return c.relabelExit(t, l)
	case l.exit != completion:
		return "", fmt.Errorf("an «%s» exit leaves a composite state: give %s a substate first", l.exit, t.state.name())
	case l.probability != "" || old.probability != "":
		return id, c.relabelChance(t, l)
	case tested:
		return id, c.relabelTested(t, l)
	case t.from.kind == stateVertex && f.kind == single:
		c.relabelSole(t.from, l)
		return id, nil
	}
	c.apply(t.path.reword(c.file(), l, t.path.setting())...)
	c.simplify(t.from.id)
	return id, nil
}

func (c *change) relabelTested(t *transition, l label) error {
	p := t.path
	if l.guard = cmp.Or(l.guard, t.label().guard); (l.guard == otherwise) != (p.test == nil) {
		return errors.New("the last way out of a «choice» is [else], and each of the others has a test in [ ]")
	}
	if p.run == nil {
		arms := c.branches(t.from.fork)
		arms[len(arms)-1].body = sequence(l.statements(p.setting())...)
		c.rewriteFork(t.from, t.from.fork.kind, arms)
		return nil
	}
	edits := p.reword(c.file(), l, p.setting())
	if p.test != nil && l.guard != flat(c.file(), p.test) {
		edits = append(edits, c.file().PutTabbed(p.test.Extent(), l.guard))
	}
	c.apply(edits...)
	return nil
}

// readsApart reports whether a state's entry action and its only transition can be told apart without a sel.
func readsApart(entry []step, l label, p *path) bool {
	in := p.setting()
	in.contested = false
	steps, err := parseSteps("", sequence(append(codes(entry), l.statements(in, "m()()")...)...))
	list := make([]syntax.Stmt, len(steps))
	for i, s := range steps {
		list[i] = s.node
	}
	isFinal := in.follower == nothing && l.String() == ""
	takesFork := p.fork != nil && (p.fork.kind == selection || p.fork.kind == chance && leadingExpressions(list) == len(list)-1)
	return err == nil && entryLength(list) == len(entry) && !isFinal && !takesFork
}

// relabelSole sets the label of a state's only transition.
func (c *change) relabelSole(v *vertex, l label) {
	p := v.fork.arms[0]
	in := p.setting()
	if readsApart(stepsOf(c.file(), v.state.entry()...), l, p) {
		c.apply(p.reword(c.file(), l, in)...)
	} else {
		in.contested = true
		c.rewriteFork(v, selection, []branch{{body: p.text(c.file(), p.reword(c.file(), l, in)...)}})
	}
}

// simplify takes away a state's sel that has one branch, where the chart stays the same.
func (c *change) simplify(id diagram.ID) {
	v := c.vertex(id)
	if v == nil || v.kind != stateVertex || v.fork == nil || v.fork.kind != selection || len(v.fork.arms) != 1 || v.fork.rest != nil {
		return
	}
	p := v.fork.arms[0]
	l, in := p.label(c.file(), selection), p.setting()
	if in.contested = false; !l.open && readsApart(stepsOf(c.file(), v.state.entry()...), l, p) {
		c.rewriteFork(v, single, []branch{{body: p.text(c.file(), p.reword(c.file(), l, in)...)}})
	}
}

// removeTransition deletes a transition, with any choices that only it leads to.
func (c *change) removeTransition(id diagram.ID) error {
	t, err := c.ownTransition(id)
	if err != nil {
		return err
	}
	v := t.from
	index := slices.Index(v.out, t)
	switch {
	case v.id == initialID:
		return errors.New("a statechart needs its initial transition: drag from the dot to the state that it should start in")
	case v.kind == initialVertex:
		return c.removeRegion(v)
	case t.path == nil:
		c.put(t.call.Span, "skip")
		return nil
	case v.kind == junctionVertex:
		return errors.New("several transitions go on here: delete them, or change this one's label or target")
	case v.fork.kind == composite:
		return c.removeExit(t)
	case v.kind == choiceVertex && len(v.fork.arms) == 1:
		return c.removeTransition(c.into(v)[0].id)
	case t.path.run == nil:
		return errors.New("when no test holds, the process ends here: give [else] a target")
	}
	c.drop(t.path)
	c.renameIDs(id, "")
	c.shiftIDs(v.id, index+1, len(v.out), -1)
	kind, arms := v.fork.kind, slices.Delete(c.branches(v.fork), index, index+1)
	switch {
	case len(arms) == 0:
		c.put(spanOf(v.fork.run.list[v.fork.from:]), forever)
	case (kind == choice || kind == cases) && len(arms) == 1:
		return c.dissolve(v, v.fork.arms[1-index])
	default:
		if kind == choice || kind == cases {
			arms[len(arms)-1].test = otherwise
		}
		c.rewriteFork(v, kind, arms)
		c.simplify(v.id)
	}
	return nil
}

// dissolve replaces a choice by one of its arms.
func (c *change) dissolve(v *vertex, kept *path) error {
	if kept.run == nil {
		return c.setTail(c.into(v)[0], "", nothing)
	}
	it := undecided
	if isImmediate(kept.run.list[0]) {
		it = aTest
	}
	return c.setTail(c.into(v)[0], c.file().Tabbed(kept.span()), it)
}

// insertChoice puts a «choice» at the end of a transition, with both ways leading on as it did.
func (c *change) insertChoice(id diagram.ID) error {
	t, err := c.ownTransition(id)
	if err != nil {
		return err
	}
	call := c.file().Tabbed(t.call.Span)
	return c.setTail(t, writeFork(choice, "", []branch{{"true", call}, {otherwise, call}}), aTest)
}
