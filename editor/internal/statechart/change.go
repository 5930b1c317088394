package statechart

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/draft"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// An editor makes the edits of one picture.
type editor struct {
	doc   *document.Document
	chart *chart
	boxes map[diagram.ID]image.Rectangle // as drawn
}

// A change is an edit in the making. Its chart is read again after each step, which puts all its parts out of date.
type change struct {
	*chart
	draft   *draft.Draft
	process *draft.Process
	sheet   document.Sheet
	dropped []string // comments that go with what is deleted
}

func sheetName(class string) string {
	return document.SheetName(diagram.Subject{Kind: diagram.Statechart, Name: class})
}

var errGone = errors.New("that is no longer in the statechart")

// edit makes one undo step, or changes nothing.
func (e *editor) edit(name string, do func(c *change) error) error {
	d, err := draft.New(e.doc)
	if err != nil {
		return err
	}
	c := &change{chart: &chart{class: e.chart.class}, draft: d, sheet: d.Layout[sheetName(e.chart.class)].Clone()}
	if c.process, err = d.Process(c.class); err != nil {
		return err
	}
	c.reread()
	before := c.chart
	err = do(c)
	if _, spoilt := c.process.File.Edits(); spoilt != nil || err != nil {
		return errors.Join(err, spoilt)
	}
	if err := errors.Join(c.checkCrossings(before), c.ensureDice()); err != nil {
		return err
	}
	c.process.DeclareUsed()
	for id := range c.sheet.Boxes {
		now, was := c.vertex(diagram.ID(id)), before.vertex(diagram.ID(id))
		if now == nil || was != nil && now.parentID() != was.parentID() {
			delete(c.sheet.Boxes, id)
		}
	}
	if _, had := d.Layout[sheetName(c.class)]; had || len(c.sheet.Boxes) > 0 {
		d.Layout[sheetName(c.class)] = c.sheet
	}
	return d.Commit(name)
}

func (v *vertex) parentID() diagram.ID {
	for v = v.parent; v != nil && v.kind == regionVertex; {
		v = v.parent
	}
	if v == nil {
		return ""
	}
	return v.id
}

func (c *change) reread() {
	if now, err := readChart(c.draft.Definitions(), c.class); err == nil {
		c.chart = now
	}
}

func (c *change) file() *rewrite.File { return c.process.File }

// checkCrossings refuses an edit that makes a call into or out of a region, which would run inside that region.
func (c *change) checkCrossings(before *chart) error {
	crossing := func(c *chart) []*transition {
		return slices.DeleteFunc(slices.Clone(c.transitions), func(t *transition) bool { return !t.crosses() })
	}
	if now := crossing(c.chart); len(now) > len(crossing(before)) {
		return fmt.Errorf("a transition cannot cross the border of a composite state, a region or an «interrupt» handler, as the one to %s would: "+
			"its call would stay inside, and each round would nest deeper. Lead it to a final state on its own side, or draw from the composite state itself",
			now[0].to.title())
	}
	return nil
}

// apply takes a step. A comment that it would lose is kept above.
func (c *change) apply(edits ...syntax.Edit) {
	for i, e := range edits {
		lost := slices.DeleteFunc(c.file().CommentsIn(e.Span), func(comment string) bool {
			first, _, _ := strings.Cut(comment, "\n")
			return slices.Contains(c.dropped, comment) || slices.ContainsFunc(edits, func(e syntax.Edit) bool { return strings.Contains(e.Text, first) })
		})
		edits[i].Text = c.file().CommentAbove(e.Start, lost).Text + e.Text
	}
	c.file().Apply(edits...)
	c.reread()
}

func (c *change) put(span syntax.Span, text string) { c.apply(c.file().PutTabbed(span, text)) }

// own overrides an inherited state with a copy, which can then be edited.
func (c *change) own(s *state) {
	if s != nil && s.class != c.class {
		c.addMethod(s.file.Definition(s.method.Span), "")
	}
}

func (c *change) addMethod(text, after string) {
	c.process.AddMethod(text, after)
	c.reread()
}

func (c *change) ownVertex(id diagram.ID) (*vertex, error) {
	if v := c.vertex(id); v != nil {
		c.own(v.state)
		return c.vertex(id), nil
	}
	return nil, errGone
}

func (c *change) ownTransition(id diagram.ID) (*transition, error) {
	if t := c.transition(id); t != nil {
		c.own(t.state)
		return c.transition(id), nil
	}
	return nil, errGone
}

