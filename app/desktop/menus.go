package desktop

import (
	"runtime"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/editor/structure"
)

const snapPreference = "snap"

var separator = fyne.NewMenuItemSeparator

func submenu(label string, items ...*fyne.MenuItem) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...)}
}

func always() bool { return true }

func (w *window) hasModel() bool     { return w.doc != nil }
func (w *window) hasRun() bool       { return w.run != nil }
func (w *window) inCode() bool       { return w.hasModel() && w.browser.InCode() }
func (w *window) inDiagram() bool    { return w.hasModel() && w.browser.InDiagram() }
func (w *window) inStructure() bool  { return w.hasModel() && w.browser.InStructure() }
func (w *window) hasSelection() bool { return w.hasModel() && w.browser.CountSelected() > 0 }
func (w *window) isPOOSL() bool      { return w.hasModel() && !w.doc.IsDrawn() }
func (w *window) inOwnPOOSL() bool   { return w.inCode() && w.isPOOSL() }
func (w *window) inAnyPOOSL() bool   { return w.inOwnPOOSL() || w.inCode() && w.browser.InGenerated() }
func (w *window) canEnter() bool     { return w.inDiagram() && w.browser.CanEnter() }
func (w *window) hasDiagram() bool   { return w.inCode() || w.inDiagram() }

// hasBoxes returns whether the diagram in front has at least n instances or elements selected.
func (w *window) hasBoxes(n int) func() bool {
	return func() bool {
		if w.inStructure() {
			return len(w.browser.Diagram.Selection().Instances) >= n
		}
		return w.inDiagram() && w.browser.CountSelected() >= n
	}
}

func (w *window) menus() *fyne.MainMenu {
	return fyne.NewMainMenu(w.fileMenu(), w.editMenu(), w.viewMenu(), w.modelMenu(), w.simulateMenu(), w.analyseMenu(), w.helpMenu())
}

func (w *window) fileMenu() *fyne.Menu {
	w.recentMenu = submenu("Open Recent")
	w.listRecent()
	w.commands.save = w.command("Save", control(fyne.KeyS), w.hasModel, func() { w.save(func() {}) })
	quit := w.item("Quit", control(fyne.KeyQ), always, w.quit)
	quit.IsQuit = true
	plain := w.command("Plain POOSL…", nil, func() bool { return w.isPOOSL() || w.runnable() }, w.exportPlain)
	plain.label = func() string {
		if w.hasModel() && w.doc.IsDrawn() {
			return "Generated POOSL…"
		}
		return "Plain POOSL…"
	}
	return fyne.NewMenu("File",
		w.newMenu(),
		w.item("Open…", control(fyne.KeyO), always, w.chooseFile),
		w.recentMenu,
		w.examplesMenu(),
		separator(),
		w.commands.save.item,
		w.item("Save As…", controlShift(fyne.KeyS), w.hasModel, func() { w.saveAs(func() {}) }),
		submenu("Export",
			w.item("Diagram as SVG…", nil, w.hasDiagram, func() { w.exportDiagram("svg") }),
			w.item("Diagram as PNG…", nil, w.hasDiagram, func() { w.exportDiagram("png") }),
			w.item("Diagram as PDF…", nil, w.hasDiagram, func() { w.exportDiagram("pdf") }),
			w.chartExport("svg"), w.chartExport("png"),
			plain.item,
			w.item("Model as PMIF…", nil, w.fitsPMIF, w.exportPMIF),
			w.item("Report of the Run…", nil, w.canReportRun, w.exportRunReport),
		),
		w.plotExportMenu(),
		separator(),
		w.item("Close to Welcome Screen", control(fyne.KeyW), w.hasModel, w.closeModel),
		quit,
	)
}

