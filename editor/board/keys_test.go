package board

import (
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
)

func TestTabVisitsABoxThenWhatIsInItAndLastTheArrows(t *testing.T) {
	u := newUser(t)
	for _, id := range []diagram.ID{"frame", "A", "B", "C", "arrow", "frame"} {
		u.TypedKey(&fyne.KeyEvent{Name: fyne.KeyTab})
		u.wantSelected(id)
	}
}

func TestConnectOffersTheNearestFirstAndItselfLast(t *testing.T) {
	u := newUser(t)
	for tabs, want := range []string{"link C to B", "link C to A", "link C to C", "link C to B"} {
		u.Select("C")
		if err := u.Connect(); err != nil {
			t.Fatal(err)
		}
		for range tabs {
			u.key(fyne.KeyTab)
		}
		u.calls = nil
		u.key(fyne.KeyReturn)
		u.wantCalls(want)
	}
}
