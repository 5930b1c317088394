//go:build linux && cgo && !nogui

package main

import (
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"sojourn/assets/colors"
)

// place drags onto the diagram what the palette lists first for a search.
func (d *desk) place(search string, at image.Point) {
	d.keys("ctrl+k")
	d.types(search)
	d.drag(paletteRow(0), at)
}

// awaitStates waits for n states, none of them partly covered by the field in which its name is typed.
func (d *desk) awaitStates(n int) (states []image.Rectangle) {
	d.Helper()
	const leastHeight = 30
	d.await(strconv.Itoa(n)+" states", func() bool {
		before := states
		states = d.patches(colors.State, 40)
		return len(states) == n && slices.Equal(before, states) && !slices.ContainsFunc(states, func(r image.Rectangle) bool { return r.Dy() < leastHeight })
	})
	return states
}

func (d *desk) addState(name string, at image.Point) {
	d.drag(paletteRow(0), at)
	d.enter(name)
	d.awaitWritten(name + "()()")
}

// addTransition drags from the lower border of a state. Written is a piece of the code that should come of it.
func (d *desk) addTransition(from, to image.Rectangle, label, written string) {
	d.drag(image.Pt(centre(from).X, from.Max.Y), centre(to))
	d.enter(label)
	d.awaitWritten(written)
}

// addProcess places a new process, and opens its statechart with a double click. It is the nth box from the left.
func (d *desk) addProcess(name string, at image.Point, n int) {
	d.place("blank", at)
	d.keys("ctrl+j")
	d.enter(name)
	d.awaitWritten("process class " + name)
	head := d.awaitHeads(n)[n-1]
	d.await("the statechart", func() bool { // a busy machine may take two clicks too far apart
		d.point(centre(head), "click", "--repeat", "2", "--delay", "0", "1", "sleep", "1")
		return len(d.heads(40)) == 0
	})
}

// drawProtocol follows the steps of docs/statecharts.md, and never opens the code of its model.
func drawProtocol(d *desk) {
	const loss, timeOut, transit = 0.2, 3.0, 1.0
	exited := d.startEmpty()

	d.addProcess("Sender", image.Pt(340, 200), 1)
	d.addState("Ready", image.Pt(380, 300))
	d.addState("Waiting", image.Pt(780, 300))
	states := d.awaitStates(2)
	ready, waiting := states[0], states[1]
	d.addTransition(ready, waiting, "/ Frame := new(Job) bornAt(currentTime, 1)", "bornAt(currentTime, 1)")
	d.addTransition(waiting, ready, "In?Ack", "In?Ack")
	d.addTransition(waiting, waiting, fmt.Sprintf("delay %.1f", timeOut), fmt.Sprintf("delay %.1f", timeOut))
	d.click(image.Pt(waiting.Min.X+12, centre(waiting).Y))
	d.keys("ctrl+j", "Tab", "Tab") // Name, Parameters, Entry action
	d.enter("Out!Job(Frame)")
	d.keys("alt+Left")

	d.addProcess("Receiver", image.Pt(700, 200), 2)
	d.addState("Listening", centre(diagramArea))
	listening := d.awaitStates(1)[0]
	d.addTransition(listening, listening, "In?Job(Frame) / Out!Job(Frame); Back!Ack", "Back!Ack")
	d.keys("alt+Left")

	d.place("lossy", image.Pt(520, 320))
	d.keys("ctrl+j", "Tab", "Tab") // Name, Copies, LossProbability
	d.enter(fmt.Sprint(loss))
	d.place("sink", image.Pt(890, 320))
	d.awaitWritten("Sink(")
	heads := d.awaitHeads(4)
	sender, link, receiver, sink := heads[0], heads[1], heads[2], heads[3]
	d.drag(outPort(sender), inPort(link))
	d.drag(outPort(link), inPort(receiver))
	d.drag(outPort(receiver), inPort(sink))
	d.drag(outPort(receiver).Add(image.Pt(0, 2*portDrop)), inPort(sender))
	d.awaitWritten("Receiver.Back")

	text := d.saveAs(filepath.Join(d.home, "protocol.poosl"), exited)
	d.click(runButton)
	d.awaitTitle("protocol.poosl (accurate) - Sojourn", exited)
	results := d.results(exited)
	// The losses before a frame gets through are geometric, and each costs a time-out. The monitor is accurate to 2% at 95%.
	if got, want := estimateOf(results, "Throughput"), 1/(transit+timeOut*loss/(1-loss)); !(math.Abs(got/want-1) < 0.04) {
		d.Errorf("the throughput is %v, want %v, in:\n%s\nof:\n%s", got, want, results, text)
	} else {
		d.Logf("the throughput is %.4f, against %.4f", got, want)
	}
	d.keys("ctrl+q")
	d.awaitExit(exited)
}
