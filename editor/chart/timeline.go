package chart

import (
	"fmt"
	"image"
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/engine/debug"
)

// A Timeline is a widget that shows variables and what each process was doing, over model time.
type Timeline struct {
	surface
	tracks
	OnSeek    func(step int64)
	OnProcess func(path string) // its name was clicked

	across, down scroll  // across is in model time since the start
	window       float64 // the time in sight, or 0 for all
	following    bool    // it keeps the present in sight
	nameWidth    int
	plan         timelinePlan
}

// NewTimeline returns an empty chart.
func NewTimeline() *Timeline {
	t := &Timeline{OnSeek: func(int64) {}, OnProcess: func(string) {}}
	t.init(t, t)
	t.Clear()
	return t
}

// Clear forgets the run, but not which variables to show.
func (t *Timeline) Clear() {
	t.tracks = tracks{variables: t.variables, byProcess: map[string]*track{}}
	for _, v := range t.variables {
		v.marks = nil
	}
	t.window, t.following, t.down = 0, true, scroll{}
	t.Refresh()
}

// Forget drops what it holds, for the next news to replace it.
func (t *Timeline) Forget() { t.begun = false }

// Empty reports whether it knows of no process.
func (t *Timeline) Empty() bool { return len(t.processes) == 0 }

// Add takes news of the run.
func (t *Timeline) Add(n News) {
	start, count, before, end := t.start, len(t.processes), t.now, t.to
	t.take(n)
	t.across.offset += start - t.start
	t.following = t.following || t.now != before && t.now <= end
	if len(t.processes) != count {
		t.measureNames()
	}
	t.Refresh()
}

func (t *Timeline) measureNames() {
	t.nameWidth = 0
	for _, track := range t.all() {
		t.nameWidth = max(t.nameWidth, plainFont.Width(track.name))
	}
}

// Variables returns the names of those that it shows.
func (t *Timeline) Variables() (names []string) {
	for _, v := range t.variables {
		names = append(names, v.name)
	}
	return names
}

// AddVariable gives a variable a row, which later news fills.
func (t *Timeline) AddVariable(name string) {
	if t.variable(name) < 0 {
		t.variables, t.down.offset = append(t.variables, &track{name: name, variable: true}), 0
		t.variablesChanged()
	}
}

// RemoveVariable takes its row away.
func (t *Timeline) RemoveVariable(name string) {
	if i := t.variable(name); i >= 0 {
		t.variables = slices.Delete(t.variables, i, i+1)
		t.variablesChanged()
	}
}

func (t *Timeline) variablesChanged() {
	t.measureNames()
	t.Refresh()
}

// Fit shows all the time that it holds.
func (t *Timeline) Fit() {
	t.window, t.following = 0, true
	t.Refresh()
}

func (t *Timeline) pan(dx, dy float64) {
	t.across.moveBy(dx * t.plan.perPixel())
	t.down.moveBy(dy)
}

// zoom keeps the time at a point in place, or else the present if that is in sight.
func (t *Timeline) zoom(factor float64, at image.Point) {
	const finest = 1e-10 // of the time itself, so that pixels still differ
	p := t.plan
	pivot := p.time(at.X)
	if at.X < p.body.Min.X {
		if pivot = t.present; pivot < p.from || pivot > p.to+p.perPixel() {
			pivot = (p.from + p.to) / 2
		}
	}
	room := max(t.across.room/factor, finest*t.last)
	t.across.offset = pivot - t.start - (pivot-p.from)*room/t.across.room
	if t.window = room; room >= t.across.total {
		t.window = 0
	}
	t.across.room = room
}

func (t *Timeline) scrolled() { t.following = t.across.atEnd() && t.now == t.to }

func (t *Timeline) key(name fyne.KeyName) bool {
	stride := float64(t.plan.body.Dx()) / 8
	switch name {
	case fyne.KeyLeft:
		t.pan(-stride, 0)
	case fyne.KeyRight:
		t.pan(stride, 0)
	case fyne.KeyUp:
		t.pan(0, -processHeight)
	case fyne.KeyDown:
		t.pan(0, processHeight)
	case fyne.KeyPageUp:
		t.pan(0, -t.down.room)
	case fyne.KeyPageDown:
		t.pan(0, t.down.room)
	case fyne.KeyHome:
		t.across.moveTo(0)
	case fyne.KeyEnd:
		t.across.moveTo(t.across.total)
	case fyne.Key0:
		t.window = 0
		t.across.room = t.across.total
	default:
		return false
	}
	t.scrolled()
	return true
}

// trackAt returns the track on whose row a point lies, or nil.
func (t *Timeline) trackAt(at image.Point) *track {
	for track, row := range t.rows(t.plan) {
		if row.Min.Y <= at.Y && at.Y < min(row.Max.Y, t.plan.body.Max.Y) && at.Y >= t.plan.body.Min.Y && at.X < row.Max.X {
			return track
		}
	}
	return nil
}

func (t *Timeline) tap(at image.Point) {
	switch track := t.trackAt(at); {
	case at.X >= t.plan.body.Min.X:
		if t.begun && at.Y < t.plan.body.Max.Y {
			t.OnSeek(t.stepAt(t.plan.time(at.X)))
		}
	case track == nil:
	case !track.variable:
		t.OnProcess(track.name)
	case at.X < removeRoom:
		t.RemoveVariable(track.name)
	}
}

func (t *Timeline) menu(at image.Point) []*fyne.MenuItem {
	items := []*fyne.MenuItem{fyne.NewMenuItem("Show All Time", t.Fit)}
	if track := t.trackAt(at); track != nil && track.variable {
		items = append(items, fyne.NewMenuItem("Remove "+track.name, func() { t.RemoveVariable(track.name) }))
	}
	return items
}

var statusWords = [...]string{debug.Ready: "ready", debug.Waiting: "waiting for time", debug.Blocked: "blocked", debug.Finished: "finished"}

func (t *Timeline) tip(at image.Point) string {
	track, time := t.trackAt(at), t.plan.time(at.X)
	if track == nil {
		return ""
	}
	i := track.at(time)
	if at.X < t.plan.body.Min.X || i < 0 || time > t.last {
		return track.name
	}
	m := track.marks[i]
	when := fmt.Sprintf("\nfrom time %s to %s", number(max(m.time, t.start), 10), number(track.end(i, t.last), 10))
	switch {
	case track.variable:
		return track.name + " = " + exact(m.value) + when
	case m.doing == "":
		return track.name + ": " + statusWords[m.status] + when
	}
	return track.name + ": " + statusWords[m.status] + " in " + m.doing + when
}
