package edit_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sojourn/engine"
)

// A drawing is what a cluster should be: the model that the random edits are checked against.
type drawing struct {
	ports     []string
	classes   map[string]string // by instance
	multiples []string
	channels  [][]engine.End
}

// drawings holds those of a model by class, and the system's under "".
type drawings map[string]*drawing

func insideOf(m *engine.Model, class string) *engine.Cluster {
	if class == "" {
		return m.System()
	}
	return m.Class(class).Inside
}

func orderOf(m *engine.Model, class string) (names []string) {
	for _, instance := range insideOf(m, class).Instances {
		names = append(names, instance.Name)
	}
	return names
}

func drawingsOf(m *engine.Model) drawings {
	all := make(drawings)
	for _, class := range append(m.Classes(), &engine.Class{Inside: m.System()}) {
		if class.Inside == nil {
			continue
		}
		d := &drawing{ports: slices.Clone(class.Inside.Ports), classes: make(map[string]string)}
		for _, instance := range class.Inside.Instances {
			if d.classes[instance.Name] = instance.Class; instance.Copies != "" {
				d.multiples = append(d.multiples, instance.Name)
			}
		}
		for _, channel := range class.Inside.Channels {
			d.channels = append(d.channels, slices.Clone(channel.Ends))
		}
		all[class.Name] = d
	}
	return all
}

