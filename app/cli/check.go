package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"sojourn/app/internal/jsonout"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

func checkCommand(c console) *cobra.Command {
	var f modelFlags
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Report a model's errors and warnings, without running it",
		Args:  oneFile,
		RunE:  func(_ *cobra.Command, args []string) error { return asFault(checkModel(c, args[0], &f)) },
	}
	f.addTo(cmd.Flags(), "leave out the closing count")
	return cmd
}

func checkModel(c console, path string, f *modelFlags) error {
	out, err := prepareJSON(c, f.jsonPath, path)
	if err != nil {
		return err
	}
	model, err := engine.Load(path, f.load)
	if err != nil {
		return errors.Join(err, out.write(checkJSON{jsonout.Format, jsonout.Problems(jsonout.ProblemsOf(err))}))
	}
	problems := model.Problems()
	var counts [syntax.Note + 1]int
	for _, problem := range problems {
		c.warnf("%s\n", problem.Detail())
		counts[problem.Severity]++
	}
	switch {
	case f.quiet || f.jsonPath == toStdout:
	case model.HasErrors():
		c.printf("%s: %s\n", path, numeral.Counted(counts[syntax.Error], "error"))
	default:
		c.printf("%s: no errors, %s\n", path, numeral.Counted(counts[syntax.Warning], "warning"))
	}
	if err := out.write(checkJSON{jsonout.Format, jsonout.Problems(problems)}); err != nil || model.HasErrors() {
		return fault{err}
	}
	return nil
}
