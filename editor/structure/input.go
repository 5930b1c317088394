package structure

import (
	"image"

	"fyne.io/fyne/v2"

	"sojourn/editor/edit"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
)

// gestures turns what the user does on the canvas into edits.
type gestures struct{ *Diagram }

func (g gestures) Activate() {
	canvas.Focus(g.Diagram, g.Diagram)
	g.catchUp()
}

func (g gestures) CanEdit() bool         { return g.canEdit() }
func (g gestures) Selected()             { g.announce() }
func (g gestures) Matches(a, b int) bool { return g.picture.Matches(a, b) }

func (g gestures) Landings(scene.Item) func(scene.Item) bool { return nil }

func (g gestures) StartTyping() { g.StartRename() }

func (g gestures) Enter() {
	if items := g.view.Selected(); len(items) == 1 {
		g.Open(canvas.Spot{On: items[0]})
	}
}

func (g gestures) Replay(redo bool) {
	switch {
	case g.doc == nil:
	case redo:
		g.doc.Redo()
	default:
		g.doc.Undo()
	}
	g.catchUp()
}

func (g gestures) Open(at canvas.Spot) {
	switch thing := g.picture.Thing(at.On); {
	case thing.Kind != schematic.Instance:
		g.StartRename()
	case g.OnOpened != nil:
		g.OnOpened(thing.Name)
	}
}

func (g gestures) Menu(at fyne.Position) {
	if g.OnMenu != nil {
		g.OnMenu(at)
	}
}

func (g gestures) Place(name string, nodes map[scene.Item]image.Rectangle, _ canvas.Spot) {
	sheet := g.picture.Sheet(nodes)
	g.change(func(c *edit.Cluster) error { return c.Arrange(name, sheet) })
}

// Offer lets a link that is dragged out past the sides of a cluster's instances make a port of that cluster.
func (g gestures) Offer(from int, at image.Point) string {
	s := g.picture.Scene
	for i, pin := range s.Pins {
		if g.picture.End(i).Instance == "" && (i == from || pin.Link != scene.Nothing && pin.Link == s.Pins[from].Link) {
			return "" // a channel has at most one
		}
	}
	var all image.Rectangle
	for _, n := range s.Nodes {
		if g.picture.Thing(n.Item).Kind == schematic.Instance {
			all = all.Union(n.Rect)
		}
	}
	if g.class == "" || all.Min.X-2*place.Grid < at.X && at.X < all.Max.X+2*place.Grid {
		return ""
	}
	return "New port"
}

func (g gestures) Link(from int, to canvas.Target) {
	picture := g.picture
	end := picture.End(from)
	switch {
	case to.Pin != scene.NoPin:
		g.change(func(c *edit.Cluster) error { return c.Connect(end, picture.End(to.Pin)) })
	case to.Link != scene.Nothing:
		g.change(func(c *edit.Cluster) error { return c.Join(end, picture.Thing(to.Link).Index) })
	default:
		corner := to.At.Sub(image.Pt(0, place.Grid/2))
		if to.At.X < picture.Scene.Pins[from].At.X {
			corner.X -= 3 * place.Grid
		}
		g.create(func(c *edit.Cluster) (edit.Selection, error) {
			name, err := c.Expose(end, place.Snap(corner))
			return edit.Selection{Ports: []string{name}}, err
		})
	}
}
