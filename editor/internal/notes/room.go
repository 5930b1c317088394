package notes

import (
	"cmp"
	"image"
	"math"
	"slices"

	"sojourn/editor/document"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
)

const (
	clearance = 10  // between a note and anything else
	shortTie  = 30  // the least between a note and its element
	farthest  = 400 // that a free place is looked for
	crossing  = 150 // how much further a note would rather be than have its tie cross something
)

// A Room knows what is in the way of notes.
type Room struct {
	solid []image.Rectangle // boxes and texts, which a note never hides
	thin  []image.Rectangle // lines, which it hides only if the user puts it there
}

// RoomOf returns what a scene has in the way. A node that holds others has room inside.
func RoomOf(s *scene.Scene) *Room {
	room, holds := &Room{}, map[scene.Item]bool{}
	for _, n := range s.Nodes {
		if holds[n.Item] = slices.ContainsFunc(s.Nodes, func(m scene.Node) bool { return m.Rect.In(n.Rect.Inset(clearance)) }); holds[n.Item] {
			room.addLine(n.Rect.Min, image.Pt(n.Rect.Max.X, n.Rect.Min.Y), n.Rect.Max, image.Pt(n.Rect.Min.X, n.Rect.Max.Y), n.Rect.Min)
		} else {
			room.Take(n.Room())
		}
	}
	for _, shape := range s.Shapes {
		switch shape := shape.(type) {
		case scene.Label:
			if shape.Detail != scene.Far {
				room.Take(shape.Ink())
			}
		case scene.Path:
			room.addLine(shape.Points...)
		case scene.Line:
			room.addLine(shape.A, shape.B)
		}
	}
	return room
}

// Take makes part of the room solid.
func (room *Room) Take(r image.Rectangle) { room.solid = append(room.solid, r) }

// addLine covers a slanted stretch with several small boxes rather than one large one.
func (room *Room) addLine(points ...image.Point) {
	for i := 1; i < len(points); i++ {
		from, step := points[i-1], points[i].Sub(points[i-1])
		pieces := 1 + min(max(step.X, -step.X), max(step.Y, -step.Y), farthest)/place.Grid
		for k := range pieces {
			room.thin = append(room.thin, image.Rectangle{from.Add(step.Mul(k).Div(pieces)), from.Add(step.Mul(k + 1).Div(pieces))}.Canon().Inset(-1))
		}
	}
}

// Follow returns a note moved as far as its element has, or else to a free place beside that.
func (room *Room) Follow(note document.Note, body image.Rectangle) document.Note {
	by := body.Min.Sub(image.Pt(note.Beside[0], note.Beside[1]))
	r := Rect(note).Add(by)
	if by != (image.Point{}) && (slices.ContainsFunc(room.solid, r.Overlaps) || slices.ContainsFunc(room.thin, r.Overlaps)) {
		r.Min = room.Beside(r.Size(), body)
	}
	return Attached(At(note, r.Min), note.On, body)
}

// Uncover returns a note where it is, or if it hides something there, at the nearest free place.
func (room *Room) Uncover(note document.Note) document.Note {
	r := Rect(note)
	if !slices.ContainsFunc(room.solid, r.Overlaps) {
		return note
	}
	return At(note, room.Near(r))
}

// Near returns the corner of the free place that is nearest to r.
func (room *Room) Near(r image.Rectangle) image.Point {
	return room.search(r.Size(), r, func(c image.Rectangle) float64 { return length(c.Min.Sub(r.Min)) }, nil)
}

// Beside returns the corner of a free place of that size near an element, to its right if that is as good.
func (room *Room) Beside(size image.Point, body image.Rectangle) image.Point {
	return room.search(size, body, func(c image.Rectangle) float64 {
		if c.Overlaps(body.Inset(-shortTie)) {
			return math.Inf(1)
		}
		tie, off := Tie(c, body).Points, scene.Centre(c).Sub(scene.Centre(body))
		cost := length(tie[1].Sub(tie[0])) + min(math.Abs(float64(off.X)), math.Abs(float64(off.Y)))/2
		if c.Min.X < body.Max.X {
			cost += 2 * place.Grid
		}
		return cost
	}, func(c image.Rectangle, solid []image.Rectangle) (cost float64) {
		var line Room
		line.addLine(Tie(c, body).Points...)
		for _, r := range solid {
			if !r.Overlaps(body) && slices.ContainsFunc(line.thin, r.Overlaps) {
				cost += crossing
			}
		}
		return cost
	})
}

func length(p image.Point) float64 { return math.Hypot(float64(p.X), float64(p.Y)) }

// search tries the points of the grid around r, cheapest first. The surcharge, if any, is asked only of free places.
func (room *Room) search(size image.Point, r image.Rectangle, cost func(image.Rectangle) float64, surcharge func(image.Rectangle, []image.Rectangle) float64) image.Point {
	type candidate struct {
		image.Rectangle
		cost float64
	}
	const mostSteps = 100 // along a side, however large r is
	reach := image.Rectangle{place.Snap(r.Min.Sub(size)), r.Max}.Inset(-farthest)
	window, step := image.Rectangle{reach.Min, reach.Max.Add(size)}.Inset(-2*clearance), place.Up(max(reach.Dx(), reach.Dy())/mostSteps)
	near := func(all []image.Rectangle) []image.Rectangle {
		return slices.DeleteFunc(slices.Clone(all), func(t image.Rectangle) bool { return !t.Overlaps(window) })
	}
	solid, thin := near(room.solid), near(room.thin)
	var candidates []candidate
	for y := reach.Min.Y; y <= reach.Max.Y; y += step {
		for x := reach.Min.X; x <= reach.Max.X; x += step {
			c := image.Rect(x, y, x+size.X, y+size.Y)
			candidates = append(candidates, candidate{c, cost(c)})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	best := candidate{cost: math.Inf(1)}
	for _, c := range candidates {
		if c.cost >= best.cost {
			break
		}
		if around := c.Inset(-clearance); slices.ContainsFunc(solid, around.Overlaps) || slices.ContainsFunc(thin, around.Overlaps) {
			continue
		}
		if surcharge != nil {
			c.cost += surcharge(c.Rectangle, solid)
		}
		if c.cost < best.cost {
			best = c
		}
	}
	if best.Empty() {
		return place.Free(image.Rectangle{r.Min, r.Min.Add(size)}, room.solid).Min
	}
	return best.Min
}
