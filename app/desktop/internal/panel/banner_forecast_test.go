package panel

import (
	"strings"
	"testing"

	"sojourn/app/desktop/internal/runner"
	"sojourn/engine"
)

func TestBannerTellsTheForecastOfALongRunAndWhatIsNotAccurate(t *testing.T) {
	b, run := new(Banner), runner.Snapshot{Forecast: []string{"it will be long; --steps or --until ends it sooner"}}
	if got := b.advise(run, nil).text; got != "" {
		t.Errorf("at the start it says %q", got)
	}
	run.Elapsed = longRun
	if got := b.advise(run, nil).text; got != "Note: it will be long." {
		t.Errorf("later it says %q", got)
	}
	run.Phase, run.Report = runner.Ended, engine.Report{Stop: engine.Accurate, Results: []engine.Result{{Watched: true, Accurate: true}, {}}}
	if got := b.advise(run, nil).text; !strings.Contains(got, "that it waits for are accurate (1 other not)") {
		t.Errorf("at the end it says %q", got)
	}
}
