package schematic

import (
	"errors"
	"flag"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"sojourn/editor/document"
	"sojourn/editor/internal/scene"
	"sojourn/engine"
)

// The seed is fixed unless -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var job, ack = []string{"Job"}, []string{"Ack"}

func channel(ends ...engine.End) engine.Channel { return engine.Channel{Ends: ends} }
func end(instance, port string) engine.End      { return engine.End{Instance: instance, Port: port} }

// line is declared against the flow of its messages: Jobs > Buffer > Server > Done.
func line() *engine.Cluster {
	return &engine.Cluster{
		Ports: []string{"Done", "Jobs"},
		Instances: []engine.Instance{
			{Name: "Server", Class: "Farm", Inside: &engine.Cluster{}, Ports: []engine.Port{
				{Name: "In", Sends: ack, Receives: job}, {Name: "Result", Sends: job}, {Name: "Spare", Receives: job},
			}},
			{Name: "Buffer", Class: "Fifo", Ports: []engine.Port{
				{Name: "Out", Sends: job, Receives: ack}, {Name: "Put", Receives: job},
			}},
		},
		Channels: []engine.Channel{
			channel(end("", "Done"), end("Server", "Result")),
			channel(end("Server", "In"), end("Buffer", "Out")),
			channel(end("Buffer", "Put"), end("", "Jobs")),
		},
	}
}

func draw(c *engine.Cluster) *Picture { return Draw(c, document.Sheet{}, nil) }

func shapes[S scene.Shape](p *Picture) (all []S) {
	for _, shape := range p.Scene.Shapes {
		if s, ok := shape.(S); ok {
			all = append(all, s)
		}
	}
	return all
}

func labels(p *Picture) map[string]image.Rectangle {
	places := map[string]image.Rectangle{}
	for _, label := range shapes[scene.Label](p) {
		places[label.Text] = label.Rect
	}
	return places
}

func rectOf(p *Picture, instance string) image.Rectangle {
	n, _ := p.Scene.Node(p.Item(Thing{Kind: Instance, Name: instance}))
	return n.Rect
}

func TestMessagesFlowFromLeftToRight(t *testing.T) {
	p := draw(line())
	places, order := labels(p), []string{"Jobs", "Buffer", "Server", "Done"}
	for i, name := range order[1:] {
		if before := order[i]; places[before].Empty() || places[before].Max.X >= places[name].Min.X {
			t.Errorf("%s at %v is not left of %s at %v", before, places[before], name, places[name])
		}
	}
	count, hollow := map[scene.Symbol]int{}, 0
	for _, m := range shapes[scene.Marker](p) {
		count[m.Symbol]++
		if m.Fill != m.Outline {
			hollow++
		}
	}
	if count[scene.ArrowRight] != 5 || count[scene.Diamond] != 2 || hollow != 1 {
		t.Errorf("symbols %v with %d hollow, want 5 right arrows, 2 diamonds and the spare port hollow", count, hollow)
	}
	if n := len(shapes[scene.Line](p)); n != 3 {
		t.Errorf("%d lines, want three straight wires", n)
	}
}

func TestLabelsFitTheirPlaces(t *testing.T) {
	c := line()
	c.Instances[1].Class = "AClassWhoseNameGoesOnAndOnForMuchLongerThanAnyBox"
	p := Draw(c, document.Sheet{
		Boxes: map[string]document.Box{"Buffer": {Width: 5, Height: 5}},
		Notes: []document.Note{{Box: document.Box{Y: -400, Width: 80}, Text: "Some words, and " + strings.Repeat("W", 30) + "\n\nMore"}},
	}, nil)
	for _, label := range shapes[scene.Label](p) {
		n, _ := p.Scene.Node(label.Item)
		if width := label.Font.Width(label.Text); width > label.Rect.Dx() || !label.Rect.In(n.Rect) {
			t.Errorf("%q is %v wide, in %v of %v", label.Text, width, label.Rect, n.Rect)
		}
	}
}

func TestFaultyChannelsAreDrawnAsFarAsTheyGo(t *testing.T) {
	c := line()
	c.Channels = append(c.Channels,
		channel(),
		channel(end("Nobody", "In"), end("Server", "Spare")),
		channel(end("Server", "In"), end("Server", "In"), end("Buffer", "Missing")),
	)
	var ends []int
	for _, link := range draw(c).Scene.Links {
		ends = append(ends, len(link.Pins))
	}
	if want := []int{2, 2, 2, 0, 1, 3}; !slices.Equal(ends, want) {
		t.Errorf("the channels have %v ends, want %v", ends, want)
	}
}

func TestClientsFaceTheirServer(t *testing.T) {
	client, server := []engine.Port{{Name: "Bus", Sends: job, Receives: ack}}, []engine.Port{{Name: "Bus", Sends: ack, Receives: job}}
	net := newGraph(&engine.Cluster{
		Instances: []engine.Instance{{Name: "A", Ports: client}, {Name: "S", Ports: server}, {Name: "B", Ports: client}},
		Channels:  []engine.Channel{channel(end("A", "Bus"), end("S", "Bus"), end("B", "Bus"))},
	}).nets[0]
	if len(net.To) != 1 || net.To[0].Node != 1 || net.Directed {
		t.Errorf("got %+v, want the server alone on one side", net)
	}
}

var stagePorts = []engine.Port{{Name: "In", Receives: job}, {Name: "Out", Sends: job}}

