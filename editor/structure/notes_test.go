package structure

import (
	"image"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
)

func (u *user) require(s edit.Selection) {
	u.Select(s)
	u.AddRequirement()
	u.write("Within 5 s")
	u.key(fyne.KeyReturn)
}

func (u *user) note(index int) (document.Note, scene.Node) {
	n, _ := u.picture.Scene.Node(u.picture.Item(schematic.Thing{Kind: schematic.Note, Index: index}))
	return schematic.SheetOf(u.doc, u.class).Notes[index], n
}

func TestRequirementFollowsItsInstanceAndOutlastsIt(t *testing.T) {
	u := placed(t)
	u.require(edit.Selection{Instances: []string{"D"}})
	note, before := u.note(0)
	if note.On != "instance:D" || !note.Requirement || !before.Rect.Overlaps(image.Rect(200, 200, 300, 260).Inset(-60)) {
		t.Fatalf("the note is %+v", note)
	}
	u.drag(u.point(250, 215), u.point(250, 315))
	u.key(fyne.KeyF2)
	u.write("E")
	u.key(fyne.KeyReturn)
	note, moved := u.note(0)
	if note.On != "instance:E" || moved.Rect != before.Rect.Add(image.Pt(0, 100)) {
		t.Errorf("the note is %+v, and shows at %v", note, moved.Rect)
	}
	u.Delete()
	if _, left := u.note(0); left.Rect != moved.Rect || left.Follows != scene.Nothing {
		t.Errorf("without its instance it is %+v", left)
	}
}

func TestRequirementOnAChannelCanBeAttachedElsewhere(t *testing.T) {
	u := placed(t)
	u.require(edit.Selection{Channels: []int{0}})
	note, n := u.note(0)
	if note.On != "channel:A.Out" || u.picture.Thing(n.Follows).Kind != schematic.Channel {
		t.Fatalf("the note is %+v", note)
	}
	u.drag(u.point(n.Rect.Min.X+40, n.Rect.Max.Y), u.at("C"))
	if note, now := u.note(0); note.On != "instance:C" || now.Rect != n.Rect {
		t.Errorf("the note is %+v", note)
	}
}

func TestCopiedRequirementIsAboutTheCopy(t *testing.T) {
	u := placed(t)
	u.require(edit.Selection{Instances: []string{"D"}})
	_, original := u.note(0)
	u.Select(edit.Selection{Instances: []string{"D"}, Notes: []int{0}})
	u.Duplicate()
	name := u.Selection().Instances[0]
	by := image.Pt(u.box(name).X-200, u.box(name).Y-200)
	if note, n := u.note(1); note.On != "instance:"+name || !note.Requirement || n.Rect != original.Rect.Add(by) {
		t.Errorf("the copy is %+v, and shows at %v", note, n.Rect)
	}
}
