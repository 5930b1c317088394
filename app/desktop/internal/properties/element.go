package properties

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/app/desktop/internal/form"
	"sojourn/editor/diagram"
)

var rowKinds = [...]form.Kind{diagram.Line: form.Text, diagram.Lines: form.Lines, diagram.Choice: form.Choice, diagram.Switch: form.Check}

// ShowHint empties the panel, which then says what would fill it.
func (p *Panel) ShowHint(text string) {
	p.subject = ""
	p.Form.Show("", nil)
	p.hint.Set(text)
}

// ShowElement describes an element of a diagram. Selected counts the elements that are selected.
func (p *Panel) ShowElement(in diagram.Subject, e diagram.Element, selected int) {
	p.subject, p.rows = fmt.Sprint(in, "\n", e.ID), nil
	if selected > 1 {
		p.note("many", "", fmt.Sprintf("%d things are selected.", selected))
		p.note("many/help", "Select one to see its properties.", "")
	} else {
		p.add(form.Row{Key: "title", Kind: form.Title, Value: e.Title})
		p.fields(e)
		p.actions(e)
	}
	if selected == 0 {
		p.note("whole/help", "Click something in the diagram, or go to it with Tab, to edit it here.", "")
	}
	p.hint.Set("")
	p.Form.Show(p.subject, p.rows)
}

// fieldKeys names each field by what stays the same when others come and go.
func fieldKeys(fields []diagram.Field) []string {
	keys, seen := make([]string, len(fields)), map[string]int{}
	for i, f := range fields {
		key := strings.TrimPrefix(f.Group+"/"+f.Label, "/")
		if keys[i] = key; seen[key] > 0 {
			keys[i] = fmt.Sprint(key, "/", seen[key])
		}
		seen[key]++
	}
	return keys
}

func (p *Panel) fields(e diagram.Element) {
	group := ""
	for i, key := range fieldKeys(e.Fields) {
		f := e.Fields[i]
		if f.Group != group && f.Group != "" {
			p.add(form.Row{Key: "group/" + key, Kind: form.Heading, Label: f.Group})
		}
		group = f.Group
		row := form.Row{Key: key, Kind: rowKinds[f.Control], Label: f.Label, Value: f.Value, Placeholder: f.Example, Help: f.Help, Options: f.Choices}
		if f.Set != nil && f.Control == diagram.Lines {
			row.Help = strings.TrimPrefix(strings.TrimSuffix(f.Help, ".")+". Shift+Enter applies it.", ". ")
		}
		if f.Set != nil {
			row.Apply = func(value string) error { return p.set(e.ID, key, value) }
		} else if row.Kind = form.Note; f.Label != "" {
			row.Label += ": "
		}
		p.add(row)
	}
}

// set looks the field up again, since a value may be applied after the document has changed.
func (p *Panel) set(id diagram.ID, key, value string) error {
	return p.host.SetField(id, value, func(e diagram.Element) int { return slices.Index(fieldKeys(e.Fields), key) })
}

func (p *Panel) actions(e diagram.Element) {
	for i, action := range e.Actions {
		p.add(form.Row{Key: fmt.Sprint("action/", i), Kind: form.Button, Label: action.Label, Apply: func(string) error {
			p.host.Do(action.Label)
			return nil
		}})
	}
}
