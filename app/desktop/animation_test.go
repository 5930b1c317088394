package desktop

import (
	"image/color"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/runner"
	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const twoCells = `process class Ticker(Gap : Integer)
ports Out messages Out!Tick(Integer) variables N : Integer init Start()()
methods
	Start()() N := 0; Tick()()
	Tick()() delay Gap; N := N + 1; Out!Tick(N); Tick()()
process class Slow(Unused : Integer) extends Ticker ports messages variables init Start()() methods
process class Ear()
ports In messages In?Tick(Integer) variables N : Integer init Hear()()
methods Hear()() In?Tick(N); Hear()()
cluster class Cell(Gap : Integer)
ports Out
instances Clock[i : 2, j : 2] : Ticker(Gap := Gap * (i + 2 * j))
channels { Clock.Out, Out }
system
instances
	Early : Cell(Gap := 1)
	Late[i : 3] : Cell(Gap := 100)
	Other : Slow(Gap := 1000, Unused := 0)
	Ear : Ear()
channels { Early.Out, Late.Out, Other.Out, Ear.In }
`

func TestWhichInstanceADiagramShows(t *testing.T) {
	u := newUser(t)
	u.openText(twoCells)
	for _, c := range []struct {
		focus, class string
		trail        []string
		want         string
	}{
		{"", "", []string{"Late"}, "Late[1]"},
		{"Late[3].Clock[2,1]", "", []string{"Late"}, "Late[3]"},
		{"Late[3].Clock[2,1]", "", []string{"Early"}, "Early"},
		{"Ear", "Cell", nil, "Early"},
		{"Late[2].Clock[2,1]", "Cell", nil, "Late[2]"},
		{"Late[2].Clock[2,1]", "Ticker", nil, "Late[2].Clock[2,1]"},
		{"", "Ticker", nil, "Early.Clock[1,1]"},
		{"Other", "Ticker", nil, "Other"},
		{"Ear", "Missing", nil, ""},
	} {
		if got, _ := (locator{u.doc.Model(), c.focus}).follow(c.class, c.trail); got.path != c.want {
			t.Errorf("%+v leads to %q", c, got.path)
		}
	}
}

func TestTrafficCountsOneStretch(t *testing.T) {
	var counts traffic
	var at int64
	for i, c := range []struct {
		from, to, count int64
		resting         bool
		first, want     int64
	}{
		{0, 10, 3, false, 0, 3}, {10, 20, 0, false, 0, 3}, {20, 30, 4, true, 0, 7}, {30, 30, 0, true, 0, 7},
		{30, 31, 0, true, 0, 0}, {31, 40, 2, false, 31, 2}, {50, 60, 5, false, 50, 5}, {55, 55, 0, true, 0, 0},
	} {
		f := runner.Frame{Resting: c.resting, Record: debug.Record{From: c.from, To: c.to}}
		if f.Report.Steps = c.to; c.count > 0 {
			f.Record.Traffic = []debug.Traffic{{Name: "Job", Count: c.count}}
		}
		counts.follow(f, at)
		if at = c.to; counts.from != c.first || counts.counts[debug.Traffic{Name: "Job"}] != c.want {
			t.Errorf("after frame %d the traffic is %+v", i, counts)
		}
	}
}

// painted reports whether a colour of either theme shows in a part of a widget.
func (u *user) painted(name colors.Name, in fyne.CanvasObject, at fyne.Position, size fyne.Size) bool {
	picture, corner := u.Canvas().Capture(), u.app.Driver().AbsolutePositionForObject(in).Add(at)
	pair, _ := colors.Of(name)
	for y := range int(size.Height) {
		for x := range int(size.Width) {
			if c := color.NRGBAModel.Convert(picture.At(int(corner.X)+x, int(corner.Y)+y)); c == pair.Pick(false) || c == pair.Pick(true) {
				return true
			}
		}
	}
	return false
}

func TestARunShowsOnItsDiagrams(t *testing.T) {
	u := newUser(t)
	u.openText(twoCells)
	b := u.browser
	tokenAtEar := func() bool {
		at, _ := b.Diagram.Locate(engine.End{Instance: "Ear", Port: "In"})
		return u.painted(colors.Primary, b.Diagram, at.SubtractXY(3, 3), fyne.NewSquareSize(6))
	}
	if tokenAtEar() {
		t.Fatal("there is a message before the run")
	}
	u.choose("Step to the Next Message")
	u.await("the message", func() bool { return len(u.animation.recalled.events) > 0 })
	if !tokenAtEar() {
		t.Error("the last message does not show")
	}
	u.press("Back")
	u.await("the step back", func() bool { return !tokenAtEar() })

	lit := func() bool { return u.painted(colors.Success, b.Board, fyne.Position{}, b.Board.Size()) }
	b.Open(diagram.Subject{Kind: diagram.Statechart, Name: "Ear"}, nil)
	u.await("the current state", lit)
	if u.press("Reset"); lit() {
		t.Error("a state is lit without a run")
	}
}
