package panel

import (
	"testing"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

func TestTheLeadingPlaceOfANote(t *testing.T) {
	files := []engine.File{{File: &syntax.File{Source: syntax.NewSource("/a b/m.poosl", "one\r\né two\nthree")}}}
	for note, want := range map[string]string{
		"/a b/m.poosl:2:3: P is blocked":     "/a b/m.poosl:2:3",
		"/a b/m.poosl:2:2: P is blocked":     "/a b/m.poosl:2:2",
		"/a b/m.poosl:3: P is blocked":       "/a b/m.poosl:3:1",
		"/a b/m.poosl:99:1: past the end":    "/a b/m.poosl:3:6",
		"/a b/other.poosl:2:3: P is blocked": "",
		"2:3 is no place":                    "",
	} {
		if got := leadingPlace(note, files).String(); got != want {
			t.Errorf("%q leads to %q, want %q", note, got, want)
		}
	}
}
