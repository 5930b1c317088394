package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"sojourn/app/internal/numeral"
	"sojourn/app/internal/timeunit"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/pefsm/timing"
)

type measureFlags struct {
	jsonPath                string
	quiet, plansOnly, write bool
	set                     []engine.Setting
	epsilon, noise          float64
	timeout, startup        float64 // seconds
	seed                    int64
	samples                 int
	unit                    string
	program                 []string
}

func measureCommand(c console) *cobra.Command {
	var f measureFlags
	cmd := &cobra.Command{
		Use:   "measure FILE [-- PROGRAM ARGS...]",
		Short: "Measure the service times of a protocol machine's implementation",
		Long: "Measure the service time of each transition of a protocol machine (kind = \"pefsm\") from outside.\n" +
			"PROGRAM reads one input a line on its standard input, and writes and flushes one output a line.\n" +
			"It is started without a shell. Without a program, the model's own machine is simulated and tested.",
		Example: "  sojourn measure link.toml --plan\n  sojourn measure link.toml --noise 0.0001\n  sojourn measure link.toml --write -- python3 link.py",
		RunE: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				if args, f.program = args[:dash], args[dash:]; len(f.program) == 0 {
					return errors.New("name the program to measure after --")
				}
			} else if len(args) > 1 {
				return fmt.Errorf("measure needs one model file; put -- before a program, as in: measure %s -- %s", args[0], args[1])
			}
			if err := oneFile(cmd, args); err != nil {
				return err
			}
			if err := f.validate(cmd); err != nil {
				return err
			}
			return asFault(f.run(c, args[0]))
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.plansOnly, "plan", false, "only list which transitions can be tested, and by which sequences")
	flags.Float64Var(&f.epsilon, "epsilon", timing.DefaultEpsilon, "the relative error `E` to aim for")
	flags.Float64Var(&f.timeout, "timeout", timing.DefaultTimeout, "wait this many `SECONDS` for an output of the program")
	flags.Float64Var(&f.startup, "startup", timing.DefaultStartup.Seconds(), "give the program this many `SECONDS` to start")
	flags.IntVar(&f.samples, "samples", 0, "repeat a round at most `N` times to average out noise (default 200 for a program, else 20,000)")
	flags.StringVar(&f.unit, "unit", "s", "the `UNIT` of the model's times: ns, us, ms, s, min or h")
	flags.Float64Var(&f.noise, "noise", 0, "give the simulated clock errors with this standard deviation `T`, in the model's unit")
	flags.Int64VarP(&f.seed, "seed", "d", 1, "the seed `N` of the simulated machine")
	flags.Var((*settings)(&f.set), "set", "set a parameter of the model (repeatable)")
	flags.BoolVarP(&f.write, "write", "w", false, "write the measured times into FILE")
	flags.StringVar(&f.jsonPath, "json", "", "write the plan and the times as JSON to the file `OUT`, or to standard output if it is -")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "print no table and no progress")
	return cmd
}

func (f *measureFlags) validate(cmd *cobra.Command) error {
	const longest, leastSamples = 1e6, 16
	given := cmd.Flags().Changed
	switch {
	case !(f.epsilon > 0 && f.epsilon < 1):
		return fmt.Errorf("--epsilon must lie between 0 and 1, as 0.05 does for 5%%, and is %v", f.epsilon)
	case !(f.timeout > 0 && f.timeout <= longest):
		return fmt.Errorf("--timeout must be above 0 and at most a million seconds, not %v", f.timeout)
	case !(f.startup >= 0 && f.startup <= longest):
		return fmt.Errorf("--startup must be from 0 to a million seconds, not %v", f.startup)
	case !(f.noise >= 0) || math.IsInf(f.noise, 0):
		return fmt.Errorf("--noise must be a time from 0 up, not %v", f.noise)
	case given("samples") && f.samples < leastSamples:
		return fmt.Errorf("--samples must be at least %d, not %d", leastSamples, f.samples)
	case timeunit.BySymbol(f.unit) == 0:
		return fmt.Errorf("--unit must be ns, us, ms, s, min or h, not %q", f.unit)
	case f.plansOnly && f.write:
		return errors.New("--plan measures nothing, so --write cannot go with it")
	case f.program != nil && (given("noise") || given("seed")):
		return errors.New("--noise and --seed are for the simulated machine, and cannot go with a program")
	case f.program == nil && (given("timeout") || given("startup")):
		return errors.New("--timeout and --startup are for a program: name one after --")
	}
	return nil
}

// The ways in which the command ends.
const (
	measurePlanned     = "planned"
	measureFinished    = "finished"
	measureInterrupted = "interrupted"
	measureFailed      = "error"
)

// A measurement is all that the command has found. Its times are in the model's unit.
type measurement struct {
	*measureFlags
	tests     timing.Tests
	estimates map[int]timing.Estimate // by transition; one that was not reached is missing
	stop      string
	shortfall error // of a measurement that finished
	rounds    int
	written   bool
	notes     []string
}

func (f *measureFlags) run(c console, path string) error {
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return err
	}
	m := &measurement{measureFlags: f, stop: measureFailed, estimates: map[int]timing.Estimate{}}
	err = m.perform(c, path)
	return errors.Join(err, out.write(m.json(err)))
}

