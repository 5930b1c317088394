// Package ports connects the ports of a system to files, sockets, the console and traces.
//
// An INI file has a section for each port, whose type selects an [Adapter].
// The scheduler treats an adapter as a process that always offers the same messages.
package ports

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sojourn/engine/internal/host"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/vm"
)

// An Offer is a message that an adapter sends or receives.
type Offer struct {
	Message string
	Arity   int
	ToModel bool // the adapter sends it; such a message has one argument
	// Ready must be evaluated again after every message with this adapter, and after [host.Host.Arrived].
	// It never fails.
	Ready func(m *vm.Machine) bool
	// Peek returns the argument of a message to the model without consuming it, since a reception condition may refuse it.
	Peek func(m *vm.Machine) vm.Value
	// Done is called when the message has passed. It consumes what Peek gave, or acts on the model's arguments.
	Done func(m *vm.Machine, arguments []vm.Value)
}

// An Adapter is the far side of a system's port.
type Adapter interface {
	Offers() []Offer
	// Awaiting reports whether the outside world may still enable an offer.
	// Input can come with the end, so after it turns false, look at [host.Host.Arrived] once more.
	Awaiting() bool
	// Close must be called before the host is closed.
	Close() error
	// Clone returns an adapter in the same state, for a clone of the host and the model's clock that goes with that.
	Clone(h *host.Host, now *float64) Adapter
}

// A kind is a type of adapter.
type kind struct {
	required, optional []string // keys
	open               func(*section, *host.Host) (Adapter, error)
}

var kinds = map[string]kind{
	"Console":      {nil, nil, openConsole},
	"FileIn":       {[]string{"filename"}, []string{"read_buffer_size"}, openFileIn},
	"FileOut":      {[]string{"filename"}, []string{"mode"}, openFileOut},
	"SocketClient": {[]string{"hostname", "port_number"}, []string{"read_buffer_size"}, openSocketClient},
	"SocketServer": {[]string{"port_number"}, []string{"hostname", "read_buffer_size"}, openSocketServer},
	"Trace":        {nil, []string{"name", "timeUnit", "tracingEnabled", "traceStartAfter", "traceStopSize"}, openTrace},
}

// Open returns an adapter for each port, in order. It opens nothing unless every port has a section with the right keys.
func Open(iniPath string, ports []string, h *host.Host) ([]Adapter, error) {
	sections, err := readSections(iniPath)
	if err != nil {
		return nil, err
	}
	portKinds := make([]kind, len(ports))
	for i, port := range ports {
		s := sections[port]
		if s == nil {
			others := slices.DeleteFunc(slices.Collect(maps.Keys(sections)), func(name string) bool { return slices.Contains(ports, name) })
			return nil, fmt.Errorf("%s: there is no section [%s] for the system's port of that name%s",
				iniPath, port, spell.Suggest(port, slices.Values(others)))
		}
		if portKinds[i], err = kindOf(s, h); err != nil {
			return nil, err
		}
	}
	var adapters []Adapter
	for i, port := range ports {
		adapter, err := portKinds[i].open(sections[port], h)
		if err != nil {
			for _, opened := range adapters {
				err = errors.Join(err, opened.Close())
			}
			return nil, err
		}
		adapters = append(adapters, adapter)
	}
	return adapters, nil
}

func kindOf(s *section, h *host.Host) (kind, error) {
	if err := s.require("type"); err != nil {
		return kind{}, err
	}
	name, err := s.choice("type", slices.Sorted(maps.Keys(kinds))...)
	if err != nil {
		return kind{}, err
	}
	k := kinds[name]
	known := slices.Concat([]string{"type"}, k.required, k.optional)
	for _, e := range s.entries {
		if slices.ContainsFunc(known, e.hasKey) {
			continue
		}
		// A misspelt key would silently change the run. Any other may be one that Rotalumis ignores too.
		if suggestion := spell.Suggest(e.key, slices.Values(known)); suggestion != "" {
			return kind{}, s.errorf(e.key, "a %s has no key %s%s", name, e.key, suggestion)
		}
		fmt.Fprintln(h.Stderr(), s.errorf(e.key, "warning: a %s ignores the key %s; its keys are %s", name, e.key, strings.Join(known, ", ")))
	}
	return k, s.require(k.required...)
}
