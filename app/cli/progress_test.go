package cli

import (
	"strings"
	"testing"
	"time"

	"sojourn/engine"
)

func TestProgressText(t *testing.T) {
	report := engine.Report{Time: 812.5, Steps: 42_000_000, Results: []engine.Result{
		{Watched: true, Accurate: true, Progress: 1}, {Watched: true, Progress: 0.25}, {Progress: 0.01},
	}}
	want := "time 812.5  42,000,000 steps  21 M steps/s  1 of 2 accurate, about 6s to go"
	if got := progressText(report, 2*time.Second); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProgressLineMakesWayForTheModel(t *testing.T) {
	var screen strings.Builder
	line := newProgressLine(console{&screen, &screen}, false)
	line.shown = 3
	stdout, _ := line.modelConsole()
	if _, err := stdout.Write([]byte("hello\n")); err != nil || screen.String() != "\r   \rhello\n" {
		t.Errorf("got %q, %v", screen.String(), err)
	}
}

func TestTableShowsEnoughDigitsToTellTheBoundsApart(t *testing.T) {
	table := resultTable([]engine.Result{{Name: "Big", Value: 1e9 + 0.5, Low: 1e9 + 0.4, High: 1e9 + 0.6, Accurate: true}})
	if !strings.Contains(table, "[1000000000.4, 1000000000.6]") {
		t.Errorf("got\n%s", table)
	}
}
