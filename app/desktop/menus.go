package desktop

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"sojourn/editor/structure"
	"sojourn/library"
)

const snapPreference = "snap"

var separator = fyne.NewMenuItemSeparator

func submenu(label string, items ...*fyne.MenuItem) *fyne.MenuItem {
	return &fyne.MenuItem{Label: label, ChildMenu: fyne.NewMenu("", items...)}
}

func always() bool { return true }

func (w *window) hasModel() bool  { return w.doc != nil }
func (w *window) hasRun() bool    { return w.run != nil }
func (w *window) inCode() bool    { return w.hasModel() && w.browser.InCode() }
func (w *window) inDiagram() bool { return w.hasModel() && !w.browser.InCode() }

// hasBoxes returns whether the diagram is in front with at least n instances selected.
func (w *window) hasBoxes(n int) func() bool {
	return func() bool { return w.inDiagram() && len(w.browser.Diagram.Selection().Instances) >= n }
}

func (w *window) hasSelection() bool {
	s := w.browser.Diagram.Selection()
	return w.inDiagram() && len(s.Instances)+len(s.Ports)+len(s.Channels)+len(s.Notes) > 0
}

func (w *window) menus() *fyne.MainMenu {
	return fyne.NewMainMenu(w.fileMenu(), w.editMenu(), w.viewMenu(), w.modelMenu(), w.simulateMenu(),
		fyne.NewMenu("Help", w.item("First Steps", nil, always, w.showFirstSteps), w.item("About", nil, always, w.showAbout)))
}

func (w *window) fileMenu() *fyne.Menu {
	var examples []*fyne.MenuItem
	for _, example := range library.Examples() {
		examples = append(examples, w.item(example.Name, nil, always, func() { w.openExample(example) }))
	}
	w.recentMenu = submenu("Open Recent")
	w.listRecent()
	w.commands.save = w.command("Save", control(fyne.KeyS), w.hasModel, func() { w.save(func() {}) })
	quit := w.item("Quit", control(fyne.KeyQ), always, w.quit)
	quit.IsQuit = true
	return fyne.NewMenu("File",
		w.item("New", control(fyne.KeyN), always, w.newModel),
		w.item("Open…", control(fyne.KeyO), always, w.chooseFile),
		w.recentMenu,
		submenu("Open Example", examples...),
		separator(),
		w.commands.save.item,
		w.item("Save As…", controlShift(fyne.KeyS), w.hasModel, func() { w.saveAs(func() {}) }),
		submenu("Export",
			w.item("Diagram as SVG…", nil, w.hasModel, func() { w.exportDiagram("svg") }),
			w.item("Diagram as PNG…", nil, w.hasModel, func() { w.exportDiagram("png") }),
			w.item("Diagram as PDF…", nil, w.hasModel, func() { w.exportDiagram("pdf") }),
			w.item("Plain POOSL…", nil, w.hasModel, w.exportPlain),
		),
		separator(),
		quit,
	)
}

func (w *window) editMenu() *fyne.Menu {
	c, diagram, code := &w.commands, w.browser.Diagram, w.browser.Code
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

	routed := func(label string, key fyne.Shortcut, inDiagram, inCode func()) *fyne.MenuItem {
		return w.item(label, key, w.hasModel, func() { w.route(key, inDiagram, inCode) })
	}
	clipboard := w.app.Clipboard()
	cut := routed("Cut", &fyne.ShortcutCut{Clipboard: clipboard}, diagram.Cut, code.Cut)
	copyItem := routed("Copy", &fyne.ShortcutCopy{Clipboard: clipboard}, diagram.Copy, code.Copy)
	paste := routed("Paste", &fyne.ShortcutPaste{Clipboard: clipboard}, diagram.Paste, code.Paste)
	duplicate := w.item("Duplicate", control(fyne.KeyD), w.hasSelection, w.drawing(diagram.Duplicate))
	remove := w.item("Delete", bare(fyne.KeyDelete), func() bool { return w.inCode() || w.hasSelection() }, w.deleteSelection)
	rename := w.item("Rename…", bare(fyne.KeyF2), func() bool { return w.inCode() || w.hasSelection() }, func() { w.inFront(diagram.StartRename, code.Rename) })
	c.onDiagram = append(c.onDiagram, rename, separator(), cut, copyItem, paste, duplicate, remove, separator())

	inCode := func(action func()) func() {
		return func() {
			w.browser.ShowCode()
			action()
		}
	}
	return fyne.NewMenu("Edit",
		c.undo.item, c.redo.item,
		separator(),
		cut, copyItem, paste, duplicate, remove,
		routed("Select All", &fyne.ShortcutSelectAll{}, diagram.SelectAll, code.SelectAll),
		rename,
		separator(),
		w.item("Find…", control(fyne.KeyF), w.hasModel, inCode(code.Find)),
		w.item("Find Next", bare(fyne.KeyF3), w.inCode, code.FindNext),
		w.item("Replace…", control(fyne.KeyH), w.hasModel, inCode(code.Replace)),
		w.item("Go to Line…", control(fyne.KeyL), w.hasModel, inCode(code.GoToLine)),
		w.item("Go to Definition", bare(fyne.KeyF12), func() bool { return w.inCode() || w.hasModel() && w.browser.CanEnter() },
			func() { w.inFront(w.browser.Enter, code.GoToDefinition) }),
		w.item("Go Back", &desktop.CustomShortcut{KeyName: fyne.KeyMinus, Modifier: fyne.KeyModifierAlt}, w.inCode, code.GoBack),
		separator(),
		w.item("Complete", control(fyne.KeySpace), w.inCode, code.Complete),
		w.item("Comment or Uncomment", control(fyne.KeySlash), w.inCode, code.ToggleComment),
		w.item("Format", controlShift(fyne.KeyF), w.inCode, code.Format),
	)
}

