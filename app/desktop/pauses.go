package desktop

import (
	"slices"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

// followPause turns to the process that a run has come to rest in, and to its code where that is the point of the pause.
// A statechart or activity diagram stays in front, since it shows the place too.
func (w *window) followPause(now runner.Frame) {
	pause := now.Pause
	if !now.Arrived || w.run.outdated {
		return
	}
	inCode := pause.Cause == debug.Faulted || w.restsAtStatement(pause)
	if pause.Process != "" && (inCode || pause.Cause == debug.Broke || w.browser.InCode() || w.process() == "") {
		w.watching.process = pause.Process
	}
	if inCode && (w.browser.InStructure() || w.browser.InDrawing() || w.browser.InCode()) && len(pause.Stack) > 0 && !w.dialogs.Showing() {
		w.browser.ShowPOOSL()
	}
}

// restsAtStatement reports whether a pause is about the one statement at the top of its stack.
func (w *window) restsAtStatement(pause debug.Pause) bool {
	isHit := func(b panel.Breakpoint) bool { return b.ID == pause.Breakpoint && b.Kind == debug.AtLine }
	return len(pause.Stack) > 0 && (pause.HalfDone || pause.Cause == debug.Arrived && w.run.stride >= debug.Into ||
		pause.Cause == debug.Broke && slices.ContainsFunc(w.breakpoints.list, isHit))
}

// inDocument returns a place of the run under the name that its file has now.
func (w *window) inDocument(place syntax.Place) syntax.Place {
	if place.Source != nil && place.Path() == w.run.path && w.run.path != w.doc.Path() {
		return syntax.NewSource(w.doc.Path(), place.Source.Text).At(place.Span)
	}
	return place
}

// nextStatements is the viewer that marks in the code where the process in focus stands.
type nextStatements struct {
	w        *window
	revealed []syntax.Place // so that the code scrolls only when there is something new to see
}

func (*nextStatements) Wants() debug.Recording { return debug.Recording{} }

func (n *nextStatements) Clear() {
	n.revealed = nil
	n.w.browser.Code.SetNext(nil)
}

func (n *nextStatements) Look(f runner.Frame) func(*engine.Run) func() {
	process, pause := n.w.process(), f.Pause
	if f.Arrived {
		n.revealed = nil
	}
	switch {
	case n.w.run.outdated || !f.Resting && f.Pace == 0:
		n.Clear()
	case f.Report.Error != nil && (pause.Process == process || pause.Process == ""):
		place := n.w.inDocument(f.Report.Error.Place)
		n.w.browser.Code.SetFailed(place)
		n.reveal([]syntax.Place{place})
	case pause.Process == process && n.w.restsAtStatement(pause):
		n.show([]syntax.Place{pause.Stack[0].Place}, f.Resting)
	default:
		return func(run *engine.Run) func() {
			instance, _ := run.Instance(process)
			return func() { n.show(instance.Next, f.Resting) }
		}
	}
	return nil
}

func (n *nextStatements) show(places []syntax.Place, resting bool) {
	if n.w.run.outdated {
		return
	}
	for i, place := range places {
		places[i] = n.w.inDocument(place)
	}
	if n.w.browser.Code.SetNext(places); resting {
		n.reveal(places)
	}
}

func (n *nextStatements) reveal(places []syntax.Place) {
	same := func(a, b syntax.Place) bool { return a.Span == b.Span && a.Path() == b.Path() }
	if len(places) > 0 && !slices.EqualFunc(places, n.revealed, same) {
		n.w.browser.Reveal(places[0])
	}
	n.revealed = places
}
