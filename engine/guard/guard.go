// Package guard turns a panic, which is always a fault of Sojourn's own, into an error, so that it costs one job and not the program.
//
// Such an error often travels on as text, in a stored point or a run's report. A program that wants the stack
// therefore hears of every panic directly, through [Watch].
package guard

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
)

// A Panic is an internal error.
type Panic struct {
	Cause string
	Stack string // of the goroutine, where it panicked
}

func (p *Panic) Error() string { return "internal error in Sojourn: " + p.Cause }

var watcher atomic.Pointer[func(*Panic)]

// Watch has a function called for each panic that is caught, on the goroutine of the panic, until stop is called.
// It replaces any earlier such function.
func Watch(tell func(*Panic)) (stop func()) {
	watcher.Store(&tell)
	return func() { watcher.CompareAndSwap(&tell, nil) }
}

// Caught takes what recover returned. It must be called from the deferred function, while the stack still shows the place.
func Caught(cause any) *Panic {
	p := &Panic{fmt.Sprint(cause), string(debug.Stack())}
	if tell := watcher.Load(); tell != nil {
		(*tell)(p)
	}
	return p
}

// Try returns the error of some work, which is a [*Panic] if it panics.
func Try(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = Caught(cause)
		}
	}()
	return work()
}

// Get is [Try] for work that has a result.
func Get[T any](work func() (T, error)) (result T, err error) {
	err = Try(func() (err error) {
		result, err = work()
		return err
	})
	return result, err
}

// Do is [Try] for work that has no error of its own, and reports whether it came to its end.
func Do(work func()) (finished bool) {
	return Try(func() error {
		work()
		return nil
	}) == nil
}
