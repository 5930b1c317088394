package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/engine/internal/peek"
	"sojourn/engine/internal/scenario"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// scenarioSteps is how long [Model.CheckScenarios] looks, unless the options set a limit.
const scenarioSteps = 5_000_000

// A lookout is a scenario in a run. It has a search, or else a reason why there is none.
type lookout struct {
	Scenario
	search   *scenario.Search
	obstacle string
}

// lifelineOf returns the innermost lifeline that holds a process, or -1.
func (s Scenario) lifelineOf(path string) int {
	found := -1
	for i, l := range s.Lifelines {
		if isWithin(path, l.Instance) && (found < 0 || len(l.Instance) > len(s.Lifelines[found].Instance)) {
			found = i
		}
	}
	return found
}

// isWithin reports whether a path is that of an instance, of a copy of it, or of something inside it.
func isWithin(path, instance string) bool {
	rest, ok := strings.CutPrefix(strings.ReplaceAll(path, " ", ""), strings.ReplaceAll(instance, " ", ""))
	return ok && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

func (l *lookout) start(run *sim.Run, glass *peek.Glass) {
	if err := l.fits(run); err != nil {
		l.obstacle = err.Error()
		return
	}
	names := make([]string, len(l.Lifelines))
	for i, lifeline := range l.Lifelines {
		names[i] = lifeline.Instance
	}
	expected := make([]scenario.Expected, len(l.Messages))
	for i, e := range l.Messages {
		expected[i] = l.expect(e, glass)
	}
	l.search = scenario.Start(run, glass, names, l.lifelineOf, expected)
}

func (s Scenario) fits(run *sim.Run) error {
	if len(s.Messages) == 0 {
		return errors.New("it has no messages")
	}
	var paths []string
	for _, path := range run.Processes() {
		paths = append(paths, path)
	}
	for _, l := range s.Lifelines {
		if !slices.ContainsFunc(paths, func(path string) bool { return isWithin(path, l.Instance) }) {
			return fmt.Errorf("the model has no instance %s%s", l.Instance, Suggest(l.Instance, cutToDepthOf(l.Instance, paths)))
		}
	}
	return s.Validate()
}

// cutToDepthOf returns the paths without the parts that lie deeper than an instance does.
func cutToDepthOf(instance string, paths []string) (cut []string) {
	depth := strings.Count(instance, ".") + 1
	for _, path := range paths {
		parts := strings.Split(path, ".")
		cut = append(cut, strings.Join(parts[:min(depth, len(parts))], "."))
	}
	return cut
}

// expect takes a message that is valid.
func (s Scenario) expect(e Exchange, glass *peek.Glass) scenario.Expected {
	timing, _ := ParseTiming(e.Time)
	expected := scenario.Expected{
		From: s.lifeline(e.From), To: s.lifeline(e.To), Name: e.Message,
		Relative: timing.Relative, Earliest: timing.From, Latest: timing.To,
		Label: e.Message + "(" + strings.Join(e.Arguments, ", ") + ")", ConditionText: e.Condition, TimeText: e.Time,
	}
	if condition, err := peek.Parse(e.Condition); err == nil {
		expected.Condition = &condition
	}
	for _, text := range e.Arguments {
		var argument scenario.Argument
		if c, ok := syntax.ParseConstant(text); ok {
			argument.Constant = new(glass.Constant(c))
		} else if text != AnyArgument {
			argument.Name = text
		}
		expected.Arguments = append(expected.Arguments, argument)
	}
	return expected
}

func (l *lookout) sighting() Sighting {
	if l.search == nil {
		return Sighting{Scenario: l.Name, Matched: make([]bool, len(l.Messages)), Differed: -1, Text: cmp.Or(l.obstacle, "the run has not begun")}
	}
	v := l.search.Verdict()
	return Sighting{l.Name, v.Seen, v.Time, v.Matched, v.Differed, v.Text}
}

// CheckScenarios runs the model until it has shown all of o.Scenarios, reaches a limit, or stop returns true.
// Accuracy does not end this run. Stop may be nil, and is called on another goroutine.
// A run-time error before that comes with the sightings so far.
func (m *Model) CheckScenarios(o Options, stop func() bool) ([]Sighting, error) {
	r, err := m.runUntil(o, stop, func(r *Run) bool {
		return !slices.ContainsFunc(r.lookouts, func(l lookout) bool { return l.search != nil && !l.search.IsSeen() })
	})
	if r == nil {
		return nil, err
	}
	return r.Report().Scenarios, err
}

// RecordScenario runs the model, and returns the first messages between some lifelines, or between the
// instances of the system if there are none. It has the lifelines that take part. Stop is as for [Model.CheckScenarios].
func (m *Model) RecordScenario(o Options, lifelines []Lifeline, messages int, stop func() bool) (Scenario, error) {
	s := Scenario{Lifelines: slices.Clone(lifelines)}
	if system := m.System(); len(lifelines) == 0 && system != nil {
		for _, instance := range system.Instances {
			s.Lifelines = append(s.Lifelines, Lifeline{Instance: instance.Name})
		}
	}
	isListening := false
	_, err := m.runUntil(o, stop, func(r *Run) bool {
		if !isListening {
			isListening = true
			r.sim.Listen(func(int) bool { return true }, func(message *sim.Message) {
				if len(s.Messages) < messages {
					s.record(message)
				}
			})
		}
		return len(s.Messages) == messages
	})
	if len(lifelines) == 0 {
		s.Lifelines = slices.DeleteFunc(s.Lifelines, func(l Lifeline) bool {
			return !slices.ContainsFunc(s.Messages, func(e Exchange) bool { return e.From == l.Instance || e.To == l.Instance })
		})
	}
	return s, err
}

// record leaves out Reals and times, which mostly depend on the seed.
func (s *Scenario) record(m *sim.Message) {
	from, to := s.lifelineOf(m.From.Path), s.lifelineOf(m.To.Path)
	if from < 0 || to < 0 || from == to {
		return
	}
	e := Exchange{From: s.Lifelines[from].Instance, To: s.Lifelines[to].Instance, Message: m.Name}
	for _, v := range m.Arguments {
		const longest = 24
		text, ok := vm.Literal(v)
		if !ok || v.IsReal() || v.IsFloat() || len(text) > longest {
			text = AnyArgument
		}
		e.Arguments = append(e.Arguments, text)
	}
	s.Messages = append(s.Messages, e)
}

// runUntil asks isDone before the first step, and then at growing distances, so that the run goes little further than it must.
func (m *Model) runUntil(o Options, stop func() bool, isDone func(*Run) bool) (*Run, error) {
	if o.KeepGoing = true; o.Steps == 0 && o.Until == 0 {
		o.Steps = scenarioSteps
	}
	r, err := m.Start(o)
	if err != nil {
		return nil, err
	}
	defer r.interruptWhen(stop)()
	const longestStride = 1 << 14
	for ended := r.Advance(0); ended == Running && !isDone(r); {
		ended = r.Advance(min(1+r.sim.Steps/8, longestStride))
	}
	if report := r.Report(); report.Error != nil && !isDone(r) {
		err = report.Error
	}
	return r, errors.Join(err, r.Close())
}
