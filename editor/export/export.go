// Package export writes diagrams to files, in the light colours, and paints their thumbnails. It needs no window, Fyne or cgo.
//
// It asks the same packages for a scene as the window does, so a file shows what the canvas shows. The shapes of that
// scene make a page, and each format has a file that writes one.
package export

import (
	"fmt"
	"image"
	"io"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/kinds"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/overlay"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
	"sojourn/engine"
	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

const margin = 20

// A page is what there is to write: shapes from back to front, and the part of the plane that shows.
type page struct {
	shapes []scene.Shape
	bounds image.Rectangle
}

var writers = map[string]func(page, io.Writer) error{"svg": page.svg, "png": page.png, "pdf": page.pdf}

// figured is a shape that is written as its figures.
type figured interface{ Figures() []scene.Figure }

// Structure writes the diagram of a cluster class, or of the system for "", as [Diagram] does.
func Structure(w io.Writer, format string, doc *document.Document, class string) error {
	return Diagram(w, format, doc, diagram.Subject{Kind: diagram.Structure, Name: class})
}

// Diagram writes a diagram with its notes, as "svg", "png" or "pdf".
func Diagram(w io.Writer, format string, doc *document.Document, subject diagram.Subject) error {
	return decorated(w, format, doc, subject, diagram.Overlay{})
}

// Marked writes the diagram of a model that is written in TOML, with the marks of a solution on it.
func Marked(w io.Writer, format string, doc *document.Document, marks []kind.Mark) error {
	return decorated(w, format, doc, diagram.Subject{Kind: diagram.Drawn}, diagram.Marked(marks))
}

func decorated(w io.Writer, format string, doc *document.Document, subject diagram.Subject, o diagram.Overlay) error {
	if doc.IsDrawn() && subject == (diagram.Subject{Kind: diagram.Structure}) {
		subject.Kind = diagram.Drawn
	}
	write := writers[format]
	if write == nil {
		return fmt.Errorf("cannot write a diagram as %q: the formats are svg, png and pdf", format)
	}
	model, err := parsedModel(doc)
	if err != nil {
		return err
	}
	s, err := sceneOf(doc, model, subject, o)
	if err != nil {
		return err
	}
	near := slices.DeleteFunc(slices.Clone(s.Shapes), func(shape scene.Shape) bool {
		label, ok := shape.(scene.Label)
		return ok && (label.Detail == scene.Far || label.Text == "")
	})
	return write(page{near, s.Extent().Inset(-margin)}, w)
}

func parsedModel(doc *document.Document) (*engine.Model, error) {
	model := doc.Model()
	if !model.Parses() {
		problems := slices.DeleteFunc(slices.Clone(model.Problems()), func(p syntax.Problem) bool { return p.Severity != syntax.Error })
		return nil, fmt.Errorf("cannot draw a model that does not parse: %w", problems[0])
	}
	return model, nil
}

// Shapes writes a chart, whose shapes lie within bounds, as "svg", "png" or "pdf".
func Shapes(w io.Writer, format string, shapes []scene.Shape, bounds image.Rectangle) error {
	write := writers[format]
	if write == nil {
		return fmt.Errorf("cannot write a chart as %q: the formats are svg, png and pdf", format)
	}
	return write(page{shapes, bounds.Inset(-margin)}, w)
}

func sceneOf(doc *document.Document, model *engine.Model, subject diagram.Subject, o diagram.Overlay) (*scene.Scene, error) {
	if subject.Kind == diagram.Structure {
		if err := kinds.Exists(doc, model, subject); err != nil {
			return nil, err
		}
		return schematic.Draw(schematic.Find(model, subject.Name), schematic.SheetOf(doc, subject.Name), nil).Scene, nil
	}
	p, err := kinds.Draw(doc, model, subject)
	if err != nil {
		return nil, err
	}
	if p.TooLarge {
		return nil, fmt.Errorf("cannot draw the diagram. %s", strings.ReplaceAll(p.Hint, "\n", " "))
	}
	notes.Lay(p, doc, subject)
	p.Scene.Shapes = append(p.Scene.Shapes, overlay.Overlay{Parts: p.Decorated(o.Parts)}.Shapes(p.Scene)...)
	return p.Scene, nil
}