// String leaves out all order.
func (all drawings) String() string {
	var lines []string
	for class, d := range all {
		lines = append(lines, fmt.Sprint(class, " has ports ", slices.Sorted(slices.Values(d.ports))))
		for name, of := range d.classes {
			lines = append(lines, fmt.Sprint(class, " has ", name, " : ", of, " ", slices.Contains(d.multiples, name)))
		}
		for _, channel := range d.channels {
			var ends []string
			for _, end := range channel {
				ends = append(ends, end.Instance+"."+end.Port)
			}
			lines = append(lines, fmt.Sprint(class, " joins ", slices.Sorted(slices.Values(ends))))
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

func (all drawings) contains(outer, inner string) bool {
	return outer == inner || all[outer] != nil &&
		slices.ContainsFunc(slices.Collect(maps.Values(all[outer].classes)), func(class string) bool { return all.contains(class, inner) })
}

// changePort renames a port of a cluster, or removes it for "".
func (all drawings) changePort(class, old, name string) {
	i := slices.Index(all[class].ports, old)
	if all[class].ports[i] = name; name == "" {
		all[class].ports = slices.Delete(all[class].ports, i, i+1)
	}
	for user, d := range all {
		d.changeEnds(func(end *engine.End) {
			if end.Port == old && (isOwnPort(*end) && user == class || !isOwnPort(*end) && d.classes[end.Instance] == class) {
				end.Port = name
			}
		})
		d.removeEnds(func(end engine.End) bool { return end.Port == "" })
	}
}

func isOwnPort(end engine.End) bool { return end.Instance == "" }

func only(ends []engine.End, keep func(engine.End) bool) []engine.End {
	return slices.DeleteFunc(slices.Clone(ends), func(end engine.End) bool { return !keep(end) })
}

func (d *drawing) channelOf(end engine.End) int {
	return slices.IndexFunc(d.channels, func(ends []engine.End) bool { return slices.Contains(ends, end) })
}

func (d *drawing) changeEnds(change func(*engine.End)) {
	for _, ends := range d.channels {
		for i := range ends {
			change(&ends[i])
		}
	}
}

func (d *drawing) removeEnds(goes func(engine.End) bool) {
	var kept [][]engine.End
	for _, ends := range d.channels {
		if left := slices.DeleteFunc(slices.Clone(ends), goes); len(left) > 1 || len(left) == len(ends) {
			kept = append(kept, left)
		}
	}
	d.channels = kept
}

// connect reports whether the rules allow it.
func (d *drawing) connect(a, b engine.End) bool {
	i, j := d.channelOf(a), d.channelOf(b)
	if a == b || i >= 0 && i == j {
		return a != b
	}
	var merged []engine.End
	for _, end := range []engine.End{a, b} {
		if k := d.channelOf(end); k >= 0 {
			merged = append(merged, d.channels[k]...)
		} else {
			merged = append(merged, end)
		}
	}
	if len(only(merged, isOwnPort)) > 1 {
		return false
	}
	d.removeEnds(func(end engine.End) bool { return slices.Contains(merged, end) })
	d.channels = append(d.channels, merged)
	return true
}

func (d *drawing) rename(old, name string) {
	class := d.classes[old]
	delete(d.classes, old)
	d.classes[name] = class
	d.setMultiple(name, slices.Contains(d.multiples, old))
	d.changeEnds(func(end *engine.End) {
		if end.Instance == old {
			end.Instance = name
		}
	})
}

func (d *drawing) setMultiple(name string, is bool) {
	if d.multiples = slices.DeleteFunc(slices.Clone(d.multiples), func(other string) bool { return other == name }); is {
		d.multiples = append(d.multiples, name)
	}
}

// part returns some instances with the channels among them.
func (d *drawing) part(names []string) *drawing {
	part := &drawing{classes: make(map[string]string), multiples: d.multiples, channels: d.channels}
	for _, name := range names {
		part.classes[name] = d.classes[name]
	}
	part.removeEnds(func(end engine.End) bool { return !slices.Contains(names, end.Instance) })
	return part
}

// absorb adds another drawing, whose instances get new names.
func (d *drawing) absorb(other *drawing, old, names []string) {
	for i, name := range names {
		d.classes[name] = other.classes[old[i]]
		d.setMultiple(name, slices.Contains(other.multiples, old[i]))
	}
	for _, ends := range other.channels {
		ends = slices.Clone(ends)
		for i, end := range ends {
			if k := slices.Index(old, end.Instance); k >= 0 {
				ends[i].Instance = names[k]
			} else {
				ends[i].Instance = behindPort
			}
		}
		d.channels = append(d.channels, ends)
	}
}

// While a cluster is ungrouped, these stand for the two sides of its ports.
const behindPort, beforePort = "<inside>", "<outside>"

func (d *drawing) group(names []string, instance, class string, portFor func(engine.End) string) *drawing {
	inner, channels := d.part(names), d.channels
	inner.channels, d.channels = nil, nil
	for _, ends := range channels {
		inside := only(ends, func(end engine.End) bool { return slices.Contains(names, end.Instance) })
		outside := only(ends, func(end engine.End) bool { return !slices.Contains(inside, end) })
		if len(inside) > 0 && len(outside) > 0 {
			port := portFor(inside[0])
			inner.ports = append(inner.ports, port)
			inside, outside = append(inside, engine.End{Port: port}), append(outside, engine.End{Instance: instance, Port: port})
		}
		if len(inside) > 0 {
			inner.channels = append(inner.channels, inside)
		}
		if len(outside) > 0 {
			d.channels = append(d.channels, outside)
		}
	}
	for _, name := range names {
		delete(d.classes, name)
	}
	d.classes[instance] = class
	return inner
}

func (d *drawing) ungroup(instance string, inner *drawing, old, names []string) {
	d.rename(instance, beforePort)
	delete(d.classes, beforePort)
	d.absorb(inner, old, names)
	for _, port := range inner.ports {
		if a, b := (engine.End{Instance: beforePort, Port: port}), (engine.End{Instance: behindPort, Port: port}); d.channelOf(a) >= 0 && d.channelOf(b) >= 0 {
			d.connect(a, b)
		}
	}
	var kept [][]engine.End
	for _, ends := range d.channels {
		left := only(ends, func(end engine.End) bool { return end.Instance != beforePort && end.Instance != behindPort })
		if len(left) > 1 || len(left) == len(ends) || len(left) == 1 && slices.Contains(d.multiples, left[0].Instance) {
			kept = append(kept, left)
		}
	}
	d.channels = kept
}
