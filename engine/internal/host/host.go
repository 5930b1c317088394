// Package host is the only way from a running model to the console, files and the network.
//
// A [Host] and all that it hands out belong to the goroutine of one run. Only sockets have
// goroutines of their own, which move bytes to and from bounded buffers so that the run never waits.
package host

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// MaxOpen is the number of files and sockets that a run may have open at once.
const MaxOpen = 10_000

// Options says what a run may reach.
type Options struct {
	Stdout, Stderr io.Writer         // nil discards
	WorkDir        string            // relative paths start here; "" is the current folder. It is made on the first write.
	ModelDir       string            // if set, a relative path to read starts here when WorkDir has no such file
	OutputDir      string            // if set, a folder that takes every file that the model writes; it is made on the first write
	OnRead         func(path string) // if set, it is told of each file outside OutputDir that the model tries to read
	Folders        []string          // the model may read and write under these, and under WorkDir
	AllowNetwork   bool              // sockets may leave loopback
	// Ask is called before a refusal, and may allow what was asked for the rest of the run. Nil refuses.
	Ask func(question string) bool
}

// A Host is the outside world as one state of a run sees it; see replay.go.
type Host struct {
	*outside
	effects int64    // so far
	heard   *outcome // the latest on the tape; nil if none is kept
	silent  bool
}

// outside is what the copies of a run share.
type outside struct {
	options Options
	sealed  bool
	console console
	allowed []string    // resolved folders; filled on first use
	open    []io.Closer // in the order of opening

	done        int64             // effects, by the copy that came furthest
	written     map[string]*int64 // the latest effect on each file
	lastPrint   int64             // and on the console
	unreported  error
	usedNetwork bool

	arrived    atomic.Bool
	wake       chan struct{}
	background sync.WaitGroup
	unsent     atomic.Int64 // bytes that a peer had not taken when its socket closed
}

// New returns a host that has touched nothing yet.
func New(o Options) *Host {
	return &Host{outside: &outside{options: o, console: console{targets: [2]io.Writer{o.Stdout, o.Stderr}}, wake: make(chan struct{}, 1)}}
}

// Sealed returns a host that discards what is written, and opens nothing.
func Sealed() *Host { return &Host{outside: &outside{sealed: true}} }

// Close flushes and closes everything that is still open, and reports what could not be written.
func (h *Host) Close() error {
	failures := []error{h.Flush(), h.unreported}
	h.unreported = nil
	for _, resource := range slices.Clone(h.open) {
		failures = append(failures, resource.Close())
	}
	h.background.Wait()
	if unsent := h.unsent.Swap(0); unsent > 0 {
		failures = append(failures, fmt.Errorf("up to %d bytes written to a socket were lost, because its peer stopped reading", unsent))
	}
	return errors.Join(failures...)
}

// FlushFiles writes out the console and every open file, and leaves them open.
func (h *Host) FlushFiles() error {
	failures := []error{h.Flush()}
	for _, resource := range h.open {
		if s, ok := resource.(*sink); ok {
			failures = append(failures, s.explain(s.buffer.Flush()))
		}
	}
	return errors.Join(failures...)
}

// Arrived reports whether any socket got input or changed state since the last call.
func (h *Host) Arrived() bool { return !h.silent && h.arrived.Load() && h.arrived.Swap(false) }

// Wait flushes the console and the files, and returns when Arrived would be true, or after limit.
func (h *Host) Wait(limit time.Duration) {
	// A failure to write is kept, and reported by the next Flush or Close.
	_ = h.FlushFiles()
	timer := time.NewTimer(limit)
	defer timer.Stop()
	for !h.arrived.Load() {
		select {
		case <-h.wake:
		case <-timer.C:
			return
		}
	}
}

// announce may be called by any goroutine.
func (h *Host) announce() {
	h.arrived.Store(true)
	signal(h.wake)
}

func signal(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

func (h *Host) checkRoom() error {
	if h.sealed || h.silent {
		return errOnlyLooking
	}
	if len(h.open) >= MaxOpen {
		return fmt.Errorf("the limit of %d open files and sockets is reached; close those that are no longer needed", MaxOpen)
	}
	return nil
}

// forget reports whether the resource was still open.
func (o *outside) forget(resource io.Closer) bool {
	i := slices.Index(o.open, resource)
	if i >= 0 {
		o.open = slices.Delete(o.open, i, i+1)
	}
	return i >= 0
}

func (h *Host) ask(question string) bool { return h.options.Ask != nil && h.options.Ask(question) }
