package markov_test

import (
	"slices"
	"testing"

	"sojourn/editor/diagram"
	"sojourn/editor/document"
	"sojourn/editor/internal/drawn/drawntest"
	"sojourn/editor/internal/markov"
	"sojourn/editor/internal/scene"
	"sojourn/library"
)

func open(t *testing.T, example string) drawntest.User {
	return drawntest.User{T: t, Doc: document.NewFrom("chain.toml", library.Example{Name: example}.Text()), Drawer: markov.Draw}
}

func TestDrawingAChainFromNothing(t *testing.T) {
	doc, err := document.NewOfKind("markov")
	u := drawntest.User{T: t, Doc: doc, Drawer: markov.Draw}
	u.Must(err)
	u.Drop("State")
	u.Set("state:S1", "Name", "Up")
	u.Link("state:Up", "")
	u.Set("state:S1", "Name", "Down")
	u.Set("transition:0", "Probability", "0.1")
	u.Link("state:Down", "state:Up")
	up := u.Element("state:Up").Place
	if problems := doc.Model().Problems(); len(problems) != 1 || problems[0].Place.Start < up.Start || problems[0].Place.End > up.End {
		t.Errorf("the sum of Up should be the one fault, and lie in that state: %v", problems)
	}
	u.Act("state:Up", "Add Self-Loop")
	u.ExpectText("probability = 0.9 }")
	u.Set("state:Up", "New reward", "up = 1")
	u.Drop("Measure")
	u.Expect("Measure1", 10.0/11)

	u.Set("", "Time", "continuous")
	u.Set("transition:1", "Rate", "1.9")
	u.Set("measure:Measure1", "Type", "time-average")
	u.Set("", "up", "works")
	u.Expect("Measure1", 0.95)

	u.Set("", "Time", "discrete")
	u.Act("", "Scale All")
	u.Expect("Up.probability", 10.0/11)
}

func TestARemainderFollowsTheParameters(t *testing.T) {
	u := open(t, "ruin")
	u.Must(u.Picture().Delete([]diagram.ID{"transition:4"}))
	u.Link("state:Two", "state:Three")
	u.Set("", "win", "0.5")
	u.Expect("Rich.probability", 0.5)

	u.Set("transition:3", "Probability", "win / 2")
	u.Set("transition:7", "Probability", "win")
	u.Act("state:Two", "Scale")
	u.Expect("Rich.probability", 2.0/3)
}

func TestTheInitialDistribution(t *testing.T) {
	u := open(t, "ruin")
	u.Set("state:Two", "Initial probability", "1/2")
	u.Set("state:Rich", "Initial probability", "0.5")
	u.Set("state:Rich", "Name", "4.0 coins")
	u.Expect("4.0 coins.probability", 0.5+2.0/13)
	u.Must(u.Picture().Delete([]diagram.ID{"state:Two"}))
	u.ExpectText(`initial = { "4.0 coins" = 0.5 }`)
	u.Act("state:One", "Start Here")
	u.ExpectText(`initial = "One"`)
}

func TestAMeasureHasOneCondition(t *testing.T) {
	u := open(t, "two-servers")
	u.Set("measure:Capacity", "When", "up")
	u.ExpectText(`reward = "servers", when = "up" }`)
}

func TestBadValuesChangeNothing(t *testing.T) {
	u := open(t, "decoder")
	before := u.Text()
	for _, c := range [][3]string{
		{"transition:0", "Probability", "1.5"}, {"transition:0", "Probability", "cutt"}, {"transition:0", "To", "Nowhere"},
		{"state:Key", "Name", "Fetch"}, {"state:Key", "kB", "6 0"}, {"state:Key", "New reward", "cost"},
		{"state:Key", "Initial probability", "2"}, {"state:Start", "Initial probability", ""}, {"", "ms", "kB"}, {"", "Time", "dense"},
	} {
		if err := u.Try(diagram.ID(c[0]), c[1], c[2]); err == nil || u.Text() != before {
			t.Errorf("%q: %v\n%s", c, err, u.Text())
		}
	}
}

func TestStartArrowKeepsClearOfTheTransitions(t *testing.T) {
	p := open(t, "ruin").Picture()
	state := p.Scene.Body(p.Item("state:Two"))
	i := slices.IndexFunc(p.Scene.Shapes, func(s scene.Shape) bool {
		marker, ok := s.(scene.Marker)
		return ok && marker.Symbol == scene.Dot
	})
	if dot := scene.Centre(p.Scene.Shapes[i].Bounds()); dot.Y >= state.Min.Y && dot.Y <= state.Max.Y {
		t.Errorf("the dot at %v is beside %v, among the transitions", dot, state)
	}
}
