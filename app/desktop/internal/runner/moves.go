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
