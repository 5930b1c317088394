package cli

import (
	"strings"
	"testing"
	"time"

	"sojourn/engine"
)

func TestAStuckMonitorIsToldOfOnce(t *testing.T) {
	var told strings.Builder
	w := newStuckWarning(newProgressLine(console{out: &told, err: &told}, true), time.Now())
	for look := range 4 {
		w.look(engine.Report{Results: []engine.Result{
			{Name: "Loss", Stuck: true, Watched: true, Waiting: "no rewards yet"},
			{Name: "Wait", Stuck: look == 0, Watched: true},
			{Name: "Unawaited", Stuck: true},
		}})
	}
	if want := "Loss may never become accurate: no rewards yet\n"; told.String() != want {
		t.Errorf("told %q, want %q", told.String(), want)
	}
}

func TestALongRunIsForetoldOnce(t *testing.T) {
	var told strings.Builder
	w := newStuckWarning(newProgressLine(console{out: &told, err: &told}, true), time.Now())
	for range 3 {
		w.foretell([]string{"Disk has a load over 97%"})
	}
	if want := "Disk has a load over 97%\n"; told.String() != want {
		t.Errorf("told %q, want %q", told.String(), want)
	}
}
