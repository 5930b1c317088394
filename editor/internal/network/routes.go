package network

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/network"
)

// asSignal gives a link the look of negative customers: dashed, and with a minus sign.
func asSignal(l drawn.Link) drawn.Link {
	l.Dashed, l.Aside, l.Color, l.Label = true, true, signalInk, strings.TrimSpace("(−) "+l.Label)
	return l
}

// hop returns the link of a route or a trigger, with the fields that both have.
func (n *net) hop(id diagram.ID, what string, e drawn.Entry, peers []drawn.Entry) drawn.Link {
	from, to := e.Text("from"), e.Text("to")
	return drawn.Link{
		ID: id, Title: fmt.Sprintf("%s from %s to %s", what, from, to), Entry: e, From: stations.ID(from), To: stations.ID(to), Label: brief(shareOf(e)),
		Fields: []diagram.Field{n.shareField(e, peers), e.Choice("From", "from", n.Declared(stations)...), e.Choice("To", "to", n.Declared(stations)...)},
	}
}

func (n *net) drawRoute(e drawn.Entry) {
	link := n.hop(diagram.ID(network.RouteElement(e.Index())), "Route", e, n.routesFrom[e.Text("from")])
	class := e.Text("class")
	if e.Has("becomes") {
		class = strings.TrimSpace(class + " becomes " + e.Text("becomes"))
	}
	switch {
	case class != "" && link.Label == "1":
		link.Label = class
	case class != "":
		link.Label = class + ": " + link.Label
	case link.Label == "1":
		link.Label = ""
	}
	if len(n.classes) > 0 || class != "" {
		choices := orNone(n.Declared(classes))
		link.Fields = append(link.Fields,
			drawn.Help(e.Choice("Class", "class", choices...), "Without one, the route holds for every class."),
			drawn.Help(e.Choice("Becomes", "becomes", choices...), "The class to which a job switches on its way."))
	}
	link.Fields = append(link.Fields, drawn.Help(signalSwitch(e, "becomes"), "The job leaves the network, and a signal arrives in its place."))
	if isTrue(e, "signal") {
		link = asSignal(link)
		link.Title, link.Weak = strings.Replace(link.Title, "Route", "Signal", 1), true
	}
	n.Link(link)
}

func (n *net) drawTrigger(e drawn.Entry) {
	link := n.hop(diagram.ID(network.TriggerElement(e.Index())), "Trigger", e, n.triggersFrom[e.Text("from")])
	link.Fields[0].Help = "The chance that a signal moves a job this way. What the triggers of a station leave over is destroyed."
	link.Label = "(+) " + link.Label
	link.Dashed, link.Hollow, link.Weak, link.Aside, link.Color = true, true, true, true, triggerInk
	n.Link(link)
}

// addRoute gives a route what the others leave over: for all classes if they agree, and else for the first that has any.
func (n *net) addRoute(c *drawn.Change, from, to string) {
	pairs, left := []tomledit.Pair{text("from", from), text("to", to)}, n.leftOvers(from, n.allClasses())
	share := left[0]
	if slices.ContainsFunc(left, func(other string) bool { return other != share }) {
		i := slices.IndexFunc(left, func(share string) bool { return share != "0" })
		pairs, share = append(pairs, text("class", n.allClasses()[i])), left[i]
	} else if share == "0" {
		share = n.makeRoom(c, n.routesFrom[from])
	}
	i := c.Add(routesPath, append(pairs, number("probability", share))...)
	c.Select(diagram.ID(network.RouteElement(i)))
	c.Type()
}

func (n *net) addTrigger(c *drawn.Change, from, to string) {
	share := n.leftOver(n.triggersFrom[from])
	if share == "0" {
		share = n.makeRoom(c, n.triggersFrom[from])
	}
	i := c.Add(triggersPath, text("from", from), text("to", to), number("probability", share))
	c.Select(diagram.ID(network.TriggerElement(i)))
	c.Type()
}

// routesOf returns those that a class can take from a station.
func (n *net) routesOf(station, class string) []drawn.Entry {
	return slices.DeleteFunc(slices.Clone(n.routesFrom[station]), func(e drawn.Entry) bool { return e.Has("class") && e.Text("class") != class })
}

func (n *net) leftOvers(station string, classes []string) (left []string) {
	for _, class := range classes {
		left = append(left, n.leftOver(n.routesOf(station, class)))
	}
	return left
}

// scaleRoutes makes the routes of some classes leave a share over. A route that they share with others counts for those too.
func (n *net) scaleRoutes(c *drawn.Change, station, left string, classes []string) {
	shares := map[int]string{}
	for _, class := range classes {
		routes := n.routesOf(station, class)
		for i, share := range n.scaled(c, routes, left) {
			if other, isShared := shares[routes[i].Index()]; isShared && other != share {
				c.Fail(fmt.Errorf("the classes share the route to %s and differ in others: change the probabilities one by one", routes[i].Text("to")))
			}
			shares[routes[i].Index()] = share
			setShare(c, routes[i], share)
		}
	}
}
