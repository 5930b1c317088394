package statechart

import (
	"slices"

	"sojourn/editor/diagram"
)

// startsHandler reports whether a transition's target runs while its source is suspended.
func (t *transition) startsHandler() bool {
	return t.path != nil && t.path.exit == suspending && (t.path.call != nil || t.path.fork != nil)
}

// crosses reports whether a transition's target also runs in another region or handler than the one that it leads to.
func (t *transition) crosses() bool {
	if t.startsHandler() {
		return t.to.scope != t.from.id
	}
	return t.to.scope != t.from.scope
}

// nest gives every vertex its parent. A tail call stays within its par branch or abort body,
// so a region holds whatever can be reached from it, unless that can be reached from further out as well.
func (c *chart) nest() {
	inner := make(map[*vertex]bool)
	var mark func(v *vertex)
	mark = func(v *vertex) {
		if !inner[v] {
			inner[v] = true
			for _, t := range v.out {
				mark(t.to)
			}
		}
	}
	for _, t := range c.transitions {
		if t.startsHandler() || t.from.kind == initialVertex && t.from.id != initialID {
			mark(t.to)
		}
	}
	var deeper []func()
	var claim func(v, parent *vertex, scope diagram.ID)
	claim = func(v, parent *vertex, scope diagram.ID) {
		if v.scope != "" {
			return
		}
		v.parent, v.scope = parent, scope
		for _, start := range v.starts {
			deeper = append(deeper, func() { claim(start, start.parent, start.id) })
		}
		for _, t := range v.out {
			if t.startsHandler() {
				deeper = append(deeper, func() { claim(t.to, parent, v.id) })
			} else {
				claim(t.to, parent, scope)
			}
		}
	}
	for _, outermost := range []bool{true, false} {
		for _, v := range c.vertices {
			if (v.kind == stateVertex || v.id == initialID) && (!outermost || !inner[v]) {
				claim(v, nil, initialID)
			}
			for i := 0; !outermost && i < len(deeper); i++ {
				deeper[i]()
			}
		}
		for i := 0; i < len(deeper); i++ {
			deeper[i]()
		}
	}
	c.dropNeedlessEnds()
}

// dropNeedlessEnds hides the implied completion of a composite state that never completes.
func (c *chart) dropNeedlessEnds() {
	for _, v := range slices.Clone(c.vertices) {
		if v.kind != stateVertex || !v.state.isComposite() {
			continue
		}
		if done := v.out[len(v.out)-1]; done.path.run == nil && done.to.kind == endVertex && !c.completes(v, nil) {
			v.out = v.out[:len(v.out)-1]
			c.transitions = slices.DeleteFunc(c.transitions, func(t *transition) bool { return t == done })
			if len(c.into(done.to)) == 0 {
				c.vertices = slices.DeleteFunc(c.vertices, func(end *vertex) bool { return end == done.to })
			}
		}
	}
}

// completes reports whether all regions of a composite state may end.
func (c *chart) completes(v *vertex, around []*vertex) bool {
	seen := make(map[*vertex]bool)
	var ends func(v *vertex) bool
	ends = func(at *vertex) bool {
		if seen[at] || at == v || slices.Contains(around, at) {
			return false
		}
		seen[at] = true
		if at.kind == endVertex || at.kind == stateVertex && at.fork == nil && (at.state.final || mayEnd(at.state.method.Body)) {
			return true
		}
		return slices.ContainsFunc(at.out, func(t *transition) bool {
			isCompletion := len(at.starts) > 0 && t.path.exit == completion
			return !t.startsHandler() && (!isCompletion || c.completes(at, append(slices.Clip(around), v))) && ends(t.to)
		})
	}
	return !slices.ContainsFunc(v.starts, func(start *vertex) bool { clear(seen); return !ends(start) })
}

func (c *chart) into(v *vertex) (list []*transition) {
	for _, t := range c.transitions {
		if t.to == v {
			list = append(list, t)
		}
	}
	return list
}

// within reports whether a vertex is drawn inside another, or is that one.
func (v *vertex) within(outer *vertex) bool {
	for ; v != nil; v = v.parent {
		if v == outer {
			return true
		}
	}
	return false
}
