package desktop

import (
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"
)

func (u *user) keys(names ...fyne.KeyName) {
	for _, name := range names {
		u.key(name)
	}
}

func TestKeysWalkThePointsOfAStudy(t *testing.T) {
	u := newUser(t)
	u.startDice("2:10:4")
	u.awaitStudy("study finished")
	u.studies.view.Focus()
	isAt := func(want string) {
		t.Helper()
		if p, _ := u.studies.view.Chosen(); p.Label() != want || !u.inStudy() {
			t.Fatalf("the keys lead to %q, want %s in the Study view", p.Label(), want)
		}
	}
	u.keys(fyne.KeyDown, fyne.KeyDown)
	isAt("Only.Top=6")
	u.keys(fyne.KeyEnd, fyne.KeyDown, fyne.KeyDown) // no double click
	isAt("Only.Top=10")
	u.keys(fyne.KeySpace, fyne.KeySpace, fyne.KeyEnd) // descending
	isAt("Only.Top=2")
	u.key(fyne.KeyReturn)
	u.await("the point's run", func() bool { return u.studies.point != nil })
}

func TestArrowsChooseAFile(t *testing.T) {
	u := newUser(t)
	folder := filepath.Dir(u.openDrawn(repairable))
	second := filepath.Join(folder, "second.toml")
	u.write(second, repairable)
	u.choose("Open…")
	u.keys(fyne.KeyDown, fyne.KeyDown, fyne.KeyDown, fyne.KeyReturn)
	u.await("the second file", func() bool { return u.doc.Path() == second })
}

func TestAnEnlargedViewGivesWayToResults(t *testing.T) {
	u := newUser(t)
	u.openDrawn(repairable)
	u.choose("Enlarge or Restore the View")
	if u.results.view.Visible() {
		t.Error("the results still take room")
	}
	u.solves()
	u.sees("Solved exactly by the method", "0.75")
}

func TestKeysTurnThePagesOfASolutionAndDeleteNothing(t *testing.T) {
	u := newUser(t)
	u.openDrawn(repairable)
	u.solves()
	u.browser.Board.SelectAll()
	values := u.solving.view.Text()
	u.solving.view.Focus()
	if u.keys(fyne.KeyDelete, fyne.KeyEnd); u.solving.view.Text() == values || u.doc.Modified() {
		t.Errorf("the page is %q, and the model is modified: %t", u.solving.view.Text(), u.doc.Modified())
	}
	if u.key(fyne.KeyHome); u.solving.view.Text() != values {
		t.Errorf("Home leads to %q", u.solving.view.Text())
	}
}
