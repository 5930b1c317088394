package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"sojourn/app/internal/jsonout"
	"sojourn/editor/document"
	"sojourn/engine"
)

func testCommand(c console) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "test FILE",
		Short: "Run a model's @Test methods, and check its scenarios",
		Args:  oneFile,
		RunE: func(_ *cobra.Command, args []string) error {
			if err := f.options.Validate(); err != nil {
				return err
			}
			return asFault(testModel(c, args[0], &f))
		},
	}
	f.addTo(cmd.Flags(), "print only the failures")
	cmd.Flags().Float64Var(&f.options.Until, "until", 0, "look for the scenarios until model time `T`")
	cmd.Flags().Int64Var(&f.options.Steps, "steps", 0, "look for the scenarios for `N` steps (5,000,000 without a limit)")
	cmd.Flags().StringVar(&f.options.PortsFile, "ports", "", "the `INI` file that connects the system's ports")
	return cmd
}

var outcomes = [...]string{engine.Passed: "passed", engine.TestFailed: "failed", engine.Skipped: "skipped"}

func testModel(c console, path string, f *runFlags) error {
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return err
	}
	report := testsJSON{Format: jsonout.Format, Tests: []testJSON{}}
	verbose := !f.quiet && f.jsonPath != toStdout
	var counts [len(outcomes)]int
	record := func(result engine.TestResult) {
		counts[result.Outcome]++
		report.Tests = append(report.Tests, testJSON{result.Name, outcomes[result.Outcome], result.Detail})
		switch {
		case verbose && result.Outcome == engine.Passed && result.Detail != "":
			c.printf("%-8s %s: %s\n", outcomes[result.Outcome], result.Name, result.Detail)
		case verbose:
			c.printf("%-8s %s\n", outcomes[result.Outcome], result.Name)
		}
		if result.Outcome == engine.TestFailed {
			c.warnf("%s\n", result.Detail)
		}
	}
	model, err := loadRunnable(c, path, f.load)
	if err == nil && model.Kind() != "" {
		err = fmt.Errorf("%s is a model of the kind %s, which has no tests: sojourn check finds its faults, and sojourn compare sets its solution beside a run", path, model.Kind())
	}
	if err == nil {
		units := f.options
		units.Stdout, units.Stderr = c.out, c.err
		err = model.Test(units, record)
	}
	if err == nil {
		err = testScenarios(c, model, f.options, record)
	}
	if err == nil && len(report.Tests) == 0 {
		err = fmt.Errorf("%s has no tests: mark a data method without parameters with @Test, or draw a scenario", path)
	}
	if err == nil && verbose {
		c.printf("%d passed, %d failed, %d skipped\n", counts[engine.Passed], counts[engine.TestFailed], counts[engine.Skipped])
	}
	report.Problems = jsonout.Problems(jsonout.ProblemsOf(err))
	if err = errors.Join(err, out.write(report)); err != nil || counts[engine.TestFailed] > 0 {
		return fault{err}
	}
	return nil
}

// testScenarios fails on a fault in the file that holds them, which may have cost a scenario or a part of one.
func testScenarios(c console, model *engine.Model, o engine.Options, record func(engine.TestResult)) error {
	scenarios, problems := document.ReadScenarios(model.Path())
	for _, problem := range problems {
		c.warnf("%s\n", problem.Detail())
	}
	if len(problems) > 0 {
		return errors.New("the scenarios cannot be checked until that is mended")
	} else if len(scenarios) == 0 {
		return nil
	}
	o.Scenarios = scenarios
	sightings, err := model.CheckScenarios(o, nil)
	for _, s := range sightings {
		result := engine.TestResult{Name: "scenario " + s.Scenario, Outcome: engine.Passed, Detail: s.Text}
		if !s.Seen {
			result.Outcome, result.Detail = engine.TestFailed, result.Name+": "+s.Text
		}
		record(result)
	}
	return err
}
