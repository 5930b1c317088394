package panel

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/engine"
)

// finestTarget is the relative error below which the banner offers no higher accuracy.
const finestTarget = 1e-6

// longRun is the time after which a run's forecast is not kept for its end.
const longRun = time.Second

// flagAdvice is a clause of a forecast that only the command line has a use for.
var flagAdvice = regexp.MustCompile(`(;|, and) --[a-z][^;]*`)

// A Banner says when and why a run stopped, or why it will not, and offers what can be done about it.
type Banner struct {
	View        fyne.CanvasObject
	OnGoOn      func(accuracy float64)
	OnPrecision func(Monitor)

	icon             *widget.Icon
	text             *ui.Prose
	button           *ui.Button
	topic, dismissed string
}

// An advice is what a banner says. The zero advice hides it.
type advice struct {
	topic  string // stays the same while the figures in the text change
	sign   sign
	text   string
	offer  string
	accept func()
}

// NewBanner returns a hidden banner.
func NewBanner() *Banner {
	b := &Banner{icon: widget.NewIcon(nil), text: ui.NewProse(), button: ui.NewButton("", nil)}
	b.button.Importance = widget.HighImportance
	dismiss := ui.NewFlatButton("", theme.CancelIcon(), func() {
		b.dismissed = b.topic
		b.View.Hide()
	})
	line := container.NewBorder(nil, nil, nil, container.NewCenter(container.NewHBox(b.button, dismiss)),
		container.New(ui.Columns{{Width: signWidth}, {Share: 1}}, b.icon, b.text))
	b.View = ui.OverBar(0, gutter(), container.NewStack(ui.NewFill(theme.ColorNameHover), ui.Inset(ui.Margin, 3, line)))
	b.Clear()
	return b
}

// Clear hides the banner, for a new run or none.
func (b *Banner) Clear() {
	b.dismissed = ""
	ui.SetVisible(b.View, false)
}

// Set follows a run.
func (b *Banner) Set(run runner.Snapshot, monitors []Monitor) {
	a := b.advise(run, monitors)
	if b.topic = a.topic; a.topic == "" || a.topic == b.dismissed {
		ui.SetVisible(b.View, false)
		return
	}
	a.sign.showOn(b.icon)
	b.text.Set(ui.Paragraph{Text: a.text})
	if b.button.OnTapped = a.accept; b.button.Text != a.offer {
		b.button.SetText(a.offer)
	}
	ui.SetVisible(b.button, a.offer != "")
	ui.SetVisible(b.View, true)
}

func (b *Banner) advise(run runner.Snapshot, monitors []Monitor) advice {
	drifting, drift := firstOf(monitors, func(m Monitor) bool { return m.Drifting && !m.Accurate })
	if drift != "" {
		drift += " drifts: the system looks unstable, or is still warming up. Do not rely on its estimate."
	}
	small, name := firstOf(monitors, Monitor.nearZero)
	switch {
	case run.Phase == runner.Ended && len(run.Report.Results) > 0:
		a := b.conclude(run, monitors)
		if drift != "" {
			a.sign, a.text = driftingSign, a.text+" "+drift
		}
		return a
	case drift != "":
		return advice{topic: "drift of " + drifting.Name, sign: driftingSign, text: drift}
	case name != "":
		return advice{
			"zero of " + small.Name, warningSign, name + " is so near zero that a relative accuracy may never be reached.",
			"Set an Absolute Precision…", func() { b.OnPrecision(small) },
		}
	case len(run.Forecast) > 0 && run.Phase != runner.Ended && run.Elapsed >= longRun:
		return advice{topic: "forecast", sign: warningSign, text: "Note: " + flagAdvice.ReplaceAllString(strings.Join(run.Forecast, "; "), "") + "."}
	}
	return advice{}
}

// firstOf returns the first monitor that fits, and a name for it that counts the others.
func firstOf(monitors []Monitor, fits func(Monitor) bool) (first Monitor, name string) {
	var others int64
	for _, m := range monitors {
		switch {
		case !fits(m):
		case name == "":
			first, name = m, OneLine(m.Name)
		default:
			others++
		}
	}
	if others > 0 {
		name += " (like " + numeral.Counted(others, "other") + ")"
	}
	return first, name
}

func (b *Banner) conclude(run runner.Snapshot, monitors []Monitor) advice {
	report := run.Report
	a := advice{topic: fmt.Sprint("stop at ", report.Steps), sign: endOf(run).sign}
	why := "it reached a limit"
	switch {
	case report.Error != nil || run.Err != nil:
		why = "there is an error under Problems"
	case report.Stop == engine.Finished:
		_, why = whyFinished(run)
	case report.Stop == engine.Halted:
		why = "the model halted"
	case report.Stop == engine.Accurate:
		why = accuracyReached(report)
		if accuracy := higherAccuracy(monitors); accuracy > 0 {
			a.offer, a.accept = "Go On to "+numeral.Percent(accuracy)+" Accuracy", func() { b.OnGoOn(accuracy) }
		}
	}
	a.text = fmt.Sprintf("Stopped at time %s, after %s and %s: %s.", modelTime(report.Time), numeral.Counted(report.Steps, "step"), Roughly(run.Elapsed.Seconds()), why)
	if accurate, watched := tally(report.Results); accurate < watched {
		a.text += fmt.Sprintf(" Not accurate: %s of %s.", numeral.Grouped(watched-accurate), numeral.Counted(watched, "monitor"))
	}
	if _, name := firstOf(monitors, Monitor.disagrees); name != "" {
		a.sign, a.text = errorSign, a.text+" "+name+" disagrees with the solution."
	}
	if _, name := firstOf(monitors, Monitor.isViolated); name != "" {
		a.sign, a.text = errorSign, a.text+" "+name+" violates its requirement."
	}
	return a
}

func (m Monitor) isViolated() bool {
	_, _, rank := m.verdict()
	return rank == 0
}

// higherAccuracy returns the first of 0.5, 0.8, 0.9, 0.95, 0.98 and so on that is beyond the loosest target,
// and that some monitor has not reached by chance already. It is 0 if there is none.
func higherAccuracy(monitors []Monitor) float64 {
	var worst float64
	for _, m := range monitors {
		if m.Watched && m.Samples > 0 && m.RelativeError <= m.Target {
			worst = max(worst, m.RelativeError)
		}
	}
	for decade := 1; math.Pow10(-decade) >= finestTarget; decade++ {
		for _, digit := range []float64{5, 2, 1} {
			if target := digit * math.Pow10(-decade); target < worst {
				return 1 - target
			}
		}
	}
	return 0
}
