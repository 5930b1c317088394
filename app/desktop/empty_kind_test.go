package desktop

import (
	"testing"

	"sojourn/engine"
)

func TestEmptyModelOfAKindDoesNotOpenOnProblems(t *testing.T) {
	u := newUser(t)
	for _, k := range engine.Kinds() {
		if u.openDrawn(k.Empty); u.results.front() == problemsTab || !u.browser.InDrawing() {
			t.Errorf("%s opens on Problems, or not on its diagram", k.Title)
		}
	}
}
