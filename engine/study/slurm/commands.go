package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Available returns an error unless Slurm's commands are on the PATH.
func Available() error {
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("there is no %s on the PATH; run this on a machine that can submit Slurm jobs, or without --slurm", name)
		}
	}
	return nil
}

// call runs one of Slurm's commands, and returns what it printed. Its error is the command's own complaint.
func call(ctx context.Context, name string, args ...string) (string, error) {
	// While the queue is full, sbatch itself tries for two minutes.
	ctx, cancel := context.WithTimeout(ctx, 3*time.Minute)
	defer cancel()
	var out, complaint strings.Builder
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &complaint, time.Second
	cmd.Env = slices.DeleteFunc(os.Environ(), isHabit)
	err := cmd.Run()
	switch text := strings.TrimSpace(complaint.String()); {
	case err == nil || errors.Is(err, exec.ErrWaitDelay):
		return out.String(), nil
	case ctx.Err() != nil:
		return "", fmt.Errorf("%s timed out", name)
	case text != "":
		return "", errors.New(text)
	}
	return "", fmt.Errorf("%s: %w", name, err)
}

// isHabit reports whether a variable of the environment would hide jobs from us, or make a command wait.
func isHabit(variable string) bool {
	return slices.ContainsFunc([]string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_CLUSTERS="},
		func(start string) bool { return strings.HasPrefix(variable, start) })
}

// Slurm's commands exit with 1 whatever the cause, so only their words tell a passing trouble from a refusal.
var (
	silence   = regexp.MustCompile(`(?i)timed out|unable to contact|connection (refused|reset)|zero bytes|standby mode|communication .*failure|try again`)
	fullQueue = regexp.MustCompile(`(?i)MaxSubmit|GrpSubmit|temporarily un|queue (is )?full`)
)

var limitInConfig = regexp.MustCompile(`(?m)(^MaxArraySize|^MaxJobCount|\bmax_array_tasks) *= *(\d+)`)

// mostTasks returns the size of the largest array that suits the cluster.
func mostTasks(config string) (int, error) {
	const usualArraySize, shareOfAllJobs = 1001, 4
	most := -1
	for _, match := range limitInConfig.FindAllStringSubmatch(config, -1) {
		n, err := strconv.Atoi(match[2])
		if err != nil {
			continue
		}
		if match[1] == "MaxJobCount" {
			n = max(1, n/shareOfAllJobs)
		}
		if most < 0 || n < most {
			most = n
		}
	}
	switch most {
	case -1:
		return usualArraySize, nil
	case 0:
		return 0, errors.New("this cluster allows no job arrays (MaxArraySize is 0)")
	}
	return most, nil
}

// A task is a line of squeue.
type task struct {
	batch         *batch
	job           string // the ID of its array
	number        int
	state, reason string
}

// isStranded reports whether a node failed to start the task, after which Slurm holds it for ever.
func (t task) isStranded() bool {
	return t.state == "PENDING" && strings.Contains(t.reason, "requeued held")
}

// hasEnded counts a state that it does not know as alive: to wait is safer than to submit twice.
func (t task) hasEnded() bool {
	switch t.state {
	case "COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "REVOKED":
		return true
	}
	return false
}

func (t task) isRunning() bool { return t.state == "RUNNING" || t.isEnding() }
func (t task) isEnding() bool  { return t.state == "COMPLETING" }

// queue returns the tasks of the batches that Slurm knows of, which includes those that ended lately.
func queue(ctx context.Context, batches []*batch) ([]task, error) {
	out, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--states=all",
		"--user="+strconv.Itoa(os.Getuid()), "--format=%o|%F|%K|%T|%r")
	if err != nil {
		return nil, err
	}
	var tasks []task
	for line := range strings.Lines(out) {
		for _, b := range batches {
			// The script's folder may hold any character, so the fields count from the script's name.
			_, rest, _ := strings.Cut(line, b.name+scriptEnding+"|")
			fields := strings.SplitN(strings.TrimSpace(rest), "|", 4)
			if len(fields) < 4 {
				continue
			}
			number, _ := strconv.Atoi(fields[1]) // a cancelled rest of an array is one line, which may have no number
			tasks = append(tasks, task{b, fields[0], number, fields[2], fields[3]})
		}
	}
	return tasks, nil
}

func alive(tasks []task) []task { return slices.DeleteFunc(slices.Clone(tasks), task.hasEnded) }

// jobsOf returns the IDs of the arrays that the tasks belong to.
func jobsOf(tasks []task) (jobs []string) {
	for _, t := range tasks {
		if !slices.Contains(jobs, t.job) {
			jobs = append(jobs, t.job)
		}
	}
	return jobs
}
