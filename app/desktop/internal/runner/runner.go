// Package runner drives one run on its own goroutine, so that the window never waits for the engine.
//
// The window's orders join a queue, which the run's goroutine works off between slices of steps.
// News goes the other way as one frame, which is overwritten until the window takes it.
package runner

import (
	"context"
	"errors"
	"sync"
	"time"

	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/guard"
)

// FullSpeed is the pace of a run that does not wait between steps.
const FullSpeed time.Duration = 0

// longOrder is the time after which a run that is busy with an order no longer counts as resting.
const longOrder = 300 * time.Millisecond

// A Runner controls a run. Its methods return at once, and are safe from any goroutine.
type Runner struct {
	ctx     context.Context
	abandon context.CancelFunc
	wake    chan struct{}
	changed chan struct{}
	done    chan struct{}

	waited time.Duration // for answers, in the present slice; only the run's goroutine uses it

	mu       sync.Mutex
	orders   []func(*driver)
	wishes   int    // counts the orders to go or to stop, of which the last holds
	seek     *int64 // the target of the last order, if that is a seek that has not begun
	latest   Frame
	fresh    bool // latest has not been taken
	held     bool // nor has its record
	behind   bool // there is more to record than latest holds
	over     bool // it could not start, or was abandoned
	moving   bool // an order is moving the run
	reported time.Time
}

// Start prepares a run of m, which takes no step until it is told to. If previous is not nil, the run first gives it
// a moment to close the files and sockets that both want. Start replaces o.Ask: questions appear in the frames.
func Start(m *engine.Model, o engine.Options, previous *Runner) *Runner {
	r := &Runner{
		wake: make(chan struct{}, 1), changed: make(chan struct{}, 1), done: make(chan struct{}),
		reported: time.Now(),
	}
	r.latest.Phase = Paused
	r.ctx, r.abandon = context.WithCancel(context.Background())
	o.Ask = r.ask
	go func() {
		defer close(r.done)
		if previous != nil {
			previous.Settle()
		}
		run, err := guard.Get(func() (*engine.Run, error) { return m.Start(o) })
		if err == nil {
			err = guard.Try((&driver{Runner: r, run: run}).drive)
		}
		if _, failed := errors.AsType[*guard.Panic](err); failed && run != nil {
			_ = guard.Try(run.Close) // for the model's files and sockets
		}
		r.change(func(f *Frame) { f.Phase, f.Err, r.over, r.moving = Ended, err, true, false })
	}()
	return r
}

// Snapshot returns the latest news of the run.
func (r *Runner) Snapshot() Snapshot {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.snapshot()
}

func (r *Runner) snapshot() Snapshot {
	s, silence := r.latest.Snapshot, time.Since(r.reported)
	if r.moving && s.Phase >= Paused && (silence > longOrder || s.Question != nil) {
		s.Phase = Running
	}
	if s.Phase < Paused && s.Question == nil {
		s.Silence = silence
	}
	return s
}

// TakeFrame returns the latest news, and whether any of it is new. It hands out each record once.
func (r *Runner) TakeFrame() (f Frame, fresh bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f = r.latest
	f.Snapshot = r.snapshot()
	if f.Resting = f.Phase >= Paused; f.Resting {
		f.Pace = 0
	} else {
		f.Pause, f.Arrived = debug.Pause{}, false
	}
	fresh = r.fresh
	if r.behind && f.Resting {
		r.enqueue((*driver).announce)
	}
	r.fresh, r.held, r.behind = false, false, false
	r.latest.Record, r.latest.Refusal, r.latest.Arrived = debug.Record{From: f.Record.To, To: f.Record.To}, nil, false
	return f, fresh
}

// Changed signals news that the window should show at once. Progress at full speed does not signal.
func (r *Runner) Changed() <-chan struct{} { return r.changed }

func (r *Runner) enqueue(order func(*driver)) {
	r.orders = append(r.orders, order)
	signal(r.wake)
}

func (r *Runner) order(order func(*driver)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.enqueue(order)
}

// Do calls work soon, on the run's goroutine, between slices; while paused and after the end too. A frame follows.
func (r *Runner) Do(work func(*engine.Run)) {
	r.order(func(d *driver) {
		work(d.run)
		d.settle()
	})
}

