package cli

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/engine"
)

// fromModel offers names from the model on the command line, which it reads and never runs.
func fromModel(choices func(*engine.Model) []cobra.Completion, directive cobra.ShellCompDirective) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		model := namedModel(cmd, args)
		if model == nil {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return startingWith(typed, choices(model)), directive | cobra.ShellCompDirectiveNoFileComp
	}
}

// namedModel returns nil if the command line names no file that can be read at once.
func namedModel(cmd *cobra.Command, args []string) *engine.Model {
	path, _ := cmd.Flags().GetString("poosl") // "" for a command without that flag
	if len(args) > 0 {
		path = args[0]
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	folders, _ := cmd.Flags().GetStringArray("include")
	model, err := engine.Load(path, engine.LoadOptions{IncludeDirs: folders})
	if err != nil {
		return nil
	}
	return model
}

// described keeps a description on the one line that a completion has.
func described(choice, description string) cobra.Completion {
	return cobra.CompletionWithDesc(choice, strings.Join(strings.Fields(description), " "))
}

func parameterChoices(model *engine.Model) (choices []cobra.Completion) {
	for _, s := range model.Settables() {
		choices = append(choices, described(s.Name+"=", s.Value))
	}
	return choices
}

func methodChoices(model *engine.Model) (choices []cobra.Completion) {
	for _, method := range model.Methods() {
		choices = append(choices, described(method.Name, method.Summary))
	}
	return choices
}

func studyChoices(model *engine.Model) (choices []cobra.Completion) {
	saved, _ := document.ReadSaved(model.Path())
	for _, plan := range saved.Studies {
		var varied []string
		for _, axis := range plan.Vary {
			varied = append(varied, axis.String())
		}
		choices = append(choices, described(plan.Name, strings.Join(varied, " ")))
	}
	return choices
}

func clusterChoices(model *engine.Model) (choices []cobra.Completion) {
	for _, class := range model.Classes() {
		if class.Inside != nil {
			choices = append(choices, class.Name)
		}
	}
	return choices
}

func diagramChoices(model *engine.Model) []cobra.Completion {
	if model.Kind() != "" {
		return []cobra.Completion{string(diagram.Drawn)}
	}
	choices := []cobra.Completion{string(diagram.Structure), string(diagram.Classes)}
	add := func(kind diagram.Kind, name string) { choices = append(choices, string(kind)+":"+name) }
	for _, class := range model.Classes() {
		if class.Process == nil {
			add(diagram.Structure, class.Name)
			continue
		}
		add(diagram.Statechart, class.Name)
		for _, method := range class.Process.Methods {
			add(diagram.Activity, class.Name+"."+method.Name.Name)
		}
	}
	saved, _ := document.ReadSaved(model.Path())
	for _, scenario := range saved.Scenarios {
		add(diagram.Sequence, scenario.Name)
	}
	return choices
}
