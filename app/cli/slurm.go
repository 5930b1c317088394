package cli

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"

	"github.com/spf13/cobra"

	"sojourn/engine/study"
	"sojourn/engine/study/slurm"
)

const slurmTaskName = "slurm-task"

// slurmFlags have a sweep computed on a cluster.
type slurmFlags struct {
	isOn    bool
	texts   []string
	tasks   int
	options slurm.Options
}

// addTo also lets the command take options of sbatch after "--".
func (f *slurmFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.isOn, "slurm", false, "compute the points as a Slurm job array; what follows -- goes to sbatch")
	flags.StringArrayVar(&f.texts, "sbatch", nil, "pass `OPTIONS` to sbatch, as in '--time=10 --array=%8' (repeatable)")
	flags.IntVar(&f.tasks, "slurm-tasks", slurm.DefaultTasks, "divide the points over at most `N` tasks")
	checkArgs := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		var rest []string
		if dash := cmd.ArgsLenAtDash(); dash >= 0 && len(args) > 0 {
			dash = max(dash, 1) // the file itself may follow the dashes
			args, rest = args[:dash], args[dash:]
		}
		if err := checkArgs(cmd, args); err != nil {
			return err
		}
		return f.parse(cmd, rest)
	}
}

func (f *slurmFlags) parse(cmd *cobra.Command, rest []string) (err error) {
	if !f.isOn && (len(f.texts)+len(rest) > 0 || cmd.Flag("slurm-tasks").Changed) {
		return errors.New("--sbatch, --slurm-tasks and options after -- need --slurm")
	}
	if f.tasks < 1 {
		return errors.New("--slurm-tasks must be above 0")
	}
	var words []string
	for _, text := range f.texts {
		words = append(words, slurm.Split(text)...)
	}
	f.options, err = slurm.ParseOptions(append(words, rest...))
	return err
}

// executor returns nil for a local sweep.
func (f *slurmFlags) executor() (study.Executor, error) {
	if !f.isOn {
		return nil, nil
	}
	if err := slurm.Available(); err != nil {
		return nil, err
	}
	program, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("cannot find this program's path, which the tasks need: %w", err)
	}
	return &slurm.Executor{Command: []string{program, slurmTaskName}, Options: f.options, Tasks: f.tasks}, nil
}

// showProgress returns what shows a sweep's progress on a tally, to which it adds the state of Slurm's queue.
func showProgress(t *tally, executor study.Executor) func(study.Progress) {
	var lock sync.Mutex // the executor has a goroutine of its own
	var last study.Progress
	change := func(apply func()) {
		lock.Lock()
		defer lock.Unlock()
		apply()
		t.update(last.Done, last.Resumed, last.Total)
	}
	if e, ok := executor.(*slurm.Executor); ok {
		e.Status = func(text string) { change(func() { t.detail = "; " + text }) }
		e.Note = func(text string) {
			change(func() {
				t.line.erase()
				t.line.warnf("%s\n", text)
			})
		}
	}
	return func(p study.Progress) { change(func() { last = p }) }
}

func slurmTaskCommand() *cobra.Command {
	return &cobra.Command{
		Use:    slurmTaskName + " BATCH TASK",
		Short:  "Compute the points of one task of sweep --slurm",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			runtime.GOMAXPROCS(slurm.Cores()) // or the collector would take the cores of other jobs
			return asFault(slurm.RunTask(cmd.Context(), args[0], args[1]))
		},
	}
}
