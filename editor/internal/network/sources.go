package network

import (
	"cmp"
	"image"
	"strconv"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/network"
)

// sourceID is that of an arrival's node. The engine's element is its link, along which its jobs travel.
func sourceID(index int) diagram.ID { return diagram.ID("source:" + strconv.Itoa(index)) }

// classOf returns the class of an arrival's jobs, which need not be written if only one is open.
func (n *net) classOf(arrival drawn.Entry) string {
	if !arrival.Has("class") && len(n.open) == 1 {
		return n.open[0]
	}
	return arrival.Text("class")
}

func (n *net) drawSource(e drawn.Entry) {
	isSignal := isTrue(e, "signal")
	fields := []diagram.Field{
		drawn.Help(e.Number("Rate", "rate", drawn.NotNegative), "Arrivals per unit of time, as a Poisson stream."),
		e.Choice("Station", "at", n.Declared(stations)...),
	}
	if len(n.classes) > 0 && !isSignal || e.Has("class") {
		fields = append(fields, e.Choice("Class", "class", orNone(n.open)...))
	}
	fields = append(fields, drawn.Help(signalSwitch(e, "class"), "A signal destroys a job at the station, unless a trigger moves that job."))
	node := drawn.Node{
		ID: sourceID(e.Index()), Title: "Source", Entry: e, Name: cmp.Or(n.classOf(e), "Source"), Shape: pointed, Fill: endFill,
		Lines: []string{"rate " + cmp.Or(brief(e.Text("rate")), "?")}, Fields: fields,
	}
	link := drawn.Link{ID: diagram.ID(network.ArrivalElement(e.Index())), Title: "Arrivals at " + e.Text("at"), Entry: e, Key: "at", From: node.ID, To: stations.ID(e.Text("at")), Fields: fields}
	if isSignal {
		node.Title, node.Name, node.Fill, link.Title = "Signal source", "Signals", signalFill, "Signals at "+e.Text("at")
		link = asSignal(link)
	}
	if e.Has("at") {
		node.Title += " at " + e.Text("at")
	}
	n.named[node.ID] = e
	if n.Node(node); e.Has("at") && (isSignal || !n.byVisits[n.classOf(e)]) {
		n.Link(link)
	}
}

// signalSwitch also takes away the key that names a class, which a signal does not have.
func signalSwitch(e drawn.Entry, classKey string) diagram.Field {
	f := e.Switch("Signal", "signal")
	if e.Has(classKey) && !isTrue(e, "signal") {
		f.Set = e.Field(f.Label, f.Value, func(c *drawn.Change, _ string) {
			c.Set(e.Path("signal"), tomledit.Bool(true))
			c.Remove(e.Path(classKey))
		}).Set
	}
	return f
}

// addSource attaches a source that is dropped on a station. One of jobs needs an open class, and makes it if there is none.
func (n *net) addSource(c *drawn.Change, at diagram.Spot, isSignal bool) {
	var pairs []tomledit.Pair
	index := len(n.arrivals)
	if station, sort := n.at(at.On); sort == aStation {
		pairs = append(pairs, text("at", station.Text("name"))) // the layout finds it a place beside that
	} else {
		c.Place(sourceID(index), at.At)
	}
	pairs = append(pairs, number("rate", "1"))
	switch {
	case isSignal:
		pairs = append(pairs, tomledit.Pair{Key: "signal", Value: tomledit.Bool(true)})
	case len(n.open) == 0:
		name := n.fresh("Open")
		c.Add(classesPath, text("name", name))
		c.Place(classes.ID(name), at.At.Add(image.Pt(0, 2*leastHeight)))
		pairs = append(pairs, text("class", name))
	case len(n.classes) > 0:
		pairs = append(pairs, text("class", n.classWithoutSource()))
	}
	c.Add(arrivalsPath, pairs...)
	c.Select(sourceID(index))
	c.Type()
}

// classWithoutSource returns the first open class that has none, or else the first.
func (n *net) classWithoutSource() string {
	hasSource := map[string]bool{}
	for _, e := range n.arrivals {
		hasSource[n.classOf(e)] = hasSource[n.classOf(e)] || !isTrue(e, "signal")
	}
	for _, class := range n.open {
		if !hasSource[class] {
			return class
		}
	}
	return n.open[0]
}