func (w *window) viewMenu() *fyne.Menu {
	b := w.browser
	enter := w.item("Open Selected", control(fyne.KeyDown), func() bool { return w.inDiagram() && b.CanEnter() }, b.Enter)
	w.commands.onDiagram = slices.Insert(w.commands.onDiagram, 0, enter)
	return fyne.NewMenu("View", slices.Concat([]*fyne.MenuItem{
		w.item("Structure or Code", control(fyne.KeyE), w.hasModel, func() { w.inFront(b.ShowCode, b.ShowStructure) }),
		w.item("Palette", control(fyne.KeyK), w.hasModel, b.FocusPalette),
		w.item("Properties", control(fyne.KeyJ), w.hasModel, b.FocusProperties),
		w.item("Outline of the Code", controlShift(fyne.KeyO), w.inCode, b.Code.ToggleOutline),
		separator(),
		w.item("Zoom In", control(fyne.KeyEqual), w.inDiagram, b.Diagram.ZoomIn),
		w.item("Zoom Out", control(fyne.KeyMinus), w.inDiagram, b.Diagram.ZoomOut),
		w.item("Fit", control(fyne.Key0), w.inDiagram, b.Diagram.Fit),
		enter,
		w.item("Leave Cluster", control(fyne.KeyUp), func() bool { return w.inDiagram() && b.CanLeave() }, b.Leave),
		separator(),
		w.item("Monitors", control(fyne.Key1), w.hasModel, func() { w.results.show(monitorsTab) }),
		w.item("Convergence", control(fyne.Key2), w.hasModel, func() { w.results.show(convergenceTab) }),
		w.item("Console", control(fyne.Key3), w.hasModel, func() { w.results.show(consoleTab) }),
		w.item("Problems", control(fyne.Key4), w.hasModel, func() { w.results.show(problemsTab) }),
		separator(),
	}, w.appearanceItems())...)
}

func (w *window) modelMenu() *fyne.Menu {
	diagram := w.browser.Diagram
	align := func(label string, least int, how structure.Alignment) *fyne.MenuItem {
		return w.item(label, nil, w.hasBoxes(least), w.drawing(func() { diagram.Align(how) }))
	}
	isCluster := func() bool { return w.inDiagram() && w.browser.CanEnter() && w.browser.Selected().Inside != nil }
	items := []*fyne.MenuItem{
		w.item("Group into a Cluster…", control(fyne.KeyG), w.hasBoxes(1), w.drawing(w.group)),
		w.item("Ungroup", controlShift(fyne.KeyG), isCluster, w.drawing(diagram.Ungroup)),
		submenu("Align",
			align("Left Edges", 2, structure.AlignLeft), align("Centres", 2, structure.AlignCentre), align("Right Edges", 2, structure.AlignRight),
			separator(),
			align("Top Edges", 2, structure.AlignTop), align("Middles", 2, structure.AlignMiddle), align("Bottom Edges", 2, structure.AlignBottom),
			separator(),
			align("Equal Gaps Across", 3, structure.DistributeAcross), align("Equal Gaps Down", 3, structure.DistributeDown),
		),
		separator(),
		w.item("Add Note", controlShift(fyne.KeyN), w.inDiagram, w.drawing(diagram.AddNote)),
		w.item("Automatic Layout", controlShift(fyne.KeyL), w.inDiagram, w.drawing(diagram.AutoLayout)),
	}
	w.commands.onDiagram = append(w.commands.onDiagram, items...)

	snap := &fyne.MenuItem{Label: "Snap to Grid", Checked: w.app.Preferences().BoolWithFallback(snapPreference, true)}
	diagram.SetSnap(snap.Checked)
	snap.Action = func() {
		snap.Checked = !snap.Checked
		diagram.SetSnap(snap.Checked)
		w.app.Preferences().SetBool(snapPreference, snap.Checked)
		w.MainMenu().Refresh()
	}
	return fyne.NewMenu("Model", append(items, snap)...)
}

func (w *window) simulateMenu() *fyne.Menu {
	c := &w.commands
	c.run = w.command("Run", control(fyne.KeyR), w.canRun, w.runAsShown)
	c.run.forced = true
	c.pause = w.command("Pause", control(fyne.KeyP), w.canPause, w.pause)
	c.reset = w.command("Reset", controlShift(fyne.KeyR), w.hasRun, w.reset)
	return fyne.NewMenu("Simulate", c.run.item, c.pause.item, c.reset.item, separator(),
		w.item("Copy Results", controlShift(fyne.KeyC), w.hasRun, w.copyResults),
		w.item("Copy Console Text", nil, w.hasRun, w.copyConsole))
}

func (w *window) showDiagramMenu(at fyne.Position) {
	w.refreshCommands()
	widget.ShowPopUpMenuAtPosition(fyne.NewMenu("", w.commands.onDiagram...), w.Canvas(), at)
}
