package words

import (
	"strings"
	"testing"
)

func TestAShareIsNeverRoundedToAllOrNothing(t *testing.T) {
	for share, want := range map[float64]string{0.5236: "52.4%", 0.00045: "0.045%", 0.99999: "over 99.9%", 1: "100%", 12.5: "1250%"} {
		if got := Percent(share); got != want {
			t.Errorf("%v is %s, want %s", share, got, want)
		}
	}
}

func TestALongListIsCounted(t *testing.T) {
	if got := Listed(strings.Fields("a b c d e f g")); got != "a, b, c, d, e and 2 more" {
		t.Error(got)
	}
}
