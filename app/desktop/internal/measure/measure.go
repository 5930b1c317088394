// Package measure lists what a model offers to a probe, and the probes that fit each. It has no Fyne.
package measure

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// mostInstances bounds the walk through a model, whose clusters may nest deeply.
const mostInstances = 2000

// An Offer is a probe, with a name made up for it, and its line in a menu.
type Offer struct {
	Label string
	engine.Probe
}

// A Variable is the path of one, such as Server.N.
type Variable string

// Offers returns the probes of a variable.
func (v Variable) Offers() []Offer {
	name := plainName(string(v))
	return []Offer{
		offer("Time Average", "Mean"+name, "time-average(%s)", v),
		offer("Time Variance", "Variance"+name, "time-variance(%s)", v),
		offer("Maximum", "Max"+name, "maximum(%s)", v),
	}
}

// A Message is one that passes a port of an instance.
type Message struct {
	Instance, Port string
	engine.Message
	channel *engine.Channel // nil if the port has none
}

// CanLeadTo reports whether time can pass between two messages. None does between the ends of a channel.
func (m Message) CanLeadTo(end Message) bool {
	return m.String() != end.String() && (m.channel == nil || m.channel != end.channel || m.Name != end.Name || m.Send == end.Send)
}

// String writes it as a probe does.
func (m Message) String() string {
	if m.Send {
		return m.Instance + "." + m.Port + "!" + m.Name
	}
	return m.Instance + "." + m.Port + "?" + m.Name
}

// Offers returns the probes of a message, and of those of its parameters that may be numbers.
func (m Message) Offers() []Offer {
	name := plainName(m.Instance + "." + m.Name)
	offers := []Offer{offer("Rate", "Rate"+name, "rate(%s)", m)}
	for _, n := range m.numbers() {
		of, name, parameter := fmt.Sprint(" of Parameter ", n), fmt.Sprint(name, n), fmt.Sprint(m, ".", n)
		offers = append(offers,
			offer("Average"+of, "Mean"+name, "sample-average(%s)", parameter),
			offer("Variance"+of, "Variance"+name, "sample-variance(%s)", parameter),
			offer("0.99 Quantile"+of, "Quantile"+name, "quantile(0.99, %s)", parameter))
	}
	return offers
}

// numbers counts from 1.
func (m Message) numbers() (parameters []int) {
	for i, class := range m.Types {
		if slices.Contains([]string{"Integer", "Real", "Float", "Boolean", "Object"}, class) {
			parameters = append(parameters, i+1)
		}
	}
	return parameters
}

// LatencyTo returns the probe of the time from m to another message.
func (m Message) LatencyTo(end Message) Offer {
	return offer(end.String(), "Latency"+plainName(m.Instance)+"To"+plainName(end.Instance), "latency(%s)", m.String()+", "+end.String())
}

func offer[T Variable | Message | string](label, name, format string, of T) Offer {
	return Offer{label, engine.Probe{Name: name, Spec: fmt.Sprintf(format, of)}}
}

// plainName keeps what can stand in a name.
func plainName(path string) string { return strings.Join(strings.FieldsFunc(path, isPunctuation), "") }

func isPunctuation(r rune) bool { return strings.ContainsRune(".[](),!? ", r) }

// An Instance is a process or a cluster, with its path from the system.
type Instance struct {
	Path string // for its messages; without indices it stands for all copies of a multiple
	Copy string // for its variables: the path through the first copy
	*engine.Instance
	within *engine.Cluster
}

// Instances lists those of a model, the outer ones first.
func Instances(model *engine.Model) (all []Instance) {
	add := func(path, first string, cluster *engine.Cluster) {
		for i := 0; cluster != nil && i < len(cluster.Instances); i++ {
			in := &cluster.Instances[i]
			all = append(all, Instance{path + in.Name, first + in.Name + firstCopy(in.Copies), in, cluster})
		}
	}
	add("", "", model.System())
	for i := 0; i < len(all) && len(all) < mostInstances; i++ {
		add(all[i].Path+".", all[i].Copy+".", all[i].Inside)
	}
	return all
}

func firstCopy(ranges string) string {
	if ranges == "" {
		return ""
	}
	return "[1" + strings.Repeat(",1", max(strings.Count(ranges, ":")-1, 0)) + "]"
}

// Variables returns those of a process, with the inherited ones.
func (in Instance) Variables(model *engine.Model) (variables []Variable) {
	var seen []*engine.Class // a faulty model may inherit in a circle
	for class := in.Of; class != nil && class.Process != nil && !slices.Contains(seen, class); class = model.Class(class.Process.Super.Name) {
		seen = append(seen, class)
		for _, v := range class.Process.Variables {
			if Fits(v.Type.Name) {
				variables = append(variables, Variable(in.Copy+"."+v.Name.Name))
			}
		}
	}
	return variables
}

// Fits reports whether a value of that class may count as a number.
func Fits(class string) bool {
	return slices.Contains([]string{"Integer", "Real", "Float", "Boolean", "Object", "Queue", "Stack", "Array", "Sequence", "Set", "Bag", "Map"}, class)
}

// Messages returns those of every port.
func (in Instance) Messages() (messages []Message) {
	for _, port := range in.Ports {
		var channel *engine.Channel
		for i, c := range in.within.Channels {
			if slices.ContainsFunc(c.Ends, func(e engine.End) bool { return e.Instance == in.Name && e.Port == port.Name }) {
				channel = &in.within.Channels[i]
			}
		}
		for _, m := range port.Messages {
			messages = append(messages, Message{in.Path, port.Name, m, channel})
		}
	}
	return messages
}

// Declared returns what is declared at a place in a process class that has just one instance: one variable,
// or all of them for any other part of the class.
func Declared(model *engine.Model, place syntax.Place) []Variable {
	users := slices.DeleteFunc(Instances(model), func(in Instance) bool {
		return place.Source == nil || in.Of == nil || in.Of.Process == nil || in.Of.Place.Path() != place.Path() ||
			place.Start < in.Of.Process.Start || place.Start >= in.Of.Process.End
	})
	if len(users) != 1 || users[0].Path != users[0].Copy {
		return nil
	}
	all := users[0].Variables(model)
	for _, v := range users[0].Of.Process.Variables {
		if v.Name.Start == place.Start {
			return slices.DeleteFunc(all, func(other Variable) bool { return string(other) != users[0].Path+"."+v.Name.Name })
		}
	}
	return all
}
