package edit

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// SetArgument gives a parameter of an instance a value, and imports the built-in library of any class that the value needs.
func (c *Cluster) SetArgument(instance, parameter, text string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	in, err := k.instance(instance)
	if err != nil {
		return err
	}
	text = strings.TrimSpace(text)
	i, class := draft.IndexOfArgument(in, parameter), k.Model.Class(in.Class.Name)
	if i >= 0 && k.shownArgument(instance, i) == text {
		return nil // the field shows on one line what may span several
	}
	if i < 0 && (class == nil || !slices.ContainsFunc(class.Parameters, func(p engine.Parameter) bool { return p.Name == parameter })) {
		return fmt.Errorf("%s has no parameter %s", in.Class.Name, parameter)
	}
	x, err := draft.ParseValue(text)
	if err != nil {
		return fmt.Errorf("%s: %w", parameter, err)
	}
	if i < 0 {
		k.file.Apply(k.file.Arguments(in).Append(parameter + " := " + text)...)
	} else {
		k.file.Apply(rewrite.Replace(in.Arguments[i].Value.Extent(), text))
	}
	k.ImportFor(k.file, x)
	return k.Commit("Set " + instance + "." + parameter)
}

func (c cluster) shownArgument(instance string, i int) string {
	inside := c.Model.System()
	if class := c.Model.Class(c.name); class != nil {
		inside = class.Inside
	}
	return inside.Instances[c.indexOf(instance)].Arguments[i].Text
}

// SetCopies makes an instance a multiple, with ranges such as "i : N" or just "4", or a single one again for "".
func (c *Cluster) SetCopies(instance, ranges string) error {
	k, err := c.open()
	if err != nil {
		return err
	}
	in, err := k.instance(instance)
	if err != nil {
		return err
	}
	ranges = strings.TrimSpace(ranges)
	if strings.HasPrefix(ranges, "[") && strings.HasSuffix(ranges, "]") {
		ranges = strings.TrimSpace(ranges[1 : len(ranges)-1])
	}
	var m syntax.Multiple
	if ranges != "" {
		if !strings.Contains(ranges, ":") {
			index := draft.Unique("i", k.hasParameter)
			if len(in.Ranges) > 0 {
				index = in.Ranges[0].Name.Name
			}
			ranges = index + " : " + ranges
		}
		if m, err = parseRanges(ranges); err != nil {
			return err
		}
		ranges = "[" + ranges + "]"
	}
	if err := k.checkCopies(in, m); err != nil {
		return err
	}
	switch span := in.RangesSpan; {
	case len(in.Ranges) == 0:
		k.file.Apply(rewrite.Insert(in.Name.End, ranges))
	case ranges == "" && strings.TrimSpace(k.file.Source.Text[in.Name.End:span.Start]) == "":
		k.file.Apply(rewrite.Replace(rewrite.Between(in.Name.End, span.End), ""))
	default:
		k.file.Apply(rewrite.Replace(span, ranges))
	}
	return k.Commit("Set copies of " + instance)
}

// checkCopies refuses ranges that would strand what relies on the present ones.
func (c cluster) checkCopies(in *syntax.Instance, m syntax.Multiple) error {
	if err := c.checkIndices(m); err != nil {
		return err
	}
	for _, u := range scopeOfInstance(in).uses {
		if draft.HasIndex(in.Multiple, u.Name) && !draft.HasIndex(m, u.Name) {
			return fmt.Errorf("a parameter of %s uses the index %s: change its value first", in.Name.Name, u.Name)
		}
	}
	for _, channel := range c.decl().Channels {
		for _, end := range channel.Ends {
			if end.Instance.Name == in.Name.Name && len(end.Indices) > 0 && len(end.Indices) != len(m.Ranges) {
				return fmt.Errorf("the channel in %s leads to %s: change that channel first", draft.Where(c.file, end.Span), c.file.Source.Slice(end.Span))
			}
		}
	}
	return nil
}

func (c cluster) checkIndices(m syntax.Multiple) error {
	for i, r := range m.Ranges {
		if name := r.Name.Name; c.hasParameter(name) {
			return fmt.Errorf("%s is a parameter of %s, so the index needs another name", name, c.title())
		} else if draft.HasIndex(syntax.Multiple{Ranges: m.Ranges[:i]}, name) {
			return fmt.Errorf("two indices are named %s", name)
		}
	}
	return nil
}
