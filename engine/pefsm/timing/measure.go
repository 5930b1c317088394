package timing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Measure runs the tests against an implementation, and returns an estimate for each transition asked for. A sequence
// that the implementation will not follow leaves its transitions without a value. If the implementation fails or the
// context ends, the error comes with the estimates so far.
func Measure(ctx context.Context, tests Tests, box Implementation, options Options) ([]Estimate, error) {
	t, err := newTester(tests, box, options)
	if err != nil {
		return nil, err
	}
	wanted := t.options.Transitions
	t.progress.Total = len(wanted)
	for _, transition := range wanted {
		t.progress.Transition = transition
		t.report()
		if err = cmp.Or(ctx.Err(), t.measure(ctx, tests.Transitions[transition])); err != nil {
			break
		}
		t.progress.Done++
		t.progress.Estimates = append(t.progress.Estimates, t.estimate(tests.Transitions[transition]))
	}
	t.report()
	// Later sequences have shown more of the implementation's habit, so all are estimated again.
	estimates := make([]Estimate, t.progress.Done)
	for i := range estimates {
		estimates[i] = t.estimate(tests.Transitions[wanted[i]])
	}
	return estimates, err
}

type tester struct {
	*graph
	tests    Tests
	box      Implementation
	options  Options
	virtual  bool
	progress Progress

	fresh, lost bool // the implementation has had no message yet; its state is unknown
	results     []result
}

// A result is that of the t-test of a whole body.
type result struct {
	timed
	body    []int
	failure string
}

func newTester(tests Tests, box Implementation, o Options) (*tester, error) {
	_, virtual := box.(*simulated)
	timeout, samples := DefaultTimeout, 200
	if virtual {
		timeout, samples = math.Inf(1), 20_000
	}
	o.Epsilon, o.Timeout, o.Samples = cmp.Or(o.Epsilon, DefaultEpsilon), cmp.Or(o.Timeout, timeout), cmp.Or(o.Samples, samples)
	switch {
	case !(o.Epsilon > 0 && o.Epsilon < 1):
		return nil, fmt.Errorf("the relative error must be above 0 and below 1, not %g", o.Epsilon)
	case !(o.Timeout > 0):
		return nil, fmt.Errorf("the timeout must be above 0, not %g", o.Timeout)
	case o.Samples < firstSamples:
		return nil, fmt.Errorf("the noise cannot be judged from %d samples: at least %d are needed", o.Samples, firstSamples)
	}
	if o.Transitions == nil {
		for t := range tests.Transitions {
			o.Transitions = append(o.Transitions, t)
		}
	}
	for _, t := range o.Transitions {
		if t < 0 || t >= len(tests.Transitions) {
			return nil, fmt.Errorf("there is no transition %d: the machine has %d", t, len(tests.Transitions))
		}
	}
	return &tester{graph: newGraph(tests.Machine), tests: tests, box: box, options: o, virtual: virtual, fresh: true}, nil
}

func (t *tester) report() {
	if t.options.Progress != nil {
		t.options.Progress(t.progress)
	}
}

// whole returns a sequence whose body goes on to where the implementation takes an input, and its result so far.
func (t *tester) whole(sequence int) (Sequence, *result) {
	s := t.tests.Sequences[sequence]
	n := slices.IndexFunc(s.Probe, func(i int) bool { return t.Transitions[i].Input != "" })
	s.Body, s.Probe = slices.Concat(s.Body, s.Probe[:n]), s.Probe[n:]
	if i := slices.IndexFunc(t.results, func(r result) bool { return slices.Equal(r.body, s.Body) }); i >= 0 {
		return s, &t.results[i]
	}
	return s, nil
}

// measure runs the t-tests that a transition needs and that have not been run.
func (t *tester) measure(ctx context.Context, test Test) error {
	for _, term := range test.Terms {
		s, done := t.whole(term.Sequence)
		if done != nil {
			continue
		}
		epsilon := t.options.Epsilon / 4
		if t.virtual || t.isSubtracted(term.Sequence) { // a small difference of large times needs them closely
			epsilon /= 64
		}
		found, err := (&tTest{driver: t.driver(s), epsilon: epsilon}).time(ctx)
		r := result{timed: found, body: s.Body}
		if lost, ok := errors.AsType[*lostError](err); ok {
			r.failure = lost.reason
		} else if err != nil {
			return err
		}
		t.lost = t.lost || s.Restart
		t.results = append(t.results, r)
	}
	return nil
}

