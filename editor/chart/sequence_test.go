package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/assets/colors"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const testWidth, testHeight = 1000, 500

func show(tb testing.TB, chart fyne.CanvasObject) {
	test.NewTempApp(tb).Settings().SetTheme(assets.Theme(""))
	chart.Resize(fyne.NewSize(testWidth, testHeight))
}

func labels(s *surface) map[string]scene.Label {
	var d drawing
	s.settle()
	s.content.draw(&d)
	found := map[string]scene.Label{}
	for _, shape := range d.shapes {
		if l, ok := shape.(scene.Label); ok {
			found[l.Text] = l
		}
	}
	return found
}

func clickAt(s *surface, at image.Point) {
	s.Tapped(&fyne.PointEvent{Position: fyne.NewPos(float32(at.X), float32(at.Y))})
}

func click(t *testing.T, s *surface, text string) {
	t.Helper()
	l, ok := labels(s)[text]
	if !ok {
		t.Fatalf("%q is not in sight", text)
	}
	clickAt(s, scene.Centre(l.Rect))
}

func wantSight(t *testing.T, s *surface, seen, unseen string) {
	t.Helper()
	found := labels(s)
	for _, text := range strings.Fields(seen + " " + unseen) {
		if _, ok := found[text]; ok != slices.Contains(strings.Fields(seen), text) {
			t.Errorf("%q in sight: %v", text, ok)
		}
	}
}

func event(step int64, from, to, name string, arguments ...string) debug.Event {
	e := debug.Event{Step: step, Time: float64(step) / 2, From: debug.End{Process: from}, To: debug.End{Process: to}, Name: name}
	for _, text := range arguments {
		e.Arguments = append(e.Arguments, debug.Variable{Text: text})
	}
	return e
}

func news(from, to, furthest int64, events ...debug.Event) News {
	return News{Record: debug.Record{From: from, To: to, Events: events}, Furthest: furthest}
}

// jobs has one message in each step, round a ring of processes.
func jobs(from, to int64, processes int64) News {
	n := news(from, to, to)
	for step := from + 1; step <= to; step++ {
		n.Events = append(n.Events, event(step, fmt.Sprintf("P%d", step%processes), fmt.Sprintf("P%d", (step+1)%processes), "Job", fmt.Sprint(step)))
	}
	return n
}

func office(t *testing.T) *Sequence {
	s := NewSequence()
	show(t, s)
	s.Add(news(0, 5, 5, event(1, "User", "Shop.Desk", "Ask", "7"), debug.Event{Step: 2}, event(3, "Shop.Desk", "Shop.Clerk[2]", "Fetch"),
		event(4, "Shop.Desk", "User", "Answer", "8"), event(5, "User", "Bank", "Pay")))
	s.FoldAll(false)
	return s
}

func TestAFoldedClusterKeepsOnlyTheMessagesThatCrossItsBorder(t *testing.T) {
	s := office(t)
	wantSight(t, &s.surface, "User Shop Desk Clerk[2] Ask(7) Fetch 0.5 1.5", "")
	click(t, &s.surface, "Shop")
	wantSight(t, &s.surface, "User Shop Ask(7) Answer(8)", "Desk Fetch")
	click(t, &s.surface, "Shop")
	wantSight(t, &s.surface, "Desk Fetch", "")
}

func TestFilters(t *testing.T) {
	s := office(t)
	s.SetText("user 8")
	wantSight(t, &s.surface, "Answer(8)", "Ask(7) Fetch Pay")
	s.SetText("")
	s.menu(scene.Centre(labels(&s.surface)["Bank"].Rect))[0].Action()
	wantSight(t, &s.surface, "Pay", "Ask(7) Fetch")
	s.SetScenario(engine.Scenario{
		Name: "Asking", Lifelines: []engine.Lifeline{{Instance: "User"}, {Instance: "Shop"}},
		Messages: []engine.Exchange{{From: "User", To: "Shop", Message: "Ask"}},
	})
	wantSight(t, &s.surface, "User Shop Ask(7)", "Bank Desk Answer(8) Pay")
	s.ShowAll()
	s.menu(scene.Centre(labels(&s.surface)["User"].Rect))[1].Action()
	wantSight(t, &s.surface, "Fetch Bank", "User Ask(7) Pay")
}

