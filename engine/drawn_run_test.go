package engine

import (
	"math"
	"slices"
	"testing"

	"sojourn/engine/kind"
)

func TestUnboundedResultsShareANote(t *testing.T) {
	inf := math.Inf(1)
	got := unboundedNotes([]kind.Value{{Name: "a", Value: inf, Note: "Q is unstable"}, {Name: "b", Value: 1}, {Name: "c", Value: inf}, {Name: "d", Value: inf, Note: "Q is unstable"}})
	if want := []string{"a, d are unbounded: Q is unstable", "c is unbounded: it grows for ever"}; !slices.Equal(got, want) {
		t.Errorf("the notes are %q, want %q", got, want)
	}
}
