// Package network draws a queueing network in the usual notation, from its sources on the left to its sink on the right.
//
// It reads the text and not the checked model, so a network draws, and can be edited, while it is half finished.
// Two things in the picture have no text of their own: the sink, with the probability that the routes of each
// station leave over (shares.go, sink.go), and the links of a class that has visits in place of routes (visits.go).
package network

import (
	"slices"
	"strconv"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/network"
)

var (
	stations = drawn.Names{
		What: "station", Prefix: string(network.StationElement("")), Declared: "stations.*.name",
		Used: []string{"arrivals.*.at", "routes.*.from", "routes.*.to", "triggers.*.from", "triggers.*.to", "classes.*.reference"},
	}
	classes = drawn.Names{
		What: "class", Prefix: string(network.ClassElement("")), Declared: "classes.*.name",
		Used: []string{"arrivals.*.class", "routes.*.class", "routes.*.becomes", "stations.*.service.#", "stations.*.visits.#"},
	}
)

var (
	stationsPath = tomledit.Path{"stations"}
	classesPath  = tomledit.Path{"classes"}
	arrivalsPath = tomledit.Path{"arrivals"}
	routesPath   = tomledit.Path{"routes"}
	triggersPath = tomledit.Path{"triggers"}
)

// A net is a diagram in the making.
type net struct {
	*drawn.Diagram
	stations, classes, arrivals, routes, triggers []drawn.Entry

	routesFrom, triggersFrom map[string][]drawn.Entry   // by the name of their station
	named                    map[diagram.ID]drawn.Entry // the stations, sources and classes
	open                     []string                   // the open classes; "" is the one of a file that declares none
	byVisits                 map[string]bool            // the classes that have visits in place of routes
	exits                    map[string]exit            // by the name of their station
	values                   map[string]float64         // of the arithmetic that has been evaluated
}

// Draw describes the diagram.
func Draw(d *drawn.Diagram) {
	d.Title, d.Ported = "Queueing network", true
	d.Hint = "Drag a Source here from the palette. Then drag from its edge to an empty place, for a queue, and on from there."
	d.Arithmetic = []string{
		"classes.*.population", "arrivals.*.rate", "routes.*.probability", "triggers.*.probability", "stations.*.servers", "stations.*.capacity",
		"stations.*.service", "stations.*.service.*", "stations.*.visits", "stations.*.visits.*", "stations.*.speeds.*",
	}
	n := read(d)
	n.exits = n.findExits()
	// Of a cycle, the node that comes first is drawn first.
	for _, e := range n.arrivals {
		n.drawSource(e)
	}
	for _, e := range n.referencesFirst() {
		n.drawStation(e)
	}
	for _, e := range n.routes {
		n.drawRoute(e)
	}
	for _, e := range n.triggers {
		n.drawTrigger(e)
	}
	n.drawSink()
	for _, e := range n.classes {
		n.drawClass(e)
	}
	n.drawVisits()
	n.addTools()
	d.Offer, d.Connect, d.Deleted = n.offer, n.connect, n.forgetClasses
}

func read(d *drawn.Diagram) *net {
	list := d.Root.Entries
	n := &net{
		Diagram: d, stations: list("stations"), classes: list("classes"), arrivals: list("arrivals"), routes: list("routes"), triggers: list("triggers"),
		named: map[diagram.ID]drawn.Entry{}, byVisits: map[string]bool{}, values: map[string]float64{},
	}
	n.routesFrom, n.triggersFrom = byOrigin(n.routes), byOrigin(n.triggers)
	for _, e := range n.classes {
		if !e.Has("population") {
			n.open = append(n.open, e.Text("name"))
		}
	}
	if len(n.classes) == 0 {
		n.open = []string{""}
	}
	for _, e := range n.stations {
		given := e.Keys("visits")
		if e.Text("visits") != "" {
			given = n.allClasses()
		}
		for _, class := range given {
			n.byVisits[class] = true
		}
	}
	return n
}

func byOrigin(links []drawn.Entry) map[string][]drawn.Entry {
	from := map[string][]drawn.Entry{}
	for _, e := range links {
		from[e.Text("from")] = append(from[e.Text("from")], e)
	}
	return from
}

// allClasses has "" for the one class of a file that declares none.
func (n *net) allClasses() []string {
	if names := n.Declared(classes); len(names) > 0 {
		return names
	}
	return []string{""}
}

