package history

import (
	"errors"
	"fmt"
	"math"
	"time"

	"sojourn/engine/internal/sim"
)

var errInterrupted = errors.New("the replay was interrupted, so the run stays where it was")

// Go makes a step the present. If it fails, the present stays.
func (t *Timeline) Go(step int64) error {
	old := t.present
	if step == old.Sim.Steps && old.isBetweenSteps() {
		return nil
	}
	defer t.work(nil)
	s, err := t.copyBefore(step)
	if err == nil {
		err = t.approach(s, step)
	}
	if err != nil {
		return err
	}
	t.noteFrontier()
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if s.Sim.Interrupted.Load() {
		return errInterrupted
	}
	old.Sim.Host().SetSilent(true)
	s.Sim.Host().SetSilent(false)
	t.present = s
	return nil
}

// StepAt returns the first step at or after a model time, or else the furthest.
func (t *Timeline) StepAt(when float64) (int64, error) {
	if math.IsNaN(when) {
		return 0, errors.New("the time to go to is not a number")
	}
	past := t.Past()
	if len(t.checkpoints.list) == 0 {
		return 0, t.obstacle
	}
	step := past.Earliest
	for _, c := range t.checkpoints.list {
		if c.Sim.Now < when {
			step = c.Sim.Steps
		}
	}
	defer t.work(nil)
	s, err := t.copyBefore(step)
	for err == nil && s.Sim.Now < when && s.Sim.Steps < past.Furthest {
		err = t.replayTo(s, s.Sim.Steps+1)
	}
	if err != nil {
		return 0, err
	}
	return s.Sim.Steps, nil
}

// Replay takes a silent copy to a step, prepares it, and takes it on to another.
func (t *Timeline) Replay(from, to int64, prepare func(*sim.Run)) error {
	if err := t.checkStep(to); err != nil {
		return err
	}
	defer t.work(nil)
	s, err := t.copyBefore(from)
	if err == nil {
		err = t.replayTo(s, from)
	}
	if err != nil {
		return err
	}
	prepare(s.Sim)
	return t.replayTo(s, max(from, to))
}

func (t *Timeline) checkStep(step int64) error {
	switch past := t.Past(); {
	case step < 0 || step > past.Furthest:
		return fmt.Errorf("there is no step %d: the run has come as far as step %d", step, past.Furthest)
	case step < past.Earliest || len(t.checkpoints.list) == 0:
		return t.obstacle
	}
	return nil
}

// copyBefore starts work on a copy of the nearest state that leads to a step.
func (t *Timeline) copyBefore(step int64) (*State, error) {
	if err := t.checkStep(step); err != nil {
		return nil, err
	}
	nearest, present := t.checkpoints.before(step), t.present
	if present.isBetweenSteps() && nearest.Sim.Steps < present.Sim.Steps && present.Sim.Steps <= step {
		nearest = present
	}
	s, _ := nearest.clone()
	t.work(s)
	return s, nil
}

// work puts a copy within reach of Interrupt, and passes on one that the run has yet to notice.
func (t *Timeline) work(s *State) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.working = s; s != nil && t.present.Sim.Stop == sim.Running {
		s.Sim.Interrupted.Store(t.present.Sim.Interrupted.Load())
	}
}

// approach leaves a checkpoint each time that it has halved the distance, so that the next step back has little to replay.
func (t *Timeline) approach(s *State, step int64) error {
	for since := time.Now(); ; {
		if err := t.replayTo(s, step-(step-s.Sim.Steps)/2); err != nil || s.Sim.Steps == step {
			return err
		}
		if time.Since(since) > 8*t.checkpoints.cost(s) {
			t.checkpoints.add(s, step)
			since = time.Now()
		}
	}
}

func (t *Timeline) replayTo(s *State, step int64) error {
	switch t.step(s, step-s.Sim.Steps); {
	case s.Sim.Stop == sim.Interrupted:
		return errInterrupted
	case s.Sim.Steps != step:
		return fmt.Errorf("the replay ended at step %d, which the run itself went past; this is a fault in Sojourn", s.Sim.Steps)
	}
	return nil
}
