package document

import (
	"maps"
	"slices"
	"strings"

	"sojourn/editor/diagram"
)

// SystemSheet is the name of the system's sheet. No class can have it, since it is a reserved word.
const SystemSheet = "system"

// SheetName returns the name of a diagram's sheet.
func SheetName(s diagram.Subject) string {
	switch {
	case s.Kind == diagram.Classes:
		return "class diagram" // unlike "classes", this cannot be the name of a cluster class
	case s.Kind != diagram.Structure:
		return s.String()
	case s.Name == "":
		return SystemSheet
	}
	return s.Name
}

// A Layout holds the sheet of each diagram that has been arranged by hand, by its [SheetName].
type Layout map[string]Sheet

// A Sheet is where things are in one diagram. What it leaves out is placed automatically.
type Sheet struct {
	Boxes map[string]Box `toml:"boxes"` // by instance, or by the ID of an element
	Ports map[string]Box `toml:"ports"` // the cluster's own
	Notes []Note         `toml:"notes"`

	Pinned map[string][]string `toml:"pinned"` // by instance: the expressions that its box shows during a run

	// Of the class diagram:
	Library string `toml:"library"` // the library classes that show: "" for none, "used" or "all"
	Brief   bool   `toml:"brief"`   // the members are hidden
}

// A Box is a place and a size. A size of 0 is the natural one.
type Box struct {
	X      int `toml:"x"`
	Y      int `toml:"y"`
	Width  int `toml:"width"`
	Height int `toml:"height"`
}

// A Note is a text on a diagram.
type Note struct {
	Box
	Text string `toml:"text"`
	// On is the ID of the element that it is about, if any. In a structure diagram
	// that is instance:NAME, port:NAME, or channel:INSTANCE.PORT for the channel at that port.
	On          string `toml:"on"`
	Requirement bool   `toml:"requirement"`
	// Beside is the x and y that the element had when the note was put in its place. The note has moved with it since.
	Beside [2]int `toml:"beside"`
}

// Clone returns a copy that shares nothing, and whose Boxes and Ports are not nil.
func (s Sheet) Clone() Sheet {
	copied := s
	copied.Boxes, copied.Ports, copied.Notes = make(map[string]Box, len(s.Boxes)), make(map[string]Box, len(s.Ports)), slices.Clone(s.Notes)
	maps.Copy(copied.Boxes, s.Boxes)
	maps.Copy(copied.Ports, s.Ports)
	copied.Pinned = nil
	for instance, expressions := range s.Pinned {
		if len(expressions) > 0 {
			if copied.Pinned == nil {
				copied.Pinned = map[string][]string{}
			}
			copied.Pinned[instance] = slices.Clone(expressions)
		}
	}
	return copied
}

// WithPinned returns the sheet with these expressions, and no others, pinned to an instance.
func (s Sheet) WithPinned(instance string, expressions []string) Sheet {
	pinned := map[string][]string{}
	maps.Copy(pinned, s.Pinned)
	if pinned[instance] = expressions; len(expressions) == 0 {
		delete(pinned, instance)
	}
	if s.Pinned = pinned; len(pinned) == 0 {
		s.Pinned = nil
	}
	return s
}

func (s Sheet) equal(t Sheet) bool {
	return maps.Equal(s.Boxes, t.Boxes) && maps.Equal(s.Ports, t.Ports) && slices.Equal(s.Notes, t.Notes) &&
		s.Library == t.Library && s.Brief == t.Brief && maps.EqualFunc(s.Pinned, t.Pinned, slices.Equal)
}

// RenameElement lets an element's box, and the notes on it, follow it to a new ID.
func (l Layout) RenameElement(sheet, old, name string) {
	s := l[sheet]
	if box, ok := s.Boxes[old]; ok {
		delete(s.Boxes, old)
		s.Boxes[name] = box
	}
	for i := range s.Notes {
		if s.Notes[i].On == old {
			s.Notes[i].On = name
		}
	}
}

// RenameSheet moves a sheet to a new name, if there is one.
func (l Layout) RenameSheet(old, name string) {
	if sheet, ok := l[old]; ok {
		delete(l, old)
		l[name] = sheet
	}
}

// RenameClass lets the sheets of a class and of its methods follow it to a new name.
func (l Layout) RenameClass(old, name string) {
	sheetOf := func(kind diagram.Kind, name string) string { return SheetName(diagram.Subject{Kind: kind, Name: name}) }
	for _, kind := range []diagram.Kind{diagram.Structure, diagram.Statechart} {
		l.RenameSheet(sheetOf(kind, old), sheetOf(kind, name))
	}
	for _, sheet := range slices.Collect(maps.Keys(l)) {
		if method, ok := strings.CutPrefix(sheet, sheetOf(diagram.Activity, old+".")); ok {
			l.RenameSheet(sheet, sheetOf(diagram.Activity, name+"."+method))
		}
	}
}

// clone leaves out the empty sheets.
func (l Layout) clone() Layout {
	copied := make(Layout, len(l))
	for name, sheet := range l {
		if !sheet.equal(Sheet{}) {
			copied[name] = sheet.Clone()
		}
	}
	return copied
}

// equal takes a sheet that is missing as an empty one.
func (l Layout) equal(m Layout) bool {
	within := func(a, b Layout) bool {
		for name, sheet := range a {
			if !sheet.equal(b[name]) {
				return false
			}
		}
		return true
	}
	return within(l, m) && within(m, l)
}
