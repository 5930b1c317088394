package runner

import (
	"context"
	"time"

	"sojourn/engine"
	"sojourn/engine/debug"
)

const (
	// A slice is the steps between two looks at the orders. Its size adapts to take about sliceTime.
	// The cap bounds the wait when a model turns from fast steps to slow ones.
	sliceTime     = 2 * time.Millisecond
	maxSliceSteps = 1 << 15

	// Reports come at this interval, or less often if they would take over a hundredth of the time.
	reportInterval = 100 * time.Millisecond
	reportPatience = 100

	// An animation that is faster than this takes several steps at a time.
	shortestBeat = 40 * time.Millisecond

	// After this many steps that do not show, an animation counts one even so.
	mostUnseenSteps = 500
)

// A driver is the side of a Runner that lives on the run's goroutine.
type driver struct {
	*Runner
	run *engine.Run

	goal     debug.Goal
	pace     time.Duration
	shown    Sight     // nil if every step counts
	steps    int64     // in the next slice at full speed
	halfDone bool      // the run rests within a step
	lastBeat time.Time // of an animation

	elapsed, reportDue time.Duration
	taken, counted     int64 // steps, without those of seeks; and the run's own count when they were added up
	meter              rateMeter
	closed             bool
	closeErr           error
	standstill         Standstill
}

func (d *driver) drive() error {
	d.update(func(f *Frame) { f.Forecast = d.run.Forecast() })
	defer context.AfterFunc(d.ctx, d.run.Interrupt)()
	for d.ctx.Err() == nil {
		order, phase := d.next()
		switch beat := time.Until(d.lastBeat.Add(max(d.pace, shortestBeat))); {
		case order != nil:
			order(d)
		case phase == Pausing:
			d.rest(debug.Pause{}, nil)
		case phase != Running:
			d.wait(nil)
		case d.pace != FullSpeed && beat > 0:
			d.wait(time.After(beat))
		default:
			d.proceed()
		}
	}
	if d.publish(func(*Frame) {}); d.closed {
		return d.closeErr
	}
	return d.run.Close()
}

func (d *driver) next() (order func(*driver), phase Phase) {
	d.update(func(f *Frame) {
		if phase = f.Phase; len(d.orders) > 0 {
			order, d.orders = d.orders[0], d.orders[1:]
		}
	})
	return order, phase
}

func (d *driver) wait(until <-chan time.Time) {
	select {
	case <-until:
	case <-d.wake:
	case <-d.ctx.Done():
	}
}

// head sets the course. A new run is built at once, so that the orders behind this one find its instances.
func (d *driver) head(pace time.Duration) {
	d.goal, d.pace, d.steps = debug.Goal{}, pace, 1
	if d.elapsed == 0 && d.phase() == Running {
		d.proceed()
	}
}

// proceed takes one slice, or one beat of an animation, and reports whether the run has come to rest.
func (d *driver) proceed() (rests bool) {
	steps := d.steps
	if d.pace != FullSpeed {
		steps = min(steps, max(1, int64(shortestBeat/d.pace)))
	}
	began := time.Now()
	d.waited, d.lastBeat = 0, began
	pause := d.take(steps)
	took := time.Since(began) - d.waited
	d.elapsed += took + 1
	budget := sliceTime
	if d.pace != FullSpeed {
		budget = shortestBeat
	}
	d.steps = min(max(steps*int64(budget)/int64(took+1), 1), 2*steps, maxSliceSteps)
	switch {
	case pause.Cause != debug.NoCause:
		d.rest(pause, nil)
	case d.pace != FullSpeed:
		d.announce()
	case d.elapsed >= d.reportDue:
		d.publish(func(*Frame) {})
	}
	return pause.Cause != debug.NoCause
}

// take takes steps, of which an animation counts only those that show.
func (d *driver) take(steps int64) (pause debug.Pause) {
	if d.pace == FullSpeed || d.shown == nil {
		return d.run.Go(d.goal, steps)
	}
	for unseen := 0; steps > 0 && pause.Cause == debug.NoCause; {
		since := d.run.PeekRecord().To
		pause = d.run.Go(d.goal, 1)
		if unseen++; unseen == mostUnseenSteps || d.shown(d.run.PeekRecord(), since) {
			steps, unseen = steps-1, 0
		}
	}
	return pause
}

// step stays at rest for a goal that is near, so that the controls do not flicker and quick presses all count.
func (d *driver) step(goal debug.Goal) {
	d.goal, d.pace, d.steps = goal, FullSpeed, 1
	for began := time.Now(); time.Since(began) < reportInterval; {
		if d.proceed() {
			return
		}
	}
	d.change(func(f *Frame) { f.Phase = Running })
}

// rest stops the run where it is.
func (d *driver) rest(pause debug.Pause, refusal error) {
	if refusal == nil {
		d.halfDone = pause.HalfDone
	}
	d.publish(func(f *Frame) {
		if f.Phase, f.Arrived = Paused, true; refusal == nil {
			f.Pause = pause
		}
		f.Refusal = refusal
	})
	signal(d.changed)
}

// settle follows work that may have moved the run. A run that was told to go on meanwhile does so.
func (d *driver) settle() {
	before := d.counted
	d.counted = d.run.Report().Steps
	d.publish(func(f *Frame) {
		if d.counted != before || f.Phase == Ended && f.Report.Stop == engine.Running {
			f.Pause = debug.Pause{}
		}
		if f.Phase != Running {
			f.Phase = Paused
		}
	})
	signal(d.changed)
}

func (d *driver) announce() {
	d.publish(func(*Frame) {})
	signal(d.changed)
}

// publish puts the run as it is into the frame. The record waits in the engine, which bounds it, until the window
// has taken the one before.
func (d *driver) publish(edit func(*Frame)) {
	began := time.Now()
	report, past := d.run.Report(), d.run.Past()
	d.reportDue = d.elapsed + min(max(reportPatience*time.Since(began), reportInterval), rateWindow)
	d.taken, d.counted = d.taken+max(0, report.Steps-d.counted), report.Steps
	ended := report.Stop != engine.Running
	if report.Stop != engine.Finished {
		d.standstill = Unexplained
	} else if !d.closed {
		d.standstill = standstillOf(d.run.Standstill())
	}
	mayGoOn := report.Stop == engine.Accurate // to a higher accuracy, so its files stay open
	if mayGoOn {
		d.closeErr = d.run.Flush()
	} else if ended && !d.closed {
		d.closeErr = d.run.Close()
	}
	d.closed = ended && !mayGoOn
	var record debug.Record
	var held bool
	if d.update(func(*Frame) { held = d.held }); !held {
		record = d.run.TakeRecord()
	}
	d.update(func(f *Frame) {
		f.Report, f.Past, f.Elapsed, f.Rate, f.Err = report, past, d.elapsed, d.meter.measure(d.taken, d.elapsed), nil
		f.Standstill = d.standstill
		if d.behind = held; !held {
			f.Record, d.held = record, true
		}
		if edit(f); ended {
			f.Phase, f.Rate, f.Err = Ended, rate(d.taken, d.elapsed), d.closeErr
		}
		d.fresh, d.reported = true, time.Now()
	})
}
