package engine

import (
	"slices"
	"strings"

	"sojourn/engine/internal/check"
	"sojourn/engine/syntax"
)

// A structure is the resolved classes of a model, as diagrams want them.
type structure struct {
	system  *Cluster
	classes []*Class
	byName  map[string]*Class

	processes map[*check.ProcessClass]*Class
	clusters  map[*check.ClusterClass]*Class
}

func describe(model *check.Model) *structure {
	s := &structure{
		byName: make(map[string]*Class), processes: make(map[*check.ProcessClass]*Class), clusters: make(map[*check.ClusterClass]*Class),
	}
	for _, class := range model.Processes {
		s.classes = append(s.classes, s.process(class))
	}
	for _, class := range model.Clusters {
		s.classes = append(s.classes, s.cluster(class))
	}
	for _, class := range slices.Backward(s.classes) {
		s.byName[class.Name] = class
	}
	if model.System != nil {
		s.system = s.cluster(model.System).Inside
		s.system.Class = ""
	}
	return s
}

func newClass(name syntax.Ident, source *syntax.Source, parameters []syntax.Variable) *Class {
	class := &Class{Name: name.Name, Place: source.At(name.Span)}
	for _, p := range parameters {
		class.Parameters = append(class.Parameters, Parameter{p.Name.Name, p.Type.Name})
	}
	return class
}

func (s *structure) process(declared *check.ProcessClass) *Class {
	if done := s.processes[declared]; done != nil {
		return done
	}
	class := newClass(declared.Decl.Name, declared.Source, declared.Parameters)
	ports, byName := portsNamed(declared.Ports)
	for _, signature := range declared.Messages {
		if port := byName[signature.Port.Name]; port != nil {
			message := Message{Name: signature.Message.Name, Send: signature.Send}
			for _, t := range signature.Types {
				message.Types = append(message.Types, t.Name)
			}
			port.add(message)
		}
	}
	class.Process, class.Ports, s.processes[declared] = declared.Decl, ports, class
	return class
}

func (s *structure) cluster(declared *check.ClusterClass) *Class {
	if done := s.clusters[declared]; done != nil {
		return done
	}
	decl, source := declared.Decl, declared.Source
	class, c := newClass(decl.Name, source, decl.Parameters), &Cluster{Class: decl.Name.Name, Decl: decl, Source: source}
	class.Inside, s.clusters[declared] = c, class
	for _, port := range decl.Ports {
		c.Ports = append(c.Ports, port.Name)
	}
	for _, instance := range declared.Instances {
		c.Instances = append(c.Instances, s.instance(instance, source))
	}
	for _, channel := range decl.Channels {
		var ends []End
		for _, end := range channel.Ends {
			var indices []string
			for _, index := range end.Indices {
				indices = append(indices, oneLine(source, index))
			}
			ends = append(ends, End{end.Instance.Name, end.Port.Name, strings.Join(indices, ", ")})
		}
		c.Channels = append(c.Channels, Channel{ends, rangesText(source, channel.Multiple)})
	}
	class.Ports = outerPorts(c)
	return class
}

// oneLine returns the text of an expression. Its spacing is kept unless it spans lines, as it may hold a String.
func oneLine(source *syntax.Source, x syntax.Node) string {
	lines := strings.FieldsFunc(source.Slice(x.Extent()), func(r rune) bool { return r == '\n' || r == '\r' })
	for i, line := range lines {
		lines[i] = strings.TrimSpace(line)
	}
	return strings.Join(lines, " ")
}

func rangesText(source *syntax.Source, m syntax.Multiple) string {
	var ranges []string
	for _, r := range m.Ranges {
		ranges = append(ranges, r.Name.Name+" : "+oneLine(source, r.Count))
	}
	return strings.Join(ranges, ", ")
}

func (s *structure) instance(declared *check.Instance, source *syntax.Source) Instance {
	in := Instance{Name: declared.Name.Name, Class: declared.Class.Name, Copies: rangesText(source, declared.Multiple)}
	for _, argument := range declared.Arguments {
		in.Arguments = append(in.Arguments, Argument{argument.Name.Name, oneLine(source, argument.Value)})
	}
	switch {
	case declared.Cluster != nil:
		in.Of = s.cluster(declared.Cluster)
	case declared.Process != nil:
		in.Of = s.process(declared.Process)
	default:
		return in
	}
	in.Ports, in.Inside = in.Of.Ports, in.Of.Inside
	return in
}

func portsNamed(names []string) (ports []Port, byName map[string]*Port) {
	ports, byName = make([]Port, len(names)), make(map[string]*Port, len(names))
	for i, name := range names {
		ports[i].Name, byName[name] = name, &ports[i]
	}
	return ports, byName
}

func (p *Port) add(m Message) {
	names := &p.Receives
	if m.Send {
		names = &p.Sends
	}
	if !slices.Contains(*names, m.Name) {
		*names = append(*names, m.Name)
	}
	isSame := func(other Message) bool {
		return other.Name == m.Name && other.Send == m.Send && slices.Equal(other.Types, m.Types)
	}
	if !slices.ContainsFunc(p.Messages, isSame) {
		p.Messages = append(p.Messages, m)
	}
}

// outerPorts gives each port of a cluster the messages of the inner ports on its channel.
func outerPorts(c *Cluster) []Port {
	ports, byName := portsNamed(c.Ports)
	inner := make(map[End]Port)
	for _, instance := range c.Instances {
		for _, port := range instance.Ports {
			inner[End{Instance: instance.Name, Port: port.Name}] = port
		}
	}
	for _, channel := range c.Channels {
		bare := slices.IndexFunc(channel.Ends, func(end End) bool { return end.Instance == "" && byName[end.Port] != nil })
		for i := 0; bare >= 0 && i < len(channel.Ends); i++ {
			for _, m := range inner[End{Instance: channel.Ends[i].Instance, Port: channel.Ends[i].Port}].Messages {
				byName[channel.Ends[bare].Port].add(m)
			}
		}
	}
	return ports
}
