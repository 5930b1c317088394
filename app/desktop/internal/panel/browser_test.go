package panel

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/app/desktop/internal/ui"
	"sojourn/assets"
	"sojourn/editor/document"
	"sojourn/engine/syntax"
)

func show(t *testing.T, build func() fyne.CanvasObject) fyne.Window {
	test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light))
	w := test.NewTempWindow(t, build())
	w.Resize(fyne.NewSize(1280, 400))
	return w
}

const stations = `process class Server(Mu : Real) ports In messages In?Job() variables init Go()() methods Go()() In?Job()
cluster class Station() ports instances Worker : Server(Mu := 1.0 /
	3.0) channels
system instances First : Station() Second : Station() channels
`

func newTestBrowser(t *testing.T) (b *Browser) {
	show(t, func() fyne.CanvasObject {
		b = NewBrowser()
		return b.Around(0, gutter())
	})
	b.SetDocument(document.NewFrom("stations.poosl", stations))
	return b
}

func (b *Browser) replace(t *testing.T, old, text string) {
	at := int32(strings.Index(b.doc.Text(b.doc.Path()), old))
	edits := []syntax.Edit{{Path: b.doc.Path(), Span: syntax.Span{Start: at, End: at + int32(len(old))}, Text: text}}
	if err := b.doc.Apply(document.Change{Edits: edits}); err != nil {
		t.Fatal(err)
	}
	b.doc.Analysis()()()
	b.Update()
}

func TestTreeLeadsDiagramAndProperties(t *testing.T) {
	b := newTestBrowser(t)
	b.tree.Select(nodeOf(systemNode, "Second", "Worker"))
	if !slices.Equal(b.trail, []step{{"Second", "Station"}}) {
		t.Errorf("the diagram shows %v", b.trail)
	}
	for key, want := range map[string]string{"name": "Worker", "class": "Server", "argument/Mu": "1.0 / 3.0", "port/0": "In", "port/0/0": "Job"} {
		if got := b.Properties.Form.Control(key).(*ui.Entry).Text; got != want {
			t.Errorf("the field %s has %q, want %q", key, got, want)
		}
	}
}

func TestTreeListsMethodsAndScenarios(t *testing.T) {
	b := newTestBrowser(t)
	b.tree.Select(b.tree.children(nodeOf(classesNode, "Server"))[0])
	if got := b.Subject().String(); got != "activity:Server.Go" {
		t.Errorf("a method led to %s", got)
	}
	for range 2 {
		b.tree.Select(nodeOf(scenariosNode, newScenarioNode))
	}
	listed := b.tree.children(scenariosNode)
	if b.tree.Select(listed[0]); len(listed) != 3 || b.Subject().String() != "sequence:Scenario" {
		t.Errorf("the first of %q led to %s", listed, b.Subject())
	}
	b.ShowCode()
	b.tree.Select(nodeOf(classesNode, "Server", "Server.Go"))
	if at := int(b.Code.CaretPlace().Start); !b.InCode() || at != strings.Index(stations, "Go()() In") {
		t.Errorf("in the code, a method led to offset %d", at)
	}
}

func TestEnterAndLeave(t *testing.T) {
	b := newTestBrowser(t)
	b.Diagram.OnOpened("Second")
	if b.Class() != "Station" || b.CanEnter() || !b.CanLeave() {
		t.Fatalf("a double click led to %v", b.trail)
	}
	b.Diagram.OnOpened("Worker")
	if got := b.Subject().String(); !b.OnBoard() || got != "statechart:Server" {
		t.Errorf("a double click on a process led to %s", got)
	}
	if b.Back(); !b.InStructure() || b.Class() != "Station" {
		t.Errorf("Back led to %s", b.Subject())
	}
	b.Leave()
	if b.CanLeave() || !b.CanEnter() || b.Selected().Name != "Second" || b.InCode() {
		t.Errorf("leaving led to %v with %+v selected", b.trail, b.Selected())
	}
}

func TestEditsKeepTheClusterOnShowWhileItExists(t *testing.T) {
	b := newTestBrowser(t)
	b.Diagram.OnOpened("Second")
	if b.replace(t, "First :", "New : Station() First :"); !slices.Equal(b.trail, []step{{"Second", "Station"}}) {
		t.Errorf("after an insertion the diagram shows %v", b.trail)
	}
	if b.replace(t, "Second : Station()", ""); !slices.Equal(b.trail, []step{{"", "Station"}}) {
		t.Errorf("without the instance the diagram shows %v", b.trail)
	}
	if b.replace(t, "class Station", "class Other"); len(b.trail) != 0 {
		t.Errorf("without the class the diagram shows %v", b.trail)
	}
}

func TestMonitorsDrawOnlyTheRowsInSight(t *testing.T) {
	var m *Monitors
	w := show(t, func() fyne.CanvasObject {
		m = NewMonitors()
		return m.View
	})
	results := make([]Monitor, 5000)
	for i := range results {
		results[i].Name = fmt.Sprint("Monitor", i)
	}
	m.Set(results, true)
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
