package desktop

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/modal"
	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/debug"
	"sojourn/engine/syntax"
)

// breakpointItems returns the part of the Simulate menu that is about breakpoints.
func (w *window) breakpointItems() []*fyne.MenuItem {
	c := &w.commands
	add := func(label string, key fyne.Shortcut, kind debug.BreakKind) *fyne.MenuItem {
		return w.item(label, key, w.hasModel, func() { w.editBreakpoint(panel.Breakpoint{Breakpoint: debug.Breakpoint{Kind: kind}}) })
	}
	kinds := []*fyne.MenuItem{
		add("On a Message…", nil, debug.OnMessage), add("At a Time…", nil, debug.AtTime),
		add("On a Condition…", controlShift(fyne.KeyB), debug.When), add("On a Change…", nil, debug.OnChange),
	}
	c.toggleBreakpoint = w.command("Toggle Breakpoint", control(fyne.KeyB), func() bool { return w.inCode() || w.selectedStatement().Source != nil }, w.toggleBreakpoint)
	removeAll := w.command("Remove All Breakpoints", nil, func() bool { return len(w.breakpoints.list) > 0 }, w.removeAllBreakpoints)
	removeAll.caption = "Remove All"

	button := ui.NewButtonWithIcon("Add", theme.ContentAddIcon(), nil)
	button.OnTapped = func() { w.showMenuUnder(button, kinds) }
	w.results.breakpoints.AddButton(button)
	w.results.breakpoints.AddButton(removeAll.newButton(nil))
	return []*fyne.MenuItem{c.toggleBreakpoint.item, submenu("Add Breakpoint", kinds...), removeAll.item}
}

func (w *window) selectedStatement() syntax.Place {
	if !w.hasModel() {
		return syntax.Place{}
	}
	return w.browser.SelectedStatement()
}

func (w *window) toggleBreakpoint() {
	if w.browser.InCode() {
		line, _ := w.browser.Code.Caret()
		w.toggleLine(w.browser.Code.Path(), line)
		return
	}
	place, before := w.selectedStatement(), len(w.breakpoints.list)
	line, _ := place.Position()
	if w.toggleLine(place.Path(), line); len(w.breakpoints.list) > before {
		w.announceBreakpoint()
	} else {
		w.browser.Inform(fmt.Sprintf("The breakpoint on line %d is removed.", line))
	}
}

// announceBreakpoint brings up the list, for a new breakpoint that no gutter in sight shows.
func (w *window) announceBreakpoint() { w.results.show(breakpointsTab) }

// messageBreakItems offers a breakpoint for each message of what is selected in the structure.
func (w *window) messageBreakItems() []*fyne.MenuItem {
	const most = 20
	var items []*fyne.MenuItem
	for _, b := range w.browser.SelectedMessages() {
		items = append(items, fyne.NewMenuItem(fmt.Sprintf("%s at %s.%s", b.Message, b.Process, b.Port), func() {
			w.setBreakpoint(b)
			w.announceBreakpoint()
		}))
	}
	if len(items) == 0 {
		return nil
	}
	return []*fyne.MenuItem{submenu("Break on Message", items[:min(most, len(items))]...), separator()}
}

// editBreakpoint asks for the details of a breakpoint, and then keeps it.
func (w *window) editBreakpoint(b panel.Breakpoint) {
	var time string
	if b.ID != 0 {
		time = fmt.Sprint(b.Time)
	}
	process := modal.Field{Label: "Process", Placeholder: "any, or a path such as Router.Buffer", Value: &b.Process}
	condition := modal.Field{Label: "Only if", Placeholder: "always, or a condition", Value: &b.Expression}
	const names = " Without a process, write a variable as Server.N."
	ask := func(title, text string, fields ...modal.Field) {
		w.dialogs.Fill(title, text, fields, func() (err error) {
			if b.Kind == debug.AtTime {
				if b.Time, err = strconv.ParseFloat(time, 64); err != nil || !(b.Time > 0) || math.IsInf(b.Time, 0) {
					return fmt.Errorf("the time must be a number above 0, not %q", time)
				}
			}
			if b.Expression == "" && (b.Kind == debug.When || b.Kind == debug.OnChange) {
				return errors.New("write an expression in the first field")
			}
			b.Off = false
			w.putBreakpoint(b)
			w.announceBreakpoint()
			return nil
		})
	}
	switch b.Kind {
	case debug.AtLine:
		ask(fmt.Sprint("Break at line ", b.Line), "The run pauses before a statement on this line.", condition, process)
	case debug.OnMessage:
		ask("Break on a message", "The run pauses at a message that fits every field that you fill in.",
			modal.Field{Label: "Message", Placeholder: "any, or a name such as Job", Value: &b.Message}, process,
			modal.Field{Label: "Port", Placeholder: "any, or a name such as In", Value: &b.Port}, condition)
	case debug.AtTime:
		ask("Break at a time", "The run pauses when the model's time reaches this.", modal.Field{Label: "Time", Placeholder: "such as 12.5", Value: &time})
	case debug.When:
		ask("Break on a condition", "The run pauses after the step that makes this true."+names,
			modal.Field{Label: "Condition", Placeholder: "such as Server.N > 3", Value: &b.Expression}, process)
	case debug.OnChange:
		ask("Break on a change", "The run pauses after each step that changes this value."+names,
			modal.Field{Label: "Variable", Placeholder: "such as Server.N, or an expression", Value: &b.Expression}, process)
	}
}
