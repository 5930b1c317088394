package structure

import (
	"image"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"sojourn/assets"
	"sojourn/editor/internal/canvas"
	"sojourn/engine"
)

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

func useTheme(t *testing.T) { test.NewTempApp(t).Settings().SetTheme(assets.Theme(assets.Light)) }

func shapes[S canvas.Shape](p *picture) (all []S) {
	for _, shape := range p.scene {
		if s, ok := shape.(S); ok {
			all = append(all, s)
		}
	}
	return all
}

func TestMessagesFlowFromLeftToRight(t *testing.T) {
	useTheme(t)
	p := draw(line())
	places := map[string]image.Rectangle{}
	for _, label := range shapes[canvas.Label](p) {
		places[label.Text] = label.Rect
	}
	order := []string{"Jobs", "Buffer", "Server", "Done"}
	for i, name := range order[1:] {
		if before := order[i]; places[before].Empty() || places[before].Max.X >= places[name].Min.X {
			t.Errorf("%s at %v is not left of %s at %v", before, places[before], name, places[name])
		}
	}
	count, hollow := map[canvas.Symbol]int{}, 0
	for _, m := range shapes[canvas.Marker](p) {
		count[m.Symbol]++
		if m.Fill != m.Outline {
			hollow++
		}
	}
	if count[canvas.ArrowRight] != 5 || count[canvas.Diamond] != 2 || hollow != 1 {
		t.Errorf("symbols %v with %d hollow, want 5 right arrows, 2 diamonds and the spare port hollow", count, hollow)
	}
}

func TestLabelsFitTheirPlaces(t *testing.T) {
	useTheme(t)
	c := line()
	c.Instances[1].Class = "AClassWhoseNameGoesOnAndOnForMuchLongerThanAnyBox"
	for _, label := range shapes[canvas.Label](draw(c)) {
		if width := fyne.MeasureText(label.Text, label.Size, label.Style).Width; width > float32(label.Rect.Dx()) {
			t.Errorf("%q is %v wide, in %v", label.Text, width, label.Rect)
		}
	}
}

func TestFaultyChannelsAreLeftOut(t *testing.T) {
	useTheme(t)
	c := line()
	c.Channels = append(c.Channels,
		channel(),
		channel(end("Nobody", "In"), end("Server", "Spare")),
		channel(end("Server", "In"), end("Server", "In"), end("Buffer", "Missing")),
	)
	if got := len(newGraph(c).Nets); got != 3 {
		t.Errorf("%d nets, want the 3 sound ones", got)
	}
}

func TestClientsFaceTheirServer(t *testing.T) {
	useTheme(t)
	client, server := []engine.Port{{Name: "Bus", Sends: job, Receives: ack}}, []engine.Port{{Name: "Bus", Sends: ack, Receives: job}}
	net := newGraph(&engine.Cluster{
		Instances: []engine.Instance{{Name: "A", Ports: client}, {Name: "S", Ports: server}, {Name: "B", Ports: client}},
		Channels:  []engine.Channel{channel(end("A", "Bus"), end("S", "Bus"), end("B", "Bus"))},
	}).Nets[0]
	if len(net.To) != 1 || net.To[0].Node != 1 || net.Directed {
		t.Errorf("got %+v, want the server alone on one side", net)
	}
}

func TestPickingReportsInstancesAndChannels(t *testing.T) {
	useTheme(t)
	c, d := line(), NewDiagram()
	d.SetCluster(c)
	var selected []Selection
	var opened []*engine.Instance
	d.OnSelected = func(s Selection) { selected = append(selected, s) }
	d.OnOpened = func(i *engine.Instance) { opened = append(opened, i) }
	want := []Selection{{Instance: &c.Instances[0]}, {Channel: &c.Channels[1]}, {}}
	for _, s := range want {
		d.view.OnPicked(d.picture.items[s])
		d.view.OnOpened(d.picture.items[s])
	}
	if !slices.Equal(selected, want) || !slices.Equal(opened, []*engine.Instance{&c.Instances[0]}) {
		t.Errorf("selected %v and opened %v", selected, opened)
	}
}
