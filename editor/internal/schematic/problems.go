package schematic

import (
	"fmt"
	"image"
	"slices"

	"sojourn/editor/internal/scene"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// Marked returns the scene with the problems of m on the boxes and channels of c that they concern.
func (p *Picture) Marked(m *engine.Model, c *engine.Cluster) *scene.Scene {
	f := faults{model: m, problems: m.Problems(), ofClass: map[*engine.Class][]syntax.Problem{}}
	if len(f.problems) == 0 || c.Decl == nil {
		return p.Scene
	}
	s := p.Scene.Annotated()
	for i, n := range s.Nodes[len(p.shown.Notes):] {
		corner := image.Pt(n.Rect.Max.X-16, n.Rect.Min.Y-2)
		if i < len(c.Instances) {
			mark(s, n.Item, corner, f.within(c.Source, c.Decl.Instances[i].Span), f.inside(c.Instances[i].Of))
		} else {
			mark(s, n.Item, corner.Sub(image.Pt(0, 4)), f.within(c.Source, c.Decl.Ports[i-len(c.Instances)].Span), nil)
		}
	}
	for i, link := range s.Links {
		problems := f.within(c.Source, c.Decl.Channels[i].Span)
		if len(problems) > 0 && len(link.Wire.Segments) > 0 {
			longest := longestFirst(link.Wire)[0]
			mark(s, link.Item, longest.A.Add(longest.B).Div(2), problems, nil)
		}
	}
	return s
}

func mark(s *scene.Scene, item scene.Item, at image.Point, own, inner []syntax.Problem) {
	all := slices.Concat(own, inner)
	if len(all) == 0 {
		return
	}
	var lines []string
	for i, problem := range all {
		text := problem.Message
		if line, _ := problem.Place.Position(); i >= len(own) {
			text = fmt.Sprintf("In its class, line %d: %s", line, text)
		}
		lines = append(lines, text)
	}
	s.Flag(item, at, slices.ContainsFunc(all, func(p syntax.Problem) bool { return p.Severity == syntax.Error }), lines)
}

type faults struct {
	model    *engine.Model
	problems []syntax.Problem
	ofClass  map[*engine.Class][]syntax.Problem
}

func (f faults) within(source *syntax.Source, span syntax.Span) (found []syntax.Problem) {
	for _, p := range f.problems {
		if p.Place.Source == source && span.Start <= p.Place.Start && p.Place.Start < span.End {
			found = append(found, p)
		}
	}
	return found
}

// inside returns the problems in a class, and in those that it extends or has instances of.
func (f faults) inside(class *engine.Class) []syntax.Problem {
	found, known := f.ofClass[class]
	if known {
		return found
	}
	seen := map[*engine.Class]bool{nil: true}
	var visit func(*engine.Class)
	visit = func(c *engine.Class) {
		if seen[c] {
			return
		}
		if seen[c] = true; c.Process != nil {
			found = append(found, f.within(c.Place.Source, c.Process.Span)...)
			visit(f.model.Class(c.Process.Super.Name))
			return
		}
		found = append(found, f.within(c.Place.Source, c.Inside.Decl.Span)...)
		for _, instance := range c.Inside.Instances {
			visit(instance.Of)
		}
	}
	visit(class)
	f.ofClass[class] = found
	return found
}
