package board

import (
	"image"
	"maps"
	"slices"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/scene"
	"sojourn/engine/syntax"
)

// A Mark colours an element. Its text shows while the pointer is on that.
type Mark struct {
	Tone Tone
	Text string
}

// A Tone is the meaning of a [Mark].
type Tone uint8

// The tones. Good and Bad also have a sign, for those who cannot tell their colours apart.
const (
	Good Tone = iota
	Bad
	Active
)

func (t Tone) color() colors.Name {
	switch t {
	case Good:
		return colors.Success
	case Bad:
		return colors.Error
	}
	return colors.Primary
}

// Mark replaces the marks on the diagram. It lays nothing out, and does not disturb a drag or typing.
func (b *Board) Mark(marks map[diagram.ID]Mark) {
	if !maps.Equal(marks, b.marks) {
		b.marks = maps.Clone(marks)
		b.view.Redress(b.annotated())
	}
}

// annotated returns the scene with its marks and problems.
func (b *Board) annotated() *scene.Scene {
	s := b.picture.Scene.Annotated()
	tones := map[scene.Item]Tone{}
	for _, id := range slices.Sorted(maps.Keys(b.marks)) {
		if item := b.picture.Item(id); item != scene.Nothing {
			tones[item] = b.marks[id].Tone
			s.AddTip(item, b.marks[id].Text)
			s.Shapes = append(s.Shapes, sign(b.picture.Scene, item, tones[item])...)
		}
	}
	for i, shape := range b.picture.Scene.Shapes {
		if tone, ok := tones[shape.Of()]; ok {
			s.Shapes[i] = recoloured(shape, tone.color())
		}
	}
	if b.model != nil {
		b.flagProblems(s)
	}
	return s
}

func recoloured(shape scene.Shape, color colors.Name) scene.Shape {
	switch s := shape.(type) {
	case scene.Path:
		s.Color = color
		return s
	case scene.Box:
		if s.Outline != "" {
			s.Outline = color
		}
		return s
	case scene.Polygon:
		s.Outline = color
		return s
	}
	return shape
}

// sign returns a tick or a cross at the left of an element, or a glow around one that is active.
func sign(s *scene.Scene, item scene.Item, tone Tone) []scene.Shape {
	body := s.Body(item)
	if tone == Active {
		return []scene.Shape{scene.Box{Item: item, Rect: body.Inset(-3), Top: 8, Bottom: 8, Fill: colors.Selection, Outline: colors.Primary}}
	}
	at := image.Pt(body.Min.X-scene.MarkerRadius-1, scene.Centre(body).Y)
	if _, isNode := s.Node(item); isNode && len(s.Paths(item)) == 0 {
		at = body.Min
	}
	strokes := [][]image.Point{{{-4, 0}, {-1, 3}, {4, -3}}}
	if tone == Bad {
		strokes = [][]image.Point{{{-3, -3}, {3, 3}}, {{-3, 3}, {3, -3}}}
	}
	shapes := []scene.Shape{scene.Marker{Item: item, At: at, Symbol: scene.Disc, Fill: tone.color(), Outline: colors.Paper}}
	for _, points := range strokes {
		shapes = append(shapes, scene.Moved(scene.Path{Points: points, Color: colors.Paper}, at))
	}
	return shapes
}

func (b *Board) flagProblems(s *scene.Scene) {
	messages, isError := map[scene.Item][]string{}, map[scene.Item]bool{}
	for _, problem := range b.model.Problems() {
		if item := b.itemAt(problem.Place, false); item != scene.Nothing {
			messages[item], isError[item] = append(messages[item], problem.Message), isError[item] || problem.Severity == syntax.Error
		}
	}
	for _, item := range slices.Sorted(maps.Keys(messages)) {
		body := b.picture.Scene.Body(item)
		at := image.Pt(body.Max.X+scene.MarkerRadius, scene.Centre(body).Y)
		if _, isNode := s.Node(item); isNode && body.Dy() > 2*scene.MarkerRadius {
			at = image.Pt(body.Max.X-2, body.Min.Y+2)
		}
		s.Flag(item, at, isError[item], messages[item])
	}
}
