package activity

import (
	"strings"

	"sojourn/editor/internal/rewrite"
)

// A writer generates code from the model alone. It is the unit of indentation, and the code starts in column 0.
type writer string

// below puts code on the next line, one level deeper.
func (w writer) below(code string) string { return rewrite.Indented("\n"+code, string(w)) }

func enclosed(open, inside, closer string) string {
	if inside == "" {
		return ""
	}
	return open + inside + closer
}

func (w writer) flow(f *flow) string { return w.sequence(f, f.parenthesised) }

// single writes a flow where the grammar takes one statement.
func (w writer) single(f *flow) string { return w.sequence(f, f.parenthesised || len(f.nodes) > 1) }

func (w writer) sequence(f *flow, parenthesised bool) string {
	statements := make([]string, len(f.nodes))
	for i, n := range f.nodes {
		statements[i] = w.node(n)
	}
	code := strings.Join(statements, ";\n")
	switch {
	case !parenthesised:
		return code
	case strings.Contains(code, "\n"):
		return "(" + w.below(code) + "\n)"
	}
	return "(" + code + ")"
}

func (w writer) node(n *node) string {
	expression := n.expression.value
	switch n.kind {
	case action:
		if n.atomic {
			return "{" + expression + "}"
		}
		return expression
	case skip:
		return "skip"
	case delay:
		return "delay " + expression
	case send:
		return n.message("") + enclosed(" {", n.immediate.value, "}")
	case receive:
		return n.message(n.condition.value) + enclosed(" {", n.immediate.value, "}")
	case call:
		return n.name.value + "(" + n.arguments.value + ")(" + n.targets.value + ")"
	case guard:
		return "[" + expression + "] " + w.single(n.flows[0])
	case choice:
		return w.branches("if "+expression+" then", "else", n.flows) + "fi"
	case cases:
		code := "switch " + expression + " do"
		for _, f := range n.flows {
			code += w.below(w.arm(f))
		}
		return code + "\nod"
	case loop:
		return w.branches("while "+expression+" do", "", n.flows) + "od"
	case selection:
		return w.branches("sel", "or", n.flows) + "les"
	case fork:
		return w.branches("par", "and", n.flows) + "rap"
	case abort:
		return w.region("abort", n)
	case interrupt:
		return w.region("interrupt", n)
	}
	return w.sequence(n.flows[0], true)
}

// message writes a send or a receive up to its immediate expression.
func (n *node) message(condition string) string {
	if n.kind == send {
		return n.port.value + "!" + n.name.value + enclosed("(", n.arguments.value, ")")
	}
	return n.port.value + "?" + n.name.value + enclosed("(", strings.TrimSpace(n.targets.value+enclosed(" | ", condition, "")), ")")
}

// arm writes a case or the default of a switch.
func (w writer) arm(f *flow) string {
	if f.otherwise {
		return "default" + w.below(w.flow(f))
	}
	return "case " + f.value.value + " then" + w.below(w.flow(f))
}

func (w writer) branches(opener, divider string, flows []*flow) string {
	var code strings.Builder
	for _, f := range flows {
		code.WriteString(opener + w.below(w.flow(f)) + "\n")
		opener = divider
	}
	return code.String()
}

func (w writer) region(keyword string, n *node) string {
	code, handler := w.branches(keyword, "", n.flows[:1])+"with", n.flows[1]
	if handler.parenthesised || len(handler.nodes) > 1 {
		return code + " " + w.single(handler)
	}
	return code + w.below(w.single(handler))
}
