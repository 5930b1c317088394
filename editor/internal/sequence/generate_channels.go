package sequence

import (
	"fmt"
	"slices"

	"sojourn/editor/internal/draft"
	"sojourn/engine"
)

// A side is one end of a message that is being wired.
type side struct {
	candidates []stand // the ports that could serve
	isBound    bool    // its class has the message, so a new port would not do
	process    path    // else the one that is to get it
	wanted     offer
}

func (g *generator) sideOf(instance string, wanted offer) side {
	processes := g.processes[indexOfLifeline(g.scenario, instance)]
	if offering := g.stands(processes, wanted.is); len(offering) > 0 {
		return side{candidates: offering, isBound: true}
	}
	s := side{process: processes[max(0, slices.IndexFunc(processes, g.isFresh))], wanted: wanted}
	for _, port := range g.ports(g.classAt(s.process)) {
		wanted.port = port
		s.candidates = append(s.candidates, stand{s.process, wanted})
	}
	return s
}

// route finds the ports for a message, and makes those and the channels that it lacks.
func (g *generator) route(e engine.Exchange) (hop, error) {
	from, to := g.sideOf(e.From, offerOf(e, true)), g.sideOf(e.To, offerOf(e, false))
	for _, pair := range g.meetings(from.candidates, to.candidates) {
		// Two new processes get a channel to themselves, where no other can take their messages.
		if s, r := pair[0], pair[1]; !g.isFresh(s.at) || !g.isFresh(r.at) || len(g.net(s.socket())) == 2 {
			return hop{e, s, r}, nil
		}
	}
	senders, err := g.portsFor(from, e.To)
	if err != nil {
		return hop{}, err
	}
	receivers, err := g.portsFor(to, e.From)
	if err != nil {
		return hop{}, err
	}
	for _, s := range senders {
		for _, r := range receivers {
			if err = g.checkHarmless(s, r); err == nil {
				return hop{e, s, r}, g.join(s.socket(), r.socket())
			}
		}
	}
	return hop{}, err
}

// portsFor returns the ports that have a message, or else a free one that is named after the other lifeline.
func (g *generator) portsFor(s side, peer string) ([]stand, error) {
	if s.isBound {
		return s.candidates, nil
	}
	class, other := g.classAt(s.process), g.paths[indexOfLifeline(g.scenario, peer)]
	ports := g.ports(class)
	s.wanted.port = draft.Unique(other.last().name, func(port string) bool {
		// Another instance of the class may have got the port already.
		return slices.Contains(ports, port) && (!g.madePorts[[2]string{class.name, port}] || len(g.net(socket{s.process, port})) > 1)
	})
	if !slices.Contains(ports, s.wanted.port) {
		process, err := g.draft.Process(class.name)
		if err != nil {
			return nil, err
		}
		process.EnsurePort(s.wanted.port)
		g.madePorts[[2]string{class.name, s.wanted.port}] = true
		g.made.ports++
		g.refresh()
	}
	return []stand{{s.process, s.wanted}}, nil
}

// checkHarmless refuses to merge two channels if that would let other processes talk that now cannot.
func (g *generator) checkHarmless(s, r stand) error {
	these, those := g.net(s.socket()), g.net(r.socket())
	if len(these) == 1 || len(those) == 1 {
		return nil
	}
	on := func(k socket) []stand {
		return g.stands([]path{k.at}, func(f offer) bool { return f.port == k.port })
	}
	for i, a := range these {
		for j, b := range those {
			for _, x := range on(a) {
				if (i > 0 || j > 0) && !slices.Equal(a.at, b.at) && slices.ContainsFunc(on(b), func(y stand) bool { return x.meets(y.offer) }) {
					return fmt.Errorf("%s and %s are on different channels, and merging those would also let %s pass between %s and %s",
						s.socket(), r.socket(), x.message, a, b)
				}
			}
		}
	}
	return nil
}

// join leads two ports out to the cluster that holds both, and puts them on one channel there.
func (g *generator) join(a, b socket) error {
	depth := 0
	for depth < min(len(a.at), len(b.at))-1 && a.at[depth] == b.at[depth] {
		depth++
	}
	first, err := g.leadOut(a, depth)
	if err != nil {
		return err
	}
	second, err := g.leadOut(b, depth)
	if err != nil {
		return err
	}
	g.made.channels++
	return g.connect(a.at[:depth], first, second)
}

// leadOut returns the end that stands for a port in a cluster further out. It uses the ports that the borders have.
func (g *generator) leadOut(s socket, depth int) (end, error) {
	for ; len(s.at) > depth+1; s.at = s.at.parent() {
		holder, inner := g.classAt(s.at.parent()), end{s.at.last(), s.port}
		if port := holder.exitOf(inner); port != "" {
			s.port = port
			continue
		}
		f, err := g.draft.Writable(holder.name)
		if err != nil {
			return end{}, err
		}
		s.port = draft.Unique(s.port, func(port string) bool { return slices.Contains(g.ports(holder), port) })
		f.Apply(f.ClusterPorts(holder.cluster).Append(s.port)...)
		g.made.ports++
		g.refresh()
		if err := g.connect(s.at.parent(), inner, end{port: s.port}); err != nil {
			return end{}, err
		}
	}
	return end{s.at.last(), s.port}, nil
}

// exitOf returns the cluster's own port that an end is on a channel with, or "".
func (c *class) exitOf(e end) string {
	for _, i := range c.channelsWith(e) {
		ends := endsOf(c.cluster.Channels[i])
		if own := slices.IndexFunc(ends, end.isOwn); own >= 0 {
			return ends[own].port
		}
	}
	return ""
}

// connect puts two ends on one channel: a new one, the one that either is on, or both of theirs merged.
func (g *generator) connect(cluster path, a, b end) error {
	c := g.classAt(cluster)
	f, err := g.draft.Writable(c.name)
	if err != nil {
		return err
	}
	defer g.refresh()
	first, second := c.channelsWith(a), c.channelsWith(b)
	for _, i := range slices.Concat(first, second) {
		if channel := c.cluster.Channels[i]; len(channel.Ranges) > 0 {
			return fmt.Errorf("%s and %s would have to join the multiple channel in %s: edit its text", a, b, draft.Where(f, channel.Span))
		}
	}
	if len(first) == 0 {
		a, b, first, second = b, a, second, first
	}
	switch {
	case len(first) == 0:
		f.Apply(f.Channels(c.cluster).Append(f.Braces(b.String(), a.String()))...)
	case len(second) == 0:
		f.Apply(f.Ends(c.cluster.Channels[first[0]]).Append(b.String())...)
	case first[0] == second[0]:
	case c.exitOf(a) != "" && c.exitOf(b) != "":
		return fmt.Errorf("%s and %s lead to two ports of their cluster, and a channel can have only one", a, b)
	default:
		kept, merged := c.cluster.Channels[first[0]], c.cluster.Channels[second[0]]
		var ends []string
		for _, e := range merged.Ends {
			ends = append(ends, f.Excerpt(e.Span))
		}
		f.Apply(append(f.Ends(kept).Append(ends...), f.CommentAbove(kept.Start, f.Channels(c.cluster).Comments(second[0])))...)
		g.refresh()
		f.Apply(f.Channels(g.classAt(cluster).cluster).Remove(second[0])...)
	}
	_, err = f.Edits()
	return err
}
