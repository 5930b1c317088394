package timing

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// A lostError says that the implementation would not follow a sequence. It ends that test, and not the others.
type lostError struct{ reason string }

func (e *lostError) Error() string { return e.reason }

// A driver takes an implementation through the rounds of one sequence.
type driver struct {
	*tester
	restart          bool
	inputs, outputs  []string
	first, probe     int // among the inputs: those that start the body and the probe
	earliest, answer int // among the outputs: the first after the preamble, and the probe's
	attempts         int // at one round
	samples          int // the most rounds at one gap

	span float64 // the longest that a round's work has taken
	calm float64 // how long to wait until the implementation is surely idle
}

func (t *tester) driver(s Sequence) *driver {
	d := &driver{tester: t, restart: s.Restart}
	count := func(walks ...[]int) (int, int) {
		inputs, outputs := t.messages(slices.Concat(walks...))
		return len(inputs), len(outputs)
	}
	d.first, d.earliest = count(s.Preamble)
	d.probe, d.answer = count(s.Preamble, s.Body)
	walk := slices.Concat(s.Preamble, s.Body, s.Probe)
	d.attempts, d.samples = 3, t.options.Samples
	if s.Restart {
		chance := t.chanceOf(walk) * t.rest[t.end(walk)]
		d.samples = max(int(float64(d.samples)*min(20*chance, 1)), firstSamples) // most attempts may be lost
		// So many that an implementation which keeps to the model does not fail them all.
		d.attempts += int(-25 / math.Log1p(-min(chance, 0.999)))
	} else {
		walk = append(walk, s.Postamble...)
	}
	d.inputs, d.outputs = t.messages(walk)
	return d
}

// A round holds times since the body's input was sent.
type round struct {
	begun   float64   // of the round's first input
	gap     float64   // of the probe's input
	outputs []float64 // of the body's outputs
	answer  float64   // of the probe's output
}

// run repeats a round until the implementation follows it.
func (d *driver) run(ctx context.Context, gap float64) (round, error) {
	var astray string
	silences := 0
	for attempt := 1; ; attempt++ {
		if d.restart && !d.fresh || d.lost {
			if err := d.box.Reset(ctx); err != nil {
				return round{}, err
			}
		}
		d.fresh, d.lost = false, true
		d.progress.Rounds++
		if !d.virtual || d.progress.Rounds%1024 == 0 {
			d.report()
		}
		r, seen, err := d.try(ctx, gap)
		if err != nil {
			return r, err
		}
		switch n := len(seen); {
		case n > len(d.outputs):
			astray = fmt.Sprintf("it sent %q when no output was due", seen[n-1])
		case n > 0 && seen[n-1] != d.outputs[n-1]:
			astray = fmt.Sprintf("it sent %q where %q was due", seen[n-1], d.outputs[n-1])
		case n < len(d.outputs):
			astray = fmt.Sprintf("%q did not come", d.outputs[n])
			silences++
		default:
			d.lost = false
			return r, nil
		}
		// Until a round has shown the scale of times, each silence costs a whole timeout.
		const maxSilences = 12
		if attempt >= d.attempts || !d.virtual && d.span == 0 && silences >= maxSilences {
			return r, &lostError{fmt.Sprintf("the implementation went another way %d times in a row: %s", attempt, astray)}
		}
	}
}

// try makes one attempt, and returns the outputs up to the first that is wrong.
func (d *driver) try(ctx context.Context, gap float64) (r round, seen []string, err error) {
	sent := make([]float64, len(d.inputs))
	at := d.box.Now()
	for i, input := range d.inputs {
		switch i {
		case d.first:
			at = d.box.Now() + d.calm
		case d.probe:
			at += gap
		}
		if sent[i], err = d.box.Send(ctx, input, at); err != nil {
			return r, nil, err
		}
	}
	start := sent[d.first]
	r.begun, r.gap = sent[0]-start, sent[d.probe]-start

	patience := d.options.Timeout
	if d.restart && !d.virtual && d.span > 0 {
		patience = min(patience, 20*d.span+0.05)
	}
	for i, due := range d.outputs {
		output, ok, err := d.box.Receive(ctx, d.box.Now()+patience)
		if err != nil || !ok {
			return r, seen, err
		}
		if seen = append(seen, output.Message); output.Message != due {
			return r, seen, nil
		}
		if i == d.answer {
			r.answer = output.At - start
		} else if i >= d.earliest && i < d.answer {
			r.outputs = append(r.outputs, output.At-start)
		}
	}
	if d.restart { // another walk may begin with the same outputs
		quiet := d.calm
		if d.virtual {
			quiet = math.Inf(1)
		}
		output, ok, err := d.box.Receive(ctx, d.box.Now()+quiet)
		if ok {
			seen = append(seen, output.Message)
		}
		return r, seen, err
	}
	return r, seen, nil
}

// calibrate finds how long a round's work takes, by sending rounds without pauses. What is left of one round delays
// the next, so the time up to the probe's output covers all of it.
func (d *driver) calibrate(ctx context.Context) error {
	const rounds = 7
	var spans []float64
	for range rounds {
		r, err := d.run(ctx, 0)
		if err != nil {
			return err
		}
		spans = append(spans, math.Abs(r.answer-r.begun))
		d.span = slices.Max(spans)
	}
	spans = spans[1:] // the first has the program's start in it
	d.span = max(slices.Max(spans), 1e-12)
	d.calm = 1.5 * d.span
	if d.span > 1.3*slices.Min(spans) {
		d.calm = max(d.calm, 4*sample(spans).median())
	}
	if d.virtual { // waiting is free
		d.calm = 50 * d.span
	}
	return nil
}
