package panel

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
)

// A TimeSlider runs from a run's first step to the furthest that it has taken.
type TimeSlider struct {
	View    fyne.CanvasObject
	Slider  *ui.Slider
	OnMoved func(step int64)

	readout *ui.Text
	held    bool // the user is dragging it
}

// NewTimeSlider returns a slider at step 0.
func NewTimeSlider() *TimeSlider {
	t := &TimeSlider{Slider: ui.NewSlider(1), readout: ui.NewMuted("").Aligned(fyne.TextAlignTrailing)}
	t.Slider.OnChanged = func(step float64) {
		t.held = true
		t.OnMoved(int64(step))
	}
	t.Slider.OnChangeEnded = func(step float64) {
		t.held = false
		t.OnMoved(int64(step))
	}
	t.View = ui.Inset(ui.Margin, 0, container.New(ui.Columns{{Width: 36}, {Width: 100, Share: 1}, {Width: 360}}, ui.NewCaption("Time"), t.Slider, t.readout))
	return t
}

// Set follows the run, except while the user holds the slider.
func (t *TimeSlider) Set(run runner.Snapshot) {
	steps, furthest := run.Report.Steps, max(run.Past.Furthest, run.Report.Steps)
	t.readout.SetText(fmt.Sprintf("step %s of %s, time %s", numeral.Grouped(steps), numeral.Grouped(furthest), modelTime(run.Report.Time)))
	s := t.Slider
	if value, most := float64(steps), float64(max(furthest, 1)); !t.held && (value != s.Value || most != s.Max) {
		s.Value, s.Max = value, most
		s.Refresh()
	}
}
