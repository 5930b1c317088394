package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/kind"
	"sojourn/engine/network"
)

// The policies that the drawing tells apart.
const (
	fcfs  = "fcfs"
	delay = "delay"
)

const mostClassLines = 3 // in a station, or on a link

func (n *net) drawStation(e drawn.Entry) {
	name := e.Text("name")
	node := drawn.Node{
		ID: stations.ID(name), Title: "Queue " + name, Entry: e, Names: &stations, Name: name, Shape: n.queueOf(e).shape(),
		Lines: n.stationLines(e), Fields: n.stationFields(e), Along: func() []tomledit.Path { return n.leaningOn(name) },
		Picking: &drawn.Picking{
			Prompt: fmt.Sprintf("Click the station to which a signal moves a job from %s.", name),
			Pick: func(c *drawn.Change, on diagram.ID) {
				if target, sort := n.at(on); sort == aStation {
					n.addTrigger(c, name, target.Text("name"))
				} else {
					c.Fail(errors.New("a trigger moves a job to a station"))
				}
			},
		},
	}
	if x, leaves := n.exits[name]; leaves && len(n.exits) > mostExits {
		node.Lines = append(node.Lines, strings.Split("exit "+x.label(), "\n")...)
	}
	if e.Text("policy") == delay {
		node.Title, node.Shape = "Delay "+name, delayShape
	}
	node.Actions = []diagram.Action{
		n.Action("Add Feedback Loop", func(c *drawn.Change) { n.addRoute(c, name, name) }),
		n.Action("Add Trigger…", func(c *drawn.Change) { c.Select(node.ID); c.Pick() }),
	}
	if len(n.routesFrom[name]) > 0 {
		node.Actions = append(node.Actions, n.Action("Scale Routes to Add Up to 1", func(c *drawn.Change) { n.scaleRoutes(c, name, "0", n.allClasses()) }))
	}
	n.named[node.ID] = e
	n.Node(node)
}

func (n *net) queueOf(e drawn.Entry) queue {
	count := func(key string) int {
		if x := n.value(e.Text(key)); x >= 1 {
			return int(min(x, math.MaxInt32))
		}
		return 1
	}
	servers := count("servers")
	q := queue{slots: openSlots, servers: min(servers, mostServers), isBounded: e.Has("capacity")}
	if servers > mostServers {
		q.hidden = servers - mostServers + 1
	}
	if q.isBounded {
		q.slots = min(max(count("capacity")-servers, 0), mostSlots)
	}
	return q
}

func (n *net) stationLines(e drawn.Entry) (lines []string) {
	var traits []string
	if policy := e.Text("policy"); policy != "" && policy != fcfs && policy != delay {
		traits = append(traits, strings.ToUpper(policy))
	}
	if servers := e.Text("servers"); servers != "" && servers != "1" {
		traits = append(traits, counted(servers, "server", "servers"))
	}
	if e.Has("speeds") {
		traits = append(traits, "load-dependent")
	}
	if e.Has("capacity") {
		traits = append(traits, "holds "+e.Text("capacity"))
	}
	if len(traits) > 0 {
		lines = append(lines, strings.Join(traits, ", "))
	}
	switch byClass := e.Keys("service"); {
	case len(byClass) > mostClassLines:
		return append(lines, "time by class")
	case len(byClass) == 0:
		return append(lines, "time "+cmp.Or(brief(e.Text("service")), "?"))
	default:
		for _, class := range byClass {
			lines = append(lines, class+": "+brief(ofClass(e, "service", class)))
		}
		return lines
	}
}

// ofClass returns a class's value of a key that has one value for all classes, or a table.
func ofClass(e drawn.Entry, key, class string) string {
	if i := slices.Index(e.Keys(key), class); i >= 0 {
		return e.Entries(key)[i].Text("")
	}
	return e.Text(key)
}

func (n *net) stationFields(e drawn.Entry) []diagram.Field {
	policy := e.Field("Policy", cmp.Or(e.Text("policy"), fcfs), func(c *drawn.Change, policy string) { setPolicy(c, e, policy) })
	policy.Control, policy.Choices = diagram.Choice, network.Policies()
	service := perClass{n, e, "service", func(f kind.Field) { f.TimeOr(kind.Exponential) }}
	visits := n.visitsAt(e)
	fields := []diagram.Field{
		e.Name("Name", "name", n.Apart(stations, classes)),
		drawn.Help(service.field("Service time"), "A mean, which is exponential, or a distribution: constant(1), uniform(0, 2), erlang(2, 1) or hyperexp(0.1, 5.5, 0.5)."),
		drawn.Help(policy, "First come first served, processor sharing, preemptive last come first served, or a server for every job."),
	}
	isDelay := e.Text("policy") == delay
	if !isDelay && !e.Has("speeds") || e.Has("servers") {
		fields = append(fields, drawn.Example(e.Number("Servers", "servers", drawn.Optional, drawn.Positive, drawn.Whole), "1", "They share one waiting line."))
	}
	fields = append(fields, drawn.Example(e.Number("Capacity", "capacity", drawn.Optional, drawn.Positive, drawn.Whole), "no limit", "The most jobs here, with those in service. One that finds it full is lost."))
	if !isDelay || e.Has("speeds") {
		fields = append(fields, drawn.Example(n.speedsField(e), "constant", "How many times as fast the station works with 1, 2, 3 or more jobs, as in 1, 1.8, 2.4. It takes the place of servers."))
	}
	hasVisits := len(n.routes) == 0 || len(n.byVisits) > 0
	if hasVisits {
		fields = append(fields, drawn.Help(visits.field("Visits"), "In place of routes: the visits of each job, or in each cycle."))
	}
	if len(n.classes) > 1 || len(e.Keys("service"))+len(e.Keys("visits")) > 0 {
		fields = append(fields, drawn.Group("Service time by class", service.classFields("")...)...)
		if hasVisits {
			fields = append(fields, drawn.Group("Visits by class", visits.classFields(" visits")...)...)
		}
	}
	return fields
}

