package chain

import (
	"context"
	"errors"
)

// A Method is a way to solve a linear system. Its text is for reports.
type Method string

// The methods, from the plainest to the least exact.
const (
	Automatic Method = ""
	Dense     Method = "GTH"
	Sparse    Method = "sparse GTH"
	Extended  Method = "extended-range GTH"
	Iterative Method = "BiCGSTAB"
)

// Options say how to solve. The zero value chooses the method, and falls back on another if that one fails.
type Options struct {
	Method   Method
	Progress func(Progress) // called on the caller's goroutine
}

// Progress tells how far a stage has come. Total is 0 where it is unknown.
type Progress struct {
	Stage       string // exploring, ordering, eliminating or iterating
	Done, Total int
}

// ErrInaccurate is wrapped by the error for a system that no method could solve to a known accuracy.
var ErrInaccurate = errors.New("the chain could not be solved accurately")

// Quality tells how an answer was found and how good it is.
type Quality struct {
	Method Method // the least exact of those that were used
	// Residual is the imbalance of the equations, as a share of the total flow.
	Residual float64
	// ErrorBound is 0 after elimination, which gets each entry right relative to its own size. After iteration it bounds
	// the sum of the errors of a distribution, or the largest error of expectations as a share of the largest of them:
	// a probability that is not well above it has no correct digits.
	ErrorBound float64
}

func (q *Quality) include(other Quality) {
	for _, m := range []Method{Iterative, Extended, Sparse, Dense} {
		if q.Method == m || other.Method == m {
			q.Method = m
			break
		}
	}
	q.Residual, q.ErrorBound = max(q.Residual, other.Residual), max(q.ErrorBound, other.ErrorBound)
}

// A watch is the caller's view of long work.
type watch struct {
	ctx      context.Context
	progress func(Progress)
}

// report tells the caller how far the work is, and gives an error if it is to stop.
func (w *watch) report(stage string, done, total int) error {
	if w.progress != nil {
		w.progress(Progress{stage, done, total})
	}
	return w.ctx.Err()
}
