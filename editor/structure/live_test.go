package structure

import (
	"image"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/schematic"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const nested = classes + `cluster class Line()
ports In, Out
instances
	Head : Stage()
	Body[i : 3] : Stage()
channels
	{ In, Head.In }
	{ Head.Out, Body[1].In }
	[i : 2] { Body[i].Out, Body[i + 1].In }
	{ Body[3].Out, Out }

system
instances
	A : Stage()
	One : Line()
	Two : Line()
	Loop : Line()
channels
	{ A.Out, One.In }
	{ One.Out, Two.In }
	{ Loop.Out, Loop.In }
`

func job(from, to string) debug.Event {
	return debug.Event{Step: 1, From: debug.End{Process: from, Port: "Out"}, To: debug.End{Process: to, Port: "In"}, Name: "Job", Arguments: []debug.Variable{{Text: "7"}, {Text: "x"}}}
}

func (u *user) portAt(at image.Point) string {
	end := u.picture.End(u.picture.Scene.PinAt(at, 0))
	if end.Index != "" {
		end.Instance += "[" + end.Index + "]"
	}
	return strings.TrimPrefix(end.Instance+"."+end.Port, ".")
}

func (u *user) decoration(name string) diagram.Decoration {
	return u.view.Overlay().Parts[u.picture.Item(schematic.Thing{Kind: schematic.Instance, Name: name})]
}

func (u *user) channelDecoration(index int) diagram.Decoration {
	return u.view.Overlay().Parts[u.picture.Item(schematic.Thing{Kind: schematic.Channel, Index: index})]
}

func TestMessagesCrossClusterBorders(t *testing.T) {
	u := newUser(t, nested)
	if u.doc.Model().HasErrors() {
		t.Fatal(u.doc.Model().Problems())
	}
	for _, c := range []struct{ path, from, to, want string }{
		{"", "A", "One.Head", "A.Out>One.In Job(7, x)"},
		{"", "One.Body[3]", "Two.Head", "One.Out>Two.In Job(7, x)"},
		{"", "One.Head", "One.Body[1]", ""},
		{"", "Loop.Body[1]", "Loop.Body[2]", ""},
		{"", "Loop.Body[3]", "Loop.Head", "Loop.Out>Loop.In Job(7, x)"},
		{"One", "A", "One.Head", "In>Head.In Job(7, x)"},
		{"Two", "A", "One.Head", ""},
		{"One", "One.Body[3]", "Two.Head", "Body[3].Out>Out from [3] Job(7, x)"},
		{"Two", "One.Body[3]", "Two.Head", "In>Head.In Job(7, x)"},
		{"One", "One.Head", "One.Body[1]", "Head.Out>Body[1].In to [1] Job(7, x)"},
		{"One", "One.Body[2]", "One.Body[3]", "Body[i].Out>Body[i + 1].In from [2] to [3] Job(7, x)"},
		{"Loop", "Loop.Body[3]", "Loop.Head", "Body[3].Out>Out from [3] Job(7, x); In>Head.In from [3] Job(7, x)"},
	} {
		if u.ShowCluster(u.doc, ""); c.path != "" {
			u.ShowCluster(u.doc, "Line")
		}
		u.ShowLive(Live{Path: c.path, Messages: []debug.Event{job(c.from, c.to)}})
		var got []string
		for _, token := range u.view.Overlay().Tokens {
			got = append(got, u.portAt(token.Way[0])+">"+u.portAt(token.Way[len(token.Way)-1])+" "+token.Label)
			for i, to := range token.Way[1:] {
				if from := token.Way[i]; from.X != to.X && from.Y != to.Y {
					t.Errorf("%+v leaves its wire: %v", c, token.Way)
				}
			}
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%+v shows as %q", c, got)
		}
	}
}

func TestOnlyTheLastMessageStays(t *testing.T) {
	u := placed(t)
	picture, wire := u.picture, u.point(150, 50)
	if u.ShowLive(Live{Messages: []debug.Event{job("A", "B")}, Travel: time.Second}); u.shows(colors.Primary, wire) {
		t.Error("a message that has arrived still shows") // without a display, animations end at once
	}
	if u.ShowLive(Live{Messages: []debug.Event{job("A", "B"), job("A", "B"), {Step: 2}}, Travel: time.Second, Stay: true}); !u.shows(colors.Primary, wire) || len(u.view.Overlay().Tokens) != 1 {
		t.Errorf("the tokens are %v", u.view.Overlay().Tokens)
	}
	if u.ShowLive(Live{}); u.shows(colors.Primary, wire) || u.picture != picture {
		t.Error("the overlay has stayed, or has caused a new layout")
	}
}

func TestBoxesShowTheirState(t *testing.T) {
	u := placed(t)
	u.ShowLive(Live{Pinned: map[string][]string{"B": {"N = 3"}}, Instances: []debug.Instance{
		{Path: "A", Status: debug.Waiting, Until: 4.5}, {Path: "B", Status: debug.Blocked, Fill: &debug.Fill{Variable: "Q", Size: 2, Capacity: 8}}, {Path: "C"},
	}})
	want := diagram.Decoration{Badge: diagram.Blocked, Bar: &diagram.Bar{Share: 0.25, Text: "2 of 8"}, Lines: []string{"N = 3"}, Tip: "B is blocked\nQ holds 2 of 8\nN = 3"}
	if got := u.decoration("B"); !reflect.DeepEqual(got, want) || u.decoration("A").Label != "until 4.5" {
		t.Errorf("B has %+v, and A %+v", got, u.decoration("A"))
	}
	for x, color := range map[int]colors.Name{0: colors.Primary, 200: colors.Warning, 400: colors.Success} {
		if !u.shows(color, u.point(x, 0)) {
			t.Errorf("there is no %s badge at x = %d", color, x)
		}
	}
}

func TestTrafficAddsUpByChannel(t *testing.T) {
	u := newUser(t, nested)
	u.ShowCluster(u.doc, "Line")
	count := func(from, to string, n int64) debug.Traffic {
		e := job(from, to)
		return debug.Traffic{From: e.From, To: e.To, Name: e.Name, Count: n}
	}
	u.ShowLive(Live{Path: "One", Traffic: []debug.Traffic{
		count("One.Body[1]", "One.Body[2]", 999_000), count("One.Body[2]", "One.Body[3]", 999), count("Two.Body[2]", "Two.Body[3]", 5), count("A", "One.Head", 1234),
	}})
	busy, quiet := u.channelDecoration(2), u.channelDecoration(0)
	if busy.Label != "1M" || busy.Tip != "Job: 999999" || quiet.Label != "1234" || quiet.Weight >= busy.Weight || u.channelDecoration(1).Weight != 0 {
		t.Errorf("the channels have %+v and %+v", busy, quiet)
	}
}

func TestAFilterDimsTheRest(t *testing.T) {
	u := newUser(t, nested)
	filter := diagram.Filter{Scenario: &engine.Scenario{
		Lifelines: []engine.Lifeline{{Instance: "A"}, {Instance: "One.Head"}},
		Messages:  []engine.Exchange{{From: "A", To: "One.Head", Message: "Job"}},
	}}
	head := u.at("Two")
	if !u.shows(colors.Cluster, head) {
		t.Fatal("Two has no colour to lose")
	}
	u.ShowLive(Live{Filter: filter, Messages: []debug.Event{job("A", "One.Head"), job("One.Body[3]", "Two.Head")}})
	dimmed := []bool{u.decoration("A").Dimmed, u.decoration("One").Dimmed, u.decoration("Two").Dimmed, u.channelDecoration(0).Dimmed, u.channelDecoration(1).Dimmed}
	if !slices.Equal(dimmed, []bool{false, false, true, false, true}) || len(u.view.Overlay().Tokens) != 1 || u.shows(colors.Cluster, head) {
		t.Errorf("dimmed: %v; tokens: %v", dimmed, u.view.Overlay().Tokens)
	}
	u.ShowCluster(u.doc, "Line")
	for path, want := range map[string]bool{"One": false, "Two": true} {
		if u.ShowLive(Live{Path: path, Filter: filter}); u.decoration("Head").Dimmed != want || u.channelDecoration(0).Dimmed != want || !u.decoration("Body").Dimmed {
			t.Errorf("in %s the parts have %v", path, u.view.Overlay().Parts)
		}
	}
}

func TestAStandstillShowsItsCycle(t *testing.T) {
	u := placed(t)
	u.ShowLive(Live{Standstill: debug.Standstill{Cycles: [][]int{{0, 1}}, Waits: []debug.Wait{
		{Process: "A", What: "to send Out!Job", On: []string{"B"}}, {Process: "B", On: []string{"A"}}, {Process: "C", On: []string{"B"}},
	}}})
	arrows := u.view.Overlay().Arrows
	if len(arrows) != 2 || !arrows[0].Alarm || u.portAt(arrows[0].Way[0]) != "A.Out" || u.portAt(arrows[1].Way[0]) != "B.In" || u.decoration("A").Label != "to send Out!Job" {
		t.Fatalf("the arrows are %v, and A has %+v", arrows, u.decoration("A"))
	}
	if !u.shows(colors.Error, u.point(50, 64)) || u.shows(colors.Error, u.point(450, 64)) {
		t.Error("A is not marked as part of the cycle, or C is")
	}
	u.ShowLive(Live{Standstill: debug.Standstill{Waits: []debug.Wait{{Process: "C", On: []string{"B"}}}}})
	if !u.shows(colors.Warning, u.point(350, 30)) {
		t.Error("no arrow leads from C to B")
	}
}
