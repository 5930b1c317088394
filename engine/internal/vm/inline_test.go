package vm_test

import (
	"os/exec"
	"strings"
	"testing"
)

// Each of these is in nearly every closure, and is near the inliner's budget. One that slips over it costs a tenth of the speed.
func TestHotHelpersAreInlined(t *testing.T) {
	out, err := exec.Command("go", "build", "-race=false", "-gcflags=-m", ".").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, name := range []string{"(*Operand).Get", "(*Operand).get", "(*Cells).Set", "(*Cells).set", "(*CallSite).Find", "(*CallSite).Expects"} {
		if !strings.Contains(string(out), "can inline "+name+"\n") {
			t.Errorf("%s can no longer be inlined", name)
		}
	}
}
