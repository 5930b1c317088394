package desktop

import (
	"slices"

	"sojourn/app/desktop/internal/runner"
	"sojourn/engine"
	"sojourn/engine/debug"
)

// watching is what the window keeps for the panels that show a run.
type watching struct {
	viewers []runner.Viewer
	process string // in focus
}

// addViewer puts a viewer behind the others. Whoever replays steps must come after those who only look.
func (w *window) addViewer(v runner.Viewer) { w.watching.viewers = append(w.watching.viewers, v) }

func (w *window) clearViewers() {
	for _, v := range w.watching.viewers {
		v.Clear()
	}
}

// showViewers gives every viewer a frame, and then what it has asked to read. Each answer is shown as it comes,
// or the inspector would keep an earlier moment for as long as a chart replays its steps.
func (w *window) showViewers(f runner.Frame) {
	w.record()
	var reads []func(*engine.Run) func()
	for _, v := range w.watching.viewers {
		if read := v.Look(f); read != nil {
			reads = append(reads, read)
		}
	}
	if len(reads) == 0 {
		return
	}
	r := w.run
	r.Read(func(run *engine.Run) {
		for _, read := range reads {
			if show := read(run); show != nil {
				w.post(func() {
					if w.run == r {
						show()
					}
				})
			}
		}
	})
}

// requestFrame is for a viewer that has come into sight, or wants something else. It does nothing without a run.
func (w *window) requestFrame() {
	if w.run != nil {
		w.record()
		w.run.Do(func(*engine.Run) {})
	}
}

// seek takes the run to a step that it has been at, and leaves it paused.
func (w *window) seek(step int64) {
	if w.run != nil {
		w.run.plain, w.run.stride = false, debug.Onward
		w.record()
		w.run.SeekStep(step)
	}
}

// fire takes the enabled transition with that index.
func (w *window) fire(index int) {
	if w.run != nil {
		w.run.plain, w.run.stride = false, debug.OneTransition
		w.record()
		w.run.Fire(index)
	}
}

// process returns the path of the process in focus, or "".
func (w *window) process() string { return w.watching.process }

// focusProcess chooses the process that the inspector shows and that a step stays within. A frame follows.
func (w *window) focusProcess(path string) {
	if path != w.watching.process {
		w.watching.process = path
		w.requestFrame()
	}
}

// record has the run keep what any viewer wants.
func (w *window) record() {
	var all debug.Recording
	for _, v := range w.watching.viewers {
		wanted := v.Wants()
		all.Events, all.Traffic, all.Phases = all.Events || wanted.Events, all.Traffic || wanted.Traffic, all.Phases || wanted.Phases
		all.Variables = append(all.Variables, wanted.Variables...)
	}
	slices.Sort(all.Variables)
	all.Variables = slices.Compact(all.Variables)
	if was := w.run.recording; all.Events != was.Events || all.Traffic != was.Traffic || all.Phases != was.Phases || !slices.Equal(all.Variables, was.Variables) {
		w.run.recording = all
		w.run.Record(all)
	}
	w.animation.setSight()
}
