package modal

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/ui"
)

// A Field is a labelled line of text.
type Field struct {
	Label, Placeholder string
	Value              *string
	Suggest            func(typed string) []string // lists whole values under the field, unless it is nil
}

// Fill asks for several lines of text, and stores them trimmed, until accept takes them or the user gives up.
func (ds *Dialogs) Fill(title, text string, fields []Field, accept func() error) {
	const labelWidth = 90
	d, refusal := ds.newDialog(), prose(" ")
	entries := make([]*ui.Entry, len(fields))
	submit := func() {
		for i, field := range fields {
			*field.Value = strings.TrimSpace(entries[i].Text)
		}
		if err := accept(); err != nil {
			refusal.Set(ui.Paragraph{Text: strings.Join(strings.Fields(err.Error()), " "), Color: theme.ColorNameError})
			d.popUp.Refresh()
			return
		}
		d.close()
	}
	body := []fyne.CanvasObject{prose(text)}
	for i, field := range fields {
		entries[i] = d.newEntry(*field.Value, submit)
		entries[i].SetPlaceHolder(field.Placeholder)
		body = append(body, container.New(ui.Columns{{Width: labelWidth}, {Share: 1}}, ui.NewMuted(field.Label), entries[i]))
		if field.Suggest != nil {
			body = append(body, d.suggestionsFor(entries[i], field.Suggest, textWidth))
		}
	}
	d.addButton("OK", submit)
	d.addButton("Cancel", d.close)
	d.show(title, textWidth, entries[0], append(body, refusal)...)
	if fields[0].Suggest == nil {
		entries[0].SelectAll()
	} else {
		entries[0].TypedKey(&fyne.KeyEvent{Name: fyne.KeyEnd})
	}
}
