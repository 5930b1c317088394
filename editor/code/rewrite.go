package code

import (
	"fmt"

	"sojourn/editor/code/internal/text"
	"sojourn/editor/document"
	"sojourn/engine/syntax"
)

// Rename asks for a new name for the one at the caret, and changes it in every file as one undo step.
func (e *Editor) Rename() {
	if !e.writable() || !e.inPOOSL("Rename it in the diagram, and all that refers to it follows.") {
		return
	}
	f := e.file
	word := f.NameAt(f.caret)
	old := f.Slice(word)
	if !syntax.IsName(old) {
		e.notify("Put the caret on a name to rename it.")
		return
	}
	before := f.Text()
	e.prompt.ask("Rename "+old+" to", old, "", func(name string) error {
		if f.Text() != before {
			return fmt.Errorf("the text has changed; put the caret on %s and rename it again", old)
		}
		if name == old {
			return nil
		}
		edits, err := e.model().Rename(f.path, word.Start, name)
		if err != nil {
			return err
		}
		files := map[string]bool{}
		for _, edit := range edits {
			files[edit.Path] = true
		}
		if e.apply(document.Change{Name: "Rename " + old, Edits: edits}) {
			e.notify(fmt.Sprintf("Renamed %s to %s: %s in %s.", old, name, count(len(edits), "place"), count(len(files), "file")))
		}
		return nil
	})
}

// inPOOSL reports whether the file is POOSL text, and gives a notice if it is not.
func (e *Editor) inPOOSL(otherwise string) bool {
	if e.file.IsTOML() {
		e.notify(otherwise)
	}
	return !e.file.IsTOML()
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Format lays the file out as sojourn fmt does. The caret stays with its word, and at its height in the window.
func (e *Editor) Format() {
	if !e.writable() || !e.inPOOSL("Only POOSL text can be formatted.") {
		return
	}
	f := e.file
	formatted, err := syntax.Format(syntax.NewSource(f.path, f.Text()))
	if err != nil {
		e.model() // so that the syntax error is marked
		e.notify("Correct the syntax errors before formatting. F8 goes to the next one.")
		return
	}
	edits := text.Respace(f.Text(), formatted)
	if len(edits) == 0 {
		e.notify("This file is already formatted.")
		return
	}
	line := f.LineAt(f.caret)
	scroll := f.scroll.line
	e.dismiss()
	if e.apply(e.change("Format", edits...)) {
		f.scroll.line, f.reveal = scroll+float32(f.LineAt(f.caret)-line), stay
	}
	e.redraw()
}
