// Package runner drives one run on its own goroutine, so that the window never waits for the engine.
package runner

import (
	"context"
	"sync"
	"time"

	"sojourn/engine"
)

const (
	// A slice is the steps between two looks at the controls. Its size adapts to take about sliceTime.
	// The cap bounds the wait when a model turns from fast steps to slow ones.
	sliceTime     = 2 * time.Millisecond
	maxSliceSteps = 1 << 15

	// Reports come at this interval, or less often if they would take over a hundredth of the time.
	reportInterval = 100 * time.Millisecond
	reportPatience = 100

	rateWindow = time.Second
)

// A Phase is what a run is doing.
type Phase uint8

// The phases.
const (
	Running Phase = iota
	Pausing       // it was asked to pause, and is still in a step
	Paused
	Ended // and its files are closed
)

// A Snapshot is a run at one moment.
type Snapshot struct {
	Phase    Phase
	Report   engine.Report
	Elapsed  time.Duration // the wall time spent on steps
	Rate     float64       // steps a second: lately while it runs, and over the whole run once it has ended
	Silence  time.Duration // how long it has been running without news; this grows in an endless step
	Question *Question     // what the model is waiting to hear, if anything
	Err      error         // why the run could not start, or could not close its files
}

// A Question asks whether the model may go beyond its limits.
type Question struct {
	Text   string
	answer chan bool
}

// Answer lets the run go on. Only the first answer counts.
func (q *Question) Answer(allow bool) {
	select {
	case q.answer <- allow:
	default:
	}
}

// A Runner controls a run. Its methods return at once, and are safe from any goroutine.
type Runner struct {
	ctx     context.Context
	abandon context.CancelFunc
	wake    chan struct{}
	changed chan struct{}
	done    chan struct{}

	waited time.Duration // for answers, in the present slice; only the run's goroutine uses it

	mu       sync.Mutex
	latest   Snapshot
	reported time.Time
}

// Start begins a run of m. If previous is not nil, the run first gives it a moment to close the files
// and sockets that both want. Start replaces o.Ask: questions appear in the snapshots.
func Start(m *engine.Model, o engine.Options, previous *Runner) *Runner {
	r := &Runner{
		wake: make(chan struct{}, 1), changed: make(chan struct{}, 1), done: make(chan struct{}),
		reported: time.Now(),
	}
	r.ctx, r.abandon = context.WithCancel(context.Background())
	o.Ask = r.ask
	go func() {
		defer close(r.done)
		if previous != nil {
			previous.Settle()
		}
		err := r.drive(m, o)
		r.change(func(s *Snapshot) { s.Phase, s.Err, s.Rate = Ended, err, rate(s.Report.Steps, s.Elapsed) })
	}()
	return r
}

// Snapshot returns the latest news of the run.
func (r *Runner) Snapshot() Snapshot {
	r.mu.Lock()
	defer r.mu.Unlock()
	s := r.latest
	if s.Phase < Paused && s.Question == nil {
		s.Silence = time.Since(r.reported)
	}
	return s
}

// Changed signals a change of phase or question. Progress alone does not signal.
func (r *Runner) Changed() <-chan struct{} { return r.changed }

// Pause asks the run to wait after its present slice.
func (r *Runner) Pause() {
	r.change(func(s *Snapshot) { s.Phase = max(s.Phase, Pausing) })
}

// Resume undoes [Runner.Pause].
func (r *Runner) Resume() {
	r.change(func(s *Snapshot) {
		if s.Phase != Ended {
			s.Phase = Running
		}
	})
	signal(r.wake)
}

// Abandon ends the run for good, even in the middle of a step or a question.
func (r *Runner) Abandon() { r.abandon() }

// Settle waits until an abandoned run has closed its files, but not for long. It alone blocks.
func (r *Runner) Settle() {
	select {
	case <-r.done:
	case <-time.After(2 * time.Second):
	}
}

func (r *Runner) drive(m *engine.Model, o engine.Options) error {
	run, err := m.Start(o)
	if err != nil {
		return err
	}
	defer context.AfterFunc(r.ctx, run.Interrupt)()

	var elapsed, reportDue time.Duration
	var meter rateMeter
	publish := func() {
		began := time.Now()
		report := run.Report()
		reportDue = elapsed + min(max(reportPatience*time.Since(began), reportInterval), rateWindow)
		r.update(func(s *Snapshot) {
			s.Report, s.Elapsed, s.Rate = report, elapsed, meter.measure(report.Steps, elapsed)
			r.reported = time.Now()
		})
	}
	for steps, stop := int64(1), engine.Running; stop == engine.Running; {
		if r.phase() == Pausing {
			publish()
			r.rest()
		}
		began := time.Now()
		r.waited = 0
		stop = run.Advance(steps)
		took := time.Since(began) - r.waited
		elapsed += took
		steps = min(max(steps*int64(sliceTime)/int64(took+1), 1), 2*steps, maxSliceSteps)
		if elapsed >= reportDue {
			publish()
		}
	}
	publish()
	return run.Close()
}

// rest waits until the run is resumed or abandoned.
func (r *Runner) rest() {
	for r.ctx.Err() == nil {
		resumed := false
		r.change(func(s *Snapshot) {
			if resumed = s.Phase == Running; !resumed {
				s.Phase = Paused
			}
			r.reported = time.Now()
		})
		if resumed {
			return
		}
		select {
		case <-r.wake:
		case <-r.ctx.Done():
		}
	}
}

func (r *Runner) ask(text string) (allow bool) {
	q := &Question{text, make(chan bool, 1)}
	asked := time.Now()
	r.change(func(s *Snapshot) { s.Question = q })
	select {
	case allow = <-q.answer:
	case <-r.ctx.Done():
	}
	r.waited += time.Since(asked)
	r.change(func(s *Snapshot) { s.Question, r.reported = nil, time.Now() })
	return allow
}

func (r *Runner) phase() Phase {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.latest.Phase
}

func (r *Runner) update(edit func(*Snapshot)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	edit(&r.latest)
}

// change is an update that the window should show at once.
func (r *Runner) change(edit func(*Snapshot)) {
	r.update(edit)
	signal(r.changed)
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// A rateMeter holds the rate of the last full window, which is steadier to read than that of one report.
type rateMeter struct {
	steps   int64
	elapsed time.Duration
	last    float64
}

func (m *rateMeter) measure(steps int64, elapsed time.Duration) float64 {
	if elapsed < rateWindow {
		return rate(steps, elapsed)
	}
	if elapsed-m.elapsed >= rateWindow {
		*m = rateMeter{steps, elapsed, rate(steps-m.steps, elapsed-m.elapsed)}
	}
	return m.last
}

func rate(steps int64, elapsed time.Duration) float64 {
	return float64(steps) / max(elapsed, time.Microsecond).Seconds()
}
