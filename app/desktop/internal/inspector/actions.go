package inspector

import (
	"slices"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
)

func (in *Inspector) toggle(r row) {
	in.opened[r.key] = !r.open
	in.host.Refresh()
}

func (in *Inspector) activate(r row) {
	switch {
	case r.place.Source != nil:
		in.host.ShowCode(r.place)
	case r.branch:
		in.toggle(r)
	case r.variable.Editable:
		in.edit(r)
	case !r.isValue() && !r.watched && r.instance != "":
		in.host.Select(r.instance)
	}
}

func (in *Inspector) typedKey(r row, key fyne.KeyName) {
	if key == fyne.KeyF2 && r.variable.Editable {
		in.edit(r)
	} else if key != fyne.KeyF2 && r.watched {
		in.unwatch(r)
	}
}

func (in *Inspector) menuOf(r row) []*fyne.MenuItem {
	var lead []*fyne.MenuItem
	switch {
	case in.subject.Message.Name != "" && !r.watched && in.host.MessageMenu != nil:
		lead = in.host.MessageMenu(in.subject.Message)
	case r.expression != "" && !r.local && r.isValue() && in.host.VariableMenu != nil:
		lead = in.host.VariableMenu(r.instance, r.expression)
	}
	return append(lead, in.ownMenuOf(r)...)
}

func (in *Inspector) ownMenuOf(r row) []*fyne.MenuItem {
	item := func(label string, enabled bool, action func()) *fyne.MenuItem {
		return &fyne.MenuItem{Label: label, Disabled: !enabled, Action: action}
	}
	switch {
	case r.place.Source != nil:
		return []*fyne.MenuItem{item("Show in Code", true, func() { in.host.ShowCode(r.place) }), item("Copy", true, in.outline.copy)}
	case !r.isValue() && !r.watched:
		return []*fyne.MenuItem{item("Copy", true, in.outline.copy)}
	}
	watching := item("Watch", r.expression != "", func() { in.watch(watch{r.instance, r.expression}) })
	if r.watched {
		watching = item("Remove Watch", true, func() { in.unwatch(r) })
	}
	lasting := r.expression != "" && !r.local && r.isValue()
	pin := "Pin to Box"
	if in.host.IsPinned(r.instance, r.expression) {
		pin = "Unpin from Box"
	}
	return []*fyne.MenuItem{
		watching,
		item(pin, lasting && r.instance != "", func() { in.host.Pin(r.instance, r.expression) }),
		item("Show on Timeline", lasting, func() { in.host.Plot(r.instance, r.expression) }),
		item("Break on Change", lasting, func() { in.host.BreakOnChange(r.instance, r.expression) }),
		fyne.NewMenuItemSeparator(),
		item("Edit Value", r.variable.Editable, func() { in.edit(r) }),
		item("Copy", true, in.outline.copy),
	}
}

func (in *Inspector) watch(w watch) {
	if !slices.Contains(in.watches, w) {
		in.watches = append(in.watches, w)
	}
	in.opened[watchesKey], in.reveal = true, w.key()
	in.host.Refresh()
}

func (in *Inspector) unwatch(r row) {
	in.watches = slices.DeleteFunc(in.watches, func(w watch) bool { return w.key() == r.key })
	in.host.Refresh()
}

// wireEditor applies a value on Enter alone, since an edit alters the run for good.
func (in *Inspector) wireEditor() {
	editor := in.outline.editor
	editor.OnSubmitted = in.apply
	editor.OnKey = func(key fyne.KeyName) bool {
		if key == fyne.KeyEscape {
			in.stopEditing()
		}
		return key == fyne.KeyEscape
	}
}

// selected ends an edit whose row is gone, or is no longer the selected one.
func (in *Inspector) selected() {
	if in.editing.key != "" && in.outline.current().key != in.editing.key {
		in.stopEditing()
	}
	in.explain()
}

func (in *Inspector) edit(r row) {
	editor := in.outline.editor
	in.editing = r
	editor.SetText(r.variable.Text)
	editor.Show()
	in.outline.draw()
	if c := ui.CanvasOf(in.outline); c != nil {
		c.Focus(editor)
	}
	editor.SelectAll()
}

func (in *Inspector) apply(expression string) {
	r := in.editing
	if expression == r.variable.Text {
		in.stopEditing()
		return
	}
	in.host.Do(func(run *engine.Run) func() {
		err := run.SetValue(r.variable.Ref, expression)
		return func() {
			switch {
			case in.editing.key != r.key:
			case err != nil:
				in.refusal = err
				in.explain()
			default:
				in.stopEditing()
			}
		}
	})
}

func (in *Inspector) stopEditing() {
	if c := ui.CanvasOf(in.outline); c != nil && c.Focused() == fyne.Focusable(in.outline.editor) {
		in.outline.focus()
	}
	in.editing, in.refusal = row{}, nil
	ui.SetVisible(in.outline.editor, false)
	in.explain()
}