func (w *window) editMenu() *fyne.Menu {
	c, code := &w.commands, w.browser.Code
	history := func(verb string, key fyne.Shortcut, name func() string, replay func()) *command {
		command := w.command(verb, key, func() bool { return w.hasModel() && name() != "" }, func() { w.replay(key, replay) })
		command.forced, command.label = true, func() string {
			if !w.hasModel() {
				return verb
			}
			return strings.TrimSpace(verb + " " + name())
		}
		return command
	}
	c.undo = history("Undo", &fyne.ShortcutUndo{}, func() string { return w.doc.UndoName() }, func() { w.doc.Undo() })
	c.redo = history("Redo", &fyne.ShortcutRedo{}, func() string { return w.doc.RedoName() }, func() { w.doc.Redo() })

	routed := func(label string, key fyne.Shortcut, inDiagram func(panel.Drawing), inCode func()) *fyne.MenuItem {
		return w.item(label, key, w.hasModel, func() { w.route(key, w.onDrawing(inDiagram), inCode) })
	}
	clipboard := w.app.Clipboard()
	cut := routed("Cut", &fyne.ShortcutCut{Clipboard: clipboard}, panel.Drawing.Cut, code.Cut)
	copyItem := routed("Copy", &fyne.ShortcutCopy{Clipboard: clipboard}, panel.Drawing.Copy, code.Copy)
	paste := routed("Paste", &fyne.ShortcutPaste{Clipboard: clipboard}, panel.Drawing.Paste, code.Paste)
	duplicate := w.item("Duplicate", control(fyne.KeyD), w.hasSelection, w.drawing(w.onDrawing(panel.Drawing.Duplicate)))
	remove := w.item("Delete", bare(fyne.KeyDelete), func() bool { return w.inCode() || w.hasSelection() }, w.deleteSelection)
	rename := w.item("Rename…", bare(fyne.KeyF2), func() bool { return w.inOwnPOOSL() || w.hasSelection() }, w.rename)
	c.editing = []*fyne.MenuItem{rename, separator(), cut, copyItem, paste, duplicate, remove, separator()}

	inCode := func(action func()) func() {
		return func() {
			if !w.browser.InGenerated() {
				w.browser.ShowCode()
			}
			action()
		}
	}
	w.command("Menu of the Selection", bare(desktop.KeyMenu), w.inDiagram, w.showSelectionMenu) // in no menu: it is only a second key
	return fyne.NewMenu("Edit",
		c.undo.item, c.redo.item,
		c.redo.secondKey(controlShift(fyne.KeyZ)),
		cut, copyItem, paste, duplicate, remove,
		routed("Select All", &fyne.ShortcutSelectAll{}, panel.Drawing.SelectAll, code.SelectAll),
		rename,
		separator(),
		w.item("Find…", control(fyne.KeyF), always, func() {
			if w.atWelcome() {
				w.welcome.Find()
			} else if w.hasModel() {
				inCode(code.Find)()
			}
		}),
		w.item("Find Next", bare(fyne.KeyF3), w.inCode, code.FindNext),
		w.item("Replace…", control(fyne.KeyH), w.hasModel, inCode(code.Replace)),
		w.item("Go to Line…", control(fyne.KeyL), w.hasModel, inCode(code.GoToLine)),
		w.item("Go to Definition", bare(fyne.KeyF12), func() bool { return w.inAnyPOOSL() || w.canEnter() },
			func() { w.inFront(w.browser.Enter, code.GoToDefinition) }),
		separator(),
		w.item("Complete", control(fyne.KeySpace), w.inOwnPOOSL, code.Complete),
		w.item("Comment or Uncomment", control(fyne.KeySlash), w.inCode, code.ToggleComment),
		w.item("Format", controlShift(fyne.KeyF), w.inOwnPOOSL, code.Format),
		separator(),
		w.item("Menu of the Selection", bare(fyne.KeyF10), w.inDiagram, w.showSelectionMenu),
	)
}

