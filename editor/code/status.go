package code

import (
	"fmt"
	"image/color"

	"fyne.io/fyne/v2/theme"

	"sojourn/editor/code/internal/text"
)

const statusHeight = 24

// A status is the strip under the text. It tells what became of the last command, or else the problem on the caret's line.
type status struct {
	editor *Editor
	view   *drawn
	notice string
}

func newStatus(e *Editor) *status {
	s := &status{editor: e}
	s.view = newDrawn(s.paint)
	return s
}

func (s *status) update() { s.view.draw() }

func (s *status) message() (string, color.Color) {
	f, c := s.editor.file, colors()
	marks := f.marksOn(f.LineAt(f.caret))
	switch {
	case s.notice != "" || len(marks) == 0:
		return s.notice, c.tokens[text.Name]
	case len(marks) == 1:
		return marks[0].message, c.severities[marks[0].severity]
	}
	shown := marks[0]
	for _, m := range marks {
		if m.Start == f.caret {
			shown = m
			break
		}
	}
	return fmt.Sprintf("%s (and %d more on this line)", shown.message, len(marks)-1), c.severities[shown.severity]
}

func (s *status) paint(d *drawn) {
	const margin = 10
	e, size := s.editor, d.Size()
	d.rect(0, 0, size.Width, size.Height, theme.Color(theme.ColorNameBackground))
	d.rect(0, 0, size.Width, 1, theme.Color(theme.ColorNameSeparator))
	if e.doc == nil {
		return
	}
	line, column := e.Caret()
	position := fmt.Sprintf("Line %d, column %d", line, column)
	if e.file.readOnly {
		position = "Read-only  ·  " + position
	}
	right := size.Width - margin - widthOf(position, plain)
	d.text(right, 1, size.Height-1, position, plain, colors().muted)
	message, ink := s.message()
	d.text(margin, 1, size.Height-1, shorten(message, plain, right-3*margin), plain, ink)
}
