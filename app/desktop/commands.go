package desktop

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/library"
)

// A command is something that the user can do, from a menu, with a key, and perhaps with a button.
type command struct {
	item    *fyne.MenuItem
	button  *widget.Button
	enabled func() bool
	action  func()
}

// invoke checks for itself, since Fyne fires the shortcut of a disabled menu item too.
func (c *command) invoke() {
	if c.enabled() {
		c.action()
	}
}

func (c *command) newButton(icon fyne.Resource) *widget.Button {
	c.button = widget.NewButtonWithIcon(c.item.Label, icon, c.invoke)
	return c.button
}

// commands lists every command, and names those on the toolbar.
type commands struct {
	all               []*command
	run, pause, reset *command
}

func (cs *commands) add(label string, key fyne.Shortcut, enabled func() bool, action func()) *command {
	c := &command{enabled: enabled, action: action}
	c.item = &fyne.MenuItem{Label: label, Shortcut: key, Action: c.invoke}
	cs.all = append(cs.all, c)
	return c
}

func control(key fyne.KeyName) *desktop.CustomShortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func always() bool { return true }

func (w *window) hasModel() bool { return w.model != nil }
func (w *window) hasRun() bool   { return w.run != nil }

func (w *window) defineCommands() {
	c := &w.commands
	resetKey := control(fyne.KeyR)
	resetKey.Modifier |= fyne.KeyModifierShift
	c.run = c.add("Run", control(fyne.KeyR), w.canRun, w.startOrResume)
	c.pause = c.add("Pause", control(fyne.KeyP), w.canPause, w.pause)
	c.reset = c.add("Reset", resetKey, w.hasRun, w.reset)
}

func (w *window) menus() *fyne.MainMenu {
	c, separator := &w.commands, fyne.NewMenuItemSeparator
	item := func(label string, key fyne.Shortcut, enabled func() bool, action func()) *fyne.MenuItem {
		return c.add(label, key, enabled, action).item
	}
	examples := &fyne.MenuItem{Label: "Open Example", ChildMenu: fyne.NewMenu("")}
	for _, example := range library.Examples() {
		examples.ChildMenu.Items = append(examples.ChildMenu.Items, fyne.NewMenuItem(example.Name, func() { w.openExample(example.Name) }))
	}
	quit := item("Quit", control(fyne.KeyQ), always, w.Close)
	quit.IsQuit = true

	diagram := w.browser.Diagram
	return fyne.NewMainMenu(
		fyne.NewMenu("File",
			item("Open…", control(fyne.KeyO), always, w.chooseFile),
			examples,
			item("Reload", control(fyne.KeyL), w.hasModel, func() { w.open(w.model.Path()) }),
			separator(),
			quit,
		),
		fyne.NewMenu("View", slices.Concat([]*fyne.MenuItem{
			item("Zoom In", control(fyne.KeyEqual), w.hasModel, diagram.ZoomIn),
			item("Zoom Out", control(fyne.KeyMinus), w.hasModel, diagram.ZoomOut),
			item("Fit", control(fyne.Key0), w.hasModel, diagram.Fit),
			separator(),
			item("Enter Cluster", control(fyne.KeyDown), w.browser.CanEnter, w.browser.Enter),
			item("Leave Cluster", control(fyne.KeyUp), w.browser.CanLeave, w.browser.Leave),
			separator(),
			item("Monitors", control(fyne.Key1), w.hasModel, func() { w.results.show(monitorsTab) }),
			item("Convergence", control(fyne.Key2), w.hasModel, func() { w.results.show(convergenceTab) }),
			item("Console", control(fyne.Key3), w.hasModel, func() { w.results.show(consoleTab) }),
			item("Problems", control(fyne.Key4), w.hasModel, func() { w.results.show(problemsTab) }),
			separator(),
		}, w.appearanceItems())...),
		fyne.NewMenu("Simulate", c.run.item, c.pause.item, c.reset.item, separator(), item("Copy Console Text", nil, w.hasRun, w.copyConsole)),
		fyne.NewMenu("Help", item("About", nil, always, w.showAbout)),
	)
}

// refreshCommands rebuilds the menu bar only for a change, since that closes an open menu.
func (w *window) refreshCommands() {
	changed := false
	for _, c := range w.commands.all {
		enabled := c.enabled()
		changed = changed || enabled == c.item.Disabled
		c.item.Disabled = !enabled
		if c.button != nil {
			ui.SetEnabled(c.button, enabled)
		}
	}
	if changed {
		w.MainMenu().Refresh()
	}
}

const appearancePreference = "appearance"

func appearance(app fyne.App) assets.Appearance {
	return assets.Appearance(app.Preferences().StringWithFallback(appearancePreference, string(assets.System)))
}

func (w *window) appearanceItems() []*fyne.MenuItem {
	choices := []assets.Appearance{assets.Light, assets.Dark, assets.System}
	items := []*fyne.MenuItem{{Label: "Light"}, {Label: "Dark"}, {Label: "Follow the Desktop"}}
	check := func() {
		for i, item := range items {
			item.Checked = choices[i] == appearance(w.app)
		}
	}
	for i, item := range items {
		item.Action = func() {
			w.app.Preferences().SetString(appearancePreference, string(choices[i]))
			w.app.Settings().SetTheme(assets.Theme(choices[i]))
			check()
			w.MainMenu().Refresh()
		}
	}
	check()
	return items
}