func TestMultipleIsAStackWhoseChannelLoopsBack(t *testing.T) {
	stage := func(index, port string) engine.End { return engine.End{Instance: "Stage", Index: index, Port: port} }
	p := draw(&engine.Cluster{
		Ports:     []string{"First"},
		Instances: []engine.Instance{{Name: "Stage", Copies: "i : N", Ports: stagePorts}},
		Channels: []engine.Channel{
			channel(end("", "First"), stage("1", "In")),
			{Copies: "i : N - 1", Ends: []engine.End{stage("i", "Out"), stage("i + 1", "In")}},
		},
	})
	places, box := labels(p), rectOf(p, "Stage")
	for _, text := range []string{"Stage[i : N]", "In[1]", "In[i + 1]", "Out[i]", "[i : N - 1]"} {
		if places[text].Empty() {
			t.Errorf("no label %q among %v", text, places)
		}
	}
	loop := p.Scene.ExtentOf(func(i scene.Item) bool { return i == p.Item(Thing{Kind: Channel, Index: 1}) })
	if loop.Min.X >= box.Min.X || loop.Max.X <= box.Max.X || loop.Max.Y <= box.Max.Y || places["[i : N - 1]"].Overlaps(box) {
		t.Errorf("the channel covers %v, which is no loop under %v", loop, box)
	}
	if behind := slices.DeleteFunc(shapes[scene.Box](p), func(b scene.Box) bool { return b.Rect.Min.Y >= box.Min.Y }); len(behind) != 2 {
		t.Errorf("%d boxes show behind the multiple, want 2", len(behind))
	}
}

func TestNewcomerGoesBesideItsNeighbour(t *testing.T) {
	c := &engine.Cluster{Channels: []engine.Channel{channel(end("B", "Out"), end("New", "In"))}}
	for _, name := range []string{"A", "B", "New", "Loner"} {
		c.Instances = append(c.Instances, engine.Instance{Name: name, Ports: stagePorts})
	}
	p := Draw(c, document.Sheet{Boxes: map[string]document.Box{"A": {}, "B": {X: 1000, Y: 600}}}, nil)
	if b, added := rectOf(p, "B"), rectOf(p, "New"); b.Min != image.Pt(1000, 600) || added.Min.Y != 600 || added.Min.X <= b.Max.X || added.Min.X > b.Max.X+100 {
		t.Errorf("B is at %v and the newcomer at %v", b, added)
	}
}

func anyCluster(t *rapid.T) *engine.Cluster {
	c := &engine.Cluster{}
	var ends []engine.End
	for i := range rapid.IntRange(1, 8).Draw(t, "instances") {
		in := engine.Instance{Name: fmt.Sprint("I", i), Copies: rapid.SampledFrom([]string{"", "", "i : N"}).Draw(t, "copies")}
		for j := range rapid.IntRange(0, 4).Draw(t, "ports") {
			port := rapid.SampledFrom([]engine.Port{{Name: "Out", Sends: job}, {Name: "Requests", Receives: job}, {Name: "Bus", Sends: job, Receives: ack}}).Draw(t, "port")
			port.Name += fmt.Sprint(j)
			in.Ports, ends = append(in.Ports, port), append(ends, end(in.Name, port.Name))
		}
		c.Instances = append(c.Instances, in)
	}
	for i := range rapid.IntRange(0, 2).Draw(t, "own ports") {
		c.Ports, ends = append(c.Ports, fmt.Sprint("P", i)), append(ends, end("", fmt.Sprint("P", i)))
	}
	for ends = rapid.Permutation(ends).Draw(t, "ends"); len(ends) > 2; {
		n := rapid.IntRange(2, 3).Draw(t, "parties")
		c.Channels, ends = append(c.Channels, channel(ends[:n]...)), ends[n:]
	}
	return c
}

func TestStoringWhatIsShownChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, sheet := anyCluster(t), document.Sheet{}
		if rapid.Bool().Draw(t, "partly placed") {
			sheet.Boxes = map[string]document.Box{"I0": {X: 130, Y: -77}}
		}
		p := Draw(c, sheet, nil)
		if again := Draw(c, p.Sheet(nil), nil); !reflect.DeepEqual(p.Scene, again.Scene) {
			t.Fatalf("the picture changed on storing %+v", p.Sheet(nil))
		}
		for i, n := range p.Scene.Nodes {
			if slices.ContainsFunc(p.Scene.Rooms()[:i], n.Room().Overlaps) {
				t.Fatalf("%v overlaps another box", n)
			}
			for _, l := range shapes[scene.Line](p) {
				if l.Bounds().Overlaps(n.Rect.Inset(1)) {
					t.Fatalf("%v crosses %v", l, n)
				}
			}
		}
	})
}

func TestProblemsAreMarkedWhereTheyBelong(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.poosl")
	m, err := engine.Load(path, engine.LoadOptions{Texts: map[string]string{path: `
process class Good() ports Out messages variables init Run()() methods Run()() skip
process class Bad() ports messages variables init Run()() methods Run()() Unheard := 1
cluster class Around() ports instances Inner : Bad() channels
system instances Fine : Good()  Direct : Bad()  Nested : Around()  Lost : Nowhere()
channels { Fine.Out, Direct.Absent }`}})
	if err != nil {
		t.Fatal(err)
	}
	p := draw(m.System())
	tips := p.Marked(m, m.System()).Tips
	for thing, want := range map[Thing]string{
		{Kind: Instance, Name: "Direct"}: "Unheard", {Kind: Instance, Name: "Nested"}: "line 3",
		{Kind: Instance, Name: "Lost"}: "Nowhere", {Kind: Channel}: "Absent",
	} {
		if got := tips[p.Item(thing)]; !strings.Contains(got, want) {
			t.Errorf("%+v has the tip %q, want it to mention %s", thing, got, want)
		}
	}
	if len(tips) != 4 {
		t.Errorf("the tips are %v, want none for the sound instance", tips)
	}
}
