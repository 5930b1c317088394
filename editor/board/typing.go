package board

import (
	"errors"
	"fmt"
	"image"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/picture"
)

func canType(part *picture.Part) bool {
	return part != nil && part.Inline != nil && part.Inline.Set != nil
}

// StartTyping lets the user change the text of the selected element in place, if it has one.
func (b *Board) StartTyping() {
	if b.catchUp(); b.view.CommitText() != nil || !canType(b.only()) || !b.accept(b.editable()) {
		return
	}
	id, inline := b.only().ID, b.only().Inline
	b.view.Bring(inline.Over)
	b.view.EditText(canvas.Typing{
		Over: inline.Over, Text: inline.Value, Example: inline.Example, Help: inline.Help, Lines: inline.Control == diagram.Lines,
		Accept: func(text string) error {
			if text == inline.Value {
				return nil
			}
			return b.try(func() (diagram.Outcome, error) {
				part := b.picture.Part(b.picture.Item(id)) // the picture may be a newer one
				if !canType(part) || part.Inline.Value != inline.Value {
					return diagram.Outcome{}, errors.New("what this text is for has changed in the meantime")
				}
				id, err := part.Inline.Set(text)
				return diagram.Outcome{Select: []diagram.ID{id}}, err
			})
		},
	})
}

// CommitTyping applies what is being typed in place, if anything. A text that is refused stays open, with the error.
func (b *Board) CommitTyping() error { return b.view.CommitText() }

// leaveTyping closes the entry for good. A text that is refused is then kept in the error.
func (b *Board) leaveTyping(apply bool) {
	var err error
	if apply {
		err = b.view.CommitText()
	}
	if text := b.view.DropText(); err != nil {
		b.accept(fmt.Errorf("%q was not applied: %w", text, err))
	}
}

// writeNote lets the user type a note that is not there yet.
func (b *Board) writeNote(note document.Note) {
	corner := notes.Rect(note).Min
	over := image.Rectangle{corner, corner.Add(notes.NewSize)}
	b.view.Bring(over)
	b.view.EditText(canvas.Typing{Over: over, Example: notes.Title(note), Lines: true, Accept: func(text string) error {
		if note.Text = strings.TrimSpace(text); note.Text == "" {
			return nil
		}
		return b.try(func() (diagram.Outcome, error) { return b.notes.Add("Add "+notes.Title(note), note) })
	}})
}
