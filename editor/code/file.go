package code

import (
	"cmp"
	"slices"

	"sojourn/editor/code/internal/text"
	"sojourn/editor/document"
	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A file is a text with all that the editor remembers about it.
type file struct {
	*text.Buffer
	path     string
	readOnly bool

	anchor, caret int // the selection lies between them
	goal          int // the column that moving up and down aims for, or -1 for the caret's
	scroll        struct{ line, column float32 }
	reveal        reveal

	analysed bool
	marks    []mark // the gravest first
	headings []heading
	stops    []stop
}

// A reveal says how the next drawing scrolls to the caret. It waits until then, since the editor may have no size yet.
type reveal uint8

const (
	stay reveal = iota
	nearest
	centred // if the caret is out of view
)

// A mark is a problem that keeps its place while the text changes.
type mark struct {
	text.Range
	severity syntax.Severity
	message  string
}

// A heading is a row of the outline.
type heading struct {
	text.Range
	name  string
	kind  engine.SymbolKind
	depth int
}

func newFile(path, content string, readOnly bool) *file {
	index := text.New
	if document.IsDrawn(path) {
		index = text.NewTOML
	}
	return &file{Buffer: index(content), path: path, readOnly: readOnly, goal: -1}
}

func rangeOf(s syntax.Span) text.Range { return text.Range{Start: int(s.Start), End: int(s.End)} }

func (f *file) selection() text.Range {
	return text.Range{Start: min(f.anchor, f.caret), End: max(f.anchor, f.caret)}
}

func (f *file) place(anchor, caret int) {
	f.anchor, f.caret, f.goal = f.Snap(anchor), f.Snap(caret), -1
}

// follow takes the content that edits have led to, and returns the lines that changed.
func (f *file) follow(content string, edits []text.Edit) text.Range {
	length := len(f.Text())
	prefix, suffix, selection := length, length, f.selection()
	for _, edit := range edits {
		prefix, suffix = min(prefix, edit.Start), min(suffix, length-edit.End)
		length += len(edit.Text) - (edit.End - edit.Start)
		if selection.Empty() {
			selection = edit.Carry(selection)
		} else {
			selection = text.Range{Start: edit.Before(selection.Start), End: edit.Before(selection.End)}
		}
		for i := range f.marks {
			f.marks[i].Range = edit.Carry(f.marks[i].Range)
		}
		f.carryStops(edit)
		for i := range f.headings {
			f.headings[i].Range = edit.Carry(f.headings[i].Range)
		}
	}
	read := f.Update(content, prefix, suffix)
	if f.caret < f.anchor {
		f.place(selection.End, selection.Start)
	} else {
		f.place(selection.Start, selection.End)
	}
	return read
}

// locate returns where a place is now, although it may be from an older text.
func (f *file) locate(place syntax.Place) text.Range {
	return f.locator()(place)
}

// locator is like locate, but compares the texts only once for many places.
func (f *file) locator() func(syntax.Place) text.Range {
	var source *syntax.Source
	var since text.Edit
	return func(place syntax.Place) text.Range {
		if place.Source != source {
			source, since = place.Source, text.Difference(place.Source.Text, f.Text())
		}
		r := since.Carry(rangeOf(place.Span))
		return text.Range{Start: f.Snap(r.Start), End: f.Snap(r.End)}
	}
}

func (f *file) setAnalysis(problems []syntax.Problem, symbols []engine.Symbol) {
	locate := f.locator()
	f.analysed, f.marks, f.headings = true, nil, nil
	for _, p := range problems {
		if p.Place.Source != nil && p.Place.Path() == f.path {
			f.marks = append(f.marks, mark{locate(p.Place), p.Severity, p.Message})
		}
	}
	slices.SortStableFunc(f.marks, func(a, b mark) int { return cmp.Compare(a.severity, b.severity) })
	var list func([]engine.Symbol, int)
	list = func(symbols []engine.Symbol, depth int) {
		for _, s := range symbols {
			if s.Place.Source != nil {
				f.headings = append(f.headings, heading{locate(s.Place), s.Name, s.Kind, depth})
			}
			list(s.Children, depth+1)
		}
	}
	list(symbols, 0)
}

// marksOn returns the problems that start on a line, the gravest first.
func (f *file) marksOn(line int) (marks []mark) {
	l := f.Line(line)
	for _, m := range f.marks {
		if l.Start <= m.Start && m.Start <= l.End {
			marks = append(marks, m)
		}
	}
	return marks
}

// squiggle returns the line and columns that a mark underlines: on its first line only, and at least one column.
func (f *file) squiggle(m mark) (line, from, to int) {
	start := f.Snap(m.Start)
	line, from = f.LineAt(start), f.Column(start)
	return line, from, max(from+1, f.Column(min(f.Snap(m.End), f.Line(line).End)))
}
