package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"sojourn/engine"
)

func testCommand(c console) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "test FILE",
		Short: "Run a model's @Test methods",
		Args:  oneFile,
		RunE:  func(_ *cobra.Command, args []string) error { return asFault(testModel(c, args[0], &f)) },
	}
	f.addTo(cmd.Flags(), "print only the failures")
	return cmd
}

var outcomes = [...]string{engine.Passed: "passed", engine.TestFailed: "failed", engine.Skipped: "skipped"}

func testModel(c console, path string, f *runFlags) error {
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return err
	}
	report := testsJSON{Format: jsonFormat, Tests: []testJSON{}}
	verbose := !f.quiet && f.jsonPath != toStdout
	var counts [len(outcomes)]int
	model, err := loadRunnable(c, path, f.load)
	if err == nil {
		f.options.Stdout, f.options.Stderr = c.out, c.err
		err = model.Test(f.options, func(result engine.TestResult) {
			counts[result.Outcome]++
			report.Tests = append(report.Tests, testJSON{result.Name, outcomes[result.Outcome], result.Detail})
			if verbose {
				c.printf("%-8s %s\n", outcomes[result.Outcome], result.Name)
			}
			if result.Outcome == engine.TestFailed {
				c.warnf("%s\n", result.Detail)
			}
		})
	}
	if err == nil && len(report.Tests) == 0 {
		err = fmt.Errorf("%s has no tests: mark a data method without parameters with @Test", path)
	}
	if err == nil && verbose {
		c.printf("%d passed, %d failed, %d skipped\n", counts[engine.Passed], counts[engine.TestFailed], counts[engine.Skipped])
	}
	report.Problems = problemsJSON(problemsOf(err))
	if err = errors.Join(err, out.write(report)); err != nil || counts[engine.TestFailed] > 0 {
		return fault{err}
	}
	return nil
}
