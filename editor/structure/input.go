package structure

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"sojourn/editor/edit"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
)

var (
	_ desktop.Keyable   = (*Diagram)(nil)
	_ fyne.Shortcutable = (*Diagram)(nil)
)

// gestures turns what the user does on the canvas into edits.
type gestures struct{ *Diagram }

func (g gestures) Activate() {
	if c := fyne.CurrentApp().Driver().CanvasForObject(g.Diagram); c != nil {
		c.Focus(g.Diagram)
	}
	g.catchUp()
}

func (g gestures) CanEdit() bool         { return g.canEdit() }
func (g gestures) Selected()             { g.announce() }
func (g gestures) Matches(a, b int) bool { return g.picture.Matches(a, b) }

func (g gestures) Open(item scene.Item) {
	switch thing := g.picture.Thing(item); {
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

func (g gestures) Place(name string, nodes map[scene.Item]image.Rectangle) {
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

// FocusGained is for Fyne.
func (d *Diagram) FocusGained() {}

// FocusLost is for Fyne.
func (d *Diagram) FocusLost() { d.view.Release() }

// KeyDown is for Fyne.
func (d *Diagram) KeyDown(e *fyne.KeyEvent) { d.view.Held(e.Name, true) }

// KeyUp is for Fyne.
func (d *Diagram) KeyUp(e *fyne.KeyEvent) { d.view.Held(e.Name, false) }

// TypedRune is for Fyne.
func (d *Diagram) TypedRune(rune) {}

// TypedKey handles the diagram's keys, and passes others to the window.
func (d *Diagram) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyDelete, fyne.KeyBackspace:
		d.Delete()
	case fyne.KeyF2:
		d.StartRename()
	case fyne.KeyReturn, fyne.KeyEnter:
		if items := d.view.Selected(); len(items) == 1 {
			gestures{d}.Open(items[0])
		}
	default:
		if c := fyne.CurrentApp().Driver().CanvasForObject(d); !d.view.Key(e.Name) && c != nil && c.OnTypedKey() != nil {
			c.OnTypedKey()(e)
		}
	}
}

// TypedShortcut handles the clipboard's keys, Select All, Undo and Redo.
func (d *Diagram) TypedShortcut(shortcut fyne.Shortcut) {
	if d.doc == nil {
		return
	}
	shiftedUndo := desktop.CustomShortcut{KeyName: fyne.KeyZ, Modifier: fyne.KeyModifierShortcutDefault | fyne.KeyModifierShift}
	if custom, ok := shortcut.(*desktop.CustomShortcut); ok && *custom == shiftedUndo {
		shortcut = &fyne.ShortcutRedo{}
	}
	switch shortcut.(type) {
	case *fyne.ShortcutCopy:
		d.Copy()
	case *fyne.ShortcutCut:
		d.Cut()
	case *fyne.ShortcutPaste:
		d.Paste()
	case *fyne.ShortcutSelectAll:
		d.SelectAll()
	case *fyne.ShortcutUndo:
		d.doc.Undo()
		d.catchUp()
	case *fyne.ShortcutRedo:
		d.doc.Redo()
		d.catchUp()
	}
}
