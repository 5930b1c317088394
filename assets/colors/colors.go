// Package colors holds the colours of diagrams. It has no Fyne, so that exported pictures can share them.
package colors

import "image/color"

// A Name is the role of a colour, and also its name in the window's theme. "" is no colour.
type Name string

// The roles.
const (
	Paper       Name = "paper"
	Grid        Name = "grid"
	Ink         Name = "ink"
	Text        Name = "foreground"
	Muted       Name = "muted"
	Process     Name = "process"
	Cluster     Name = "cluster"
	Data        Name = "data"
	State       Name = "state"
	Requirement Name = "requirement"
	Note        Name = "note"
	Primary     Name = "primary"
	Selection   Name = "selection"
	Glow        Name = "glow"
	Veil        Name = "veil" // dims what lies under it
	Success     Name = "success"
	Warning     Name = "warning"
	Error       Name = "error"

	// The steps of heat, which take the place of a fill.
	Mild Name = "mild"
	Warm Name = "warm"
	Hot  Name = "hot"

	// Inks that tell things of one sort apart, and mean nothing by themselves.
	Teal   Name = "teal"
	Violet Name = "violet"
	Rust   Name = "rust"
	Rose   Name = "rose"
	Olive  Name = "olive"
)

// A Pair is a colour for the light and one for the dark theme, each as 0xRRGGBBAA.
type Pair [2]uint32

var pairs = map[Name]Pair{
	Grid:        {0xcdd3ddff, 0x333a46ff},
	Note:        {0xfffbe0ff, 0x2b2a20ff},
	Paper:       {0xffffffff, 0x16191eff},
	Muted:       {0x5a6473ff, 0x9ba5b4ff},
	Ink:         {0x6f7b8cff, 0x7f8b9dff},
	Process:     {0xdfeafdff, 0x233957ff},
	Cluster:     {0xfdeecbff, 0x41351aff},
	Data:        {0xe0f3e4ff, 0x1f3d2cff},
	State:       {0xecf2fdff, 0x1f2d44ff},
	Requirement: {0xf5edfdff, 0x30263fff},
	Error:       {0xc62f2fff, 0xff8078ff},
	Text:        {0x1b212bff, 0xe6e9eeff},
	Primary:     {0x1f5fd0ff, 0x6ea3ffff},
	Selection:   {0x1f5fd026, 0x6ea3ff30},
	Glow:        {0x1fb85a30, 0x56c88a30},
	Veil:        {0xffffff99, 0x16191e99},
	Mild:        {0xfff6d6ff, 0x3d3820ff},
	Warm:        {0xffdfb0ff, 0x573c1cff},
	Hot:         {0xffb99eff, 0x6e3122ff},
	Teal:        {0x0b7a82ff, 0x4cc9d1ff},
	Violet:      {0x7443c9ff, 0xb79affff},
	Rust:        {0xb0500fff, 0xf5a066ff},
	Rose:        {0xb42f83ff, 0xf28cc8ff},
	Olive:       {0x62700cff, 0xb9c95aff},
	Success:     {0x17793fff, 0x56c88aff},
	Warning:     {0x9a6200ff, 0xf0b849ff},
}

// Of returns the colours of a role.
func Of(name Name) (Pair, bool) {
	pair, ok := pairs[name]
	return pair, ok
}

// Light returns a role's colour in the light theme.
func Light(name Name) color.NRGBA { return pairs[name].Pick(false) }

// Pick returns one of the two.
func (p Pair) Pick(dark bool) color.NRGBA {
	c := p[0]
	if dark {
		c = p[1]
	}
	return color.NRGBA{R: uint8(c >> 24), G: uint8(c >> 16), B: uint8(c >> 8), A: uint8(c)}
}
