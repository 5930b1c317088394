package schematic

import (
	"image"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/internal/overlay"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
	"sojourn/engine/debug"
)

// A Leg is the part of a message's way that lies on one channel of a cluster.
type Leg struct {
	Channel  int
	From, To engine.End
}

// A landing is where a process's port comes out on a channel.
type landing struct {
	channel int
	end     engine.End
}

// Below returns the path of an instance from the cluster at a path, or "" if it is not in that.
func Below(cluster, path string) string {
	if rest, ok := strings.CutPrefix(path, cluster+"."); ok || cluster == "" {
		return rest
	}
	return ""
}

// Part splits a path into the name and the indices of its first instance, and the rest.
func Part(path string) (name, indices, rest string) {
	name, rest, _ = strings.Cut(path, ".")
	name, indices, _ = strings.Cut(name, "[")
	return name, strings.TrimSuffix(indices, "]"), rest
}

// Legs returns the channels that a message takes in the instance of c at a path: none if it passes elsewhere
// or within one part, and two if it leaves the cluster and comes back.
func Legs(c *engine.Cluster, path string, from, to debug.End) []Leg {
	from.Process, to.Process = Below(path, from.Process), Below(path, to.Process)
	if meetInPart(c, from, to) {
		return nil
	}
	starts, ends := landings(c, from), landings(c, to)
	if leg, ok := shared(starts, ends); ok {
		return []Leg{leg}
	}
	var legs []Leg
	own := ownPorts(c)
	if leg, ok := shared(starts, own); ok {
		legs = append(legs, leg)
	}
	if leg, ok := shared(own, ends); ok {
		legs = append(legs, leg)
	}
	return legs
}

func shared(starts, ends []landing) (leg Leg, found bool) {
	for _, start := range starts {
		for _, end := range ends {
			// Copies of a multiple may share one end, but two ends tell the direction.
			if start.channel == end.channel && (!found || leg.From == leg.To) {
				leg, found = Leg{start.channel, start.end, end.end}, true
			}
		}
	}
	return leg, found
}

func ownPorts(c *engine.Cluster) (own []landing) {
	for i, channel := range c.Channels {
		for _, end := range channel.Ends {
			if end.Instance == "" {
				own = append(own, landing{i, end})
			}
		}
	}
	return own
}

func inside(c *engine.Cluster, name string) *engine.Cluster {
	if i := slices.IndexFunc(c.Instances, func(in engine.Instance) bool { return in.Name == name }); i >= 0 {
		return c.Instances[i].Inside
	}
	return nil
}

// meetInPart reports whether two ports are joined within one part of c.
func meetInPart(c *engine.Cluster, a, b debug.End) bool {
	name, indices, restA := Part(a.Process)
	other, otherIndices, restB := Part(b.Process)
	part := inside(c, name)
	if part == nil || name != other || indices != otherIndices {
		return false
	}
	a.Process, b.Process = restA, restB
	_, met := shared(landings(part, a), landings(part, b))
	return met || meetInPart(part, a, b)
}

// landings follows a process's port outwards to the channels of c. Only a multiple can give several:
// indices that are not plain numbers are known to the run alone, so the other end has to decide.
func landings(c *engine.Cluster, port debug.End) []landing {
	name, indices, rest := Part(port.Process)
	if name == "" {
		return nil
	}
	ports := []string{port.Port}
	if part := inside(c, name); part != nil {
		ports = nil
		within := landings(part, debug.End{Process: rest, Port: port.Port})
		for _, own := range ownPorts(part) {
			if slices.ContainsFunc(within, func(l landing) bool { return l.channel == own.channel }) {
				ports = append(ports, own.end.Port)
			}
		}
	}
	var certain, possible []landing
	for i, channel := range c.Channels {
		for _, end := range channel.Ends {
			switch index := strings.ReplaceAll(end.Index, " ", ""); {
			case end.Instance != name || !slices.Contains(ports, end.Port):
			case index == indices:
				certain = append(certain, landing{i, end})
			case canBe(index, indices):
				possible = append(possible, landing{i, end})
			}
		}
	}
	if len(certain) > 0 {
		return certain
	}
	return possible
}

// canBe reports whether the indices in the text of a channel can come to those of a copy.
func canBe(written, indices string) bool {
	texts, numbers := strings.Split(written, ","), strings.Split(indices, ",")
	return len(texts) != len(numbers) || slices.EqualFunc(texts, numbers, func(text, number string) bool {
		_, err := strconv.Atoi(text)
		return err != nil || text == number
	})
}

// Way returns the points that a message passes on a leg.
func (p *Picture) Way(leg Leg) []image.Point {
	link := p.Scene.Links[leg.Channel]
	pinOf := func(end engine.End) (scene.Pin, bool) {
		if i := slices.IndexFunc(link.Pins, func(pin int) bool { return p.End(pin) == end }); i >= 0 {
			return p.Scene.Pins[link.Pins[i]], true
		}
		return scene.Pin{}, false
	}
	from, starts := pinOf(leg.From)
	to, ends := pinOf(leg.To)
	switch {
	case !starts || !ends:
		return nil
	case from == to: // between copies
		return []image.Point{from.At, from.At.Add(from.Out.Mul(2 * padding)), from.At}
	}
	return overlay.Along(link.Wire, from.At, to.At)
}

// WayBetween returns the points from one box to another: along a channel that joins them, from a port that
// passes the test if there is one, and else straight.
func (p *Picture) WayBetween(from, to scene.Item, meant func(port string) bool) (way []image.Point) {
	s := p.Scene
	for _, link := range s.Links {
		end := slices.IndexFunc(link.Pins, func(pin int) bool { return s.Pins[pin].Node == to })
		for _, start := range link.Pins {
			if end >= 0 && s.Pins[start].Node == from && (way == nil || meant(p.End(start).Port)) {
				way = overlay.Along(link.Wire, s.Pins[start].At, s.Pins[link.Pins[end]].At)
			}
		}
	}
	if a, b := s.Body(from), s.Body(to); way == nil {
		return []image.Point{scene.Exit(a, scene.Centre(a), scene.Centre(b)), scene.Exit(b, scene.Centre(b), scene.Centre(a))}
	}
	return way
}
