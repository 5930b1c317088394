// Package structure is the editor of the instances and channels of a POOSL system or cluster.
//
// The text of the model is the only state. Package schematic draws a cluster as a scene, the canvas turns the mouse and
// the keys into gestures, and package edit turns each of those into a change to the document. The diagram listens to the
// document and draws it again, so its own edits, typing in the code and undoing all reach it in the same way.
package structure

import (
	"errors"
	"fmt"
	"image"

	"fyne.io/fyne/v2"

	"sojourn/editor/document"
	"sojourn/editor/edit"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
	"sojourn/engine"
)

type shell = canvas.Shell

// A Diagram shows one cluster of a document, edits it, and follows what others do to it.
type Diagram struct {
	shell
	OnSelected func(edit.Selection)   // the user, or an edit, has changed the selection
	OnOpened   func(instance string)  // the user double-clicked an instance
	OnError    func(error)            // an edit was refused
	OnMenu     func(at fyne.Position) // a right click, at an absolute position

	doc      *document.Document
	class    string
	unlisten func()

	model   *engine.Model // the one that is drawn
	broken  bool          // the text has not parsed since
	cluster *engine.Cluster
	picture *schematic.Picture
	editing bool // an edit of the diagram's own is under way

	view     *canvas.View
	passages passages
}

// NewDiagram returns a diagram of nothing.
func NewDiagram() *Diagram {
	d := &Diagram{cluster: &engine.Cluster{}}
	d.picture = schematic.Draw(d.cluster, document.Sheet{}, nil)
	d.view = canvas.Host(&d.shell, d, gestures{d}, gestures{d})
	return d
}

// ShowCluster draws the whole of a cluster class, or of the system for "", with nothing selected.
// While the text does not parse, it draws the last model that did, under a banner. The document may be nil.
func (d *Diagram) ShowCluster(doc *document.Document, class string) {
	d.view.DropText()
	if d.unlisten != nil {
		d.unlisten()
	}
	if d.doc, d.class, d.unlisten = doc, class, nil; doc != nil {
		d.unlisten = doc.Listen(d.follow)
		doc.Model()
	}
	d.view.Select()
	d.model = nil // another class may have the same picture, but other problems
	d.redraw()
	d.view.Fit()
}

// follow waits for the analysis of typed text. A change of layout belongs with its text, so that cannot wait.
func (d *Diagram) follow(e document.Event) {
	if e.Layout {
		d.doc.Model()
	}
	if (e.Layout || e.Analysed) && !d.editing {
		before := d.Selection()
		if d.redraw(); count(d.Selection()) != count(before) {
			d.announce()
		}
	}
}

// catchUp draws the text as it is now, if that has not been done.
func (d *Diagram) catchUp() {
	if d.doc != nil {
		if m := d.doc.Model(); m.Parses() && m != d.model || m.Parses() == d.broken {
			d.redraw()
		}
	}
}

func (d *Diagram) redraw() {
	selection, channels := d.Selection(), len(d.cluster.Channels)
	var cluster *engine.Cluster
	var sheet document.Sheet
	before := d.model
	if d.model, d.broken = nil, false; d.doc != nil {
		d.model, sheet = d.doc.LastGood(), schematic.SheetOf(d.doc, d.class)
		known, _ := d.doc.Known()
		d.broken = !known.Parses()
	}
	if d.model != nil {
		cluster = schematic.Find(d.model, d.class)
	}
	if d.cluster = cluster; cluster == nil {
		d.cluster, sheet = &engine.Cluster{}, document.Sheet{}
	}
	picture := schematic.Draw(d.cluster, sheet, d.picture)
	d.view.SetNotices(d.broken, d.model != nil, d.hint(cluster != nil, picture))
	if picture == d.picture && d.model == before {
		return // a drag in progress goes on
	}
	d.picture = picture
	shown := picture.Scene
	if cluster != nil {
		shown = picture.Marked(d.model, cluster)
	}
	if channels != len(d.cluster.Channels) {
		selection.Channels = nil // their numbers have changed
	}
	d.view.SetScene(shown, d.items(selection))
}

