package kind

import "sojourn/engine/syntax"

// A Translation is a model as POOSL, with what ties a run of it to the drawing.
type Translation struct {
	Text    string
	Shows   []Show
	Flows   []Flow
	Origins []Origin // in the order of the text
	// Fixed holds the results that the model's structure makes constant, zero or unbounded. A run reports them as
	// they are, in place of any monitor of the same name.
	Fixed []Value
	Notes []string // that the report of every run repeats
	// OpenEnded says that there is no monitor to wait for. A run that has no other end then gets a limit on its steps.
	OpenEnded bool
}

// A Look is the way in which a variable shows on an element.
type Look uint8

// The looks.
const (
	Light Look = iota // lit while the variable prints as Show.Equals or, if that is "", while it is true or positive
	Fill              // as many tokens as the number or the collection's size, out of Show.Capacity if that is not 0
	Label             // the variable's value, after Show.Caption
)

// A Show makes a variable of a run visible on an element.
type Show struct {
	Element  Element
	Look     Look
	Instance string // a dotted path
	Variable string
	Equals   string
	Capacity int
	Caption  string
}

// A Flow makes an event of a run travel along an element. The event is a message that Instance sends or, if Message
// is "", a change of its Variable.
type Flow struct {
	Element  Element
	Instance string // a dotted path

	Port, Message string
	Parameter     int // from 1: the message counts only if this parameter prints as Equals; 0 takes all

	Variable string
	From     string // the change counts only if the old value prints as this; "" takes all

	Equals string // of the parameter, or of the variable's new value; "" takes all

	Label string // of the token, or ""
}

// An Origin says which part of a model's file a piece of its POOSL stands for.
type Origin struct {
	Generated syntax.Span // in Translation.Text
	Source    syntax.Span // in the model's file
}
