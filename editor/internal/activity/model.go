// Package activity draws a process method as an activity diagram, and turns edits of that diagram into edits of its text.
//
// A method is read into a model of nodes and flows (model.go), from which alone its code can be written again (write.go).
// The model is laid out as nested blocks along a spine, so nothing can overlap (layout.go, symbols.go).
// Each edge stands for a gap in a flow. An edit generates code for what is new, and splices it into the text
// that is there (splice.go), so comments and formatting stay.
package activity

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

type kind uint8

const (
	action kind = iota
	skip
	delay
	send
	receive
	call
	guard
	choice
	cases
	loop
	selection
	fork
	abort
	interrupt
	group // parentheses around a part of a flow
)

func (k kind) String() string {
	return [...]string{
		"Action", "Skip", "Delay", "Send", "Receive", "Call", "Guard", "Choice", "Switch", "Loop",
		"Selection", "Fork", "Abort region", "Interrupt region", "Group",
	}[k]
}

// A text is an inscription. Its span, like all spans in the model, only serves to find it in the code.
type text struct {
	value string
	span  syntax.Span
}

func plain(value string) text { return text{value: value} }

// A node is a statement.
type node struct {
	kind       kind
	expression text // of an action or a delay; the test of a guard, choice or loop; the subject of a switch
	atomic     bool // an action in braces
	port, name text // a message, or the method of a call
	arguments  text // what is sent or passed in
	targets    text // what takes the values of a receive, or the outputs of a call
	condition  text
	immediate  text
	flows      []*flow // the branches; for a region its body and its handler

	id     diagram.ID
	span   syntax.Span
	within *flow
	index  int
}

// A flow is one or more nodes in sequence.
type flow struct {
	nodes         []*node
	parenthesised bool
	value         text // of a case
	otherwise     bool // an else or a default

	span  syntax.Span // with its parentheses
	head  int32       // where the word that leads to it starts, such as "else"; 0 if it has none of its own
	owner *node       // nil for the body of the method
	index int
}

func flowOf(nodes ...*node) *flow { return &flow{nodes: nodes} }

// placeholder is what a new branch holds.
func placeholder() *flow { return flowOf(&node{kind: skip}) }

// A path leads from the body to a flow: the index of a node, of one of its flows, and so on.
// With one more index it leads to a node, or to the gap before that.
type path []int

func (f *flow) path() path {
	if f.owner == nil {
		return nil
	}
	return append(f.owner.path(), f.index)
}

func (n *node) path() path { return append(n.within.path(), n.index) }

func (p path) holds(q path) bool { return len(p) <= len(q) && slices.Equal(p, q[:len(p)]) }

func (p path) split() (path, int) { return slices.Clip(p[:len(p)-1]), p[len(p)-1] }

func (f *flow) flowAt(p path) *flow {
	for ; len(p) > 0; p = p[2:] {
		f = f.nodes[p[0]].flows[p[1]]
	}
	return f
}

func (f *flow) nodeAt(p path) *node {
	in, i := p.split()
	return f.flowAt(in).nodes[i]
}

// walk visits the nodes in the order of their code.
func (f *flow) walk(visit func(*node)) {
	for _, n := range f.nodes {
		visit(n)
		for _, inner := range n.flows {
			inner.walk(visit)
		}
	}
}

func (f *flow) last() *node { return f.nodes[len(f.nodes)-1] }

// inside is the span of the nodes, without the flow's parentheses.
func (f *flow) inside() syntax.Span { return rewrite.Between(f.nodes[0].span.Start, f.last().span.End) }

// single reports whether the grammar takes one statement here, so that more need parentheses.
func (f *flow) single() bool {
	n := f.owner
	return n != nil && (n.kind == guard || f.index == 1 && (n.kind == abort || n.kind == interrupt))
}

// shown returns the flow that is drawn for this one: a group that is all of a flow needs no picture.
func (f *flow) shown() *flow {
	for len(f.nodes) == 1 && f.nodes[0].kind == group {
		f = f.nodes[0].flows[0]
	}
	return f
}

// branch is the opposite of shown.
func (f *flow) branch() *flow {
	for f.owner != nil && f.owner.kind == group && len(f.owner.within.nodes) == 1 {
		f = f.owner.within
	}
	return f
}

// vacant reports whether the flow is a lone skip, which only keeps a place.
func (f *flow) vacant() bool { return len(f.nodes) == 1 && f.nodes[0].kind == skip }

func (n *node) hasOtherwise() bool { return n.flows[len(n.flows)-1].otherwise }

// final reports whether nothing of the method is left to do, or to watch over, once the node runs.
func (n *node) final() bool {
	f := n.within
	if n != f.last() || f.owner == nil {
		return n == f.last()
	}
	switch f.owner.kind {
	case loop, fork, interrupt:
		return false
	case abort:
		return f.index == 1 && f.owner.final()
	}
	return f.owner.final()
}

