// Package stats estimates long-run averages, with confidence intervals.
//
// Rewards are summed into an open batch, which costs a few additions each. What happens when a batch closes
// depends on the [Method]:
//
//   - The classic one (classic.go) is that of B.D. Theelen, "Performance Modelling for System-Level Design" (2004).
//   - The adaptive one keeps a bounded series of batches that double in size (series.go). From those it finds the
//     warm-up (warmup.go), tests whether they are long enough, and sizes the interval (analysis.go).
//
// An estimator is plain data. Judging it may fill a cache, but never changes a later verdict.
package stats

import (
	"fmt"
	"math"
	"unsafe"
)

// A Kind is what an estimator estimates.
type Kind uint8

// The kinds.
const (
	SampleAverage Kind = iota
	SampleVariance
	Quantile
	Maximum     // it has no interval
	TimeAverage // each reward weighted by how long it held
	TimeVariance
	RateAverage // reward per unit of model time
)

func (k Kind) String() string {
	return [...]string{"sample average", "sample variance", "quantile", "maximum", "time average", "time variance", "rate average"}[k]
}

// IsTimed reports whether rewards come with their time.
func (k Kind) IsTimed() bool { return k >= TimeAverage }

func (k Kind) isVariance() bool { return k == SampleVariance || k == TimeVariance }

// A Method is a way to find an interval.
type Method uint8

// The methods.
const (
	Adaptive Method = iota
	Classic
	Transient // Adaptive without a warm-up, for [Estimator.Overall]
)

// A Mark says how a reward relates to regenerative cycles.
type Mark uint8

// The marks. What precedes the first cycle is dropped.
const (
	NoCycles Mark = iota
	InCycle
	NewCycle
)

// ClassicBatchSize is the number of rewards in a batch of the classic method, unless a model sets another.
const ClassicBatchSize = 10_000

// An Estimator takes rewards, and says what they average to. What a reward needs comes first.
type Estimator struct {
	Samples     int64   // all rewards so far
	origin      float64 // rewards are summed as their distance from this one, in case the mean dwarfs the spread
	held, since float64 // the latest reward of a timed kind, as such a distance, and its time
	open        cycle
	Kind        Kind
	method      Method
	started     bool
	inCycles    bool
	isTransient bool
	cycles      int64 // those that have started
	cycleStart  int64 // the rewards before the latest
	opened      int64 // the rewards before the open batch

	batchSize int64
	closed    cycles // of the classic method
	series    series // of the adaptive one
	quantile  quantile
	maximum   float64
	sketch    sketch
}

// New returns an estimator. A quantile is of the median until [Estimator.SetShare], and has no classic method.
func New(kind Kind, method Method) Estimator {
	e := Estimator{Kind: kind, method: method, batchSize: firstBatchSize, maximum: math.Inf(-1), quantile: quantile{share: 0.5}}
	if e.isTransient = method == Transient; e.isTransient || kind == Quantile || kind == Maximum {
		e.method = Adaptive
	} else if method == Classic {
		e.batchSize = ClassicBatchSize
	}
	return e
}

// Clone returns a copy that shares nothing.
func (e *Estimator) Clone() Estimator {
	c := *e
	c.series, c.quantile, c.sketch = e.series.clone(), e.quantile.clone(), e.sketch.clone()
	return c
}

// Bytes returns about how much a clone holds beyond the struct.
func (e *Estimator) Bytes() int64 {
	return int64(len(e.series.batches)*int(unsafe.Sizeof(batch{})) + len(e.sketch.drawn)*int(unsafe.Sizeof(Drawn{})) +
		len(e.quantile.pages)*int(unsafe.Sizeof([pageSize]bin{})))
}

// IsClassic reports whether the estimator uses the classic method.
func (e *Estimator) IsClassic() bool { return e.method == Classic }

// Title returns the kind, with the share of a quantile.
func (e *Estimator) Title() string {
	if e.Kind == Quantile {
		return fmt.Sprint(e.quantile.share, " quantile")
	}
	return e.Kind.String()
}

