package edit

import (
	"image"

	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
)

// stagger is how far a box is set off from another that it would hide.
const stagger = 40

// sheetOf returns the part of the sheet that a selection's instances and notes make.
func (c cluster) sheetOf(s Selection) document.Sheet {
	part := document.Sheet{}.Clone()
	for _, name := range s.Instances {
		if box, ok := c.sheet().Boxes[name]; ok {
			part.Boxes[name] = box
		}
		part = part.WithPinned(name, c.sheet().Pinned[name])
	}
	part.Notes, _ = s.splitNotes(c.sheet().Notes)
	return part
}

// corner returns the top left of a sheet's boxes and notes, if it has any.
func corner(sheet document.Sheet) (at image.Point, ok bool) {
	include := func(box document.Box) {
		if !ok {
			at, ok = image.Pt(box.X, box.Y), true
		}
		at = image.Pt(min(at.X, box.X), min(at.Y, box.Y))
	}
	for _, box := range sheet.Boxes {
		include(box)
	}
	for _, note := range sheet.Notes {
		include(note.Box)
	}
	return at, ok
}

// lay puts another sheet onto this one with its corner at a point, its boxes under their new names. It returns the new notes.
func (c cluster) lay(other document.Sheet, names map[string]string, at image.Point) (notes []int) {
	from, _ := corner(other)
	moved := func(box document.Box) document.Box {
		box.X, box.Y = box.X+at.X-from.X, box.Y+at.Y-from.Y
		return box
	}
	for old, name := range names {
		delete(c.sheet().Boxes, name)
		if box, ok := other.Boxes[old]; ok {
			c.sheet().Boxes[name] = moved(box)
		}
	}
	c.takePinned(other, names)
	for _, note := range other.Notes {
		notes = append(notes, len(c.sheet().Notes))
		on := note.On
		note.Box, note.On = moved(note.Box), "" // unless what it is about comes along
		for old, name := range names {
			if isAbout(on, old) {
				note.On = draft.FollowInstance(on, old, name)
				note.Beside = [2]int{note.Beside[0] + at.X - from.X, note.Beside[1] + at.Y - from.Y}
			}
		}
		c.setNotes(append(c.sheet().Notes, note))
	}
	return notes
}

// isAbout reports whether a note is on an instance, or on a channel at one of its ports.
func isAbout(on, instance string) bool { return draft.FollowInstance(on, instance, "") != on }

// layRest staggers from a point those instances that have no place.
func (c cluster) layRest(instances []string, at image.Point) {
	for _, name := range instances {
		if _, ok := c.sheet().Boxes[name]; !ok {
			c.sheet().Boxes[name] = document.Box{X: at.X, Y: at.Y}
			at = at.Add(image.Pt(stagger, stagger))
		}
	}
}
