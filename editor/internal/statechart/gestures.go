package statechart

import (
	"errors"
	"image"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

func selecting(id diagram.ID, typing bool) diagram.Outcome {
	return diagram.Outcome{Select: []diagram.ID{id}, Type: typing}
}

// create is an edit that makes one element, which is then selected.
func (e *editor) create(name string, typing bool, do func(c *change) (diagram.ID, error)) (diagram.Outcome, error) {
	var id diagram.ID
	err := e.edit(name, func(c *change) (err error) {
		id, err = do(c)
		return err
	})
	if err != nil {
		return diagram.Outcome{}, err
	}
	return selecting(id, typing), nil
}

// dropState adds a state, centred on a point.
func (e *editor) dropState(c *change, name, body string, at image.Point) diagram.ID {
	c.pin(e.boxes)
	id, size := diagram.ID(c.newState(name, body, "")), leastState
	if body != forever {
		size = image.Pt(finalSize, finalSize)
	}
	c.place(id, at.Sub(size.Div(2)))
	return id
}

func (e *editor) tools() []diagram.Tool {
	const group = "Statechart"
	state := func(name, body string) func(diagram.Spot) (diagram.Outcome, error) {
		return func(at diagram.Spot) (diagram.Outcome, error) {
			outcome, err := e.create("Add State", body == forever, func(c *change) (diagram.ID, error) { return e.dropState(c, name, body, at.At), nil })
			if on := e.chart.vertex(at.On); err == nil && on != nil && (on.kind == regionVertex || len(on.starts) > 0) {
				outcome.Message = "The state moves into " + on.state.name() + " once a transition from inside leads to it."
			}
			return outcome, err
		}
	}
	holds := func(regions bool) func(diagram.ID) bool {
		return func(on diagram.ID) bool {
			v := e.chart.vertex(on)
			return v.canHold() && (len(v.starts) > 0) == regions
		}
	}
	region := func(at diagram.Spot) (diagram.Outcome, error) { return e.addRegion(at.On) }
	return []diagram.Tool{
		{Group: group, Title: "State", Summary: "A method that passes control by tail calls. Drag from its border to draw a transition.", Use: state("State1", forever)},
		{Group: group, Title: "Final state", Summary: "Ends the process, or the region that it is reached in.", Use: state("Done", "skip")},
		{
			Group: group, Title: "Choice", Summary: "Drop it on a transition, to go on by a test or by chance.",
			Fits: func(on diagram.ID) bool { return e.chart.transition(on).takesChoice() },
			Use:  func(at diagram.Spot) (diagram.Outcome, error) { return e.addChoice(at.On) },
		},
		{Group: group, Title: "Substate", Summary: "Drop it on a state, to make that a composite state.", Fits: holds(false), Use: region},
		{Group: group, Title: "Concurrent region", Summary: "Drop it on a composite state, for states that run beside the others.", Fits: holds(true), Use: region},
	}
}

func (v *vertex) canHold() bool {
	return v != nil && v.kind == stateVertex && v.fork != nil && v.fork.kind != chance && v.fork.activity == nil
}

func (t *transition) takesChoice() bool {
	return t != nil && t.path != nil && t.call != nil && t.from.id != initialID
}

func (e *editor) addRegion(on diagram.ID) (diagram.Outcome, error) {
	if !e.chart.vertex(on).canHold() {
		return diagram.Outcome{}, errors.New("drop this on a state, or select one first")
	}
	return e.create("Add Substate", true, func(c *change) (diagram.ID, error) { return c.addRegion(on) })
}

func (e *editor) addChoice(on diagram.ID) (diagram.Outcome, error) {
	if !e.chart.transition(on).takesChoice() {
		return diagram.Outcome{}, errors.New("drop a choice on a transition between states, or select one first")
	}
	return e.create("Add Choice", true, func(c *change) (diagram.ID, error) {
		err := c.insertChoice(on)
		if t := c.transition(on); err == nil && t != nil && len(t.to.out) > 0 {
			return t.to.out[0].id, nil
		}
		return on, err
	})
}

// Move places vertices by hand.
func (e *editor) Move(boxes map[diagram.ID]image.Rectangle, _ diagram.Spot) (diagram.Outcome, error) {
	d, err := draft.New(e.doc)
	if err != nil {
		return diagram.Outcome{}, err
	}
	c := &change{chart: e.chart, sheet: d.Layout[sheetName(e.chart.class)].Clone()}
	var moved []diagram.ID
	for _, v := range c.vertices {
		at := e.boxes[v.id].Min
		for outer := v; outer != nil; outer = outer.parent {
			if box, ok := boxes[outer.id]; ok {
				at = at.Add(box.Min.Sub(e.boxes[outer.id].Min))
				break
			}
		}
		if _, ok := boxes[v.id]; ok {
			moved = append(moved, v.id)
		}
		c.place(v.id, at)
	}
	d.Layout[sheetName(c.class)] = c.sheet
	return diagram.Outcome{Select: moved}, d.Commit("Move")
}

func (v *vertex) isLinkable() bool { return v != nil && (v.fork != nil || v.kind == initialVertex) }

// target returns the vertex that a link ends on, or nil for a free place, where it makes a state.
func (e *editor) target(from *vertex, to diagram.Spot) (*vertex, bool) {
	v := e.chart.vertex(to.On)
	switch {
	case v == nil, v != from && from.within(v):
		return nil, true
	case v.kind == stateVertex:
		return v, len(v.state.method.Outputs) == 0
	}
	return v, v.kind == endVertex && from.kind != initialVertex
}

// Offer names what a link would make.
func (e *editor) Offer(from diagram.ID, to diagram.Spot) string {
	source := e.chart.vertex(from)
	if !source.isLinkable() {
		return ""
	}
	switch target, ok := e.target(source, to); {
	case !ok:
		return ""
	case target == nil:
		return "Transition to a new state"
	case source.kind == initialVertex:
		return "Initial state"
	}
	return "Transition"
}

// Link draws a transition, and lets the user type its label, or the name of its new target.
func (e *editor) Link(from diagram.ID, to diagram.Spot) (diagram.Outcome, error) {
	if e.Offer(from, to) == "" {
		return diagram.Outcome{}, errors.New("a transition leads from a state or a choice to a state")
	}
	source := e.chart.vertex(from)
	target, _ := e.target(source, to)
	return e.create("Add Transition", target == nil || source.kind != initialVertex, func(c *change) (diagram.ID, error) {
		if target != nil {
			return c.addTransition(from, target.id)
		}
		id := e.dropState(c, "State1", forever, to.At)
		_, err := c.addTransition(from, id)
		return id, err
	})
}

// Delete removes states and transitions.
func (e *editor) Delete(ids []diagram.ID) error {
	return e.edit("Delete", func(c *change) error { return c.remove(ids) })
}

// transitionMark begins the clipboard's text for the label of a transition.
const transitionMark = "// transition: "

// Copy returns the methods of some states and of those within them, or else the label of a transition.
func (e *editor) Copy(ids []diagram.ID) string {
	var methods []string
	for _, v := range e.chart.vertices {
		if v.kind == stateVertex && slices.ContainsFunc(ids, func(id diagram.ID) bool { return e.chart.vertex(id) != nil && v.within(e.chart.vertex(id)) }) {
			methods = append(methods, v.state.file.Definition(v.state.method.Span))
		}
	}
	for _, id := range ids {
		if t := e.chart.transition(id); t != nil && len(methods) == 0 {
			return transitionMark + t.label().String()
		}
	}
	return strings.Join(methods, "\n\n")
}

// Paste adds methods as states, under new names where theirs are taken. A copied label goes onto a transition.
func (e *editor) Paste(text string, at diagram.Spot) (outcome diagram.Outcome, err error) {
	if copied, ok := strings.CutPrefix(text, transitionMark); ok {
		if e.chart.transition(at.On) == nil {
			return outcome, errors.New("select the transition that should get the copied label")
		}
		id, err := e.setLabel(at.On, copied)
		return selecting(id, false), err
	}
	f, err := rewrite.Parse(methodsHead + "\n" + text)
	if err != nil || len(f.Processes) != 1 || len(f.Processes[0].Methods) == 0 {
		return outcome, errors.New("the clipboard holds no states: copy some, or the text of process methods")
	}
	err = e.edit("Paste", func(c *change) error {
		outcome.Select = c.paste(f)
		if len(c.sheet.Boxes) > 0 {
			c.pin(e.boxes)
		}
		if len(outcome.Select) == 1 {
			c.pin(e.boxes)
			c.place(outcome.Select[0], at.At)
		}
		return nil
	})
	return outcome, err
}

func (c *change) paste(f *rewrite.File) (ids []diagram.ID) {
	class := f.Processes[0]
	var edits []syntax.Edit
	var pasted []signature
	for _, m := range class.Methods {
		s := signatureOf(m)
		s.name = draft.Unique(s.name, func(name string) bool {
			return c.hasMethod(name) || slices.ContainsFunc(pasted, func(s signature) bool { return s.name == name })
		})
		pasted, edits = append(pasted, s), append(edits, rewrite.Replace(m.Name.Span, s.name))
		for _, call := range callsIn(class, signatureOf(m)) {
			edits = append(edits, rewrite.Replace(call.Method.Span, s.name))
		}
		edits = append(edits, renameThrows(m, s.name)...)
	}
	var methods []string
	for _, m := range class.Methods {
		methods = append(methods, f.Definition(m.Span, edits...))
	}
	c.addStates(pasted[0].name+"("+strings.Join(slices.Repeat([]string{"nil"}, pasted[0].inputs), ", ")+")()", "", methods...)
	// A transition to a state that was not copied along has nowhere to lead.
	for limit := len(c.transitions); limit > 0; limit-- {
		t := find(c.transitions, func(t *transition) bool {
			return t.to.kind == missingVertex && t.state != nil && slices.Contains(pasted, signatureOf(t.state.method))
		})
		if t == nil || c.removeTransition(t.id) != nil {
			break
		}
	}
	for _, method := range pasted {
		if s := c.stateOf(method); s != nil && c.vertex(s.id) != nil {
			ids = append(ids, s.id)
		}
	}
	return ids
}
