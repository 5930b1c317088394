package cli

import (
	"bytes"
	"cmp"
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
	probes              []engine.Probe
	solverFlags
}

// The endings of what export writes.
var (
	pictureFormats = []string{"svg", "png", "pdf"}
	solverFormats  = []string{"tra", "mtx", "toml"}
	pmifFormats    = []string{"xml", "pmif"}
)

const exportEndings = ".svg, .png, .pdf or .poosl, for a network .xml or .pmif, or for a chain .tra, .mtx or .toml"

func exportCommand(c console) *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export FILE -o OUT",
		Short: "Write a diagram, the model as plain POOSL or PMIF, or its Markov chain",
		Long: "The ending of OUT chooses what is written:\n" +
			"  .svg .png .pdf  a diagram\n  .poosl          the model as plain POOSL\n" +
			"  .tra            the chain, in PRISM's explicit format\n  .mtx            the chain, as Matrix Market\n" +
			"  .xml .pmif      a queueing network, or rings, as PMIF\n" +
			"  .toml           a PMIF or JMVA file as a model of Sojourn's; else the model that a method derives, such as a reduced chain",
		Example: "  sojourn export mm1.poosl -o mm1.svg\n  sojourn export mm1.poosl --diagram classes -o classes.pdf\n  sojourn export line.poosl --set Line.N=8 -o line8.poosl\n  sojourn export queue.poosl -o queue.tra",
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			format := strings.ToLower(strings.TrimPrefix(filepath.Ext(f.out), "."))
			if err := cmp.Or(f.validate(format), f.validateSolver(cmd)); err != nil {
				return err
			}
			return asFault(f.export(c, args[0], format))
		},
	}
	cmd.Flags().StringVarP(&f.out, "output", "o", "", "the file `OUT`, which ends in "+exportEndings)
	f.addSolverTo(cmd.Flags())
	cmd.Flags().Var((*probes)(&f.probes), "probe", "keep in the chain what this probe measures, as for solve (repeatable)")
	cmd.Flags().StringVar(&f.diagram, "diagram", "", "draw `WHAT`: structure[:CLASS], classes, statechart:CLASS, activity:CLASS.METHOD or sequence:NAME")
	cmd.Flags().StringVar(&f.class, "class", "", "draw the cluster class `NAME` instead of the system")
	cmd.Flags().Var((*settings)(&f.set), "set", "write a value into the plain POOSL, the PMIF or the chain, as for run (repeatable)")
	cmd.Flags().StringArrayVarP(&f.load.IncludeDirs, "include", "I", nil, "look for importlib files in `DIR` first (repeatable)")
	return cmd
}

func (f *exportFlags) validate(format string) (err error) {
	isPicture, isSolved := slices.Contains(pictureFormats, format), slices.Contains(solverFormats, format)
	switch {
	case f.out == "":
		return errors.New("export needs -o OUT, a file that ends in " + exportEndings)
	case slices.Contains(pmifFormats, format) && f.class+f.diagram != "":
		return errors.New("--class and --diagram are for a picture; PMIF holds the whole model")
	case !isPicture && !isSolved && format != "poosl" && !slices.Contains(pmifFormats, format):
		return fmt.Errorf("cannot tell what to write to %s: its name must end in %s", f.out, exportEndings)
	case !isSolved && (f.hasSolverFlags() || len(f.probes) > 0):
		return errors.New("--method, --max-states and --probe are for a chain, whose file ends in .tra, .mtx or .toml")
	case isSolved && f.class+f.diagram != "":
		return errors.New("--class and --diagram are for a picture; a chain is of the whole model")
	case format == "poosl" && f.class != "":
		return errors.New("--class is for a picture; plain POOSL holds the whole model")
	case format == "poosl" && f.diagram != "":
		return errors.New("--diagram is for a picture; plain POOSL holds the whole model")
	case f.class != "" && f.diagram != "":
		return errors.New("give --class or --diagram, not both: --class NAME is short for --diagram structure:NAME")
	case isPicture && len(f.set) > 0:
		return errors.New("--set is for plain POOSL or a chain; a picture shows the model as it is written")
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
	if format == "toml" && isFileOfModel(f.out) {
		return fmt.Errorf("%s exists, and may be a model: export to another name", f.out)
	} else if format == "toml" && model.Converted() != "" && !f.hasSolverFlags() {
		return f.exportConverted(c, model)
	} else if slices.Contains(pmifFormats, format) {
		return f.exportPMIF(c, model)
	} else if slices.Contains(solverFormats, format) {
		return f.exportSolved(c, model, format)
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
