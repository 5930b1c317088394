// Package form shows a list of rows as labelled controls. It is given the whole list after every
// change, and keeps the widgets of rows that stay, so the focus and half-typed text survive.
package form

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"sojourn/app/desktop/internal/ui"
)

// A Kind is what a row looks like.
type Kind uint8

// The kinds of row.
const (
	Heading Kind = iota // Label, over a section
	Title               // Value, over the whole form
	Note                // a muted Label and then Value, wrapped
	Text                // a field, with any Options as suggestions
	Lines               // a field of several lines
	Check               // a check box for "true" or "false"
	Choice              // one of Options
	Button              // Label; it applies ""
)

// A Row describes one line of a form.
type Row struct {
	Key  string // tells it from the other rows, from one list to the next
	Kind Kind

	Label, Value, Placeholder, Help string
	Options                         []string
	Indented                        bool

	Apply func(value string) error
	Extra Extra
}

// An Extra is a small button at the end of a row. The zero Extra is none.
type Extra struct {
	Icon fyne.Resource
	Do   func() error
}

// A Form is a scrolling column of rows.
type Form struct {
	View fyne.CanvasObject
	// Around makes every change, so that the owner can show the new rows afterwards.
	Around func(change func() error) error

	subject string
	lines   []*line
	column  *fyne.Container
	scroll  *container.Scroll
}

// New returns a form without rows.
func New() *Form {
	f := &Form{column: container.New(ui.Flow(6)), Around: func(change func() error) error { return change() }}
	f.scroll = container.NewVScroll(ui.Inset(ui.Margin, ui.Margin, f.column))
	f.View = container.NewStack(f.scroll, newWheel(f.scroll))
	return f
}

// Show replaces the rows. Text that is typed but not applied stays only while the subject does.
func (f *Form) Show(subject string, rows []Row) {
	lines, objects := make([]*line, len(rows)), make([]fyne.CanvasObject, len(rows))
	changed := subject != f.subject
	for i, row := range rows {
		if old := slices.IndexFunc(f.lines, func(l *line) bool { return l.suits(row) }); old >= 0 {
			lines[i] = f.lines[old]
		} else {
			lines[i] = newLine(f, row)
		}
		changed = lines[i].set(row, subject != f.subject) || changed
		objects[i] = lines[i].view
	}
	gone := slices.DeleteFunc(f.lines, func(l *line) bool { return slices.Contains(lines, l) })
	f.lines = lines
	for _, l := range gone {
		l.retire()
	}
	if subject != f.subject {
		f.subject, f.scroll.Offset = subject, fyne.Position{}
	}
	if changed || !slices.Equal(objects, f.column.Objects) {
		f.column.Objects = objects
		f.arrange()
	}
}

func (f *Form) arrange() {
	f.column.Layout.Layout(f.column.Objects, f.column.Size())
	f.scroll.Refresh()
}

// Commit applies whatever is typed but not yet applied, and returns the first refusal.
func (f *Form) Commit() error {
	for _, l := range slices.Clone(f.lines) {
		if err := l.commit(); err != nil {
			return err
		}
	}
	return nil
}

// Revert drops whatever is typed but not yet applied, and reports whether there was any.
func (f *Form) Revert() (reverted bool) {
	for _, l := range f.lines {
		reverted = l.revert() || reverted
	}
	return reverted
}

// Control returns the widget of the row with that key, or nil.
func (f *Form) Control(key string) fyne.CanvasObject {
	for _, l := range f.lines {
		if l.row.Key == key {
			return l.control
		}
	}
	return nil
}

// HasFocus reports whether the keys go to one of the form's controls.
func (f *Form) HasFocus() bool { return slices.ContainsFunc(f.lines, (*line).hasFocus) }

// First returns the first control that takes keys, or nil.
func (f *Form) First() fyne.Focusable {
	for _, l := range f.lines {
		if control, ok := l.control.(fyne.Focusable); ok {
			return control
		}
	}
	return nil
}
