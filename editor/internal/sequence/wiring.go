package sequence

import (
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// This file follows channels through the borders of clusters. It evaluates nothing, since drawing never runs a model:
// an index that is no constant is taken for every copy.

// A socket is a port of an instance.
type socket struct {
	at   path
	port string
}

func (s socket) String() string { return s.at.String() + "." + s.port }

func (s socket) overlaps(t socket) bool { return s.port == t.port && s.at.overlaps(t.at) }

// An end is a port as the channels of one cluster name it. The cluster's own has no instance.
type end struct {
	instance step
	port     string
}

func (e end) String() string { return strings.TrimPrefix(e.instance.String()+"."+e.port, ".") }

func (e end) isOwn() bool { return e.instance.name == "" }

func endsOf(channel *syntax.Channel) []end {
	ends := make([]end, len(channel.Ends))
	for i, e := range channel.Ends {
		var indices []string
		for _, x := range e.Indices {
			if literal, ok := x.(*syntax.Literal); ok && literal.Value.Kind == syntax.IntegerConstant {
				indices = append(indices, literal.Value.Integer.String())
			}
		}
		if len(indices) < len(e.Indices) {
			indices = nil
		}
		ends[i] = end{step{e.Instance.Name, strings.Join(indices, ",")}, e.Port.Name}
	}
	return ends
}

// channelsWith returns the indexes of the channels of a cluster that an end is in: one at most, except for a multiple.
func (c *class) channelsWith(e end) (found []int) {
	for i, channel := range c.cluster.Channels {
		if slices.ContainsFunc(endsOf(channel), func(f end) bool { return f.port == e.port && f.instance.overlaps(e.instance) }) {
			found = append(found, i)
		}
	}
	return found
}

// net returns the ports of processes that channels join to that of a process, which is itself the first.
func (o *outline) net(from socket) []socket {
	if known, ok := o.nets[from.String()]; ok {
		return known
	}
	type visit struct {
		cluster string
		channel int
	}
	found, seen := []socket{from}, make(map[visit]bool)
	var follow func(cluster path, e end)
	follow = func(cluster path, e end) {
		c := o.classAt(cluster)
		if !c.isCluster() || len(seen) > mostInstances || len(cluster) > 0 && o.liesIn(cluster.parent(), c) {
			return
		}
		for _, i := range c.channelsWith(e) {
			here := visit{cluster.String(), i}
			if seen[here] {
				continue
			}
			seen[here] = true
			for _, other := range endsOf(c.cluster.Channels[i]) {
				inner := cluster.child(other.instance)
				switch {
				case other.isOwn() && len(cluster) > 0:
					follow(cluster.parent(), end{cluster.last(), other.port})
				case other.isOwn():
				case o.classAt(inner).isCluster():
					follow(inner, end{port: other.port})
				case other.port != from.port || !slices.Equal(inner, from.at):
					found = append(found, socket{inner, other.port})
				}
			}
		}
	}
	follow(from.at.parent(), end{from.at.last(), from.port})
	o.nets[from.String()] = found
	return found
}

// A stand is an offer of one process.
type stand struct {
	at path
	offer
}

func (s stand) socket() socket { return socket{s.at, s.port} }

// stands returns the offers of some processes, with those that a method uses first.
func (o *outline) stands(processes []path, test func(offer) bool) []stand {
	var used, declared []stand
	for _, p := range processes {
		for _, f := range o.offersOf(o.classAt(p)) {
			if test(f) && f.isUsed() {
				used = append(used, stand{p, f})
			} else if test(f) {
				declared = append(declared, stand{p, f})
			}
		}
	}
	return append(used, declared...)
}

// meetings returns the pairs of offers that a channel lets meet.
func (o *outline) meetings(senders, receivers []stand) (pairs [][2]stand) {
	for _, s := range senders {
		if !slices.ContainsFunc(receivers, func(r stand) bool { return s.meets(r.offer) }) {
			continue
		}
		net := o.net(s.socket())[1:]
		for _, r := range receivers {
			if s.meets(r.offer) && slices.ContainsFunc(net, r.socket().overlaps) {
				pairs = append(pairs, [2]stand{s, r})
			}
		}
	}
	return pairs
}
