package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const meterHeight = 6

// A Meter is a thin progress bar.
type Meter struct {
	widget.BaseWidget
	share        float64
	track, level *Fill
}

// NewMeter returns an empty meter.
func NewMeter() *Meter {
	m := &Meter{track: NewFill(theme.ColorNameSeparator), level: NewFill(theme.ColorNamePrimary)}
	m.track.Radius, m.level.Radius = meterHeight/2, meterHeight/2
	m.ExtendBaseWidget(m)
	return m
}

// Set fills a share of the meter, from 0 to 1.
func (m *Meter) Set(share float64, color fyne.ThemeColorName) {
	if !(share > 0) { // NaN too
		share = 0
	}
	if share = min(share, 1); share != m.share || color != m.level.Color {
		m.share, m.level.Color = share, color
		m.Refresh()
	}
}

// CreateRenderer is for Fyne.
func (m *Meter) CreateRenderer() fyne.WidgetRenderer { return meterRenderer{m} }

type meterRenderer struct{ meter *Meter }

func (r meterRenderer) Destroy()           {}
func (r meterRenderer) MinSize() fyne.Size { return fyne.NewSquareSize(meterHeight) }

func (r meterRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.meter.track, r.meter.level}
}

func (r meterRenderer) Layout(size fyne.Size) {
	r.meter.track.Resize(size)
	r.meter.level.Hidden = r.meter.share == 0
	r.meter.level.Resize(fyne.NewSize(floor(size.Width*float32(r.meter.share)), size.Height))
}

func (r meterRenderer) Refresh() {
	r.Layout(r.meter.Size())
	r.meter.track.Refresh()
	r.meter.level.Refresh()
}
