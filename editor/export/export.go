// Package export writes diagrams to files, in the light colours. It needs no window, Fyne or cgo.
package export

import (
	"errors"
	"fmt"
	"image"
	"io"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
	"sojourn/engine/syntax"
)

const margin = 20

// A page is what there is to write: shapes from back to front, and the part of the plane that shows.
type page struct {
	shapes []scene.Shape
	bounds image.Rectangle
}

var writers = map[string]func(page, io.Writer) error{"svg": page.svg, "png": page.png, "pdf": page.pdf}

// Structure writes the diagram of a cluster class, or of the system for "", as "svg", "png" or "pdf".
func Structure(w io.Writer, format string, doc *document.Document, class string) error {
	write := writers[format]
	if write == nil {
		return fmt.Errorf("cannot write a diagram as %q: the formats are svg, png and pdf", format)
	}
	model := doc.Model()
	if !model.Parses() {
		problems := slices.DeleteFunc(slices.Clone(model.Problems()), func(p syntax.Problem) bool { return p.Severity != syntax.Error })
		return fmt.Errorf("cannot draw a model that does not parse: %w", problems[0])
	}
	cluster := schematic.Find(model, class)
	switch {
	case cluster == nil && class == "":
		return errors.New("the model has no system to draw")
	case cluster == nil:
		return fmt.Errorf("the model has no cluster class %s", class)
	}
	s := schematic.Draw(cluster, schematic.SheetOf(doc, class), nil).Scene
	near := slices.DeleteFunc(slices.Clone(s.Shapes), func(shape scene.Shape) bool {
		label, ok := shape.(scene.Label)
		return ok && (label.Detail == scene.Far || label.Text == "")
	})
	return write(page{near, s.Extent().Inset(-margin)}, w)
}
