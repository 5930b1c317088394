package graph

import (
	"image"
	"math"
)

type markKind uint8

const (
	boxMark markKind = iota
	headMark
	borderMark // a side of a container
	labelMark
	lineMark
	endMark
	erased
)

// A mark is something on the field.
type mark struct {
	kind  markKind
	owner int // a node, or from labelMark on an edge
	seen  int // the last search that came by it
	rect  image.Rectangle
	segment
}

// A field knows what is drawn where, and prices what might be drawn next. An edge never pays for touching what it would replace.
type field struct {
	*tree
	boxes    []image.Rectangle
	lines    []line
	crossing float64 // the cost of one

	marks    []mark
	owned    [][2]int // the range of marks of each edge
	cells    [][]int32
	origin   image.Point
	grid     image.Point // columns and rows; the outer cells reach to infinity
	cellSize int
	searches int
	effort   int // marks looked at
}

func newField(t *tree, boxes []image.Rectangle) *field {
	f := &field{tree: t, boxes: boxes, crossing: crossingCost, lines: make([]line, len(t.Edges)), owned: make([][2]int, len(t.Edges))}
	var all image.Rectangle
	for _, box := range boxes {
		all = all.Union(box.Inset(-300))
	}
	f.origin, f.cellSize = all.Min, max(80, (all.Dx()+all.Dy())/500)
	f.grid = all.Size().Div(f.cellSize).Add(image.Pt(1, 1))
	f.cells = make([][]int32, f.grid.X*f.grid.Y)
	for i, box := range boxes {
		f.add(mark{kind: boxMark, owner: i, rect: box})
		if len(t.members[i]) == 0 {
			continue
		}
		if head := t.Nodes[i].Head; head > 0 {
			f.add(mark{kind: headMark, owner: i, rect: sized(box.Min, image.Pt(box.Dx(), head))})
		}
		ring := []vec{at(box.Min), at(image.Pt(box.Max.X, box.Min.Y)), at(box.Max), at(image.Pt(box.Min.X, box.Max.Y))}
		for j, corner := range ring {
			f.add(mark{kind: borderMark, owner: i, segment: segment{corner, ring[(j+1)%4]}})
		}
	}
	return f
}

func (f *field) shape(node int) outline { return f.Nodes[node].outline(f.boxes[node]) }

// eachCell visits the cells under a rectangle, or if that is empty, those near a segment.
func (f *field) eachCell(r image.Rectangle, s segment, margin int, visit func(cell int)) {
	pieces := 1
	if r.Empty() {
		pieces += int(min(math.Abs(s.b.x-s.a.x), math.Abs(s.b.y-s.a.y))) / f.cellSize
	}
	for i := range pieces {
		piece := r
		if r.Empty() {
			piece = image.Rectangle{s.a.toward(s.b, float64(i)/float64(pieces)).point(), s.a.toward(s.b, float64(i+1)/float64(pieces)).point()}.Canon()
		}
		piece = piece.Inset(-margin).Sub(f.origin)
		low, high := piece.Min.Div(f.cellSize), piece.Max.Div(f.cellSize)
		for y := clamp(low.Y, 0, f.grid.Y-1); y <= clamp(high.Y, 0, f.grid.Y-1); y++ {
			for x := clamp(low.X, 0, f.grid.X-1); x <= clamp(high.X, 0, f.grid.X-1); x++ {
				visit(y*f.grid.X + x)
			}
		}
	}
}

func (f *field) add(m mark) {
	index := int32(len(f.marks))
	f.marks = append(f.marks, m)
	f.eachCell(m.rect, m.segment, 1, func(cell int) {
		if n := len(f.cells[cell]); n == 0 || f.cells[cell][n-1] != index {
			f.cells[cell] = append(f.cells[cell], index)
		}
	})
}

// search visits once each mark that may be near a rectangle or a segment.
func (f *field) search(r image.Rectangle, s segment, visit func(m *mark)) {
	f.searches++
	f.eachCell(r, s, labelSpace, func(cell int) {
		f.effort += len(f.cells[cell]) + 1
		for _, i := range f.cells[cell] {
			if m := &f.marks[i]; m.seen != f.searches && m.kind != erased {
				m.seen = f.searches
				visit(m)
			}
		}
	})
}

// draw replaces what the field has of an edge.
func (f *field) draw(edge int, l line) {
	for i := f.owned[edge][0]; i < f.owned[edge][1]; i++ {
		f.marks[i].kind = erased
	}
	first := len(f.marks)
	if !l.label.Empty() {
		f.add(mark{kind: labelMark, owner: edge, rect: l.label})
	}
	for i, p := range l.points {
		if i == 0 || i == len(l.points)-1 {
			f.add(mark{kind: endMark, owner: edge, segment: segment{p, p}})
		}
		if i > 0 {
			f.add(mark{kind: lineMark, owner: edge, segment: segment{l.points[i-1], p}})
		}
	}
	f.lines[edge], f.owned[edge] = l, [2]int{first, len(f.marks)}
}
