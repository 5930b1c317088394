package cli

import (
	"errors"
	"time"

	"github.com/spf13/cobra"
)

// rotalumisFlags let a script that was written for Rotalumis run with only a new path.
type rotalumisFlags struct {
	runFlags
	model, tests string
	seconds      float64
}

func (f *rotalumisFlags) addTo(root *cobra.Command) {
	flags, o := root.Flags(), &f.options
	f.runFlags.addTo(flags, "print only the model's console")
	flags.StringVar(&f.model, "poosl", "", "simulate `FILE`")
	flags.StringVar(&f.tests, "unittest", "", "run the @Test methods of `FILE`")
	flags.StringVar(&f.load.BasicClasses, "basic-classes", "", "add the classes of `FILE` to the built-in ones")
	flags.StringVarP(&o.PortsFile, "external-ports", "e", "", "the `INI` file for the system's ports")
	flags.Float64VarP(&o.Until, "simulated-time", "s", 0, "stop at model time `T`")
	flags.Float64VarP(&f.seconds, "real-time", "r", 0, "stop after `SECONDS` of real time")
	flags.Bool("stdlib", false, "has no effect: the collections are always there")
	flags.Bool("debug", false, "has no effect")
	flags.StringP("stack-limit", "l", "", "has no effect: the stack grows without a limit in `BYTES`")
	flags.StringP("port", "p", "", "")
	flags.StringP("file", "f", "", "")
	flags.Lookup("port").Hidden, flags.Lookup("file").Hidden = true, true
}

func (f *rotalumisFlags) run(c console, cmd *cobra.Command, args []string) error {
	switch {
	case cmd.Flag("port").Changed:
		return errors.New("-p starts the debug server of Rotalumis for the Eclipse IDE, which Sojourn does not have; " +
			"leave it out to simulate, or open the model in the window with 'sojourn FILE'")
	case cmd.Flag("file").Changed:
		return errors.New("-f reads the XML that the Eclipse IDE generates for Rotalumis; give the model itself with --poosl FILE")
	case len(args) > 0 || (f.model == "") == (f.tests == ""):
		return errors.New("these flags need a command, as in 'sojourn run FILE', or one of --poosl FILE and --unittest FILE")
	case f.tests != "":
		return asFault(testModel(c, f.tests, &f.runFlags))
	case !(f.seconds >= 0 && f.seconds < 1e9):
		return errors.New("-r needs a number of seconds")
	}
	return simulate(c, f.model, &f.runFlags, time.Duration(f.seconds*float64(time.Second)))
}
