package board

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

const model = `process class P() ports messages variables init A()()
methods
	A()() delay 1; B()()
	B()() delay 2; A()()
	C()() skip
system instances p : P() channels
`

var subject = diagram.Subject{Kind: diagram.Statechart, Name: "P"}

// A toy is a kind of diagram with known places. Each method of P is a box of 100 by 60, at x = 0, 200 and 400
// unless it is pinned. A frame holds A and B, and an arrow joins them. It records the edits that it does not make.
type toy struct {
	doc   *document.Document
	calls *[]string
}

func (k toy) record(format string, values ...any) (diagram.Outcome, error) {
	*k.calls = append(*k.calls, fmt.Sprintf(format, values...))
	return diagram.Outcome{}, nil
}

func (k toy) replace(span syntax.Span, text string) error {
	return k.doc.Apply(document.Change{Name: "Edit", Edits: []syntax.Edit{{Path: k.doc.Path(), Span: span, Text: text}}})
}

func (k toy) draw(doc *document.Document, m *engine.Model, s diagram.Subject) (*picture.Picture, error) {
	class := m.Class(s.Name)
	if class == nil {
		return nil, errors.New("there is no such class")
	}
	p := &picture.Picture{Scene: &scene.Scene{}, Editor: k, Whole: diagram.Element{Title: "Toy"}}
	box := func(part picture.Part, r image.Rectangle) {
		item := p.Add(part)
		p.Scene.Nodes = append(p.Scene.Nodes, scene.Node{Item: item, Rect: r})
		p.Scene.Shapes = append(p.Scene.Shapes, scene.Box{Item: item, Rect: r, Fill: colors.State, Outline: colors.Ink})
	}
	box(picture.Part{Element: diagram.Element{ID: "frame", Opens: diagram.Subject{Kind: diagram.Classes}}}, image.Rect(-40, -40, 340, 100))
	for i, method := range class.Process.Methods {
		name, at := method.Name.Name, image.Pt(200*i, 0)
		if pinned, ok := doc.Layout()[document.SheetName(s)].Boxes[name]; ok {
			at = image.Pt(pinned.X, pinned.Y)
		}
		field := diagram.Field{Value: name, Set: func(text string) (diagram.ID, error) {
			if strings.Contains(text, " ") {
				return "", errors.New("a name has no spaces")
			}
			return diagram.ID(text), k.replace(method.Name.Span, text)
		}}
		part := picture.Part{Linkable: true, Inline: &picture.Inline{Field: field, Over: image.Rect(0, 0, 100, 20).Add(at)}}
		part.Element = diagram.Element{ID: diagram.ID(name), Title: name, Place: class.Place.Source.At(method.Span), Fields: []diagram.Field{field}}
		if i < 2 {
			part.Within = "frame"
		}
		box(part, image.Rect(0, 0, 100, 60).Add(at))
	}
	arrow := p.Add(picture.Part{Element: diagram.Element{ID: "arrow", Place: class.Place.Source.At(class.Process.Methods[0].Body.Extent())}})
	p.Scene.Shapes = append(p.Scene.Shapes, scene.Path{Item: arrow, Points: []image.Point{{100, 10}, {200, 10}}, Color: colors.Ink, End: scene.OpenArrow})
	p.Tools = []diagram.Tool{{
		Title: "Step", Fits: func(on diagram.ID) bool { return on == "arrow" },
		Use: func(at diagram.Spot) (diagram.Outcome, error) { return k.record("step on %s", at.On) },
	}}
	return p, nil
}

func (k toy) Move(boxes map[diagram.ID]image.Rectangle, to diagram.Spot) (diagram.Outcome, error) {
	layout := k.doc.Layout()
	sheet := layout[document.SheetName(subject)].Clone()
	for id, r := range boxes {
		sheet.Boxes[string(id)] = document.Box{X: r.Min.X, Y: r.Min.Y}
	}
	layout[document.SheetName(subject)] = sheet
	outcome, _ := k.record("move %v onto %q", boxes, to.On)
	return outcome, k.doc.Apply(document.Change{Name: "Move", Layout: layout})
}

func (k toy) Offer(_ diagram.ID, to diagram.Spot) string {
	if len(to.On) == 1 {
		return "Call"
	}
	return ""
}

func (k toy) Link(from diagram.ID, to diagram.Spot) (diagram.Outcome, error) {
	return k.record("link %s to %s", from, to.On)
}

