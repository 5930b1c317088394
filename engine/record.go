package engine

import (
	"fmt"
	"slices"

	"sojourn/engine/debug"
	"sojourn/engine/internal/record"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
)

// looks is all that watches a run without being part of its state.
type looks struct {
	inspector *sim.Inspector
	recording debug.Recording
	recorder  *record.Recorder
	sent      record.Sent
	trace     *record.Trace
}

func isEmpty(what debug.Recording) bool {
	return !what.Events && !what.Traffic && !what.Phases && len(what.Variables) == 0
}

// attachLooks hooks the recording and the trace onto the present state. The record starts afresh.
func (r *Run) attachLooks() {
	var taps []*sim.Tap
	r.looks.inspector, r.looks.recorder = nil, nil
	if !isEmpty(r.looks.recording) {
		r.looks.recorder = record.New(r.sim, r.looks.recording, &r.looks.sent)
		taps = append(taps, r.looks.recorder.Tap())
	}
	if r.looks.trace != nil {
		taps = append(taps, r.looks.trace.Tap(r.sim))
	}
	r.sim.SetTaps(taps)
}

// SetRecording says what to keep from now on. Any change drops what has not been taken.
// The error is about a variable that cannot be followed; all the rest is recorded even so.
func (r *Run) SetRecording(what debug.Recording) error {
	err := r.checkFollowed(what)
	if old := r.looks.recording; what.Events != old.Events || what.Traffic != old.Traffic || what.Phases != old.Phases ||
		!slices.Equal(what.Variables, old.Variables) {
		what.Variables = slices.Clone(what.Variables)
		r.looks.recording = what
		r.attachLooks()
	}
	return err
}

func (r *Run) checkFollowed(what debug.Recording) error {
	look := r.inspector()
	for _, name := range what.Variables {
		if err := look.Check(name); err != nil {
			return fmt.Errorf("cannot follow %s: %w", name, err)
		}
	}
	return nil
}

// TakeRecord returns what has been kept since the last take, or since the run was moved in its history.
// Of a very long record the oldest steps go, and From says so; Traffic counts those too.
func (r *Run) TakeRecord() debug.Record {
	if r.looks.recorder == nil {
		return debug.Record{From: r.sim.Steps, To: r.sim.Steps}
	}
	return r.looks.recorder.Take()
}

// PeekRecord returns the events and samples that [Run.TakeRecord] would, and leaves them there.
// They are read-only, and hold only until the run moves.
func (r *Run) PeekRecord() debug.Record {
	if r.looks.recorder == nil {
		return debug.Record{From: r.sim.Steps, To: r.sim.Steps}
	}
	return r.looks.recorder.Peek()
}

// Recall records the latest steps, as far back as the history reaches, by replaying them on a copy.
func (r *Run) Recall(what debug.Recording, steps int64) (debug.Record, error) {
	if err := r.checkFollowed(what); err != nil {
		return debug.Record{}, err
	}
	now := r.sim.Steps
	from := max(now-max(0, min(steps, now)), min(now, r.Past().Earliest))
	if from == now {
		return record.New(r.sim, what, &r.looks.sent).Take(), nil
	}
	var recorder *record.Recorder
	err := r.replay(from, now, func(s *sim.Run) {
		recorder = record.New(s, what, &r.looks.sent)
		s.SetTaps([]*sim.Tap{recorder.Tap()})
	})
	if err != nil {
		return debug.Record{}, err
	}
	return recorder.Take(), nil
}

// sentAt replays the step if the copies of its arguments have gone.
func (r *Run) sentAt(step int64) ([]vm.Value, bool) {
	if arguments, ok := r.looks.sent.At(step); ok {
		return arguments, true
	}
	if past := r.Past(); step <= past.Earliest || step > past.Furthest {
		return nil, false
	}
	err := r.replay(step-1, step, func(s *sim.Run) { s.SetTaps([]*sim.Tap{r.looks.sent.Catch(s)}) })
	arguments, ok := r.looks.sent.At(step)
	return arguments, ok && err == nil
}
