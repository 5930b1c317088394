// Package statechart shows a process class as a statechart, and turns drawing into edits of its methods.
//
// A state is a method, and a transition is a way from its start to a tail call. Reading gives each method a fork,
// whose arms are paths through its text; the chart joins those into vertices and transitions. An edit replaces
// the statements of one path or fork in a draft, which is then read again, so the text is the only source.
package statechart

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A chart is the statechart of one class.
type chart struct {
	class       string
	lineage     []draft.Definition
	states      []*state
	vertices    []*vertex
	transitions []*transition
	starter     *state            // the method that is shown as the action of the initial transition
	placeholder *state            // the empty method of a new class, which is not shown
	calls       map[signature]int // how often each method is called
}

// A signature tells methods apart.
type signature struct {
	name            string
	inputs, outputs int
}

func signatureOf(m *syntax.ProcessMethod) signature {
	return signature{m.Name.Name, len(m.Inputs), len(m.Outputs)}
}

func calledBy(c *syntax.ProcessCall) signature {
	return signature{c.Method.Name, len(c.Inputs), len(c.Outputs)}
}

func (s signature) String() string { return fmt.Sprintf("%s/%d/%d", s.name, s.inputs, s.outputs) }

type vertexKind uint8

const (
	stateVertex    vertexKind = iota
	initialVertex             // of the chart, or of a region
	choiceVertex              // a fork within a transition
	junctionVertex            // where transitions go on together
	endVertex                 // where a method ends without a call
	regionVertex              // one of the concurrent parts of a composite state
	missingVertex             // a method that is called and not defined
)

const initialID diagram.ID = "(initial)"

// A vertex is a state or a pseudostate.
type vertex struct {
	id     diagram.ID
	kind   vertexKind
	state  *state // in whose method it is
	fork   *fork
	region int // its index, for a region and its initial vertex
	out    []*transition
	starts []*vertex // the initial vertices of its regions

	parent *vertex    // what it is drawn in
	scope  diagram.ID // the region or handler in which it runs; the same as initialID at the top
}

// A transition joins two vertices.
type transition struct {
	id       diagram.ID
	from, to *vertex
	state    *state              // in whose method it is; nil for the init call
	path     *path               // nil if only its call is known
	call     *syntax.ProcessCall // that leads to its target; it may be shared with others
}

func (t *transition) label() label {
	if t.path == nil {
		return label{}
	}
	of := single
	if t.from.fork != nil {
		of = t.from.fork.kind
	}
	return t.path.label(t.state.file, of)
}

func readChart(all draft.Definitions, class string) (*chart, error) {
	c := &chart{class: class, calls: make(map[signature]int)}
	for _, def := range all.Lineage(draft.ClassName{Name: class}) {
		if is[*syntax.ProcessClass](def.Node) {
			c.lineage = append(c.lineage, def)
		}
	}
	if len(c.lineage) == 0 {
		return nil, fmt.Errorf("there is no process class %s", class)
	}
	c.readStates()
	for _, s := range c.states {
		if s != c.starter && s != c.placeholder {
			c.vertices = append(c.vertices, &vertex{id: s.id, state: s, fork: s.fork})
		}
	}
	states := slices.Clone(c.vertices)
	if call, _ := c.initCall(); call != nil && c.placeholder == nil {
		initial := &vertex{id: initialID, kind: initialVertex}
		c.vertices = slices.Insert(c.vertices, 0, initial)
		if c.starter != nil {
			c.follow(initial, c.starter, c.starter.fork.arms[0])
		} else {
			c.join(initial, nil).leadTo(c, call)
		}
	}
	for _, v := range states {
		c.branchOut(v)
	}
	c.nest()
	return c, nil
}

func (c *chart) decl() *syntax.ProcessClass { return c.lineage[0].Node.(*syntax.ProcessClass) }

func (c *chart) initCall() (*syntax.ProcessCall, *rewrite.File) {
	for _, def := range c.lineage {
		if call := def.Node.(*syntax.ProcessClass).Init; call != nil {
			return call, def.File
		}
	}
	return nil, nil
}

