package markov_test

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/markov"
	"sojourn/editor/internal/picture"
	"sojourn/engine"
	"sojourn/engine/syntax"
	"sojourn/library"
)

// A user draws a chain.
type user struct {
	*testing.T
	doc *document.Document
}

func open(t *testing.T, example string) user {
	return user{t, document.NewFrom("chain.toml", library.Example{Name: example}.Text())}
}

func (u user) must(err error) {
	u.Helper()
	if err != nil {
		u.Fatalf("%v\n%s", err, u.text())
	}
}

func (u user) did(_ diagram.Outcome, err error) { u.Helper(); u.must(err) }

func (u user) text() string { return u.doc.Text(u.doc.Path()) }

func (u user) picture() *picture.Picture {
	u.Helper()
	p, err := drawn.Draw(u.doc, syntax.NewSource(u.doc.Path(), u.text()), markov.Draw)
	u.must(err)
	return p
}

func (u user) element(id diagram.ID) diagram.Element {
	u.Helper()
	p := u.picture()
	if id == "" {
		return p.Whole
	} else if p.Part(p.Item(id)) == nil {
		u.Fatalf("there is no %s in\n%s", id, u.text())
	}
	return p.Part(p.Item(id)).Element
}

func (u user) try(id diagram.ID, label, value string) error {
	fields := u.element(id).Fields
	_, err := fields[slices.IndexFunc(fields, func(f diagram.Field) bool { return f.Label == label })].Set(value)
	return err
}

func (u user) set(id diagram.ID, label, value string) { u.Helper(); u.must(u.try(id, label, value)) }

func (u user) act(id diagram.ID, label string) {
	u.Helper()
	actions := u.element(id).Actions
	u.did(actions[slices.IndexFunc(actions, func(a diagram.Action) bool { return strings.HasPrefix(a.Label, label) })].Do())
}

func (u user) drop(title string) {
	u.Helper()
	tools := u.picture().Tools
	u.did(tools[slices.IndexFunc(tools, func(t diagram.Tool) bool { return t.Title == title })].Use(diagram.Spot{At: image.Pt(40, 40)}))
}

func (u user) link(from, to diagram.ID) {
	u.Helper()
	u.did(u.picture().Link(from, diagram.Spot{On: to, At: image.Pt(240, 40)}))
}

func (u user) expect(name string, want float64) {
	u.Helper()
	solution, err := u.doc.Model().Solve(u.Context(), engine.SolveOptions{})
	u.must(err)
	if got, ok := solution.Value(name); !ok || !(math.Abs(got.Value-want) < 1e-12) {
		u.Errorf("%s is %v, want %v\n%s", name, got.Value, want, u.text())
	}
	for _, mark := range solution.Marks {
		u.element(diagram.ID(mark.Element))
	}
}

func (u user) expectText(part string) {
	u.Helper()
	if !strings.Contains(u.text(), part) {
		u.Errorf("%s is not in\n%s", part, u.text())
	}
}

func TestDrawingAChainFromNothing(t *testing.T) {
	doc, err := document.NewOfKind("markov")
	u := user{t, doc}
	u.must(err)
	u.drop("State")
	u.set("state:S1", "Name", "Up")
	u.link("state:Up", "")
	u.set("state:S1", "Name", "Down")
	u.set("transition:0", "Probability", "0.1")
	u.link("state:Down", "state:Up")
	up := u.element("state:Up").Place
	if problems := doc.Model().Problems(); len(problems) != 1 || problems[0].Place.Start < up.Start || problems[0].Place.End > up.End {
		t.Errorf("the sum of Up should be the one fault, and lie in that state: %v", problems)
	}
	u.act("state:Up", "Add Self-Loop")
	u.expectText("probability = 0.9 }")
	u.set("state:Up", "New reward", "up = 1")
	u.drop("Measure")
	u.expect("Measure1", 10.0/11)

	u.set("", "Time", "continuous")
	u.set("transition:1", "Rate", "1.9")
	u.set("measure:Measure1", "Type", "time-average")
	u.set("", "up", "works")
	u.expect("Measure1", 0.95)

	u.set("", "Time", "discrete")
	u.act("", "Scale All")
	u.expect("Up.probability", 10.0/11)
}

func TestARemainderFollowsTheParameters(t *testing.T) {
	u := open(t, "ruin")
	u.must(u.picture().Delete([]diagram.ID{"transition:4"}))
	u.link("state:Two", "state:Three")
	u.set("", "win", "0.5")
	u.expect("Rich.probability", 0.5)

	u.set("transition:3", "Probability", "win / 2")
	u.set("transition:7", "Probability", "win")
	u.act("state:Two", "Scale")
	u.expect("Rich.probability", 2.0/3)
}

func TestTheInitialDistribution(t *testing.T) {
	u := open(t, "ruin")
	u.set("state:Two", "Initial probability", "1/2")
	u.set("state:Rich", "Initial probability", "0.5")
	u.set("state:Rich", "Name", "4.0 coins")
	u.expect("4.0 coins.probability", 0.5+2.0/13)
	u.must(u.picture().Delete([]diagram.ID{"state:Two"}))
	u.expectText(`initial = { "4.0 coins" = 0.5 }`)
	u.act("state:One", "Start Here")
	u.expectText(`initial = "One"`)
}

func TestAMeasureHasOneCondition(t *testing.T) {
	u := open(t, "two-servers")
	u.set("measure:Capacity", "When", "up")
	u.expectText(`reward = "servers", when = "up" }`)
}

func TestBadValuesChangeNothing(t *testing.T) {
	u := open(t, "decoder")
	before := u.text()
	for _, c := range [][3]string{
		{"transition:0", "Probability", "1.5"}, {"transition:0", "Probability", "cutt"}, {"transition:0", "To", "Nowhere"},
		{"state:Key", "Name", "Fetch"}, {"state:Key", "kB", "6 0"}, {"state:Key", "New reward", "cost"},
		{"state:Key", "Initial probability", "2"}, {"state:Start", "Initial probability", ""}, {"", "ms", "kB"}, {"", "Time", "dense"},
	} {
		if err := u.try(diagram.ID(c[0]), c[1], c[2]); err == nil || u.text() != before {
			t.Errorf("%q: %v\n%s", c, err, u.text())
		}
	}
}
