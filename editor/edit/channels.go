package edit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A port is the end of a channel, in a form that can be compared.
type port struct {
	instance, name string
	index          string // without spaces and comments
	indices        int
	text           string
}

func portOf(f *rewrite.File, end syntax.End) port {
	p := port{instance: end.Instance.Name, name: end.Port.Name, indices: len(end.Indices), text: f.Excerpt(end.Span)}
	if p.indices > 0 {
		p.index = f.Code(rewrite.Between(end.Indices[0].Extent().Start, end.Indices[p.indices-1].Extent().End))
	}
	return p
}

func parsePort(end engine.End) (port, error) {
	text := end.Port
	if end.Index != "" {
		text = end.Instance + "[" + end.Index + "]." + text
	} else if end.Instance != "" {
		text = end.Instance + "." + text
	}
	f, err := parseChannel("{" + text + "}")
	if err != nil || len(f.System.Channels[0].Ends) != 1 {
		return port{}, fmt.Errorf("%q is not a port", text)
	}
	return portOf(f, f.System.Channels[0].Ends[0]), nil
}

func (p port) is(q port) bool { return p.overlaps(q) && p.index == q.index }

// overlaps reports whether two ends surely share a port. One without an index is every copy of a multiple.
func (p port) overlaps(q port) bool {
	return p.instance == q.instance && p.name == q.name && (p.index == q.index || p.index == "" || q.index == "")
}

func (c cluster) portsOf(channel *syntax.Channel) []port {
	ports := make([]port, len(channel.Ends))
	for i, end := range channel.Ends {
		ports[i] = portOf(c.file, end)
	}
	return ports
}

func (c cluster) checkExists(p port) error {
	if p.instance == "" {
		if draft.IndexOfName(c.decl().Ports, p.name) < 0 {
			return fmt.Errorf("%s has no port %s", c.title(), p.name)
		}
		return nil
	}
	in, err := c.instance(p.instance)
	if err != nil {
		return err
	}
	if class := c.Model.Class(in.Class.Name); class == nil || !hasPort(class, p.name) {
		return fmt.Errorf("%s has no port %s", p.instance, p.name)
	}
	if p.indices > 0 && len(in.Ranges) == 0 {
		return fmt.Errorf("%s is a single instance, so it takes no index", p.instance)
	} else if p.indices > 0 && p.indices != len(in.Ranges) {
		return fmt.Errorf("%s needs as many indices as %s%s has", p.text, p.instance, c.file.Source.Slice(in.RangesSpan))
	}
	return nil
}

func hasPort(class *engine.Class, name string) bool {
	return slices.ContainsFunc(class.Ports, func(p engine.Port) bool { return p.Name == name })
}

// A net is one side of a connection: a channel, or a port that is in none.
type net struct {
	channel int // or -1
	ports   []port
}

func (c cluster) netOf(end engine.End) (net, error) {
	p, err := parsePort(end)
	if err == nil {
		err = c.checkExists(p)
	}
	if err != nil {
		return net{}, err
	}
	for i, channel := range c.decl().Channels {
		ports := c.portsOf(channel)
		if slices.ContainsFunc(ports, p.is) {
			return net{i, ports}, nil
		}
		if slices.ContainsFunc(ports, p.overlaps) {
			return net{}, fmt.Errorf("copies of %s.%s are already connected in %s, and a port can be in only one channel: edit the text of that one",
				p.instance, p.name, draft.Where(c.file, channel.Span))
		}
	}
	return net{-1, []port{p}}, nil
}

// Connect puts two ports on one channel: a new one, the one that either is on, or both of theirs merged.
func (c *Cluster) Connect(a, b engine.End) error {
	k, err := c.openPinned()
	if err != nil {
		return err
	}
	if a == b {
		return errors.New("a port cannot be connected to itself")
	}
	first, err := k.netOf(a)
	if err != nil {
		return err
	}
	second, err := k.netOf(b)
	if err != nil {
		return err
	}
	return k.unite(first, second)
}

// Join puts a port on a channel. If it is on another already, the two merge.
func (c *Cluster) Join(end engine.End, channel int) error {
	k, err := c.openPinned()
	if err != nil {
		return err
	}
	joined, err := k.channel(channel)
	if err != nil {
		return err
	}
	other, err := k.netOf(end)
	if err != nil {
		return err
	}
	return k.unite(net{channel, k.portsOf(joined)}, other)
}

