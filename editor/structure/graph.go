package structure

import (
	"slices"
	"strings"

	"sojourn/editor/internal/layout"
	"sojourn/engine"
)

// A graph is a cluster as the layout wants it. Its nodes are the instances and then the cluster's own ports.
type graph struct {
	layout.Graph
	ports    [][]engine.Port   // of each node
	channels []*engine.Channel // of each net
	netOf    map[layout.End]int
}

func newGraph(c *engine.Cluster) *graph {
	g := &graph{netOf: map[layout.End]int{}}
	ends := map[engine.End]layout.End{}
	add := func(instance string, node layout.Node, ports []engine.Port) {
		for i, port := range ports {
			ends[engine.End{Instance: instance, Port: port.Name}] = layout.End{Node: len(g.Nodes), Port: i}
			place := layout.Port{Output: lean(port) > 0}
			if !node.Border {
				place.Width = portFont.width(port.Name) + portInset + padding/2
			}
			node.Ports = append(node.Ports, place)
		}
		g.Nodes, g.ports = append(g.Nodes, node), append(g.ports, ports)
	}
	for _, instance := range c.Instances {
		title := max(nameFont.width(instance.Name), classFont.width(instance.Class))
		add(instance.Name, layout.Node{Width: max(title+2*padding, leastWidth)}, instance.Ports)
	}
	for _, name := range c.Ports {
		add("", layout.Node{Width: portFont.width(name) + 2*padding, Border: true}, []engine.Port{{Name: name}})
	}

	for i := range c.Channels {
		// A model with errors may name a port that does not exist, or one port twice.
		var joined []layout.End
		for _, name := range c.Channels[i].Ends {
			if end, ok := ends[name]; ok {
				joined = append(joined, end)
				delete(ends, name)
			}
		}
		if len(joined) < 2 {
			continue
		}
		for _, end := range joined {
			g.netOf[end] = len(g.Nets)
		}
		g.mirrorBorders(joined)
		g.Nets, g.channels = append(g.Nets, g.orient(joined)), append(g.channels, &c.Channels[i])
	}
	return g
}

func (g *graph) port(end layout.End) *engine.Port { return &g.ports[end.Node][end.Port] }

// mirrorBorders lets the cluster's own ports receive what the instances on their channel send, and the reverse.
func (g *graph) mirrorBorders(ends []layout.End) {
	var sent, received []string
	for _, end := range ends {
		sent, received = append(sent, g.port(end).Sends...), append(received, g.port(end).Receives...)
	}
	for _, end := range ends {
		if g.Nodes[end.Node].Border {
			g.port(end).Sends, g.port(end).Receives = received, sent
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
	var from, to, neutral []layout.End
	for _, end := range ends {
		switch l := lean(*g.port(end)); {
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
	first := g.port(ends[0])
	for _, end := range ends {
		if p := g.port(end); slices.Equal(p.Sends, first.Sends) && slices.Equal(p.Receives, first.Receives) {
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
