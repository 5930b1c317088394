package draft

import (
	"slices"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A Message is what tells signatures apart.
type Message struct {
	Port, Name string
	Send       bool
	Arity      int
}

// MessageOf returns the message that a signature declares.
func MessageOf(s *syntax.Signature) Message {
	return Message{s.Port.Name, s.Message.Name, s.Send, len(s.Types)}
}

func (m Message) String() string {
	if m.Send {
		return m.Port + "!" + m.Name
	}
	return m.Port + "?" + m.Name
}

// IndexIn returns where a class itself declares the message, or -1.
func (m Message) IndexIn(c *syntax.ProcessClass) int {
	return slices.IndexFunc(c.Messages, func(s *syntax.Signature) bool { return MessageOf(s) == m })
}

// MessageIn returns the message of a send or a receive.
func MessageIn(n syntax.Node) (m Message, ok bool) {
	switch n := n.(type) {
	case *syntax.Send:
		return Message{n.Port.Name, n.Message.Name, true, len(n.Arguments)}, true
	case *syntax.Receive:
		return Message{n.Port.Name, n.Message.Name, false, len(n.Targets)}, true
	}
	return Message{}, false
}

// VariablesAt lists the variables that a node itself reads or assigns, apart from those in its parts.
func VariablesAt(n syntax.Node) []syntax.Ident {
	switch n := n.(type) {
	case *syntax.Name:
		return []syntax.Ident{n.Ident}
	case *syntax.Assign:
		return []syntax.Ident{n.Target}
	case *syntax.Receive:
		return n.Targets
	case *syntax.ProcessCall:
		return n.Outputs
	}
	return nil
}

// peerTypes returns the classes of a message's parameters as the other end of the channel declares them.
// While no channel leads to such an end, they are those of any class that has the opposite message, if all agree.
func (p *Process) peerTypes(m Message) (types []string) {
	model := p.draft.Model
	for _, def := range p.draft.Family(p.name) {
		if types := acrossChannel(model, def.Name, m, make(map[[2]string]bool)); types != nil {
			return types
		}
	}
	for _, class := range model.Classes() {
		for _, port := range class.Ports {
			switch found := m.oppositeAt(port); {
			case found == nil || class.Name == p.name:
			case types != nil && !slices.Equal(types, found):
				return nil
			default:
				types = found
			}
		}
	}
	return types
}

// acrossChannel follows the channels from a port of every instance of a class, and outwards through the ports of clusters.
func acrossChannel(model *engine.Model, class string, m Message, seen map[[2]string]bool) []string {
	if seen[[2]string{class, m.Port}] {
		return nil
	}
	seen[[2]string{class, m.Port}] = true
	for _, cluster := range Clusters(model) {
		for _, channel := range cluster.Channels {
			if !slices.ContainsFunc(channel.Ends, func(end engine.End) bool { return end.Port == m.Port && InstanceAt(cluster, end).Class == class }) {
				continue
			}
			for _, end := range channel.Ends {
				var types []string
				ports := InstanceAt(cluster, end).Ports
				if i := slices.IndexFunc(ports, func(port engine.Port) bool { return port.Name == end.Port }); i >= 0 {
					types = m.oppositeAt(ports[i])
				} else if end.Instance == "" && cluster.Class != "" {
					types = acrossChannel(model, cluster.Class, Message{end.Port, m.Name, m.Send, m.Arity}, seen)
				}
				if types != nil {
					return types
				}
			}
		}
	}
	return nil
}

func (m Message) oppositeAt(port engine.Port) []string {
	for _, other := range port.Messages {
		if other.Name == m.Name && other.Send != m.Send && len(other.Types) == m.Arity {
			return other.Types
		}
	}
	return nil
}

// Clusters lists the insides of a model's cluster classes, and its system.
func Clusters(model *engine.Model) (clusters []*engine.Cluster) {
	for _, class := range model.Classes() {
		if class.Inside != nil {
			clusters = append(clusters, class.Inside)
		}
	}
	if system := model.System(); system != nil {
		clusters = append(clusters, system)
	}
	return clusters
}

// InstanceAt returns the instance at an end of a channel, or the zero one.
func InstanceAt(cluster *engine.Cluster, end engine.End) engine.Instance {
	for _, in := range cluster.Instances {
		if in.Name == end.Instance {
			return in
		}
	}
	return engine.Instance{}
}