func (c cluster) unite(a, b net) error {
	if a.channel >= 0 && a.channel == b.channel {
		return nil
	}
	if b.channel >= 0 && (a.channel < 0 || b.channel < a.channel) {
		a, b = b, a
	}
	channels := c.decl().Channels
	for _, n := range []net{a, b} {
		if n.channel >= 0 && len(channels[n.channel].Ranges) > 0 {
			return fmt.Errorf("the channel in %s is a multiple, and a port can be in only one channel: edit its text instead", draft.Where(c.file, channels[n.channel].Span))
		}
	}
	if err := c.checkTogether(slices.Concat(a.ports, b.ports)); err != nil {
		return err
	}
	var ends []string
	for _, p := range b.ports {
		ends = append(ends, p.text)
	}
	if a.channel < 0 {
		c.file.Apply(c.channels().Append(c.file.Braces(a.ports[0].text, ends[0]))...)
		return c.Commit("Connect")
	}
	edits := c.file.Ends(channels[a.channel]).Append(ends...)
	if b.channel >= 0 {
		edits = append(edits, c.file.CommentAbove(channels[a.channel].Start, c.channels().Comments(b.channel)))
	}
	c.file.Apply(edits...)
	if b.channel >= 0 {
		c.file.Apply(c.channels().Remove(b.channel)...)
	}
	return c.Commit("Connect")
}

// checkTogether refuses ports that cannot be on one channel.
func (c cluster) checkTogether(ports []port) error {
	bare := ""
	for i, p := range ports {
		switch {
		case slices.ContainsFunc(ports[:i], p.overlaps):
			return fmt.Errorf("%s would be in the channel twice", p.text)
		case p.instance == "" && bare != "":
			return fmt.Errorf("a channel can lead to only one port of %s, and this one would lead to %s and %s", c.title(), bare, p.name)
		case p.instance == "":
			bare = p.name
		}
	}
	return nil
}

// Disconnect takes a port off its channel, which goes too if it is left with one end.
// An end without an index stands for every copy of a multiple.
func (c *Cluster) Disconnect(end engine.End) error {
	k, err := c.openPinned()
	if err != nil {
		return err
	}
	p, err := parsePort(end)
	if err != nil {
		return err
	}
	found := k.removeEnds(func(e syntax.End) bool {
		q := portOf(k.file, e)
		return p.is(q) || p.index == "" && p.overlaps(q)
	})
	if !found {
		return fmt.Errorf("%s is not connected", p.text)
	}
	return k.Commit("Disconnect " + p.text)
}

func (c cluster) removeEnds(goes func(syntax.End) bool) bool {
	return draft.RemoveEnds(c.file, c.decl(), goes)
}

// SetChannel replaces the text of a channel, such as "[i : N - 1] { Stage[i].Out, Stage[i + 1].In }".
// A plain list of ends gets its braces. Annotations stay, and comments that the new text lacks move above it.
func (c *Cluster) SetChannel(channel int, text string) error {
	k, err := c.openPinned()
	if err != nil {
		return err
	}
	old, err := k.channel(channel)
	if err != nil {
		return err
	}
	if text = strings.TrimSpace(text); text != "" && !strings.Contains(strings.ReplaceAll(text, "${", ""), "{") {
		text = k.file.Braces(text)
	}
	f, err := parseChannel(text)
	if err != nil {
		return err
	}
	typed, span := f.System.Channels[0], k.file.Unannotated(old)
	if len(typed.Annotations) > 0 {
		span = old.Span
	}
	if text == k.file.Source.Slice(span) || len(f.Comments) == 0 && f.Code(typed.Span) == k.file.Code(span) {
		return nil
	}
	if err := k.checkChannel(f, typed, old); err != nil {
		return err
	}
	lost := slices.DeleteFunc(k.file.CommentsIn(span), func(comment string) bool { return strings.Contains(text, comment) })
	k.file.Apply(k.file.CommentAbove(old.Start, lost), rewrite.Replace(span, text))
	return k.Commit("Edit channel")
}

// checkChannel refuses a channel, typed into a file of its own, that cannot take the place of an old one.
func (c cluster) checkChannel(f *rewrite.File, typed, old *syntax.Channel) error {
	if len(typed.Ends) == 0 {
		return errors.New("a channel needs ports to join; to remove it, delete it")
	}
	var ports []port
	for _, end := range typed.Ends {
		p := portOf(f, end)
		if err := c.checkExists(p); err != nil {
			return err
		}
		if len(typed.Ranges) > 0 && p.indices == 0 {
			return fmt.Errorf("%s has no index, so it would be in every copy of the channel, and a port can be in only one", p.text)
		}
		for _, other := range c.decl().Channels {
			// The same index in two multiples may range over different copies.
			clashes := func(q port) bool {
				return p.overlaps(q) && (p.index == "" || q.index == "" || len(typed.Ranges)+len(other.Ranges) == 0)
			}
			if other != old && slices.ContainsFunc(c.portsOf(other), clashes) {
				return fmt.Errorf("%s is already in the channel in %s, and a port can be in only one", p.text, draft.Where(c.file, other.Span))
			}
		}
		ports = append(ports, p)
	}
	if err := c.checkIndices(typed.Multiple); err != nil {
		return err
	}
	return c.checkTogether(ports)
}
