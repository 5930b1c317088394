// Package study runs a model many times, on all cores, and sums the runs up.
// What a study finds depends on its seeds, and never on the number of workers.
//
// [Coverage] and [Replications] take their runs in order from a pool. A [Sweep] goes through a store on disk instead:
// workers, here or on other machines, append each finished point to a file of their own, and [Study.Run] reads
// the points back in order. So a fresh sweep, a resumed one and one on a cluster hand over the same points by
// the same path, and memory holds little more than where each point is. Verdicts are worked out on reading.
package study

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"sojourn/engine/guard"
)

// lookAhead is how many results each worker may finish beyond one that is slow. It bounds the memory.
const lookAhead = 64

// inOrder calls work for 0 to n-1 on some workers (0 is one for each core), and hands the results to take
// in that order, on the caller's goroutine. It ends at the first error in that order, or when ctx is done.
// Results beyond a gap are then dropped, since keeping them would favour the quick ones.
func inOrder[T any](ctx context.Context, n, workers int, work func(ctx context.Context, i int) (T, error), take func(T)) error {
	type outcome struct {
		result T
		err    error
	}
	type task struct {
		index int
		done  chan outcome
	}
	workers = min(n, cmp.Or(workers, runtime.GOMAXPROCS(0)))
	ctx, cancel := context.WithCancel(ctx)
	window := min(n, workers*lookAhead)
	tasks, pending := make(chan task, window), make(chan task, window)
	var group sync.WaitGroup
	defer group.Wait()
	defer close(tasks)
	defer cancel()
	for range workers {
		group.Go(func() {
			for t := range tasks {
				o := outcome{err: ctx.Err()}
				if o.err == nil {
					o.result, o.err = guard.Get(func() (T, error) { return work(ctx, t.index) })
				}
				t.done <- o
			}
		})
	}
	for next := 0; next < n || len(pending) > 0; {
		for ; next < n && len(pending) < window; next++ {
			t := task{next, make(chan outcome, 1)}
			tasks <- t
			pending <- t
		}
		o := <-(<-pending).done
		if o.err != nil {
			return o.err
		}
		take(o.result)
	}
	return nil
}
