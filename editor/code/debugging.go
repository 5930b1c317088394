package code

import (
	"cmp"
	"image/color"
	"slices"
	"strings"

	"sojourn/editor/code/internal/text"
	"sojourn/engine/syntax"
)

// A Breakpoint is a sign in the gutter, which stays with its line while the text changes.
type Breakpoint struct {
	ID   int
	Path string
	Line int  // from 1
	Idle bool // it is switched off, or cannot work
}

// A stop is a Breakpoint that holds on to the first word of its line.
type stop struct {
	id, offset int
	idle       bool
}

// SetBreakpoints replaces the breakpoints of all the document's files.
func (e *Editor) SetBreakpoints(breakpoints []Breakpoint) {
	for _, f := range e.files {
		f.stops = nil
	}
	for _, b := range breakpoints {
		f := e.open(b.Path)
		line := f.Line(max(0, min(b.Line, f.Lines())-1))
		f.stops = append(f.stops, stop{b.ID, line.End - len(strings.TrimLeft(f.Slice(line), " \t")), b.Idle})
	}
	e.page.draw()
}

// Breakpoints returns the breakpoints where they are now, in the order of their IDs.
func (e *Editor) Breakpoints() (breakpoints []Breakpoint) {
	for path, f := range e.files {
		for _, s := range f.stops {
			breakpoints = append(breakpoints, Breakpoint{s.id, path, f.LineAt(s.offset) + 1, s.idle})
		}
	}
	slices.SortFunc(breakpoints, func(a, b Breakpoint) int { return cmp.Compare(a.ID, b.ID) })
	return breakpoints
}

func (f *file) stopsOn(line int) []stop {
	return slices.DeleteFunc(slices.Clone(f.stops), func(s stop) bool { return f.LineAt(s.offset) != line })
}

func (f *file) carryStops(edit text.Edit) {
	for i := range f.stops {
		f.stops[i].offset = edit.After(f.stops[i].offset)
	}
}

func (e *Editor) toggleBreakpoint(line int) {
	if e.OnBreakpoint != nil && e.doc != nil && line < e.file.Lines() {
		e.OnBreakpoint(e.file.path, line+1)
	}
}

// SetNext highlights the statements that a run stands at.
func (e *Editor) SetNext(places []syntax.Place) { e.highlight(places, false) }

// SetFailed highlights, in place of the next statements, the one at which a run has failed.
func (e *Editor) SetFailed(place syntax.Place) { e.highlight([]syntax.Place{place}, true) }

// Next returns what is highlighted.
func (e *Editor) Next() []syntax.Place { return e.next }

func (e *Editor) highlight(places []syntax.Place, failed bool) {
	places = slices.DeleteFunc(slices.Clone(places), func(p syntax.Place) bool { return p.Source == nil })
	if !slices.Equal(places, e.next) || failed != e.failed {
		e.next, e.failed = places, failed
		e.page.draw()
	}
}

// nextRanges returns the highlights in the file on show. A statement of several lines has only its first.
func (e *Editor) nextRanges() (ranges []text.Range) {
	f, locate := e.file, e.file.locator()
	for _, place := range e.next {
		if place.Path() == f.path {
			r := locate(place)
			r.End = min(r.End, f.Line(f.LineAt(r.Start)).End)
			ranges = append(ranges, r)
		}
	}
	return ranges
}

func (p *page) paintNext(shown text.Range, c *scheme) {
	fill := c.next
	if p.editor.failed {
		fill = c.failed
	}
	for _, r := range p.editor.nextRanges() {
		p.shade(r, shown, fill)
	}
}

// paintStops rings the number of a line with a breakpoint, so that it is not taken for the dot of a problem.
// It returns whether the ring is filled.
func (p *page) paintStops(line int, c *scheme) (filled bool) {
	if stops := p.editor.file.stopsOn(line); len(stops) > 0 {
		filled = slices.ContainsFunc(stops, func(s stop) bool { return !s.idle })
		tag := p.rect(markMargin-2, p.y(line)+1, p.gutter-markMargin-1, p.cell.Height-2, color.Transparent)
		tag.StrokeColor, tag.StrokeWidth, tag.CornerRadius = c.severities[syntax.Error], 1, p.cell.Height/2-1
		if filled {
			tag.FillColor = tag.StrokeColor
		}
	}
	return filled
}

// paintArrows points at each line that has a highlight.
func (p *page) paintArrows(first, last int, c *scheme) {
	const height, left = 11, 7
	ink := c.tokens[text.String]
	if p.editor.failed {
		ink = c.severities[syntax.Error]
	}
	for _, r := range p.editor.nextRanges() {
		if line := p.editor.file.LineAt(r.Start); first <= line && line <= last {
			top := p.y(line) + whole((p.cell.Height-height)/2)
			p.rect(0, p.y(line), markMargin-2, p.cell.Height, paper())
			for i := float32(0); 2*i < height; i++ {
				p.rect(left+i, top+i, 2, height-2*i, ink)
			}
		}
	}
}

// Reveal puts the caret before a place in any file of the document. Unlike [Editor.GoTo], it leaves no jump to go back from.
func (e *Editor) Reveal(place syntax.Place) {
	if e.doc != nil && place.Source != nil {
		e.navigate(place.Path())
		start := e.file.locate(place).Start
		e.jumpTo(start, start)
	}
}

// RevealLine puts the caret on a line, counted from 1, of the file on show.
func (e *Editor) RevealLine(line int) {
	start := e.file.Line(max(0, min(line, e.file.Lines())-1)).Start
	e.jumpTo(start, start)
}
