package code

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sojourn/engine"
)

// A jump is a place to come back to.
type jump struct {
	file   *file
	offset int
}

// model returns the model of the text as it is, or nil without a document. It may load it, so it is for commands only.
func (e *Editor) model() *engine.Model {
	if e.doc == nil {
		return nil
	}
	model := e.doc.Model()
	e.readAnalysis()
	return model
}

func (e *Editor) remember() {
	const most = 100
	here := jump{e.file, e.file.caret}
	if n := len(e.history); e.doc != nil && (n == 0 || e.history[n-1] != here) {
		e.history = append(e.history[max(0, n-most+1):], here)
	}
}

// Jumps returns how often GoBack can go back.
func (e *Editor) Jumps() int { return len(e.history) }

// GoBack returns to where the caret was before the last jump, in whichever file.
func (e *Editor) GoBack() {
	if n := len(e.history); n > 0 {
		back := e.history[n-1]
		e.history = e.history[:n-1]
		e.navigate(back.file.path)
		e.jumpTo(back.offset, back.offset)
	}
}

// GoToDefinition jumps to where the name at the caret is declared.
func (e *Editor) GoToDefinition() {
	model := e.model()
	if model == nil || !e.inPOOSL("Only names in POOSL text have a definition to go to.") {
		return
	}
	f := e.file
	word := f.NameAt(f.caret)
	if place, ok := model.Definition(f.path, word.Start); ok && place.Source != nil {
		e.GoTo(place)
	} else if word.Empty() {
		e.notify("Put the caret on a name to go to its definition.")
	} else {
		e.notify(fmt.Sprintf("No definition of %s was found.", f.Slice(word)))
	}
}

// GoToLine asks for a line, a line:column or a name in the outline, and jumps there.
func (e *Editor) GoToLine() {
	e.prompt.ask("Go to", "", fmt.Sprintf("A line from 1 to %d, line:column, or a name", e.file.Lines()), func(answer string) error {
		offset, err := e.file.resolve(answer)
		if err == nil {
			e.remember()
			e.jumpTo(offset, offset)
		}
		return err
	})
}

func (f *file) resolve(where string) (offset int, err error) {
	lineText, columnText, _ := strings.Cut(where, ":")
	line, err := strconv.Atoi(lineText)
	if err != nil {
		for _, fits := range []func(name, part string) bool{strings.EqualFold, strings.HasPrefix, strings.Contains} {
			if i := slices.IndexFunc(f.headings, func(h heading) bool { return fits(strings.ToLower(h.name), strings.ToLower(where)) }); i >= 0 {
				return f.headings[i].Start, nil
			}
		}
		return 0, fmt.Errorf("%s is neither a line number nor a name in the outline", where)
	}
	if line < 1 || line > f.Lines() {
		return 0, fmt.Errorf("the lines are numbered from 1 to %d", f.Lines())
	}
	l := f.Line(line - 1)
	column, err := strconv.Atoi(columnText)
	if err != nil {
		return f.Home(l.Start), nil
	}
	for offset = l.Start; column > 1 && offset < l.End; column-- {
		offset = f.Right(offset)
	}
	return offset, nil
}

func (e *Editor) goToPartner() {
	if _, partner, ok := e.file.Pair(e.file.caret); ok {
		e.jumpTo(partner.Start, partner.Start)
	}
}

// nextProblem goes round the file's problems in either direction.
func (e *Editor) nextProblem(direction int) {
	f := e.file
	if len(f.marks) == 0 {
		e.notify("This file has no problems.")
		return
	}
	round := len(f.Text()) + 1
	distance := func(m mark) int { return ((m.Start-f.caret)*direction - 1 + round) % round }
	next := slices.MinFunc(f.marks, func(a, b mark) int { return distance(a) - distance(b) })
	e.jumpTo(next.Start, next.Start)
}
