package drawn_test

import (
	"fmt"
	"image"
	"slices"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/syntax"
)

var places = drawn.Names{What: "place", Prefix: "place:", Declared: "places.*.name", Used: []string{"initial", "places.*.in", "ways.*.from", "ways.*.to"}}

// drawPlaces is a kind that uses all of the toolkit.
func drawPlaces(d *drawn.Diagram) {
	d.Title, d.Hint, d.Arithmetic = "Places", "Add a place.", []string{"ways.*.rate"}
	shapes := map[string]drawn.Shape{"": drawn.Circle, "block": drawn.Block, "box": drawn.Box}
	for _, e := range d.Root.Entries("places") {
		name := e.Text("name")
		n := drawn.Node{
			ID: places.ID(name), Title: "Place " + name, Entry: e, Names: &places, Name: name, Shape: shapes[e.Text("shape")],
			Start: name == d.Root.Text("initial"), In: places.ID(e.Text("in")),
			Fields: []diagram.Field{e.Name("Name", "name", places), e.Choice("Shape", "shape", "", "box", "block"), e.Switch("Open", "open")},
		}
		for _, line := range e.Entries("lines") {
			n.Lines = append(n.Lines, line.Text(""))
		}
		d.Node(n)
	}
	for _, e := range d.Root.Entries("ways") {
		d.Link(drawn.Link{
			ID: diagram.ID(fmt.Sprint("way:", e.Index())), Entry: e, From: places.ID(e.Text("from")), To: places.ID(e.Text("to")), Label: e.Text("rate"),
			Fields: []diagram.Field{e.Number("Rate", "rate", drawn.Positive), e.Choice("To", "to", d.Declared(places)...)},
		})
	}
	d.Tool("Places", "Place", "", func(c *drawn.Change, at diagram.Spot) {
		name := d.Fresh(places, "P")
		c.Add(tomledit.Path{"places"}, tomledit.Pair{Key: "name", Value: tomledit.String(name)})
		c.Place(places.ID(name), at.At)
	})
}

const town = `kind = "places" # for tests
initial = "A"
parameters = { mu = 2, mux = "mu * 2" }

places = [
  { name = "A" }, # home
  { name = "B" },
  { name = "C" },
]

ways = [
  { from = "A", to = "B", rate = "mu + mux" },
  { from = "B", to = "A", rate = 1 },
  { from = "B", to = "C", rate = 3 },
]
`

type rig struct {
	*testing.T
	doc *document.Document
}

func newRig(t *testing.T, text string) rig { return rig{t, document.NewFrom("town.toml", text)} }

func (r rig) text() string { return r.doc.Text(r.doc.Path()) }

func (r rig) draw() *picture.Picture {
	r.Helper()
	p, err := drawn.Draw(r.doc, syntax.NewSource(r.doc.Path(), r.text()), drawPlaces)
	r.must(err)
	notes.Lay(p, r.doc, diagram.Subject{Kind: diagram.Drawn})
	return p
}

func (r rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r rig) set(id diagram.ID, label, value string) (diagram.ID, error) {
	p := r.draw()
	fields := p.Whole.Fields
	if id != "" {
		fields = p.Part(p.Item(id)).Fields
	}
	return fields[slices.IndexFunc(fields, func(f diagram.Field) bool { return f.Label == label })].Set(value)
}

func (r rig) boxes() map[diagram.ID]image.Rectangle {
	p, boxes := r.draw(), map[diagram.ID]image.Rectangle{}
	for _, n := range p.Scene.Nodes {
		boxes[p.Part(n.Item).ID] = n.Rect
	}
	return boxes
}
