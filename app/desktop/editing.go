package desktop

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/form"
	"sojourn/app/desktop/internal/panel"
	"sojourn/engine/syntax"
)

// A textField is an entry, or a label that can be selected: whatever has text and shortcuts of its own.
type textField interface {
	fyne.Focusable
	fyne.Shortcutable
	SelectedText() string
}

func (w *window) focusedText() textField {
	if field, ok := w.Canvas().Focused().(textField); ok && w.Canvas().Focused() != fyne.Focusable(w.browser.Code) {
		return field
	}
	return nil
}

// inFront acts on the diagram or on the code, whichever is in front.
func (w *window) inFront(inDiagram, inCode func()) {
	if w.browser.Focus(); w.browser.InCode() {
		inCode()
	} else if w.inDiagram() {
		w.drawing(inDiagram)()
	}
}

// onDrawing returns an action on whichever diagram is in front.
func (w *window) onDrawing(action func(panel.Drawing)) func() {
	return func() { action(w.browser.Drawing()) }
}

func (w *window) rename() {
	if w.browser.OnBoard() {
		w.inFront(w.browser.Board.StartTyping, nil)
	} else {
		w.inFront(w.browser.Diagram.StartRename, w.browser.Code.Rename)
	}
}

func (w *window) connect() {
	w.browser.Focus()
	if err := w.browser.Drawing().Connect(); err != nil {
		w.browser.Refuse(err)
	}
}

// drawing returns an action on the diagram that first applies any typed value, and that the other panels follow.
func (w *window) drawing(action func()) func() {
	return func() {
		w.browser.Focus()
		action()
		w.browser.Update()
	}
}

// route gives a key to the text field that has the focus, or else acts on what is in front.
func (w *window) route(key fyne.Shortcut, inDiagram, inCode func()) {
	if field := w.focusedText(); field != nil {
		field.TypedShortcut(key)
	} else {
		w.inFront(inDiagram, inCode)
	}
}

func (w *window) deleteSelection() {
	key := &fyne.KeyEvent{Name: fyne.KeyDelete}
	if field := w.focusedText(); field != nil {
		field.TypedKey(key)
	} else {
		w.inFront(w.browser.Drawing().Delete, func() { w.browser.Code.TypedKey(key) })
	}
}

func (w *window) formInFront() *form.Form {
	if w.inStudy() {
		return w.studies.view.Plan.Form
	}
	return w.browser.Properties.Form
}

// replay undoes or redoes. In Properties, that is first the typing that has not been applied, and then the model.
func (w *window) replay(key fyne.Shortcut, inDocument func()) {
	form := w.formInFront()
	_, undo := key.(*fyne.ShortcutUndo)
	switch field := w.focusedText(); {
	case w.doc == nil:
	case field != nil && !form.HasFocus() && !w.browser.PaletteHasFocus():
		field.TypedShortcut(key)
	case undo && form.Revert():
	default:
		inDocument()
		if !w.browser.InCode() {
			w.doc.Analysis()()() // the next key must find the diagram as it is now
		}
	}
}

// commitTyped applies what is being typed in Properties or a plan, or in the diagram as a name or note.
func (w *window) commitTyped() error {
	form := w.formInFront()
	if err := w.browser.Board.CommitTyping(); err != nil {
		return fmt.Errorf("what you typed in the diagram was not applied: %w", err)
	}
	if w.inDiagram() && w.focusedText() != nil && !form.HasFocus() {
		w.browser.Focus()
	}
	return form.Commit()
}

// commitFields is commitTyped for a command. After a refusal it says so under the title, and returns false.
func (w *window) commitFields(title string) bool {
	err := w.commitTyped()
	if err != nil {
		w.dialogs.Tell(title, err.Error()+". Correct it in its field, or press Escape there to take it back.")
	}
	return err == nil
}

func (w *window) group() {
	isTaken := func(name string) bool { return w.doc.Model().Class(name) != nil || w.doc.Model().HasDataClass(name) }
	suggestion := "Subsystem"
	for n := 2; isTaken(suggestion); n++ {
		suggestion = fmt.Sprint("Subsystem", n)
	}
	w.dialogs.Prompt("Group into a cluster", "The selection becomes the inside of a new cluster class. Its name:", suggestion, func(name string) error {
		switch name = strings.TrimSpace(name); {
		case syntax.IsReserved(name):
			return fmt.Errorf("%s is a reserved word", name)
		case !syntax.IsName(name):
			return fmt.Errorf("%q is no name: use letters and digits, and a letter first", name)
		case isTaken(name):
			return fmt.Errorf("there is a class %s already", name)
		}
		w.browser.Diagram.Group(name)
		w.browser.Update()
		return nil
	})
}
