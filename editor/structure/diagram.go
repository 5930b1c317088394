// Package structure draws the instances and channels of a POOSL system or cluster.
package structure

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"sojourn/editor/internal/canvas"
	"sojourn/engine"
)

// A Selection is an instance or a channel of the cluster on show, or neither.
type Selection struct {
	Instance *engine.Instance
	Channel  *engine.Channel
}

// A Diagram shows one cluster, laid out automatically.
type Diagram struct {
	widget.BaseWidget
	OnSelected func(Selection)        // the user clicked
	OnOpened   func(*engine.Instance) // the user double-clicked an instance

	view    *canvas.View
	picture *picture
}

// NewDiagram returns an empty diagram.
func NewDiagram() *Diagram {
	d := &Diagram{view: canvas.NewView(), picture: draw(&engine.Cluster{})}
	d.view.OnPicked = func(item canvas.Item) {
		s := d.picture.selections[item]
		d.highlight(s)
		if d.OnSelected != nil {
			d.OnSelected(s)
		}
	}
	d.view.OnOpened = func(item canvas.Item) {
		if instance := d.picture.selections[item].Instance; instance != nil && d.OnOpened != nil {
			d.OnOpened(instance)
		}
	}
	d.ExtendBaseWidget(d)
	return d
}

// SetCluster shows the whole of c, with nothing selected.
func (d *Diagram) SetCluster(c *engine.Cluster) {
	d.picture = draw(c)
	d.view.SetScene(d.picture.scene)
}

// Select highlights s and brings it into sight. It does not call OnSelected.
func (d *Diagram) Select(s Selection) {
	d.highlight(s)
	if item, ok := d.picture.items[s]; ok {
		d.view.Reveal(item)
	}
}

// highlight marks the selection, and for an instance also its channels.
func (d *Diagram) highlight(s Selection) {
	item := d.picture.items[s]
	d.view.Highlight(append([]canvas.Item{item}, d.picture.channelsOf[item]...)...)
}

// ZoomIn magnifies the diagram by one step.
func (d *Diagram) ZoomIn() { d.view.ZoomIn() }

// ZoomOut shrinks the diagram by one step.
func (d *Diagram) ZoomOut() { d.view.ZoomOut() }

// Fit shows the whole diagram.
func (d *Diagram) Fit() { d.view.Fit() }

// CreateRenderer is for Fyne.
func (d *Diagram) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(d.view) }
