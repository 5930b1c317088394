package report

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/export"
	"sojourn/engine"
)

const (
	mostDiagrams     = 24
	mostDiagramBytes = 2 << 20 // of all together
	mostBoxes        = 300     // in one diagram: more cannot be read on a page, and take long to lay out
)

// A Model is what a page shows of a model. It shares nothing with its document.
type Model struct {
	name       string
	parameters []engine.Settable
	diagrams   []picture
	omissions  []string
}

// Describe draws the diagrams of a document, and lists its parameters.
func Describe(doc *document.Document) Model {
	m := Model{name: filepath.Base(doc.Path()), parameters: doc.Model().Settables()}
	var lacking []string
	room := mostDiagramBytes
	for i, s := range subjects(doc) {
		if i >= mostDiagrams || s.boxes > mostBoxes {
			lacking = append(lacking, s.String())
			continue
		}
		p, err := s.draw(doc)
		switch {
		case err != nil:
			m.omissions = append(m.omissions, clip(fmt.Sprintf("The diagram %s cannot be drawn: %v.", s.Subject, err), longestNote))
		case len(p.SVG) > room:
			lacking = append(lacking, s.String())
		default:
			m.diagrams, room = append(m.diagrams, p), room-len(p.SVG)
		}
	}
	if len(lacking) > 0 {
		m.omissions = append(m.omissions, fmt.Sprintf("The page has no room for %s of the diagrams, which sojourn export --diagram draws: %s",
			grouped(len(lacking)), clip(strings.Join(lacking, ", ")+".", longestName)))
	}
	return m
}

type subject struct {
	diagram.Subject
	title string
	boxes int // as far as is known before it is drawn
}

func (s subject) draw(doc *document.Document) (p picture, err error) {
	var svg bytes.Buffer
	if err := export.Diagram(&svg, "svg", doc, s.Subject); err != nil {
		return p, err
	}
	p.Title = clip(s.title, longestName)
	p.SVG, err = inline(svg.Bytes(), "diagram", p.Title)
	return p, err
}

// subjects lists the diagrams of what the system uses, the most telling first.
func subjects(doc *document.Document) []subject {
	model := doc.Model()
	if model.Kind() != "" {
		return []subject{{diagram.Subject{Kind: diagram.Drawn}, "The model", 0}}
	} else if model.System() == nil {
		return nil
	}
	var structures, scenarios, statecharts []subject
	seen := map[*engine.Class]bool{nil: true}
	for clusters := []*engine.Cluster{model.System()}; len(clusters) > 0; clusters = clusters[1:] {
		c, title := clusters[0], "The system"
		if c.Class != "" {
			title = "The cluster " + c.Class
		}
		structures = append(structures, subject{diagram.Subject{Kind: diagram.Structure, Name: c.Class}, title, len(c.Instances)})
		for _, instance := range c.Instances {
			if seen[instance.Of] {
				continue
			}
			if seen[instance.Of] = true; instance.Inside != nil {
				clusters = append(clusters, instance.Inside)
			} else {
				chart := diagram.Subject{Kind: diagram.Statechart, Name: instance.Class}
				statecharts = append(statecharts, subject{chart, "The states of " + instance.Class, len(instance.Of.Process.Methods)})
			}
		}
	}
	for _, s := range doc.Scenarios() {
		scenarios = append(scenarios, subject{diagram.Subject{Kind: diagram.Sequence, Name: s.Name}, "The scenario " + s.Name, len(s.Messages)})
	}
	classes := subject{diagram.Subject{Kind: diagram.Classes}, "The classes", len(model.Classes())}
	return slices.Concat(structures, []subject{classes}, scenarios, statecharts)
}
