package desktop

import (
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/panel"
)

const idleServers = `process class Maker() ports Out messages Out!Job() variables init Go()() methods Go()() Out!Job()
process class Taker() ports In messages In?Job() variables init Go()() methods Go()() In?Job(); Go()()
system instances M : Maker() A : Taker() B : Taker() C : Taker() D : Taker() channels { M.Out, A.In, B.In, C.In, D.In }
`

const cycleOfWaits = `process class P() ports In, Out messages In?Job(), Out!Job() variables init Go()() methods Go()() Out!Job(); In?Job(); Go()()
system instances A : P() B : P() channels { A.Out, B.In } { B.Out, A.In }
`

func TestTheEndTellsLackOfWorkFromDeadlock(t *testing.T) {
	u := newUser(t)
	u.openText(idleServers)
	u.press("Run")
	u.awaitState("finished")
	u.sees("the model has run out of work")
	if report := u.run.shown.Report; len(report.Notes) != 4 || len(panel.Notes(report)) != 1 {
		t.Errorf("%q are listed as %q", report.Notes, panel.Notes(report))
	}
	u.openText(cycleOfWaits)
	u.press("Run")
	u.awaitState("finished")
	u.sees("there is a deadlock")
}

func TestKeysWorkTheListsOfTheResults(t *testing.T) {
	u := newUser(t)
	path := u.openText(process("N := Nothing"))
	u.toggleLine(path, 7)
	u.enterResults(breakpointsTab)
	u.key(fyne.KeyDown)
	if u.key(fyne.KeySpace); !u.breakpoints.list[0].Off {
		t.Error("Space left the breakpoint on")
	}
	if u.key(fyne.KeyDelete); len(u.breakpoints.list) > 0 {
		t.Error("Delete left the breakpoint")
	}

	u.browser.Diagram.SelectAll()
	u.enterResults(problemsTab)
	if u.key(fyne.KeyDelete); u.doc.Modified() {
		t.Error("Delete in the results went to the diagram")
	}
	if u.key(fyne.KeyEscape); u.Canvas().Focused() != fyne.Focusable(u.browser.Diagram) {
		t.Errorf("Escape left the keys with %T", u.Canvas().Focused())
	}
	u.enterResults(problemsTab)
	if u.key(fyne.KeyReturn); !u.browser.InCode() {
		t.Error("Enter did not go to the problem")
	}
}
