package panel

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

const noProblemsHint = "No problems. Errors and warnings in the model, run-time errors, and the notes of a finished run will appear here."

// Problems is a list of what is wrong, beside the full text of the chosen entry.
type Problems struct {
	View     fyne.CanvasObject
	OnChosen func(syntax.Place) // the user clicked an entry that has a place

	entries []entry
	folder  string // of the model, with a separator at the end; paths are shown relative to it
	list    *ui.List
	message *widget.Label
	detail  *widget.Label
	scroll  *container.Scroll
	hint    *ui.Hint
}

type entry struct {
	syntax.Problem
	detail string       // the source line, the caret and any stack
	named  syntax.Place // with which the text of a note begins
}

// A problemRow takes clicks itself, since a list tells nothing of a click on its selected row.
type problemRow struct {
	signedRow
	problems *Problems
	index    int
}

func newProblemRow(p *Problems) *problemRow {
	r := &problemRow{problems: p}
	r.init(ui.Margin)
	r.ExtendBaseWidget(r)
	return r
}

func (r *problemRow) Tapped(*fyne.PointEvent) {
	r.problems.list.Select(r.index)
	r.problems.goToSelected()
}

func (p *Problems) goToSelected() {
	if i := p.list.Selected(); i >= 0 {
		if place := cmp.Or(p.entries[i].Place, p.entries[i].named); place.Source != nil {
			p.OnChosen(place)
		}
	}
}

// Keys returns the list, for the focus.
func (p *Problems) Keys() fyne.Focusable { return p.list }

// NewProblems returns an empty list.
func NewProblems() *Problems {
	p := &Problems{
		OnChosen: func(syntax.Place) {},
		message:  &widget.Label{Wrapping: fyne.TextWrapWord, Selectable: true},
		detail:   &widget.Label{TextStyle: monospace, Selectable: true},
	}
	p.list = ui.NewList(
		func() int { return len(p.entries) },
		func() fyne.CanvasObject { return newProblemRow(p) },
		func(i widget.ListItemID, row fyne.CanvasObject) {
			row.(*problemRow).index = i
			p.entries[i].showOn(&row.(*problemRow).signedRow)
		},
	)
	p.list.HideSeparators = true
	p.list.OnSelected = p.explain
	p.list.OnKey = func(key fyne.KeyName) bool {
		if isEnter(key) {
			p.goToSelected()
		}
		return isEnter(key)
	}
	p.scroll = container.NewScroll(ui.Inset(ui.Margin/2, 0, container.New(explanationLayout{p}, p.message, p.detail)))
	p.hint = ui.NewHint(noProblemsHint, ui.Dock(ui.Left, 520, p.list, p.scroll))
	p.View = p.hint.View
	return p
}

// Set lists what went wrong in a run, then the run's notes, then the problems of the model at path.
// The notes may name places in the files. It returns the number of entries.
func (p *Problems) Set(path string, files []engine.File, problems []syntax.Problem, report engine.Report, err error) int {
	p.entries, p.folder = nil, filepath.Dir(path)+string(filepath.Separator)
	if report.Error != nil {
		p.entries = append(p.entries, failure(report.Error))
	}
	if err != nil {
		p.entries = append(p.entries, failure(err))
	}
	for _, fault := range report.Faults {
		p.entries = append(p.entries, failure(fault))
	}
	for _, note := range Notes(report) {
		message, detail, _ := strings.Cut(note, foldMark)
		p.entries = append(p.entries, entry{syntax.Problem{Severity: syntax.Note, Message: p.relative(message)}, detail, leadingPlace(message, files)})
	}
	for _, problem := range problems {
		p.entries = append(p.entries, entry{Problem: problem, detail: problem.Place.Excerpt()})
	}

	p.list.UnselectAll()
	if len(p.entries) == 0 {
		p.hint.Set(noProblemsHint)
		return 0
	}
	p.hint.Set("")
	p.list.Refresh()
	p.list.Select(0)
	return len(p.entries)
}

