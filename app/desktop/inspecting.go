package desktop

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/inspector"
	"sojourn/app/desktop/internal/runner"
	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/engine"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

const transitionsTitle, standstillTitle = "Transitions", "Standstill"

// inspecting ties the panels that look into a run to the selection, and to the process in focus.
type inspecting struct {
	window    *window
	inspector *inspector.Inspector
	next      *inspector.Next

	selection debug.End // as last seen in the structure
	focused   string    // the process in focus, as last seen
	selecting bool      // the structure is following the inspector
	offered   bool      // the inspector has been brought to the front for this run
	explained bool      // and so has a standstill
}

func (w *window) addInspecting() {
	in := &w.inspecting
	in.window = w
	host := inspector.Host{
		Refresh: w.requestFrame, Later: w.later, Do: w.alter, Select: in.selectInstance, ShowCode: w.showRunCode, Fire: w.fire,
		IsPinned: w.isPinned, Pin: w.togglePin, Plot: w.plot, VariableMenu: w.variableMenu, MessageMenu: w.messageMenu,
		BreakOnChange: func(instance, expression string) {
			w.setBreakpoint(debug.Breakpoint{Kind: debug.OnChange, Process: instance, Expression: expression})
			w.results.show(breakpointsTab)
		},
	}
	in.inspector = inspector.New(host, w.browser.ShowsInspector)
	w.browser.AddInspector(in.inspector.View, w.requestFrame)

	in.next = inspector.NewNext(host, func() bool { return w.results.front() == transitionsTab })
	in.next.OnStandstill = in.showStandstill
	w.addViewer(in)
	w.addViewer(in.inspector)
	w.addViewer(in.next)
}

func (in *inspecting) inspectorItem() *fyne.MenuItem {
	w := in.window
	return w.item("Inspector", control(fyne.KeyI), w.hasModel, func() {
		w.browser.ShowInspector()
		in.inspector.Focus()
	})
}

func (in *inspecting) transitionsItem() *fyne.MenuItem {
	w := in.window
	return w.item(transitionsTitle+" or "+standstillTitle, controlShift(fyne.KeyI), w.hasModel, func() {
		w.results.show(transitionsTab)
		in.next.Focus()
	})
}

func (in *inspecting) Wants() debug.Recording { return debug.Recording{} }

func (in *inspecting) Clear() { in.offered, in.explained = false, false }

// Look turns to a process that has come into focus, and brings the inspector out once the user debugs.
func (in *inspecting) Look(f runner.Frame) func(*engine.Run) func() {
	w := in.window
	w.browser.SetInspecting(true)
	if !in.offered && (!f.Plain || f.Pause.Cause == debug.Broke || f.Pause.Cause == debug.Faulted) {
		in.offered = true
		w.browser.ShowInspector()
	}
	if process := w.process(); process != in.focused || f.Arrived && process == f.Pause.Process && f.Pause.Cause >= debug.Broke {
		if in.focused = process; process != "" {
			in.inspector.Inspect(inspector.Subject{Instance: process})
		}
	}
	return nil
}

// followSelection inspects what the user has selected in the structure, if that has changed.
func (in *inspecting) followSelection() {
	instance, port, ok := in.window.browser.SelectedPath()
	if now := (debug.End{Process: instance, Port: port}); ok && now != in.selection {
		if in.selection = now; !in.selecting {
			in.inspect(inspector.Subject{Instance: inspector.Beside(in.inspector.Subject().Instance, instance), Port: port})
		}
	}
}

func (in *inspecting) inspect(s inspector.Subject) {
	in.inspector.Inspect(s)
	if selected := in.window.browser.Selected(); s.Port == "" && selected != nil && selected.Inside == nil {
		in.focused = s.Instance
		in.window.focusProcess(s.Instance)
	}
}

func (in *inspecting) selectInstance(path string) {
	in.selecting = true
	in.window.browser.SelectPath(inspector.Bare(path))
	in.selecting = false
	in.inspect(inspector.Subject{Instance: path})
	in.window.browser.ShowInspector()
}

// inspectMessage is for a message that was chosen in a chart.
func (w *window) inspectMessage(e debug.Event) {
	w.browser.Diagram.Select(edit.Selection{}) // so that a click on any box leads away again
	w.browser.Update()
	w.inspecting.inspector.Inspect(inspector.Subject{Message: e})
	w.browser.ShowInspector()
}

// forgetInspected is for another model.
func (w *window) forgetInspected() {
	in := &w.inspecting
	in.focused = ""
	in.inspector.DropWatches()
	w.charts.timeline.DropVariables()
	in.inspector.Inspect(inspector.Subject{})
}

// showStandstill comes to the front once, but not over the results of a model that has merely run out of work.
func (in *inspecting) showStandstill(s debug.Standstill) {
	w := in.window
	w.markStandstill(s)
	if len(s.Waits) == 0 {
		w.results.tabs.SetTitle(int(transitionsTab), transitionsTitle)
		return
	}
	w.results.tabs.SetTitle(int(transitionsTab), standstillTitle)
	report := w.run.shown.Report
	hasResults := len(report.Results)+len(report.Scenarios)+len(report.Remarks) > 0 || w.run.transcript.Written() > 0
	if !in.explained && !w.run.outdated && (!s.Waits[0].Idle || !hasResults) {
		in.explained, w.run.steered = true, true
		w.results.show(transitionsTab)
		w.browser.ShowInspector()
	}
}

// alter changes the run on its own goroutine, and hands the outcome back.
func (w *window) alter(work func(*engine.Run) (then func())) {
	if r := w.run; r != nil {
		r.changed = true
		r.Do(func(run *engine.Run) { w.post(work(run)) })
	}
}

func (w *window) showRunCode(place syntax.Place) {
	switch place.End = place.Start; {
	case place.Source == nil:
	case !w.current():
		w.browser.Inform("The text has been edited since this run began, so its places no longer fit the code.")
	default:
		w.browser.GoTo(w.inDocument(place))
	}
}

// boxOf returns the box of an instance: the cluster class that it is in, or "" for the system, and its name there.
func (w *window) boxOf(path string) (class, name string) {
	names := strings.Split(inspector.Bare(path), ".")
	cluster := w.doc.Model().System()
	for _, outer := range names[:len(names)-1] {
		if cluster == nil {
			break
		}
		if i := slices.IndexFunc(cluster.Instances, func(i engine.Instance) bool { return i.Name == outer }); i >= 0 {
			class, cluster = cluster.Instances[i].Class, cluster.Instances[i].Inside
		}
	}
	return class, names[len(names)-1]
}

func (w *window) isPinned(instance, expression string) bool {
	class, name := w.boxOf(instance)
	return slices.Contains(w.doc.Layout()[cmp.Or(class, document.SystemSheet)].Pinned[name], expression)
}

func (w *window) togglePin(instance, expression string) {
	class, name := w.boxOf(instance)
	cluster, err := edit.In(w.doc, class, document.Sheet{})
	switch {
	case err != nil:
	case w.isPinned(instance, expression):
		err = cluster.Unpin(name, expression)
	default:
		err = cluster.Pin(name, expression)
	}
	if err != nil {
		w.browser.Refuse(err)
	}
	w.requestFrame()
}
