//go:build linux && cgo && !nogui

package main

import (
	"bytes"
	"image"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Places in a window that fills the screen.
var (
	emptyCorner = diagramArea.Min.Add(image.Pt(12, 12))
	runButton   = image.Pt(54, 45)
)

// paletteRow returns where the palette lists the nth of source, buffer, server and sink.
func paletteRow(n int) image.Point { return image.Pt(70, 361+22*n) }

// A box's first ports are on its sides, this far below its head.
const portDrop = 10

func inPort(head image.Rectangle) image.Point  { return image.Pt(head.Min.X, head.Max.Y+portDrop) }
func outPort(head image.Rectangle) image.Point { return image.Pt(head.Max.X, head.Max.Y+portDrop) }

// startEmpty starts the program without a file, and takes a new model.
func (d *desk) startEmpty() (exited <-chan error) {
	exited = d.launch()
	d.awaitTitle("Sojourn", exited)
	d.point(emptyCorner) // without a window manager, the keys go where the pointer is
	d.keys("ctrl+n")
	d.awaitTitle("untitled.poosl (ready) - Sojourn", exited)
	d.await("the workspace", func() bool {
		return d.colourAt(runButton.X-35, runButton.Y) != d.colourAt(diagramArea.Max.X-20, runButton.Y)
	})
	return exited
}

func (d *desk) saveAs(path string, exited <-chan error) string {
	d.keys("ctrl+s")
	d.enter(path)
	d.await(path, func() bool {
		_, err := os.Stat(path)
		return err == nil
	})
	select {
	case err := <-exited:
		d.Fatalf("the program ended: %v", err)
	default:
	}
	text, err := os.ReadFile(path)
	if err != nil {
		d.Fatal(err)
	}
	return string(text)
}

// drawQueue builds an M/M/1 queue from nothing, with the mouse and the keys alone.
func drawQueue(d *desk) {
	const arrivalRate, serviceRate = 2, 5
	exited := d.startEmpty()

	// No automatic layout would choose this zigzag, so it shows whether positions are kept.
	var heads []image.Rectangle
	for i, at := range []image.Point{{320, 200}, {500, 420}, {690, 220}, {880, 400}} {
		d.drag(paletteRow(i), at)
		heads = d.awaitHeads(i + 1)
	}
	for i := range 3 {
		d.drag(outPort(heads[i]), inPort(heads[i+1]))
	}

	d.click(centre(heads[0]))
	d.keys("ctrl+j", "Tab", "Tab") // Name, Copies, Rate
	d.enter(strconv.Itoa(arrivalRate))
	d.click(centre(heads[2]))
	d.keys("ctrl+j", "Tab", "Tab", "Tab") // Name, Copies, the kind of distribution, its Rate
	d.types(strconv.Itoa(serviceRate))    // without Enter: Save must apply it

	model := filepath.Join(d.home, "queue.poosl")
	text := d.saveAs(model, exited)
	for _, want := range []string{"Rate := 2.0", "withParameter(5.0)", "Source.Out, Buffer.In", "Buffer.Out, Server.In", "Server.Out, Sink.In"} {
		if !strings.Contains(text, want) {
			d.Fatalf("%q is not in the saved model, which ends in:\n%s", want, text[strings.LastIndex(text, "system"):])
		}
	}

	d.click(emptyCorner)
	d.keys("ctrl+0")
	d.await("the fitted diagram", func() bool { return !slices.Equal(heads, d.awaitHeads(4)) })
	boxes, drawn := d.awaitHeads(4), d.picture(diagramArea) // before the results take room from it
	idle := d.picture(resultsArea)
	d.click(runButton)
	d.awaitTitle("queue.poosl (accurate) - Sojourn", exited)
	d.await("the results", func() bool { return !bytes.Equal(idle, d.picture(resultsArea)) })

	results := d.results(exited)
	// The mean time in an M/M/1 queue is 1 / (mu - lambda). The monitor is accurate to 2% at 95%.
	if got, want := estimateOf(results, "Latency"), 1.0/(serviceRate-arrivalRate); !(math.Abs(got/want-1) < 0.04) {
		d.Errorf("the latency is %v, want %v, in:\n%s", got, want, results)
	}
	d.keys("ctrl+q")
	d.awaitExit(exited)

	exited = d.launch(model)
	d.awaitTitle("queue.poosl (ready) - Sojourn", exited)
	if again := d.awaitHeads(4); !slices.Equal(again, boxes) {
		d.Fatalf("the boxes were at %v, and are now at %v", boxes, again)
	}
	d.await("the same picture", func() bool { return bytes.Equal(drawn, d.picture(diagramArea)) })
}

// results takes those of a saved model through the clipboard into the code of a new one, whose file can be read.
func (d *desk) results(exited <-chan error) string {
	d.keys("ctrl+shift+c", "ctrl+n", "ctrl+e", "ctrl+a", "ctrl+v")
	return d.saveAs(filepath.Join(d.home, "results.poosl"), exited)
}

var resultsArea = image.Rect(226, 620, 1280, 770)

func estimateOf(table, monitor string) float64 {
	for line := range strings.Lines(table) {
		if cells := strings.Split(line, "\t"); len(cells) > 1 && strings.HasSuffix(cells[0], monitor) {
			if value, err := strconv.ParseFloat(cells[1], 64); err == nil {
				return value
			}
		}
	}
	return math.NaN()
}

// kept returns the copies of unsaved work.
func (d *desk) kept() (text []byte) {
	files, _ := filepath.Glob(filepath.Join(d.home, ".cache", "sojourn", "recovery", "*.json"))
	for _, file := range files {
		content, _ := os.ReadFile(file) // it may just have been replaced
		text = append(text, content...)
	}
	return text
}

// awaitWritten waits until the model has a text, which shows that the window has dealt with the input so far.
func (d *desk) awaitWritten(text string) {
	d.Helper()
	d.await(strconv.Quote(text)+" in the recovery file", func() bool { return bytes.Contains(d.kept(), []byte(text)) })
}

func killAndRecover(d *desk) {
	exited := d.startEmpty()
	d.drag(paletteRow(2), centre(diagramArea))
	d.awaitHeads(1)
	d.keys("ctrl+j")
	d.enter("Precious")
	d.awaitTitle("*untitled.poosl (ready) - Sojourn", exited)
	d.awaitWritten("Precious")
	d.kill(exited)

	exited = d.launch()
	d.awaitTitle("Sojourn", exited)
	d.keys("Return") // Recover
	d.awaitTitle("*untitled.poosl (ready) - Sojourn", exited)
	d.awaitHeads(1)
	if text := d.saveAs(filepath.Join(d.home, "found.poosl"), exited); !strings.Contains(text, "Precious : Server(") {
		d.Errorf("the recovered model is:\n%s", text)
	}
	d.keys("ctrl+q")
	if d.awaitExit(exited); len(d.kept()) > 0 {
		d.Error("saved work would be offered for recovery")
	}
}
