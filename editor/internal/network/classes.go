package network

import (
	"slices"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/tomledit"
)

func (n *net) drawClass(e drawn.Entry) {
	name := e.Text("name")
	node := drawn.Node{
		ID: classes.ID(name), Title: "Open class " + name, Entry: e, Names: &classes, Name: name, Fill: classFill, Lines: []string{"open class"},
		Along: func() []tomledit.Path { return n.textOf(name) },
	}
	population := drawn.Example(e.Number("Population", "population", drawn.Optional, drawn.NotNegative, drawn.Whole), "open", "The number of jobs that circulate. Without one, the class is open.")
	node.Fields = []diagram.Field{e.Name("Name", "name", n.Apart(classes, stations)), population}
	if e.Has("population") {
		node.Title, node.Lines = "Closed class "+name, []string{counted(e.Text("population"), "job", "jobs")}
	}
	if e.Has("reference") {
		node.Lines[0] += ", from " + e.Text("reference")
	}
	if e.Has("population") || e.Has("reference") {
		node.Fields = append(node.Fields, drawn.Help(e.Choice("Reference", "reference", orNone(n.Declared(stations))...),
			"Where its jobs start, and where a cycle ends. The response time leaves this station out if it is a delay."))
	}
	n.named[node.ID] = e
	n.Node(node)
}

// addOpenClass names the jobs that there are, if it is the first class.
func (n *net) addOpenClass(c *drawn.Change, at diagram.Spot) {
	name := n.fresh("Class")
	if len(n.classes) == 0 {
		n.nameArrivals(c, name)
	} else if len(n.open) == 1 {
		n.nameArrivals(c, n.open[0])
	}
	n.addClass(c, at, name)
}

// addClosedClass starts its jobs at the first delay, or else at the first station. Jobs from sources get a class of their own.
func (n *net) addClosedClass(c *drawn.Change, at diagram.Spot) {
	if open := n.fresh("Open"); len(n.classes) == 0 && n.nameArrivals(c, open) {
		c.Add(classesPath, text("name", open))
	}
	pairs := []tomledit.Pair{number("population", "1")}
	if len(n.stations) > 0 {
		first := max(0, slices.IndexFunc(n.stations, func(e drawn.Entry) bool { return e.Text("policy") == delay }))
		pairs = append(pairs, text("reference", n.stations[first].Text("name")))
	}
	n.addClass(c, at, n.fresh("Class"), pairs...)
}

func (n *net) addClass(c *drawn.Change, at diagram.Spot, name string, pairs ...tomledit.Pair) {
	c.Add(classesPath, append([]tomledit.Pair{text("name", name)}, pairs...)...)
	if at.On == "" {
		c.Place(classes.ID(name), at.At)
	}
	c.Select(classes.ID(name))
	c.Type()
}

// nameArrivals gives a class to the sources of jobs that have none, and reports whether there are any.
func (n *net) nameArrivals(c *drawn.Change, class string) (found bool) {
	for _, e := range n.arrivals {
		if !e.Has("class") && !isTrue(e, "signal") {
			c.Set(e.Path("class"), tomledit.String(class))
			found = true
		}
	}
	return found
}

// textOf returns what is a class's alone. The only class leaves its sources, routes and times to the jobs without a class.
func (n *net) textOf(class string) (paths []tomledit.Path) {
	isOnly := len(n.classes) == 1
	for _, e := range slices.Concat(n.arrivals, n.routes) {
		isOwn := e.Text("class") == class || e.Has("rate") && !isTrue(e, "signal") && n.classOf(e) == class
		if isOwn && isOnly {
			paths = append(paths, e.Path("class"))
		} else if isOwn {
			paths = append(paths, e.Path())
		}
		if e.Text("becomes") == class {
			paths = append(paths, e.Path("becomes"))
		}
	}
	for _, e := range n.stations {
		if !isOnly {
			paths = append(paths, e.Path("service", class), e.Path("visits", class))
		}
	}
	return paths
}

// forgetClasses tidies the tables by class after a deletion.
func (n *net) forgetClasses(c *drawn.Change, _ []diagram.ID) {
	left := len(c.Keys(classesPath))
	if left == len(n.classes) {
		return
	}
	for _, path := range c.Match("stations.*.service", "stations.*.visits") {
		switch pairs := c.Pairs(path); {
		case len(pairs) == 1 && left == 0:
			c.Set(path, pairs[0].Value)
		case len(pairs) == 0 && c.Scalar(path) == "":
			c.File.Remove(path) // no element has this path, and the stations may have moved up
		}
	}
}
