package activity

import (
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// newNode returns a valid node of a kind that needs no names.
func newNode(k kind) *node {
	n := &node{kind: k}
	switch k {
	case action:
		n.expression = plain("nil")
	case delay:
		n.expression = plain("1")
	case guard, choice:
		n.expression, n.flows = plain("true"), []*flow{placeholder()}
	case loop: // false, since a loop that nothing ends would keep time from passing
		n.expression, n.flows = plain("false"), []*flow{placeholder()}
	case cases:
		n.expression = plain("1")
		n.flows = []*flow{newCase(n)}
	case selection, fork:
		n.flows = []*flow{placeholder(), placeholder()}
	case abort, interrupt: // a handler that can act at once would leave the body no chance
		n.flows = []*flow{placeholder(), flowOf(newNode(delay))}
	}
	return n
}

func (d *drawing) tools() []diagram.Tool {
	const steps, control, regions = "Steps", "Control", "Regions"
	fresh := func(k kind) func(*change) *node { return func(*change) *node { return newNode(k) } }
	return []diagram.Tool{
		d.tool(steps, "Action", "Assigns or computes", fresh(action)),
		d.tool(steps, "Send", "Sends a message, once a receiver is ready", func(c *change) *node { return d.newMessage(c, send) }),
		d.tool(steps, "Receive", "Waits for a message", func(c *change) *node { return d.newMessage(c, receive) }),
		d.tool(steps, "Delay", "Lets time pass", fresh(delay)),
		d.tool(steps, "Call", "Runs another method", func(*change) *node { return d.newCall() }),
		d.tool(steps, "Repeat", "Starts this method again", func(*change) *node { return d.newRepeat() }),
		d.tool(steps, "Skip", "A step that does nothing", fresh(skip)),
		d.tool(control, "Choice", "Tests a condition once: if", fresh(choice)),
		d.tool(control, "Switch", "Compares a value with cases", fresh(cases)),
		d.tool(control, "Selection", "Takes the branch that can act first: sel", fresh(selection)),
		d.tool(control, "Fork and join", "Runs branches side by side: par", fresh(fork)),
		d.tool(control, "Loop", "Repeats while a condition holds", fresh(loop)),
		d.tool(control, "Guard", "Waits until a condition holds", fresh(guard)),
		d.tool(regions, "Abort region", "Ends for good when its handler acts", fresh(abort)),
		d.tool(regions, "Interrupt region", "Pauses while its handler runs", fresh(interrupt)),
	}
}

func (d *drawing) tool(group, title, summary string, made func(*change) *node) diagram.Tool {
	return diagram.Tool{
		Group: group, Title: title, Summary: summary,
		Fits: func(on diagram.ID) bool {
			// The background does not fit once there is a choice, so a drop that misses goes to the nearest part.
			return d.isEdge(on) || d.nodes[on] != nil || on == "" && d.body.vacant() || on == initialID || on == finalID
		},
		Use: func(at diagram.Spot) (diagram.Outcome, error) {
			var n *node
			outcome, err := d.edit("Add "+title, func(c *change) error {
				g := d.gapAt(at.On)
				n = made(c)
				return c.place(g.path(), snippet{rewrite.Item{Text: c.writer().node(n)}, 1}, g.flow.vacant() && n.kind != skip)
			})
			outcome.Type = err == nil && title != "Repeat" && (n.expression.value != "" || n.name.value != "")
			return outcome, err
		},
	}
}

// insertions offers the tools as commands of an edge.
func (d *drawing) insertions(edge diagram.ID) []diagram.Action {
	list := make([]diagram.Action, len(d.Tools))
	for i, tool := range d.Tools {
		list[i] = diagram.Action{Label: "Insert " + tool.Title, Do: func() (diagram.Outcome, error) { return tool.Use(diagram.Spot{On: edge}) }}
	}
	return list
}

// gapAt returns the gap of an edge, or the one after a node. Anywhere else it is the end of the method, or before its tail call.
func (d *drawing) gapAt(on diagram.ID) gap {
	if g, ok := d.gaps[on]; ok {
		return g
	}
	n, body := d.nodes[on], d.body.shown()
	switch {
	case on == initialID:
		return gap{body, 0}
	case n == nil && on != finalID && body.last().kind == call && body.last().name.value == d.decl.Name.Name:
		return gap{body, len(body.nodes) - 1}
	case n == nil:
		return gap{body, len(body.nodes)}
	}
	for f := n.within.branch(); f.owner != nil && f.owner.kind == guard && len(n.within.nodes) == 1 && n.kind != skip; f = n.within.branch() {
		n = f.owner // the edge that is drawn after the node is the one after its guard
	}
	return gap{n.within, n.index + 1}
}

// newMessage sends or receives the first message that the class declares, with variables that suit it.
func (d *drawing) newMessage(c *change, k kind) *node {
	n := &node{kind: k, port: plain("In"), name: plain("Message")}
	if k == send {
		n.port = plain("Out")
	}
	for _, port := range d.class.Ports {
		for _, m := range port.Messages {
			if m.Send != (k == send) {
				continue
			}
			var names []string
			known := slices.DeleteFunc(c.variables(), func(v syntax.Variable) bool {
				return k == receive && draft.IndexOfVariable(d.class.Process.Parameters, v.Name.Name) >= 0
			})
			for _, class := range m.Types {
				names = append(names, c.operand(k, class, known, names))
			}
			list := plain(strings.Join(names, ", "))
			if n.port, n.name = plain(port.Name), plain(m.Name); k == send {
				n.arguments = list
			} else {
				n.targets = list
			}
			return n
		}
	}
	return n
}

// operand returns a variable of a class that is not used yet, or else a value to send or a new name to receive into.
func (c *change) operand(k kind, class string, known []syntax.Variable, used []string) string {
	for _, v := range known {
		if v.Type.Name == class && !slices.Contains(used, v.Name.Name) {
			return v.Name.Name
		}
	}
	if k == send {
		return "nil"
	}
	all := c.variables()
	return draft.Unique("value", func(name string) bool { return slices.Contains(used, name) || draft.IndexOfVariable(all, name) >= 0 })
}

// newCall calls a method that needs no values, other than this one and the one that starts the process.
func (d *drawing) newCall() *node {
	for _, m := range methodsOf(d.model, d.class) {
		start := d.class.Process.Init
		if m.decl != d.decl && len(m.decl.Inputs)+len(m.decl.Outputs) == 0 && (start == nil || !calls(start, m.decl)) {
			return &node{kind: call, name: plain(m.decl.Name.Name)}
		}
	}
	return &node{kind: call, name: plain(newMethod)}
}

func (d *drawing) newRepeat() *node {
	names := func(variables []syntax.Variable) text {
		list := make([]string, len(variables))
		for i, v := range variables {
			list[i] = v.Name.Name
		}
		return plain(strings.Join(list, ", "))
	}
	return &node{kind: call, name: plain(d.decl.Name.Name), arguments: names(d.decl.Inputs), targets: names(d.decl.Outputs)}
}
