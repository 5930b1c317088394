package cli_test

import (
	"strings"
	"testing"

	"sojourn/library"
)

func TestExamplesAreListedInColumnsUnderTheirGroups(t *testing.T) {
	if first := strings.Fields(sojourn("examples").stdout)[:3]; strings.Join(first, " ") != "# Basics mm1" {
		t.Errorf("the list starts with %q", first)
	}
	heading, columns, under := "", map[int]bool{}, map[string]string{}
	for line := range strings.Lines(sojourn("examples").stdout) {
		if title, ok := strings.CutPrefix(line, "# "); ok {
			heading = strings.TrimSpace(title)
		} else if name, rest, ok := strings.Cut(line, " "); ok {
			under[name], columns[len(line)-len(strings.TrimLeft(rest, " "))] = heading, true
		}
	}
	if len(columns) != 1 || len(under) != len(library.Examples()) {
		t.Errorf("%d examples have summaries in the columns %v", len(under), columns)
	}
	for name, want := range map[string]string{"mm1": "Basics", "ruin": "Markov chains", "speculative-killing": "Queueing networks"} {
		if under[name] != want {
			t.Errorf("%s is under %q, want %q", name, under[name], want)
		}
	}
}
