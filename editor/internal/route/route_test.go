package route

import (
	"errors"
	"flag"
	"image"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// The seed is fixed unless -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var leftwards, rightwards = image.Pt(-1, 0), image.Pt(1, 0)

type sample struct {
	boxes []image.Rectangle
	nets  [][]Pin
}

// scatter draws boxes that are at least gap apart, which a negative gap lets overlap, and wires their pins at random.
func scatter(t *rapid.T, gap int) (s sample) {
	var pins []Pin
	step := rapid.SampledFrom([]int{1, 20}).Draw(t, "snap")
	for range rapid.IntRange(1, 25).Draw(t, "boxes") {
		rows := rapid.IntRange(1, 3).Draw(t, "rows")
		at := image.Pt(rapid.IntRange(-500/step, 500/step).Draw(t, "x"), rapid.IntRange(-400/step, 400/step).Draw(t, "y")).Mul(step)
		r := image.Rect(0, 0, 20*rapid.IntRange(3, 9).Draw(t, "width"), 40+20*rows).Add(at)
		if gap >= 0 && slices.ContainsFunc(s.boxes, r.Inset(-gap).Overlaps) {
			continue
		}
		s.boxes = append(s.boxes, r)
		for y := r.Min.Y + 50; y < r.Max.Y; y += 20 {
			pins = append(pins, Pin{image.Pt(r.Min.X, y), leftwards}, Pin{image.Pt(r.Max.X, y), rightwards})
		}
	}
	for pins = rapid.Permutation(pins).Draw(t, "pins"); len(pins) > 0 && len(s.nets) < 20; {
		n := min(rapid.SampledFrom([]int{2, 2, 2, 3, 5, 1}).Draw(t, "ends"), len(pins))
		s.nets, pins = append(s.nets, pins[:n]), pins[n:]
	}
	return s
}

func (s sample) route() []Wire {
	var p Plane
	for _, r := range s.boxes {
		p.AddBox(r)
	}
	return p.All(s.nets)
}

// cover returns the points of the segment, ends included, as a half-open rectangle.
func (s Segment) cover() image.Rectangle { return image.Rectangle{s.A, s.B.Add(image.Pt(1, 1))} }
func (s Segment) isLevel() bool          { return s.A.Y == s.B.Y }

func arms(w Wire, at image.Point) (n int) {
	for _, step := range []image.Point{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
		if slices.ContainsFunc(w.Segments, func(s Segment) bool { return at.In(s.cover()) && at.Add(step).In(s.cover()) }) {
			n++
		}
	}
	return n
}

func checkConnected(t *rapid.T, w Wire, pins []Pin) {
	reached := []Segment{{pins[0].At, pins[0].At}}
	rest := slices.Clone(w.Segments)
	for i := 0; i < len(reached); i++ {
		rest = slices.DeleteFunc(rest, func(s Segment) bool {
			if (s.A.X == s.B.X) == s.isLevel() || s.cover().Empty() {
				t.Fatalf("%v runs neither right nor down", s)
			}
			touches := s.cover().Overlaps(reached[i].cover())
			if touches {
				reached = append(reached, s)
			}
			return touches
		})
	}
	for _, pin := range pins {
		if len(rest) > 0 || !slices.ContainsFunc(reached, func(s Segment) bool { return pin.At.In(s.cover()) }) {
			t.Fatalf("%v is not one piece that reaches %v", w, pin)
		}
	}
}

func TestWiresAreOrthogonalAndConnectedEvenAmongOverlappingBoxes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := scatter(t, -1)
		for i, w := range s.route() {
			checkConnected(t, w, s.nets[i])
		}
	})
}

func TestWiresStayOutsideBoxes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := scatter(t, 20)
		for i, w := range s.route() {
			checkConnected(t, w, s.nets[i])
			for _, segment := range w.Segments {
				for _, r := range s.boxes {
					if segment.cover().Overlaps(image.Rect(r.Min.X+1, r.Min.Y, r.Max.X, r.Max.Y+1)) {
						t.Fatalf("%v crosses the box %v", segment, r)
					}
				}
			}
		}
	})
}

func TestNetsOnlyCrossAndHaveDotsWhereTheyBranch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		wires := scatter(t, 40).route()
		for i, w := range wires {
			for _, s := range w.Segments {
				for _, end := range []image.Point{s.A, s.B} {
					if n := arms(w, end); (n > 2) != slices.Contains(w.Junctions, end) {
						t.Fatalf("%v has %d arms, and the junctions are %v", end, n, w.Junctions)
					}
				}
				for _, other := range wires[:i] {
					for _, o := range other.Segments {
						at := s.cover().Intersect(o.cover())
						if !at.Empty() && (s.isLevel() == o.isLevel() || slices.Contains([]image.Point{s.A, s.B, o.A, o.B}, at.Min)) {
							t.Fatalf("%v and %v of two nets do more than cross", s, o)
						}
					}
				}
			}
		}
	})
}

func TestWiresHaveTheFewestBends(t *testing.T) {
	source := image.Rect(0, 0, 100, 60)
	for name, c := range map[string]struct {
		boxes    []image.Rectangle // the wire goes to the left side of the first
		segments int
	}{
		"level":         {[]image.Rectangle{image.Rect(300, 0, 400, 60)}, 1},
		"lower":         {[]image.Rectangle{image.Rect(300, 200, 400, 260)}, 3},
		"far away":      {[]image.Rectangle{image.Rect(3e6, 2e6, 3e6+100, 2e6+60)}, 3},
		"behind":        {[]image.Rectangle{image.Rect(-300, 200, -200, 260)}, 5},
		"beyond a wall": {[]image.Rectangle{image.Rect(300, 0, 400, 60), image.Rect(160, -900, 240, 900)}, 5},
	} {
		target := Pin{c.boxes[0].Min.Add(image.Pt(0, 50)), leftwards}
		w := sample{append(c.boxes, source), [][]Pin{{{image.Pt(100, 50), rightwards}, target}}}.route()[0]
		if len(w.Segments) != c.segments {
			t.Errorf("%s: got %v, want %d segments", name, w.Segments, c.segments)
		}
	}
}

func TestHastyWireFarAcrossACrowdIsAnElbow(t *testing.T) {
	p := Plane{Hasty: true}
	for i := range 50 {
		p.AddBox(image.Rect(0, 0, 100, 60).Add(image.Pt(200*i, 100*i)))
	}
	from, to := Pin{image.Pt(100, 50), rightwards}, Pin{image.Pt(9800, 4950), leftwards}
	if w := p.Route(0, []Pin{from, to}, nil); len(w.Segments) != 3 || p.grid.effort != 0 {
		t.Errorf("got %v for an effort of %d, want three segments and no search", w.Segments, p.grid.effort)
	}
}