func TestTheFutureStaysDimmedUntilItChanges(t *testing.T) {
	s := office(t)
	var chosen []int64
	s.OnChosen = func(e debug.Event) { chosen = append(chosen, e.Step) }
	click(t, &s.surface, "Fetch")
	s.TypedKey(&fyne.KeyEvent{Name: fyne.KeyUp})
	if !slices.Equal(chosen, []int64{3, 1}) {
		t.Fatalf("went to steps %v", chosen)
	}
	s.Add(news(1, 1, 5))
	s.Add(news(1, 3, 5, event(3, "Shop.Desk", "Shop.Clerk[2]", "Fetch")))
	if l := labels(&s.surface); l["Fetch"].Color != colors.Text || l["Answer(8)"].Color != colors.Ink || len(s.messages) != 4 {
		t.Errorf("at step 3 the chart has %d messages, and shows %v", len(s.messages), l)
	}
	s.Add(news(3, 4, 4, event(4, "Shop.Desk", "User", "Refuse")))
	wantSight(t, &s.surface, "Ask(7) Fetch Refuse", "Answer(8) Pay")
}

func TestItFollowsTheEndUnlessScrolledAwayAndStaysBounded(t *testing.T) {
	s := NewSequence()
	show(t, s)
	s.Add(jobs(0, 200_000, 3))
	wantSight(t, &s.surface, "Job(200000) P0", "Job(1)")
	s.TypedKey(&fyne.KeyEvent{Name: fyne.KeyHome})
	s.Scrolled(&fyne.ScrollEvent{Scrolled: fyne.Delta{DY: -150_000 * rowHeight / 2}})
	s.Add(jobs(200_000, 300_000, 3))
	wantSight(t, &s.surface, "Job(150001) P0", "Job(150000) Job(300000)")
	if _, held, after := s.Counts(); held > mostMessages || held < 100_000 || after+int64(held) != 300_000 {
		t.Errorf("holds %d messages after step %d", held, after)
	}
	s.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEnd})
	s.Add(jobs(300_000, 300_100, 3))
	wantSight(t, &s.surface, "Job(300100)", "")
}

func svgTexts(t *testing.T, write func(io.Writer, string) error) (texts []string) {
	t.Helper()
	var file bytes.Buffer
	if err := write(&file, "svg"); err != nil {
		t.Fatal(err)
	}
	for decoder := xml.NewDecoder(&file); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestExportKeepsTextAsText(t *testing.T) {
	s := office(t)
	s.Add(news(5, 6, 6, event(6, "User", "Bank", "Say", "\"<b>&\x01\n\"")))
	if texts := svgTexts(t, s.Export); !slices.Contains(texts, `Say("<b>&? ")`) || !slices.Contains(texts, "Steps 1 to 6: 5 of 5 messages") {
		t.Errorf("the texts are %q", texts)
	}
	var file bytes.Buffer
	if err := s.Export(&file, "png"); err != nil {
		t.Fatal(err)
	}
	if picture, err := png.Decode(&file); err != nil || picture.Bounds().Dx() < testWidth {
		t.Errorf("the PNG is too small, or fails with %v", err)
	}
}

// BenchmarkSequenceFrame jumps through 100,000 messages, so that every label of every frame is new.
func BenchmarkSequenceFrame(b *testing.B) {
	for _, lifelines := range []int64{6, 500} {
		b.Run(fmt.Sprint(lifelines, " lifelines"), func(b *testing.B) {
			s := NewSequence()
			show(b, s)
			s.Add(jobs(0, 100_000, lifelines))
			s.following = false
			for row := 0; b.Loop(); row = (row + 997) % 100_000 {
				s.down.moveTo(float64(row * rowHeight))
				s.paint(testWidth, testHeight)
			}
		})
	}
}
