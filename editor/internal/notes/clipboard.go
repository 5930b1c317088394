package notes

import (
	"encoding/json"
	"fmt"
	"image"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/scene"
)

// Copied notes are JSON in a last line that starts with clipMark, so the text before it is still POOSL.
const clipMark = "\n// Notes from a Sojourn diagram: "

// Copy is for [picture.Editor].
func (l *Layer) Copy(ids []diagram.ID) (text string) {
	indices, rest := l.split(ids...)
	if len(rest) > 0 {
		text = l.kind.Copy(rest)
	}
	var copied []document.Note
	for _, i := range indices {
		copied = append(copied, Detached(l.shown[i]))
	}
	if len(copied) == 0 {
		return text
	}
	encoded, _ := json.Marshal(copied) // it holds only strings, integers and booleans
	return text + clipMark + string(encoded) + "\n"
}

// Paste is for [picture.Editor]. Notes that come alone are attached to the element of the spot.
func (l *Layer) Paste(text string, at diagram.Spot) (outcome diagram.Outcome, err error) {
	mark := strings.LastIndex(text, clipMark)
	if at = forKind(at); mark < 0 {
		return l.kind.Paste(text, at)
	}
	var pasted []document.Note
	if err := json.Unmarshal([]byte(text[mark+len(clipMark):]), &pasted); err != nil {
		return outcome, fmt.Errorf("the copied notes are damaged: %w", err)
	}
	alone, room := strings.TrimSpace(text[:mark]) == "", *l.Room()
	room.solid = slices.Clone(room.solid)
	var all image.Rectangle
	for _, note := range pasted {
		all = all.Union(Rect(note))
	}
	for i, note := range pasted {
		if target := l.target(string(at.On)); alone && target != scene.Nothing {
			body := l.picture.Scene.Body(target)
			note = Attached(At(note, room.Beside(Rect(note).Size(), body)), string(at.On), body)
		} else {
			note = room.Uncover(Detached(At(note, Rect(note).Min.Sub(all.Min).Add(at.At))))
		}
		pasted[i] = note
		room.Take(Rect(note))
	}
	err = l.doc.Together(func() (err error) {
		if !alone {
			if outcome, err = l.kind.Paste(text[:mark], at); err != nil {
				return err
			}
		}
		added, err := l.Add("Paste", pasted...)
		outcome.Select = append(outcome.Select, added.Select...)
		return err
	})
	return outcome, err
}
