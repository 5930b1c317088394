package document

import (
	"cmp"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// A step is edits to do one after the other, and extras to take unless that is nil.
type step struct {
	name   string
	edits  []syntax.Edit
	extras *extras
}

// A history holds the steps that undo and redo, with the next of each last.
type history struct {
	undo, redo []step
	isTyping   bool // the last of undo may take in more typing
}

func (h *history) record(undo step, typing bool) {
	h.redo = nil
	if last := len(h.undo) - 1; typing && h.isTyping && continues(h.undo[last].edits[0], undo.edits) {
		h.undo[last].edits = slices.Concat(undo.edits, h.undo[last].edits)
		return
	}
	h.undo, h.isTyping = append(h.undo, undo), typing
}

// continues reports whether an edit goes on where the one before it ended. Both are given by what undoes them.
func continues(before syntax.Edit, edits []syntax.Edit) bool {
	if len(edits) != 1 || edits[0].Path != before.Path || strings.ContainsAny(edits[0].Text, "\r\n") {
		return false
	}
	start := edits[0].Start
	return start <= before.End && before.End <= start+int32(len(edits[0].Text))
}

// Together makes one undo step of the changes that do applies, under the name of the first.
func (d *Document) Together(do func() error) error {
	h := &d.history
	h.isTyping = false
	first := len(h.undo)
	err := do()
	for last := len(h.undo) - 1; last > first; last-- {
		earlier, later := &h.undo[last-1], h.undo[last]
		earlier.edits, earlier.extras = slices.Concat(later.edits, earlier.edits), cmp.Or(earlier.extras, later.extras)
		h.undo, h.isTyping = h.undo[:last], false
	}
	return err
}

// EndTyping makes the next typing start an undo step of its own.
func (d *Document) EndTyping() { d.history.isTyping = false }

// UndoName returns the name of the change that Undo would undo, or "" if there is none.
func (d *Document) UndoName() string { return nameOfLast(d.history.undo) }

// RedoName is UndoName for Redo.
func (d *Document) RedoName() string { return nameOfLast(d.history.redo) }

func nameOfLast(steps []step) string {
	switch {
	case len(steps) == 0:
		return ""
	case steps[len(steps)-1].name == "":
		return "Typing"
	}
	return steps[len(steps)-1].name
}

// Undo undoes the latest change, if there is one.
func (d *Document) Undo() { d.replay(&d.history.undo, &d.history.redo) }

// Redo undoes the latest Undo, if nothing has changed since.
func (d *Document) Redo() { d.replay(&d.history.redo, &d.history.undo) }

func (d *Document) replay(from, to *[]step) {
	last := len(*from) - 1
	if last < 0 {
		return
	}
	inverse, event := d.perform((*from)[last])
	*from, *to = (*from)[:last], append(*to, inverse)
	event.Replayed, d.history.isTyping = true, false
	d.announce(event)
}

// rename lets the history follow a file to a new path.
func (h *history) rename(from, to string) {
	for _, s := range slices.Concat(h.undo, h.redo) {
		for i := range s.edits {
			if s.edits[i].Path == from {
				s.edits[i].Path = to
			}
		}
	}
}
