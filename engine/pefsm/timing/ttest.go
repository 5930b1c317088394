package timing

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	firstSamples = 16 // at each end of the gaps, to learn the noise
	margin       = 4  // standard errors on either side of an estimate
)

// An interval is an estimate with its bounds.
type interval struct{ value, low, high float64 }

// A sample is a time from each of several rounds.
type sample []float64

func (s sample) median() float64 {
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[len(s)/2] + sorted[(len(s)-1)/2]) / 2
}

// spread estimates the standard deviation from the median distance between two times, which outliers do not move.
func (s sample) spread() float64 {
	var distances sample
	for lag := 1; lag <= 8; lag++ {
		for i := lag; i < len(s); i++ {
			distances = append(distances, math.Abs(s[i]-s[i-lag]))
		}
	}
	return distances.median() / 0.954
}

// medianError is the standard error of the median of n times with some spread.
func medianError(spread float64, n int) float64 { return 1.2533 * spread / math.Sqrt(float64(n)) }

// meanAndError returns the mean and its standard error.
func (s sample) meanAndError() (float64, float64) {
	mean, deviation := stat.MeanStdDev(s, nil)
	return mean, deviation / math.Sqrt(float64(len(s)))
}

// A timed body is what a t-test has found.
type timed struct {
	interval
	varies  bool
	outputs []interval // since the body's input
}

// A tTest times one body. With a gap g, the probe's response is R* + max(0, S - g), where S is the body's time.
type tTest struct {
	*driver
	epsilon float64
	far     float64  // a gap at which the body has ended
	free    sample   // responses at that gap: R*
	queued  sample   // answers at no gap: S + R*
	outputs []sample // of the body
}

func (t *tTest) time(ctx context.Context) (timed, error) {
	if err := t.calibrate(ctx); err != nil {
		return timed{}, err
	}
	if err := t.expand(ctx); err != nil {
		return timed{}, err
	}
	if err := t.gather(ctx, firstSamples); err != nil {
		return timed{}, err
	}
	// Take so many that a delay of a quarter of the error aimed at stands out from the noise.
	repeats := 3
	if size := t.size(); t.isSteady() && size > 0 {
		needed := 2 * math.Pow(margin*medianError(t.free.spread(), 1)/(t.options.Epsilon*size/4), 2)
		if t.virtual && t.free.spread() > 1e-6*size {
			needed = max(4*needed, 200)
		}
		repeats = max(repeats, int(min(needed, float64(t.budget()))))
		if err := t.gather(ctx, repeats); err != nil {
			return timed{}, err
		}
	}
	if !t.isSteady() {
		return t.average(ctx)
	}
	if !t.virtual { // each step costs as many rounds again
		repeats = min(repeats, max(t.samples/24, 3))
	}
	return t.bisect(ctx, repeats)
}

// budget is the most rounds at one gap. In real time, noise alone gets fewer: a busy computer would use them all, for
// little gain.
func (t *tTest) budget() int {
	if t.virtual || t.varies() {
		return t.samples
	}
	return max(t.samples/4, firstSamples)
}

// expand doubles the gap until the response stops falling. It starts where the calibration has seen a round end.
func (t *tTest) expand(ctx context.Context) error {
	t.far = t.calm
	previous := math.Inf(1)
	for range 8 {
		r, err := t.run(ctx, t.far)
		if err != nil {
			return err
		}
		if response := r.answer - r.gap; response > previous-t.far/4 {
			t.far /= 2
			break
		}
		previous, t.far = r.answer-r.gap, 2*t.far
	}
	return nil
}

// gather takes rounds at no gap and at the far gap in turn, so that a drift meets both alike, until there are n.
func (t *tTest) gather(ctx context.Context, n int) error {
	for len(t.free) < n {
		r, err := t.run(ctx, 0)
		if err != nil {
			return err
		}
		t.queued = append(t.queued, r.answer)
		if r, err = t.run(ctx, t.far); err != nil {
			return err
		}
		t.free = append(t.free, r.answer-r.gap)
		if t.outputs == nil {
			t.outputs = make([]sample, len(r.outputs))
		}
		for i, at := range r.outputs {
			t.outputs[i] = append(t.outputs[i], at)
		}
	}
	return nil
}

