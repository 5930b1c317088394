package panel

import (
	"cmp"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/app/internal/numeral"
	"sojourn/assets"
	"sojourn/engine"
)

const (
	beforeRunHint  = "Press Run. Each monitor that the model creates will appear here"
	noMonitorsHint = "This run has created no monitors. Switch on those of a palette component in Properties, or use a class of performance.poosl, such as LongRunSampleAverage."
)

// Monitors is the table of estimates. Only the rows in sight cost anything.
type Monitors struct {
	View     fyne.CanvasObject
	OnChosen func(index int)

	results []engine.Result
	list    *widget.List
	hint    *ui.Hint
}

// Name, kind, estimate, a gutter, interval, error, samples, a gutter, progress, sign, status.
var monitorColumns = ui.Columns{
	{Width: 90, Share: 15}, {Width: 104, Share: 1}, {Width: 80, Share: 0.5}, {Share: 0.3}, {Width: 150, Share: 5},
	{Width: 90, Share: 0.5}, {Width: 70, Share: 1.5}, {Share: 0.3}, {Width: 56, Share: 1}, {Width: signWidth}, {Width: 70, Share: 7},
}

// NewMonitors returns the table as it is before a run.
func NewMonitors() *Monitors {
	m := &Monitors{OnChosen: func(int) {}}
	m.list = widget.NewList(
		func() int { return len(m.results) },
		func() fyne.CanvasObject { return newMonitorRow() },
		func(i widget.ListItemID, row fyne.CanvasObject) { row.(*monitorRow).set(m.results[i]) },
	)
	m.list.OnSelected = func(i widget.ListItemID) { m.OnChosen(i) }
	trailing := func(title string) *ui.Text { return ui.NewCaption(title).Aligned(fyne.TextAlignTrailing) }
	header := container.New(monitorColumns,
		ui.NewCaption("Monitor"), ui.NewCaption("Kind"), trailing("Estimate"), gutter(), ui.NewCaption("Confidence interval"),
		trailing("Relative error"), trailing("Samples"), gutter(), ui.NewCaption("Progress"), gutter(), ui.NewCaption("Status"),
	)
	m.hint = ui.NewHint("", ui.UnderBar(26, ui.Inset(ui.Margin, 0, header), m.list))
	m.View = m.hint.View
	m.Clear()
	return m
}

func gutter() fyne.CanvasObject { return container.NewWithoutLayout() }

// Clear empties the table for a new run.
func (m *Monitors) Clear() {
	m.results = nil
	m.hint.Set(beforeRunHint + ", with its estimate and accuracy.")
}

// Set shows the results of a run.
func (m *Monitors) Set(results []engine.Result) {
	m.results = byName(results)
	if len(results) == 0 {
		m.hint.Set(noMonitorsHint)
		return
	}
	m.hint.Set("")
	m.list.Refresh()
}

// Table returns results as tab-separated text, with every digit, for a spreadsheet.
func Table(results []engine.Result) string {
	var text strings.Builder
	text.WriteString("Monitor\tEstimate\tLow\tHigh\tConfidence\tSamples\tStatus\n")
	for _, r := range byName(results) {
		_, status := accuracy(r)
		fmt.Fprintf(&text, "%s\t%v\t%v\t%v\t%v\t%d\t%s\n", oneLine(r.Name), r.Value, r.Low, r.High, r.Confidence, r.Samples, status)
	}
	return text.String()
}

type monitorRow struct {
	widget.BaseWidget
	name, kind, value, interval, relativeError, samples, status *ui.Text

	progress *ui.Meter
	icon     *widget.Icon
}

func newMonitorRow() *monitorRow {
	number := func() *ui.Text { return ui.NewText("").Aligned(fyne.TextAlignTrailing) }
	r := &monitorRow{
		name: ui.NewText(""), kind: ui.NewMuted(""), value: number(), interval: ui.NewText(""),
		relativeError: number(), samples: number(), status: ui.NewText(""),
		progress: ui.NewMeter(), icon: widget.NewIcon(nil),
	}
	r.name.KeepEnd = true
	r.value.Style.Bold = true
	r.samples.Color = assets.ColorMuted
	r.ExtendBaseWidget(r)
	return r
}

func (r *monitorRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(ui.Inset(ui.Margin, 2*rowPadding, container.New(monitorColumns,
		r.name, r.kind, r.value, gutter(), r.interval, r.relativeError, r.samples, gutter(), r.progress, r.icon, r.status)))
}

func (r *monitorRow) set(result engine.Result) {
	value, interval := estimate(result)
	r.name.SetText(oneLine(result.Name))
	r.kind.SetText(result.Kind)
	r.value.SetText(value)
	r.interval.SetText(interval)
	r.relativeError.SetText(relativeError(result))
	if result.Samples == 0 && finite(result.Value) { // a monitor written in the model does not tell
		r.samples.SetText(unknown)
	} else {
		r.samples.SetText(numeral.Grouped(result.Samples))
	}
	s, status := accuracy(result)
	s.showOn(r.icon)
	r.status.Set(status, s.color)
	if result.Accurate {
		r.progress.Set(1, theme.ColorNameSuccess)
	} else {
		r.progress.Set(result.Progress, theme.ColorNamePrimary)
	}
}

func accuracy(r engine.Result) (sign, string) {
	switch {
	case r.Accurate:
		return accurateSign, "accurate"
	case !r.Watched:
		return idleSign, "not waited for"
	}
	return waitingSign, cmp.Or(r.Waiting, "not accurate yet")
}
