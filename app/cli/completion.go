package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sojourn/app/internal/timeunit"
	"sojourn/engine"
)

// The scripts of 'sojourn completion' know nothing of Sojourn: at each Tab they call the program, which answers from here.

func isCompletionRequest(args []string) bool {
	return len(args) > 0 && (args[0] == cobra.ShellCompRequestCmd || args[0] == cobra.ShellCompNoDescRequestCmd)
}

// addCompletions gives a command, and those under it, the completions of their arguments and flags.
func addCompletions(cmd *cobra.Command) {
	if cmd.ValidArgsFunction == nil {
		cmd.ValidArgsFunction = argumentCompletion(cmd)
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		_ = cmd.RegisterFlagCompletionFunc(flag.Name, flagCompletion(flag)) // fails only for a flag that has one
		if _, isList := flag.Value.(cobra.SliceValue); !isList && strings.Contains(flag.Usage, "(repeatable") {
			flag.Value = repeatable{flag.Value}
		}
	})
	for _, sub := range cmd.Commands() {
		addCompletions(sub)
	}
}

// repeatable has cobra offer a flag again after its first use.
type repeatable struct{ pflag.Value }

func (repeatable) GetSlice() []string { return nil }

func argumentCompletion(cmd *cobra.Command) cobra.CompletionFunc {
	switch {
	case !cmd.HasParent():
		return commandOrModel
	case cmd.Name() == "fmt":
		return filesEndingIn("poosl")
	case cmd.Name() == "test":
		return firstArgument(filesEndingIn("poosl"))
	case cmd.Name() == "measure":
		return modelThenProgram
	case strings.Contains(cmd.Use, "FILE"):
		return firstArgument(modelFiles())
	}
	return cobra.NoFileCompletions
}

func firstArgument(complete cobra.CompletionFunc) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return complete(cmd, args, typed)
	}
}

// commandOrModel offers a file for the window once the word can be no command. Cobra lists the commands itself.
func commandOrModel(root *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if slices.ContainsFunc(root.Commands(), func(c *cobra.Command) bool { return !c.Hidden && strings.HasPrefix(c.Name(), typed) }) {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return firstArgument(modelFiles())(root, args, typed)
}

func modelThenProgram(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return filesEndingIn("toml")(cmd, args, typed)
}

// flagCompletion goes by the flag's name, and else by the placeholder in its help.
func flagCompletion(flag *pflag.Flag) cobra.CompletionFunc {
	switch flag.Name {
	case "set", "vary":
		return fromModel(parameterChoices, cobra.ShellCompDirectiveNoSpace|cobra.ShellCompDirectiveKeepOrder)
	case "method":
		return fromModel(methodChoices, cobra.ShellCompDirectiveKeepOrder)
	case "study":
		return fromModel(studyChoices, cobra.ShellCompDirectiveDefault)
	case "diagram":
		return fromModel(diagramChoices, cobra.ShellCompDirectiveDefault)
	case "class":
		return fromModel(clusterChoices, cobra.ShellCompDirectiveDefault)
	case "estimator":
		return oneOf(string(engine.Adaptive), string(engine.Classic))
	case "unit":
		return oneOf(timeunit.Symbols()...)
	}
	switch placeholder, _ := pflag.UnquoteUsage(flag); placeholder {
	case "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case "OUT":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	case "INI", "CSV":
		return filesEndingIn(strings.ToLower(placeholder))
	case "FILE":
		return filesEndingIn("poosl")
	}
	return cobra.NoFileCompletions
}

func oneOf(words ...string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		return startingWith(typed, words), cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveKeepOrder
	}
}

func startingWith(typed string, choices []cobra.Completion) []cobra.Completion {
	return slices.DeleteFunc(slices.Clone(choices), func(choice string) bool { return !strings.HasPrefix(choice, typed) })
}
