package desktop

import (
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
)

// scaledShare has monitors whose means are Scale/2 and 1/2.
const scaledShare = `importlib "performance.poosl"
process class P(Scale : Real) ports messages variables M, Coin : LongRunSampleAverage, R : RandomGenerator init Start()()
methods
	Start()() M := new(LongRunSampleAverage) withParameters(0.95, 0.95); M identifyWith("Share");
		Coin := new(LongRunSampleAverage) withParameters(0.95, 0.95); Coin identifyWith("Coin"); R := new(RandomGenerator); Go()()
	Go()() M rewardRC(Scale * R random, true); Coin rewardRC(R randomInt(2), true); delay 1; Go()()
system instances Only : P(Scale := 1.0) channels`

func (u *user) savesPlot(item, name string, wanted ...string) {
	u.Helper()
	u.choose(item)
	u.press("Export")
	file := u.read(filepath.Join(filepath.Dir(u.doc.Path()), name))
	for _, want := range wanted {
		if !strings.Contains(file, want) {
			u.Errorf("%q is not in %s:\n%s", want, name, file)
		}
	}
}

// fillsDialog types into the fields of the dialog in front, from the top.
func (u *user) fillsDialog(texts ...string) {
	u.Helper()
	walk(func(o fyne.CanvasObject) {
		if entry, ok := o.(*ui.Entry); ok && len(texts) > 0 {
			entry.SetText(texts[0])
			texts = texts[1:]
		}
	}, u.Canvas().Overlays().Top())
}

func TestPlotsOfAMonitorAreSaved(t *testing.T) {
	u := newUser(t)
	u.openText(scaledShare)
	u.press("Run")
	u.awaitState("accurate")
	u.choose("Histogram")
	u.await("the rewards", func() bool { return u.results.convergence.Figure() != nil })
	u.savesPlot("Plot's Data as CSV…", "Coin-histogram.csv", "\nCoin,-0.5,0.5,0.", "\nCoin,0.5,1.5,0.")

	u.showMonitor("Share")
	u.choose("Coverage…")
	u.fillsDialog("Coin", "", "Share", "0.5", "3")
	u.press("Start")
	u.awaitText("Finished.")
	u.press("Close")
	u.choose("Estimate")
	u.savesPlot("Plot as SVG…", "Share-estimate.svg", ">Share<", ">exact 0.5<")
}

func TestCoverageOverAParameter(t *testing.T) {
	u := newUser(t)
	u.openText(scaledShare)
	u.choose("Coverage…")
	u.fillsDialog("Share", "0.5, 1, 7", "6", "Only.Scale", "1, 2")
	u.press("Start")
	u.sees("Share has 3 true values, but Only.Scale takes 2")
	u.fillsDialog("Share", "0.5, 7")
	u.press("Start")
	u.awaitText("Finished.")
	u.sees("12 of 12 runs", "may be 0.95", "below 0.95", "[0.000, 0.390]") // Wilson's interval for 0 of 6
	if known := u.coverage.exact; len(known) > 0 {
		t.Errorf("%v count as true of the model as it is written", known)
	}

	u.press("Change…")
	u.fillsDialog("Share", "0.5", "1000000", "", "")
	u.press("Start")
	u.press("Cancel")
	u.awaitText("Cancelled.")

	u.press("Change…")
	u.fillsDialog("Share", "0.5", "2", "Only.Missing", "1")
	u.press("Start")
	u.awaitText("Stopped: at Only.Missing = 1")
}

func TestCoverageFormRefusals(t *testing.T) {
	share := func(values string) []typedTruth { return []typedTruth{{"Share", values}} }
	for want, form := range map[string]coverageForm{
		`runs must be a whole number above 0, not "1.5"`: {truths: share("1"), runs: "1.5"},
		`step limit must be`:                             {truths: share("1"), runs: "1", steps: "-4"},
		`true value of Share: "NaN" is not`:              {truths: share("NaN"), runs: "1"},
		`2 true values, but no parameter`:                {truths: share("0,5"), runs: "1"},
		`name the monitor`:                               {truths: []typedTruth{{"", "2"}}, runs: "1"},
		`name the parameter`:                             {truths: share("1"), runs: "1", values: "1"},
		`give the values of K`:                           {truths: share("1"), runs: "1", parameter: "K"},
	} {
		if _, err := form.plan(nil, engine.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