func (d *Diagram) hint(exists bool, picture *schematic.Picture) string {
	switch {
	case d.model == nil || len(picture.Scene.Nodes) > 0:
		return ""
	case exists:
		return "Drag a component here from the palette.\nThen drag from one port to another to connect two of them."
	case d.class == "":
		return "This file has no system.\nChoose a cluster class to see its structure."
	}
	return fmt.Sprintf("The model has no cluster class %s.", d.class)
}

// Editor returns the editor of the cluster on show, which keeps things where the diagram has them now.
func (d *Diagram) Editor() (*edit.Cluster, error) {
	if d.doc == nil {
		return nil, errors.New("no model is open")
	}
	d.catchUp()
	return edit.In(d.doc, d.class, d.picture.Sheet(nil))
}

// change makes an edit and draws it, or reports why not. It returns whether the edit was made.
func (d *Diagram) change(action func(*edit.Cluster) error) bool {
	d.view.Cancel()
	d.view.Hold()
	editor, err := d.Editor()
	before := d.Selection()
	if err == nil {
		d.editing = true
		err = action(editor)
		d.editing = false
	}
	if err != nil {
		d.refuse(err)
		return false
	}
	d.doc.Model()
	if d.redraw(); count(d.Selection()) != count(before) {
		d.announce()
	}
	return true
}

// create makes an edit, and selects what that has made.
func (d *Diagram) create(action func(*edit.Cluster) (edit.Selection, error)) bool {
	var made edit.Selection
	done := d.change(func(c *edit.Cluster) (err error) {
		made, err = action(c)
		return err
	})
	if done {
		d.view.Select(d.items(made)...)
		d.announce()
	}
	return done
}

func (d *Diagram) refuse(err error) {
	if d.OnError != nil {
		d.OnError(err)
	}
}

func (d *Diagram) announce() {
	if d.OnSelected != nil {
		d.OnSelected(d.Selection())
	}
}

// Selection returns what is selected.
func (d *Diagram) Selection() (s edit.Selection) {
	for _, item := range d.view.Selected() {
		switch t := d.picture.Thing(item); t.Kind {
		case schematic.Instance:
			s.Instances = append(s.Instances, t.Name)
		case schematic.Port:
			s.Ports = append(s.Ports, t.Name)
		case schematic.Channel:
			s.Channels = append(s.Channels, t.Index)
		case schematic.Note:
			s.Notes = append(s.Notes, t.Index)
		}
	}
	return s
}

func count(s edit.Selection) int {
	return len(s.Instances) + len(s.Ports) + len(s.Channels) + len(s.Notes)
}

func (d *Diagram) items(s edit.Selection) (items []scene.Item) {
	for kind, names := range map[schematic.Kind][]string{schematic.Instance: s.Instances, schematic.Port: s.Ports} {
		for _, name := range names {
			items = append(items, d.picture.Item(schematic.Thing{Kind: kind, Name: name}))
		}
	}
	for kind, indices := range map[schematic.Kind][]int{schematic.Channel: s.Channels, schematic.Note: s.Notes} {
		for _, index := range indices {
			items = append(items, d.picture.Item(schematic.Thing{Kind: kind, Index: index}))
		}
	}
	return items
}

// Select selects s and brings it into sight. It does not call OnSelected.
func (d *Diagram) Select(s edit.Selection) {
	if count(s) > 0 {
		d.catchUp()
	}
	d.view.Select(d.items(s)...)
	d.view.Reveal()
}

// SelectAll selects every box and note.
func (d *Diagram) SelectAll() {
	d.catchUp()
	var items []scene.Item
	for _, n := range d.picture.Scene.Nodes {
		items = append(items, n.Item)
	}
	d.view.Select(items...)
	d.announce()
}

// Locate returns where in the widget a port shows, or the middle of an instance's head if end has no port.
func (d *Diagram) Locate(end engine.End) (fyne.Position, bool) {
	for i, pin := range d.picture.Scene.Pins {
		if d.picture.End(i) == end {
			return d.view.ToView(pin.At), true
		}
	}
	n, ok := d.picture.Scene.Node(d.picture.Item(schematic.Thing{Kind: schematic.Instance, Name: end.Instance}))
	return d.view.ToView(n.Rect.Min.Add(image.Pt(n.Rect.Dx()/2, nameHeight/2))), ok && end.Port == ""
}
