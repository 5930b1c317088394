package structure

import (
	"errors"
	"image"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
)

const nameHeight = 28 // of the part of a box that holds its name

// An Alignment is a way to line up the selected boxes.
type Alignment uint8

// The alignments. The last two make the gaps between the boxes equal.
const (
	AlignLeft        = Alignment(place.Left)
	AlignCentre      = Alignment(place.Centre)
	AlignRight       = Alignment(place.Right)
	AlignTop         = Alignment(place.Top)
	AlignMiddle      = Alignment(place.Middle)
	AlignBottom      = Alignment(place.Bottom)
	DistributeAcross = Alignment(place.Across)
	DistributeDown   = Alignment(place.Down)
)

// Align lines up the selected boxes.
func (d *Diagram) Align(how Alignment) {
	d.catchUp()
	d.view.Align(place.Alignment(how))
}

// AutoLayout forgets where the boxes were put, and shows the whole of the automatic layout.
func (d *Diagram) AutoLayout() {
	if d.change(func(c *edit.Cluster) error {
		return c.Arrange("Automatic Layout", document.Sheet{Notes: d.picture.Sheet(nil).Notes})
	}) {
		d.Fit()
	}
}

// DragOver shows a ghost box with that title while something is dragged over the diagram. Drop ends that.
func (d *Diagram) DragOver(absolute fyne.Position, title string) {
	r, inside := d.view.Landing(absolute, schematic.UsualSize())
	if !inside || d.broken {
		r = image.Rectangle{}
	}
	d.view.ShowGhost(r, title)
}

// Drop lets add make an instance with its corner where the ghost box was, and selects it.
// It returns false if the position is outside the diagram, or the edit was refused.
func (d *Diagram) Drop(absolute fyne.Position, add func(*edit.Cluster, image.Point) (string, error)) bool {
	d.view.ShowGhost(image.Rectangle{}, "")
	r, inside := d.view.Landing(absolute, schematic.UsualSize())
	return inside && d.addAt(r.Min, add)
}

// Add lets add make an instance at a free place, to the right of the selected box if there is one, and selects it.
func (d *Diagram) Add(add func(*edit.Cluster, image.Point) (string, error)) {
	d.catchUp()
	if d.addAt(d.view.FreePlace(schematic.UsualSize()), add) {
		d.view.Reveal()
	}
}

func (d *Diagram) addAt(at image.Point, add func(*edit.Cluster, image.Point) (string, error)) bool {
	return d.create(func(c *edit.Cluster) (edit.Selection, error) { return instance(add(c, at)) })
}

func instance(name string, err error) (edit.Selection, error) {
	return edit.Selection{Instances: []string{name}}, err
}

// Delete removes the selection. If a channel was picked by one of its ports, it disconnects just that port.
func (d *Diagram) Delete() {
	if count(d.Selection()) == 0 {
		return
	}
	if pin := d.view.PickedPin(); pin != scene.NoPin {
		end := d.picture.End(pin)
		d.create(func(c *edit.Cluster) (edit.Selection, error) { return edit.Selection{}, c.Disconnect(end) })
		return
	}
	d.create(func(c *edit.Cluster) (edit.Selection, error) { return edit.Selection{}, c.Delete(d.Selection()) })
}

// Copy puts the selected instances and notes on the system's clipboard.
func (d *Diagram) Copy() { d.copySelection() }

func (d *Diagram) copySelection() bool {
	if count(d.Selection()) == 0 {
		return false
	}
	editor, err := d.Editor()
	if err != nil {
		d.refuse(err)
		return false
	}
	text := editor.Copy(d.Selection())
	if text != "" {
		fyne.CurrentApp().Clipboard().SetContent(text)
	}
	return text != ""
}

// Cut copies the selection and deletes it.
func (d *Diagram) Cut() {
	if d.copySelection() {
		d.Delete()
	}
}

// Paste adds what the system's clipboard holds, at a free place in or near the view.
func (d *Diagram) Paste() {
	text := fyne.CurrentApp().Clipboard().Content()
	if d.create(func(c *edit.Cluster) (edit.Selection, error) {
		return c.Paste(text, d.view.FreePlace(edit.PastedRoom(text, schematic.UsualSize())))
	}) {
		d.view.Reveal()
	}
}

// Duplicate adds a copy of the selection, at a free place near it.
func (d *Diagram) Duplicate() {
	if count(d.Selection()) > 0 && d.create(func(c *edit.Cluster) (edit.Selection, error) {
		return c.Duplicate(d.Selection(), d.view.PlaceForCopy())
	}) {
		d.view.Reveal()
	}
}

// Group moves the selection into a new cluster class of that name.
func (d *Diagram) Group(class string) {
	d.create(func(c *edit.Cluster) (edit.Selection, error) { return instance(c.Group(d.Selection(), class)) })
}

// Ungroup replaces the selected cluster by its parts.
func (d *Diagram) Ungroup() {
	d.create(func(c *edit.Cluster) (edit.Selection, error) {
		if names := d.Selection().Instances; len(names) == 1 {
			return c.Ungroup(names[0])
		}
		return edit.Selection{}, errors.New("select one cluster to ungroup")
	})
}

// StartRename lets the user change, in place, the name of the selected instance or port or the text of the selected note.
func (d *Diagram) StartRename() {
	d.catchUp()
	nodes := d.view.SelectedNodes()
	if len(nodes) != 1 || !d.canEdit() {
		return
	}
	d.view.Reveal()
	thing, r := d.picture.Thing(nodes[0].Item), nodes[0].Rect
	if thing.Kind == schematic.Note {
		d.editNote(thing.Index, d.picture.Sheet(nil).Notes[thing.Index])
		return
	}
	r.Max.Y = min(r.Max.Y, r.Min.Y+nameHeight)
	d.view.EditText(canvas.Typing{Over: r, Text: thing.Name, Accept: func(name string) error {
		if name = strings.TrimSpace(name); name != thing.Name {
			d.create(func(c *edit.Cluster) (edit.Selection, error) { return d.rename(c, thing, name) })
		}
		return nil
	}})
}

func (d *Diagram) rename(c *edit.Cluster, thing schematic.Thing, name string) (edit.Selection, error) {
	if thing.Kind == schematic.Instance {
		return instance(name, c.Name(thing.Name, name))
	}
	class, err := edit.OfClass(d.doc, d.class)
	if err != nil {
		return edit.Selection{}, err
	}
	return edit.Selection{Ports: []string{name}}, class.RenamePort(thing.Name, name)
}

func (d *Diagram) canEdit() bool {
	_, err := d.Editor()
	if err != nil {
		d.refuse(err)
	}
	return err == nil
}
