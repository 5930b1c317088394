package desktop

import (
	"math/rand/v2"
	"slices"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/panel"
	"sojourn/engine/syntax"
)

// A user who wanders through the views, and edits at random, always finds the board on the diagram that
// the window names, and can undo all the way back.
func TestWanderingKeepsTheViewsInStep(t *testing.T) {
	commands := []string{
		"Diagram or Code", "Show in Code", "Show in Diagram", "Open Selected", "Leave Cluster", "Back", "Select All", "Copy", "Paste",
		"Duplicate", "Delete", "New Scenario", "Automatic Layout", "Add Requirement", "Rename…", "Properties",
	}
	for _, view := range panel.Views {
		commands = append(commands, view.Title)
	}
	for seed := range uint64(3) {
		u, random := newRally(t), rand.New(rand.NewPCG(seed, 5))
		usable := slices.DeleteFunc(slices.Clone(u.commands.all), func(c *command) bool { return !slices.Contains(commands, c.item.Label) })
		usable = append(usable, u.commands.undo, u.commands.redo)
		for step := range 100 {
			u.wander(random, usable)
			if b := u.browser; b.OnBoard() && b.InDiagram() && b.Board.Subject() != b.Subject() {
				t.Fatalf("seed %d, step %d: the board shows %s under %s", seed, step, b.Board.Subject(), b.Subject())
			}
		}
		for u.browser.Focus(); u.doc.UndoName() != ""; {
			u.doc.Undo()
		}
		if u.doc.Modified() {
			t.Errorf("seed %d: undoing everything left:\n%s", seed, u.text())
		}
	}
}

func (u *user) wander(random *rand.Rand, commands []*command) {
	b := u.browser
	switch tools, actions, choice := b.Board.Tools(), b.Board.Element().Actions, random.IntN(8); {
	case choice < 5 || !b.OnBoard():
		commands[random.IntN(len(commands))].invoke()
	case choice == 5 && len(tools) > 0:
		u.add(tools[random.IntN(len(tools))].Title)
	case choice == 6 && len(actions) > 0:
		b.Do(actions[random.IntN(len(actions))].Label)
	default:
		at := int32(random.IntN(len(u.text()) + 1))
		b.Board.SelectAt(syntax.NewSource(u.doc.Path(), u.text()).At(syntax.Span{Start: at, End: at}))
		b.Board.OnSelected()
	}
	if u.focusedText() != nil && random.IntN(2) == 0 {
		u.types("Typed")
		u.key(fyne.KeyReturn)
	}
	for len(u.posted) > 0 {
		(<-u.posted)()
	}
}
