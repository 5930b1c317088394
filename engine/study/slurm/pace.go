package slurm

import (
	"context"
	"time"
)

// A pace holds all the times of a session.
type pace struct {
	firstPoll, slowestPoll time.Duration // between two calls of squeue
	slowestLook            time.Duration // between two looks at the store
	longWait               time.Duration // after which the reason that tasks are pending is shown
	lag                    time.Duration // that a shared file system may take to show a file
	patience               time.Duration // with a controller that is silent, or a queue that is full
	farewell               time.Duration // for the jobs to leave the queue at the end
}

var usualPace = pace{
	firstPoll: 250 * time.Millisecond, slowestPoll: 30 * time.Second, slowestLook: 2 * time.Second,
	longWait: 10 * time.Second, lag: 90 * time.Second, patience: 10 * time.Minute, farewell: 30 * time.Second,
}

// A backoff gives pauses that grow by half up to a limit.
type backoff struct{ pause, most time.Duration }

func (b *backoff) next() time.Duration {
	pause := b.pause
	b.pause = min(pause+pause/2, b.most)
	return pause
}

func (p pace) polls() *backoff { return &backoff{p.firstPoll, p.slowestPoll} }
func (p pace) looks() *backoff { return &backoff{p.firstPoll, p.slowestLook} }

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}
