//go:build linux && cgo && !nogui

package main

import (
	"bufio"
	"slices"
	"strings"
	"testing"
	"time"
)

// BenchmarkWindowRun runs the example to its end on the command line and in the window, in turn.
// Each run in the window is held against the two around it, since the speed of a shared machine drifts.
func BenchmarkWindowRun(b *testing.B) {
	d := deskWithDisplay(b, buildProgram(b))
	model := d.output(d.program, "examples", "mm1", b.TempDir())
	window := d.awaitTitle("mm1.poosl (ready) - Sojourn", d.launch(model))
	awaitState := d.followTitle(window)
	timed := func(work func()) float64 {
		began := time.Now()
		work()
		return time.Since(began).Seconds()
	}
	alone := func() { d.output(d.program, "run", model) }

	var shares []float64
	before := timed(alone)
	for range 15 {
		inWindow := timed(func() {
			d.output("xdotool", "mousemove", "--window", window, "54", "45", "click", "1") // the Run button
			awaitState("(accurate)")
		})
		d.keys("ctrl+shift+r")
		awaitState("(ready)")
		d.awaitStill()
		after := timed(alone)
		shares, before = append(shares, (before+after)/2/inWindow), after
	}
	slices.Sort(shares)
	b.ReportMetric(100*shares[len(shares)/2], "%-of-command-line")
	b.ReportMetric(0, "ns/op")
}

// followTitle returns a function that waits for a title with some text. The X server announces each change,
// since asking again and again would take a core from the run.
func (d *desk) followTitle(window string) (await func(text string)) {
	spy := d.command("xprop", "-spy", "-id", window, "_NET_WM_NAME")
	out, err := spy.StdoutPipe()
	if err == nil {
		err = spy.Start()
	}
	if err != nil {
		d.Fatal(err)
	}
	d.Cleanup(func() {
		_ = spy.Process.Kill()
		_ = spy.Wait()
	})
	titles := bufio.NewScanner(out)
	return func(text string) {
		for titles.Scan() {
			if strings.Contains(titles.Text(), text) {
				return
			}
		}
		d.Fatalf("the window ended before its title said %s", text)
	}
}
