package diagram

import (
	"image"

	"sojourn/engine/syntax"
)

// An ID names an element within its diagram. It outlasts edits to other elements as far as it can,
// since selections and notes refer to it. The empty ID is the diagram as a whole.
type ID string

// An Element is a part of a diagram that can be selected. Its functions edit the document: each call is one
// undo step, or an error that changes nothing. They must not be called once the document has changed.
type Element struct {
	ID      ID
	Title   string       // such as "State Idle"
	Place   syntax.Place // the code that it stands for; it has no Source if there is none
	Opens   Subject      // where a double click leads, if anywhere
	Fields  []Field
	Actions []Action
}

// A Field is something about an element that can be changed.
type Field struct {
	Group       string // a heading over it and the fields that follow with the same one
	Label, Help string
	Value       string
	Example     string // shown while it is empty
	Control     Control
	Choices     []string // all that a Choice can be, or suggestions for a Line
	// Set returns the element's ID after the change. It is nil if the field is read-only.
	Set func(value string) (ID, error)
}

// A Control is how a field is edited.
type Control uint8

// The controls.
const (
	Line   Control = iota
	Lines          // several lines of text
	Choice         // one of Choices
	Switch         // "true" or "false"
)

// An Action is a command on an element, for its menu and its properties.
type Action struct {
	Label string
	Do    func() (Outcome, error)
}

// An Outcome says what should follow an edit.
type Outcome struct {
	Select  []ID
	Type    bool    // let the user type the text of what is selected, in place
	Pick    bool    // let the user click elements in turn, on behalf of what is selected
	Show    Subject // another diagram to go to, where Select then applies
	Message string  // what was done, where that does not show by itself
}

// A Tool makes a new element.
type Tool struct {
	Group, Title, Summary string
	// Fits reports whether the tool can be used on an element. Nil fits everywhere.
	Fits func(on ID) bool
	Use  func(Spot) (Outcome, error)
}

// A Spot is where a tool is dropped, a link ends or a copy is pasted.
// Without a pointer, On is the selected element and At is a free place.
type Spot struct {
	On ID
	At image.Point
}
