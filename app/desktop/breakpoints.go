package desktop

import (
	"fmt"
	"slices"

	"sojourn/app/desktop/internal/panel"
	"sojourn/editor/code"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

// breakpoints is those of the document. They outlast its runs.
type breakpoints struct {
	list    []panel.Breakpoint
	lastID  int
	version int // counts changes, so that a verdict on an earlier list is dropped
}

func (w *window) connectBreakpoints() {
	list := w.results.breakpoints
	list.OnEdited, list.OnChosen = w.editBreakpoint, w.showBreakpoint
	list.OnSwitched = func(b panel.Breakpoint) {
		if w.putBreakpoint(b); w.Canvas().Focused() != list.Keys() {
			w.browser.Focus() // a check box would keep the keys that step
		}
	}
	list.OnRemoved = func(b panel.Breakpoint) {
		w.removeBreakpoints(func(other panel.Breakpoint) bool { return other.ID == b.ID })
	}
	w.browser.Code.OnBreakpoint = w.toggleLine
}

// setBreakpoint adds a breakpoint, and gives it an ID.
func (w *window) setBreakpoint(b debug.Breakpoint) {
	b.ID = 0
	w.putBreakpoint(panel.Breakpoint{Breakpoint: b})
}

// putBreakpoint replaces the breakpoint with b's ID, or adds b if it has none.
func (w *window) putBreakpoint(b panel.Breakpoint) {
	all := &w.breakpoints
	b.Fault = ""
	if i := slices.IndexFunc(all.list, func(other panel.Breakpoint) bool { return other.ID == b.ID }); i >= 0 {
		all.list[i] = b
	} else {
		all.lastID++
		b.ID = all.lastID
		all.list = append(all.list, b)
	}
	w.applyBreakpoints()
}

func (w *window) removeBreakpoints(match func(panel.Breakpoint) bool) (removed bool) {
	before := len(w.breakpoints.list)
	w.breakpoints.list = slices.DeleteFunc(w.breakpoints.list, match)
	if removed = len(w.breakpoints.list) < before; removed {
		w.applyBreakpoints()
	}
	return removed
}

func (w *window) removeAllBreakpoints() {
	w.removeBreakpoints(func(panel.Breakpoint) bool { return true })
}

func atLine(path string, line int) func(panel.Breakpoint) bool {
	return func(b panel.Breakpoint) bool { return b.Kind == debug.AtLine && b.File == path && b.Line == line }
}

func (w *window) toggleLine(path string, line int) {
	if !w.removeBreakpoints(atLine(path, line)) {
		w.setBreakpoint(debug.Breakpoint{Kind: debug.AtLine, File: path, Line: line})
	}
}

// applyBreakpoints shows the breakpoints, and gives them to the run. Their lines mean nothing to a run of an earlier text.
func (w *window) applyBreakpoints() {
	w.breakpoints.version++
	w.showBreakpoints()
	r, version := w.run, w.breakpoints.version
	if r == nil {
		return
	}
	var active []debug.Breakpoint
	for _, b := range w.breakpoints.list {
		if b.File == w.doc.Path() {
			b.File = r.path
		}
		if !b.Off && (!r.outdated || b.Kind != debug.AtLine) {
			active = append(active, b.Breakpoint)
		}
	}
	r.SetBreakpoints(active, func(faults map[int]error) {
		w.post(func() {
			if w.run == r && !r.outdated && version == w.breakpoints.version {
				w.noteFaults(faults)
			}
		})
	})
}

func (w *window) noteFaults(faults map[int]error) {
	for i := range w.breakpoints.list {
		b, fault := &w.breakpoints.list[i], ""
		if err := faults[b.ID]; err != nil {
			if fault = err.Error(); fault != b.Fault {
				w.browser.Refuse(fmt.Errorf("the breakpoint “%s” cannot work: %w", b, err))
			}
		}
		b.Fault = fault
	}
	w.showBreakpoints()
}

func (w *window) showBreakpoints() {
	var signs []code.Breakpoint
	for _, b := range w.breakpoints.list {
		if b.Kind == debug.AtLine {
			signs = append(signs, code.Breakpoint{ID: b.ID, Path: b.File, Line: b.Line, Idle: b.Off || b.Fault != ""})
		}
	}
	w.browser.Code.SetBreakpoints(signs)
	w.listBreakpoints()
	w.refreshCommands()
}

func (w *window) listBreakpoints() {
	hit := 0
	if w.run != nil && w.run.shown.Pause.Cause == debug.Broke {
		hit = w.run.shown.Pause.Breakpoint
	}
	w.results.listBreakpoints(w.breakpoints.list, hit)
}

// followBreakpoints takes the lines from the editor, which has carried them through an edit or a Save As.
func (w *window) followBreakpoints() {
	for _, sign := range w.browser.Code.Breakpoints() {
		if i := slices.IndexFunc(w.breakpoints.list, func(b panel.Breakpoint) bool { return b.ID == sign.ID }); i >= 0 {
			w.breakpoints.list[i].File, w.breakpoints.list[i].Line = sign.Path, sign.Line
		}
	}
	w.listBreakpoints()
}

func (w *window) showBreakpoint(b panel.Breakpoint) {
	if b.Kind == debug.AtLine {
		w.browser.GoTo(syntax.NewSource(b.File, w.doc.Text(b.File)).At(syntax.Span{}))
		w.browser.Code.RevealLine(b.Line)
	}
}