// SetBatchSize sets the size of the classic method's batches, and the least size of the adaptive one's.
func (e *Estimator) SetBatchSize(size int64) {
	if e.method == Adaptive && size <= e.batchSize {
		return
	}
	for e.method == Adaptive && e.batchSize <= size/2 && len(e.series.batches) > 1 {
		e.series.pairUp()
		e.batchSize *= 2
	}
	e.batchSize = size
}

// SetShare makes a quantile the value that this share of the rewards does not exceed. It must precede the rewards.
func (e *Estimator) SetShare(share float64) { e.quantile.share = share }

// Take takes a reward, at a time that is not before Since, and reports whether a batch or cycle ended before it.
// Only a timed kind uses the time.
func (e *Estimator) Take(reward, now float64, mark Mark) (ended bool) {
	if e.Kind.IsTimed() {
		e.sketch.endHold(now - e.since)
		e.Elapse(now)
	}
	e.inCycles = mark != NoCycles
	if ended = e.ends(mark); ended {
		e.startBatch(reward)
	}
	if mark == NewCycle {
		e.cycles, e.cycleStart = e.cycles+1, e.Samples
	}
	if e.started {
		e.sketch.offer(reward, e.Samples, e.Kind == TimeAverage || e.Kind == TimeVariance)
	}
	switch {
	case e.Kind.IsTimed():
		e.Hold(reward)
		return ended
	case e.Kind == Quantile && e.started:
		e.quantile.add(reward)
	case e.Kind == Maximum && e.started:
		e.maximum = max(e.maximum, reward)
	}
	e.Add(reward)
	return ended
}

// ends reports whether a reward starts a batch. An adaptive one waits for the end of a cycle, after which the
// next is independent of it; but not for ever, or a cycle that never ends would hide a drift.
func (e *Estimator) ends(mark Mark) bool {
	const patience = 4
	size := e.Samples - e.opened
	switch {
	case !e.started:
		return mark != InCycle || e.isTransient
	case e.method == Classic && mark != NoCycles:
		return mark == NewCycle
	case mark == InCycle:
		size /= patience
	}
	return size >= e.batchSize
}

func (e *Estimator) startBatch(reward float64) {
	e.open.count = float64(e.Samples - e.opened)
	switch {
	case !e.started:
		e.started, e.origin, e.series.dropped = true, reward, e.Samples
	case e.method == Classic:
		e.closed.add(&e.open, e.Kind)
	default:
		e.closeBatch()
		e.origin = reward
	}
	e.open, e.opened = cycle{}, e.Samples
}

// Quiet returns the number of rewards up to which one that is marked as the latest was needs no call of Take.
// It needs only Elapse if it is timed, StartCycle if it starts one, and then Hold or Add; each small enough to be inlined.
func (e *Estimator) Quiet() int64 {
	switch {
	case !e.started || e.Kind == Quantile || e.Kind == Maximum:
		return 0
	case e.method == Classic && e.inCycles:
		return e.sketch.quiet()
	}
	return min(e.sketch.quiet(), e.opened+min(e.batchSize, math.MaxInt64-e.opened))
}

// Add adds a reward to the open batch.
func (e *Estimator) Add(reward float64) {
	d := reward - e.origin
	e.Samples++
	e.open.first += d
	e.open.second += d * d
}

// Elapse credits the open batch with the reward that was held until now.
func (e *Estimator) Elapse(now float64) {
	earned, duration := e.held, now-e.since
	if e.Kind != RateAverage {
		earned *= duration
	}
	e.since = now
	e.open.duration += duration
	e.open.first += earned
	e.open.second += e.held * earned
}

// Hold sets the reward of a timed kind.
func (e *Estimator) Hold(reward float64) {
	e.Samples++
	e.held = reward - e.origin
}

// StartCycle notes that the next reward starts one.
func (e *Estimator) StartCycle() {
	e.cycles++
	if e.cycleStart = e.Samples; e.method == Classic {
		e.startBatch(0)
	}
}

// Since returns the time of the latest reward of a timed kind.
func (e *Estimator) Since() float64 { return e.since }

// openCycle returns the open batch with the count of the rewards that have earned something.
func (e *Estimator) openCycle() cycle {
	c := e.open
	if c.count = float64(e.Samples - e.opened); e.Kind.IsTimed() {
		c.count--
	}
	return c
}
