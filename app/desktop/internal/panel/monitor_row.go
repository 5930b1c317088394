package panel

import (
	"cmp"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
)

// A monitorColumn is one of the table, with the order that a click on its title gives.
type monitorColumn struct {
	ui.Column
	title string
	align fyne.TextAlign
	order func(a, b *Monitor) int
}

func by[T cmp.Ordered](key func(*Monitor) T) func(a, b *Monitor) int {
	return func(a, b *Monitor) int { return cmp.Compare(key(a), key(b)) }
}

// At 1280 pixels the shares divide some 200, from which the column of exact values takes its width once there are any.
var monitorColumns = []monitorColumn{
	{ui.Column{Width: 80, Share: 72}, "Monitor", fyne.TextAlignLeading, func(a, b *Monitor) int { return CompareNames(a.Name, b.Name) }},
	{ui.Column{Width: 60, Share: 12}, "Estimate", fyne.TextAlignTrailing, by(func(m *Monitor) float64 { return m.Value })},
	{ui.Column{Width: 140, Share: 34}, "Confidence interval", fyne.TextAlignLeading, by(func(m *Monitor) float64 { return m.Low })},
	{ui.Column{}, "Exact", fyne.TextAlignLeading, by(func(m *Monitor) float64 {
		if m.Solved == nil {
			return math.Inf(1)
		}
		return m.Solved.Exact.Value
	})},
	{ui.Column{Width: 80, Share: 8}, "Error", fyne.TextAlignTrailing, by(func(m *Monitor) float64 { return -m.RelativeError })},
	{ui.Column{Width: 60, Share: 18}, "Samples", fyne.TextAlignTrailing, by(func(m *Monitor) int64 { return m.Samples })},
	{ui.Column{Width: 56, Share: 8}, "Warm-up", fyne.TextAlignTrailing, by(func(m *Monitor) int64 { return -m.WarmUp })},
	{ui.Column{Width: 56}, "Progress", fyne.TextAlignLeading, by(func(m *Monitor) float64 { return m.Progress })},
	{ui.Column{Width: 100, Share: 58}, "Status", fyne.TextAlignLeading, by((*Monitor).urgency)},
	{ui.Column{Width: 90, Share: 60}, "Requirement", fyne.TextAlignLeading, by(func(m *Monitor) int {
		_, _, rank := m.verdict()
		return rank
	})},
}

const (
	intervalColumn, exactColumn, statusColumn = 2, 3, 8
	exactWidth                                = 100
)

// A columnTitle sorts the table when it is clicked.
type columnTitle struct {
	widget.BaseWidget
	text   *ui.Text
	tapped func()
}

func newColumnTitle(c monitorColumn, tapped func()) *columnTitle {
	t := &columnTitle{text: ui.NewCaption(c.title).Aligned(c.align), tapped: tapped}
	t.ExtendBaseWidget(t)
	return t
}

func (t *columnTitle) Tapped(*fyne.PointEvent)             { t.tapped() }
func (t *columnTitle) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(t.text) }

type monitorRow struct {
	widget.BaseWidget
	table *Monitors
	index int

	name, value, interval, deviation, samples, warmUp *ui.Text
	exact, status, verdict                            *signedRow
	line                                              *fyne.Container
	progress                                          *ui.Meter
}

func newMonitorRow(table *Monitors) *monitorRow {
	number := func() *ui.Text { return ui.NewText("").Aligned(fyne.TextAlignTrailing) }
	r := &monitorRow{
		table: table, name: ui.NewText(""), value: number(), interval: ui.NewText(""), deviation: number(), samples: number(), warmUp: number(),
		exact: newSignedRow(0), status: newSignedRow(0), verdict: newSignedRow(0), progress: ui.NewMeter(),
	}
	r.name.KeepEnd, r.value.Style.Bold = true, true
	r.samples.Color, r.warmUp.Color = assets.ColorMuted, assets.ColorMuted
	r.line = container.New(table.columns, r.name, r.value, r.interval, r.exact, r.deviation, r.samples, r.warmUp, r.progress, r.status, r.verdict)
	r.ExtendBaseWidget(r)
	return r
}

func (r *monitorRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(ui.Inset(ui.Margin, 1, r.line))
}

// Tapped is needed since a row that takes the right button gets the left one too.
func (r *monitorRow) Tapped(*fyne.PointEvent) {
	r.table.list.Select(r.index)
	if c := ui.CanvasOf(r.table.list); c != nil {
		c.Focus(r.table.list)
	}
}

func (r *monitorRow) TappedSecondary(e *fyne.PointEvent) {
	r.table.list.Select(r.index)
	r.table.OnMenu(e.AbsolutePosition)
}

func (r *monitorRow) set(index int, m *Monitor) {
	r.index = index
	value, interval := Estimate(m.Result)
	r.name.SetText(OneLine(m.Name))
	r.value.SetText(value)
	r.interval.SetText(interval)
	r.deviation.SetText(m.errorText())
	r.samples.SetText(m.count(m.Samples))
	r.warmUp.SetText(m.count(m.WarmUp))
	if r.exact.Size().Width != r.table.columns[exactColumn].Width {
		r.line.Layout.Layout(r.line.Objects, r.line.Size())
	}
	s, exact := m.solved()
	if s.showOn(r.exact.icon); !m.disagrees() {
		s.color = theme.ColorNameForeground
	}
	r.exact.text.Set(exact, s.color)
	s, status := m.status()
	s.showOn(r.status.icon)
	r.status.text.Set(status, s.color)
	s, verdict, _ := m.verdict()
	r.verdict.set(s, verdict)
	if m.Accurate {
		r.progress.Set(1, theme.ColorNameSuccess)
	} else {
		r.progress.Set(m.Progress, theme.ColorNamePrimary)
	}
}
