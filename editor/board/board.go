// Package board is the widget that shows and edits every kind of diagram but the structure. A kind gives it a
// picture; the board adds notes, the marks of problems, the clipboard, and the way to the code and back.
package board

import (
	"errors"
	"slices"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/canvas"
	"sojourn/editor/internal/kinds"
	"sojourn/editor/internal/notes"
	"sojourn/editor/internal/picture"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

type shell = canvas.Shell

// A Board shows one diagram of a document, edits it, and follows what others do to it.
type Board struct {
	shell
	OnSelected func()                              // the user, or an edit, has changed the selection
	OnChanged  func()                              // it is drawn anew, so its tools and fields are new
	OnOpened   func(diagram.Subject, []diagram.ID) // the user goes to another diagram, and to those parts of it
	OnCode     func(syntax.Place)                  // the user goes to the code
	OnError    func(error)                         // an edit was refused
	OnMessage  func(string)                        // an edit did something that does not show by itself
	OnMenu     func(absolute fyne.Position)        // a right click

	doc      *document.Document
	subject  diagram.Subject
	unlisten func()
	draw     func(*document.Document, *engine.Model, diagram.Subject) (*picture.Picture, error)

	model   *engine.Model // the one that is drawn
	broken  bool          // the text has not parsed since
	picture *picture.Picture
	notes   *notes.Layer // nil if there is no diagram
	absent  error        // why there is none
	marks   map[diagram.ID]Mark
	editing bool // an edit of the board's own is under way

	pickingFor diagram.ID // the element that clicks add to, if any

	view       *canvas.View
	viewed     *document.Document // the last that was not nil
	viewpoints map[diagram.Subject]canvas.Viewpoint
}

var errNoModel = errors.New("no model is open")

// New returns a board that shows nothing.
func New() *Board {
	b := &Board{draw: kinds.Draw, picture: &picture.Picture{Scene: &scene.Scene{}}, absent: errNoModel}
	b.view = canvas.Host(&b.shell, b, gestures{b}, gestures{b})
	return b
}

// ShowDiagram draws a diagram with nothing selected or marked: the whole of it if it can then be read, or else its top left.
// One that the user comes back to from another is as they left it.
// While the text does not parse, it draws the last model that did, under a banner. The document may be nil.
func (b *Board) ShowDiagram(doc *document.Document, s diagram.Subject) {
	b.leaveTyping(doc == b.doc)
	if b.unlisten != nil {
		b.unlisten()
	}
	b.keepViewpoint(doc, s)
	if b.doc, b.subject, b.unlisten, b.marks = doc, s, nil, nil; doc != nil {
		b.unlisten = doc.Listen(b.follow)
		doc.Model()
	}
	b.redraw(nil)
	if earlier, ok := b.viewpoints[s]; ok {
		b.view.SetViewpoint(earlier)
	} else {
		b.view.Present()
	}
	call(b.OnChanged)
}

// keepViewpoint remembers that of the diagram on show, for as long as the next ones are of the same document.
func (b *Board) keepViewpoint(next *document.Document, s diagram.Subject) {
	switch viewpoint, chosen := b.view.Viewpoint(); {
	case next != nil && next != b.viewed:
		b.viewed, b.viewpoints = next, map[diagram.Subject]canvas.Viewpoint{}
	case b.doc != nil && chosen && s != b.subject:
		b.viewpoints[b.subject] = viewpoint
	default:
		delete(b.viewpoints, b.subject)
	}
}

// Subject returns the diagram on show.
func (b *Board) Subject() diagram.Subject { return b.subject }

func call(callback func()) {
	if callback != nil {
		callback()
	}
}

// follow waits for the analysis of typed text. A change of layout belongs with its text, so that cannot wait.
func (b *Board) follow(e document.Event) {
	switch {
	case b.editing:
	case e.Layout:
		b.doc.Model()
		b.update(b.Selection())
	case e.Analysed:
		b.catchUp()
	}
}

// catchUp draws the text as it is now, if that has not been done, and reports whether it had to.
func (b *Board) catchUp() bool {
	if b.doc == nil || b.editing {
		return false
	}
	m := b.doc.Model()
	stale := m.Parses() && m != b.model || m.Parses() == b.broken
	if stale {
		b.update(b.Selection())
	}
	return stale
}

// update draws the diagram anew, and tells of that.
func (b *Board) update(selection []diagram.ID) {
	before := b.Selection()
	b.redraw(selection)
	if call(b.OnChanged); !slices.Equal(before, b.Selection()) {
		call(b.OnSelected)
	}
}

func (b *Board) redraw(selection []diagram.ID) {
	b.model, b.broken, b.notes, b.absent = nil, false, nil, errNoModel
	b.picture = &picture.Picture{Scene: &scene.Scene{}}
	if b.doc != nil && b.subject != (diagram.Subject{}) {
		b.model = b.doc.LastGood()
		known, _ := b.doc.Known()
		b.broken = !known.Parses()
	}
	if b.model != nil {
		var p *picture.Picture
		if p, b.absent = b.draw(b.doc, b.model, b.subject); b.absent == nil {
			b.picture, b.notes = p, notes.Lay(p, b.doc, b.subject)
			describe(p)
		} else {
			b.picture.Hint = sentence(b.absent.Error())
		}
	}
	b.view.SetScene(b.annotated(), b.items(selection))
	b.showNotices()
}

func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if last, _ := utf8.DecodeLastRuneInString(text); !unicode.IsPunct(last) {
		text += "."
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// describe tells the scene how its parts behave.
func describe(p *picture.Picture) {
	items := make(map[diagram.ID]scene.Item, len(p.Parts))
	for i, part := range slices.Backward(p.Parts) {
		items[part.ID] = scene.Item(i + 1)
	}
	p.Scene.Within = map[scene.Item]scene.Item{}
	for i, part := range p.Parts {
		if part.Within != "" {
			p.Scene.Within[scene.Item(i+1)] = items[part.Within]
		}
	}
	for i, n := range p.Scene.Nodes {
		part := p.Part(n.Item)
		p.Scene.Nodes[i].Fixed, p.Scene.Nodes[i].Linkable = part == nil || part.Fixed, part != nil && part.Linkable
	}
}

// editable returns why the diagram cannot be edited now, if it cannot.
func (b *Board) editable() error {
	if b.catchUp(); b.broken {
		return errors.New("correct the syntax error in the text first")
	}
	return b.absent
}

// try makes an edit, draws it, and does what should follow.
func (b *Board) try(edit func() (diagram.Outcome, error)) error {
	b.view.Cancel()
	b.view.Hold()
	if err := b.editable(); err != nil {
		return err
	}
	b.editing = true
	outcome, err := edit()
	if b.editing = false; err != nil {
		return err
	}
	b.doc.Model()
	elsewhere := outcome.Show != diagram.Subject{} && outcome.Show != b.subject
	if elsewhere || outcome.Select == nil {
		b.update(b.Selection())
	} else {
		b.update(outcome.Select)
		b.view.Reveal()
	}
	if outcome.Message != "" && b.OnMessage != nil {
		b.OnMessage(outcome.Message)
	}
	if elsewhere && b.OnOpened != nil {
		b.OnOpened(outcome.Show, outcome.Select)
	}
	if outcome.Pick && b.only() != nil {
		b.pickFor(b.only().ID)
	}
	if outcome.Type && (!elsewhere || b.subject == outcome.Show) {
		b.StartTyping()
	}
	return nil
}

// change is try for a gesture or a command: it ends the typing first, and reports a refusal.
func (b *Board) change(edit func() (diagram.Outcome, error)) bool {
	if b.view.CommitText() != nil {
		return false // the entry shows why
	}
	return b.accept(b.try(edit))
}

// accept reports an error, and returns whether there was none.
func (b *Board) accept(err error) bool {
	if err != nil && b.OnError != nil {
		b.OnError(err)
	}
	return err == nil
}
