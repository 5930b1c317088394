package graph

import (
	"image"
	"math"
)

const (
	loopReach = 28 // how far a loop stands out from its node
	loopWidth = 18 // between its ends, if there is the room
	loopPitch = 32 // the least that it takes of a side

	labelsApart = 16 // between the labels of loops side by side
)

// loopPitches returns what each loop of a node takes, and their sum on each side. They take the sides in turn.
func (t *tree) loopPitches(node int) (pitches []int, sums [2]int) {
	for i, edge := range t.loops[node] {
		pitches = append(pitches, max(t.Flow.turn(t.Edges[edge].Label).Y+labelsApart, loopPitch))
		sums[i%2] += pitches[i]
	}
	return pitches, sums
}

// fitLoops returns the size at which a node has room for its loops side by side.
func (t *tree) fitLoops(node int, size image.Point) image.Point {
	mostPerLoop := t.Flow.turn(image.Pt(80, 150)).Y // labels are wide, and a node as wide as several looks odd
	count := len(t.loops[node])
	if count <= 2 || t.Nodes[node].Round {
		return size
	}
	_, sums := t.loopPitches(node)
	size = t.Flow.turn(size)
	size.Y = max(size.Y, min(max(sums[0], sums[1]), (count+1)/2*mostPerLoop)+labelGap)
	return t.Flow.turn(size)
}

// petals draws the loops of a node on its right and left, in the frame in which the flow is down.
// Where their labels take more than the side, they fan out.
func (t *tree) petals(node int, shape outline) []line {
	pitches, sums := t.loopPitches(node)
	lines := make([]line, len(pitches))
	var used [2]int
	for i, pitch := range pitches {
		out, sum := sides[i%2], float64(sums[i%2])
		tip := float64(used[i%2]) + (float64(pitch)-sum)/2
		used[i%2] += pitch
		squeeze := min(1, 2*(shape.play(out)+labelGap)/sum)
		width := min(loopWidth, 1.4*shape.play(out))
		fan := 0.0
		if pitch < sums[i%2] {
			width, fan = min(loopWidth, float64(pitch)*squeeze*0.55), sum*(1-squeeze)/3
		}
		lines[i].points = petal(shape, out, tip*squeeze, tip, width, loopReach+fan, t.Square)
		size := t.Flow.turn(t.Edges[t.loops[node][i]].Label)
		distance := reach(shape.Rectangle, out) + loopReach + fan + labelGap + float64(size.X)/2
		lines[i].label = around(centre(shape.Rectangle).add(vec{out.x * distance, tip}), size)
	}
	return lines
}

// petal returns a loop on the side that faces out. Its root and its tip are offsets from the middle of that side.
func petal(shape outline, out vec, root, tip, width, height float64, square bool) []vec {
	play := shape.play(out)
	root = clamp(root, min(width/2-play, 0), max(play-width/2, 0))
	from, to := shape.port(out, root-width/2), shape.port(out, root+width/2)
	beyond := func(distance, offset float64) vec {
		return centre(shape.Rectangle).add(out.mul(reach(shape.Rectangle, out) + distance)).add(sideways(out).mul(offset))
	}
	if square {
		return []vec{from, beyond(height, root-width/2), beyond(height, root+width/2), to}
	}
	// A cubic curve gets three quarters of the way to its control points.
	sunk := math.Abs(beyond(0, 0).sub(from.toward(to, 0.5)).dot(out))
	far, aim := (4*height+sunk)/3, (4*tip-root)/3
	return bezier(from, beyond(far, aim-loopWidth), beyond(far, aim+loopWidth), to)
}

// mirror moves a loop to the other side of a block of that width.
func (l *line) mirror(width int) {
	for i := range l.points {
		l.points[i].x = float64(width) - l.points[i].x
	}
	l.label.Min.X, l.label.Max.X = width-l.label.Max.X, width-l.label.Min.X
}
