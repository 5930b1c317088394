// Package code is the editor for POOSL text, and for the TOML of drawn models.
//
// The document owns the text and its history. Every command becomes a [document.Change], and the editor
// learns of the result as it does of anyone's edits: by the document's events. Typing re-reads only the lines
// that it touches and draws only those in view; whatever needs the model waits for the document's analysis or for a command.
package code

import (
	"time"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"sojourn/editor/code/internal/text"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// An Editor shows one file of a document at a time, with a find bar, pop-ups and an outline.
type Editor struct {
	widget.BaseWidget

	OnNavigated func(path string) // the editor has gone to another file, other than by ShowFile
	OnError     func(error)       // the document refused an edit
	// OnBreakpoint is called when the user asks for a breakpoint on a line, counted from 1, or to take one away.
	OnBreakpoint func(path string, line int)

	doc     *document.Document
	top     string // the document's path, which Save As changes
	stop    func() // ends the listening to doc
	files   map[string]*file
	file    *file // never nil: without a document it is empty and read-only
	history []jump

	next   []syntax.Place // the statements that a run stands at
	failed bool

	page       *page
	finder     *finder
	prompt     *prompt
	outline    *outline
	status     *status
	completion completion
	tip        tip
	view       *fyne.Container

	focused, shift bool
	editing        bool // the document's events come from our own command, which goes on to place the caret

	// The clock, which tests replace.
	now   func() time.Time
	after func(time.Duration, func()) (cancel func())
}

var (
	_ fyne.Tabbable     = (*Editor)(nil)
	_ fyne.Shortcutable = (*Editor)(nil)
	_ desktop.Keyable   = (*Editor)(nil)
)

// NewEditor returns an editor that is empty until it is shown a file.
func NewEditor() *Editor {
	e := &Editor{file: newFile("", "", true), now: time.Now, after: afterOnMain}
	e.ExtendBaseWidget(e)
	e.page, e.finder, e.prompt, e.outline, e.status = newPage(e), newFinder(e), newPrompt(e), newOutline(e), newStatus(e)
	e.view = container.New(frame{e}, e.page, e.outline.view, e.finder.view, e.prompt.view, e.status.view)
	return e
}

func afterOnMain(delay time.Duration, f func()) (cancel func()) {
	cancelled := false
	timer := time.AfterFunc(delay, func() {
		fyne.Do(func() {
			if !cancelled {
				f()
			}
		})
	})
	return func() {
		cancelled = true
		timer.Stop()
	}
}

// CreateRenderer is for Fyne.
func (e *Editor) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(e.view) }

// ShowFile edits a file of a document, with the caret and the scroll position that it last had there.
// A nil document empties the editor.
func (e *Editor) ShowFile(doc *document.Document, path string) {
	if doc != e.doc {
		if e.doc != nil {
			e.stop()
		}
		e.doc, e.files, e.history = doc, map[string]*file{}, nil
		if doc != nil {
			e.top, e.stop = doc.Path(), doc.Listen(e.changed)
		}
	}
	f := newFile("", "", true)
	if doc != nil {
		e.followSaveAs()
		f = e.open(path)
	}
	if f != e.file {
		e.file = f
		e.prompt.view.Hide()
		e.dismiss()
		e.finder.search()
	}
	e.readAnalysis()
	e.rearrange()
}

func (e *Editor) open(path string) *file {
	f, content := e.files[path], e.doc.Text(path)
	if f == nil || f.Text() != content {
		stale := f
		f = newFile(path, content, false)
		if e.files[path] = f; stale != nil {
			f.stops = stale.stops
			f.carryStops(text.Difference(stale.Text(), content))
		}
	}
	f.readOnly = e.doc.ReadOnly(path)
	return f
}

// followSaveAs keeps the caret of a file that has got another name.
func (e *Editor) followSaveAs() {
	old := e.top
	e.top = e.doc.Path()
	f := e.files[old]
	if old == e.top || f == nil {
		return
	}
	delete(e.files, old)
	e.files[e.top], f.path = f, e.top
	if content := e.doc.Text(e.top); content != f.Text() {
		e.follow(f, []text.Edit{text.Difference(f.Text(), content)}, false)
	}
}

// Path returns the file that is shown, or "".
func (e *Editor) Path() string { return e.file.path }

// Caret returns the caret's line, and its column in characters, both from 1.
func (e *Editor) Caret() (line, column int) {
	f := e.file
	n := f.LineAt(f.caret)
	return n + 1, utf8.RuneCountInString(f.Text()[f.Line(n).Start:f.caret]) + 1
}

// CaretPlace returns the caret as an empty place in the text as it is.
func (e *Editor) CaretPlace() syntax.Place {
	caret := int32(e.file.caret)
	return syntax.NewSource(e.file.path, e.file.Text()).At(syntax.Span{Start: caret, End: caret})
}

// GoTo shows a place in any file of the document, with the caret at its start. A span within one line is selected.
func (e *Editor) GoTo(place syntax.Place) {
	if e.doc == nil || place.Source == nil {
		return
	}
	e.remember()
	e.navigate(place.Path())
	r := e.file.locate(place)
	if e.file.LineAt(r.Start) != e.file.LineAt(r.End) {
		r.End = r.Start
	}
	e.jumpTo(r.End, r.Start)
}

