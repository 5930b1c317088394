package edit

import (
	"slices"

	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A binding says how tightly an expression holds together, and so where it can stand without parentheses.
type binding int

const (
	asSequence binding = iota
	asAssignment
	asComparison
	asSum
	asProduct
	asChain
	asUnit
	asAtom
)

func bindingOf(x syntax.Expr) binding {
	switch x := x.(type) {
	case *syntax.Sequence:
		if !x.Parenthesised {
			return asSequence
		}
	case *syntax.Assign, *syntax.Return:
		return asAssignment
	case *syntax.IfExpr, *syntax.WhileExpr, *syntax.SwitchExpr:
		return asUnit
	case *syntax.Call:
		switch name := x.Method.Name; {
		case !x.Operator:
			return asChain
		case len(x.Arguments) == 0:
			return asUnit
		case name == "*" || name == "/":
			return asProduct
		case name == "+" || name == "-" || name == "&" || name == "|":
			return asSum
		}
		return asComparison
	}
	return asAtom
}

// A use is a variable in an expression, with the binding that its place asks for.
type use struct {
	syntax.Ident
	needs    binding
	assigned bool
}

// usesIn lists the variables in an expression or statement, whose own place asks for a binding.
func usesIn(root syntax.Node, needs binding) (uses []use) {
	asked := map[syntax.Node]binding{root: needs}
	assigned := func(targets ...syntax.Ident) {
		for _, target := range targets {
			uses = append(uses, use{Ident: target, assigned: true})
		}
	}
	syntax.Walk(root, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Name:
			uses = append(uses, use{Ident: n.Ident, needs: asked[n]})
		case *syntax.Assign:
			assigned(n.Target)
			asked[n.Value] = asAssignment
		case *syntax.Receive:
			assigned(n.Targets...)
		case *syntax.ProcessCall:
			assigned(n.Outputs...)
		case *syntax.Call:
			if asked[n.Receiver] = bindingOf(n); n.Operator && len(n.Arguments) == 0 {
				asked[n.Receiver] = asAtom
			} else if n.Operator {
				asked[n.Arguments[0]] = bindingOf(n) + 1
			}
		}
		return true
	})
	return uses
}

// A scope is the expressions of an instance or a channel, which see its indices and the cluster's parameters.
type scope struct {
	syntax.Multiple
	uses []use
}

func newScope(m syntax.Multiple) scope {
	s := scope{Multiple: m}
	for _, r := range m.Ranges {
		s.uses = append(s.uses, usesIn(r.Count, asAssignment)...)
	}
	return s
}

func scopeOfInstance(in *syntax.Instance) scope {
	s := newScope(in.Multiple)
	for _, a := range in.Arguments {
		s.uses = append(s.uses, usesIn(a.Value, asSequence)...)
	}
	return s
}

func scopeOfEnds(m syntax.Multiple, ends ...syntax.End) scope {
	s := newScope(m)
	for _, end := range ends {
		for _, index := range end.Indices {
			s.uses = append(s.uses, usesIn(index, asAssignment)...)
		}
	}
	return s
}

func scopesOf(c *syntax.ClusterClass) (scopes []scope) {
	for _, in := range c.Instances {
		scopes = append(scopes, scopeOfInstance(in))
	}
	for _, channel := range c.Channels {
		scopes = append(scopes, scopeOfEnds(channel.Multiple, channel.Ends...))
	}
	return scopes
}

// parameterUse returns the first use of one of the cluster's parameters.
func parameterUse(scopes []scope, name string) (use, bool) {
	for _, s := range scopes {
		if i := slices.IndexFunc(s.uses, func(u use) bool { return u.Name == name }); i >= 0 && !draft.HasIndex(s.Multiple, name) {
			return s.uses[i], true
		}
	}
	return use{}, false
}

func usedParameters(c *syntax.ClusterClass, scopes []scope) []syntax.Variable {
	return slices.DeleteFunc(slices.Clone(c.Parameters), func(p syntax.Variable) bool {
		_, used := parameterUse(scopes, p.Name.Name)
		return !used
	})
}

// A value is an expression that can take the place of a parameter.
type value struct {
	text    string
	binding binding
}

// adapt returns the edits that fit the inside of a cluster into another: parameters give way to their values,
// instances get their new names, and so do indices that a parameter of the new home would clash with.
func (c cluster) adapt(from *syntax.ClusterClass, values map[string]value, names map[string]string) (edits []syntax.Edit) {
	rename := func(name syntax.Ident, names map[string]string) {
		if to, ok := names[name.Name]; ok {
			edits = append(edits, rewrite.Replace(name.Span, to))
		}
	}
	for _, s := range scopesOf(from) {
		var indices []string
		for _, r := range s.Ranges {
			indices = append(indices, r.Name.Name)
		}
		free := freeNames(indices, c.hasParameter)
		for _, r := range s.Ranges {
			rename(r.Name, free)
		}
		for _, u := range s.uses {
			switch v, ok := values[u.Name]; {
			case !ok || draft.HasIndex(s.Multiple, u.Name):
				rename(u.Ident, free)
			case v.binding < u.needs:
				edits = append(edits, rewrite.Replace(u.Span, "("+v.text+")"))
			default:
				edits = append(edits, rewrite.Replace(u.Span, v.text))
			}
		}
	}
	for _, in := range from.Instances {
		rename(in.Name, names)
	}
	for _, channel := range from.Channels {
		for _, end := range channel.Ends {
			rename(end.Instance, names)
		}
	}
	return edits
}