func (k toy) Delete(ids []diagram.ID) error {
	for _, method := range k.doc.Model().Class("P").Process.Methods {
		if slices.Equal(ids, []diagram.ID{diagram.ID(method.Name.Name)}) {
			return k.replace(method.Span, "")
		}
	}
	return errors.New("that stays")
}

func (k toy) Copy(ids []diagram.ID) string { return fmt.Sprint(ids) }

func (k toy) Paste(text string, _ diagram.Spot) (diagram.Outcome, error) {
	return k.record("paste %s", text)
}

// A user works a board with the events that Fyne's desktop driver sends.
type user struct {
	testing.TB
	*Board
	window fyne.Window
	calls  []string // of the toy and of the board's callbacks
}

func newUser(t testing.TB) *user {
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	path := filepath.Join(t.TempDir(), "model.poosl")
	if err := os.WriteFile(path, []byte(model), 0o600); err != nil {
		t.Fatal(err)
	}
	doc, err := document.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	u := &user{TB: t, Board: New()}
	u.draw = toy{doc, &u.calls}.draw
	u.OnError = func(err error) { u.calls = append(u.calls, "error: "+err.Error()) }
	u.OnCode = func(p syntax.Place) { u.calls = append(u.calls, "code: "+p.Source.Text[p.Start:p.End]) }
	u.OnOpened = func(s diagram.Subject, _ []diagram.ID) { u.calls = append(u.calls, "open "+s.String()) }
	u.window = test.NewTempWindow(t, u.Board)
	u.window.SetPadded(false)
	u.window.Resize(fyne.NewSize(700, 600))
	u.ShowDiagram(doc, subject)
	return u
}

func (u *user) wantCalls(want ...string) {
	u.Helper()
	if !slices.Equal(u.calls, want) {
		u.Errorf("the calls are %q, want %q", u.calls, want)
	}
	u.calls = nil
}

func (u *user) wantSelected(want ...diagram.ID) {
	u.Helper()
	if !slices.Equal(u.Selection(), want) {
		u.Errorf("the selection is %q, want %q", u.Selection(), want)
	}
}

func (u *user) text() string { return u.doc.Text(u.doc.Path()) }

// retype replaces some text as the code editor would, and lets the analysis finish.
func (u *user) retype(old, text string) {
	u.Helper()
	start := int32(strings.Index(u.text(), old))
	if err := (toy{doc: u.doc}).replace(syntax.Span{Start: start, End: start + int32(len(old))}, text); err != nil {
		u.Fatal(err)
	}
	u.doc.Analysis()()()
}

func (u *user) stored() []document.Note { return u.doc.Layout()[document.SheetName(subject)].Notes }

func (u *user) rect(id diagram.ID) image.Rectangle { return u.picture.Scene.Body(u.picture.Item(id)) }

func (u *user) mouse(at image.Point) *desktop.MouseEvent {
	return &desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: u.view.ToView(at)}, Button: desktop.MouseButtonPrimary}
}

func (u *user) click(x, y int) {
	e := u.mouse(image.Pt(x, y))
	u.view.MouseDown(e)
	u.view.MouseUp(e)
}

func (u *user) doubleClick(x, y int) {
	u.click(x, y)
	u.click(x, y)
	u.view.DoubleTapped(&u.mouse(image.Pt(x, y)).PointEvent)
}

// hold drags, and leaves the button down.
func (u *user) hold(from, to image.Point) {
	u.view.MouseDown(u.mouse(from))
	u.view.Dragged(&fyne.DragEvent{PointEvent: u.mouse(to).PointEvent})
}

func (u *user) drag(from, to image.Point) {
	u.hold(from, to)
	u.view.DragEnd()
}

func (u *user) key(name fyne.KeyName) {
	u.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: name})
}

func (u *user) enter(text string) {
	test.Type(u.window.Canvas().Focused(), text)
	u.key(fyne.KeyReturn)
}

func (u *user) isTyping() bool { return test.WidgetRenderer(u.view).Objects()[1].Visible() }

// shows reports whether the canvas has a colour at a point of the scene, or just beside it.
func (u *user) shows(name colors.Name, x, y int) bool {
	surface := test.WidgetRenderer(u.view).Objects()[0].(*canvas.Raster)
	frame, at := surface.Generator(int(surface.Size().Width), int(surface.Size().Height)), u.view.ToView(image.Pt(x, y))
	for i := range 25 {
		if color.NRGBAModel.Convert(frame.At(int(at.X)+i%5-2, int(at.Y)+i/5-2)) == colors.Light(name) {
			return true
		}
	}
	return false
}
