package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sojourn/engine/internal/words"
	"sojourn/engine/study"
)

// attempts is how often a point is submitted before the sweep gives up.
const attempts = 3

// A session is one call of Execute.
type session struct {
	Executor
	pace
	folder, identity string

	missing  []int
	batches  []*batch // all that may have a job
	tasks    []task   // as squeue last listed them
	settled  []task   // those that had ended before this session, whose points may have been thrown away since
	maxTasks int      // 0 until the controller has been asked
	wait     wait
	inDoubt  bool // sbatch ended without saying whether the job was taken
}

func (s *session) run(ctx context.Context) error {
	err := s.compute(ctx)
	switch {
	case err == nil:
		if s.cancel(ctx) == nil { // or else a task that still comes finds nothing to do
			_ = os.RemoveAll(filepath.Join(s.folder, batchFolder))
		}
	case ctx.Err() != nil:
		if err := s.cancel(ctx); err != nil {
			s.notef("The jobs could not be cancelled: %v\nThe same command takes them up again%s.", err, s.byHand())
		}
		return ctx.Err()
	}
	return err
}

func (s *session) byHand() string {
	if jobs := jobsOf(alive(s.tasks)); len(jobs) > 0 {
		return ", and `scancel " + strings.Join(jobs, " ") + "` ends them"
	}
	return ""
}

func (s *session) compute(ctx context.Context) error {
	if err := s.adopt(ctx); err != nil {
		return err
	}
	for attempt := 1; len(s.missing) > 0; attempt++ {
		// Tasks would only refuse a changed model, after their wait in the queue.
		if err := study.Work(ctx, s.folder, nil, 1); err != nil {
			return err
		}
		b, err := s.submit(ctx)
		if err != nil {
			return err
		}
		if err := s.follow(ctx); err != nil || len(s.missing) == 0 {
			return err
		}
		if attempt == attempts {
			return s.failure(b)
		}
		lost := s.lostTasks(b)
		s.notef("Slurm lost %s with %s (%s). Trying again.", words.Count(len(lost), "task"), words.Count(len(s.missing), "point"), s.fates(b, lost))
	}
	return nil
}

// adopt follows to their end the jobs that an earlier command left in the queue.
func (s *session) adopt(ctx context.Context) error {
	if s.batches = earlierBatches(s.folder); len(s.batches) == 0 {
		return nil
	}
	if err := s.persist(ctx, s.poll); err != nil {
		return err
	}
	tasks := alive(s.tasks)
	s.settled = slices.DeleteFunc(slices.Clone(s.tasks), func(t task) bool { return !t.hasEnded() })
	switch {
	case len(tasks) == 0:
		return nil
	case slices.ContainsFunc(tasks, func(t task) bool { return t.batch.Identity != s.identity }):
		s.notef("Cancelling Slurm job %s, which is of an earlier version of this sweep.", strings.Join(jobsOf(tasks), ", "))
		return s.cancel(ctx)
	}
	s.notef("Going on with Slurm job %s, which is still in the queue.", strings.Join(jobsOf(tasks), ", "))
	return s.follow(ctx)
}

// look strikes off the points that have reached the store. A shared file system may fail for a moment.
func (s *session) look(ctx context.Context) error {
	for began, looks := time.Now(), s.looks(); ; {
		missing, err := study.Missing(s.folder, s.missing)
		if err == nil {
			s.missing = missing
			return nil
		}
		if time.Since(began) >= s.lag || sleep(ctx, looks.next()) != nil {
			return err
		}
	}
}

func (s *session) poll(ctx context.Context) error {
	tasks, err := queue(ctx, s.batches)
	if err == nil {
		s.tasks = tasks
	}
	return err
}

// persist repeats an action for as long as its trouble may pass.
func (s *session) persist(ctx context.Context, action func(context.Context) error) error {
	began, polls := time.Now(), s.polls()
	for isFirst := true; ; isFirst = false {
		err := action(ctx)
		if err == nil || ctx.Err() != nil || !silence.MatchString(err.Error()) && !fullQueue.MatchString(err.Error()) {
			return err
		}
		if time.Since(began) >= s.patience {
			return fmt.Errorf("gave up on Slurm after %v: %w", s.patience, err)
		}
		if isFirst {
			s.notef("Waiting for Slurm: %v", err)
		}
		if err := sleep(ctx, polls.next()); err != nil {
			return err
		}
	}
}

func (s *session) readLimits(ctx context.Context) error {
	config, err := call(ctx, "scontrol", "show", "config")
	if err != nil {
		return err
	}
	most, err := mostTasks(config)
	wanted := s.Tasks
	if wanted <= 0 {
		wanted = DefaultTasks
	}
	s.maxTasks = min(most, wanted)
	return err
}

// submit puts the missing points in the queue as one array, which keeps a throttle true of the whole sweep.
func (s *session) submit(ctx context.Context) (b *batch, err error) {
	if s.maxTasks == 0 {
		if err := s.persist(ctx, s.readLimits); err != nil {
			return nil, err
		}
	}
	err = s.persist(ctx, func(ctx context.Context) error {
		if s.inDoubt {
			if err := s.poll(ctx); err != nil {
				return err
			}
			if s.inDoubt = false; slices.ContainsFunc(s.tasks, func(t task) bool { return t.batch == b }) {
				return nil
			}
		}
		for {
			cpus := max(1, s.Options.cpus)
			b = newBatch(s.folder, s.identity, slices.Clone(s.missing), min(s.maxTasks, (len(s.missing)+cpus-1)/cpus))
			err := s.sbatch(ctx, b)
			if err == nil || b.Tasks == 1 || !fullQueue.MatchString(err.Error()) {
				return err
			}
			s.maxTasks = b.Tasks / 2 // a user's own limit shows only in this way
		}
	})
	return b, err
}

