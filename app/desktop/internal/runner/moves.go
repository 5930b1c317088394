package runner

import (
	"fmt"

	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/kind"
)

// SetBreakpoints replaces the breakpoints, and tells on the run's goroutine which of them cannot work.
func (r *Runner) SetBreakpoints(breakpoints []debug.Breakpoint, verdict func(faults map[int]error)) {
	r.Read(func(run *engine.Run) { verdict(run.SetBreakpoints(breakpoints)) })
}

// Record says what the frames are to hold from now on.
func (r *Runner) Record(what debug.Recording) {
	r.order(func(d *driver) {
		if err := d.run.SetRecording(what); err != nil {
			d.change(func(f *Frame) { f.Refusal = err })
		}
	})
}

// Follow takes a new run along the path to a deadlock.
func (r *Runner) Follow(path kind.Deadlock) {
	r.move(func(d *driver) { d.rest(debug.Pause{}, d.run.Follow(path)) })
}

func (d *driver) fire(index int) { d.rest(d.run.Fire(index)) }

// back returns to the start of a step that is half done or has failed, and else to the step before.
func (d *driver) back() {
	report := d.run.Report()
	if d.halfDone || report.Error != nil {
		d.seekTo(report.Steps)
	} else {
		d.seekTo(max(report.Steps-1, 0))
	}
}

// seekTo goes no further back than the run can, and then says why.
func (d *driver) seekTo(step int64) {
	past := d.run.Past()
	err := d.run.SeekStep(min(max(step, past.Earliest), past.Furthest))
	if err == nil && step < past.Earliest {
		err = fmt.Errorf("the run cannot go back before step %d: %s", past.Earliest, past.Obstacle)
	}
	d.counted = d.run.Report().Steps
	d.rest(debug.Pause{}, err)
}
