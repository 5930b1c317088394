// Package cli is Sojourn's command line.
//
// A command checks its flags, calls the engine, and writes what comes back as text or as JSON; it computes no result.
// Each has a file of its name. All output goes through a console, so that a test can call [Main] with writers of its own,
// and the window is a function that is passed in, so that this package needs no Fyne.
//
// An error is one of usage, with exit status 2, unless the command marks it as a fault, with status 1.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// The exit statuses.
const (
	exitOK    = 0
	exitFault = 1 // a faulty model, or a failure to read or write
	exitUsage = 2
)

// A fault is an error that is not one of usage. One without a cause has been reported already.
type fault struct{ cause error }

func (f fault) Error() string { return describe(f.cause) }

// A console is where a command writes.
type console struct{ out, err io.Writer }

// These drop the error. Main reports one of standard output at the end.

func (c console) printf(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }
func (c console) warnf(format string, args ...any)  { _, _ = fmt.Fprintf(c.err, format, args...) }

// Main runs the command that args name, and returns the exit status.
// It calls openWindow, with a file or "", if they name none.
func Main(args []string, stdout, stderr io.Writer, openWindow func(path string) error) int {
	out := &watchedOutput{Writer: stdout}
	c := console{out, stderr}
	root := rootCommand(c, openWindow)
	if isCompletionRequest(args) {
		addCompletions(root)
	}
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	root.SetOut(out)
	root.SetErr(stderr)
	command, err := root.ExecuteC()
	var f fault
	if lost := out.failure(); lost != nil && (err == nil || errors.As(err, &f) && !errors.Is(f.cause, lost)) {
		c.warnf("sojourn: the standard output is incomplete: %v\n", lost)
		err = f
	}
	switch {
	case err == nil:
		return exitOK
	case !errors.As(err, &f):
		c.warnf("sojourn: %v%s\nRun '%s --help' for usage.\n", err, pastedInUsage(err, args), command.CommandPath())
		return exitUsage
	case f.cause != nil:
		c.warnf("%s\n", describe(f.cause))
	}
	return exitFault
}

// describe gives an error its fullest form.
func describe(err error) string {
	var runError *engine.RunError
	var refusal *engine.Refusal
	var problem syntax.Problem
	switch {
	case errors.As(err, &refusal):
		return strings.TrimSpace(syntax.Problem{Place: refusal.Place, Message: refusal.Reason}.Detail() + "\n" + refusal.Advice)
	case errors.As(err, &runError):
		return runError.Detail()
	case errors.As(err, &problem):
		return problem.Detail()
	}
	return fmt.Sprintf("sojourn: %v", err)
}

// asFault marks an error as not being one of usage.
func asFault(err error) error {
	if err == nil || errors.As(err, new(fault)) {
		return err
	}
	return fault{err}
}

func rootCommand(c console, openWindow func(string) error) *cobra.Command {
	var legacy rotalumisFlags
	root := &cobra.Command{
		Use:   "sojourn [FILE]",
		Short: "Model a system, and simulate or solve it until its performance is known accurately",
		Long: "Sojourn simulates models until their monitors are accurate, and solves them exactly where it can.\n" +
			"Without a command it opens the window. The flags below are those of Rotalumis.",
		Example:       "  sojourn examples mm1 .\n  sojourn run mm1.poosl\n  sojourn mm1.poosl",
		Version:       engine.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          fileOrNothing,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().NFlag() > 0 {
				return legacy.run(c, cmd, args)
			}
			return asFault(openWindow(strings.Join(args, "")))
		},
		SuggestionsMinimumDistance: 2,
	}
	legacy.addTo(root)
	root.SetVersionTemplate(versionLine())
	root.AddCommand(runCommand(c), solveCommand(c), compareCommand(c), sweepCommand(c), reportCommand(c), slurmTaskCommand(), coverageCommand(c), measureCommand(c), checkCommand(c), testCommand(c), fmtCommand(c), exportCommand(c), examplesCommand(c), &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(*cobra.Command, []string) { c.printf("%s", versionLine()) },
	})
	return root
}

func versionLine() string {
	return fmt.Sprintf("sojourn %s (%s %s/%s)\n", engine.Version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// fileOrNothing tells a mistyped command from a file to open.
func fileOrNothing(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if _, err := os.Stat(args[0]); err != nil && filepath.Ext(args[0]) == "" {
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			return fmt.Errorf("there is no command or file %q; did you mean %s?", args[0], near[0])
		}
		return fmt.Errorf("there is no command or file %q", args[0])
	}
	if len(args) > 1 {
		return errors.New("the window opens one file; put a command such as run before the file")
	}
	return nil
}

func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s needs one model file, and was given %d", cmd.Name(), len(args))
	}
	return nil
}
