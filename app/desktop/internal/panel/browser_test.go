package panel

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/engine"
)

func show(t *testing.T, build func() fyne.CanvasObject) fyne.Window {
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	w := test.NewTempWindow(t, build())
	w.Resize(fyne.NewSize(1280, 400))
	return w
}

// stations is a system of clusters of one class, which share their inside.
func stations(names ...string) *engine.Cluster {
	inside := &engine.Cluster{Class: "Station", Instances: []engine.Instance{{
		Name: "Worker", Class: "Server", Arguments: []engine.Argument{{Name: "Mu", Text: "1.0 /\n\t3"}},
		Ports: []engine.Port{{Name: "In", Sends: []string{"Ack"}, Receives: []string{"Job", "Stop"}}},
	}}}
	system := &engine.Cluster{}
	for _, name := range names {
		system.Instances = append(system.Instances, engine.Instance{Name: name, Class: "Station", Inside: inside})
	}
	return system
}

func newTestBrowser(t *testing.T) (b *Browser) {
	show(t, func() fyne.CanvasObject {
		b = NewBrowser()
		return b.View
	})
	b.SetSystem(stations("First", "Second"), false)
	return b
}

func TestTreeLeadsDiagramAndProperties(t *testing.T) {
	b := newTestBrowser(t)
	b.tree.Select(route{1, 0}.id())
	if !slices.Equal(b.shown, route{1}) {
		t.Errorf("the diagram shows %v", b.shown)
	}
	for _, want := range []string{"Worker", "process class Server", "Mu := 1.0 / 3", "sends Ack", "receives Job, Stop"} {
		if text := b.properties.text.String(); !strings.Contains(text, want) {
			t.Errorf("%q is not among the properties:\n%s", want, text)
		}
	}
}

func TestEnterAndLeave(t *testing.T) {
	b := newTestBrowser(t)
	b.Diagram.OnOpened(&b.system.Instances[1])
	if !slices.Equal(b.shown, route{1}) || b.CanEnter() || !b.CanLeave() {
		t.Fatalf("a double click led to %v", b.shown)
	}
	b.Leave()
	if b.CanLeave() || !b.CanEnter() || b.selection.Instance.Name != "Second" {
		t.Errorf("leaving led to %v with %+v selected", b.shown, b.selection)
	}
}

func TestReloadStaysInTheClusterOfThatName(t *testing.T) {
	b := newTestBrowser(t)
	b.show(route{1})
	if b.SetSystem(stations("New", "First", "Second"), true); !slices.Equal(b.shown, route{2}) {
		t.Errorf("after an insertion the diagram shows %v", b.shown)
	}
	if b.SetSystem(nil, true); len(b.shown) != 0 || b.diagramHint.Text() == "" {
		t.Errorf("without a system the diagram shows %v", b.shown)
	}
}

func TestMonitorsDrawOnlyTheRowsInSight(t *testing.T) {
	var m *Monitors
	w := show(t, func() fyne.CanvasObject {
		m = NewMonitors()
		return m.View
	})
	results := make([]engine.Result, 5000)
	for i := range results {
		results[i].Name = fmt.Sprint("Monitor", i)
	}
	m.Set(results)
	rows := 0
	for _, o := range test.LaidOutObjects(w.Content()) {
		if _, ok := o.(*monitorRow); ok {
			rows++
		}
	}
	if rows < 10 || rows > 20 {
		t.Errorf("%d rows exist in a panel 400 pixels high", rows)
	}
}