// restate returns the edits that turn some statements of a run into others, sparing those at either end that stay.
func restate(f *rewrite.File, in *run, from, to int, texts []string) (edits []syntax.Edit) {
	if in.alone && len(in.list)-(to-from)+len(texts) > 1 {
		all := slices.Concat(codes(stepsOf(f, in.list[:from]...)), texts, codes(stepsOf(f, in.list[to:]...)))
		return []syntax.Edit{f.PutTabbed(in.span, "("+deeper(sequence(all...))+"\n)")}
	}
	for ; from < to && len(texts) > 0 && flat(f, in.list[from]) == rewrite.OneLine(texts[0]); texts = texts[1:] {
		from++
	}
	for ; from < to && len(texts) > 0 && flat(f, in.list[to-1]) == rewrite.OneLine(texts[len(texts)-1]); texts = texts[:len(texts)-1] {
		to--
	}
	separator := "; "
	if (rewrite.Spacing{File: f}).First(in.list[min(1, len(in.list)-1)].Extent().Start) {
		separator = ";\n"
	}
	text := strings.Join(texts, separator)
	switch {
	case from == to && len(texts) == 0:
		return nil
	case from < to && len(texts) > 0:
		return []syntax.Edit{f.PutTabbed(spanOf(in.list[from:to]), text)}
	case to < len(in.list):
		if text != "" {
			text += separator
		}
		edit := f.PutTabbed(rewrite.Between(in.list[from].Extent().Start, in.list[to].Extent().Start), text+"x")
		edit.Text = strings.TrimSuffix(edit.Text, "x") // it made the last line keep its indentation
		return []syntax.Edit{edit}
	case text != "":
		last := in.list[from-1].Extent()
		return []syntax.Edit{rewrite.Insert(last.End, f.PutTabbed(last, separator+text).Text)}
	}
	return []syntax.Edit{rewrite.Replace(rewrite.Between(in.list[from-1].Extent().End, in.list[to-1].Extent().End), "")}
}

// span returns a path's text, from its first statement to the end of its run.
func (p *path) span() syntax.Span {
	if p.from == 0 {
		return p.run.span
	}
	return spanOf(p.run.list[p.from:])
}

// isBranch reports whether a path is all that stands between two keywords of its fork.
func (p *path) isBranch() bool { return p.contested || p.tested && p.from == 0 }

// text returns a path after some edits. A whole branch comes with the comments before and after it.
func (p *path) text(f *rewrite.File, edits ...syntax.Edit) string {
	if p.run == nil {
		return ""
	}
	span := p.span()
	text := f.Tabbed(span, edits...)
	if p.isBranch() {
		wide := f.ToNeighbours(span)
		before, after := f.CommentsIn(rewrite.Between(wide.Start, span.Start)), f.CommentsIn(rewrite.Between(span.End, wide.End))
		text = strings.Join(append(before, text), "\n")
		if len(after) > 0 && !p.run.alone {
			text += " " + strings.Join(after, "\n")
		}
	}
	return text
}

// tail returns the statements that follow a path's steps in its run.
func (p *path) tail(f *rewrite.File) []string {
	if p.guardsItsCall() {
		return []string{f.Tabbed(p.call.Span)}
	}
	return codes(stepsOf(f, p.run.list[p.from+len(p.steps):]...))
}

// reword returns the edits that give a path a label, as it has to be written in a setting, and perhaps more after it.
func (p *path) reword(f *rewrite.File, l label, in setting, more ...string) []syntax.Edit {
	texts := l.statements(in, append(p.tail(f), more...)...)
	if p.run.enclosed != nil {
		return []syntax.Edit{f.PutTabbed(p.run.span, sequence(texts...))}
	}
	return restate(f, p.run, p.from, len(p.run.list), texts)
}

// drop lets the comments of a path go with it.
func (c *change) drop(p *path) {
	if p.run == nil {
		return
	}
	span := p.span()
	if p.isBranch() {
		span = c.file().ToNeighbours(span)
	}
	c.dropped = append(c.dropped, c.file().CommentsIn(span)...)
}

// pin keeps the states where they are drawn, before one is placed by hand.
func (c *change) pin(boxes map[diagram.ID]image.Rectangle) {
	for _, v := range c.vertices {
		if box, ok := boxes[v.id]; ok && v.kind == stateVertex {
			c.place(v.id, box.Min)
		}
	}
}

func (c *change) place(id diagram.ID, at image.Point) {
	c.sheet.Boxes[string(id)] = document.Box{X: at.X, Y: at.Y}
}

// renameIDs moves the boxes and notes of an element, and of those that are named after it. No new ID drops them.
func (c *change) renameIDs(old, id diagram.ID) {
	renamed := func(key string) (string, bool) {
		rest, ok := strings.CutPrefix(key, string(old))
		if !ok || rest != "" && (syntax.IsNamePart(rest[0]) || rest[0] == '/') {
			return key, false
		}
		if id == "" {
			return "", true
		}
		return string(id) + rest, true
	}
	for key, box := range c.sheet.Clone().Boxes {
		if now, ok := renamed(key); ok {
			delete(c.sheet.Boxes, key)
			c.sheet.Boxes[now] = box
		}
	}
	for i, note := range c.sheet.Notes {
		c.sheet.Notes[i].On, _ = renamed(note.On)
	}
}
