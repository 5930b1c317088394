package code

import (
	"strings"
	"unicode"

	"fyne.io/fyne/v2"

	"sojourn/editor/code/internal/text"
	"sojourn/editor/document"
	"sojourn/engine/syntax"
)

// moveTo sets the selection, and scrolls no further than it must.
func (e *Editor) moveTo(anchor, caret int) { e.setSelection(anchor, caret, nearest) }

// jumpTo sets the selection, and puts it in the middle if it was out of view.
func (e *Editor) jumpTo(anchor, caret int) { e.setSelection(anchor, caret, centred) }

func (e *Editor) setSelection(anchor, caret int, how reveal) {
	e.file.place(anchor, caret)
	e.file.reveal = how
	e.endTyping()
	e.dismiss()
	e.redraw()
}

func (e *Editor) endTyping() {
	if e.doc != nil {
		e.doc.EndTyping()
	}
}

// writable reports whether the file can be changed, and tells the user if not.
func (e *Editor) writable() bool {
	if e.file.readOnly && e.doc != nil {
		e.notify("This file is read-only. Copy what you need into a file of your own.")
	}
	return !e.file.readOnly
}

func (e *Editor) notify(notice string) {
	e.status.notice = notice
	e.redraw()
}

// apply changes the document, which moves the caret along. The caller redraws.
func (e *Editor) apply(change document.Change) bool {
	if len(change.Edits) == 0 {
		return false
	}
	e.editing = true
	err := e.doc.Apply(change)
	e.editing = false
	if err != nil {
		e.notify(err.Error())
		if e.OnError != nil {
			e.OnError(err)
		}
		return false
	}
	e.status.notice, e.file.reveal = "", nearest
	e.tip.hide()
	return true
}

// change makes edits to the shown file into a change of the document.
func (e *Editor) change(name string, edits ...text.Edit) document.Change {
	change := document.Change{Name: name, Typing: name == typing}
	for _, edit := range edits {
		if !edit.Empty() || edit.Text != "" {
			span := syntax.Span{Start: int32(edit.Start), End: int32(edit.End)}
			change.Edits = append(change.Edits, syntax.Edit{Path: e.file.path, Span: span, Text: edit.Text})
		}
	}
	return change
}

// typing names the changes that merge into one undo step.
const typing = "Typing"

// replace puts s in place of r, with the caret behind it. The caller redraws.
func (e *Editor) replace(name string, r text.Range, s string) bool {
	f := e.file
	tail := len(f.Text()) - r.End // which is sure, whereas the document may lengthen the line ends in s
	if !e.writable() || !e.apply(e.change(name, text.Edit{Range: r, Text: s})) {
		return false
	}
	f.place(len(f.Text())-tail, len(f.Text())-tail)
	return true
}

// command makes edits as one undo step, and leaves the selection on the same text.
func (e *Editor) command(name string, edits ...text.Edit) {
	if e.writable() {
		e.dismiss()
		e.apply(e.change(name, edits...))
		e.redraw()
	}
}

// TypedRune is for Fyne.
func (e *Editor) TypedRune(r rune) {
	// Some systems send the space of Ctrl+Space as a character too.
	if unicode.IsControl(r) || r == ' ' && e.modifiers()&fyne.KeyModifierControl != 0 || !e.writable() {
		return
	}
	edit := e.file.Type(e.file.selection(), string(r))
	e.replace(typing, edit.Range, edit.Text)
	e.typed()
	e.redraw()
}

func (e *Editor) breakLine() {
	if !e.writable() {
		return
	}
	f := e.file
	e.dismiss()
	e.endTyping() // undo takes back a line at a time
	edit, back := f.Break(f.selection())
	if e.replace(typing, edit.Range, edit.Text) && back > 0 {
		end := f.Line(f.LineAt(f.caret) - 1).End
		f.place(end, end)
	}
	e.redraw()
}

// erase deletes the selection, or else from the caret to where a motion leads.
func (e *Editor) erase(motion func(offset int) int) {
	f := e.file
	r := f.selection()
	if r.Empty() {
		to := motion(f.caret)
		r = text.Range{Start: min(to, f.caret), End: max(to, f.caret)}
	}
	e.replace(typing, r, "")
	e.completion.wanted = false
	e.narrow()
	e.redraw()
}

func (e *Editor) tab(back bool) {
	f := e.file
	switch r := f.selection(); {
	case back:
		e.command("Outdent", f.Outdent(r)...)
	case f.LineAt(r.Start) != f.LineAt(r.End):
		e.command("Indent", f.Indent(r)...)
	default:
		e.dismiss()
		e.replace(typing, r, f.Tab(r.Start))
		e.redraw()
	}
}

func (e *Editor) moveLines(direction int) {
	f := e.file
	edit, moved, ok := f.SwapLines(f.selection(), direction)
	anchor, caret := f.anchor, f.caret
	if ok && e.writable() && e.apply(e.change("Move Lines", edit)) {
		e.moveTo(anchor+moved, caret+moved)
	}
}

// ToggleComment puts // before the selected lines, or takes it away.
func (e *Editor) ToggleComment() {
	e.command("Toggle Comment", e.file.ToggleComment(e.file.selection())...)
}

// SelectAll selects the whole text.
func (e *Editor) SelectAll() { e.setSelection(0, len(e.file.Text()), stay) }

// clipped returns what Cut and Copy take.
func (f *file) clipped() text.Range {
	if r := f.selection(); !r.Empty() {
		return r
	}
	return f.WholeLine(f.LineAt(f.caret))
}

// Copy puts the selection on the clipboard, or else the caret's line.
func (e *Editor) Copy() {
	if r := e.file.clipped(); !r.Empty() {
		fyne.CurrentApp().Clipboard().SetContent(e.file.Slice(r))
	}
}

// Cut is Copy, and then deletes what was copied.
func (e *Editor) Cut() {
	e.Copy()
	e.dismiss()
	e.replace("Cut", e.file.clipped(), "")
	e.redraw()
}

// Paste puts the clipboard's text in place of the selection.
func (e *Editor) Paste() {
	if s := fyne.CurrentApp().Clipboard().Content(); s != "" {
		e.dismiss()
		e.replace("Paste", e.file.selection(), text.Plain(strings.ToValidUTF8(s, "\uFFFD")))
		e.redraw()
	}
}