func (c *chart) readStates() {
	namesakes := make(map[string]int)
	for _, def := range c.lineage {
		for _, m := range def.Node.(*syntax.ProcessClass).Methods {
			if c.stateOf(signatureOf(m)) != nil {
				continue
			}
			c.states = append(c.states, readState(def.File, def.Name, m))
			namesakes[m.Name.Name]++
			syntax.Walk(m.Body, func(n syntax.Node) bool {
				if call, ok := n.(*syntax.ProcessCall); ok {
					c.calls[calledBy(call)]++
				}
				return true
			})
		}
	}
	for _, s := range c.states {
		if s.id = diagram.ID(s.name()); namesakes[s.name()] > 1 {
			s.id = diagram.ID(signatureOf(s.method).String())
		}
		// A method that forks a copy of itself is a loop, not a state within itself.
		if s.isComposite() && slices.ContainsFunc(s.fork.regions, func(r *syntax.ProcessCall) bool { return calledBy(r) == signatureOf(s.method) }) {
			s.fork = nil
		}
	}
	if call, _ := c.initCall(); call != nil {
		switch first := c.stateOf(calledBy(call)); {
		case first == nil, c.calls[calledBy(call)] > 0:
		case first.final && len(c.states) == 1 && first.class == c.class:
			c.placeholder = first
		case onlyInitialises(first):
			c.starter = first
		}
	}
}

func onlyInitialises(s *state) bool {
	if !strings.HasPrefix(strings.ToLower(s.name()), "init") || len(s.method.Inputs) > 0 || s.fork == nil || s.fork.kind != single {
		return false
	}
	p := s.fork.arms[0]
	return p.from == 0 && p.call != nil && len(p.steps) > 0 && !slices.ContainsFunc(p.steps, waits)
}

func find[Item any](list []*Item, test func(*Item) bool) *Item {
	if i := slices.IndexFunc(list, test); i >= 0 {
		return list[i]
	}
	return nil
}

func (c *chart) stateOf(wanted signature) *state {
	return find(c.states, func(s *state) bool { return signatureOf(s.method) == wanted })
}

func (c *chart) vertex(id diagram.ID) *vertex {
	return find(c.vertices, func(v *vertex) bool { return v.id == id })
}

func (c *chart) transition(id diagram.ID) *transition {
	return find(c.transitions, func(t *transition) bool { return t.id == id })
}

// ensure returns the vertex that has an ID, and whether it had to be added.
func (c *chart) ensure(v *vertex) (*vertex, bool) {
	if there := c.vertex(v.id); there != nil {
		return there, false
	}
	c.vertices = append(c.vertices, v)
	return v, true
}

func transitionID(from diagram.ID, index int) diagram.ID {
	return diagram.ID(fmt.Sprintf("%s>%d", from, index+1))
}

func (c *chart) join(from *vertex, in *state) *transition {
	t := &transition{id: transitionID(from.id, len(from.out)), from: from, state: in}
	from.out, c.transitions = append(from.out, t), append(c.transitions, t)
	return t
}

func (t *transition) leadTo(c *chart, call *syntax.ProcessCall) {
	t.call = call
	if s := c.stateOf(calledBy(call)); s != nil {
		t.to = c.vertex(s.id)
	} else {
		t.to, _ = c.ensure(&vertex{id: diagram.ID(calledBy(call).String()), kind: missingVertex})
	}
}

// branchOut adds the transitions that leave a vertex.
func (c *chart) branchOut(v *vertex) {
	if v.fork == nil {
		for _, call := range tailCalls(v.state.method.Body) {
			if len(v.state.method.Outputs) == 0 {
				c.join(v, v.state).leadTo(c, call)
			}
		}
		return
	}
	for i, call := range v.fork.regions {
		id := diagram.ID(fmt.Sprintf("%s#%d", v.id, i+1))
		start := &vertex{id: id + "*", kind: initialVertex, state: v.state, region: i, parent: v}
		if len(v.fork.regions) > 1 {
			start.parent, _ = c.ensure(&vertex{id: id, kind: regionVertex, state: v.state, region: i, parent: v, scope: start.id})
		}
		c.ensure(start)
		v.starts = append(v.starts, start)
		c.join(start, v.state).leadTo(c, call)
	}
	for _, p := range v.fork.arms {
		c.follow(v, v.state, p)
	}
}

func (c *chart) follow(from *vertex, in *state, p *path) {
	t := c.join(from, in)
	t.path = p
	switch {
	case p.call != nil:
		t.leadTo(c, p.call)
	case p.fork != nil:
		t.to, _ = c.ensure(&vertex{id: t.id + "?", kind: choiceVertex, state: in, fork: p.fork})
		c.branchOut(t.to)
	case p.next != nil && p.next.isJump():
		t.leadTo(c, p.next.call)
	case p.next != nil:
		id, isNew := from.id+"+", false
		if p.marked {
			id = t.id + "+"
		}
		if t.to, isNew = c.ensure(&vertex{id: id, kind: junctionVertex, state: in}); isNew {
			c.follow(t.to, in, p.next)
		}
	case p.exit == suspending:
		t.to = from
	default:
		t.to, _ = c.ensure(&vertex{id: in.id + ".end", kind: endVertex, state: in})
	}
}
