package edit_test

import (
	"image"
	"testing"
)

func TestAnImportedFileImportsWhatItComesToUse(t *testing.T) {
	const shell = "cluster class K() ports\ninstances\n\tA : Near()\nchannels\n"
	process := func(name string) string {
		return "process class " + name + "() ports messages variables init r()() methods r()() skip\n"
	}
	d := open(t, "import \"shell.poosl\" import \"far.poosl\"\nsystem instances K : K() channels",
		"shell.poosl", "import \".\\\\near.poosl\"\n"+shell,
		"near.poosl", "import \"deep.poosl\"\n"+process("Near"), "deep.poosl", process("Deep"), "far.poosl", process("Far"))
	for _, class := range []string{"Deep", "Far", "Far"} {
		must(t, errorOf(in(t, d, "K").AddInstance(class, image.Point{})))
	}
	wantText(t, d, "shell.poosl", `import ".\\near.poosl"
import "far.poosl"
cluster class K() ports
instances
	A : Near()
	Deep : Deep()
	Far : Far()
	Far2 : Far()
channels
`)
	wantNoErrors(t, d)
}
