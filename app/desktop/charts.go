package desktop

import (
	"bytes"
	"io"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"sojourn/app/desktop/internal/panel"
	"sojourn/app/desktop/internal/ui"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const (
	sequenceTitle, timelineTitle = "Messages", "Timeline"
	chartHeight                  = 330
	enlargedShare                = 0.75 // of the height under the toolbar
)

// charts is the tabs that draw what a run has done.
type charts struct {
	sequence *panel.Sequence
	timeline *panel.Timeline
	enlarge  *ui.Button
	opened   bool // one of them has been in front; after that the height is the user's
}

func (w *window) connectCharts() {
	host := panel.ChartHost{Refresh: w.requestFrame, Scenarios: func() []engine.Scenario {
		if w.doc == nil {
			return nil
		}
		return w.doc.Scenarios()
	}}
	c, tabs := &w.charts, w.results.tabs
	c.sequence = panel.NewSequence(host, func() bool { return w.results.front() == sequenceTab })
	c.timeline = panel.NewTimeline(host, func() bool { return w.results.front() == timelineTab })
	c.sequence.Chart.OnChosen, c.sequence.Chart.MenuOf = w.goToMessage, w.messageMenu
	c.timeline.Chart.OnSeek, c.timeline.Chart.OnProcess = w.seek, w.focusProcess
	w.addViewer(c.sequence)
	w.addViewer(c.timeline)
	tabs.Add(sequenceTitle, c.sequence.View)
	tabs.Add(timelineTitle, c.timeline.View)
	tabs.OnChanged = func() {
		if front := w.results.front(); !c.opened && (front == sequenceTab || front == timelineTab) {
			c.opened = true
			w.browser.RaiseFoot(chartHeight)
		}
		w.results.refresh()
		w.results.solution.Redraw()
		w.refreshCommands()
		w.requestFrame()
	}
	w.results.onShown = w.browser.RestorePanels
	c.enlarge = ui.NewFlatButton("", theme.ViewFullScreenIcon(), w.enlargeResults)
	tabs.Corner.Add(c.enlarge)
}

func (w *window) goToMessage(e debug.Event) {
	w.seek(e.Step)
	w.inspectMessage(e)
}

// plot shows a variable of an instance on the timeline.
func (w *window) plot(instance, variable string) {
	w.results.show(timelineTab)
	w.charts.timeline.AddVariable(strings.TrimPrefix(instance+"."+variable, "."))
}

// enlargeResults gives the results most of the window, or takes it back.
func (w *window) enlargeResults() {
	w.browser.RestorePanels()
	icon := theme.ViewFullScreenIcon()
	if w.browser.ToggleFoot(enlargedShare) {
		icon = theme.ViewRestoreIcon()
	}
	w.charts.enlarge.SetIcon(icon)
}

// chartExport is for the chart in front, as a hidden one does not follow the run.
func (w *window) chartExport(format string) *fyne.MenuItem {
	return w.item("Chart as "+strings.ToUpper(format)+"…", nil, func() bool { return w.chartInFront() != nil }, func() {
		name, write := w.stem()+"-timeline", w.chartInFront()
		if w.results.front() == sequenceTab {
			name = w.stem() + "-messages"
		}
		w.export("Export the chart as "+strings.ToUpper(format), name, "."+format, func() ([]byte, error) {
			var picture bytes.Buffer
			err := write(&picture, format)
			return picture.Bytes(), err
		})
	})
}

// chartInFront returns how to export it, or nil.
func (w *window) chartInFront() func(io.Writer, string) error {
	switch sequence, timeline := w.charts.sequence.Chart, w.charts.timeline.Chart; {
	case w.run != nil && w.results.front() == sequenceTab:
		return sequence.Export
	case w.run != nil && w.results.front() == timelineTab:
		return timeline.Export
	}
	return nil
}
