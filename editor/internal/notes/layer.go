package notes

import (
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
)

const idPrefix = "note#"

func idOf(index int) diagram.ID { return diagram.ID(idPrefix + strconv.Itoa(index)) }

// Is reports whether an ID is that of a note.
func Is(id diagram.ID) bool { return strings.HasPrefix(string(id), idPrefix) }

// A Layer is the notes of one picture. It is that picture's editor, and passes on to the kind's own what is not about notes.
type Layer struct {
	doc     *document.Document
	sheet   string
	picture *picture.Picture
	kind    picture.Editor
	shown   []document.Note // where they are drawn
	room    *Room
}

// Lay adds the notes of a diagram to its picture.
func Lay(p *picture.Picture, doc *document.Document, subject diagram.Subject) *Layer {
	l := &Layer{doc: doc, sheet: document.SheetName(subject), picture: p, kind: p.Editor}
	p.Editor, l.shown = l, doc.Layout()[l.sheet].Notes
	for i, note := range l.shown {
		s, target := p.Scene, l.target(note.On)
		if target != scene.Nothing {
			note = l.Room().Follow(note, s.Body(target))
		}
		note = l.Room().Uncover(note)
		l.shown[i] = note
		node := Node(p.Add(l.part(i, target)), note)
		if node.Follows = target; target != scene.Nothing {
			s.Shapes = append(s.Shapes, Tie(node.Rect, s.Body(target)))
		}
		s.Nodes = append(s.Nodes, node)
		l.room.Take(node.Rect)
	}
	for i, note := range l.shown { // on top of all ties
		p.Scene.Shapes = append(p.Scene.Shapes, Shapes(p.Item(idOf(i)), note)...)
	}
	return l
}

// Room returns what is in the way of another note.
func (l *Layer) Room() *Room {
	if l.room == nil {
		l.room = RoomOf(l.picture.Scene)
	}
	return l.room
}

func (l *Layer) target(on string) scene.Item {
	if on == "" || Is(diagram.ID(on)) {
		return scene.Nothing
	}
	return l.picture.Item(diagram.ID(on))
}

func (l *Layer) part(i int, target scene.Item) picture.Part {
	note := l.shown[i]
	text := diagram.Field{Label: "Text", Value: note.Text, Control: diagram.Lines, Help: "Notes have no effect on a run.", Set: func(text string) (diagram.ID, error) {
		edited := note
		if edited.Text = strings.TrimSpace(text); edited.Text == "" {
			return "", l.Delete([]diagram.ID{idOf(i)})
		}
		return idOf(i), l.replace("Edit "+Title(note), i, edited)
	}}
	part := picture.Part{Linkable: true, Inline: &picture.Inline{Field: text, Over: Rect(note)}}
	part.Inline.Help = ""
	part.ID, part.Title = idOf(i), Title(note)
	part.Fields = []diagram.Field{text, {Label: "Requirement", Value: strconv.FormatBool(note.Requirement), Control: diagram.Switch, Set: func(value string) (diagram.ID, error) {
		edited := note
		edited.Requirement = value == "true"
		return idOf(i), l.replace("Make "+Title(edited), i, edited)
	}}}
	about := diagram.Field{Label: "About", Value: "Nothing", Help: "Drag from its border to an element to attach it."}
	if on := l.picture.Part(target); on != nil {
		about.Value = on.Title
		part.Actions = []diagram.Action{{Label: "Detach", Do: func() (diagram.Outcome, error) {
			return diagram.Outcome{Select: []diagram.ID{idOf(i)}}, l.replace("Detach "+Title(note), i, Detached(note))
		}}}
	}
	part.Fields = append(part.Fields, about)
	return part
}

// store changes the notes that the sheet has now.
func (l *Layer) store(name string, change func([]document.Note) []document.Note) error {
	layout := l.doc.Layout()
	sheet := layout[l.sheet]
	sheet.Notes = change(sheet.Notes)
	layout[l.sheet] = sheet
	return l.doc.Apply(document.Change{Name: name, Layout: layout})
}

func (l *Layer) replace(name string, index int, note document.Note) error {
	return l.store(name, func(all []document.Note) []document.Note {
		if index < len(all) {
			all[index] = note
		}
		return all
	})
}

