package desktop

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
)

// speeds are the notches of the speed slider, in steps a second. One more is full speed.
var speeds = [...]int64{1, 2, 3, 5, 10, 25, 50, 100, 250, 1000, 10_000, 100_000}

const speedPreference, firstSpeed = "speed", 2

func (w *window) toolbar() fyne.CanvasObject {
	c := &w.commands
	run := c.run.newButton(theme.MediaPlayIcon())
	run.Importance = widget.HighImportance

	const height, gap = 28, 6
	sized := func(width float32, o fyne.CanvasObject) fyne.CanvasObject {
		return container.NewGridWrap(fyne.NewSize(width, height), o)
	}
	row := func(gap float32, objects ...fyne.CanvasObject) fyne.CanvasObject {
		return container.New(layout.NewCustomPaddedHBoxLayout(gap), objects...)
	}
	flat := func(c *command, icon fyne.Resource) fyne.CanvasObject {
		c.newButton(icon).Importance = widget.LowImportance
		return c.button
	}
	speed, readout := w.newSpeedSlider()
	controls := row(gap,
		sized(72, run), sized(92, c.animate.newButton(theme.MediaVideoIcon())), sized(78, c.pause.newButton(theme.MediaPauseIcon())),
		sized(72, c.back.newButton(theme.MediaSkipPreviousIcon())),
		row(1, sized(70, c.step.newButton(theme.MediaSkipNextIcon())), sized(24, c.strideButton)),
		sized(76, c.reset.newButton(theme.MediaReplayIcon())),
		row(0, sized(92, speed), sized(100, readout)),
		row(1, sized(74, c.solve.newButton(panel.Icons.Solve)), sized(24, c.methodButton)),
		sized(84, c.sweep.newButton(panel.StudyIcon())),
	)
	edits := row(0, flat(c.save, theme.DocumentSaveIcon()), flat(c.undo, theme.ContentUndoIcon()), flat(c.redo, theme.ContentRedoIcon()))
	return ui.Inset(ui.Margin, 0, container.New(
		ui.Columns{{Width: controls.MinSize().Width, Share: 1}, {Width: ui.Ceil(edits.MinSize().Width)}, {Width: 40}, {Width: 80}},
		controls, edits, ui.NewMuted("Seed").Aligned(fyne.TextAlignTrailing), w.seed,
	))
}

func (w *window) showMenuUnder(button fyne.CanvasObject, items []*fyne.MenuItem) {
	w.showMenu(w.app.Driver().AbsolutePositionForObject(button).AddXY(0, button.Size().Height), items)
}

func (w *window) newSpeedSlider() (slider, readout fyne.CanvasObject) {
	w.speedText = ui.NewMuted("")
	w.speed = ui.NewSlider(float64(len(speeds)))
	w.speed.Value = float64(max(0, min(len(speeds), w.app.Preferences().IntWithFallback(speedPreference, firstSpeed))))
	w.speed.OnChanged = func(float64) {
		if w.showSpeed(); w.animating() {
			w.run.SetPace(w.stepPace())
		}
	}
	w.speed.OnChangeEnded = func(notch float64) { w.app.Preferences().SetInt(speedPreference, int(notch)) }
	w.showSpeed()
	return w.speed, w.speedText
}

// showSpeed names what an animation counts: on the drawing of a TOML model, the moves of its tokens.
func (w *window) showSpeed() {
	unit := "step"
	if w.hasModel() && w.browser.InDrawing() {
		unit = "move"
	}
	switch notch := int(w.speed.Value); {
	case notch == len(speeds):
		w.speedText.SetText("full speed")
	case speeds[notch] >= 10_000:
		w.speedText.SetText(numeral.Grouped(speeds[notch]/1000) + " k " + unit + "s/s")
	default:
		w.speedText.SetText(numeral.Counted(speeds[notch], unit) + "/s")
	}
}

// stepPace returns the time that an animation takes for a step.
func (w *window) stepPace() time.Duration {
	if notch := int(w.speed.Value); notch < len(speeds) {
		return time.Second / time.Duration(speeds[notch])
	}
	return runner.FullSpeed
}
