package desktop

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/solutionview"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/kind"
)

// connectSolving builds the Solution tab, and returns its part of the Analyse menu.
func (w *window) connectSolving() []*fyne.MenuItem {
	s, c := &w.solving, &w.commands
	c.solve = w.command("Solve", controlShift(fyne.KeyX), w.solvable, w.solve)
	compare := w.command("Compare with a Run", controlShift(fyne.KeyV), w.runnable, w.compare)
	cancel := w.command("Cancel Solving", nil, w.isSolving, func() {
		w.cancelSolving()
		w.refreshSolution()
	})
	c.solve.forced, compare.forced, cancel.caption = true, true, "Cancel"
	limit := w.item("State Limit…", nil, w.hasModel, w.askStateLimit)
	s.menu = submenu("Solve By")
	w.fillMethods()
	c.methodButton = ui.NewButtonWithIcon("", theme.MenuDropDownIcon(), func() {
		w.showMenuUnder(c.solve.button, slices.Concat(s.menu.ChildMenu.Items, []*fyne.MenuItem{separator(), limit, separator(), compare.item}))
	})

	exports := w.solutionExports()
	b := solutionview.Buttons{
		Cancel: cancel.newButton(nil), Compare: compare.newButton(nil), Export: ui.NewButton("Export…", nil),
		Again: ui.NewButton("Solve Again", c.solve.invoke), Run: ui.NewButtonWithIcon("Run Instead", theme.MediaPlayIcon(), w.runInstead),
	}
	b.Export.OnTapped = func() { w.showMenuUnder(b.Export, exports) }
	s.view = solutionview.New(solutionview.Host{
		Post: w.post, InSight: func() bool { return w.results.front() == solutionTab },
		GoTo: w.showSolvedPlace, Replay: w.replayDeadlock, Open: w.openDerived,
	}, b)
	w.results.addSolution(s.view)
	return []*fyne.MenuItem{c.solve.item, s.menu, compare.item, submenu(solutionTitle, slices.Concat([]*fyne.MenuItem{cancel.item, limit, separator()}, exports)...)}
}

func (w *window) runInstead() {
	w.showResults(monitorsTab)
	w.commands.run.invoke()
}

func (w *window) openDerived(d kind.Derived) {
	name := w.stem() + "-derived" + drawnEnding
	w.leave(func() { w.setDocument(document.NewFrom(name, d.Text)) })
}

// listMethods follows the kind of the model, which an edit of its text can change.
func (w *window) listMethods() {
	s := &w.solving
	model, _ := w.doc.Known()
	if methods := model.Methods(); !slices.Equal(methods, s.methods) && (!model.HasErrors() || s.attempt == nil) {
		if s.methods = methods; !slices.ContainsFunc(methods, func(m kind.Method) bool { return m.Name == s.method }) {
			s.method = ""
		}
	} else if s.menu.ChildMenu.Items[0].Checked == (s.method == "") {
		return
	}
	w.fillMethods()
	w.MainMenu().Refresh()
}

// fillMethods lists the methods. Choosing one solves by it, now and from then on.
func (w *window) fillMethods() {
	s := &w.solving
	s.menu.ChildMenu.Items = nil
	for _, m := range slices.Concat([]kind.Method{{}}, s.methods) {
		item := fyne.NewMenuItem("The Best Method That Applies", func() {
			s.method = m.Name
			w.fillMethods()
			w.MainMenu().Refresh()
			w.commands.solve.invoke()
		})
		if m.Name != "" {
			gist, _, _ := strings.Cut(m.Summary, ": ") // what follows is too long for a menu
			item.Label = m.Name + ": " + gist
		}
		item.Checked = m.Name == s.method
		s.menu.ChildMenu.Items = append(s.menu.ChildMenu.Items, item)
	}
}

func (w *window) askStateLimit() {
	var typed string
	if w.solving.maxStates > 0 {
		typed = numeral.Grouped(int64(w.solving.maxStates))
	}
	field := modal.Field{Label: "States", Placeholder: numeral.Grouped(engine.DefaultMaxStates), Value: &typed}
	w.dialogs.Fill("State limit", "The solver gives up on a chain with more states, and names what keeps growing. More states take more memory. This holds until you open another model.",
		[]modal.Field{field}, func() error {
			limit, err := strconv.Atoi(strings.NewReplacer(",", "", "_", "", " ", "").Replace(typed))
			if typed != "" && (err != nil || limit < 1) {
				return fmt.Errorf("%q is not a whole number above 0", typed)
			}
			w.solving.maxStates = limit
			return nil
		})
}

// solutionExports never write an outdated solution, since nothing in a file would say that it is.
func (w *window) solutionExports() []*fyne.MenuItem {
	copyItem := func(label string, text func() string) *fyne.MenuItem {
		return w.item(label, nil, w.hasSolution, func() { w.app.Clipboard().SetContent(text()) })
	}
	plot := fyne.NewMenuItem("Plot on This Page", nil)
	plot.ChildMenu = fyne.NewMenu("", plotExports(func(label string, action func()) *fyne.MenuItem {
		return w.item(label, nil, func() bool {
			_, figure := w.solving.view.Figure()
			return figure != nil && w.hasSolution()
		}, action)
	}, func(format string) {
		title, figure := w.solving.view.Figure()
		w.exportPlot(w.stem()+"-"+title, format, figure)
	})...)
	return []*fyne.MenuItem{
		copyItem("Copy Values", func() string { return solutionview.Values(w.solution()) }),
		copyItem("Copy This Page", func() string { return w.solving.view.Text() }),
		separator(),
		w.item("Solution as JSON…", nil, w.hasSolution, w.exportSolution),
		w.item("Report of the Solution…", nil, w.hasSolution, w.exportSolutionReport),
		plot,
		separator(),
		chainExport(w, "PRISM Transitions", ".tra", kind.Chain.WritePRISM),
		chainExport(w, "PRISM States", ".sta", kind.LabelledChain.WritePRISMStates),
		chainExport(w, "PRISM Labels", ".lab", kind.LabelledChain.WritePRISMLabels),
		w.item("Chain as PRISM Rewards…", nil, func() bool { return w.rewardedChain() != nil }, w.exportRewards),
		chainExport(w, "Matrix Market", ".mtx", kind.Chain.WriteMatrixMarket),
	}
}
