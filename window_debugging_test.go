//go:build linux && cgo && !nogui

package main

import (
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// counter has N = 42 when it first reaches line 7, and had N = 41 a step before.
const counter = `process class Counter() ports messages variables N : Integer init Count()()
methods
	Count()()
		N := 41;
		delay 1;
		N := N + 1;
		N := 0;
		Count()()
system instances Only : Counter() channels
`

// margin returns the place left of a line's number, while the code shows from its start.
func margin(line int) image.Point { return image.Pt(diagramArea.Min.X+6, diagramArea.Min.Y+20*line-10) }

// breakAndGoBack sets a breakpoint, runs to it, reads a variable, steps back and sees its old value.
func breakAndGoBack(d *desk) {
	model := filepath.Join(d.home, "counter.poosl")
	if err := os.WriteFile(model, []byte(counter), 0o600); err != nil {
		d.Fatal(err)
	}
	exited := d.launch(model)
	d.awaitTitle("counter.poosl (ready) - Sojourn", exited)
	d.awaitHeads(1)
	d.point(emptyCorner)
	d.keys("ctrl+e")
	d.awaitHeads(0)
	d.click(margin(7))
	d.click(runButton)
	d.awaitTitle("counter.poosl (at a breakpoint) - Sojourn", exited)
	name := d.awaitInspected("42")

	d.keys("ctrl+comma")
	d.awaitTitle(name+" (paused) - Sojourn", exited)
	name = d.awaitInspected("41")

	d.click(runButton)
	d.awaitTitle(name+" (at a breakpoint) - Sojourn", exited)
	d.keys("ctrl+q")
	d.awaitExit(exited)
}

// awaitInspected copies lines of the Inspector until one is that value, and returns the name that the model then has.
// It reads the clipboard by saving the model under it, which unlike pasting into the code leaves the run as it is.
func (d *desk) awaitInspected(value string) (name string) {
	d.Helper()
	const likeliestRow, rows = 3, 8 // from the last
	var seen []string
	for deadline := time.Now().Add(windowPatience); time.Now().Before(deadline); {
		prefix := fmt.Sprintf("want%s-try%d-", value, len(seen))
		d.keys(slices.Concat([]string{"ctrl+i", "End"}, slices.Repeat([]string{"Up"}, (likeliestRow+len(seen))%rows), []string{"ctrl+c", "ctrl+shift+s"})...)
		d.types(prefix)
		d.keys("ctrl+v")
		d.enter(".poosl")
		var found []string
		d.await("a model named "+prefix, func() bool {
			found, _ = filepath.Glob(filepath.Join(d.home, prefix+"*.poosl")) // the pattern is well formed
			return len(found) > 0
		})
		name = filepath.Base(found[0])
		if seen = append(seen, strings.TrimSuffix(strings.TrimPrefix(name, prefix), ".poosl")); seen[len(seen)-1] == value {
			return name
		}
	}
	d.Fatalf("the Inspector shows %q, but not %s", seen, value)
	return ""
}
