package structure

import (
	"image"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/editor/document"
	"sojourn/editor/internal/schematic"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

const classes = `process class Stage()
ports In, Out
messages In?Job(), Out!Job()
variables
init Run()()
methods Run()() In?Job(); Out!Job()

process class Deaf()
ports In
messages In?Other()
variables
init Run()()
methods Run()() In?Other()

cluster class Shell()
ports
instances
	Core : Stage()
channels

`

const threeStages = classes + `system
instances
	A : Stage()
	B : Stage()
	C : Stage()
	D : Deaf()
channels
	{ A.Out, B.In }
`

// A user works a diagram with the events that Fyne's desktop driver sends.
type user struct {
	testing.TB
	*Diagram
	window   fyne.Window
	refusals []error
}

func newUser(t testing.TB, text string) *user {
	t.Helper()
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	path := filepath.Join(t.TempDir(), "model.poosl")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	doc, err := document.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	u := &user{TB: t, Diagram: NewDiagram()}
	u.OnError = func(err error) { u.refusals = append(u.refusals, err) }
	u.window = test.NewTempWindow(t, u.Diagram)
	u.window.SetPadded(false)
	u.window.Resize(fyne.NewSize(800, 520))
	u.ShowCluster(doc, "")
	return u
}

// placed starts with A, B and C in a row, and D below B. Each is 100 by 60.
func placed(t *testing.T) *user {
	u := newUser(t, threeStages)
	u.apply(document.Change{Name: "Place", Layout: document.Layout{document.SystemSheet: {
		Boxes: map[string]document.Box{"A": {}, "B": {X: 200}, "C": {X: 400}, "D": {X: 200, Y: 200}},
	}}})
	u.Fit()
	return u
}

func (u *user) apply(c document.Change) {
	u.Helper()
	if err := u.doc.Apply(c); err != nil {
		u.Fatal(err)
	}
}

// retype replaces some text as the code editor would, and lets the analysis finish.
func (u *user) retype(old, text string) {
	start := int32(strings.Index(u.text(), old))
	span := syntax.Span{Start: start, End: start + int32(len(old))}
	u.apply(document.Change{Name: "Typing", Edits: []syntax.Edit{{Path: u.doc.Path(), Span: span, Text: text}}})
	u.doc.Analysis()()()
}

func (u *user) hintShown() string {
	_, hint := u.view.Notices()
	return hint
}

func (u *user) hasBanner() bool {
	banner, _ := u.view.Notices()
	return banner != ""
}

func (u *user) text() string { return u.doc.Text(u.doc.Path()) }

func (u *user) wantText(text string, present bool) {
	u.Helper()
	if strings.Contains(u.text(), text) != present || len(u.refusals) > 0 {
		u.Errorf("want %q present: %v; the refusals are %v, and the text is\n%s", text, present, u.refusals, u.text())
	}
}

func (u *user) box(name string) document.Box { return schematic.SheetOf(u.doc, u.class).Boxes[name] }

func (u *user) wantBox(name string, want document.Box) {
	u.Helper()
	if got := u.box(name); got != want {
		u.Errorf("%s is at %+v, want %+v", name, got, want)
	}
}

// at returns where "A" or "A.Out" shows.
func (u *user) at(name string) fyne.Position {
	u.Helper()
	instance, port, _ := strings.Cut(name, ".")
	at, ok := u.Locate(engine.End{Instance: instance, Port: port})
	if !ok {
		u.Fatalf("%s is not drawn", name)
	}
	return at
}

func (u *user) point(x, y int) fyne.Position { return u.view.ToView(image.Pt(x, y)) }

func mouse(at fyne.Position, button desktop.MouseButton, modifier fyne.KeyModifier) *desktop.MouseEvent {
	return &desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: at, AbsolutePosition: at}, Button: button, Modifier: modifier}
}

func (u *user) clickWith(at fyne.Position, button desktop.MouseButton, modifier fyne.KeyModifier) {
	u.view.MouseDown(mouse(at, button, modifier))
	u.view.MouseUp(mouse(at, button, modifier))
}

func (u *user) click(at fyne.Position) { u.clickWith(at, desktop.MouseButtonPrimary, 0) }

func (u *user) pull(from, to fyne.Position) {
	u.view.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: to}, Dragged: fyne.NewDelta(to.X-from.X, to.Y-from.Y)})
}

// hold drags, and leaves the button down.
func (u *user) hold(from, to fyne.Position) {
	u.view.MouseDown(mouse(from, desktop.MouseButtonPrimary, 0))
	middle := fyne.NewPos((from.X+to.X)/2, (from.Y+to.Y)/2)
	u.pull(from, middle)
	u.pull(middle, to)
}

func (u *user) release() {
	u.view.MouseUp(mouse(fyne.Position{}, desktop.MouseButtonPrimary, 0))
	u.view.DragEnd()
}

func (u *user) drag(from, to fyne.Position) {
	u.hold(from, to)
	u.release()
}

func (u *user) key(name fyne.KeyName) {
	u.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: name})
}
func (u *user) write(text string) { test.Type(u.window.Canvas().Focused(), text) }

// frame paints the canvas as Fyne would have it do. The image is reused for the next one.
func (u *user) frame() *image.RGBA {
	surface := test.WidgetRenderer(u.view).Objects()[0].(*canvas.Raster)
	return surface.Generator(int(surface.Size().Width), int(surface.Size().Height)).(*image.RGBA)
}
