package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"sojourn/library"
)

func examplesCommand(c console) *cobra.Command {
	return &cobra.Command{
		Use:   "examples [NAME [DIR]]",
		Short: "List the examples, or write one into a folder",
		Args:  cobra.MaximumNArgs(2),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveFilterDirs
			}
			for _, example := range library.Examples() {
				names = append(names, cobra.CompletionWithDesc(example.Name, example.Summary))
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				listExamples(c)
				return nil
			}
			name, dir := args[0], append(args, ".")[1]
			path, err := library.WriteExample(name, dir)
			switch {
			case err == nil:
				c.printf("%s\n", path)
			case !slices.ContainsFunc(library.Examples(), func(e library.Example) bool { return e.Name == name }):
				return err
			}
			return asFault(err)
		},
	}
}

// listExamples starts each heading with #, so that a script can tell it from a name.
func listExamples(c console) {
	width := 0
	for _, example := range library.Examples() {
		width = max(width, len(example.Name))
	}
	for i, group := range library.Groups() {
		if i > 0 {
			c.printf("\n")
		}
		c.printf("# %s\n", group.Title)
		for _, example := range group.Examples {
			c.printf("%-*s  %s\n", width, example.Name, example.Summary)
		}
	}
}
