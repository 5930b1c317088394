package overlay

import (
	"image"
	"math"
	"slices"
	"time"

	"sojourn/assets/colors"
	"sojourn/editor/internal/route"
	"sojourn/editor/internal/scene"
)

// A Token is a [diagram.Token] with the points that it passes.
type Token struct {
	Way    []image.Point
	Label  string
	Travel time.Duration
	Stays  bool
}

// restingShare is how far along its way a token stays: short of the end, where its label would cover the receiver.
const restingShare = 0.6

// Shapes returns the token at a time since it set out.
func (t Token) Shapes(age time.Duration) []scene.Shape {
	if len(t.Way) == 0 {
		return nil
	}
	share := 1.0
	if age < t.Travel {
		share = float64(age) / float64(t.Travel)
	}
	behind, label := first(t.Way, share), share
	if t.Stays {
		label = min(share, restingShare)
	}
	at, carried := behind[len(behind)-1], first(t.Way, label)
	shapes := append(thick(behind, 1, colors.Primary), scene.Box{Rect: scene.Around(at, 5), Top: 5, Bottom: 5, Fill: colors.Primary, Outline: colors.Paper})
	if t.Label == "" {
		return shapes
	}
	return append(shapes, plate(carried[len(carried)-1].Sub(image.Pt(0, lineHeight+1)), t.Label, colors.Primary, colors.Paper, colors.Paper)...)
}

func distance(a, b image.Point) float64 { return math.Hypot(float64(b.X-a.X), float64(b.Y-a.Y)) }

func length(way []image.Point) (sum float64) {
	for i := 1; i < len(way); i++ {
		sum += distance(way[i-1], way[i])
	}
	return sum
}

// first returns the beginning of a way, up to a share of its length.
func first(way []image.Point, share float64) []image.Point {
	left := share * length(way)
	for i := 1; i < len(way); i++ {
		a, b := way[i-1], way[i]
		step := distance(a, b)
		if left < step {
			return append(way[:i:i], a.Add(scene.Vertex{X: float64(b.X-a.X) * left / step, Y: float64(b.Y-a.Y) * left / step}.Point()))
		}
		left -= step
	}
	return way
}

// Along returns the way through a wire between two of its points, or a straight one if the wire does not join them.
func Along(w route.Wire, from, to image.Point) []image.Point {
	stops := append([]image.Point{to}, w.Junctions...)
	for _, s := range w.Segments {
		stops = append(stops, s.A, s.B)
	}
	before := map[image.Point]image.Point{from: from}
	for queue := []image.Point{from}; len(queue) > 0; queue = queue[1:] {
		for _, s := range w.Segments {
			if s.Nearest(queue[0]) != queue[0] {
				continue
			}
			for _, stop := range stops {
				if _, seen := before[stop]; !seen && s.Nearest(stop) == stop {
					before[stop], queue = queue[0], append(queue, stop)
				}
			}
		}
	}
	if _, reached := before[to]; !reached {
		return []image.Point{from, to}
	}
	way := []image.Point{to}
	for at := to; at != from; at = before[at] {
		way = append(way, before[at])
	}
	slices.Reverse(way)
	return way
}