// Blank returns an empty note: beside the element of a spot if it has one, or else near its point.
func (l *Layer) Blank(at diagram.Spot, requirement bool) document.Note {
	note := document.Note{Requirement: requirement}
	if target := l.target(string(at.On)); target != scene.Nothing {
		body := l.picture.Scene.Body(target)
		return Attached(At(note, l.Room().Beside(NewSize, body)), string(at.On), body)
	}
	return At(note, l.Room().Near(image.Rectangle{at.At, at.At.Add(NewSize)}))
}

// Add puts notes on the sheet.
func (l *Layer) Add(name string, added ...document.Note) (made diagram.Outcome, err error) {
	err = l.store(name, func(all []document.Note) []document.Note {
		for i := range added {
			made.Select = append(made.Select, idOf(len(all)+i))
		}
		return append(all, added...)
	})
	return made, err
}

// split parts IDs into the indices of notes, and the rest.
func (l *Layer) split(ids ...diagram.ID) (indices []int, rest []diagram.ID) {
	for _, id := range ids {
		if i, err := strconv.Atoi(strings.TrimPrefix(string(id), idPrefix)); !Is(id) {
			rest = append(rest, id)
		} else if err == nil && i >= 0 && i < len(l.shown) {
			indices = append(indices, i)
		}
	}
	return indices, rest
}

// forKind hides notes from the kind's editor.
func forKind(spot diagram.Spot) diagram.Spot {
	if Is(spot.On) {
		spot.On = ""
	}
	return spot
}

// Move is for [picture.Editor]. A note whose element moves too is left to follow that.
func (l *Layer) Move(boxes map[diagram.ID]image.Rectangle, to diagram.Spot) (outcome diagram.Outcome, err error) {
	others, moved := map[diagram.ID]image.Rectangle{}, map[int]document.Note{}
	for id, r := range boxes {
		if !Is(id) {
			others[id] = r
		}
	}
	moves := func(part *picture.Part) bool {
		for range l.picture.Parts {
			if part == nil || !others[part.ID].Empty() {
				break
			}
			part = l.picture.Part(l.target(string(part.Within)))
		}
		return part != nil
	}
	for i, note := range l.shown {
		if r, ok := boxes[idOf(i)]; ok && !moves(l.picture.Part(l.target(note.On))) {
			if r.Size() != Rect(note).Size() {
				note.Width, note.Height = r.Dx(), r.Dy()
			}
			moved[i] = At(note, r.Min)
		}
	}
	err = l.doc.Together(func() (err error) {
		if len(others) > 0 {
			outcome, err = l.kind.Move(others, forKind(to))
		}
		for i, note := range moved {
			if err == nil {
				err = l.replace("Move", i, note)
			}
		}
		return err
	})
	return outcome, err
}

// Offer is for [picture.Editor].
func (l *Layer) Offer(from diagram.ID, to diagram.Spot) string {
	switch {
	case Is(to.On) || Is(from) && to.On == "":
		return ""
	case Is(from):
		return "Attach"
	}
	return l.kind.Offer(from, to)
}

// Link is for [picture.Editor]. From a note, it attaches that.
func (l *Layer) Link(from diagram.ID, to diagram.Spot) (diagram.Outcome, error) {
	indices, _ := l.split(from)
	if len(indices) == 0 {
		return l.kind.Link(from, forKind(to))
	}
	note, target := l.shown[indices[0]], l.target(string(to.On))
	if target == scene.Nothing {
		return diagram.Outcome{}, fmt.Errorf("there is nothing there to attach the %s to", strings.ToLower(Title(note)))
	}
	return diagram.Outcome{Select: []diagram.ID{from}}, l.replace("Attach "+Title(note), indices[0], Attached(note, string(to.On), l.picture.Scene.Body(target)))
}

// Delete is for [picture.Editor]. A note about what is deleted stays where it is, about nothing.
func (l *Layer) Delete(ids []diagram.ID) error {
	indices, rest := l.split(ids...)
	return l.doc.Together(func() error {
		if len(rest) > 0 {
			if err := l.kind.Delete(rest); err != nil {
				return err
			}
		}
		return l.store("Delete note", func(all []document.Note) (kept []document.Note) {
			for i, note := range all {
				if i < len(l.shown) && slices.Contains(rest, diagram.ID(l.shown[i].On)) {
					note = Detached(l.shown[i])
				}
				if !slices.Contains(indices, i) {
					kept = append(kept, note)
				}
			}
			return kept
		})
	})
}
