package engine

import (
	"errors"
	"fmt"

	"sojourn/engine/debug"
	"sojourn/engine/internal/sim"
)

// Go takes at most so many steps towards a goal, and says why the run rests. After [debug.NoCause], call it again
// with the same goal. However a run is stepped and stopped, it is the run that [Run.Advance] would have made.
//
// At a line it rests before the statement has had its effect. In a data method or within braces the step is then half done,
// and stays so until the run goes on, or back. At the other breakpoints it rests once the step is complete.
func (r *Run) Go(goal debug.Goal, most int64) debug.Pause {
	r.prepareControl()
	pause := r.control.Go(goal, most, r.advance)
	r.sim.World.Flush()
	return pause
}

// SetBreakpoints replaces the breakpoints. It returns, by ID, why some cannot work; those are left out.
func (r *Run) SetBreakpoints(list []debug.Breakpoint) map[int]error {
	if len(list) > 0 {
		r.prepareControl()
	} else if r.unbuilt != nil {
		return nil
	}
	return r.control.SetBreakpoints(r.origin.translateBreakpoints(list))
}

// Enabled returns the first of the transitions that could be the next step, by process, and how many there are.
// There are none while a step is half done.
func (r *Run) Enabled(most int) (list []debug.Transition, total int) {
	r.prepareControl()
	choices, total := r.control.Choices(most)
	for _, choice := range choices {
		list = append(list, r.control.Describe(choice))
	}
	return list, total
}

// Fire takes a transition, by its index in [Run.Enabled], in place of the one that the scheduler would draw.
func (r *Run) Fire(index int) (pause debug.Pause, err error) {
	r.prepareControl()
	if r.control.WithinStep() {
		return pause, errors.New("the run rests within a step; finish that step first")
	}
	choices, total := r.control.Choices(index + 1)
	if index < 0 || index >= len(choices) {
		return pause, fmt.Errorf("there is no transition %d, since %d are enabled", index, total)
	}
	choice := choices[index]
	var refusal error // only before the step has begun, and so before it can rest
	pause = r.control.Take(r.sim.MoveOf(choice), func() {
		refusal = r.intervene(func(run *sim.Run) error { return run.Take(choice) }, false)
	})
	r.sim.World.Flush()
	return pause, refusal
}

func (r *Run) prepareControl() {
	r.build()
}
