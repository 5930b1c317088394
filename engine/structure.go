package engine

import (
	"slices"
	"strings"

	"sojourn/engine/internal/check"
	"sojourn/engine/syntax"
)

// A Cluster is the structure of the system or of a cluster class: what a diagram shows.
type Cluster struct {
	Class     string // "" for the system
	Ports     []string
	Instances []Instance
	Channels  []Channel
}

// An Instance is a process or a cluster inside a [Cluster].
type Instance struct {
	Name      string
	Class     string
	Arguments []Argument
	Ports     []Port
	Inside    *Cluster // nil for a process; shared by all instances of a cluster class
}

// An Argument is the value of an instance's parameter, as written in the model.
type Argument struct{ Name, Text string }

// A Port lists the names of the messages that leave and enter through it.
// For a cluster they are those of the processes behind the port.
type Port struct {
	Name     string
	Sends    []string
	Receives []string
}

// A Channel joins ports.
type Channel struct{ Ends []End }

// An End is a port of an instance, or of the enclosing cluster if Instance is "".
type End struct{ Instance, Port string }

// A describer turns resolved classes into structures, once for each class.
type describer struct {
	clusters     map[*check.ClusterClass]*Cluster
	clusterPorts map[*Cluster][]Port
	processPorts map[*check.ProcessClass][]Port
}

func describeSystem(classes *check.Model) *Cluster {
	if classes.System == nil {
		return nil
	}
	d := describer{make(map[*check.ClusterClass]*Cluster), make(map[*Cluster][]Port), make(map[*check.ProcessClass][]Port)}
	system := d.cluster(classes.System)
	system.Class = ""
	return system
}

func (d describer) cluster(class *check.ClusterClass) *Cluster {
	if done := d.clusters[class]; done != nil {
		return done
	}
	c := &Cluster{Class: class.Decl.Name.Name}
	d.clusters[class] = c
	for _, port := range class.Decl.Ports {
		c.Ports = append(c.Ports, port.Name)
	}
	for _, instance := range class.Instances {
		c.Instances = append(c.Instances, d.instance(instance, class.Source))
	}
	for _, channel := range class.Decl.Channels {
		var ends []End
		for _, end := range channel.Ends {
			ends = append(ends, End{end.Instance.Name, end.Port.Name})
		}
		c.Channels = append(c.Channels, Channel{ends})
	}
	d.clusterPorts[c] = outerPorts(c)
	return c
}

func (d describer) instance(declared *check.Instance, source *syntax.Source) Instance {
	in := Instance{Name: declared.Name.Name, Class: declared.Class.Name}
	for _, argument := range declared.Arguments {
		text := strings.Join(strings.Fields(source.Slice(argument.Value.Extent())), " ")
		in.Arguments = append(in.Arguments, Argument{argument.Name.Name, text})
	}
	switch {
	case declared.Cluster != nil:
		in.Inside = d.cluster(declared.Cluster)
		in.Ports = d.clusterPorts[in.Inside]
	case declared.Process != nil:
		if d.processPorts[declared.Process] == nil {
			d.processPorts[declared.Process] = declaredPorts(declared.Process)
		}
		in.Ports = d.processPorts[declared.Process]
	}
	return in
}

func portsNamed(names []string) (ports []Port, byName map[string]*Port) {
	ports, byName = make([]Port, len(names)), make(map[string]*Port, len(names))
	for i, name := range names {
		ports[i].Name, byName[name] = name, &ports[i]
	}
	return ports, byName
}

func declaredPorts(class *check.ProcessClass) []Port {
	ports, byName := portsNamed(class.Ports)
	for _, signature := range class.Messages {
		switch port := byName[signature.Port.Name]; {
		case port == nil:
		case signature.Send:
			port.Sends = addNew(port.Sends, signature.Message.Name)
		default:
			port.Receives = addNew(port.Receives, signature.Message.Name)
		}
	}
	return ports
}

// outerPorts gives each port of a cluster the messages of the inner ports on its channel.
func outerPorts(c *Cluster) []Port {
	ports, byName := portsNamed(c.Ports)
	inner := make(map[End]Port)
	for _, instance := range c.Instances {
		for _, port := range instance.Ports {
			inner[End{instance.Name, port.Name}] = port
		}
	}
	for _, channel := range c.Channels {
		bare := slices.IndexFunc(channel.Ends, func(end End) bool { return end.Instance == "" && byName[end.Port] != nil })
		if bare < 0 {
			continue
		}
		outer := byName[channel.Ends[bare].Port]
		for _, end := range channel.Ends {
			outer.Sends = addNew(outer.Sends, inner[end].Sends...)
			outer.Receives = addNew(outer.Receives, inner[end].Receives...)
		}
	}
	return ports
}

func addNew(list []string, names ...string) []string {
	for _, name := range names {
		if !slices.Contains(list, name) {
			list = append(list, name)
		}
	}
	return list
}