// says sums a node up, such as "send Out.Job".
func (n *node) says() diagram.ID {
	const longest = 60
	words := n.expression.value
	if n.name.value != "" {
		words = strings.TrimPrefix(n.port.value+"."+n.name.value, ".")
	}
	summary := fmt.Sprintf("%.*s", longest, strings.Join(strings.Fields(strings.ToLower(n.kind.String())+" "+words), " "))
	return diagram.ID(summary)
}

// read makes the model of a method's body.
func read(f *rewrite.File, body syntax.Stmt) *flow {
	root, seen := reader{f}.flow(body), map[diagram.ID]int{}
	// A node is named by what it says, so that it keeps its name while others come and go.
	root.walk(func(n *node) {
		id := n.says()
		n.id = id
		for seen[n.id] > 0 {
			seen[id]++
			n.id = diagram.ID(fmt.Sprintf("%s #%d", id, seen[id]))
		}
		seen[n.id]++
	})
	return root
}

type reader struct{ *rewrite.File }

func (r reader) text(n syntax.Node) text {
	if n == nil {
		return text{}
	}
	return text{r.Excerpt(n.Extent()), n.Extent()}
}

func listed[N syntax.Node](r reader, list []N) text {
	if len(list) == 0 {
		return text{}
	}
	return r.text(rewrite.Between(list[0].Extent().Start, list[len(list)-1].Extent().End))
}

// flow reads a place that takes any number of statements, where parentheses make a group.
func (r reader) flow(s syntax.Stmt) *flow { return r.sequence(s, false) }

// single reads a place that takes one statement, where parentheses belong to the flow.
func (r reader) single(s syntax.Stmt) *flow { return r.sequence(s, true) }

func (r reader) sequence(s syntax.Stmt, single bool) *flow {
	f, list := &flow{span: s.Extent()}, []syntax.Stmt{s}
	if block, ok := s.(*syntax.Block); ok && (single || !block.Parenthesised) {
		f.parenthesised, list = block.Parenthesised, block.List
	}
	for i, s := range list {
		n := r.node(s)
		n.span, n.within, n.index = s.Extent(), f, i
		for j, inner := range n.flows {
			inner.owner, inner.index = n, j
			if j > 0 {
				inner.head = r.Next(n.flows[j-1].span.End)
			} else if n.kind == cases {
				inner.head = r.Next(r.Next(n.expression.span.End) + int32(len("do")))
			}
		}
		f.nodes = append(f.nodes, n)
	}
	return f
}

func (r reader) flows(list ...syntax.Stmt) (flows []*flow) {
	for _, s := range list {
		flows = append(flows, r.flow(s))
	}
	return flows
}

func (r reader) withOtherwise(flows []*flow, s syntax.Stmt) []*flow {
	if s == nil {
		return flows
	}
	f := r.flow(s)
	f.otherwise = true
	return append(flows, f)
}

func (r reader) node(s syntax.Stmt) *node {
	switch s := s.(type) {
	case *syntax.ExprStmt:
		return &node{kind: action, expression: r.text(s.Expr), atomic: s.Braced}
	case *syntax.Skip:
		return &node{kind: skip}
	case *syntax.Delay:
		return &node{kind: delay, expression: r.text(s.Length)}
	case *syntax.Send:
		return &node{kind: send, port: r.text(s.Port), name: r.text(s.Message), arguments: listed(r, s.Arguments), immediate: r.text(s.After)}
	case *syntax.Receive:
		return &node{
			kind: receive, port: r.text(s.Port), name: r.text(s.Message), targets: listed(r, s.Targets),
			condition: r.text(s.Condition), immediate: r.text(s.After),
		}
	case *syntax.ProcessCall:
		return &node{kind: call, name: r.text(s.Method), arguments: listed(r, s.Inputs), targets: listed(r, s.Outputs)}
	case *syntax.Guard:
		return &node{kind: guard, expression: r.text(s.Test), flows: []*flow{r.single(s.Body)}}
	case *syntax.IfStmt:
		return &node{kind: choice, expression: r.text(s.Test), flows: r.withOtherwise(r.flows(s.Then), s.Else)}
	case *syntax.SwitchStmt:
		var flows []*flow
		for _, c := range s.Cases {
			f := r.flow(c.Body)
			f.value = r.text(c.Value)
			flows = append(flows, f)
		}
		return &node{kind: cases, expression: r.text(s.Subject), flows: r.withOtherwise(flows, s.Default)}
	case *syntax.WhileStmt:
		return &node{kind: loop, expression: r.text(s.Test), flows: r.flows(s.Body)}
	case *syntax.Sel:
		return &node{kind: selection, flows: r.flows(s.Branches...)}
	case *syntax.Par:
		return &node{kind: fork, flows: r.flows(s.Branches...)}
	case *syntax.Abort:
		return &node{kind: abort, flows: []*flow{r.flow(s.Body), r.single(s.Handler)}}
	case *syntax.Interrupt:
		return &node{kind: interrupt, flows: []*flow{r.flow(s.Body), r.single(s.Handler)}}
	}
	return &node{kind: group, flows: []*flow{r.single(s)}}
}
