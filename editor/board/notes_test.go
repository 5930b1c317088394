package board

import (
	"image"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/scene"
)

const firstNote diagram.ID = "note#0"

func withRequirement(t *testing.T) *user {
	u := newUser(t)
	u.Select("C")
	u.AddRequirement()
	u.enter("Within 5 s")
	if all := u.stored(); len(all) != 1 || all[0].On != "C" || !all[0].Requirement || all[0].Text != "Within 5 s" {
		t.Fatalf("the notes are %+v", all)
	}
	return u
}

func (u *user) ties() (count int) {
	for _, shape := range u.picture.Scene.Shapes {
		if path, ok := shape.(scene.Path); ok && path.Dashed {
			count++
		}
	}
	return count
}

func TestEmptyNoteIsNotAdded(t *testing.T) {
	u := newUser(t)
	u.AddNote()
	if u.enter(" "); u.doc.UndoName() != "" {
		t.Errorf("the notes are %+v", u.stored())
	}
}

func TestNoteStaysBesideItsElement(t *testing.T) {
	u := withRequirement(t)
	offset := u.rect(firstNote).Min.Sub(u.rect("C").Min)
	if gap := offset.X - 100; gap < 20 || gap > 60 || u.ties() != 1 {
		t.Errorf("the note is at %v, with %d ties", u.rect(firstNote), u.ties())
	}
	u.drag(image.Pt(450, 30), image.Pt(450, 230))
	if got := u.rect(firstNote).Min; got != image.Pt(400, 200).Add(offset) {
		t.Errorf("after a move it is at %v", got)
	}
	u.drag(scene.Centre(u.rect(firstNote)), scene.Centre(u.rect(firstNote)).Add(image.Pt(0, 40)))
	if u.AutoLayout(); u.rect(firstNote).Min != image.Pt(400, 40).Add(offset) {
		t.Errorf("after the automatic layout it is at %v", u.rect(firstNote))
	}
	u.Select("C", firstNote)
	u.drag(image.Pt(450, 30), image.Pt(450, 130))
	if got := u.rect(firstNote).Min; got != image.Pt(400, 140).Add(offset) {
		t.Errorf("after moving both it is at %v", got)
	}
}

func TestNoteGivesWay(t *testing.T) {
	u := withRequirement(t)
	u.drag(image.Pt(450, 30), image.Pt(-130, 30))
	for _, id := range []diagram.ID{"A", "B", "C"} {
		if note := u.rect(firstNote); note.Overlaps(u.rect(id)) || !note.Overlaps(u.rect("C").Inset(-80)) {
			t.Errorf("the note is at %v, and %s at %v", note, id, u.rect(id))
		}
	}
}

func TestNoteOutlastsItsElement(t *testing.T) {
	u := withRequirement(t)
	before := u.rect(firstNote)
	if u.retype("C()() skip", ""); u.rect(firstNote) != before || u.ties() != 0 {
		t.Errorf("the note is at %v, with %d ties", u.rect(firstNote), u.ties())
	}
	u.TypedShortcut(&fyne.ShortcutUndo{})
	u.Select("C")
	if u.Delete(); u.rect(firstNote) != before || u.stored()[0].On != "" {
		t.Errorf("the note is %+v", u.stored())
	}
	if u.TypedShortcut(&fyne.ShortcutUndo{}); u.ties() != 1 {
		t.Error("one Undo does not bring back the element and the tie")
	}
}

func TestNoteAndElementAreDeletedInOneStepOrNotAtAll(t *testing.T) {
	u := withRequirement(t)
	u.Select("arrow", firstNote)
	u.Delete()
	u.wantCalls("error: that stays")
	u.Select("C", firstNote)
	if u.Delete(); len(u.stored()) != 0 || strings.Contains(u.text(), "C()") {
		t.Fatalf("the notes are %+v, and the text is\n%s", u.stored(), u.text())
	}
	if u.doc.Undo(); len(u.stored()) != 1 || u.text() != model {
		t.Errorf("after Undo the notes are %+v, and the text is\n%s", u.stored(), u.text())
	}
	if u.doc.Redo(); len(u.stored()) != 0 || u.text() == model {
		t.Errorf("after Redo the notes are %+v, and the text is\n%s", u.stored(), u.text())
	}
}

func TestNotesAreCopiedAttachedAndDetached(t *testing.T) {
	u := withRequirement(t)
	u.Copy()
	u.Select("A")
	if u.Paste(); len(u.stored()) != 2 || u.stored()[1].On != "A" || !u.stored()[1].Requirement {
		t.Fatalf("the notes are %+v", u.stored())
	}
	u.Do(u.Element().Actions[0])
	r := u.rect(firstNote)
	if u.drag(image.Pt(r.Min.X+40, r.Max.Y+2), image.Pt(150, 10)); u.stored()[0].On != "arrow" || u.stored()[1].On != "" || u.rect(firstNote) != r {
		t.Errorf("the notes are %+v", u.stored())
	}
	u.Select("B", firstNote)
	u.Duplicate()
	if u.wantCalls("paste [B]"); len(u.stored()) != 3 {
		t.Errorf("the notes are %+v", u.stored())
	}
}
