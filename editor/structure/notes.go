package structure

import (
	"image"
	"slices"
	"strings"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
)

// AddNote lets the user write a note about the selected instance, port or channel, or else one at a free place.
// One that is left empty is not added.
func (d *Diagram) AddNote() { d.addNote(false) }

// AddRequirement is [Diagram.AddNote] for a «requirement».
func (d *Diagram) AddRequirement() { d.addNote(true) }

func (d *Diagram) addNote(requirement bool) {
	if !d.canEdit() {
		return
	}
	var note document.Note
	attached := false
	if items := d.view.Selected(); len(items) == 1 {
		note, attached = d.picture.Blank(items[0])
	}
	if !attached {
		d.view.Select()
		d.announce()
		note = notes.At(note, d.view.FreePlace(notes.NewSize))
	}
	note.Width, note.Requirement = notes.NewSize.X, requirement
	d.editNote(len(d.picture.Sheet(nil).Notes), note)
}

// editNote changes a note, or adds one if there is none with that index. Emptying a note deletes it.
func (d *Diagram) editNote(index int, note document.Note) {
	r := notes.Rect(note)
	if note.Text == "" {
		r = image.Rectangle{r.Min, r.Min.Add(notes.NewSize)}
	}
	d.view.Bring(r)
	d.view.EditText(canvas.Typing{Over: r, Text: note.Text, Lines: true, Example: notes.Title(note), Accept: func(text string) error {
		if text = strings.TrimSpace(text); text == note.Text {
			return nil
		}
		if _, err := d.Editor(); err != nil {
			return err
		}
		d.create(func(c *edit.Cluster) (edit.Selection, error) {
			sheet, name := d.picture.Sheet(nil), "Add "
			if index < len(sheet.Notes) && sheet.Notes[index] == note {
				sheet.Notes, name = slices.Delete(sheet.Notes, index, index+1), "Edit "
			}
			if note.Text, index = text, min(index, len(sheet.Notes)); text == "" {
				return edit.Selection{}, c.Arrange("Delete note", sheet)
			}
			sheet.Notes = slices.Insert(sheet.Notes, index, note)
			return edit.Selection{Notes: []int{index}}, c.Arrange(name+notes.Title(note), sheet)
		})
		return nil
	}})
}

// Propose lets a link from a note attach it, or detach it if it ends on the background.
func (g gestures) Propose(from scene.Item, to canvas.Spot) string {
	if _, ok := g.picture.Attach(document.Note{}, to.On); ok {
		return "Attach"
	}
	if n, _ := g.picture.Scene.Node(from); to.On == scene.Nothing && n.Follows != scene.Nothing {
		return "Detach"
	}
	return ""
}

func (g gestures) Join(from scene.Item, to canvas.Spot) {
	if t, sheet := g.picture.Thing(from), g.picture.Sheet(nil); t.Kind == schematic.Note {
		name := g.Propose(from, to) + " " + notes.Title(sheet.Notes[t.Index])
		sheet.Notes[t.Index], _ = g.picture.Attach(sheet.Notes[t.Index], to.On)
		g.change(func(c *edit.Cluster) error { return c.Arrange(name, sheet) })
	}
}
