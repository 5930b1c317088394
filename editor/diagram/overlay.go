package diagram

import "time"

// An Overlay is what a run or its results add to a diagram. It lies on top, and moves nothing.
type Overlay struct {
	Parts   map[ID]Decoration
	Tokens  []Token
	Caption string // says whose state this is
}

// A Decoration is what an [Overlay] adds to one node or link.
type Decoration struct {
	Light  Light
	Dimmed bool
	Tip    string
	Label  string  // beside the badge of a node, or on a link
	Heat   float64 // from 0 for none, to 1 for the hottest: a tint, and up to three chevrons

	// Of a node:
	Badge Badge
	Bar   *Bar
	Lines []string
	Held  int // how many things it holds, for a node with places for them

	// Of a link:
	Weight float64 // from 0 for its usual width, to 1 for the widest
}

// A Light makes a part stand out.
type Light uint8

// The lights.
const (
	Unlit   Light = iota
	Around        // what is current lies within it, or was called from it
	Current       // it is where a process is
	Alarm
)

// A Badge is a sign on a node. Each has a shape and a colour of its own.
type Badge uint8

// The badges.
const (
	NoBadge Badge = iota
	Ready
	Waiting
	Blocked
	Finished
)

// String returns what a badge means.
func (b Badge) String() string {
	return [...]string{"", "ready", "waiting for time", "blocked", "finished"}[b]
}

// A Bar shows a share from 0 to 1.
type Bar struct {
	Share float64
	Text  string
}

// A Token travels along a link, and then vanishes.
type Token struct {
	Link   ID
	Label  string
	Travel time.Duration // 0 if it lies still
	Stays  bool          // until the next overlay
}