func (w *window) viewMenu() *fyne.Menu {
	b := w.browser
	var views []*fyne.MenuItem
	for i, view := range panel.Views {
		offered := func() panel.View {
			v, _ := b.Offered(view)
			return v
		}
		turn := w.command(view.Title, alt(fyne.KeyName(strconv.Itoa(i+1))), func() bool {
			_, ok := b.Offered(view)
			return ok && w.hasModel()
		}, func() {
			if b.TurnTo(offered().Kind); b.InStudy() {
				w.studies.view.Focus()
			}
		})
		turn.label = func() string { return offered().Title }
		views = append(views, turn.item)
	}
	toggle := w.item("Diagram or Code", control(fyne.KeyE), w.hasModel, func() {
		if b.InCode() || b.InStudy() {
			b.ShowDiagram()
		} else {
			b.ShowCode()
		}
	})
	enter := w.item("Open Selected", control(fyne.KeyDown), w.canEnter, b.Enter)
	toCode := w.item("Show in Code", controlShift(fyne.KeyE), w.inDiagram, b.ShowInCode)
	w.commands.opening = []*fyne.MenuItem{enter, toCode}
	back := w.command("Back", alt(fyne.KeyMinus), func() bool { return w.hasModel() && b.CanGoBack() }, b.Back)
	afterBack := separator()
	if runtime.GOOS != "darwin" { // where it moves the caret by a word
		afterBack = back.secondKey(alt(fyne.KeyLeft))
	}
	results := func(label string, t tab) *fyne.MenuItem {
		return w.item(label, control(fyne.KeyName(strconv.Itoa(int(t)+1))), w.hasModel, func() { w.enterResults(t) })
	}
	return fyne.NewMenu("View", slices.Concat(views, []*fyne.MenuItem{
		separator(),
		toggle, toCode,
		w.item("Show in Diagram", controlShift(fyne.KeyD), w.inCode, b.ShowInDiagram),
		enter,
		w.item("Leave Cluster", control(fyne.KeyUp), func() bool { return w.inStructure() && b.CanLeave() }, b.Leave),
		back.item, afterBack,
		w.item("Zoom In", control(fyne.KeyEqual), w.inDiagram, w.onDrawing(panel.Drawing.ZoomIn)),
		w.item("Zoom Out", control(fyne.KeyMinus), w.inDiagram, w.onDrawing(panel.Drawing.ZoomOut)),
		w.item("Fit", control(fyne.Key0), w.inDiagram, w.onDrawing(panel.Drawing.Fit)),
		separator(),
		submenu("Panels",
			w.item("Model", alt(fyne.Key0), w.hasModel, b.FocusTree),
			w.item("Palette", control(fyne.KeyK), w.hasModel, b.FocusPalette),
			w.item("Properties", control(fyne.KeyJ), w.hasModel, w.focusProperties),
			w.inspecting.inspectorItem(),
			w.item("Outline of the Code", controlShift(fyne.KeyO), w.inAnyPOOSL, b.Code.ToggleOutline),
			separator(), w.item("Enlarge or Restore the View", controlShift(fyne.Key9), w.hasDiagram, b.ToggleAlone),
		),
		submenu("Results", results("Monitors", monitorsTab), results("Convergence", convergenceTab), results("Console", consoleTab),
			results(problemsTitle, problemsTab), results(scenariosTitle, scenariosTab), results(breakpointsTitle, breakpointsTab),
			results(sequenceTitle, sequenceTab), results(timelineTitle, timelineTab), w.inspecting.transitionsItem(),
			w.item(solutionTitle, controlShift(fyne.Key1), w.hasModel, func() {
				w.showResults(solutionTab)
				w.results.solution.Focus()
			}),
			separator(), w.item("Enlarge or Restore", control(fyne.Key9), w.hasModel, w.enlargeResults)),
		submenu("Appearance", w.appearanceItems()...),
	})...)
}