func setPolicy(c *drawn.Change, e drawn.Entry, policy string) {
	if !slices.Contains(network.Policies(), policy) {
		c.Fail(fmt.Errorf("the policy is one of %s", strings.Join(network.Policies(), ", ")))
	}
	if c.Set(e.Path("policy"), tomledit.String(policy)); policy == delay {
		c.Remove(e.Path("servers"), e.Path("speeds"))
	}
}

func (n *net) speedsField(e drawn.Entry) diagram.Field {
	var speeds []string
	for _, speed := range e.Entries("speeds") {
		speeds = append(speeds, speed.Text(""))
	}
	return e.Field("Speeds", strings.Join(speeds, ", "), func(c *drawn.Change, list string) {
		if list == "" {
			c.Remove(e.Path("speeds"))
			return
		}
		var values []tomledit.Value
		for _, speed := range items(strings.Trim(list, "[]")) {
			values = append(values, tomledit.Number(speed))
			c.Fail(n.Read(tomledit.Number(speed), func(f kind.Field) { f.Positive() }))
		}
		c.Set(e.Path("speeds"), tomledit.Array(values...))
		c.Remove(e.Path("servers"))
	})
}

// items splits a list at the commas that are outside brackets.
func items(list string) (all []string) {
	depth, start := 0, 0
	for i, r := range list + "," {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == ',' && depth == 0 || i == len(list):
			all, start = append(all, strings.TrimSpace(list[start:i])), i+1
		}
	}
	return all
}

// A perClass is a key of a station that has one value for all classes, or a table of values.
type perClass struct {
	*net
	entry drawn.Entry
	key   string
	read  func(kind.Field)
}

func (p perClass) checked(c *drawn.Change, value string) tomledit.Value {
	if err := p.Read(tomledit.Number(value), p.read); err != nil {
		c.Fail(errors.New(strings.Replace(err.Error(), "this must", "the "+p.key+" must", 1)))
	}
	return tomledit.Number(value)
}

func (p perClass) field(label string) diagram.Field {
	f := p.entry.Field(label, p.entry.Text(p.key), func(c *drawn.Change, value string) {
		if value == "" {
			c.Remove(p.entry.Path(p.key))
		} else {
			c.Set(p.entry.Path(p.key), p.checked(c, value))
		}
	})
	if len(p.entry.Keys(p.key)) > 0 {
		f.Example = "by class"
	}
	return f
}

func (p perClass) classFields(suffix string) (fields []diagram.Field) {
	for _, class := range p.Declared(classes) {
		fields = append(fields, p.entry.Field(class+suffix, ofClass(p.entry, p.key, class), func(c *drawn.Change, value string) {
			path := p.entry.Path(p.key)
			if shared := p.entry.Text(p.key); shared != "" {
				var pairs []tomledit.Pair
				for _, other := range p.Declared(classes) {
					pairs = append(pairs, number(other, shared))
				}
				c.Set(path, tomledit.Table(pairs...))
			}
			if value == "" {
				c.Remove(path.To(class))
			} else {
				c.Set(path.To(class), p.checked(c, value))
			}
		}))
	}
	return fields
}

func (n *net) addStation(c *drawn.Change, policy string, at diagram.Spot) (name string) {
	if policy == delay {
		name = n.fresh("Delay")
		c.Add(stationsPath, text("name", name), text("policy", policy), number("service", "1"))
	} else {
		name = n.fresh("Q")
		c.Add(stationsPath, text("name", name), number("service", "0.5"))
	}
	c.Place(stations.ID(name), at.At)
	for _, class := range n.classes {
		if len(n.stations) == 0 && class.Has("population") && !class.Has("reference") {
			c.Set(class.Path("reference"), tomledit.String(name))
		}
	}
	return name
}

// leaningOn returns the sources of a station, and the references to it.
func (n *net) leaningOn(station string) (paths []tomledit.Path) {
	for _, e := range n.arrivals {
		if e.Text("at") == station && (isTrue(e, "signal") || !n.byVisits[n.classOf(e)]) {
			paths = append(paths, e.Path())
		}
	}
	for _, e := range n.classes {
		if e.Text("reference") == station {
			paths = append(paths, e.Path("reference"))
		}
	}
	return paths
}
