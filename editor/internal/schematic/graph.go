package schematic

import (
	"slices"
	"strings"

	"sojourn/editor/internal/layout"
	"sojourn/engine"
)

// A graph is all that the picture of a cluster depends on, apart from the sheet.
type graph struct {
	nodes []node // the instances, and then the cluster's own ports
	nets  []net  // by channel
}

type node struct {
	Thing
	title, class     string
	cluster, stacked bool
	pins             []pin
}

func (n *node) isTag() bool { return n.Kind == Port }

// A pin is one row of a box. A port of a multiple has one for each channel that names some of its copies.
type pin struct {
	end  engine.End
	port engine.Port
	net  int
}

const unwired = -1

func (p *pin) label() string { return p.end.Port + bracketed(p.end.Index) }

func bracketed(text string) string {
	if text == "" {
		return ""
	}
	return "[" + text + "]"
}

type net struct {
	layout.Net // From or To is empty if the channel has fewer than two ends
	caption    string
}

func (n *net) ends() []layout.End { return slices.Concat(n.From, n.To) }

func (g *graph) pin(end layout.End) *pin { return &g.nodes[end.Node].pins[end.Port] }

func newGraph(c *engine.Cluster) *graph {
	g := &graph{}
	named := map[Thing]int{}
	add := func(n node, instance string, ports []engine.Port) {
		for _, port := range ports {
			n.pins = append(n.pins, pin{engine.End{Instance: instance, Port: port.Name}, port, unwired})
		}
		if _, taken := named[n.Thing]; !taken {
			named[n.Thing] = len(g.nodes)
		}
		g.nodes = append(g.nodes, n)
	}
	for _, in := range c.Instances {
		add(node{
			Thing: Thing{Kind: Instance, Name: in.Name}, title: in.Name + bracketed(in.Copies), class: in.Class,
			cluster: in.Inside != nil, stacked: in.Copies != "",
		}, in.Name, in.Ports)
	}
	for _, name := range c.Ports {
		add(node{Thing: Thing{Kind: Port, Name: name}, title: name}, "", []engine.Port{{Name: name}})
	}
	for i, channel := range c.Channels {
		var joined []layout.End
		for _, end := range channel.Ends {
			owner := Thing{Kind: Instance, Name: end.Instance}
			if end.Instance == "" {
				owner = Thing{Kind: Port, Name: end.Port}
			}
			if n, ok := named[owner]; ok {
				joined = append(joined, layout.End{Node: n, Port: g.nodes[n].claim(end, i)})
			}
		}
		g.mirrorTags(joined)
		n := net{Net: g.orient(joined), caption: bracketed(channel.Copies)}
		n.Label = width(captionFont, n.caption)
		g.nets = append(g.nets, n)
	}
	return g
}

// claim returns a pin for the end of a channel. A faulty channel may name a port that does not exist
// or is taken. It gets a pin all the same, so that there is a wire to mark and to delete.
func (n *node) claim(end engine.End, net int) int {
	claimed := pin{end, engine.Port{Name: end.Port}, net}
	if i := slices.IndexFunc(n.pins, func(p pin) bool { return p.end.Port == end.Port }); i >= 0 {
		if claimed.port = n.pins[i].port; n.pins[i].net == unwired {
			n.pins[i] = claimed
			return i
		}
	}
	n.pins = append(n.pins, claimed)
	return len(n.pins) - 1
}

// mirrorTags lets the cluster's own ports receive what the instances on their channel send, and the reverse.
func (g *graph) mirrorTags(ends []layout.End) {
	var sent, received []string
	for _, end := range ends {
		port := g.pin(end).port
		sent, received = append(sent, port.Sends...), append(received, port.Receives...)
	}
	for _, end := range ends {
		if port := &g.pin(end).port; g.nodes[end.Node].isTag() {
			port.Sends, port.Receives = received, sent
		}
	}
}

// lean is positive for a port that should be upstream, and negative for one downstream.
// Its messages decide. Where they go both ways, as in a handshake, a name like In or Out does.
func lean(p engine.Port) int {
	name := strings.ToLower(strings.TrimRight(p.Name, "0123456789_"))
	switch sends, receives := len(p.Sends) > 0, len(p.Receives) > 0; {
	case sends && !receives:
		return 1
	case receives && !sends:
		return -1
	case name == "out" || name == "output":
		return 1
	case name == "in" || name == "input":
		return -1
	}
	return 0
}

// orient divides the ends of a channel into those upstream and those downstream.
func (g *graph) orient(ends []layout.End) layout.Net {
	if len(ends) < 2 {
		return layout.Net{From: ends}
	}
	var from, to, neutral []layout.End
	for _, end := range ends {
		switch l := lean(g.pin(end).port); {
		case l > 0:
			from = append(from, end)
		case l < 0:
			to = append(to, end)
		default:
			neutral = append(neutral, end)
		}
	}
	if len(from) == 0 {
		from, neutral = neutral, nil
	}
	if to = append(to, neutral...); len(from) > 0 && len(to) > 0 {
		return layout.Net{From: from, To: to, Directed: true}
	}
	return g.byRole(ends)
}

// byRole divides ends that have no direction. Those that play the part of the first, as the clients of a
// server do, face the others. If all are alike, half face the other half.
func (g *graph) byRole(ends []layout.End) layout.Net {
	var net layout.Net
	first := g.pin(ends[0]).port
	for _, end := range ends {
		if p := g.pin(end).port; slices.Equal(p.Sends, first.Sends) && slices.Equal(p.Receives, first.Receives) {
			net.From = append(net.From, end)
		} else {
			net.To = append(net.To, end)
		}
	}
	if len(net.To) == 0 {
		net.From, net.To = ends[:len(ends)/2], ends[len(ends)/2:]
	}
	return net
}