// leadingPlace returns the place in one of the files with which a note begins, as FILE:LINE:COLUMN, or else none.
func leadingPlace(note string, files []engine.File) syntax.Place {
	for _, file := range files {
		source := file.Source
		rest, ok := strings.CutPrefix(note, source.Path+":")
		var line, column int
		if n, _ := fmt.Sscanf(rest, "%d:%d", &line, &column); !ok || n == 0 {
			continue
		}
		at := func(offset int) syntax.Place { return source.At(syntax.Span{Start: int32(offset), End: int32(offset)}) }
		offset := sort.Search(len(source.Text), func(offset int) bool {
			for offset > 0 && !utf8.RuneStart(source.Text[offset]) {
				offset--
			}
			l, c := at(offset).Position()
			return l > line || l == line && c >= column
		})
		return at(offset)
	}
	return syntax.Place{}
}

// Notes returns what an ended run has to say besides its monitors: the results of its plain observers,
// and the engine's notes.
func Notes(report engine.Report) (notes []string) {
	for _, remark := range report.Remarks {
		notes = append(notes, remark.Name+": "+remark.Text)
	}
	routine := fold(report.Notes, "; it is only idle", "Processes are idle, for lack of work")
	return append(notes, fold(routine, " not reached the accuracy: ", "Monitors have not reached their accuracy")...)
}

// foldMark ends the title of a note that stands for several. They follow, one on a line.
const foldMark = ":\n\n"

// fold puts one note in the place of those that hold a phrase, if they are so many that they would bury the rest.
func fold(notes []string, phrase, title string) []string {
	const mostAlike = 3
	isAlike := func(note string) bool { return strings.Contains(note, phrase) }
	alike := slices.DeleteFunc(slices.Clone(notes), func(note string) bool { return !isAlike(note) })
	if len(alike) <= mostAlike {
		return notes
	}
	rest := slices.DeleteFunc(slices.Clone(notes), isAlike)
	return slices.Insert(rest, slices.IndexFunc(notes, isAlike), title+foldMark+strings.Join(alike, "\n"))
}

func failure(err error) entry {
	var inModel *engine.RunError
	if !errors.As(err, &inModel) {
		return entry{Problem: syntax.Problem{Message: err.Error()}}
	}
	detail := strings.Trim(strings.TrimPrefix(inModel.Detail(), inModel.Error()), "\n")
	return entry{Problem: syntax.Problem{Place: inModel.Place, Message: inModel.Message}, detail: detail}
}

func (e entry) showOn(row *signedRow) {
	text := OneLine(e.Message)
	if line, _ := e.Place.Position(); line > 0 {
		text = fmt.Sprintf("%s:%d: %s", filepath.Base(e.Place.Path()), line, text)
	}
	row.set([...]sign{syntax.Error: errorSign, syntax.Warning: warningSign, syntax.Note: noteSign}[e.Severity], text)
}

func (p *Problems) explain(i widget.ListItemID) {
	e := p.entries[i]
	message := e.Message
	if e.Place.Source != nil {
		message = e.Error()
	}
	p.message.SetText(p.relative(message))
	p.detail.SetText(p.relative(e.detail))
	p.scroll.Offset = fyne.Position{}
	p.scroll.Refresh()
}

// An explanationLayout wraps the message to the part in sight, however wide the source line below it is.
type explanationLayout struct{ *Problems }

func (l explanationLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	return l.detail.MinSize().AddWidthHeight(0, l.message.MinSize().Height)
}

func (l explanationLayout) Layout([]fyne.CanvasObject, fyne.Size) {
	width := l.scroll.Size().Width - ui.Margin
	l.message.Resize(fyne.NewSize(width, l.message.Size().Height)) // its height follows from its width
	l.message.Resize(fyne.NewSize(width, l.message.MinSize().Height))
	l.detail.Move(fyne.NewPos(0, l.message.Size().Height))
	l.detail.Resize(l.detail.MinSize())
}

// relative drops the model's folder from the paths that start a word of text.
func (p *Problems) relative(text string) string {
	if filepath.Dir(p.folder) == p.folder { // the root
		return text
	}
	return strings.NewReplacer(" "+p.folder, " ", "("+p.folder, "(", "\n"+p.folder, "\n").Replace(strings.TrimPrefix(text, p.folder))
}
