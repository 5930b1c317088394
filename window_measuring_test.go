//go:build linux && cgo && !nogui

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// tank has no monitor. Its level is uniform on [0, 4], so 2 on average.
const tank = `process class Tank() ports messages variables Level : Real, Draw : RandomGenerator init Start()()
methods
	Start()() Draw := new(RandomGenerator); Vary()()
	Vary()() Level := 4.0 * Draw random; delay 1; Vary()()
system instances Only : Tank() channels
`

// measureVariable takes Measure > Time Average from a box's menu, runs, and reads the result by pasting it over the code.
func measureVariable(d *desk) {
	model := filepath.Join(d.home, "tank.poosl")
	if err := os.WriteFile(model, []byte(tank), 0o600); err != nil {
		d.Fatal(err)
	}
	exited := d.launch(model)
	d.awaitTitle("tank.poosl (ready) - Sojourn", exited)
	d.point(centre(d.awaitHeads(1)[0]), "click", "3")
	d.point(emptyCorner)
	d.keys("Down", "Right", "Return")
	d.awaitTitle("*tank.poosl (ready) - Sojourn", exited)
	d.click(runButton)
	d.awaitTitle("*tank.poosl (accurate) - Sojourn", exited)

	d.keys("ctrl+shift+c", "ctrl+e", "ctrl+a", "ctrl+v", "ctrl+s")
	var table []byte
	d.await("the results", func() bool {
		table, _ = os.ReadFile(model) // it is tried again
		return strings.HasPrefix(string(table), "Monitor")
	})
	var value, low, high float64
	_, line, _ := strings.Cut(string(table), "MeanOnlyLevel")
	if _, err := fmt.Sscan(line, &value, &low, &high); err != nil || math.Abs(value-2) > 0.1 || high-low > 0.2 || !strings.Contains(line, "\taccurate") {
		d.Errorf("the results are (%v):\n%s", err, table)
	}
	d.keys("ctrl+q")
	d.awaitExit(exited)
}
