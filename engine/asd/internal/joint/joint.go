// Package joint solves the Markov chain of a whole tree of blocks.
//
// A state lists the calls that have left a queue, each with its phase of service, and the contents of the queues.
// What is held follows from those calls. A queue is a sequence of runs of like calls, so one with a single sort of
// call is just a count. All Poisson streams into a block are one sort: which of them a call belongs to is drawn only
// when it starts, which changes nothing, since nothing before depends on it.
//
// The queues have no bound, so the chain is cut off: each queue gets a bound, and a call is lost if the lengths, as
// shares of their bounds, would add up to more than 1. The bounds grow in rounds, each by the decay of its own queue's
// distribution, until the results have settled. How far they moved in the last round, and how much less was lost in
// it, give an estimate of the error that is left.
package joint

import (
	"fmt"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

// None marks the lack of a call or a block.
const None = -1

// A System is a set of blocks and the calls on them, both numbered from 0.
type System struct {
	Blocks int
	Calls  []Call
	// Closed are the first calls of the tasks of which one runs at a time. The next one starts at its rate once a run
	// of calls that began with one of them has ended.
	Closed []Source
	Open   []Source // Poisson streams into the queues
	Shared bool     // the calls in service share one processor equally
}

// A Source starts a call at a rate.
type Source struct {
	Call int
	Rate float64
}

// A Call is one step of a task. At most one synchronous call can wait for a block, and it goes after the queue.
type Call struct {
	Block   int
	Service kind.Distribution // exponential, Erlang or hyperexponential
	Held    []int             // the other blocks that serve nothing while this call waits or runs
	// Next is the synchronous call that follows, or None. It starts at once if this call has or holds its block.
	Next  int
	Sends []int // the calls that join their queues when this one ends, in order
}

// Options say how far to go.
type Options struct {
	MaxStates int
	// Thrifty keeps to chains that take seconds, and gives up as soon as it is plain that those will not do.
	Thrifty  bool
	Progress func(kind.Progress) // may be nil
}

// A Result is the long-run behaviour of a system.
type Result struct {
	Calls  []CallResult
	Blocks []BlockResult

	// Error estimates the largest relative error that the cut leaves in a result. It is 0 if nothing is cut off.
	Error float64
	// Cut estimates the probability of the states that are left out.
	Cut float64
	chain.Quality
	Chain *Chain

	smallest *round // of those that are as good as exact, or else the last
}

// A CallResult has the means of one call.
type CallResult struct {
	Throughput float64
	Wait       float64
	Service    float64 // from its start to its end, which on a shared processor is more than its work
}

// A BlockResult has the means over time of one block.
type BlockResult struct {
	Serving, Held float64 // shares of the time
	Queue         float64 // the asynchronous calls that wait
}

// A TooLargeError says that no chain within the limit gives results that are worth having.
type TooLargeError struct {
	Limit int // on the states
	Block int // whose queue needs the most room, or None
}

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("the chain needs more than %d states", e.Limit)
}

// An UnstableError names a block whose queue grows without bound.
type UnstableError struct {
	Block int
	Load  float64 // the calls that it gets for each that it serves
}

func (e *UnstableError) Error() string {
	return fmt.Sprintf("the queue of block %d grows without bound", e.Block)
}
