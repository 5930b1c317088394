package edit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// Group moves the selected instances and notes into a new cluster class, and puts an instance of it in their place.
// The class gets a port for each channel that crosses its border, and each parameter of this cluster that its parts use.
func (c *Cluster) Group(s Selection, class string) (instance string, err error) {
	k, err := c.openSelection(s)
	if err != nil {
		return "", err
	}
	if len(s.Instances) == 0 {
		return "", errors.New("select the instances to group")
	}
	if err := draft.CheckName(class); err != nil {
		return "", err
	}
	if k.Model.Class(class) != nil {
		return "", fmt.Errorf("there is already a class named %s", class)
	}
	s.Notes = slices.Concat(s.Notes, draft.Indexes(k.sheet().Notes, func(note document.Note) bool {
		return slices.ContainsFunc(s.Instances, func(instance string) bool { return isAbout(note.On, instance) })
	}))
	g := grouping{cluster: k, selection: s}
	g.instance = draft.Unique(class, func(name string) bool { return k.hasInstance(name) && !slices.Contains(s.Instances, name) })
	if err := g.splitChannels(); err != nil {
		return "", err
	}
	g.moveInstances(class)
	k.MoveLifelines(c.class, func(rest []draft.Step) []draft.Step {
		if slices.Contains(s.Instances, rest[0].Instance) {
			return append([]draft.Step{{Instance: g.instance}}, rest...)
		}
		return rest
	})
	k.Layout[class] = k.sheetOf(s)
	for _, name := range append([]string{g.instance}, s.Instances...) {
		delete(k.sheet().Boxes, name)
		k.setPinned(name, nil)
	}
	if at, ok := corner(k.Layout[class]); ok {
		k.sheet().Boxes[g.instance] = document.Box{X: at.X, Y: at.Y}
	}
	_, rest := s.splitNotes(k.sheet().Notes)
	k.setNotes(rest)
	if err := k.Commit("Group into " + class); err != nil {
		return "", err
	}
	return g.instance, nil
}

// A grouping gathers the parts of a new cluster class.
type grouping struct {
	cluster
	selection Selection
	instance  string
	ports     []string
	inner     []rewrite.Item // its channels
	scopes    []scope
}

// splitChannels takes the channels within the selection out, and cuts those that cross its border at a new port.
func (g *grouping) splitChannels() error {
	f, channels := g.file, g.decl().Channels
	within := draft.Indexes(channels, func(channel *syntax.Channel) bool {
		return len(channel.Ends) > 0 && len(draft.Indexes(channel.Ends, g.selection.holdsEnd)) == len(channel.Ends)
	})
	var edits []syntax.Edit
	for i, channel := range channels {
		inside := draft.Indexes(channel.Ends, g.selection.holdsEnd)
		switch {
		case len(inside) == 0:
		case len(inside) == len(channel.Ends):
			g.inner = append(g.inner, g.channels().Item(i, within))
			g.scopes = append(g.scopes, scopeOfEnds(channel.Multiple, channel.Ends...))
		case len(channel.Ranges) > 0:
			return fmt.Errorf("the multiple channel in %s would need a port for each copy: select all that it joins, or none", draft.Where(f, channel.Span))
		default:
			edits = append(edits, g.cut(channel, inside)...)
		}
	}
	f.Apply(append(edits, g.channels().Lift(within, "")...)...)
	return nil
}

// cut gives the inside ends of a channel a port and a channel of their own, and returns the edits that lead the rest to that port.
func (g *grouping) cut(channel *syntax.Channel, inside []int) []syntax.Edit {
	f, first := g.file, channel.Ends[inside[0]]
	port := draft.Unique(first.Port.Name, func(name string) bool { return slices.Contains(g.ports, name) })
	g.ports = append(g.ports, port)
	var item rewrite.Item
	var ends []string
	for _, i := range inside {
		ends = append(ends, f.Excerpt(channel.Ends[i].Span))
		g.scopes = append(g.scopes, scopeOfEnds(syntax.Multiple{}, channel.Ends[i]))
	}
	edits := f.Ends(channel).Remove(inside[1:]...)
	for _, comment := range f.CommentsCutBy(edits) {
		if !slices.ContainsFunc(ends, func(end string) bool { return strings.Contains(end, comment) }) {
			item.Above = append(item.Above, comment)
		}
	}
	// The port stands on the side where the outside was, so that a chain still reads from left to right.
	if inside[0] == 0 {
		item.Text = f.Braces(append(ends, port)...)
	} else {
		item.Text = f.Braces(append([]string{port}, ends...)...)
	}
	g.inner = append(g.inner, item)
	return append(edits, rewrite.Replace(first.Span, g.instance+"."+port))
}

// moveInstances writes the class, and puts its instance where the first of its parts was.
func (g *grouping) moveInstances(class string) {
	f, chosen := g.file, draft.Indexes(g.decl().Instances, g.selection.holds)
	var parts []rewrite.Item
	for _, i := range chosen {
		parts = append(parts, g.instances().Item(i, chosen))
		g.scopes = append(g.scopes, scopeOfInstance(g.decl().Instances[i]))
	}
	parameters := usedParameters(g.decl(), g.scopes)
	var arguments []string
	for _, p := range parameters {
		arguments = append(arguments, p.Name.Name+" := "+p.Name.Name)
	}
	f.Apply(g.instances().Lift(chosen, fmt.Sprintf("%s : %s(%s)", g.instance, class, strings.Join(arguments, ", ")))...)
	f.Define(g.decl().Span, fmt.Sprintf("cluster class %s(%s)\nports%s\ninstances%s\nchannels%s",
		class, declarations(parameters), draft.PortList(f, g.ports...), rewrite.Lines(parts, "\t"), rewrite.Lines(g.inner, "\t")))
}
