package desktop

import (
	"strings"
	"testing"

	"sojourn/editor/board"
	"sojourn/editor/document"
	"sojourn/engine"
)

// exchangeOf is the scenario of a ping with that argument, and its answer.
func exchangeOf(name, argument string) engine.Scenario {
	return engine.Scenario{
		Name: name, Lifelines: []engine.Lifeline{{Instance: "Left"}, {Instance: "Right"}},
		Messages: []engine.Exchange{{From: "Left", To: "Right", Message: "Ping", Arguments: []string{argument}}, {From: "Right", To: "Left", Message: "Pong"}},
	}
}

func (u *user) expect(scenarios ...engine.Scenario) {
	if err := u.doc.Apply(document.Change{Name: "Scenarios", Scenarios: &scenarios}); err != nil {
		u.Fatal(err)
	}
}

func (u *user) awaitText(text string) {
	u.Helper()
	u.await(text, func() bool { return strings.Contains(u.screen(), text) })
}

func TestScenariosAreCheckedByARunAndByThemselves(t *testing.T) {
	for _, command := range []string{"Run", "Check Scenarios"} {
		u := newRally(t)
		u.expect(exchangeOf("Seven", "7"), exchangeOf("Eight", "8"))
		u.choose(command)
		u.await("the end", func() bool { return u.search.ended })
		u.sees("Scenarios (1 of 2 seen)", "seen at time 4.5", "Ping(8)")

		u.results.scenarios.OnChosen("Seven")
		u.results.show(monitorsTab)
		u.sees("seen at time 4.5")
		if mark := u.search.marks(u.doc.Scenarios()[0])["message:1"]; mark != (board.Mark{Tone: board.Good, Text: "seen at time 4.5"}) {
			t.Errorf("after %s the last message has the mark %+v", command, mark)
		}
		u.pick("Seven", "Eight")
		if mark := u.search.marks(u.doc.Scenarios()[1])["message:0"]; mark.Tone != board.Bad || !strings.Contains(mark.Text, "Ping(7)") {
			t.Errorf("after %s the message that differed has the mark %+v", command, mark)
		}
	}
}

func TestVerdictIsDroppedWhenOutdated(t *testing.T) {
	u := newRally(t)
	u.expect(exchangeOf("First", "7"), exchangeOf("Second", "_"))
	u.choose("Check Scenarios")
	u.awaitText("2 of 2 seen")
	u.press("Sequence")

	u.expect(exchangeOf("First", "9"), exchangeOf("Second", "_"))
	u.sees("1 of 2 seen", "not checked")
	if marks := u.search.marks(u.doc.Scenarios()[0]); len(marks) > 0 {
		t.Errorf("the edited scenario has the marks %v", marks)
	}
	u.press("Structure")
	u.selectInstance("Left")
	u.set("name", "Near")
	if strings.Contains(u.screen(), "seen") {
		t.Errorf("after an edit of the text the window shows:\n%s", u.screen())
	}
}

func TestCheckOfAnEndlessStepCanBeStopped(t *testing.T) {
	u := newUser(t)
	u.openText(strings.Replace(rally, "delay 2;", "{while true do nil od};", 1))
	u.expect(exchangeOf("Never", "7"))
	u.choose("Check Scenarios")
	u.sees("not seen yet")
	stopped := u.search
	u.press("Stop Checking")
	if u.sees("not checked"); !stopped.stop.Load() || !u.canCheck() {
		t.Error("the check goes on")
	}
}
