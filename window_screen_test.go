//go:build linux && cgo && !nogui

package main

import (
	"encoding/binary"
	"image"
	"os"
	"slices"
	"strconv"
	"syscall"
	"time"

	"sojourn/assets/colors"
)

const screenWidth, screenHeight, pixelBytes = 1280, 800, 4

// diagramArea is where the diagram, or the code, is in a window that fills the screen.
var diagramArea = image.Rect(226, 104, 974, 576)

// mapFrame lets the desk see the screen as the user does, without asking the server.
func (d *desk) mapFrame(path string) {
	file, err := os.Open(path)
	if err != nil {
		d.Fatal(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		d.Fatal(err)
	}
	xwd, err := syscall.Mmap(int(file.Fd()), 0, int(info.Size()), syscall.PROT_READ, syscall.MAP_SHARED)
	if err != nil {
		d.Fatal(err)
	}
	d.Cleanup(func() { _ = syscall.Munmap(xwd) })
	d.frame = xwd[len(xwd)-screenWidth*screenHeight*pixelBytes:] // the pixels come last
}

func (d *desk) colourAt(x, y int) uint32 {
	return binary.NativeEndian.Uint32(d.frame[(y*screenWidth+x)*pixelBytes:]) & 0xffffff
}

func (d *desk) picture(area image.Rectangle) (pixels []byte) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		pixels = append(pixels, d.frame[(y*screenWidth+area.Min.X)*pixelBytes:(y*screenWidth+area.Max.X)*pixelBytes]...)
	}
	return pixels
}

// heads returns the coloured heads of the process boxes in sight, from left to right.
func (d *desk) heads(leastWidth int) []image.Rectangle { return d.patches(colors.Process, leastWidth) }

// patches returns the areas of the diagram that have a colour of either theme, from left to right.
func (d *desk) patches(colour colors.Name, leastWidth int) (patches []image.Rectangle) {
	pair, _ := colors.Of(colour)
	rgb := func(dark bool) uint32 {
		c := pair.Pick(dark)
		return uint32(c.R)<<16 | uint32(c.G)<<8 | uint32(c.B)
	}
	light, dark := rgb(false), rgb(true)
	for y := diagramArea.Min.Y; y < diagramArea.Max.Y; y++ {
		for x := diagramArea.Min.X; x < diagramArea.Max.X; x++ {
			start := x
			for x < diagramArea.Max.X && (d.colourAt(x, y) == light || d.colourAt(x, y) == dark) {
				x++
			}
			if x == start {
				continue
			}
			run := image.Rect(start, y, x, y+1)
			touches := run.Inset(-1).Overlaps // perhaps several, where a handle has split the first rows
			if run.Dx() < leastWidth && !slices.ContainsFunc(patches, touches) {
				continue
			}
			for _, patch := range patches {
				if touches(patch) {
					run = run.Union(patch)
				}
			}
			patches = append(slices.DeleteFunc(patches, touches), run)
		}
	}
	slices.SortStableFunc(patches, func(a, b image.Rectangle) int { return a.Min.X - b.Min.X })
	return patches
}

func (d *desk) await(what string, done func() bool) {
	d.Helper()
	for deadline := time.Now().Add(windowPatience); !done(); time.Sleep(30 * time.Millisecond) {
		if time.Now().After(deadline) {
			d.Fatalf("gave up waiting for %s", what)
		}
	}
}

// awaitHeads waits for n boxes, and looks twice in case it caught a frame half drawn.
func (d *desk) awaitHeads(n int) (heads []image.Rectangle) {
	d.Helper()
	d.await(strconv.Itoa(n)+" boxes", func() bool {
		before := heads
		heads = d.heads(40)
		return len(heads) == n && slices.Equal(before, heads)
	})
	return heads
}

// The window takes input in the order that it was sent, however late. So only an action that
// depends on where something is drawn has to wait.

func (d *desk) keys(keys ...string) { d.output("xdotool", append([]string{"key"}, keys...)...) }
func (d *desk) types(text string)   { d.output("xdotool", "type", text) }

func (d *desk) enter(text string) {
	d.types(text)
	d.keys("Return")
}

func (d *desk) point(at image.Point, then ...string) {
	d.output("xdotool", append([]string{"mousemove", strconv.Itoa(at.X), strconv.Itoa(at.Y)}, then...)...)
}

func (d *desk) click(at image.Point) { d.point(at, "click", "1") }

func (d *desk) drag(from, to image.Point) {
	d.point(from, "mousedown", "1")
	d.point(from.Add(image.Pt(4, 0)))
	d.point(centre(image.Rectangle{from, to}))
	d.point(to, "mouseup", "1")
}

func centre(r image.Rectangle) image.Point { return r.Min.Add(r.Max).Div(2) }
