package network_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/drawn/drawntest"
	"sojourn/editor/internal/network"
	"sojourn/editor/internal/scene"
	"sojourn/library"
)

func open(t *testing.T, text string) drawntest.User {
	return drawntest.User{T: t, Doc: document.NewFrom("network.toml", text), Drawer: network.Draw}
}

func empty(t *testing.T) drawntest.User {
	doc, err := document.NewOfKind("network")
	u := drawntest.User{T: t, Doc: doc, Drawer: network.Draw}
	u.Must(err)
	return u
}

func remove(u drawntest.User, ids ...diagram.ID) { u.Helper(); u.Must(u.Picture().Delete(ids)) }

func expectLabel(u drawntest.User, want string) {
	u.Helper()
	if !slices.ContainsFunc(u.Picture().Scene.Shapes, func(s scene.Shape) bool { l, _ := s.(scene.Label); return l.Text == want }) {
		u.Errorf("nothing says %q in the picture of\n%s", want, u.Text())
	}
}

func TestDrawingAnOpenNetwork(t *testing.T) {
	u := empty(t)
	u.Drop("Source")
	if len(u.Doc.Model().Problems()) == 0 {
		t.Error("a source without a station is no fault")
	}
	u.Link("source:0", "")
	u.Expect("Q1.jobs", 1)
	u.Link("station:Q1", "")
	u.Set("station:Q2", "Name", "Disk")
	u.Link("station:Disk", "station:Q1")
	u.Link("station:Disk", "sink") // nothing was left, so the two share
	u.ExpectText("probability = 0.5")
	u.Set("exit:Disk", "Probability", "0.75")
	u.Set("source:0", "Rate", "0.75")
	u.Expect("jobs", 2)
	u.Set("station:Disk", "Servers", "2")
	u.Expect("Disk.jobs", 8.0/15) // M/M/2: 2ρ/(1-ρ²)
	u.Set("station:Disk", "Speeds", "1, min(2, 3)")
	u.Expect("Disk.jobs", 8.0/15)
	u.Set("station:Disk", "Policy", "delay")
	u.Expect("Disk.jobs", 0.5)
	remove(u, "station:Disk")
	u.Set("station:Q1", "Capacity", "1")
	u.Expect("Q1.loss", 0.375/1.375)
	remove(u, "station:Q1")
	if p := u.Picture(); len(p.Scene.Nodes) != 0 {
		t.Errorf("something is left of\n%s", u.Text())
	}
}

func TestDrawingAClosedNetworkWithClasses(t *testing.T) {
	u := empty(t)
	u.Drop("Delay")
	u.Link("station:Delay1", "")
	u.Link("station:Q1", "station:Delay1")
	u.Drop("Closed Class")
	u.Expect("Class1.throughput", 1/1.5)
	u.Drop("Closed Class")
	u.Set("station:Q1", "Policy", "ps")
	u.Set("station:Q1", "Class2", "1")
	u.Set("class:Class2", "Name", "Big.1")
	u.Expect("Big.1.throughput", 1/(1+4.0/3)) // it finds the other class there a third of the time
	remove(u, "class:Class1")
	u.Expect("Big.1.throughput", 0.5)
	u.Link("station:Q1", "station:Q1")
	u.Set("route:2", "Probability", "1/3") // the other follows, since no job may leave
	u.Expect("Big.1.throughput", 1/2.5)
	remove(u, "class:Big.1")
	u.ExpectText("service = 1, policy")
}

func TestSignalsAndTriggers(t *testing.T) {
	u := empty(t)
	u.Drop("Queue")
	u.Drop("Queue")
	u.DropOn("Source", "station:Q1")
	u.DropOn("Signal Source", "station:Q1")
	u.Expect("Q1.utilisation", 1.0/3)
	p := u.Picture()
	u.Did(p.Part(p.Item("station:Q1")).Picking.Pick("station:Q2"))
	u.Expect("Q2.throughput", 1.0/3)
	expectLabel(u, "(+) 1")
	expectLabel(u, "(−)")
}

func TestWhatIsLeftFollowsTheParameters(t *testing.T) {
	u := open(t, `kind = "network"
parameters = { p = 0.2 }
stations = [{ name = "A", service = 0.1 }, { name = "B", service = 0.1 }, { name = "C", service = 0.1 }]
arrivals = [{ at = "A", rate = 1 }]
routes = [{ from = "A", to = "B", probability = "p" }]
`)
	expectLabel(u, "1 - p")
	u.Link("station:A", "station:C")
	u.Link("station:A", "sink")
	u.Set("", "p", "0.4")
	u.Expect("C.throughput", 0.6*2/3)
}

func TestASinkCanComeFirstAndGoAgain(t *testing.T) {
	u := empty(t)
	u.Drop("Sink")
	u.Drop("Queue")
	u.Element("exit:Q1")
	if remove(u, "sink"); len(u.Picture().Scene.Nodes) != 1 {
		t.Error("the sink is still there")
	}
}

func TestTheLineFillsAfterAllServers(t *testing.T) {
	p := open(t, "kind = 'network'\nstations = [{ name = 'Q', servers = 5, capacity = 7 }]").Picture()
	if places := p.Scene.Places[p.Item("station:Q")]; len(places) != 7 || !places[4].Empty() || places[5].Empty() {
		t.Errorf("the places are %v", places)
	}
}

func TestVisitsAreLinks(t *testing.T) {
	u := open(t, `kind = "network"
classes = [{ name = "Jobs", population = 1, reference = "Users" }]
stations = [{ name = "CPU", service = 0.1, visits = 5 }, { name = "Users", policy = "delay", service = 1, visits = 1 }]
`)
	expectLabel(u, "5 visits")
	u.Set("visit:station:Users:CPU", "Visits", "10")
	u.Expect("Jobs.throughput", 0.5)
}

func TestBadValuesChangeNothing(t *testing.T) {
	u := open(t, library.Example{Name: "jackson"}.Text())
	u.Drop("Open Class")
	before, first := u.Text(), u.Element("source:0").Fields[1].Value
	station := "station:" + first
	for _, c := range [][3]string{
		{station, "Name", "Class1"}, {"class:Class1", "Name", first}, {station, "Service time", "erlang(0, 1)"}, {station, "Service time", "-1"},
		{station, "Servers", "1.5"}, {station, "Capacity", "0"}, {station, "Speeds", "1, (2"}, {station, "Speeds", "1,,2"}, {station, "Policy", "random"},
		{"route:0", "Probability", "1.5"}, {"route:0", "Probability", ""}, {"route:0", "To", "Nowhere"}, {"source:0", "Rate", "-1"}, {"class:Class1", "Population", "0.5"},
	} {
		if err := u.Try(diagram.ID(c[0]), c[1], c[2]); err == nil || u.Text() != before {
			t.Errorf("%q: %v\n%s", c, err, u.Text())
		}
	}
}

func TestAThousandStationsSayWhatLeavesThem(t *testing.T) {
	const count = 1000
	var text strings.Builder
	text.WriteString("kind = 'network'\narrivals = [{ at = 'Q0', rate = 1 }]\n")
	for i := range count {
		fmt.Fprintf(&text, "[[stations]]\nname = 'Q%d'\nservice = 0.1\n[[routes]]\nfrom = 'Q%d'\nto = 'Q%d'\nprobability = 0.75\n", i, i, (i+1)%count)
	}
	u := open(t, text.String())
	if nodes := len(u.Picture().Scene.Nodes); nodes != count+1 {
		t.Errorf("%d nodes", nodes)
	}
	expectLabel(u, "exit 0.25")
}
