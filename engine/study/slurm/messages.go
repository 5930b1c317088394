package slurm

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"sojourn/engine/internal/words"
)

// A wait is a stretch of time in which no task runs.
type wait struct {
	since       time.Time
	notedReason string
}

// showQueue counts the live tasks, and gives Slurm's reason if none has run for long.
func (s *session) showQueue() {
	tasks, running, reason := alive(s.tasks), 0, ""
	for _, t := range tasks {
		if t.isRunning() {
			running++
		} else if reason == "" && t.reason != "None" {
			reason = t.reason
		}
	}
	if running > 0 || s.wait.since.IsZero() {
		s.wait.since = time.Now()
	}
	text := fmt.Sprintf("%s running, %d queued", words.Count(running, "task"), len(tasks)-running)
	if running == 0 && reason != "" && time.Since(s.wait.since) >= s.longWait {
		text += " (" + reason + ")"
		if reason != s.wait.notedReason {
			s.wait.notedReason = reason
			s.notef("The tasks are waiting; Slurm's reason is %s.", reason)
		}
	}
	s.status(text)
}

func (s *session) lostTasks(b *batch) (numbers []int) {
	for number := range b.Tasks {
		if s.lacksAny(b.pointsOf(number)) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// fateOf says how a task ended.
func (s *session) fateOf(b *batch, number int) string {
	for _, t := range s.tasks {
		if t.batch == b && t.number == number {
			return t.state
		}
	}
	return "no longer in the queue"
}

func (s *session) fates(b *batch, numbers []int) string {
	fates := map[string]bool{}
	for _, number := range numbers {
		fates[s.fateOf(b, number)] = true
	}
	return strings.Join(slices.Sorted(maps.Keys(fates)), ", ")
}

// failure shows the first lost task that left a log.
func (s *session) failure(b *batch) error {
	lost := s.lostTasks(b)
	evidence := "No task left a log. Can the nodes write to " + s.folder + "?"
	for _, number := range lost {
		if lines := b.logEnd(number); len(lines) > 0 {
			evidence = b.log(number) + " ends:\n  " + strings.Join(lines, "\n  ")
			break
		} else if _, err := os.Stat(b.log(number)); err == nil {
			evidence = b.log(number) + " is empty."
		}
	}
	return fmt.Errorf("after %d attempts on Slurm, the sweep still lacks %s (%s)\n%s\nFinished points are kept, and the same command goes on from there",
		attempts, words.Count(len(s.missing), "point"), s.fates(b, lost), evidence)
}

func (s *session) notef(format string, args ...any) {
	if s.Note != nil {
		s.Note(fmt.Sprintf(format, args...))
	}
}

func (s *session) status(text string) {
	if s.Status != nil {
		s.Status(text)
	}
}
