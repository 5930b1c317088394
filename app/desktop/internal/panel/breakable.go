package panel

import (
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

// SelectedStatement returns where the selected element of a statechart or activity diagram begins to act. It may be nowhere.
func (b *Browser) SelectedStatement() syntax.Place {
	if kind := b.kind(); kind != diagram.Statechart && kind != diagram.Activity || b.CountSelected() != 1 {
		return syntax.Place{}
	}
	return b.catalog.FirstStatement(b.Board.Element().Place)
}

// SelectedMessages returns a breakpoint for each message of the instances, ports and channels that are selected in the structure.
func (b *Browser) SelectedMessages() (breakpoints []debug.Breakpoint) {
	in, selection := b.Cluster(), b.Diagram.Selection()
	if in == nil || slices.ContainsFunc(b.trail, func(s step) bool { return s.instance == "" }) {
		return nil
	}
	var path []string
	for _, s := range b.trail {
		path = append(path, s.instance)
	}
	add := func(instance *engine.Instance, port string, names []string) {
		for _, name := range names {
			found := debug.Breakpoint{Kind: debug.OnMessage, Process: strings.Join(append(slices.Clip(path), instance.Name), "."), Port: port, Message: name}
			if !slices.Contains(breakpoints, found) {
				breakpoints = append(breakpoints, found)
			}
		}
	}
	for i := range in.Instances {
		instance := &in.Instances[i]
		for _, port := range instance.Ports {
			chosen := slices.Contains(selection.Instances, instance.Name)
			for n, channel := range in.Channels {
				joined := slices.ContainsFunc(channel.Ends, func(e engine.End) bool { return e.Instance == instance.Name && e.Port == port.Name })
				leadsOut := slices.ContainsFunc(channel.Ends, func(e engine.End) bool { return e.Instance == "" && slices.Contains(selection.Ports, e.Port) })
				chosen = chosen || joined && (leadsOut || slices.Contains(selection.Channels, n))
			}
			if chosen {
				add(instance, port.Name, slices.Concat(port.Sends, port.Receives))
			}
		}
	}
	return breakpoints
}
