//go:build linux && cgo && !nogui

package main

import (
	"bytes"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

const measuredFrames = 240

// A frameCost is the median time from an input to its pixels on the screen,
// and the mean processor time that the program spends on it, painting included.
type frameCost struct{ wall, processor time.Duration }

// BenchmarkWindowFrames drags a box and types, in a model of 5 boxes and 50 lines and in one of 500 and 5,000.
// The large one is dragged in twice: zoomed as the small one is, and with all its boxes in sight.
func BenchmarkWindowFrames(b *testing.B) {
	program := buildProgram(b)
	open := func(boxes, lines int) (*desk, func()) {
		d := deskWithDisplay(b, program)
		exited := d.launch(d.writeGrid(boxes, lines))
		d.awaitTitle("grid.poosl (ready) - Sojourn", exited)
		d.awaitStill()
		return d, func() { d.kill(exited) }
	}
	d, end := open(5, 50)
	smallDrag, smallTyping := d.dragCost(), d.typingCost()
	headWidth := d.widestHead()
	end()

	d, end = open(500, 5000)
	d.click(emptyCorner)
	d.keys("ctrl+0")
	overview := d.dragCost()
	for d.widestHead() < headWidth*9/10 {
		d.keys("ctrl+equal")
	}
	largeDrag, largeTyping := d.dragCost(), d.typingCost()
	end()

	report := func(name string, small, large frameCost) {
		b.Logf("%-13s input to screen %5.1f ms against %5.1f ms; processor %5.1f ms against %5.1f ms", name,
			large.wall.Seconds()*1e3, small.wall.Seconds()*1e3, large.processor.Seconds()*1e3, small.processor.Seconds()*1e3)
		b.ReportMetric(large.wall.Seconds()/small.wall.Seconds(), name+"-ratio")
		b.ReportMetric(large.processor.Seconds()/small.processor.Seconds(), name+"-cpu-ratio")
	}
	report("drag", smallDrag, largeDrag)
	report("drag-overview", smallDrag, overview)
	report("typing", smallTyping, largeTyping)
	b.ReportMetric(0, "ns/op")
}

// writeGrid writes a model of that many lines, whose boxes form a chain and are placed in rows.
func (d *desk) writeGrid(boxes, lines int) (path string) {
	const perRow = 20
	var system, layout, model strings.Builder
	system.WriteString("system\ninstances\n")
	for i := range boxes {
		fmt.Fprintf(&system, "\tStage%d : Stage(Time := %d.5)\n", i, i)
		column, row := i%perRow, i/perRow
		if boxes < perRow {
			column, row = i%3, i/3
		}
		fmt.Fprintf(&layout, "Stage%d = { x = %d, y = %d }\n", i, 200*column, 140*row)
	}
	system.WriteString("channels\n")
	for i := range boxes - 1 {
		fmt.Fprintf(&system, "\t{ Stage%d.Out, Stage%d.In }\n", i, i+1)
	}
	model.WriteString("// \nprocess class Stage(Time : Real)\nports In, Out\nmessages In?Job(), Out!Job()\nvariables Count : Integer\ninit Step0()()\nmethods\n")
	methods := (lines - strings.Count(model.String()+system.String(), "\n") + 3) / 4
	for i := range methods {
		fmt.Fprintf(&model, "\tStep%d()()\n\t\tIn?Job() {Count := %d}; // take a job\n\t\tdelay Time * %d.0; Out!Job();\n\t\tStep%d()()\n", i, i, i, (i+1)%methods)
	}
	path = filepath.Join(d.home, "grid.poosl")
	for file, text := range map[string]string{path: model.String() + system.String(), filepath.Join(d.home, "grid.sojourn.toml"): layoutHeader + layout.String()} {
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			d.Fatal(err)
		}
	}
	return path
}

const layoutHeader = "format = 1\n[diagram.system.boxes]\n"

// awaitStill waits until the diagram is drawn and has stopped changing.
func (d *desk) awaitStill() {
	var last []byte
	d.await("a still picture", func() bool {
		before := last
		time.Sleep(time.Second)
		last = d.picture(diagramArea)
		return bytes.Equal(before, last) && len(d.heads(1)) > 0
	})
}

func (d *desk) widestHead() (width int) {
	d.awaitStill()
	for _, head := range d.heads(1) {
		width = max(width, head.Dx())
	}
	return width
}

func (d *desk) dragCost() frameCost {
	d.awaitStill()
	distance := func(r image.Rectangle) int {
		p := centre(r).Sub(centre(diagramArea))
		return p.X*p.X + p.Y*p.Y
	}
	head := slices.MinFunc(d.heads(8), func(a, b image.Rectangle) int { return distance(a) - distance(b) })
	from := centre(head)
	d.point(from, "mousedown", "1")
	d.point(from.Add(image.Pt(6, 0)))
	d.awaitStill()
	// Each step is longer than the grid, so that each moves the box.
	cost := d.frameCost(image.Rect(diagramArea.Min.X, from.Y, diagramArea.Max.X, from.Y+1), func(i int) string {
		return fmt.Sprint("mousemove ", from.X+[]int{30, 60, 90, 60}[i%4], " ", from.Y)
	})
	d.point(from, "mouseup", "1")
	return cost
}

// typingCost types at the top of the code, and takes each run of letters back again.
func (d *desk) typingCost() frameCost {
	d.keys("ctrl+e", "ctrl+Home", "End")
	time.Sleep(2 * time.Second)
	defer d.keys("ctrl+e")
	return d.frameCost(image.Rect(diagramArea.Min.X, diagramArea.Min.Y, diagramArea.Min.X+500, diagramArea.Min.Y+16), func(i int) string {
		return "key --delay 0 " + []string{"x", "BackSpace"}[i/30%2]
	})
}

// frameCost sends one input after another, each as soon as the one before it shows in a strip of the screen.
func (d *desk) frameCost(strip image.Rectangle, input func(i int) string) frameCost {
	sender := d.command("xdotool", "-") // one process for all, since starting one takes as long as a frame
	script, err := sender.StdinPipe()
	if err == nil {
		err = sender.Start()
	}
	if err != nil {
		d.Fatal(err)
	}
	defer func() {
		_ = script.Close() // which ends it
		_ = sender.Wait()
	}()

	var walls []time.Duration
	spent := d.processorTime()
	for i := range measuredFrames {
		before := d.picture(strip)
		began := time.Now()
		if _, err := fmt.Fprintln(script, input(i)); err != nil {
			d.Fatal(err)
		}
		for bytes.Equal(before, d.picture(strip)) {
			if time.Sleep(500 * time.Microsecond); time.Since(began) > windowPatience {
				d.Fatalf("input %d changed nothing in %v", i, strip)
			}
		}
		walls = append(walls, time.Since(began))
	}
	slices.Sort(walls)
	return frameCost{walls[len(walls)/2], (d.processorTime() - spent) / measuredFrames}
}

func (d *desk) processorTime() (spent time.Duration) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", d.running.Pid))
	if err != nil {
		d.Fatal(err)
	}
	const tick = 10 * time.Millisecond
	afterName := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	for _, field := range afterName[11:13] { // user and system time
		ticks, _ := strconv.Atoi(field)
		spent += time.Duration(ticks) * tick
	}
	return spent
}
