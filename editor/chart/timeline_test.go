package chart

import (
	"image"
	"math"
	"slices"
	"testing"

	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
	"sojourn/engine/debug"
)

// shifts has a server that serves for 1 and then idles for 3, in two steps a round. Its N counts the rounds modulo 5.
func shifts(from, to int64) News {
	n := News{Record: debug.Record{From: 2 * from, To: 2 * to}, Time: float64(4 * to), Furthest: 2 * to}
	for round := from; round < to; round++ {
		step, time := 2*round, float64(4*round)
		n.Phases = append(n.Phases,
			debug.Phase{Step: step, Time: time, Process: "Server", Status: debug.Waiting, Doing: "Serve"},
			debug.Phase{Step: step + 1, Time: time + 1, Process: "Server", Status: debug.Blocked, Doing: "Idle"})
		n.Samples = append(n.Samples, debug.Sample{Step: step, Time: time, Variable: "Server.N", Value: float64(round % 5)})
	}
	return n
}

func timelineOf(tb testing.TB, n News) *Timeline {
	t := NewTimeline()
	show(tb, t)
	t.AddVariable("Server.N")
	t.Add(n)
	t.settle()
	return t
}

func onServer(t *Timeline, time float64) image.Point {
	t.settle()
	return image.Pt(t.plan.x(time), axisHeight+variableHeight+processHeight/2)
}

func TestTimelineTellsWhatHeldAtATimeAndGoesThere(t *testing.T) {
	line := timelineOf(t, shifts(0, 3))
	wantSight(t, &line.surface, "Server Server.N Serve Idle 10", "")
	if got, want := line.tip(onServer(line, 6)), "Server: blocked in Idle\nfrom time 5 to 8"; got != want {
		t.Errorf("the tip is %q, want %q", got, want)
	}
	if got, want := line.tip(onServer(line, 6).Sub(image.Pt(0, processHeight))), "Server.N = 1\nfrom time 4 to 8"; got != want {
		t.Errorf("the tip is %q, want %q", got, want)
	}
	var sought int64
	line.OnSeek = func(step int64) { sought = step }
	if clickAt(&line.surface, onServer(line, 6)); sought != 3 {
		t.Errorf("time 6 led to step %d, want 3", sought)
	}
	click(t, &line.surface, "×")
	wantSight(t, &line.surface, "Server", "Server.N")
}

func TestTimelineKeepsTheFutureUntilItChanges(t *testing.T) {
	line := timelineOf(t, shifts(0, 3))
	line.Add(News{Record: debug.Record{From: 3, To: 3}, Time: 5, Furthest: 6})
	if line.present != 5 || line.last != 12 {
		t.Errorf("after a step back it is at %v of %v", line.present, line.last)
	}
	line.Add(News{Record: debug.Record{From: 3, To: 4}, Time: 20, Furthest: 4})
	if got, want := line.tip(onServer(line, 9)), "Server: blocked in Idle\nfrom time 5 to 20"; got != want {
		t.Errorf("the tip is %q, want %q", got, want)
	}
}

func TestADenseTimelineShowsSharesAndPeaks(t *testing.T) {
	n := shifts(0, 100_000)
	n.Samples[54_321].Value = 77
	line := timelineOf(t, n)
	wantSight(t, &line.surface, "77", "Serve")
	var d drawing
	line.draw(&d)
	columns := 0
	for _, shape := range d.shapes {
		if b, ok := shape.(scene.Box); ok && b.Fill == colors.Primary && b.Rect.Min.Y < line.plan.body.Max.Y {
			if columns++; b.Rect.Dy() != 4 { // a quarter of 16
				t.Fatalf("a column is %d high", b.Rect.Dy())
			}
		}
	}
	if columns < 200 || len(d.shapes) > 4*testWidth {
		t.Errorf("%d columns among %d shapes", columns, len(d.shapes))
	}
	at := onServer(line, 100_000)
	before := line.plan.time(at.X)
	line.zoom(40_000, at)
	line.scrolled()
	wantSight(t, &line.surface, "Serve Idle", "77")
	if after := line.plan.time(at.X); math.Abs(after-before) > 1e-6 {
		t.Errorf("zooming moved the time under the pointer from %v to %v", before, after)
	}
	if texts := svgTexts(t, line.Export); !slices.Contains(texts, "Idle") || slices.Contains(texts, "×") {
		t.Errorf("the export has the texts %q", texts)
	}
}

func TestTimelineDropsItsOldestSteps(t *testing.T) {
	line := timelineOf(t, shifts(0, 150_000))
	line.Add(shifts(150_000, 250_000))
	if line.size() > mostMarks || line.start == 0 || line.start != line.processes[0].marks[0].time || line.last != 1e6 {
		t.Errorf("%d marks from time %v to %v", line.size(), line.start, line.last)
	}
}

func BenchmarkTimelineFrame(b *testing.B) {
	line := timelineOf(b, shifts(0, 100_000))
	for b.Loop() {
		line.paint(testWidth, testHeight)
	}
}
