package draft

import (
	"cmp"
	"fmt"
	"slices"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// This file changes what a class shows to the outside, with every instance and channel concerned.

// eachUser calls a function for each cluster that can be changed and has instances of a class or its subclasses.
// The function may take steps.
func (d *Draft) eachUser(class string, do func(*rewrite.File, *syntax.ClusterClass, []*syntax.Instance)) {
	family := d.Family(class)
	for _, f := range d.Files {
		for i := range ClustersIn(f.File) {
			c := ClustersIn(f.File)[i]
			instances := slices.DeleteFunc(slices.Clone(c.Instances), func(in *syntax.Instance) bool {
				return !slices.ContainsFunc(family, func(def Definition) bool { return def.Name == in.Class.Name })
			})
			if len(instances) > 0 && !d.BuiltIn(f) {
				do(f, c, instances)
			}
		}
	}
}

// editInstances takes the edits that a function gives for each instance of a class or its subclasses,
// and imports what a value in them needs.
func (d *Draft) editInstances(class, value string, edit func(*rewrite.File, *syntax.Instance) []syntax.Edit) {
	d.eachUser(class, func(f *rewrite.File, _ *syntax.ClusterClass, instances []*syntax.Instance) {
		var edits []syntax.Edit
		for _, in := range instances {
			edits = append(edits, edit(f, in)...)
		}
		f.Apply(edits...)
		if x, err := ParseValue(value); err == nil && len(edits) > 0 {
			d.ImportFor(f, x)
		}
	})
}

// IndexOfArgument returns where an instance gives a parameter its value, or -1.
func IndexOfArgument(in *syntax.Instance, name string) int {
	return slices.IndexFunc(in.Arguments, func(a syntax.Argument) bool { return a.Name.Name == name })
}

// AddArguments gives a value to each instance of a class that has none for a parameter.
func (d *Draft) AddArguments(class, parameter, value string) {
	d.editInstances(class, value, func(f *rewrite.File, in *syntax.Instance) []syntax.Edit {
		if IndexOfArgument(in, parameter) >= 0 {
			return nil
		}
		return f.Arguments(in).Append(parameter + " := " + value)
	})
}

// ReplaceArguments gives another value to each instance of a class that has the old one for a parameter.
func (d *Draft) ReplaceArguments(class, parameter, old, value string) {
	d.editInstances(class, value, func(f *rewrite.File, in *syntax.Instance) []syntax.Edit {
		if i := IndexOfArgument(in, parameter); i >= 0 && f.Source.Slice(in.Arguments[i].Value.Extent()) == old {
			return []syntax.Edit{rewrite.Replace(in.Arguments[i].Value.Extent(), value)}
		}
		return nil
	})
}

// RemoveArguments takes the value of a parameter from each instance of a class.
func (d *Draft) RemoveArguments(class, parameter string) {
	d.editInstances(class, "", func(f *rewrite.File, in *syntax.Instance) []syntax.Edit {
		return f.Arguments(in).Remove(Indexes(in.Arguments, func(a syntax.Argument) bool { return a.Name.Name == parameter })...)
	})
}

// RemoveEnds removes ends, and the channels that this leaves with fewer than two. It reports whether there were any.
func RemoveEnds(f *rewrite.File, c *syntax.ClusterClass, goes func(syntax.End) bool) bool {
	var edits []syntax.Edit
	var emptied []int
	for i, channel := range c.Channels {
		if gone := Indexes(channel.Ends, goes); len(gone) > 0 && len(channel.Ends)-len(gone) < 2 {
			emptied = append(emptied, i)
		} else {
			edits = append(edits, f.Ends(channel).Remove(gone...)...)
		}
	}
	edits = append(edits, f.Channels(c).Remove(emptied...)...)
	f.Apply(edits...)
	return len(edits) > 0
}

func leadsToPort(instances []*syntax.Instance, port string) func(syntax.End) bool {
	return func(end syntax.End) bool {
		return end.Port.Name == port && slices.ContainsFunc(instances, func(in *syntax.Instance) bool { return in.Name.Name == end.Instance.Name })
	}
}

// ChannelTo returns an end of a channel at a port of an instance of a class, or the zero Place.
func (d *Draft) ChannelTo(class, port string) (at syntax.Place) {
	d.eachUser(class, func(f *rewrite.File, c *syntax.ClusterClass, instances []*syntax.Instance) {
		for _, channel := range c.Channels {
			if i := slices.IndexFunc(channel.Ends, leadsToPort(instances, port)); i >= 0 {
				at = cmp.Or(at, f.Source.At(channel.Ends[i].Span))
			}
		}
	})
	return at
}

// RemovePort removes a port of a class in a file, or of its system, with its messages, and takes it off every channel.
func (d *Draft) RemovePort(f *rewrite.File, class, port string) {
	isIt := func(p syntax.Ident) bool { return p.Name == port }
	for _, i := range Indexes(ClustersIn(f.File), func(c *syntax.ClusterClass) bool { return c.Name.Name == class }) {
		RemoveEnds(f, ClustersIn(f.File)[i], func(end syntax.End) bool { return end.Instance.Name == "" && isIt(end.Port) })
		c := ClustersIn(f.File)[i]
		f.Apply(f.ClusterPorts(c).Remove(Indexes(c.Ports, isIt)...)...)
		delete(d.Layout[class].Ports, port)
	}
	for _, heir := range d.Family(class) {
		if p, err := d.Process(heir.Name); err == nil {
			p.File.Apply(p.File.Messages(p.Decl()).Remove(Indexes(p.Decl().Messages, func(s *syntax.Signature) bool { return isIt(s.Port) })...)...)
			p.File.Apply(p.File.ProcessPorts(p.Decl()).Remove(Indexes(p.Decl().Ports, isIt)...)...)
		}
	}
	d.eachUser(class, func(f *rewrite.File, c *syntax.ClusterClass, instances []*syntax.Instance) {
		RemoveEnds(f, c, leadsToPort(instances, port))
	})
}

// CheckNewVariable refuses a name that a new variable or parameter of a class cannot have.
func (d *Draft) CheckNewVariable(class ClassName, name string) error {
	for _, def := range d.Kin(class) {
		if IndexOfVariable(def.Parameters(), name) >= 0 {
			return fmt.Errorf("%s already has a parameter named %s", def.Name, name)
		} else if IndexOfVariable(def.Variables(), name) >= 0 {
			return fmt.Errorf("%s already has a variable named %s", def.Name, name)
		}
		if c, ok := def.Node.(*syntax.ClusterClass); ok && (slices.ContainsFunc(c.Instances, func(in *syntax.Instance) bool { return HasIndex(in.Multiple, name) }) ||
			slices.ContainsFunc(c.Channels, func(channel *syntax.Channel) bool { return HasIndex(channel.Multiple, name) })) {
			return fmt.Errorf("%s already has an index named %s", def.Name, name)
		}
	}
	return CheckName(name)
}

// HasIndex reports whether a multiple has an index of that name.
func HasIndex(m syntax.Multiple, name string) bool {
	return slices.ContainsFunc(m.Ranges, func(r syntax.Range) bool { return r.Name.Name == name })
}

// Indexes returns those of the items of a list that pass a test.
func Indexes[T any](list []T, test func(T) bool) (found []int) {
	for i, item := range list {
		if test(item) {
			found = append(found, i)
		}
	}
	return found
}
