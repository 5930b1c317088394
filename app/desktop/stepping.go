package desktop

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/runner"
	"sojourn/app/desktop/internal/ui"
	"sojourn/engine/debug"
)

// steppingItems returns the part of the Simulate menu that sets a run going, and holds it.
func (w *window) steppingItems() []*fyne.MenuItem {
	c := &w.commands
	starter := func(label string, key fyne.Shortcut, enabled func() bool, order func(fresh bool)) *command {
		command := w.command(label, key, enabled, func() { w.runAsShown(enabled, order) })
		command.forced = true
		return command
	}
	stride := func(label string, key fyne.Shortcut, enabled func() bool, stride debug.Stride) *command {
		return starter(label, key, enabled, func(fresh bool) { w.step(stride, fresh) })
	}
	c.run = starter("Run", control(fyne.KeyR), w.canRun, func(bool) { w.goOn(true) })
	c.animate = starter("Animate", control(fyne.KeyT), w.canAnimate, func(bool) { w.goOn(false) })
	c.pause = w.command("Pause", control(fyne.KeyP), w.canPause, w.pause)
	c.reset = w.command("Reset", controlShift(fyne.KeyR), w.hasRun, w.reset)
	c.back = w.command("Step Back", control(fyne.KeyComma), w.canGoBack, func() { w.run.Back() })
	c.back.caption = "Back"
	c.step = stride("Step", control(fyne.KeyPeriod), w.canStep, debug.OneTransition)
	inProcess := func() bool { return w.canStep() && w.process() != "" }
	c.strides = []*fyne.MenuItem{
		c.step.item,
		stride("Step to the Next Message", control(fyne.KeyM), w.canStep, debug.NextMessage).item,
		stride("Step to the Next Time", controlShift(fyne.KeyT), w.canStep, debug.NextTime).item,
		stride("Step in This Process", controlShift(fyne.KeyP), inProcess, debug.InProcess).item,
		separator(),
		stride("Step Into", bare(fyne.KeyF5), w.canStep, debug.Into).item,
		stride("Step Over", bare(fyne.KeyF6), w.canStep, debug.Over).item,
		stride("Step Out", bare(fyne.KeyF7), inProcess, debug.Out).item,
	}
	c.strideButton = ui.NewButtonWithIcon("", theme.MenuDropDownIcon(), func() { w.showMenuUnder(c.step.button, c.strides) })
	return append([]*fyne.MenuItem{c.run.item, c.animate.item, c.pause.item, c.reset.item, separator(), c.back.item}, c.strides...)
}

// current reports whether there is a run of the text as it is.
func (w *window) current() bool { return w.run != nil && !w.run.outdated }

func (w *window) underWay() bool  { return w.run != nil && w.run.shown.Phase != runner.Ended }
func (w *window) canPause() bool  { return w.run != nil && w.run.shown.Phase == runner.Running }
func (w *window) animating() bool { return w.canPause() && w.run.animated }

func (w *window) runnable() bool {
	if w.doc == nil {
		return false
	}
	model, _ := w.doc.Known()
	return !model.HasErrors() && model.System() != nil
}

func (w *window) canRun() bool {
	return w.runnable() && (!w.current() || !w.canPause() || !w.run.plain)
}
func (w *window) canAnimate() bool { return w.runnable() && (!w.current() || !w.animating()) }

// canStep is false at the end of a run, so that one press too many does not lose it.
func (w *window) canStep() bool { return w.runnable() && (!w.current() || w.underWay()) }

func (w *window) canGoBack() bool {
	return w.run != nil && (w.run.shown.Report.Steps > 0 || w.run.shown.Report.Error != nil || w.run.shown.Pause.HalfDone)
}

// goOn lets the run go until a breakpoint: as a plain run, or as an animation.
func (w *window) goOn(plain bool) {
	w.run.plain, w.run.animated, w.run.stride = plain, !plain, debug.Onward
	if w.record(); plain {
		w.run.Run()
	} else {
		w.run.Animate(w.stepPace())
	}
}

// step takes a stride, but leaves a fresh run before its first step.
func (w *window) step(stride debug.Stride, fresh bool) {
	w.run.plain, w.run.animated, w.run.stride = false, false, stride
	if w.record(); fresh && stride != debug.NextMessage && stride != debug.NextTime {
		w.run.Prepare()
	} else {
		w.run.Step(debug.Goal{Stride: stride, Process: w.process()})
	}
}

func (w *window) pause() {
	w.run.Pause()
	w.drawFrame()
}
