package edit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// Ungroup replaces an instance of a cluster class by the parts of that class, which itself stays.
// Its arguments take the place of the parameters, and parts whose names are taken get others.
func (c *Cluster) Ungroup(instance string) (Selection, error) {
	k, err := c.openPinned()
	if err != nil {
		return Selection{}, err
	}
	in, err := k.instance(instance)
	if err != nil {
		return Selection{}, err
	}
	class := k.Model.Class(in.Class.Name)
	switch {
	case class == nil || class.Inside == nil:
		return Selection{}, fmt.Errorf("%s is not a cluster, so it cannot be ungrouped", instance)
	case len(in.Ranges) > 0:
		return Selection{}, fmt.Errorf("%s is a multiple: only a single instance can be ungrouped", instance)
	}
	// The parts are adapted in a copy of the class's file, which is then thrown away.
	original := class.Inside.Decl
	inner := cluster{k.change, rewrite.New(k.FileOf(class.Place.Source).File), class.Name}
	values, err := k.argumentValues(in, original)
	if err != nil {
		return Selection{}, err
	}
	names := freeNames(instanceNames(original), func(name string) bool { return name != instance && k.hasInstance(name) })
	inner.file.Apply(k.adapt(original, values, names)...)
	if _, err := inner.file.Edits(); err != nil {
		return Selection{}, err
	}
	if err := k.inlineChannels(instance, inner); err != nil {
		return Selection{}, err
	}
	k.inlineInstances(instance, inner)
	k.MoveLifelines(c.class, func(rest []draft.Step) []draft.Step {
		if len(rest) > 1 && rest[0].Instance == instance {
			rest = rest[1:]
			rest[0].Instance = cmp.Or(names[rest[0].Instance], rest[0].Instance)
		}
		return rest
	})

	sheet := k.Layout[class.Name].Clone()
	maps.DeleteFunc(sheet.Boxes, func(name string, _ document.Box) bool { return names[name] == "" })
	at, placed := corner(k.sheetOf(Selection{Instances: []string{instance}}))
	if !placed {
		at, _ = corner(sheet)
	}
	delete(k.sheet().Boxes, instance)
	k.setPinned(instance, nil)
	parts := Selection{Instances: instanceNames(inner.decl()), Notes: k.lay(sheet, names, at)}
	if err := k.Commit("Ungroup " + instance); err != nil {
		return Selection{}, err
	}
	return parts, nil
}

func (c cluster) argumentValues(in *syntax.Instance, class *syntax.ClusterClass) (map[string]value, error) {
	values, scopes := make(map[string]value), scopesOf(class)
	for _, p := range usedParameters(class, scopes) {
		name := p.Name.Name
		i := draft.IndexOfArgument(in, name)
		if i < 0 {
			return nil, fmt.Errorf("%s has no value for its parameter %s: give it one first", in.Name.Name, name)
		}
		for _, s := range scopes {
			if slices.ContainsFunc(s.uses, func(u use) bool { return u.assigned && u.Name == name }) {
				return nil, fmt.Errorf("%s assigns to its parameter %s, so a value cannot take its place", class.Name.Name, name)
			}
		}
		values[name] = value{c.file.Excerpt(in.Arguments[i].Value.Extent()), bindingOf(in.Arguments[i].Value)}
	}
	return values, nil
}

func isBare(end syntax.End) bool { return end.Instance.Name == "" }

// inlineChannels puts the ends behind each port of an instance in the place of that port, and adds the other inner channels.
func (c cluster) inlineChannels(instance string, inner cluster) error {
	insides := inner.decl().Channels
	all, merged := draft.Indexes(insides, func(*syntax.Channel) bool { return true }), make(map[int]bool)
	var edits []syntax.Edit
	var emptied []int
	for i, channel := range c.decl().Channels {
		var dangling []int // the ports with nothing behind them
		var comments []string
		var replacements []syntax.Edit
		count := len(channel.Ends)
		for j, end := range channel.Ends {
			if end.Instance.Name != instance {
				continue
			}
			var ends []string
			behind := slices.IndexFunc(insides, func(inside *syntax.Channel) bool {
				return slices.ContainsFunc(inside.Ends, func(e syntax.End) bool { return isBare(e) && e.Port.Name == end.Port.Name })
			})
			if behind >= 0 {
				if len(channel.Ranges)+len(insides[behind].Ranges) > 0 {
					return fmt.Errorf("%s.%s is on a multiple channel, which cannot be merged with another", instance, end.Port.Name)
				}
				for _, e := range insides[behind].Ends {
					if !isBare(e) {
						ends = append(ends, inner.file.Excerpt(e.Span))
					}
				}
				merged[behind] = true
				comments = slices.Concat(comments, inner.channels().Item(behind, all).Above, inner.channels().Comments(behind))
			}
			if count += len(ends) - 1; len(ends) == 0 {
				dangling = append(dangling, j)
			} else {
				replacements = append(replacements, rewrite.Replace(end.Span, strings.Join(ends, ", ")))
			}
		}
		if len(dangling) > 0 && count < 2 && !c.joinsCopies(channel.Ends) && len(replacements) == 0 {
			emptied = append(emptied, i)
			continue
		}
		edits = slices.Concat(edits, replacements, c.file.Ends(channel).Remove(dangling...))
		if len(comments) > 0 {
			edits = append(edits, c.file.CommentAbove(channel.Start, comments))
		}
	}
	c.file.Apply(edits...)
	c.file.Apply(c.channels().Remove(emptied...)...)
	var added []rewrite.Item
	for i, channel := range insides {
		bare := draft.Indexes(channel.Ends, isBare)
		if !merged[i] && (len(bare) == 0 || len(channel.Ends)-len(bare) > 1 || inner.joinsCopies(channel.Ends)) {
			added = append(added, inner.channels().Item(i, all, inner.file.Ends(channel).Remove(bare...)...))
		}
	}
	c.file.Apply(c.channels().InsertAt(len(c.decl().Channels), added...)...)
	return nil
}

// joinsCopies reports whether an end stands for every copy of a multiple, so that it makes a channel even alone.
func (c cluster) joinsCopies(ends []syntax.End) bool {
	return slices.ContainsFunc(ends, func(end syntax.End) bool {
		in, err := c.instance(end.Instance.Name)
		return err == nil && len(in.Ranges) > 0 && len(end.Indices) == 0
	})
}

// inlineInstances puts the inner instances in the place of an instance, under its comments.
func (c cluster) inlineInstances(instance string, inner cluster) {
	i, parts := c.indexOf(instance), inner.instances().Items()
	if len(parts) > 0 {
		parts[0].Above = append(c.instances().Comments(i), parts[0].Above...)
	}
	c.file.Apply(c.instances().InsertAt(i+1, parts...)...)
	c.file.Apply(c.instances().Remove(i)...)
}
