package statechart

import (
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A step is one statement of a transition or an entry action.
type step struct {
	node syntax.Stmt
	text string // on one line, without comments
	code string // as it is written, indented by tabs
}

var skipStep = step{&syntax.Skip{}, "skip", "skip"}

func stepsOf(f *rewrite.File, list ...syntax.Stmt) []step {
	steps := make([]step, len(list))
	for i, s := range list {
		steps[i] = step{s, flat(f, s), f.Tabbed(s.Extent())}
	}
	return steps
}

func joined(steps []step) string {
	texts := make([]string, len(steps))
	for i, s := range steps {
		texts[i] = s.text
	}
	return strings.Join(texts, "; ")
}

func codes(steps []step) []string {
	texts := make([]string, len(steps))
	for i, s := range steps {
		texts[i] = s.code
	}
	return texts
}

// sequence joins statements, one a line.
func sequence(statements ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(statements), func(s string) bool { return s == "" }), ";\n")
}

func tokens(text string) []syntax.Span { return syntax.Tokens(syntax.NewSource("", text)) }

func flat(f *rewrite.File, n syntax.Node) string { return rewrite.OneLine(f.Source.Slice(n.Extent())) }

const methodsHead = "process class C ports messages variables init methods "

// parseSteps reads statements, which may be none.
func parseSteps(what, text string) ([]step, error) {
	if text = strings.TrimSuffix(strings.TrimSpace(text), ";"); text == "" {
		return nil, nil
	}
	var body syntax.Stmt
	f, err := draft.ParseFragment(what, methodsHead+"m()() || ", text, "", func(f *syntax.File) syntax.Span {
		body = f.Processes[0].Methods[0].Body
		return body.Extent()
	})
	if err != nil {
		return nil, err
	}
	if block, ok := body.(*syntax.Block); ok && !block.Parenthesised {
		return stepsOf(f, block.List...), nil
	}
	return stepsOf(f, body), nil
}

func is[Wanted syntax.Node](n syntax.Node) bool {
	_, ok := n.(Wanted)
	return ok
}

func isMessage(s syntax.Node) bool { return is[*syntax.Send](s) || is[*syntax.Receive](s) }

// isTrigger reports whether a statement is plainly something to wait for.
func isTrigger(s syntax.Stmt) bool {
	return isMessage(s) || is[*syntax.Delay](s) || is[*syntax.Guard](s)
}

// isImmediate reports whether a statement begins with a step that is always enabled, and that decides a choice.
func isImmediate(s syntax.Stmt) bool {
	switch s.(type) {
	case *syntax.ExprStmt, *syntax.Skip, *syntax.IfStmt, *syntax.WhileStmt, *syntax.SwitchStmt:
		return true
	}
	return false
}

// decides reports whether a choice around a statement is surely made by the time that it ends.
func decides(s syntax.Stmt) bool {
	switch s := s.(type) {
	case *syntax.Guard:
		return decides(s.Body)
	case *syntax.Block:
		return slices.ContainsFunc(s.List, decides)
	case *syntax.Par:
		return slices.ContainsFunc(s.Branches, decides)
	case *syntax.Sel:
		return !slices.ContainsFunc(s.Branches, func(b syntax.Stmt) bool { return !decides(b) })
	case *syntax.ProcessCall:
		return len(s.Outputs) > 0
	}
	return isImmediate(s) || isMessage(s)
}

// waits reports whether a statement may take time or need a partner.
func waits(s syntax.Stmt) (found bool) {
	syntax.Walk(s, func(n syntax.Node) bool {
		found = found || isMessage(n) || is[*syntax.Delay](n) || is[*syntax.Guard](n) || is[*syntax.ProcessCall](n)
		return !found
	})
	return found
}

// tailCalls lists the calls after which a statement has nothing left to do.
func tailCalls(list ...syntax.Stmt) (calls []*syntax.ProcessCall) {
	for _, s := range list {
		var last []syntax.Stmt
		switch s := s.(type) {
		case *syntax.ProcessCall:
			if len(s.Outputs) == 0 {
				calls = append(calls, s)
			}
		case *syntax.Block:
			last = s.List[len(s.List)-1:]
		case *syntax.Guard:
			last = []syntax.Stmt{s.Body}
		case *syntax.Sel:
			last = s.Branches
		case *syntax.Par:
			last = s.Branches
		case *syntax.Abort:
			last = []syntax.Stmt{s.Body, s.Handler}
		case *syntax.Interrupt:
			last = []syntax.Stmt{s.Body}
		case *syntax.IfStmt:
			last = []syntax.Stmt{s.Then, s.Else}
		case *syntax.SwitchStmt:
			for _, c := range s.Cases {
				last = append(last, c.Body)
			}
			last = append(last, s.Default)
		}
		calls = append(calls, tailCalls(last...)...)
	}
	return calls
}

// bare takes needless parentheses off a statement.
func bare(s syntax.Stmt) syntax.Stmt {
	if block, ok := s.(*syntax.Block); ok && len(block.List) == 1 {
		return bare(block.List[0])
	}
	return s
}

func spanOf(list []syntax.Stmt) syntax.Span {
	return rewrite.Between(list[0].Extent().Start, list[len(list)-1].Extent().End)
}

// mayEnd reports whether a statement may come to its end other than by a tail call.
func mayEnd(s syntax.Stmt) bool {
	switch s := s.(type) {
	case *syntax.ProcessCall:
		return len(s.Outputs) > 0
	case *syntax.Block:
		return mayEnd(s.List[len(s.List)-1])
	case *syntax.Guard:
		return !isForever(s) && mayEnd(s.Body)
	case *syntax.Sel:
		return slices.ContainsFunc(s.Branches, mayEnd)
	case *syntax.Par:
		return !slices.ContainsFunc(s.Branches, func(b syntax.Stmt) bool { return !mayEnd(b) })
	case *syntax.IfStmt:
		return mayEnd(s.Then) || mayEnd(s.Else)
	case *syntax.WhileStmt:
		return !isConstant(s.Test, "true")
	}
	return true
}

// isForever reports whether a statement is [false] skip.
func isForever(s syntax.Stmt) bool {
	g, ok := s.(*syntax.Guard)
	return ok && is[*syntax.Skip](g.Body) && isConstant(g.Test, "false")
}

func isConstant(x syntax.Expr, text string) bool {
	literal, ok := x.(*syntax.Literal)
	if !ok {
		return false
	}
	if literal.Value.Kind == syntax.IntegerConstant {
		return literal.Value.Integer.String() == text
	}
	return literal.Value.Kind == syntax.BooleanConstant && strconv.FormatBool(literal.Value.Boolean) == text
}
