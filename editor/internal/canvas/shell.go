package canvas

import (
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

var (
	_ desktop.Keyable   = (*Shell)(nil)
	_ fyne.Shortcutable = (*Shell)(nil)
	_ fyne.Tabbable     = (*Shell)(nil)
)

// Commands are what the keys of a diagram do.
type Commands interface {
	Delete()
	Copy()
	Cut()
	Paste()
	SelectAll()
	StartTyping()
	// Enter opens what is selected.
	Enter()
	// Replay undoes a step, or redoes one.
	Replay(redo bool)
}

// A Shell is what the widgets of all diagrams embed: a view under its notices, and the handling of keys.
type Shell struct {
	widget.BaseWidget
	view     *View
	commands Commands
}

// Host makes a shell part of the widget that embeds it, and returns its view.
func Host(s *Shell, owner fyne.Widget, e Editor, c Commands) *View {
	s.view, s.commands = NewView(e), c
	s.ExtendBaseWidget(owner)
	return s.view
}

// Focus gives the focus to a widget, if an object is in a window.
func Focus(in fyne.CanvasObject, target fyne.Focusable) {
	if c := fyne.CurrentApp().Driver().CanvasForObject(in); c != nil {
		c.Focus(target)
	}
}

// CreateRenderer is for Fyne.
func (s *Shell) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(s.view.notices.over(s.view))
}

// ZoomIn magnifies the diagram by one step.
func (s *Shell) ZoomIn() { s.view.ZoomIn() }

// ZoomOut shrinks the diagram by one step.
func (s *Shell) ZoomOut() { s.view.ZoomOut() }

// Fit shows the whole diagram.
func (s *Shell) Fit() { s.view.Fit() }

// SetSnap shows the grid and keeps boxes to it, as at first, or not.
func (s *Shell) SetSnap(on bool) { s.view.SetSnap(on) }

// FocusGained is for Fyne.
func (s *Shell) FocusGained() {}

// FocusLost is for Fyne.
func (s *Shell) FocusLost() { s.view.Release() }

// KeyDown is for Fyne.
func (s *Shell) KeyDown(e *fyne.KeyEvent) { s.view.Held(e.Name, true) }

// KeyUp is for Fyne.
func (s *Shell) KeyUp(e *fyne.KeyEvent) { s.view.Held(e.Name, false) }

// AcceptsTab is true while there is something for Tab to select.
func (s *Shell) AcceptsTab() bool { return len(s.view.scene.Nodes) > 0 }

// TypedRune lets + keep what is selected, so that Tab adds to it.
func (s *Shell) TypedRune(r rune) {
	if r == '+' {
		s.view.walk.kept = s.view.Selected()
	}
}

// Connect proposes a link from the selected box, which the keys then change, make or drop.
func (s *Shell) Connect() error {
	if !s.view.proposeLink() {
		return errors.New("there is nothing to connect: select one box that has a port or can have an arrow, and add the box at the other end first")
	}
	return nil
}

// TypedKey handles the diagram's keys, and passes others to the window.
func (s *Shell) TypedKey(e *fyne.KeyEvent) {
	if s.view.steerProposal(e.Name) {
		return
	}
	switch e.Name {
	case fyne.KeyDelete, fyne.KeyBackspace:
		s.commands.Delete()
	case fyne.KeyF2:
		s.commands.StartTyping()
	case fyne.KeyReturn, fyne.KeyEnter:
		s.commands.Enter()
	default:
		if c := fyne.CurrentApp().Driver().CanvasForObject(s.view); !s.view.Key(e.Name) && c != nil && c.OnTypedKey() != nil {
			c.OnTypedKey()(e)
		}
	}
}

// TypedShortcut handles the clipboard's keys, Select All, Undo, Redo, and the arrows that resize.
func (s *Shell) TypedShortcut(shortcut fyne.Shortcut) {
	switch shortcut := shortcut.(type) {
	case *desktop.CustomShortcut:
		if direction, ok := arrows[shortcut.KeyName]; ok && shortcut.Modifier == fyne.KeyModifierShortcutDefault|fyne.KeyModifierShift {
			s.view.stretch(direction)
		}
	case *fyne.ShortcutCopy:
		s.commands.Copy()
	case *fyne.ShortcutCut:
		s.commands.Cut()
	case *fyne.ShortcutPaste:
		s.commands.Paste()
	case *fyne.ShortcutSelectAll:
		s.commands.SelectAll()
	case *fyne.ShortcutUndo:
		s.commands.Replay(false)
	case *fyne.ShortcutRedo:
		s.commands.Replay(true)
	}
}