func (w *window) modelMenu() *fyne.Menu {
	c, b := &w.commands, w.browser
	align := func(label string, least int, how structure.Alignment) *fyne.MenuItem {
		return w.item(label, nil, w.hasBoxes(least), w.drawing(func() { b.Drawing().Align(how) }))
	}
	hasInstances := func() bool { return w.inStructure() && w.hasBoxes(1)() }
	isCluster := func() bool { return w.inStructure() && b.CanEnter() && b.Selected().Inside != nil }
	c.grouping = []*fyne.MenuItem{
		w.item("Group into a Cluster…", control(fyne.KeyG), hasInstances, w.drawing(w.group)),
		w.item("Ungroup", controlShift(fyne.KeyG), isCluster, w.drawing(b.Diagram.Ungroup)),
	}
	c.arranging = []*fyne.MenuItem{
		submenu("Align",
			align("Left Edges", 2, structure.AlignLeft), align("Centres", 2, structure.AlignCentre), align("Right Edges", 2, structure.AlignRight),
			separator(),
			align("Top Edges", 2, structure.AlignTop), align("Middles", 2, structure.AlignMiddle), align("Bottom Edges", 2, structure.AlignBottom),
			separator(),
			align("Equal Gaps Across", 3, structure.DistributeAcross), align("Equal Gaps Down", 3, structure.DistributeDown),
		),
		w.item("Automatic Layout", controlShift(fyne.KeyL), w.inDiagram, w.drawing(w.onDrawing(panel.Drawing.AutoLayout))),
		separator(),
		w.item("Add Note", controlShift(fyne.KeyN), w.inDiagram, w.drawing(w.onDrawing(panel.Drawing.AddNote))),
		w.item("Add Requirement", controlShift(fyne.KeyM), w.inDiagram, w.drawing(w.onDrawing(panel.Drawing.AddRequirement))),
		w.item("Connect", controlShift(fyne.KeyJ), w.hasSelection, w.connect),
	}

	snap := &fyne.MenuItem{Label: "Snap to Grid"}
	setSnap := func(on bool) {
		snap.Checked = on
		b.Diagram.SetSnap(on)
		b.Board.SetSnap(on)
	}
	setSnap(w.app.Preferences().BoolWithFallback(snapPreference, true))
	snap.Action = func() {
		setSnap(!snap.Checked)
		w.app.Preferences().SetBool(snapPreference, snap.Checked)
		w.MainMenu().Refresh()
	}
	return fyne.NewMenu("Model", slices.Concat(c.grouping, c.arranging, []*fyne.MenuItem{w.item("New Scenario", nil, w.isPOOSL, b.NewScenario), separator(), snap})...)
}

func (w *window) simulateMenu() *fyne.Menu {
	c := &w.commands
	c.check = w.command("Check Scenarios", controlShift(fyne.KeyK), w.canCheck, w.checkScenarios)
	c.stopCheck = w.command("Stop Checking", nil, w.isChecking, func() { w.setSearch(nil) })
	return fyne.NewMenu("Simulate", slices.Concat(w.steppingItems(), []*fyne.MenuItem{separator()}, w.breakpointItems(), []*fyne.MenuItem{
		separator(), c.check.item, c.stopCheck.item, separator(),
		w.item("Copy Results", controlShift(fyne.KeyC), func() bool { return w.hasRun() || w.hasSolution() }, w.copyResults),
		w.item("Copy Console Text", nil, w.hasRun, w.copyConsole),
	})...)
}

func (w *window) showMenu(at fyne.Position, parts ...[]*fyne.MenuItem) {
	w.refreshCommands()
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", slices.Concat(parts...)...), w.Canvas(), at)
}

// focusProperties takes a study's plan for its properties.
func (w *window) focusProperties() {
	if !w.inStudy() {
		w.browser.FocusProperties()
	} else if field := w.studies.view.Plan.Form.First(); field != nil {
		w.Canvas().Focus(field)
	}
}

// showSelectionMenu is a right click by the keyboard.
func (w *window) showSelectionMenu() {
	if w.inStructure() {
		w.showStructureMenu(w.menuPlace())
	} else {
		w.showBoardMenu(w.menuPlace())
	}
}

// menuPlace is for a menu that a key opens.
func (w *window) menuPlace() fyne.Position {
	size := w.Canvas().Size()
	return fyne.NewPos(size.Width/4, size.Height/4)
}

func (w *window) showStructureMenu(at fyne.Position) {
	c := &w.commands
	w.showMenu(at, w.measureMenu(w.selectionProbeItems()), w.messageBreakItems(), c.opening, c.editing, c.grouping, c.arranging)
}

// showBoardMenu leads with what the selected element itself offers.
func (w *window) showBoardMenu(at fyne.Position) {
	var actions []*fyne.MenuItem
	if w.browser.CountSelected() <= 1 {
		for _, action := range w.browser.Board.Element().Actions {
			actions = append(actions, fyne.NewMenuItem(action.Label, func() { w.browser.Do(action.Label) }))
		}
	}
	if len(actions) > 0 {
		actions = append(actions, separator())
	}
	c := &w.commands
	if w.selectedStatement().Source != nil {
		actions = append(actions, c.toggleBreakpoint.item, separator())
	}
	w.showMenu(at, w.measureMenu(w.selectionProbeItems()), actions, c.opening, c.editing, c.arranging)
}
