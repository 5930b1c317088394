package network

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/engine/network"
)

const sinkID diagram.ID = "sink"

// mostExits is the most links that the sink takes. More would hide the routes, so each station then says what leaves it.
const mostExits = 16

// An exit is what the routes of a station leave over, for the open classes that come there.
type exit struct {
	classes, shares []string
}

func (x exit) label() string {
	if !slices.ContainsFunc(x.shares, func(share string) bool { return share != x.shares[0] }) {
		return brief(x.shares[0])
	}
	var lines []string
	for i, class := range x.classes {
		if x.shares[i] != "0" {
			lines = append(lines, class+": "+brief(x.shares[i]))
		}
	}
	if len(lines) > mostClassLines {
		return "by class"
	}
	return strings.Join(lines, "\n")
}

// findExits returns them by station. One that no job reaches yet has that of every open class, so that it shows while it is drawn.
func (n *net) findExits() map[string]exit {
	exits := map[string]exit{}
	if len(n.open) == 0 || !n.hasSink() {
		return exits
	}
	reached := n.reach()
	for _, station := range n.Declared(stations) {
		x := exit{classes: n.open}
		if visitors := reached[station]; len(visitors) > 0 {
			x.classes = visitors
		}
		x.classes = slices.DeleteFunc(slices.Clone(x.classes), func(class string) bool { return n.byVisits[class] || !slices.Contains(n.open, class) })
		if x.shares = n.leftOvers(station, x.classes); slices.ContainsFunc(x.shares, func(share string) bool { return share != "0" }) {
			exits[station] = x
		}
	}
	return exits
}

func (n *net) hasSink() bool {
	return n.IsPlaced(sinkID) || len(n.stations) > 0 && slices.ContainsFunc(n.arrivals, func(e drawn.Entry) bool { return !isTrue(e, "signal") })
}

// reach returns the classes that can come to each station.
func (n *net) reach() map[string][]string {
	type node struct{ station, class string }
	var waiting []node
	for _, e := range n.arrivals {
		if !isTrue(e, "signal") {
			waiting = append(waiting, node{e.Text("at"), n.classOf(e)})
		}
	}
	for _, e := range n.classes {
		waiting = append(waiting, node{e.Text("reference"), e.Text("name")})
	}
	reached := map[string][]string{}
	for ; len(waiting) > 0; waiting = waiting[1:] {
		at := waiting[0]
		if slices.Contains(reached[at.station], at.class) {
			continue
		}
		reached[at.station] = append(reached[at.station], at.class)
		for _, e := range append(n.routesOf(at.station, at.class), n.triggersFrom[at.station]...) {
			if !isTrue(e, "signal") {
				waiting = append(waiting, node{e.Text("to"), cmp.Or(e.Text("becomes"), at.class)})
			}
		}
	}
	return reached
}

func (n *net) drawSink() {
	if !n.IsPlaced(sinkID) && (len(n.exits) == 0 || len(n.exits) > mostExits) {
		return
	}
	n.Node(drawn.Node{ID: sinkID, Title: "Sink", Name: "Sink", Shape: sinkShape, Fill: endFill, Floats: true})
	for _, station := range n.Declared(stations) {
		x, leaves := n.exits[station]
		if !leaves || len(n.exits) > mostExits {
			continue
		}
		link := drawn.Link{ID: diagram.ID(network.ExitElement(station)), Title: "Exit from " + station, From: stations.ID(station), To: sinkID, Label: x.label()}
		if link.Fields = n.exitFields(station, x); link.Label == "1" {
			link.Label = ""
		}
		n.Link(link)
	}
}

func (n *net) exitFields(station string, x exit) (fields []diagram.Field) {
	field := func(label, value string, classes []string) diagram.Field {
		f := n.Field(label, value, func(c *drawn.Change, share string) {
			if n.checkShare(c, share); c.Err() == nil {
				n.scaleRoutes(c, station, share, classes)
			}
		})
		if len(n.routesOf(station, classes[0])) == 0 {
			f.Set = nil
		}
		return drawn.Help(f, fmt.Sprintf("What the routes from %s leave over. Changing it scales them.", station))
	}
	if !slices.ContainsFunc(n.routesFrom[station], func(e drawn.Entry) bool { return e.Has("class") }) {
		return []diagram.Field{field("Probability", x.shares[0], x.classes)}
	}
	for i, class := range x.classes {
		fields = append(fields, field(class, x.shares[i], x.classes[i:i+1]))
	}
	return drawn.Group("Probability by class", fields...)
}

func (n *net) placeSink(c *drawn.Change, at diagram.Spot) {
	if n.HasNode(sinkID) {
		c.Say("A network has one sink, which is now here.")
	}
	c.Place(sinkID, at.At)
	c.Select(sinkID)
}

// addExit has the routes of the open classes make room, unless they leave something over already.
func (n *net) addExit(c *drawn.Change, station string) {
	if _, leaves := n.exits[station]; !leaves {
		routes := slices.DeleteFunc(slices.Clone(n.routesFrom[station]), func(e drawn.Entry) bool {
			return len(n.open) == 0 || e.Has("class") && !slices.Contains(n.open, e.Text("class"))
		})
		if len(routes) == 0 {
			c.Fail(fmt.Errorf("no job leaves from %s: only an open class with routes can reach the sink", station))
		}
		n.makeRoom(c, routes)
	}
	c.Select(diagram.ID(network.ExitElement(station)))
	c.Type()
}
