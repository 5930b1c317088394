//go:build unix

package cli_test

import (
	"os"
	"strings"
	"sync"
	"syscall"
	"testing"

	"sojourn/app/cli"
)

// interruptingWriter presses Ctrl-C when the model first prints.
type interruptingWriter struct {
	strings.Builder
	once sync.Once
	err  error
}

func (w *interruptingWriter) Write(p []byte) (int, error) {
	w.once.Do(func() { w.err = syscall.Kill(os.Getpid(), syscall.SIGINT) })
	return w.Builder.Write(p)
}

func TestCtrlCPrintsTheResultsSoFar(t *testing.T) {
	for name, forever := range map[string]string{"between steps": "while true do skip od", "within a step": "while true do {while true do y := 1 od} od"} {
		t.Run(name, func(t *testing.T) {
			inScratch(t, "m.poosl", oneProcess(`{x := new(LongRunSampleAverage) withParameters(0.9, 0.9) rewardBM(42);
				new(Console) writeLine("started")}; `+forever))
			var stdout interruptingWriter
			var stderr strings.Builder
			status := cli.Main([]string{"run", "m.poosl"}, &stdout, &stderr, noWindow)
			if stdout.err != nil {
				t.Fatal(stdout.err)
			}
			outcome{status, stdout.String(), stderr.String()}.expect(t, 0, "main.x   42", "The run was interrupted")
		})
	}
}