func (e *Editor) navigate(path string) {
	if path == e.file.path {
		return
	}
	e.ShowFile(e.doc, path)
	if e.OnNavigated != nil {
		e.OnNavigated(path)
	}
}

// changed follows the document.
func (e *Editor) changed(event document.Event) {
	e.followSaveAs()
	edits := map[string][]text.Edit{}
	for _, edit := range event.Edits {
		edits[edit.Path] = append(edits[edit.Path], text.Edit{Range: rangeOf(edit.Span), Text: edit.Text})
	}
	if event.Replayed && e.focused && len(edits) > 0 && edits[e.file.path] == nil {
		// Undo must not change text out of sight.
		defer func() {
			last := event.Edits[len(event.Edits)-1]
			e.navigate(last.Path)
			end := int(last.Start) + len(last.Text)
			e.jumpTo(end, end)
		}()
	}
	for path, f := range e.files {
		if edits[path] != nil {
			e.follow(f, edits[path], event.Replayed)
		}
	}
	e.followGenerated()
	if e.editing {
		return
	}
	if len(edits) > 0 {
		e.dismiss()
	}
	if event.Analysed {
		e.readAnalysis()
		e.suggest()
	}
	e.redraw()
}

// followGenerated takes the POOSL of a drawn model when that has been generated anew.
func (e *Editor) followGenerated() {
	path := e.doc.GeneratedPath()
	if f, content := e.files[path], e.doc.Text(path); f != nil && f.Text() != content {
		e.follow(f, []text.Edit{text.Difference(f.Text(), content)}, false)
	}
}

// follow brings a file up to date with edits that were done one after the other.
func (e *Editor) follow(f *file, edits []text.Edit, replayed bool) {
	length, lines, above := len(f.Text()), f.Lines(), f.LineAt(edits[len(edits)-1].End) < int(f.scroll.line)
	read := f.follow(e.doc.Text(f.path), edits)
	if f == e.file {
		e.finder.Update(f.Buffer, read, len(f.Text())-length)
	}
	for i := range e.history {
		for _, edit := range edits {
			if j := &e.history[i]; j.file == f {
				j.offset = edit.Before(j.offset)
			}
		}
	}
	if replayed {
		// A change to many lines, such as formatting, has no one place: a caret among them stays.
		last := edits[len(edits)-1]
		if f.LineAt(edits[0].Start) == f.LineAt(last.Start) || f.caret < read.Start || f.caret > read.End {
			f.place(last.Start+len(last.Text), last.Start+len(last.Text))
		}
		f.reveal = centred
	} else if above {
		f.scroll.line += float32(f.Lines() - lines)
	}
}

// readAnalysis takes the problems and the outline from the latest model. It never loads one.
func (e *Editor) readAnalysis() {
	if f := e.file; e.doc != nil {
		// What we have has followed the edits one by one, which places it better than an older model can.
		if model, current := e.doc.Known(); model != nil && (current || !f.analysed) {
			var symbols []engine.Symbol
			if !f.IsTOML() {
				symbols = model.Outline(f.path)
			}
			f.setAnalysis(e.doc.Problems(), symbols)
		}
	}
	e.outline.list.Refresh()
}

// dismiss takes away whatever was about the last action only.
func (e *Editor) dismiss() {
	e.completion, e.status.notice = completion{}, ""
	e.tip.hide()
}

func (e *Editor) redraw() {
	e.page.draw()
	e.status.update()
	e.finder.updateCount()
	e.outline.followCaret()
}

// rearrange is for when a bar or the outline has come or gone.
func (e *Editor) rearrange() {
	e.view.Layout.Layout(e.view.Objects, e.view.Size())
	e.redraw()
}

func (e *Editor) canvas() fyne.Canvas { return fyne.CurrentApp().Driver().CanvasForObject(e) }

func (e *Editor) focus(target fyne.Focusable) {
	if c := e.canvas(); c != nil {
		c.Focus(target)
	}
}

// FocusGained is for Fyne.
func (e *Editor) FocusGained() {
	e.focused = true
	e.redraw()
}

// FocusLost is for Fyne.
func (e *Editor) FocusLost() {
	e.focused, e.shift, e.completion = false, false, completion{}
	e.tip.hide()
	e.endTyping()
	e.redraw()
}

// A frame lays out the editor's parts.
type frame struct{ *Editor }

func (frame) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(240, 120) }

func (f frame) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	put := func(o fyne.CanvasObject, x, y, width, height float32) {
		o.Move(fyne.NewPos(x, y))
		o.Resize(fyne.NewSize(width, height))
	}
	top, bottom, right := float32(0), size.Height-statusHeight, size.Width
	for _, bar := range []fyne.CanvasObject{f.finder.view, f.prompt.view} {
		if bar.Visible() {
			height := whole(bar.MinSize().Height)
			put(bar, 0, top, size.Width, height)
			top += height
		}
	}
	if f.outline.fit(size.Width) {
		right -= outlineWidth
		put(f.outline.view, right, top, outlineWidth, bottom-top)
	}
	put(f.page, 0, top, right, bottom-top)
	put(f.status.view, 0, bottom, size.Width, statusHeight)
}