// size is a first estimate of the body's time.
func (t *tTest) size() float64 { return max(t.queued.median()-t.free.median(), 0) }

// resolution is the least difference between times that rounding leaves alone.
func (t *tTest) resolution() float64 { return 1e-12*math.Abs(t.box.Now()) + 1e-9*t.span }

// varies reports whether the body's time adds more to the answers' spread than chance explains, and enough to matter.
func (t *tTest) varies() bool {
	chance := 1 + 5/math.Sqrt(float64(len(t.free)))
	return t.queued.spread() > chance*t.free.spread()+t.options.Epsilon*t.size()/2+t.resolution()
}

// isSteady reports whether there is one gap at which the probe stops being late, and the noise lets it be found.
func (t *tTest) isSteady() bool {
	return !t.varies() && t.free.spread() <= t.size()/10+t.resolution()
}

// bisect halves the gap until the probe is late, and then closes in on the least gap at which it is not.
func (t *tTest) bisect(ctx context.Context, repeats int) (timed, error) {
	least, noise := t.free.median(), t.free.spread()
	tolerance := margin*math.Hypot(medianError(noise, repeats), medianError(noise, len(t.free))) + t.resolution()
	size := t.size()
	low, high := 0.0, min(t.far, 2*size+4*tolerance) // the gaps asked for
	found := interval{size, 0, high}                 // by the gaps that were achieved
	for high-low > max(t.epsilon*low, tolerance/2) {
		gap := (low + high) / 2
		var gaps, responses sample
		for range repeats {
			r, err := t.run(ctx, gap)
			if err != nil {
				return timed{}, err
			}
			gaps, responses = append(gaps, r.gap), append(responses, r.answer-r.gap)
		}
		if responses.median() > least+tolerance {
			low, found.low = gap, gaps.median()
		} else {
			high, found.high = gap, gaps.median()
		}
	}
	// The delay at no gap is a second measure of the same time. The bounds take in both, so that a step which a
	// disturbance sent the wrong way widens them. They also allow for a variation too small to be called one.
	jitter := math.Sqrt(max(math.Pow(t.queued.spread(), 2)-noise*noise, 0))
	slack := margin*medianError(jitter, len(t.queued)) + jitter/4
	found.low = max(min(found.low, found.high, size)-tolerance/2-slack, 0)
	found.high = max(found.high, size) + tolerance + slack
	result := timed{interval: found}
	for _, s := range t.outputs {
		at, half := s.median(), margin*medianError(s.spread(), len(s))+s.spread()/4+t.resolution()
		result.outputs = append(result.outputs, interval{at, at - half, at + half})
	}
	return result, nil
}

// average finds the mean of a time that has no one gap to close in on: it is the mean delay of a probe sent at once.
func (t *tTest) average(ctx context.Context) (timed, error) {
	var result timed
	n := max(len(t.free), t.samples/4) // no fewer, as a short sample misses rare long times
	for {
		t.far = max(t.far, 2*slices.Max(t.queued))
		t.calm = max(t.calm, t.far)
		if err := t.gather(ctx, n); err != nil {
			return result, err
		}
		queued, queuedError := t.queued.meanAndError()
		free, freeError := t.free.meanAndError()
		mean, half := max(queued-free, 0), margin*math.Hypot(queuedError, freeError)+t.resolution()
		result.interval = interval{mean, max(mean-half, 0), mean + half}
		if half <= 4*t.epsilon*mean || n >= t.budget() {
			break
		}
		n = min(2*n, t.budget())
	}
	result.varies = t.varies()
	for _, s := range t.outputs {
		at, standardError := s.meanAndError()
		half := margin*standardError + t.resolution()
		result.outputs = append(result.outputs, interval{at, at - half, at + half})
	}
	return result, nil
}
