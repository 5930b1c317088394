package document

import (
	"maps"
	"slices"
)

// SystemSheet is the name of the system's sheet. No class can have it, since it is a reserved word.
const SystemSheet = "system"

// A Layout holds the sheet of each cluster class that has been arranged by hand.
type Layout map[string]Sheet

// A Sheet is where things are in the diagram of one cluster. What it leaves out is placed automatically.
type Sheet struct {
	Boxes map[string]Box `toml:"boxes"` // by instance
	Ports map[string]Box `toml:"ports"` // the cluster's own
	Notes []Note         `toml:"notes"`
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
}

// Clone returns a copy that shares nothing, and whose maps are not nil.
func (s Sheet) Clone() Sheet {
	copied := Sheet{make(map[string]Box, len(s.Boxes)), make(map[string]Box, len(s.Ports)), slices.Clone(s.Notes)}
	maps.Copy(copied.Boxes, s.Boxes)
	maps.Copy(copied.Ports, s.Ports)
	return copied
}

func (s Sheet) equal(t Sheet) bool {
	return maps.Equal(s.Boxes, t.Boxes) && maps.Equal(s.Ports, t.Ports) && slices.Equal(s.Notes, t.Notes)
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
