package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// An Edge is where a panel is docked.
type Edge uint8

// The edges.
const (
	Left Edge = iota
	Right
	Bottom
	Top
)

const (
	gripWidth  = 7
	leastPanel = 110
)

// Dock sets panel along an edge of rest, with a hairline between them that can be dragged.
// Unlike half of a split container, the panel keeps its extent when the window is resized. While either is hidden, the other has all the room.
func Dock(edge Edge, extent float32, panel, rest fyne.CanvasObject) *fyne.Container {
	d := &dock{edge: edge, extent: extent}
	d.ExtendBaseWidget(d)
	d.container = container.New(dockLayout{d}, panel, rest, NewFill(theme.ColorNameSeparator), d)
	return d.container
}

// ToggleDock gives the panel of a [Dock] that share of the room, or else the extent that it had before. It reports which.
func ToggleDock(docked *fyne.Container, share float32) (enlarged bool) {
	l := docked.Layout.(dockLayout)
	if enlarged = l.before == 0; enlarged {
		l.before, l.extent = l.extent, max(l.extent, share*l.turn(docked.Size()).Width)
	} else {
		l.before, l.extent = 0, l.before
	}
	l.Layout(docked.Objects, docked.Size())
	return enlarged
}

// SetDocked shows or hides the panel of a [Dock].
func SetDocked(docked *fyne.Container, visible bool) {
	SetVisible(docked.Objects[0], visible)
	docked.Layout.Layout(docked.Objects, docked.Size())
}

// WidenDock gives the panel of a [Dock] at least that extent.
func WidenDock(docked *fyne.Container, least float32) {
	l := docked.Layout.(dockLayout)
	l.extent = max(l.extent, least)
	l.Layout(docked.Objects, docked.Size())
}

// A dock is the invisible grip over the hairline.
type dock struct {
	widget.BaseWidget
	edge      Edge
	extent    float32 // as the user wants it
	shown     float32 // as there is room for
	before    float32 // the extent to go back to, while it is enlarged
	container *fyne.Container
}

var (
	_ fyne.Draggable     = (*dock)(nil)
	_ desktop.Cursorable = (*dock)(nil)
)

func (d *dock) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewWithoutLayout())
}

func (d *dock) Cursor() desktop.Cursor {
	if d.edge >= Bottom {
		return desktop.VResizeCursor
	}
	return desktop.HResizeCursor
}

func (d *dock) Dragged(e *fyne.DragEvent) {
	d.extent += [...]float32{Left: e.Dragged.DX, Right: -e.Dragged.DX, Bottom: -e.Dragged.DY, Top: e.Dragged.DY}[d.edge]
	d.container.Layout.Layout(d.container.Objects, d.container.Size())
}

func (d *dock) DragEnd() { d.extent = d.shown }

type dockLayout struct{ *dock }

// turn swaps the axes of a top or bottom dock, so that the layout can think in widths.
func (l dockLayout) turn(s fyne.Size) fyne.Size {
	if l.edge >= Bottom {
		return fyne.NewSize(s.Height, s.Width)
	}
	return s
}

func (l dockLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	panel, rest := l.turn(objects[0].MinSize()), l.turn(objects[1].MinSize())
	return l.turn(fyne.NewSize(max(panel.Width, leastPanel)+1+rest.Width, max(panel.Height, rest.Height)))
}

func (l dockLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	panel, rest, hairline, grip := objects[0], objects[1], objects[2], objects[3]
	both := panel.Visible() && rest.Visible()
	SetVisible(hairline, both)
	if SetVisible(grip, both); !both {
		alone := rest
		if panel.Visible() {
			alone = panel
		}
		alone.Move(fyne.Position{})
		alone.Resize(size)
		return
	}
	size = l.turn(size)
	l.shown = floor(max(min(l.extent, size.Width-1-l.turn(rest.MinSize()).Width), l.turn(panel.MinSize()).Width, leastPanel))
	place := func(o fyne.CanvasObject, fromEdge, width float32) {
		if l.edge == Right || l.edge == Bottom {
			fromEdge = size.Width - fromEdge - width
		}
		o.Move(fyne.NewPos(l.turn(fyne.NewSize(fromEdge, 0)).Components()))
		o.Resize(l.turn(fyne.NewSize(width, size.Height)))
	}
	place(panel, 0, l.shown)
	place(hairline, l.shown, 1)
	place(rest, l.shown+1, size.Width-l.shown-1)
	place(grip, l.shown-gripWidth/2, gripWidth)
}
