// Package kind is the frame for models that are written in TOML, such as Markov chains.
//
// [Parse] turns a file into a tree that keeps the span of everything in it, so that errors have places and an editor
// can make the smallest edit. A [Kind] takes its model from that tree through a [Reader], which evaluates arithmetic
// over the file's parameters and gathers every problem. The [Model] that results has two answers: it solves itself,
// which gives a [Solution], and it writes itself as POOSL with a [Writer], which the engine runs like any other model.
//
// Solutions and translations are plain data, so the command line and the window show every kind in the same way.
package kind

import (
	"context"

	"sojourn/engine/syntax"
)

// A Kind is one value of the key "kind".
type Kind struct {
	Name    string   // as in the file: "markov"
	Title   string   // for menus: "Markov chain"
	Empty   string   // the text of a new file
	Methods []Method // the values of --method
	// Read takes the model from a file. It reports faults to the reader and goes on, and returns as much as it could
	// read, so that a faulty model can still be drawn. Such a model is never translated or solved.
	Read func(*Reader) Model
}

// A Method is one way to solve a model.
type Method struct{ Name, Summary string }

// A Model is what a [Kind] has read. It is read-only, and may be used by several goroutines.
type Model interface {
	// Translate writes the model as POOSL. It fails if the model cannot be simulated.
	Translate() (Translation, error)
	// Solve computes the model's results. It fails with a [*Refusal] if the method does not apply.
	Solve(ctx context.Context, r Request) (*Solution, error)
}

// A Request says how to solve a model.
type Request struct {
	Method    string         // one of the kind's, or "" for the best that applies
	MaxStates int            // the engine always gives a positive limit
	Progress  func(Progress) // the engine never gives nil
}

// Progress says how far a solver has come.
type Progress struct {
	Stage    string  // as in "exploring" or "solving"
	States   int     // found so far
	Done     float64 // the share of the stage, from 0 to 1; 0 where it is unknown
	Residual float64 // of an iteration, or 0
}

// An Element names a thing in a model's drawing, such as "state:Idle" or "transition:3".
type Element string

// A Refusal is the error for a model that a method cannot solve: it is outside the method's class, unstable or too large.
type Refusal struct {
	Place  syntax.Place // may be nowhere
	Reason string
	Advice string // what to do instead, or ""
	Marks  []Mark
}

func (r *Refusal) Error() string { return r.Problem().Error() }

// Problem returns the refusal in the form in which problems are listed.
func (r *Refusal) Problem() syntax.Problem {
	message := r.Reason
	if r.Advice != "" {
		message += "; " + r.Advice
	}
	return syntax.Problem{Place: r.Place, Message: message}
}
