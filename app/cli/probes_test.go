package cli_test

import (
	"strings"
	"testing"
)

func TestSavedProbesAndRequirements(t *testing.T) {
	inScratch(t, "m.poosl", oneProcess("x := 3; y := 7; delay 1"), "m.sojourn.toml",
		"[[probe]]\nname = 'Top'\nspec = 'maximum(main.x)'\n[[requirement]]\ncondition = 'Top < 5'\n")
	sojourn("run", "m.poosl").expect(t, 0, "Top < 5      met", "the largest so far")
	sojourn("run", "m.poosl", "--probe", "Top = maximum( main.y )").expect(t, 1, "Top < 5      violated")
	sojourn("run", "m.poosl", "--require", "Top>=4", "--json", "-").expect(t, 1, `"op": ">="`, `"verdict": "violated"`, `"warmup": 0`)
	sojourn("run", "m.poosl", "--require", "Tap<4").expect(t, 1, "no monitor or probe named Tap; did you mean Top?")
	sojourn("run", "m.poosl", "--probe", "X=time-average(main.x)", "--require", "X<4", "--json", "-").expect(t, 0, "X < 4 is undecided", `"waiting": "`)
	sojourn("run", "m.poosl", "--probe", "maximum(main.x)").expect(t, 2, "NAME=SPEC")
	sojourn("run", "m.poosl", "--require", "Top = 3").expect(t, 2, "compare with <")

	inScratch(t, "m.poosl", oneProcess("x := 3"), "m.sojourn.toml", "[[requirement]]\ncondition = Top < 5\n")
	sojourn("run", "m.poosl").expect(t, 1, "m.sojourn.toml:2:", "cannot be judged")

	inScratch(t, "m.poosl", oneProcess(`x := "text"`), "m.sojourn.toml", "[[probe]]\nname = 'Top'\nspec = 'maximum(main.z)'\n")
	sojourn("run", "m.poosl").expect(t, 1, "m.sojourn.toml: probe Top: main.z: main has no variable z; it has x, y")
	got := sojourn("run", "m.poosl", "--probe", "Top=maximum(main.x)")
	if got.expect(t, 1, "probe Top: main.x at time 0"); strings.Contains(got.stdout, "The run failed") {
		t.Errorf("a probe ended the run:\n%s", got.stdout)
	}
}
