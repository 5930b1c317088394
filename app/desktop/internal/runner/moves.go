package runner

import (
	"errors"

	"sojourn/engine"
	"sojourn/engine/debug"
)

func (d *driver) advance(steps int64) debug.Pause {
	if d.run.Advance(steps) != engine.Running {
		return debug.Pause{Cause: debug.Ended}
	}
	return debug.Pause{}
}

func (d *driver) past() debug.Past         { return debug.Past{} }
func (d *driver) takeRecord() debug.Record { return debug.Record{} }
func (d *driver) fire(int)                 { d.rest(debug.Pause{}, errors.ErrUnsupported) }
func (d *driver) back()                    { d.rest(debug.Pause{}, errors.ErrUnsupported) }
func (d *driver) seekTo(int64)             { d.rest(debug.Pause{}, errors.ErrUnsupported) }

// SetBreakpoints replaces the breakpoints, and tells on the run's goroutine which of them cannot work.
func (r *Runner) SetBreakpoints(breakpoints []debug.Breakpoint, verdict func(faults map[int]error)) {
}

// Record says what the frames are to hold from now on.
func (r *Runner) Record(what debug.Recording) {}