func (s *session) sbatch(ctx context.Context, b *batch) error {
	if err := b.write(s.Command); err != nil {
		return err
	}
	out, err := call(ctx, "sbatch", b.sbatchArgs(s.Options)...)
	if s.inDoubt = err != nil && silence.MatchString(err.Error()); err != nil && !s.inDoubt {
		b.remove()
		return fmt.Errorf("the job was refused: %w", err)
	}
	s.batches = append(s.batches, b)
	if err == nil {
		// A site's filters may print before the ID, and the cluster's name may follow it.
		out = strings.TrimSpace(out)
		job, _, _ := strings.Cut(out[strings.LastIndexByte(out, '\n')+1:], ";")
		s.tasks = append(s.tasks, task{batch: b, job: job, state: "PENDING"})
		s.notef("Submitted %s as Slurm job %s, in %s.", words.Count(len(b.Points), "point"), job, words.Count(b.Tasks, "task"))
	}
	return err
}

// follow returns when no task is left that could bring a missing point.
func (s *session) follow(ctx context.Context) error {
	polls, looks := s.polls(), s.looks()
	nextPoll, lastAnswer := time.Now(), time.Now()
	s.wait = wait{}
	for {
		began := time.Now()
		if err := s.look(ctx); err != nil {
			return err
		}
		pause := max(looks.next(), min(10*time.Since(began), s.slowestPoll)) // a large store takes long to read
		if len(s.missing) == 0 {
			s.letFinish(ctx)
			return nil
		}
		if !time.Now().Before(nextPoll) {
			switch err := s.poll(ctx); {
			case ctx.Err() != nil:
				return ctx.Err()
			case err != nil && time.Since(lastAnswer) >= s.patience:
				return fmt.Errorf("squeue has failed for %v: %w\nThe jobs stay in the queue, and the same command takes them up again", s.patience, err)
			case err != nil:
				s.status("Slurm does not answer")
			case len(alive(s.tasks)) == 0:
				return s.awaitFiles(ctx)
			default:
				lastAnswer = time.Now()
				s.showQueue()
				s.dropStranded(ctx)
			}
			nextPoll = time.Now().Add(polls.next())
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

// dropStranded makes lost tasks of those that would never start. If that fails, the next poll finds them again.
func (s *session) dropStranded(ctx context.Context) {
	var ids []string
	for _, t := range s.tasks {
		if t.isStranded() {
			ids = append(ids, fmt.Sprintf("%s_%d", t.job, t.number))
		}
	}
	if len(ids) > 0 {
		_, _ = call(ctx, "scancel", ids...)
	}
}

// awaitFiles gives the file system time to show the points of the tasks that ended well.
// It does not wait for those of a lost task: one that is stored after all, the next task skips.
func (s *session) awaitFiles(ctx context.Context) error {
	began, looks := time.Now(), s.looks()
	for {
		if err := s.look(ctx); err != nil {
			return err
		}
		isDue := func(t task) bool {
			return t.state == "COMPLETED" && !slices.Contains(s.settled, t) && t.batch.Identity == s.identity && s.lacksAny(t.batch.pointsOf(t.number))
		}
		if time.Since(began) >= s.lag || !slices.ContainsFunc(s.tasks, isDue) {
			return nil
		}
		s.status("waiting for the file system")
		if err := sleep(ctx, looks.next()); err != nil {
			return err
		}
	}
}

func (s *session) lacksAny(points []int) bool {
	return slices.ContainsFunc(points, func(point int) bool {
		_, isMissing := slices.BinarySearch(s.missing, point)
		return isMissing
	})
}

// letFinish gives the tasks that stored the last points a moment to exit, so that they are not booked as cancelled.
func (s *session) letFinish(ctx context.Context) {
	const tries = 5
	for polls, try := s.polls(), 0; try < tries; try++ {
		if sleep(ctx, polls.next()) != nil || s.poll(ctx) != nil || !slices.ContainsFunc(s.tasks, task.isRunning) {
			return
		}
	}
}

// cancel ends our jobs. It names only those that squeue has just listed with a script of ours, since Slurm reuses IDs.
func (s *session) cancel(ctx context.Context) error {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), s.farewell)
	defer stop()
	if s.inDoubt {
		_ = sleep(ctx, 4*s.firstPoll) // for the controller to book what sbatch had sent
	}
	for polls := s.polls(); len(s.batches) > 0; {
		err := s.poll(ctx)
		if err == nil {
			jobs := jobsOf(slices.DeleteFunc(alive(s.tasks), task.isEnding))
			if len(jobs) == 0 {
				break
			}
			s.status("cancelling")
			_, err = call(ctx, "scancel", jobs...)
		}
		if sleep(ctx, polls.next()) != nil {
			return errors.Join(err, fmt.Errorf("they are still there after %v", s.farewell))
		}
	}
	return nil
}
