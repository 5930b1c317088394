package panel

import (
	"fmt"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/engine"
)

// thousand returns accurate monitors, but for Node700, which waits, and Node900, which drifts.
func thousand(value float64) []Monitor {
	monitors := make([]Monitor, 1000)
	for i := range monitors {
		n := i * 7 % len(monitors)
		monitors[i] = Monitor{Index: i, Result: engine.Result{
			Name: fmt.Sprint("Node", n), Value: value + float64(n), Low: value, High: value + 1000,
			Watched: true, Accurate: n != 700 && n != 900, Drifting: n == 900,
		}}
	}
	return monitors
}

func TestMonitorsAreSortedAndFiltered(t *testing.T) {
	var m *Monitors
	show(t, func() fyne.CanvasObject {
		m = NewMonitors()
		return m.View
	})
	begins := func(want ...string) {
		t.Helper()
		if !slices.EqualFunc(m.rows[:len(want)], want, func(row *Monitor, name string) bool { return row.Name == name }) {
			t.Errorf("the table begins with %s, want %v", m.rows[0].Name, want)
		}
	}
	m.Set(thousand(0), true)
	begins("Node900", "Node700", "Node0", "Node1", "Node2")
	m.Choose("Node2")
	test.Tap(m.titles[1])
	m.SortItems()[1].Action()
	begins("Node999", "Node998")
	m.Set(thousand(10), true)
	if chosen, _ := m.Chosen(); chosen.Value != 12 {
		t.Errorf("the choice has gone to %s = %v", chosen.Name, chosen.Value)
	}
	test.Type(m.filter, "DRIFT")
	if _, chosen := m.Chosen(); chosen || len(m.rows) != 1 {
		t.Errorf("%d rows pass the filter; one is chosen: %v", len(m.rows), chosen)
	}
	begins("Node900")
}

func BenchmarkThousandMonitors(b *testing.B) {
	test.NewTempApp(b)
	m, frames := NewMonitors(), [][]Monitor{thousand(0), thousand(0.5)}
	test.NewTempWindow(b, m.View).Resize(fyne.NewSize(1054, 400))
	for i := 0; b.Loop(); i++ {
		m.Set(frames[i%2], true)
	}
}
