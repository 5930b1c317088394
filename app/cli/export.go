package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/export"
	"sojourn/engine"
)

type exportFlags struct {
	out, class, diagram string
	subject             diagram.Subject
	load                engine.LoadOptions
	set                 []engine.Setting
}

func exportCommand(c console) *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:     "export FILE -o OUT",
		Short:   "Write a diagram as SVG, PNG or PDF, or the model as plain POOSL",
		Example: "  sojourn export mm1.poosl -o mm1.svg\n  sojourn export mm1.poosl --diagram classes -o classes.pdf\n  sojourn export line.poosl --set Line.N=8 -o line8.poosl",
		Args:    oneFile,
		RunE: func(_ *cobra.Command, args []string) error {
			format := strings.ToLower(strings.TrimPrefix(filepath.Ext(f.out), "."))
			if err := f.validate(format); err != nil {
				return err
			}
			return asFault(f.export(c, args[0], format))
		},
	}
	cmd.Flags().StringVarP(&f.out, "output", "o", "", "the file `OUT`, which ends in .svg, .png, .pdf or .poosl")
	cmd.Flags().StringVar(&f.diagram, "diagram", "", "draw `WHAT`: structure[:CLASS], classes, statechart:CLASS, activity:CLASS.METHOD or sequence:NAME")
	cmd.Flags().StringVar(&f.class, "class", "", "draw the cluster class `NAME` instead of the system")
	cmd.Flags().Var((*settings)(&f.set), "set", "write a value into the plain POOSL, as for run (repeatable)")
	cmd.Flags().StringArrayVarP(&f.load.IncludeDirs, "include", "I", nil, "look for importlib files in `DIR` first (repeatable)")
	return cmd
}

func (f *exportFlags) validate(format string) (err error) {
	switch {
	case f.out == "":
		return errors.New("export needs -o OUT, a file that ends in .svg, .png, .pdf or .poosl")
	case !slices.Contains([]string{"svg", "png", "pdf", "poosl"}, format):
		return fmt.Errorf("cannot tell what to write to %s: its name must end in .svg, .png, .pdf or .poosl", f.out)
	case format == "poosl" && f.class != "":
		return errors.New("--class is for a picture; plain POOSL holds the whole model")
	case format == "poosl" && f.diagram != "":
		return errors.New("--diagram is for a picture; plain POOSL holds the whole model")
	case f.class != "" && f.diagram != "":
		return errors.New("give --class or --diagram, not both: --class NAME is short for --diagram structure:NAME")
	case format != "poosl" && len(f.set) > 0:
		return errors.New("--set is for plain POOSL; a picture shows the model as it is written")
	}
	if f.subject = (diagram.Subject{Kind: diagram.Structure, Name: f.class}); f.diagram != "" {
		f.subject, err = diagram.ParseSubject(f.diagram)
	}
	return err
}

func (f *exportFlags) export(c console, path, format string) error {
	model, err := engine.Load(path, f.load)
	if err != nil {
		return err
	}
	if err := refuseOverwrite(model, f.out); err != nil {
		return err
	}
	if model.HasErrors() {
		for _, problem := range model.Problems() {
			c.warnf("%s\n", problem.Detail())
		}
		return fault{}
	}
	var content bytes.Buffer
	if format == "poosl" {
		var text string
		text, err = model.Plain(f.set)
		content.WriteString(text)
	} else {
		err = f.draw(c, &content, path, format)
	}
	if err != nil {
		return err
	}
	return document.WriteFile(f.out, content.Bytes())
}

// draw opens the model again, with its layout. A document's paths are absolute, so its errors would not name files as the user did.
func (f *exportFlags) draw(c console, w io.Writer, path, format string) error {
	doc, err := document.OpenWith(path, f.load.IncludeDirs)
	if err != nil {
		return err
	}
	for _, problem := range doc.LayoutProblems() {
		c.warnf("%s\n", problem.Detail())
	}
	return export.Diagram(w, format, doc, f.subject)
}

func refuseOverwrite(model *engine.Model, out string) error {
	for _, file := range model.Files() {
		if isSameFile(file.Source.Path, out) {
			return fmt.Errorf("%s is a file of the model itself: export to another name", out)
		}
	}
	return nil
}
