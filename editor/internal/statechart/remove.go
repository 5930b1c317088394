package statechart

import (
	"errors"
	"fmt"
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/engine/syntax"
)

// remove deletes elements. A state takes along those within it, and the transitions that lead to it.
func (c *change) remove(ids []diagram.ID) error {
	var states []signature
	doomed := func(v *vertex) bool {
		return slices.ContainsFunc(ids, func(id diagram.ID) bool { return c.vertex(id) != nil && v.within(c.vertex(id)) })
	}
	for _, v := range c.vertices {
		if v.kind == stateVertex && doomed(v) {
			states = append(states, signatureOf(v.state.method))
		}
	}
	goes := func(s *state) bool { return s != nil && slices.Contains(states, signatureOf(s.method)) }
	// The later ones go first, which leaves the IDs of the others as they are.
	for _, t := range slices.Backward(slices.Clone(c.transitions)) {
		chosen := slices.Contains(ids, t.id) || t.from.kind == initialVertex && slices.Contains(ids, t.from.id) ||
			t.to.kind != stateVertex && t.to.kind != junctionVertex && slices.Contains(ids, t.to.id)
		now := c.transition(t.id)
		if !chosen || goes(t.state) || t.from.id == initialID && len(ids) > 1 || now == nil || now.to.id != t.to.id && t.to.kind != choiceVertex {
			continue
		}
		var err error
		if now.to.kind == choiceVertex && !slices.Contains(ids, t.id) {
			_, _ = c.ownTransition(t.id)
			choice := c.unshare(now.to.id)
			err = c.dissolve(choice, choice.fork.arms[0])
		} else {
			err = c.removeTransition(t.id)
		}
		if err != nil {
			return err
		}
	}
	for limit := len(c.transitions); limit > 0; limit-- {
		t := find(c.transitions, func(t *transition) bool {
			return t.to.kind == stateVertex && goes(t.to.state) && !goes(t.state) && t.from.id != initialID
		})
		if t == nil {
			break
		}
		if t.from.kind == junctionVertex {
			t = c.into(t.from)[0]
		}
		if err := c.removeTransition(t.id); err != nil {
			return err
		}
	}
	return c.removeMethods(states)
}

func (c *change) removeMethods(gone []signature) error {
	first := c.transition(transitionID(initialID, 0))
	if first != nil && slices.Contains(gone, calledBy(first.call)) {
		heir := find(c.vertices, func(v *vertex) bool {
			return v.kind == stateVertex && v.scope == initialID && len(v.state.method.Outputs) == 0 && !slices.Contains(gone, signatureOf(v.state.method))
		})
		if heir == nil {
			c.setInitialCall(c.newState("Run", "skip", "") + "()()")
		} else if err := c.setInitial(heir.id); err != nil {
			return err
		}
	}
	var errs []error
	for _, method := range gone {
		s := c.stateOf(method)
		if c.overrides(s) {
			return fmt.Errorf("%s overrides an inherited state, which would take its place: use Revert to Inherited", s.name())
		}
		errs = append(errs, c.checkOnlyHere(s))
		c.process.RemoveMethod(s.method)
		c.renameIDs(s.id, "")
	}
	c.reread()
	for _, method := range gone {
		for _, call := range callsIn(c.decl(), method) {
			return draft.StillUsed(method.name, c.file(), call.Span)
		}
	}
	return errors.Join(errs...)
}

func (c *chart) overrides(s *state) bool {
	return s.class == c.class && slices.ContainsFunc(draft.Processes(c.lineage[1:]), func(class *syntax.ProcessClass) bool {
		return slices.ContainsFunc(class.Methods, func(m *syntax.ProcessMethod) bool { return signatureOf(m) == signatureOf(s.method) })
	})
}
