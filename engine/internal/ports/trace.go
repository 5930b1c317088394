package ports

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/spell"
	"sojourn/engine/internal/vm"
)

// A trace writes the ETF format of Eclipse TRACE4CPS, with six significant digits as Rotalumis does.
type trace struct {
	file       *host.Writer // nil if tracing is off, or over
	startAfter float64
	stopSize   int64 // 0 for no limit
	size       int64
	line       []byte

	resources      map[string]resource
	signals        map[string]*signal
	claims, events int
	clock          *float64 // the model's time, at which the signals end
}

type resource struct {
	number    int
	hasOffset bool
}

type signal struct {
	number       int
	isSet        bool
	since, value float64
}

func openTrace(settings *section, h *host.Host) (Adapter, error) {
	t := &trace{resources: make(map[string]resource), signals: make(map[string]*signal)}
	unit, unitErr := settings.choice("timeUnit", "SECONDS", "NANOSECONDS", "MICROSECONDS", "MILLISECONDS", "MINUTES", "HOURS", "DAYS")
	enabled, enabledErr := settings.choice("tracingEnabled", "true", "false", "1", "0")
	var startErr, stopErr error
	t.startAfter, startErr = settings.number("traceStartAfter")
	t.stopSize, stopErr = settings.count("traceStopSize")
	if err := cmp.Or(unitErr, enabledErr, startErr, stopErr); err != nil {
		return nil, err
	}
	if enabled == "false" || enabled == "0" {
		return t, nil
	}
	var err error
	if t.file, err = h.Create(cmp.Or(settings.text("name"), settings.name)+".etf", false); err != nil {
		return nil, settings.errorf("name", "%w", err)
	}
	return t, t.writef("TU %s\nO 0\n", unit)
}

func (t *trace) Offers() []Offer {
	offer := func(message string, arity int, act func(*vm.Machine, []vm.Value) error) Offer {
		return Offer{Message: message, Arity: arity, Ready: always, Done: func(m *vm.Machine, arguments []vm.Value) {
			if t.file != nil {
				t.clock = &m.Now
				builtin.Check(m, act(m, arguments))
			}
		}}
	}
	return []Offer{
		offer("registerResource", 4, t.registerResource),
		offer("claim", 6, t.claim),
		offer("event", 2, t.event),
		offer("registerSignal", 3, t.registerSignal),
		offer("set", 2, t.set),
	}
}

func (t *trace) Awaiting() bool { return false }

func (t *trace) Clone(h *host.Host, now *float64) Adapter {
	clone := new(*t)
	clone.file, clone.line, clone.resources, clone.signals = t.file.Clone(h), nil, maps.Clone(t.resources), maps.Clone(t.signals)
	for id, s := range t.signals {
		clone.signals[id] = new(*s)
	}
	if t.clock != nil {
		clone.clock = now
	}
	return clone
}

func (t *trace) writef(format string, args ...any) error {
	if t.stopSize > 0 && t.size >= t.stopSize {
		return nil
	}
	t.line = fmt.Appendf(t.line[:0], format, args...)
	t.size += int64(len(t.line))
	_, err := t.file.Write(t.line)
	return err
}

func (t *trace) registerResource(m *vm.Machine, arguments []vm.Value) error {
	id, capacity, hasOffset := m.WantText(arguments[0]).String(), m.WantNumber(arguments[1]), m.WantBool(arguments[2])
	if _, known := t.resources[id]; known {
		return fmt.Errorf("the trace already has a resource %q", id)
	}
	r := resource{len(t.resources), hasOffset}
	t.resources[id] = r
	return t.writef("R %d %.6g %t; %s\n", r.number, capacity, hasOffset, m.WantText(arguments[3]))
}

func (t *trace) claim(m *vm.Machine, arguments []vm.Value) error {
	start, end, id := m.WantNumber(arguments[0]), m.WantNumber(arguments[1]), m.WantText(arguments[2]).String()
	amount, attributes := m.WantNumber(arguments[3]), m.WantText(arguments[5])
	r, known := t.resources[id]
	if !known {
		return fmt.Errorf("the resource %q is claimed before any registerResource for it%s", id, spell.Suggest(id, maps.Keys(t.resources)))
	}
	if end < t.startAfter {
		return nil
	}
	offset := ""
	if r.hasOffset {
		offset = fmt.Sprintf("%.6g ", m.WantNumber(arguments[4]))
	}
	t.claims++
	return t.writef("C %d %.6g %.6g %d %s%.6g; %s\n", t.claims-1, start, end, r.number, offset, amount, attributes)
}

func (t *trace) event(m *vm.Machine, arguments []vm.Value) error {
	time, attributes := m.WantNumber(arguments[0]), m.WantText(arguments[1])
	if time < t.startAfter {
		return nil
	}
	t.events++
	return t.writef("E %d %.6g; %s\n", t.events-1, time, attributes)
}

// registerSignal ignores the kind of signal, since set is the only message that changes one.
func (t *trace) registerSignal(m *vm.Machine, arguments []vm.Value) error {
	id := m.WantText(arguments[0]).String()
	if t.signals[id] != nil {
		return fmt.Errorf("the trace already has a signal %q", id)
	}
	s := &signal{number: len(t.signals)}
	t.signals[id] = s
	return t.writef("S %d ; %s\n", s.number, m.WantText(arguments[2]))
}

func (t *trace) set(m *vm.Machine, arguments []vm.Value) error {
	id, value := m.WantText(arguments[0]).String(), m.WantNumber(arguments[1])
	s := t.signals[id]
	if s == nil {
		return fmt.Errorf("the signal %q is set before any registerSignal for it%s", id, spell.Suggest(id, maps.Keys(t.signals)))
	}
	err := t.endFragment(s)
	s.isSet, s.since, s.value = true, m.Now, value
	return err
}

func (t *trace) isShown(s *signal) bool { return s.isSet && *t.clock >= t.startAfter }

func (t *trace) endFragment(s *signal) error {
	if !t.isShown(s) {
		return nil
	}
	return t.writef("F %d %.6g %.6g %.6g 0 0\n", s.number, max(s.since, t.startAfter), *t.clock, s.value)
}

// Close ends each signal at the time that the run has reached, followed by Rotalumis's end mark.
func (t *trace) Close() error {
	if t.file == nil {
		return nil
	}
	var err error
	for _, id := range slices.Sorted(maps.Keys(t.signals)) {
		if s := t.signals[id]; t.isShown(s) {
			err = cmp.Or(err, t.endFragment(s), t.writef("F %d %.6g %.6g -1 0.0 0.0\n", s.number, *t.clock, *t.clock))
		}
	}
	err = cmp.Or(t.file.Close(), err)
	t.file = nil
	return err
}
