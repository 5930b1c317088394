package network

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/engine/kind"
)

// drawVisits shows a class that has visits in place of routes as a star: from where its jobs start to each station, and back.
func (n *net) drawVisits() {
	var hubs []diagram.ID
	members := map[diagram.ID][]string{}
	join := func(hub diagram.ID, class string) {
		if n.byVisits[class] && n.HasNode(hub) {
			if members[hub] == nil {
				hubs = append(hubs, hub)
			}
			members[hub] = append(members[hub], class)
		}
	}
	for _, e := range n.arrivals {
		if !isTrue(e, "signal") {
			join(sourceID(e.Index()), n.classOf(e))
		}
	}
	for _, e := range n.classes {
		if e.Has("reference") {
			join(stations.ID(e.Text("reference")), e.Text("name"))
		} else if e.Has("population") {
			join(classes.ID(e.Text("name")), e.Text("name"))
		}
	}
	for _, hub := range hubs {
		for _, e := range n.stations {
			n.drawSpoke(hub, members[hub], e)
		}
	}
}

func (n *net) drawSpoke(hub diagram.ID, classes []string, station drawn.Entry) {
	name := station.Text("name")
	var lines []string
	for _, class := range classes {
		if visits := ofClass(station, "visits", class); visits != "" && n.value(visits) != 0 {
			lines = append(lines, counted(brief(visits), "visit", "visits"))
			if len(classes) > 1 && station.Text("visits") == "" {
				lines[len(lines)-1] = class + ": " + lines[len(lines)-1]
			}
		}
	}
	if lines = slices.Compact(lines); len(lines) == 0 || hub == stations.ID(name) {
		return
	} else if len(lines) > mostClassLines {
		lines = []string{"visits by class"}
	}
	visits := n.visitsAt(station)
	fields := []diagram.Field{visits.field("Visits")}
	if len(station.Keys("visits")) > 0 {
		fields = drawn.Group("Visits by class", visits.classFields("")...)
	}
	n.Link(drawn.Link{
		ID: diagram.ID(fmt.Sprintf("visit:%s:%s", hub, name)), Title: "Visits to " + name, From: hub, To: stations.ID(name),
		Label: strings.Join(lines, "\n"), TwoWay: true, Fields: fields,
	})
}

func (n *net) visitsAt(station drawn.Entry) perClass {
	return perClass{n, station, "visits", func(f kind.Field) { f.NonNegative() }}
}
