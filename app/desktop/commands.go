package desktop

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/guard"
)

// A command is something that the user can do, from a menu, with a key, and perhaps with a button.
type command struct {
	window  *window
	item    *fyne.MenuItem
	button  *ui.Button
	enabled func() bool
	action  func()

	caption string        // of its button, if that is not the label
	label   func() string // nil if it never changes
	// A forced command is tried even when it looks disabled, since a value or text that is still being
	// typed may enable it. Its action checks for itself.
	forced bool
}

// invoke checks for itself, since Fyne gives a menu item its shortcut even if it is disabled or behind
// a dialog. The key then goes on to whatever has the focus.
func (c *command) invoke() {
	if !c.window.dialogs.Showing() && (c.forced || c.enabled()) {
		guard.Do(c.action)
	} else if focused, ok := c.window.Canvas().Focused().(fyne.Shortcutable); ok && c.item.Shortcut != nil {
		focused.TypedShortcut(c.item.Shortcut)
	}
}

func (c *command) newButton(icon fyne.Resource) *ui.Button {
	c.button = ui.NewButtonWithIcon(cmp.Or(c.caption, labelOf(c.item)), icon, c.invoke)
	return c.button
}

// commands lists every command, and names those on the toolbar.
type commands struct {
	all                                 []*command
	run, pause, reset, save, undo, redo *command
	animate, back, step, solve, sweep   *command
	toggleBreakpoint                    *command
	strides                             []*fyne.MenuItem
	strideButton, methodButton          *ui.Button
	check, stopCheck                    *command

	// The parts of the menus of a right click.
	opening, editing, grouping, arranging []*fyne.MenuItem
}

func (w *window) command(label string, key fyne.Shortcut, enabled func() bool, action func()) *command {
	c := &command{window: w, enabled: enabled, action: action}
	c.item = &fyne.MenuItem{Label: spaced(label, key), Shortcut: key, Action: c.invoke}
	w.commands.all = append(w.commands.all, c)
	return c
}

// spaced keeps a label clear of its shortcut, which Fyne sets hardly more than a space away.
func spaced(label string, key fyne.Shortcut) string {
	if key == nil {
		return label
	}
	return label + "     "
}

func labelOf(item *fyne.MenuItem) string { return strings.TrimRight(item.Label, " ") }

func (w *window) item(label string, key fyne.Shortcut, enabled func() bool, action func()) *fyne.MenuItem {
	return w.command(label, key, enabled, action).item
}

// secondKey returns a separator that gives a command one more shortcut. Only the keys of the main menu
// reach the window whatever has the focus, and an entry there has just one.
func (c *command) secondKey(key fyne.Shortcut) *fyne.MenuItem {
	return &fyne.MenuItem{IsSeparator: true, Shortcut: key, Action: c.invoke}
}

func alt(key fyne.KeyName) *desktop.CustomShortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierAlt}
}

func control(key fyne.KeyName) *desktop.CustomShortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
}

func controlShift(key fyne.KeyName) *desktop.CustomShortcut {
	return &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
}

// bare is a key that a menu only names. Fyne hands it straight to the diagram or the code.
func bare(key fyne.KeyName) *desktop.CustomShortcut { return &desktop.CustomShortcut{KeyName: key} }

// refreshCommands rebuilds the menu bar only for a change, since that closes an open menu.
func (w *window) refreshCommands() {
	changed := false
	for _, c := range w.commands.all {
		enabled, label := c.enabled(), c.item.Label
		if c.label != nil {
			label = spaced(c.label(), c.item.Shortcut)
		}
		changed = changed || enabled == c.item.Disabled || label != c.item.Label
		c.item.Disabled, c.item.Label = !enabled, label
		if c.button != nil {
			ui.SetEnabled(c.button, enabled)
		}
	}
	ui.SetEnabled(w.commands.strideButton, w.canStep())
	ui.SetEnabled(w.commands.methodButton, w.solvable())
	if changed {
		w.MainMenu().Refresh()
	}
}

// unclaimedKey gives a bare key to the dialog or to its command, if no widget had a use for it.
func (w *window) unclaimedKey(key *fyne.KeyEvent) {
	if w.dialogs.Showing() {
		w.dialogs.TypedKey(key)
		return
	}
	if key.Name == fyne.KeyEscape && w.hasModel() {
		w.browser.Focus()
	} else if key.Name == fyne.KeyDelete && w.resultsHaveKeys() {
		return // it is not meant for the diagram
	}
	for _, c := range w.commands.all {
		if s, ok := c.item.Shortcut.(*desktop.CustomShortcut); ok && *s == *bare(key.Name) && c.enabled() && !w.dialogs.Showing() {
			guard.Do(c.action)
		}
	}
}