// Read is like [Runner.Do] for work that changes nothing, so no frame follows.
func (r *Runner) Read(work func(*engine.Run)) { r.order(func(d *driver) { work(d.run) }) }

// Pause asks the run to wait after its present slice.
func (r *Runner) Pause() {
	r.change(func(f *Frame) { f.Phase, r.wishes = max(f.Phase, Pausing), r.wishes+1 })
	signal(r.wake)
}

// Run goes on at full speed, until a breakpoint or the end.
func (r *Runner) Run() { r.resume(FullSpeed, true) }

// Animate is like [Runner.Run], but takes one step in each pace.
func (r *Runner) Animate(pace time.Duration) { r.resume(pace, false) }

// SetPace changes the pace of an animation, but does not set a resting run going.
func (r *Runner) SetPace(pace time.Duration) {
	r.order(func(d *driver) {
		d.pace = pace
		d.update(func(f *Frame) { f.Pace = pace })
	})
}

// A Sight reports whether the steps of a record after one of them show. It is called on the run's goroutine.
type Sight func(r debug.Record, since int64) bool

// CountOnly makes the pace of an animation that of the steps which show, or with nil of all. The run stays the same.
func (r *Runner) CountOnly(shown Sight) { r.order(func(d *driver) { d.shown = shown }) }

// resume shows at once that the run goes on. It says so again in its turn, since an earlier order may end at rest.
func (r *Runner) resume(pace time.Duration, plain bool) {
	r.change(func(f *Frame) {
		if r.over {
			return
		}
		r.wishes++
		wish := r.wishes
		f.Phase, f.Pace, f.Plain, r.reported, r.seek = Running, pace, plain, time.Now(), nil
		r.enqueue(func(d *driver) {
			d.update(func(f *Frame) {
				if r.wishes == wish {
					f.Phase = Running
				}
			})
			d.head(pace)
		})
	})
}

// move pauses the run, and then has it carry out an order that takes it elsewhere.
func (r *Runner) move(order func(*driver)) {
	r.update(func(f *Frame) {
		r.wishes++
		f.Phase, f.Plain, f.Pace, r.seek = max(f.Phase, Pausing), false, FullSpeed, nil
		r.enqueue(func(d *driver) {
			d.update(func(*Frame) { d.moving, d.reported = true, time.Now() })
			order(d)
			d.update(func(*Frame) { d.moving = false })
		})
	})
}

// Prepare makes the instances of a new run, and leaves it before its first step.
func (r *Runner) Prepare() {
	r.move(func(d *driver) { d.rest(d.run.Go(debug.Goal{}, 0), nil) })
}

// Step goes to a goal at full speed, and rests there or at a breakpoint on the way.
func (r *Runner) Step(goal debug.Goal) { r.move(func(d *driver) { d.step(goal) }) }

// Fire takes the enabled transition with that index.
func (r *Runner) Fire(index int) { r.move(func(d *driver) { d.fire(index) }) }

// Back undoes one step.
func (r *Runner) Back() { r.move((*driver).back) }

// SeekStep goes to a step that the run has been at. Of several in a row, those that have not begun give way to the last.
func (r *Runner) SeekStep(step int64) {
	replaced := false
	r.update(func(*Frame) {
		if replaced = r.seek != nil; replaced {
			*r.seek = step
		}
	})
	if replaced {
		return
	}
	begun := false
	r.move(func(d *driver) {
		d.update(func(*Frame) {
			if begun = true; r.seek == &step {
				r.seek = nil
			}
		})
		d.seekTo(step)
	})
	r.update(func(*Frame) {
		if !begun {
			r.seek = &step
		}
	})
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

func (r *Runner) ask(text string) (allow bool) {
	q := &Question{text, make(chan bool, 1)}
	asked := time.Now()
	r.change(func(f *Frame) { f.Question = q })
	select {
	case allow = <-q.answer:
	case <-r.ctx.Done():
	}
	r.waited += time.Since(asked)
	r.change(func(f *Frame) { f.Question, r.reported = nil, time.Now() })
	return allow
}

func (r *Runner) phase() Phase {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.latest.Phase
}

func (r *Runner) update(edit func(*Frame)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	edit(&r.latest)
}

// change is an update that the window should show at once.
func (r *Runner) change(edit func(*Frame)) {
	r.update(func(f *Frame) {
		edit(f)
		r.fresh = true
	})
	signal(r.changed)
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
