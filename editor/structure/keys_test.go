package structure

import (
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

func (u *user) tab(times int) {
	for range times {
		u.TypedKey(&fyne.KeyEvent{Name: fyne.KeyTab})
	}
}

func TestTabGoesRoundTheBoxesAndThenTheChannels(t *testing.T) {
	u := placed(t)
	for _, name := range []string{"A", "B", "D", "C"} {
		u.tab(1)
		u.wantSelected(name)
	}
	if u.tab(1); !slices.Equal(u.Selection().Channels, []int{0}) {
		t.Errorf("after the boxes it selects %+v", u.Selection())
	}
	u.tab(1)
	u.TypedRune('+')
	u.tab(3)
	u.wantSelected("A", "C")
	u.KeyDown(&fyne.KeyEvent{Name: desktop.KeyShiftLeft})
	u.tab(1)
	u.wantSelected("A", "D")
}

func TestConnectProposesTheFreePortThatMatches(t *testing.T) {
	u := placed(t)
	if u.Connect() == nil {
		t.Error("it connects nothing to something")
	}
	u.tab(2)
	before := u.text()
	for _, key := range []fyne.KeyName{fyne.KeyEscape, fyne.KeyReturn} {
		if err := u.Connect(); err != nil || u.text() != before {
			t.Fatalf("a proposal gave %v and\n%s", err, u.text())
		}
		u.key(key)
		u.wantSelected("B")
	}
	u.wantText("{ B.Out, C.In }", true)
}

func TestConnectCanMakeAPortOfTheCluster(t *testing.T) {
	u := placed(t)
	u.ShowCluster(u.doc, "Shell")
	u.tab(1)
	if err := u.Connect(); err != nil {
		t.Fatal(err)
	}
	u.tab(1) // past its own other port
	if u.key(fyne.KeyReturn); len(u.Selection().Ports) != 1 {
		t.Errorf("no port was made: %v\n%s", u.refusals, u.text())
	}
}
