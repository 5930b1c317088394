package cli

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sojourn/engine"
)

// modelFlags belong to every command that reads a model.
type modelFlags struct {
	load     engine.LoadOptions
	jsonPath string
	quiet    bool
}

func (f *modelFlags) addTo(flags *pflag.FlagSet, quietMeans string) {
	flags.StringArrayVarP(&f.load.IncludeDirs, "include", "I", nil, "look for importlib files in `DIR` first (repeatable)")
	flags.StringVar(&f.jsonPath, "json", "", "write the report as JSON to the file `OUT`, or to standard output if it is -")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, quietMeans)
}

// runFlags belong to every command that runs a model's code.
type runFlags struct {
	modelFlags
	replicationFlags
	solverFlags
	options   engine.Options
	tracePath string
	page      *pageFile // of the report command, or nil
	usesSaved bool      // the probes and requirements beside the model
	answer    answer    // of the solver, to stand beside the run
	showsAll  bool
}

func (f *runFlags) addTo(flags *pflag.FlagSet, quietMeans string) {
	f.modelFlags.addTo(flags, quietMeans)
	flags.Int64VarP(&f.options.Seed, "seed", "d", 1, "the seed `N` of the scheduler and of all distributions")
	f.addSettingsTo(flags)
	flags.BoolVar(&f.options.AllowNetwork, "allow-network", false, "let the model's sockets leave loopback")
}

func (f *runFlags) addSettingsTo(flags *pflag.FlagSet) {
	flags.Var((*settings)(&f.options.Set), "set", "set Instance.Parameter, a system parameter, a ${NAME} constant or a TOML parameter (repeatable)")
	flags.StringArrayVar(&f.options.AllowFiles, "allow-files", nil, "let the model also read and write under `DIR` (repeatable)")
}

// addGoalsTo adds the flags that say what a run measures, and when it ends.
func (f *runFlags) addGoalsTo(flags *pflag.FlagSet) {
	o := &f.options
	flags.Float64Var(&o.Until, "until", 0, "stop at model time `T`")
	flags.Int64Var(&o.Steps, "steps", 0, "stop after `N` steps")
	flags.Float64Var(&o.Accuracy, "accuracy", 0, "the accuracy `A` of every monitor: 0.99 allows a relative error of 1%")
	flags.Float64Var(&o.Confidence, "confidence", 0, "the confidence level `C` of every monitor, such as 0.95")
	flags.Float64Var(&o.Precision, "precision", 0, "also count an interval as accurate if it is within `H` of its centre, for a mean near zero")
	flags.StringVar((*string)(&o.Estimator), "estimator", string(engine.Adaptive), "`NAME` of the way to find intervals: adaptive, or classic for that of the thesis")
	f.addProbesTo(flags)
}

func (f *runFlags) addProbesTo(flags *pflag.FlagSet) {
	flags.Var((*probes)(&f.options.Probes), "probe", "measure from outside, as in 'Jobs=time-average(Server.N)' (repeatable)")
}

// refuseZeroGoals rejects a 0, which the engine would take for no flag at all.
func refuseZeroGoals(cmd *cobra.Command) error {
	for _, name := range []string{"until", "steps", "accuracy", "confidence", "precision"} {
		if flag := cmd.Flag(name); flag.Changed && flag.Value.String() == "0" {
			return fmt.Errorf("--%s must be above 0", name)
		}
	}
	return nil
}

// settings is the value of --set.
type settings []engine.Setting

func (s *settings) String() string { return "" }
func (s *settings) Type() string   { return "NAME=VALUE" }

func (s *settings) Set(text string) error {
	setting, err := engine.ParseSetting(text)
	if err != nil {
		return err
	}
	*s = append(*s, setting)
	return nil
}
