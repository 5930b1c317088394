// Package slurm has the points of a sweep computed on a Slurm cluster.
//
// The store, on a file system that the nodes share, is the only truth about points: a task puts its points there
// with the code of a local run, and a point is done when it is there, whatever Slurm says. Slurm is asked only
// whether anything can still come. So no accounting database is needed, and a point that is computed twice does no harm.
//
// The missing points go into one job array, a batch, with as many points in each task as the cluster's limits require.
// When the array has left the queue, what is still missing goes into the next.
//
// A job is ours if it runs the script of one of the store's batches, whose names are random. That holds even
// if sbatch's answer was lost or the submitter was killed, and it leaves the job's name and comment to the user.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"time"

	"sojourn/engine/study"
)

// DefaultTasks keeps a sweep of many small points from flooding the controller.
const DefaultTasks = 200

// An Executor is a study.Executor that submits job arrays.
type Executor struct {
	// Command runs on a node, with two more arguments, which it must hand to RunTask.
	Command []string
	Options Options
	// Tasks is the most tasks in an array; 0 means DefaultTasks. The cluster's limits may lower it.
	Tasks int
	// Status gets the state of the queue in a few words, and Note a sentence when something happens.
	// Either may be nil. They are called on the goroutine of Execute.
	Status, Note func(text string)
}

var _ study.Executor = Executor{}

// Execute returns when the missing points are in the store, or have been lost too often.
// If ctx ends first, it cancels the jobs.
func (e Executor) Execute(ctx context.Context, folder string, missing []int) error {
	return e.execute(ctx, folder, missing, usualPace)
}

func (e Executor) execute(ctx context.Context, folder string, missing []int, p pace) error {
	if err := Available(); err != nil {
		return err
	}
	identity, err := study.Identity(folder)
	if err != nil {
		return err
	}
	s := session{Executor: e, pace: p, folder: folder, identity: identity, missing: slices.Sorted(slices.Values(missing))}
	return s.run(ctx)
}

// RunTask computes the points of one task, on the cores that Slurm gave it.
func RunTask(ctx context.Context, batchFile, task string) error {
	b, err := awaitBatch(ctx, batchFile)
	if err != nil {
		return err
	}
	number, err := strconv.Atoi(task)
	if err != nil || number < 0 || number >= b.Tasks {
		return fmt.Errorf("%s has no task %q", batchFile, task)
	}
	if identity, err := study.Identity(b.Store); err != nil {
		return err
	} else if identity != b.Identity {
		return fmt.Errorf("the sweep in %s has been replaced since this task was submitted", b.Store)
	}
	return study.Work(ctx, b.Store, b.pointsOf(number), Cores())
}

// awaitBatch reads a file that this node may not see at once.
func awaitBatch(ctx context.Context, path string) (*batch, error) {
	for began := time.Now(); ; {
		b, err := readBatch(path)
		if !errors.Is(err, fs.ErrNotExist) || time.Since(began) >= usualPace.lag {
			return b, err
		}
		if err := sleep(ctx, usualPace.slowestLook); err != nil {
			return nil, err
		}
	}
}

// Cores returns how many cores Slurm gave this task. Not every cluster keeps a task from seeing the others.
func Cores() int {
	for _, name := range []string{"SLURM_CPUS_ON_NODE", "SLURM_CPUS_PER_TASK"} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 1
}