func (t *tester) isSubtracted(sequence int) bool {
	return slices.ContainsFunc(t.tests.Transitions, func(test Test) bool {
		return len(test.Terms) > 1 && slices.ContainsFunc(test.Terms, func(term Term) bool { return term.Sequence == sequence })
	})
}

// estimate adds up a transition's terms, and their errors.
func (t *tester) estimate(test Test) Estimate {
	none := Estimate{Transition: test.Transition, Value: math.NaN(), Low: math.NaN(), High: math.NaN(), Note: test.Reason}
	if test.Class == Untestable {
		return none
	}
	e := Estimate{Transition: test.Transition}
	var notes []string
	for _, term := range test.Terms {
		_, r := t.whole(term.Sequence)
		if r.failure != "" {
			none.Note = r.failure
			return none
		}
		x := r.interval
		if n := len(t.tests.Sequences[term.Sequence].Body); n < len(r.body) {
			var note string
			if x, note = t.part(r, n); !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
		e.Value += term.Factor * x.value
		e.Low += min(term.Factor*x.low, term.Factor*x.high)
		e.High += max(term.Factor*x.low, term.Factor*x.high)
		e.Varies = e.Varies || r.varies
	}
	if e.High < 0 {
		none.Note = "the compound with it took less time than that without it, so the service times depend on more than the transition"
		return none
	}
	e.Value, e.Low = max(e.Value, 0), max(e.Low, 0)
	if e.Varies && len(test.Terms) == 1 && len(notes) == 0 {
		notes = append(notes, "the time varies, and this is its mean")
	} else if e.Varies {
		notes = append(notes, "its time or a neighbour's varies, and this is its mean")
	}
	if e.Low == 0 {
		notes = append(notes, "it cannot be told from 0")
	} else if max(e.High-e.Value, e.Value-e.Low) > t.options.Epsilon*e.Value {
		notes = append(notes, fmt.Sprintf("the bounds are wider than %.3g%%", 100*t.options.Epsilon))
	}
	if transition := t.Transitions[test.Transition]; transition.Input == "" && transition.Waits && !t.virtual {
		notes = append(notes, "it has no input, so any wait before it is counted in")
	}
	e.Note = strings.Join(notes, "; ")
	return e
}

// A habit is when the implementation sends its outputs, as far as the bodies that end with one show it.
type habit struct {
	atEnd  bool    // there are such bodies, and none has time left after its output
	before float64 // the share of a service that may still follow its output unnoticed
	after  float64 // the seconds that an output may take to be seen
	early  sample  // the share of a service that follows its output
}

func (t *tester) habit() (h habit) {
	h.before, h.after = math.Inf(1), math.Inf(1)
	for _, r := range t.results {
		if r.failure != "" || r.low == 0 || t.Transitions[r.body[len(r.body)-1]].Output == "" {
			continue
		}
		last := r.outputs[len(r.outputs)-1]
		if len(r.body) == 1 {
			h.early = append(h.early, min(max(1-last.value/r.value, 0), 1))
		}
		h.before = min(h.before, (r.high-last.low)/r.value)
		h.after = min(h.after, max(last.high-r.low, 0))
		if last.high < r.low {
			h.before = math.Inf(-1)
		}
	}
	h.atEnd = !math.IsInf(h.before, 0)
	return h
}

// part returns the time of the first n transitions of a body, the last of which has an output. They end between that
// output and the next, and only the implementation's habit elsewhere can say where.
func (t *tester) part(r *result, n int) (interval, string) {
	_, outputs := t.messages(r.body[:n])
	k, h := len(outputs)-1, t.habit()
	x := r.outputs[k]
	if h.atEnd {
		x.low, x.high = x.low-h.after, x.high*(1+max(h.before, 0))
		return x, "assumes that an output within a compound ends its service, as all that could be checked do"
	}
	if x.high = r.high; k+1 < len(r.outputs) {
		x.high = min(x.high, r.outputs[k+1].high)
	}
	x.low = min(x.low, x.high)
	x.value = (x.low + x.high) / 2
	if len(h.early) > 0 && len(outputs) == n && h.early.median() < 0.9 {
		early, end := h.early.median(), 0.0
		for _, output := range r.outputs[:n] {
			end += (output.value - end) / (1 - early)
		}
		x.value = min(max(end, x.low), x.high)
	}
	return x, "only the outputs of a compound bound it, and they may come before their services end"
}
