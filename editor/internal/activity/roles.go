package activity

import (
	"errors"
	"fmt"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A role is a place in the grammar. What is typed for it is parsed there before it is accepted.
type role struct {
	what          string
	before, after string
	span          func(*rewrite.File, *syntax.ProcessMethod) syntax.Span // of what stands in that place
	optional      bool
}

const classFrame = "process class C ports messages variables init methods "

// parse returns the method that frames a text. It has none for an empty text that is allowed.
func (r role) parse(value string) (*rewrite.File, *syntax.ProcessMethod, error) {
	if r.optional && value == "" {
		return nil, &syntax.ProcessMethod{}, nil
	}
	f, err := draft.ParseFragment(r.what, classFrame+r.before, value, r.after, func(f *syntax.File) syntax.Span {
		if methods := f.Processes[0].Methods; len(methods) > 0 {
			return r.span(rewrite.New(f), methods[0])
		}
		return syntax.Span{}
	})
	if err != nil {
		return nil, nil, err
	}
	return f, f.Processes[0].Methods[0], nil
}

func (r role) check(value string) error {
	_, _, err := r.parse(value)
	return err
}

func (r role) orNothing() role {
	r.optional = true
	return r
}

// inBody is a role within a statement, where part picks the text from the first node.
func inBody(what, before, after string, part func(*node) text) role {
	return role{what: what, before: "m()() " + before, after: after, span: func(f *rewrite.File, m *syntax.ProcessMethod) syntax.Span {
		return part(reader{f}.flow(m.Body).nodes[0]).span
	}}
}

func spanOfVariables(list []syntax.Variable) syntax.Span {
	if len(list) == 0 {
		return syntax.Span{}
	}
	return rewrite.Between(list[0].Name.Start, list[len(list)-1].Type.End)
}

var (
	asCondition  = inBody("a condition", "[", "] skip", func(n *node) text { return n.expression })
	asExpression = inBody("an expression", "{", "}", func(n *node) text { return n.expression })
	asLength     = inBody("a length of time", "delay ", "", func(n *node) text { return n.expression })
	asArguments  = inBody("a list of values", "m(", ")()", func(n *node) text { return n.arguments }).orNothing()
	asTargets    = inBody("a list of variables", "m()(", ")", func(n *node) text { return n.targets }).orNothing()
	asStatements = role{what: "POOSL statements", before: "m()() ", span: func(_ *rewrite.File, m *syntax.ProcessMethod) syntax.Span { return m.Body.Extent() }}
	asVariables  = role{
		what: "a list such as a, b : Integer, c : Real", before: "m(", after: ")() skip", optional: true,
		span: func(_ *rewrite.File, m *syntax.ProcessMethod) syntax.Span { return spanOfVariables(m.Inputs) },
	}
)

// parseStatements returns the nodes that a text stands for within a flow.
func parseStatements(what, code string) ([]*node, error) {
	r := asStatements
	r.what = what
	f, m, err := r.parse(code)
	if err != nil {
		return nil, err
	}
	return read(f, m.Body).nodes, nil
}

// checkStatement accepts one statement of a kind.
func checkStatement(k kind, code string) error {
	what := map[kind]string{
		action: "an action", send: "a send, such as Out!Job(job)", receive: "a receive, such as In?Job(job)", call: "a call, such as Serve(job)(result)",
	}[k]
	nodes, err := parseStatements(what, code)
	if err == nil && (len(nodes) != 1 || nodes[0].kind != k) {
		return fmt.Errorf("%q is not %s", code, what)
	}
	return err
}

// parseClipboard reads statements with their comments, and indents them by tabs. A last semicolon does no harm.
func parseClipboard(code string) (snippet, error) {
	tokens := syntax.Tokens(syntax.NewSource("", code))
	if len(tokens) == 0 {
		return snippet{}, errors.New("the clipboard holds no POOSL statements")
	}
	last := tokens[len(tokens)-1]
	code, after := code[:last.End], strings.TrimSpace(code[last.End:])
	if _, err := rewrite.Parse(after); err != nil {
		return snippet{}, fmt.Errorf("the clipboard holds no POOSL statements: %w", err)
	}
	code = strings.TrimSpace(strings.TrimSuffix(code, ";"))
	nodes, err := parseStatements(asStatements.what, code)
	if err != nil {
		return snippet{}, err
	}
	formatted, err := syntax.Format(syntax.NewSource("", classFrame+"m()()\n"+code))
	if err != nil {
		return snippet{}, err
	}
	f, err := rewrite.Parse(formatted)
	if err != nil {
		return snippet{}, err
	}
	m := f.Processes[0].Methods[0]
	body := m.Body.Extent()
	item := rewrite.Item{Above: f.CommentsIn(rewrite.Between(m.Start, body.Start)), Text: f.Excerpt(body), After: enclosed(" ", after, "")}
	return snippet{item, len(nodes)}, nil
}