func (n *net) referencesFirst() []drawn.Entry {
	var first, rest []drawn.Entry
	isReference := map[string]bool{}
	for _, class := range n.classes {
		isReference[class.Text("reference")] = class.Has("reference")
	}
	for _, e := range n.stations {
		if isReference[e.Text("name")] {
			first = append(first, e)
		} else {
			rest = append(rest, e)
		}
	}
	return append(first, rest...)
}

func (n *net) addTools() {
	station := func(policy string) func(*drawn.Change, diagram.Spot) {
		return func(c *drawn.Change, at diagram.Spot) {
			c.Select(stations.ID(n.addStation(c, policy, at)))
			c.Type()
		}
	}
	n.Tool("Network", "Source", "Jobs arrive from outside, at a rate. Drag from its edge to their first station.", func(c *drawn.Change, at diagram.Spot) { n.addSource(c, at, false) })
	n.Tool("Network", "Queue", "A waiting line with one or more servers. Drag from its edge for a route.", station(""))
	n.Tool("Network", "Delay", "A server for every job, so none waits: think time, or time in transit.", station(delay))
	n.Tool("Network", "Sink", "Takes the probability that the routes of a station leave over.", n.placeSink)
	n.Tool("Network", "Signal Source", "Negative customers: each destroys a job at its station, unless a trigger moves that job.", func(c *drawn.Change, at diagram.Spot) { n.addSource(c, at, true) })
	n.Tool("Classes", "Open Class", "A kind of job that arrives and leaves, with its own routes and service times.", n.addOpenClass)
	n.Tool("Classes", "Closed Class", "A fixed number of jobs that circulate for ever.", n.addClosedClass)
}

// The sorts of nodes.
type sort uint8

const (
	nothing sort = iota
	aStation
	aSource
	aClass
)

func (n *net) at(id diagram.ID) (drawn.Entry, sort) {
	e, ok := n.named[id]
	switch {
	case !ok:
		return e, nothing
	case e.Path()[0] == stationsPath[0]:
		return e, aStation
	case e.Path()[0] == arrivalsPath[0]:
		return e, aSource
	}
	return e, aClass
}

func (n *net) offer(from diagram.ID, to diagram.Spot) string {
	origin, fromSort := n.at(from)
	_, toSort := n.at(to.On)
	switch {
	case fromSort == aSource && toSort == aStation:
		return "Arrivals"
	case fromSort == aSource && to.On == "":
		return "Arrivals at a New Queue"
	case fromSort == aClass && toSort == aStation && origin.Has("population"):
		return "Reference Station"
	case fromSort != aStation:
	case toSort == aStation:
		return "Route"
	case to.On == sinkID:
		return "Exit"
	case to.On == "":
		return "Route to a New Queue"
	}
	return ""
}

func (n *net) connect(c *drawn.Change, from diagram.ID, to diagram.Spot) {
	origin, fromSort := n.at(from)
	target := n.named[to.On].Text("name")
	if to.On == "" {
		target = n.addStation(c, "", to)
	}
	switch {
	case to.On == sinkID:
		n.addExit(c, origin.Text("name"))
	case fromSort == aClass:
		c.Set(origin.Path("reference"), tomledit.String(target))
	case fromSort == aSource:
		c.Set(origin.Path("at"), tomledit.String(target))
		if to.On == "" {
			c.Select(stations.ID(target))
			c.Type()
		}
	default:
		n.addRoute(c, origin.Text("name"), target)
	}
}

// fresh returns a name that is free among both stations and classes, whose results would otherwise have the same names.
func (n *net) fresh(stem string) string {
	return n.Fresh(drawn.Names{Declared: stations.Declared, Used: slices.Concat(stations.Used, classes.Used, []string{classes.Declared})}, stem)
}

func text(key, value string) tomledit.Pair {
	return tomledit.Pair{Key: key, Value: tomledit.String(value)}
}

func number(key, value string) tomledit.Pair {
	return tomledit.Pair{Key: key, Value: tomledit.Number(value)}
}

func isTrue(e drawn.Entry, key string) bool { return e.Text(key) == "true" }

// orNone returns choices that begin with none.
func orNone(choices []string) []string { return append([]string{""}, choices...) }

// brief cuts the digits of a computed number, such as one that another tool has written, to what a diagram can carry.
func brief(value string) string {
	const longest = 8
	if x, err := strconv.ParseFloat(value, 64); err == nil && len(value) > longest {
		return strconv.FormatFloat(x, 'g', 5, 64)
	}
	return value
}

// counted writes an amount before its unit, and arithmetic after it.
func counted(count, one, many string) string {
	if _, err := strconv.ParseFloat(count, 64); err != nil {
		return many + " = " + count
	}
	if count == "1" {
		return count + " " + one
	}
	return count + " " + many
}
