package pefsm_test

import (
	"slices"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/drawn/drawntest"
	"sojourn/editor/internal/pefsm"
	"sojourn/editor/internal/scene"
)

func open(t *testing.T) drawntest.User {
	const text = `kind = "pefsm"
transitions = [
  { from = "A", to = "B", rate = 1, service = 0.1 },
  { from = "B", to = "A", name = "Back", wait = 0.1 },
  { from = "A", to = "A", rate = 3 },
]
`
	return drawntest.User{T: t, Doc: document.NewFrom("machine.toml", text), Drawer: pefsm.Draw}
}

func expectShown(u drawntest.User, text string) {
	u.Helper()
	if !slices.ContainsFunc(u.Picture().Scene.Shapes, func(s scene.Shape) bool { l, ok := s.(scene.Label); return ok && l.Text == text }) {
		u.Errorf("%q is not in the diagram of\n%s", text, u.Text())
	}
}

func TestDrawingEachKindFromNothing(t *testing.T) {
	doc, err := document.NewOfKind("pefsm")
	u := drawntest.User{T: t, Doc: doc, Drawer: pefsm.Draw}
	u.Must(err)
	u.Drop("State")
	u.Set("state:S1", "Name", "Idle")
	u.Link("state:Idle", "")
	u.Link("state:S1", "state:Idle")
	u.Set("transition:0", "Input", "Data")
	u.Set("transition:0", "Wait", "uniform(1, 2)")
	u.Set("transition:1", "Service", "exp(0.5)")
	expectShown(u, "Synchronous machine")
	expectShown(u, "T0: Data / -")
	u.Expect("utilisation", 0.25)

	u.Set("transition:0", "Taken by", "rate")
	expectShown(u, "Hybrid machine")
	u.Expect("Idle.queueWait", 0.5) // M/M/1

	u.Set("transition:1", "Taken by", "rate")
	expectShown(u, "Asynchronous alpha machine")

	u.Set("", "Arrival rate", "2")
	expectShown(u, "Asynchronous beta machine, with arrivals at the rate 2")
	u.Expect("utilisation", 0.5)
}

func TestAStateHasAShareWhileItIsMixed(t *testing.T) {
	u := open(t)
	u.Set("transition:2", "Taken by", "probability")
	expectShown(u, "mixed")
	u.Set("state:A", "Synchronous", "0.75")
	u.Expect("A.probability", 0.8)
	u.Set("", "Arrival rate", "1")
	u.Expect("A.probability", 0.8)
}

func TestRatesBecomeProbabilities(t *testing.T) {
	u := open(t)
	u.Act("state:A", "Turn Rates")
	u.Expect("A.probability", 0.8)
}

func TestEditsKeepTheOtherStatesAndTheInitialOne(t *testing.T) {
	u := open(t)
	u.Act("transition:0", "Reverse")
	u.ExpectText(`initial = "A"`)
	u.Must(u.Picture().Delete([]diagram.ID{"state:A"}))
	u.Element("state:B")

	u = open(t)
	u.Drop("State")
	u.ExpectText(`initial = "A"`)
	u.Did(u.Picture().Paste(u.Picture().Copy([]diagram.ID{"state:A"}), diagram.Spot{}))
	u.ExpectText(`from = "A1", to = "A1"`)
}

func TestAPastedTransitionGetsANameOfItsOwn(t *testing.T) {
	u := open(t)
	u.Did(u.Picture().Paste(u.Picture().Copy([]diagram.ID{"state:A", "state:B"}), diagram.Spot{}))
	u.ExpectText(`from = "B", to = "A", name = "Back",`)
	u.ExpectText(`from = "B1", to = "A1", name = "Back1",`)
}

func TestBadValuesChangeNothing(t *testing.T) {
	u := open(t)
	before := u.Text()
	for _, c := range [][3]string{
		{"transition:0", "Rate", "-1"}, {"transition:0", "Service", "exp("}, {"transition:0", "To", "Nowhere"}, {"transition:0", "Name", "Back"},
		{"transition:0", "Taken by", "luck"}, {"transition:1", "Probability", "2"}, {"state:A", "Name", "B"}, {"", "Arrival rate", "0"},
	} {
		if err := u.Try(diagram.ID(c[0]), c[1], c[2]); err == nil || u.Text() != before {
			t.Errorf("%q: %v\n%s", c, err, u.Text())
		}
	}
}
