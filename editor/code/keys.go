package code

import (
	"runtime"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// AcceptsTab is for Fyne.
func (e *Editor) AcceptsTab() bool { return true }

// KeyDown is for Fyne.
func (e *Editor) KeyDown(key *fyne.KeyEvent) { e.shift = e.shift || isShift(key.Name) }

// KeyUp is for Fyne.
func (e *Editor) KeyUp(key *fyne.KeyEvent) { e.shift = e.shift && !isShift(key.Name) }

func isShift(key fyne.KeyName) bool {
	return key == desktop.KeyShiftLeft || key == desktop.KeyShiftRight
}

// modifiers asks the driver if it can, since that also knows of keys that went down before we had the focus.
func (e *Editor) modifiers() fyne.KeyModifier {
	if driver, ok := fyne.CurrentApp().Driver().(desktop.Driver); ok {
		return driver.CurrentKeyModifiers()
	}
	if e.shift {
		return fyne.KeyModifierShift
	}
	return 0
}

func (e *Editor) shifted() bool { return e.modifiers()&fyne.KeyModifierShift != 0 }

// backwardsIf turns Shift into a direction.
func backwardsIf(shift bool) int {
	if shift {
		return -1
	}
	return 1
}

// TypedKey is for Fyne. The keys that the editor has no use for go to the window.
func (e *Editor) TypedKey(key *fyne.KeyEvent) {
	f, shift := e.file, e.shifted()
	if e.completionKey(key.Name) || e.motionKey(key.Name, shift) {
		return
	}
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		e.breakLine()
	case fyne.KeyTab:
		e.tab(shift)
	case fyne.KeyBackspace:
		e.erase(f.Backspace)
	case fyne.KeyDelete:
		e.erase(f.Right)
	case fyne.KeyEscape:
		e.finder.close()
		e.prompt.close()
		e.setSelection(f.caret, f.caret, stay)
	case fyne.KeyF2:
		e.Rename()
	case fyne.KeyF3:
		e.finder.step(backwardsIf(shift))
	case fyne.KeyF8:
		e.nextProblem(backwardsIf(shift))
	case fyne.KeyF12:
		e.GoToDefinition()
	default:
		e.passKey(key)
	}
}

// passKey hands function keys to the window. Others are about to arrive as characters.
func (e *Editor) passKey(key *fyne.KeyEvent) {
	if c := e.canvas(); c != nil && c.OnTypedKey() != nil && len(key.Name) > 1 && key.Name[0] == 'F' {
		c.OnTypedKey()(key)
	}
}

func (e *Editor) motionKey(key fyne.KeyName, extend bool) bool {
	f := e.file
	collapse := !extend && !f.selection().Empty()
	switch {
	case key == fyne.KeyLeft && collapse:
		e.step(f.selection().Start, false)
	case key == fyne.KeyRight && collapse:
		e.step(f.selection().End, false)
	case key == fyne.KeyLeft:
		e.step(f.Left(f.caret), extend)
	case key == fyne.KeyRight:
		e.step(f.Right(f.caret), extend)
	case key == fyne.KeyHome:
		e.step(f.Home(f.caret), extend)
	case key == fyne.KeyEnd:
		e.step(f.End(f.caret), extend)
	case key == fyne.KeyUp, key == fyne.KeyDown:
		e.stepLines(backwardsIf(key == fyne.KeyUp), extend)
	case key == fyne.KeyPageUp, key == fyne.KeyPageDown:
		lines := backwardsIf(key == fyne.KeyPageUp) * max(1, int(e.page.rows())-1)
		f.scroll.line += float32(lines)
		e.stepLines(lines, extend)
	default:
		return false
	}
	return true
}

func (e *Editor) step(to int, extend bool) {
	if extend {
		e.moveTo(e.file.anchor, to)
	} else {
		e.moveTo(to, to)
	}
}

func (e *Editor) stepLines(lines int, extend bool) {
	f := e.file
	goal := f.goal
	if goal < 0 {
		goal = f.Column(f.caret)
	}
	e.step(f.Down(f.caret, lines, goal), extend)
	f.goal = goal
}

// TypedShortcut is for Fyne. The shortcuts that the editor has no use for go to the window.
func (e *Editor) TypedShortcut(shortcut fyne.Shortcut) {
	switch s := shortcut.(type) {
	case *fyne.ShortcutCut:
		e.Cut()
	case *fyne.ShortcutCopy:
		e.Copy()
	case *fyne.ShortcutPaste:
		e.Paste()
	case *fyne.ShortcutSelectAll:
		e.SelectAll()
	case *fyne.ShortcutUndo:
		e.undo()
	case *fyne.ShortcutRedo:
		e.redo()
	case *desktop.CustomShortcut:
		if e.motionShortcut(s) {
			return
		}
		if command := commands[chord{s.KeyName, s.Modifier}]; command != nil {
			command(e)
		} else if c, ok := e.canvas().(fyne.Shortcutable); ok {
			c.TypedShortcut(s)
		}
	}
}

func (e *Editor) undo() {
	if e.doc != nil {
		e.doc.Undo()
	}
}

func (e *Editor) redo() {
	if e.doc != nil {
		e.doc.Redo()
	}
}

type chord struct {
	key      fyne.KeyName
	modifier fyne.KeyModifier
}

const (
	primary      = fyne.KeyModifierShortcutDefault
	primaryShift = primary | fyne.KeyModifierShift
)

var commands = map[chord]func(*Editor){
	{fyne.KeyF, primary}:                     (*Editor).Find,
	{fyne.KeyH, primary}:                     (*Editor).Replace,
	{fyne.KeyL, primary}:                     (*Editor).GoToLine,
	{fyne.KeyI, primary}:                     (*Editor).explain,
	{fyne.KeyM, primary}:                     (*Editor).goToPartner,
	{fyne.KeySlash, primary}:                 (*Editor).ToggleComment,
	{fyne.KeySpace, fyne.KeyModifierControl}: (*Editor).Complete,
	{fyne.KeyF, primaryShift}:                (*Editor).Format,
	{fyne.KeyO, primaryShift}:                (*Editor).ToggleOutline,
	{fyne.KeyMinus, fyne.KeyModifierAlt}:     (*Editor).GoBack,
	{fyne.KeyLeft, fyne.KeyModifierAlt}:      (*Editor).GoBack,
	{fyne.KeyUp, fyne.KeyModifierAlt}:        func(e *Editor) { e.moveLines(-1) },
	{fyne.KeyDown, fyne.KeyModifierAlt}:      func(e *Editor) { e.moveLines(1) },
}

func (e *Editor) motionShortcut(s *desktop.CustomShortcut) bool {
	f := e.file
	held, extend := s.Modifier&^fyne.KeyModifierShift, s.Modifier&fyne.KeyModifierShift != 0
	byWord := held == primary || held == fyne.KeyModifierAlt && runtime.GOOS == "darwin"
	switch {
	case byWord && s.KeyName == fyne.KeyLeft:
		e.step(f.WordLeft(f.caret), extend)
	case byWord && s.KeyName == fyne.KeyRight:
		e.step(f.WordRight(f.caret), extend)
	case byWord && s.KeyName == fyne.KeyBackspace:
		e.erase(f.WordLeft)
	case byWord && s.KeyName == fyne.KeyDelete:
		e.erase(f.WordRight)
	case held == primary && s.KeyName == fyne.KeyHome:
		e.step(0, extend)
	case held == primary && s.KeyName == fyne.KeyEnd:
		e.step(len(f.Text()), extend)
	default:
		return false
	}
	return true
}