func (m *measurement) perform(c console, path string) (err error) {
	if m.tests, err = planTests(c, path, m.set); err != nil {
		return err
	}
	isShown := !m.quiet && m.jsonPath != toStdout
	if m.plansOnly {
		if m.stop = measurePlanned; isShown {
			c.printf("%s", m.planText())
		}
		return nil
	}
	if !slices.ContainsFunc(m.tests.Transitions, isTestable) {
		return fmt.Errorf("no transition of %s can be tested: a test needs an input to send and an output to wait for, and --plan says what each lacks", path)
	}
	var target *document.Document
	if m.write {
		if err := document.CheckWritable(path); err != nil {
			return err
		}
		if target, err = document.Open(path); err != nil {
			return err
		}
	}
	began := time.Now()
	switch err = m.measure(c); {
	case err == nil:
		m.stop = measureFinished
	case errors.Is(err, context.Canceled):
		m.stop, err = measureInterrupted, nil
	}
	if isShown && (err == nil || len(m.times()) > 0) {
		c.printf("%s\n%s\n", m.table(), m.summary(time.Since(began)))
	} else if m.stop == measureInterrupted {
		c.warnf("%s\n", m.summary(time.Since(began)))
	}
	switch {
	case m.stop != measureFinished && m.write:
		return errors.Join(err, fmt.Errorf("%s is left as it was, as the measurement is not complete", path))
	case m.stop != measureFinished:
		return err
	case m.write:
		if err := m.writeBack(c, target); err != nil {
			return err
		}
	}
	return m.shortfall
}

// missingTimes reports the transitions that can be tested, and yet have no time.
func (m *measurement) missingTimes() error {
	var missing []error
	for _, test := range m.tests.Transitions {
		if e := m.estimate(test); isTestable(test) && !e.Known() {
			missing = append(missing, fmt.Errorf("%s has no time: %s", m.tests.Machine.Transitions[test.Transition].Name, e.Note))
		}
	}
	return errors.Join(missing...)
}

func isTestable(t timing.Test) bool { return t.Class != timing.Untestable }

func planTests(c console, path string, set []engine.Setting) (timing.Tests, error) {
	model, err := loadRunnable(c, path, engine.LoadOptions{})
	if err == nil && model.Drawn() != nil {
		model, err = model.With(set)
	}
	if err != nil {
		return timing.Tests{}, err
	}
	machine, err := timing.MachineOf(model.Drawn())
	if err != nil {
		return timing.Tests{}, fmt.Errorf("cannot measure %s: %w", path, err)
	}
	return timing.Plan(machine), nil
}

// measure keeps the estimates that it has, also after an error.
func (m *measurement) measure(c console) error {
	ctx, stop := untilSignal()
	defer stop()
	machine, tally := m.tests.Machine, newTally(c, m.quiet, "")
	defer tally.line.finish()
	options := timing.Options{Epsilon: m.epsilon, Samples: m.samples, Progress: func(p timing.Progress) {
		m.rounds = p.Rounds
		tally.tell(func() string {
			return fmt.Sprintf("%d of %s, %s", p.Done, numeral.Counted(p.Total, "transition"), numeral.Counted(p.Rounds, "round"))
		})
	}}
	if m.program == nil {
		estimates, err := timing.Measure(ctx, m.tests, timing.Simulated(machine, timing.Noise{Clock: m.noise}, uint64(m.seed)), options)
		m.keep(estimates, 1)
		m.shortfall = m.missingTimes()
		return err
	}
	duration := func(seconds float64) time.Duration { return max(1, time.Duration(seconds*float64(time.Second))) }
	program, err := timing.Program(ctx, m.program, timing.ProgramOptions{Machine: machine, Timeout: duration(m.timeout), Startup: duration(m.startup)})
	if err != nil {
		return err
	}
	defer program.Close()
	options.Timeout = m.timeout
	estimates, err := timing.Measure(ctx, m.tests, program, options)
	m.keep(estimates, timeunit.BySymbol(m.unit).Seconds())
	m.shortfall = program.Explain(m.missingTimes())
	return program.Explain(err)
}

func (m *measurement) keep(estimates []timing.Estimate, unit float64) {
	for _, e := range estimates {
		m.estimates[e.Transition] = e.In(unit)
	}
}

// estimate returns a test's result, or else why it has none.
func (m *measurement) estimate(test timing.Test) timing.Estimate {
	e, isReached := m.estimates[test.Transition]
	if !isReached || !isTestable(test) {
		e = timing.Estimate{Transition: test.Transition, Value: math.NaN(), Low: math.NaN(), High: math.NaN(), Note: "not reached"}
	}
	if !isTestable(test) {
		e.Note = test.Reason
	}
	return e
}

func (m *measurement) times() (times []document.ServiceTime) {
	for _, test := range m.tests.Transitions {
		if e := m.estimate(test); e.Known() {
			times = append(times, document.ServiceTime{Transition: test.Transition, Mean: numeral.Within(e.Value, m.epsilon)})
		}
	}
	return times
}

func (m *measurement) writeBack(c console, target *document.Document) error {
	if len(target.ChangedOnDisk()) > 0 {
		return fmt.Errorf("%s changed during the measurement, so the times are not written", target.Path())
	}
	var vague []string
	times := slices.DeleteFunc(m.times(), func(t document.ServiceTime) bool {
		e := m.estimates[t.Transition]
		isVague := e.IsVague(m.epsilon)
		if isVague {
			vague = append(vague, fmt.Sprintf("%s: %s ± %.2g is not written, as its error is over twice --epsilon.",
				m.tests.Machine.Transitions[t.Transition].Name, m.number(e.Value), e.Reach()))
		}
		return isVague
	})
	notes, err := target.SetServiceTimes(times)
	if err != nil {
		return err
	}
	if err := target.Save(); err != nil {
		return err
	}
	m.written, m.notes = len(times) > 0, append(notes, vague...)
	for _, note := range m.notes {
		c.warnf("%s\n", note)
	}
	if !m.quiet {
		c.warnf("Wrote %s to %s.\n", numeral.Counted(len(times), "service time"), target.Path())
	}
	return nil
}
