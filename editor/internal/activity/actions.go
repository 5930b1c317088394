package activity

import (
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// action makes a command, after which the node's place is selected unless the command chooses otherwise.
func (d *drawing) action(label string, n *node, do func(*change) error) diagram.Action {
	return diagram.Action{Label: label, Do: func() (diagram.Outcome, error) {
		return d.edit(label, func(c *change) error {
			err := do(c)
			if c.chosen == nil {
				c.choose(n.path(), 1)
			}
			return err
		})
	}}
}

func (d *drawing) actions(n *node) (list []diagram.Action) {
	add := func(label string, branch *flow) {
		list = append(list, d.action(label, n, func(c *change) error {
			in, err := c.addBranch(n.path(), branch)
			c.choose(append(in, 0), 1)
			return err
		}))
	}
	switch n.kind {
	case selection, fork:
		add("Add Branch", placeholder())
	case cases:
		add("Add Case", newCase(n))
		fallthrough
	case choice:
		if n.hasOtherwise() {
			list = append(list, d.branchActions(n.flows[len(n.flows)-1])...)
		} else {
			add("Add "+n.otherwiseWord(), newOtherwise())
		}
	case guard, loop, abort, interrupt, group:
		list = append(list, d.action("Unwrap", n, func(c *change) error { return c.unwrap(n) }))
	}
	list = append(list, d.swaps(n)...)
	if branch := n.within.branch(); n.index == 0 && !branch.otherwise {
		list = append(list, d.branchActions(branch)...)
	}
	for _, k := range []kind{guard, loop, abort, interrupt} {
		list = append(list, d.wrapAction(n, k))
	}
	return list
}

func (n *node) otherwiseWord() string {
	if n.kind == cases {
		return "Default"
	}
	return "Else"
}

func newOtherwise() *flow { return &flow{nodes: placeholder().nodes, otherwise: true} }

// newCase has the first whole number that the switch lacks.
func newCase(n *node) *flow {
	f := placeholder()
	for i := 1; f.value.value == "" || slices.ContainsFunc(n.flows, func(g *flow) bool { return g.value.value == f.value.value }); i++ {
		f.value = plain(strconv.Itoa(i))
	}
	return f
}

// removable reports whether a flow's owner can do without it.
func (f *flow) removable() bool {
	n := f.owner
	return n != nil && len(n.flows) > 1 && (f.otherwise || n.kind == cases || n.kind == selection || n.kind == fork) && len(f.nodes) > 0
}

func (d *drawing) branchActions(f *flow) []diagram.Action {
	if !f.removable() {
		return nil
	}
	label := "Remove Branch"
	if f.otherwise {
		label = "Remove " + f.owner.otherwiseWord()
	} else if f.owner.kind == cases {
		label = "Remove Case"
	}
	return []diagram.Action{d.action(label, f.owner, func(c *change) error {
		if err := c.removeBranch(f.path()); err != nil {
			return err
		}
		return c.dissolve(f.owner.path())
	})}
}

// dissolve unwraps a selection or a fork that has one branch left.
func (c *change) dissolve(at path) error {
	if n := c.body().nodeAt(at); (n.kind == selection || n.kind == fork) && len(n.flows) == 1 {
		return c.unwrap(n)
	}
	return nil
}

// kept returns the code of a flow's nodes, with the comments above the first.
func (c *change) kept(f *flow) string {
	span := f.shown().inside()
	span.Start = c.Top(span.Start)
	return c.Excerpt(span)
}

// keptFlow is a flow that writes as the code of another. It can stand where the grammar takes one statement.
func (c *change) keptFlow(f *flow, single bool) *flow {
	return &flow{nodes: []*node{verbatim(c.kept(f))}, parenthesised: single && len(f.shown().nodes) > 1}
}

// unwrap puts the first flow of a node in its place.
func (c *change) unwrap(n *node) error {
	var dropped syntax.Span
	if len(n.flows) > 1 {
		dropped = rewrite.Between(n.flows[1].head, n.span.End)
	}
	return c.recast(n, c.kept(n.flows[0]), len(n.flows[0].shown().nodes), dropped)
}

func (d *drawing) wrapAction(n *node, k kind) diagram.Action {
	wrap := d.action("Wrap in "+strings.Replace(k.String(), " r", " R", 1), n, func(c *change) error {
		wrapper := newNode(k)
		if wrapper.flows[0] = flowOf(verbatim(c.Excerpt(n.span))); n.kind == group && k != guard {
			wrapper.flows[0] = c.keptFlow(n.flows[0], false)
		}
		return c.recast(n, c.writer().node(wrapper), 1, syntax.Span{})
	})
	return diagram.Action{Label: wrap.Label, Do: func() (diagram.Outcome, error) {
		outcome, err := wrap.Do()
		outcome.Type = err == nil && (k == guard || k == loop)
		return outcome, err
	}}
}

// swaps offers the other form of a choice or a selection, as far as there is one, and of a region.
func (d *drawing) swaps(n *node) []diagram.Action {
	swap := func(label, message string, other func(*change) *node) []diagram.Action {
		a := d.action(label, n, func(c *change) error { return c.recast(n, c.writer().node(other(c)), 1, syntax.Span{}) })
		return []diagram.Action{{Label: label, Do: func() (diagram.Outcome, error) {
			outcome, err := a.Do()
			if err == nil {
				outcome.Message = message
			}
			return outcome, err
		}}}
	}
	switch {
	case n.kind == choice && !readsTime(n.expression.value):
		return swap("Turn into Selection", "A selection tests its guards again until a branch takes its first step", func(c *change) *node { return c.asSelection(n) })
	case n.kind == selection && !slices.ContainsFunc(n.flows, func(f *flow) bool { return f.nodes[0].kind != guard }):
		return swap("Turn into Choice", "A choice tests once, from the left, and does not wait", func(c *change) *node { return c.asChoice(n.flows) })
	case n.kind == abort || n.kind == interrupt:
		other := abort + interrupt - n.kind
		word := func(k kind) string { return strings.Fields(k.String())[0] }
		return []diagram.Action{d.action("Turn into "+word(other), n, func(c *change) error {
			return c.apply(c.put(rewrite.Between(n.span.Start, n.span.Start+int32(len(word(n.kind)))), strings.ToLower(word(other))))
		})}
	}
	return nil
}

// readsTime reports whether a condition has currentTime, which a guard must not.
func readsTime(condition string) bool {
	source := syntax.NewSource("", condition)
	return slices.ContainsFunc(syntax.Tokens(source), func(s syntax.Span) bool { return source.Slice(s) == "currentTime" })
}

// negated writes the opposite of a condition. Turning < into >= would be wrong for nan.
func negated(condition string) string {
	f, m, err := asCondition.parse(condition)
	if err != nil {
		return "!(" + condition + ")"
	}
	switch x := m.Body.(*syntax.Guard).Test.(type) {
	case *syntax.Name, *syntax.Literal:
		return "!" + condition
	case *syntax.Sequence:
		if x.Parenthesised {
			return "!" + condition
		}
	case *syntax.Call:
		if x.Operator && x.Method.Name == "!" {
			if inner, ok := x.Receiver.(*syntax.Sequence); ok && len(inner.List) == 1 {
				return f.Excerpt(inner.List[0].Extent())
			}
			return f.Excerpt(x.Receiver.Extent())
		}
	}
	return "!(" + condition + ")"
}

func (c *change) asSelection(n *node) *node {
	otherwise := placeholder()
	if n.hasOtherwise() {
		otherwise = c.guardBody(n.flows[1])
	}
	guarded := func(test string, body *flow) *flow {
		return flowOf(&node{kind: guard, expression: plain(test), flows: []*flow{body}})
	}
	return &node{kind: selection, flows: []*flow{guarded(n.expression.value, c.guardBody(n.flows[0])), guarded(negated(n.expression.value), otherwise)}}
}

// guardBody keeps a flow as the body of a guard. The comments above a lone node are left for recast to rescue.
func (c *change) guardBody(f *flow) *flow {
	if f = f.shown(); len(f.nodes) == 1 {
		return flowOf(verbatim(c.Excerpt(f.inside())))
	}
	return c.keptFlow(f, true)
}

// asChoice nests a choice for each guarded branch. A last guard that negates the one before becomes a plain else.
func (c *change) asChoice(branches []*flow) *node {
	unguarded := func(f *flow) *flow {
		code := c.kept(f.nodes[0].flows[0])
		if len(f.nodes) > 1 {
			code += ";\n" + c.kept(flowOf(f.nodes[1:]...))
		}
		return flowOf(verbatim(code))
	}
	test := branches[0].nodes[0].expression.value
	n := &node{kind: choice, expression: plain(test), flows: []*flow{unguarded(branches[0])}}
	if len(branches) == 1 {
		return n
	}
	next := branches[1].nodes[0]
	switch opposite := next.expression.value == negated(test) || negated(next.expression.value) == test; {
	case len(branches) > 2 || !opposite:
		n.flows = append(n.flows, flowOf(c.asChoice(branches[1:])))
	case len(branches[1].nodes) > 1 || !next.flows[0].vacant():
		n.flows = append(n.flows, unguarded(branches[1]))
	}
	return n
}
