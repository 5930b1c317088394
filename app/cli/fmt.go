package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

func fmtCommand(c console) *cobra.Command {
	var write bool
	cmd := &cobra.Command{
		Use:   "fmt [-w] FILE...",
		Short: "Indent and space POOSL files in the standard way",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("fmt needs at least one file")
			}
			return nil
		},
		RunE: func(_ *cobra.Command, paths []string) (result error) {
			for _, path := range paths {
				if errs := formatFile(c, path, write); errs != nil {
					for _, err := range errs {
						c.warnf("%s\n", describe(err))
					}
					result = fault{}
				}
			}
			return result
		},
	}
	cmd.Flags().BoolVarP(&write, "write", "w", false, "change the files instead of printing the result")
	return cmd
}

// formatFile returns all that kept a file from being formatted.
func formatFile(c console, path string, write bool) (errs []error) {
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		return []error{fmt.Errorf("%s is TOML, and fmt lays out only POOSL; the file is left as it is", path)}
	} else if engine.IsImported(path) {
		return []error{fmt.Errorf("%s is XML, and fmt lays out only POOSL; the file is left as it is", path)}
	}
	text, encoding, err := engine.ReadText(path)
	if err != nil {
		return []error{err}
	}
	source := syntax.NewSource(path, text)
	_, problems := syntax.Parse(source) // Format gives only the first
	for _, problem := range problems {
		errs = append(errs, problem)
	}
	if len(errs) > 0 {
		return errs
	}
	formatted, err := syntax.Format(source)
	switch {
	case err != nil:
		return []error{err}
	case !write:
		if _, err := fmt.Fprint(c.out, formatted); err != nil {
			return []error{err}
		}
	case formatted != text:
		data, err := encoding.Encode(formatted)
		if err != nil {
			return []error{fmt.Errorf("cannot save %s: %w", path, err)}
		}
		if err := document.WriteFile(path, data); err != nil {
			return []error{err}
		}
	}
	return errs
}
