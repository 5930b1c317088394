package syntax_test

import (
	"fmt"
	"strings"

	"sojourn/engine/syntax"
)

// sketch writes an expression or statement as a short string in which all grouping is explicit.
func sketch(n syntax.Node) string {
	switch n := n.(type) {
	case nil:
		return "_"
	case *syntax.Literal:
		return sketchConstant(n.Value)
	case *syntax.Environment:
		return "$" + n.Name
	case *syntax.Name:
		return n.Name
	case *syntax.Self:
		return "self"
	case *syntax.CurrentTime:
		return "now"
	case *syntax.New:
		return "new:" + n.Class.Name
	case *syntax.Assign:
		return form(n.Target.Name+":=", n.Value)
	case *syntax.Return:
		return form("return", n.Value)
	case *syntax.Call:
		name := n.Method.Name
		if n.Super {
			name = "^" + name
		}
		return form(name, append([]syntax.Expr{n.Receiver}, n.Arguments...)...)
	case *syntax.Sequence:
		if len(n.List) == 1 {
			return sketch(n.List[0])
		}
		return form("exprs", n.List...)
	case *syntax.IfExpr:
		return form("if", n.Test, n.Then, n.Else)
	case *syntax.WhileExpr:
		return form("while", n.Test, n.Body)
	case *syntax.SwitchExpr:
		return sketchSwitch("switch", n.Switch)
	case syntax.Stmt:
		return sketchStmt(n)
	}
	return "bad"
}

func sketchStmt(s syntax.Stmt) string {
	switch s := s.(type) {
	case *syntax.ExprStmt:
		return "{" + sketch(s.Expr) + "}"
	case *syntax.Delay:
		return form("DELAY", s.Length)
	case *syntax.Guard:
		return form[syntax.Node]("GUARD", s.Test, s.Body)
	case *syntax.Block:
		if len(s.List) == 1 {
			return sketch(s.List[0])
		}
		return form("STMTS", s.List...)
	case *syntax.ProcessCall:
		return form("CALL "+s.Method.Name+names(s.Outputs), s.Inputs...)
	case *syntax.Send:
		return form(form(s.Port.Name+"!"+s.Message.Name, s.Arguments...), s.After)
	case *syntax.Receive:
		return form(s.Port.Name+"?"+s.Message.Name+names(s.Targets), s.Condition, s.After)
	case *syntax.Sel:
		return form("SEL", s.Branches...)
	case *syntax.Par:
		return form("PAR", s.Branches...)
	case *syntax.Abort:
		return form("ABORT", s.Body, s.Handler)
	case *syntax.Interrupt:
		return form("INTERRUPT", s.Body, s.Handler)
	case *syntax.IfStmt:
		return form[syntax.Node]("IF", s.Test, s.Then, s.Else)
	case *syntax.WhileStmt:
		return form[syntax.Node]("WHILE", s.Test, s.Body)
	case *syntax.SwitchStmt:
		return sketchSwitch("SWITCH", s.Switch)
	}
	return "SKIP"
}

func sketchSwitch[Body syntax.Node](head string, s syntax.Switch[Body]) string {
	parts := []syntax.Node{s.Subject}
	for _, arm := range s.Cases {
		parts = append(parts, arm.Value, arm.Body)
	}
	return form(head, append(parts, s.Default)...)
}

func sketchConstant(c syntax.Constant) string {
	switch c.Kind {
	case syntax.BooleanConstant:
		return fmt.Sprint(c.Boolean)
	case syntax.IntegerConstant:
		return c.Integer.String()
	case syntax.RealConstant:
		return fmt.Sprint(c.Number, "r")
	case syntax.FloatConstant:
		return fmt.Sprint(c.Number, "f")
	case syntax.CharConstant:
		return syntax.QuoteChar(c.Text[0])
	case syntax.StringConstant:
		return syntax.Quote(c.Text)
	}
	return "nil"
}

func form[N syntax.Node](head string, parts ...N) string {
	for _, part := range parts {
		head += " " + sketch(part)
	}
	return "(" + head + ")"
}

func names(list []syntax.Ident) string {
	var all []string
	for _, name := range list {
		all = append(all, name.Name)
	}
	return fmt.Sprint(all)
}

func variables(list []syntax.Variable) string {
	var all []string
	for _, v := range list {
		all = append(all, v.Name.Name+":"+v.Type.Name)
	}
	return fmt.Sprint(all)
}

// sketchFile writes the declarations of a file, with " / " between them and their parts.
func sketchFile(f *syntax.File) string {
	var parts []string
	add := func(words ...string) { parts = append(parts, strings.Join(words, " ")) }
	for _, imp := range f.Imports {
		add("import", imp.Path, fmt.Sprint(imp.Library))
	}
	for _, c := range f.Data {
		add("data", c.Name.Name+"<"+c.Super.Name, variables(c.Variables))
		for _, m := range c.Methods {
			add(m.Name.Name+variables(m.Parameters)+m.Result.Name+variables(m.Locals), sketch(m.Body))
		}
	}
	for _, c := range f.Processes {
		add("process", c.Name.Name+"<"+c.Super.Name, variables(c.Parameters), names(c.Ports), variables(c.Variables))
		for _, s := range c.Messages {
			add(f.Source.Slice(s.Span))
		}
		if c.Init != nil {
			add(sketch(c.Init))
		}
		for _, m := range c.Methods {
			add(m.Name.Name+variables(m.Inputs)+variables(m.Outputs)+variables(m.Locals), sketch(m.Body))
		}
	}
	clusters := f.Clusters
	if f.System != nil {
		clusters = append(clusters, f.System)
	}
	for _, c := range clusters {
		add("cluster", c.Name.Name, variables(c.Parameters), names(c.Ports))
		for _, in := range c.Instances {
			words := []string{in.Name.Name + ":" + in.Class.Name}
			for _, argument := range in.Arguments {
				words = append(words, argument.Name.Name+"="+sketch(argument.Value))
			}
			add(words...)
		}
		for _, channel := range c.Channels {
			words := []string{"channel"}
			for _, end := range channel.Ends {
				words = append(words, end.Instance.Name+"."+end.Port.Name)
			}
			add(words...)
		}
	}
	return strings.Join(parts, " / ")
}
