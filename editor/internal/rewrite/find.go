package rewrite

import "sojourn/engine/syntax"

// This file finds the lists of a class. The tree lacks keywords and brackets, so each is found as the token after a known one.

func extents[N syntax.Node](nodes []N) []syntax.Span {
	spans := make([]syntax.Span, len(nodes))
	for i, n := range nodes {
		spans[i] = n.Extent()
	}
	return spans
}

// section returns the list whose keyword is the next token.
func (f *File) section(from int32, keyword string, kind listKind, items []syntax.Span) List {
	start := f.Next(from)
	return List{f, kind, Between(start, start+int32(len(keyword))), items}
}

// parenthesised returns the list that may follow a name. Its opener is empty if it does not.
func (f *File) parenthesised(name syntax.Ident, items []syntax.Span) List {
	if f.at(f.Next(name.End)) != '(' {
		return List{f, bracketed, Between(name.End, name.End), nil}
	}
	return f.section(name.End, "(", bracketed, items)
}

// Parameters lists the parameters after the name of a class. In "a, b : T" the first item is "a".
func (f *File) Parameters(name syntax.Ident, parameters []syntax.Variable) List {
	return f.parenthesised(name, declared(parameters))
}

// ProcessPorts lists the ports that a process class declares itself.
func (f *File) ProcessPorts(c *syntax.ProcessClass) List {
	return f.section(max(f.Parameters(c.Name, c.Parameters).end(), c.Super.End), "ports", words, extents(c.Ports))
}

// Messages lists the signatures that a process class declares itself.
func (f *File) Messages(c *syntax.ProcessClass) List {
	return f.section(f.ProcessPorts(c).end(), "messages", words, extents(c.Messages))
}

// ClusterPorts lists the ports of a cluster. Its opener is empty for a system without that section.
func (f *File) ClusterPorts(c *syntax.ClusterClass) List {
	from := f.Parameters(c.Name, c.Parameters).end()
	if f.at(f.Next(from)) != 'p' {
		return List{f, words, Between(from, from), nil}
	}
	return f.section(from, "ports", words, extents(c.Ports))
}

// Instances lists the instances of a cluster.
func (f *File) Instances(c *syntax.ClusterClass) List {
	return f.section(f.ClusterPorts(c).end(), "instances", lines, extents(c.Instances))
}

// Channels lists the channels of a cluster.
func (f *File) Channels(c *syntax.ClusterClass) List {
	return f.section(f.Instances(c).end(), "channels", lines, extents(c.Channels))
}

// Arguments lists the arguments of an instance.
func (f *File) Arguments(in *syntax.Instance) List {
	items := make([]syntax.Span, len(in.Arguments))
	for i, a := range in.Arguments {
		items[i] = Between(a.Name.Start, a.Value.Extent().End)
	}
	return f.parenthesised(in.Class, items)
}

// Unannotated returns the span of a channel without its annotations.
func (f *File) Unannotated(c *syntax.Channel) syntax.Span {
	if n := len(c.Annotations); n > 0 {
		return Between(f.Next(c.Annotations[n-1].End), c.End)
	}
	return c.Span
}

// Ends lists the ends of a channel.
func (f *File) Ends(c *syntax.Channel) List {
	return f.section(max(f.Unannotated(c).Start, c.RangesSpan.End), "{", bracketed, extents(c.Ends))
}

// declared gives an item for each variable. In "a, b : T" the first is "a".
func declared(variables []syntax.Variable) []syntax.Span {
	items := make([]syntax.Span, len(variables))
	for i, v := range variables {
		items[i] = Between(v.Name.Start, v.Type.End)
		if i+1 < len(variables) && variables[i+1].Type.Span == v.Type.Span {
			items[i] = v.Name.Span
		}
	}
	return items
}

// ProcessVariables lists the variables that a process class declares itself.
func (f *File) ProcessVariables(c *syntax.ProcessClass) List {
	return f.section(f.Messages(c).end(), "variables", words, declared(c.Variables))
}

// DataVariables lists the variables that a data class declares itself.
func (f *File) DataVariables(c *syntax.DataClass) List {
	return f.section(max(c.Name.End, c.Super.End), "variables", words, declared(c.Variables))
}

// Init lists the initial method call of a process class, if it has one.
func (f *File) Init(c *syntax.ProcessClass) List {
	var items []syntax.Span
	if c.Init != nil {
		items = append(items, c.Init.Span)
	}
	return f.section(f.ProcessVariables(c).end(), "init", words, items)
}

// ProcessMethods lists the methods that a process class declares itself.
func (f *File) ProcessMethods(c *syntax.ProcessClass) Methods {
	return Methods{f.section(f.Init(c).end(), "methods", lines, extents(c.Methods))}
}

// DataMethods lists the methods that a data class declares itself.
func (f *File) DataMethods(c *syntax.DataClass) Methods {
	return Methods{f.section(f.DataVariables(c).end(), "methods", lines, extents(c.Methods))}
}

// PastLists returns the offset after the inputs and outputs of a process method.
func (f *File) PastLists(name syntax.Ident, inputs, outputs []syntax.Variable) int32 {
	name.End = f.Parameters(name, inputs).end()
	return f.Parameters(name, outputs).end()
}
