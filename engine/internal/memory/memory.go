// Package memory turns a lack of memory into an error, where the Go runtime would end the program.
//
// The room is the least of the machine's memory, the limit of the container or batch job, and what is left of
// the address space; GOMEMLIMIT takes the place of the first two. The collector is told to stay within most of it,
// and what is in use may fill a little less: the [Limit]. After each collection the work in progress is stopped if
// that has been passed, so the work itself counts nothing. Only a block that could be too large to survive
// until then is asked for first, with [Fits].
//
// The limit is that of the whole process, which runs side by side share.
package memory

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
)

// A budget is in bytes.
type budget struct {
	limit     int64 // of what is in use
	ceiling   int64 // of that and the garbage
	addresses int64 // that the runtime may map
}

var current = sync.OnceValue(func() budget {
	given, addresses := debug.SetMemoryLimit(-1), addressRoom()
	room := given
	if given == math.MaxInt64 {
		room = installed()
	}
	room = min(room, addresses)
	b := budget{limit: room / 100 * 70, ceiling: room / 100 * 85, addresses: addresses}
	debug.SetMemoryLimit(b.ceiling)
	awaitCollection(b.limit)
	return b
})

// Limit returns the bytes that may be in use at once.
func Limit() int64 { return current().limit }

// Excess completes a message such as "the model needs ".
func Excess() string { return fmt.Sprintf("more memory than the limit of %d MiB", Limit()>>20) }

const (
	reachable = "/gc/heap/live:bytes" // at the latest collection
	allocated = "/memory/classes/heap/objects:bytes"
	stacks    = "/memory/classes/heap/stacks:bytes"
	mapped    = "/memory/classes/total:bytes"
)

func sum(names ...string) (bytes int64) {
	samples := make([]metrics.Sample, len(names))
	for i, name := range names {
		samples[i].Name = name
	}
	metrics.Read(samples)
	for _, s := range samples {
		bytes += int64(s.Value.Uint64())
	}
	return bytes
}

// Fits reports whether a block of that size can be allocated. It may collect the garbage to find out.
func Fits(bytes int64) bool {
	b := current()
	// Addresses are never given back, and those that are free may lie scattered. So a large block must fit beyond them.
	const smallBlock, scatter = 32 << 20, 3
	hasPlace := func() bool {
		return bytes <= smallBlock || sum(mapped)+bytes <= b.addresses || sum(mapped)-sum(allocated, stacks) >= scatter*bytes
	}
	if sum(allocated, stacks)+bytes <= b.ceiling && hasPlace() {
		return true
	} else if bytes > b.limit {
		return false
	}
	runtime.GC()
	return sum(reachable, stacks)+bytes <= b.limit && hasPlace()
}

// A Consumer is work that can be stopped.
type Consumer interface {
	// Starve is called, on any goroutine, while more than the limit is in use. It must not block.
	Starve()
}

var consumers struct {
	sync.Mutex
	list []Consumer
}

// Watch looks after c until [Release].
func Watch(c Consumer) {
	current()
	consumers.Lock()
	defer consumers.Unlock()
	consumers.list = append(consumers.list, c)
}

// Release undoes one [Watch]. After it, that leads to no more calls.
func Release(c Consumer) {
	consumers.Lock()
	defer consumers.Unlock()
	i := slices.Index(consumers.list, c)
	consumers.list = slices.Delete(consumers.list, i, i+1)
}

// awaitCollection leaves an object for the next collection to find, and then does so again.
func awaitCollection(limit int64) {
	runtime.AddCleanup(new(*byte), func(limit int64) {
		defer awaitCollection(limit)
		if sum(reachable, stacks) <= limit {
			return
		}
		consumers.Lock()
		defer consumers.Unlock()
		for _, c := range consumers.list {
			c.Starve()
		}
	}, limit)
}

var errExhausted = fmt.Errorf("%w for lack of memory", context.Canceled)

type canceller struct{ cancel context.CancelCauseFunc }

func (c *canceller) Starve() { c.cancel(errExhausted) }

// Bound returns a context that is also cancelled when memory runs out, and the function that releases it.
func Bound(parent context.Context) (ctx context.Context, release func()) {
	ctx, cancel := context.WithCancelCause(parent)
	c := &canceller{cancel}
	Watch(c)
	return ctx, func() {
		Release(c)
		cancel(nil)
	}
}

// IsExhausted reports whether a context from [Bound] has been cancelled for lack of memory.
func IsExhausted(ctx context.Context) bool { return errors.Is(context.Cause(ctx), errExhausted) }
