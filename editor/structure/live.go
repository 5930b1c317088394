package structure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/overlay"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/schematic"
	"sojourn/engine"
	"sojourn/engine/debug"
)

// A Live is a moment of a run, in one instance of the cluster on show.
type Live struct {
	Path      string // of that instance; "" for the system
	Caption   string
	Instances []debug.Instance    // its parts
	Pinned    map[string][]string // by part: lines such as "N = 3"

	Messages []debug.Event
	Since    int64         // the messages after this step set out now, and the others have arrived
	Travel   time.Duration // how long they take
	Stay     bool          // the last of them shows until the next moment
	Traffic  []debug.Traffic

	Filter     diagram.Filter
	Standstill debug.Standstill
}

// ShowLive lays a moment of a run over the diagram, until that is drawn anew. The zero Live takes it off.
func (d *Diagram) ShowLive(l Live) {
	s := stage{d, l, &overlay.Overlay{Parts: map[scene.Item]diagram.Decoration{}, Caption: l.Caption}}
	s.addInstances()
	if len(l.Standstill.Waits) == 0 {
		s.addMessages()
	}
	s.addTraffic()
	s.addWaits()
	s.dim()
	d.view.SetOverlay(*s.overlay)
}

// A stage turns a moment into an overlay.
type stage struct {
	diagram *Diagram
	Live
	overlay *overlay.Overlay
}

func (s stage) decorate(item scene.Item, change func(*diagram.Decoration)) {
	if item != scene.Nothing {
		d := s.overlay.Parts[item]
		change(&d)
		s.overlay.Parts[item] = d
	}
}

// box returns the one that stands for an instance, at any depth.
func (s stage) box(path string) scene.Item {
	name, _, _ := schematic.Part(schematic.Below(s.Path, path))
	return s.diagram.picture.Item(schematic.Thing{Kind: schematic.Instance, Name: name})
}

func (s stage) channel(index int) scene.Item {
	return s.diagram.picture.Item(schematic.Thing{Kind: schematic.Channel, Index: index})
}

var badges = [...]diagram.Badge{debug.Ready: diagram.Ready, debug.Waiting: diagram.Waiting, debug.Blocked: diagram.Blocked, debug.Finished: diagram.Finished}

// Describe says in words what the badge on an instance's box means.
func Describe(in debug.Instance) string {
	if in.Status == debug.Waiting {
		return fmt.Sprintf("%s is waiting until time %.10g", in.Path, in.Until)
	}
	return in.Path + " is " + badges[in.Status].String()
}

// moment writes a model time with six digits, or with more so that a late one keeps its tenths.
func moment(t float64) string {
	return strconv.FormatFloat(t, 'g', min(max(6, int(math.Log10(max(t, 1)))+2), 12), 64)
}

func (s stage) addInstances() {
	for _, in := range s.Instances {
		s.decorate(s.box(in.Path), func(d *diagram.Decoration) {
			d.Badge, d.Lines = badges[in.Status], s.Pinned[schematic.Below(s.Path, in.Path)]
			if d.Tip = Describe(in); in.Status == debug.Waiting {
				d.Label = "until " + moment(in.Until)
			}
			if in.Fill != nil {
				d.Bar = barOf(*in.Fill)
				d.Tip += "\n" + in.Fill.Variable + " holds " + d.Bar.Text
			}
			d.Tip = strings.Join(append([]string{d.Tip}, d.Lines...), "\n")
		})
	}
}

// barOf lets the bar of a queue without a capacity grow ever more slowly, so that it never looks full.
func barOf(f debug.Fill) *diagram.Bar {
	const halfFull = 8
	if f.Capacity > 0 {
		return &diagram.Bar{Share: float64(f.Size) / float64(f.Capacity), Text: fmt.Sprintf("%d of %d", f.Size, f.Capacity)}
	}
	return &diagram.Bar{Share: float64(f.Size) / float64(f.Size+halfFull), Text: strconv.Itoa(f.Size)}
}

func (s stage) legs(from, to debug.End, name string) []schematic.Leg {
	if name == "" || !s.Filter.ShowsMessage(from.Process, to.Process, name) {
		return nil
	}
	known, key := &s.diagram.passages, [2]debug.End{from, to}
	if known.cluster != s.diagram.cluster || known.path != s.Path {
		*known = passages{s.diagram.cluster, s.Path, map[[2]debug.End][]schematic.Leg{}}
	}
	legs, found := known.legs[key]
	if !found {
		legs = schematic.Legs(s.diagram.cluster, s.Path, from, to)
		known.legs[key] = legs
	}
	return legs
}

// passages keeps the legs between the ports seen so far, since every frame of traffic asks for them all.
type passages struct {
	cluster *engine.Cluster
	path    string
	legs    map[[2]debug.End][]schematic.Leg
}

// addMessages keeps only the last of those that show here, if they are to stay.
func (s stage) addMessages() {
	for _, e := range s.Messages {
		legs := s.legs(e.From, e.To, e.Name)
		if s.Stay && len(legs) > 0 {
			s.overlay.Tokens = nil
			s.overlay.Caption = strings.TrimPrefix(fmt.Sprintf("%s. Last message here at time %s, step %d", s.Caption, moment(e.Time), e.Step), ". ")
		}
		for _, leg := range legs {
			token := overlay.Token{Way: s.diagram.picture.Way(leg), Label: s.label(e), Stays: s.Stay}
			if e.Step > s.Since {
				token.Travel = s.Travel
			}
			s.overlay.Tokens = append(s.overlay.Tokens, token)
		}
	}
}

// label names the copies of a multiple too, since they have one box.
func (s stage) label(e debug.Event) string {
	text, arguments := e.Name, make([]string, len(e.Arguments))
	for i, argument := range e.Arguments {
		arguments[i] = argument.Text
	}
	if len(arguments) > 0 {
		text += "(" + strings.Join(arguments, ", ") + ")"
	}
	if _, indices, _ := schematic.Part(schematic.Below(s.Path, e.To.Process)); indices != "" {
		text = "to [" + indices + "] " + text
	}
	if _, indices, _ := schematic.Part(schematic.Below(s.Path, e.From.Process)); indices != "" {
		text = "from [" + indices + "] " + text
	}
	return text
}

func (s stage) addTraffic() {
	totals, byName, most := map[int]int64{}, map[int][]debug.Traffic{}, int64(0)
	for _, t := range s.Traffic {
		for _, leg := range s.legs(t.From, t.To, t.Name) {
			names := byName[leg.Channel]
			if i := slices.IndexFunc(names, func(n debug.Traffic) bool { return n.Name == t.Name }); i >= 0 {
				names[i].Count += t.Count
			} else {
				byName[leg.Channel] = append(names, t)
			}
			totals[leg.Channel] += t.Count
			most = max(most, totals[leg.Channel])
		}
	}
	for channel, total := range totals {
		s.decorate(s.channel(channel), func(d *diagram.Decoration) {
			d.Weight, d.Label = math.Sqrt(float64(total)/float64(max(most, 1))), compact(total)
			var lines []string
			for _, t := range byName[channel] {
				lines = append(lines, fmt.Sprintf("%s: %d", t.Name, t.Count))
			}
			slices.Sort(lines)
			d.Tip = strings.Join(lines, "\n")
		})
	}
}

// compact writes a count in the room of a short wire.
func compact(count int64) string {
	if count < 10_000 {
		return strconv.FormatInt(count, 10)
	}
	value, unit := float64(count)/1000, 0
	for ; value >= 999.5; unit++ {
		value /= 1000
	}
	return fmt.Sprintf("%.3g%c", value, "kMGTPE"[unit])
}

// addWaits draws only the arrows of the cycles, if those show here: on shared channels the others would blur them.
func (s stage) addWaits() {
	waits, drawn := s.Standstill.Waits, map[[2]scene.Item]bool{}
	join := func(w debug.Wait, other string, alarm bool) {
		from, to := s.box(w.Process), s.box(other)
		if pair := [2]scene.Item{from, to}; from != to && from != scene.Nothing && to != scene.Nothing && !drawn[pair] {
			drawn[pair] = true
			way := s.diagram.picture.WayBetween(from, to, func(port string) bool {
				return strings.Contains(w.What, " "+port+"!") || strings.Contains(w.What, " "+port+"?")
			})
			s.overlay.Arrows = append(s.overlay.Arrows, overlay.Arrow{Way: way, Alarm: alarm})
		}
	}
	for _, cycle := range s.Standstill.Cycles {
		for i, wait := range cycle {
			s.decorate(s.box(waits[wait].Process), func(d *diagram.Decoration) { d.Light = diagram.Alarm })
			join(waits[wait], waits[cycle[(i+1)%len(cycle)]].Process, true)
		}
	}
	const mostListed = 6
	listed, hasCycle := map[scene.Item]int{}, len(drawn) > 0
	for _, w := range waits {
		for _, other := range w.On {
			if !hasCycle && !w.Idle {
				join(w, other, false)
			}
		}
		box := s.box(w.Process)
		s.decorate(box, func(d *diagram.Decoration) {
			if w.Root {
				d.Light = diagram.Alarm
			}
			switch listed[box]++; {
			case listed[box] == 1:
				d.Label = w.What
			case listed[box] == 2:
				d.Label += ", …"
			case listed[box] > mostListed:
				return
			}
			d.Tip += "\n" + strings.TrimSpace(w.Process+" waits "+w.What+". "+w.Cause)
		})
	}
}

// dim leaves the boxes of the filter's lifelines, and the channels that can carry its messages.
func (s stage) dim() {
	if s.Filter.Scenario == nil {
		return
	}
	dim := func(item scene.Item) { s.overlay.Parts[item] = diagram.Decoration{Dimmed: true} }
	for _, in := range s.diagram.cluster.Instances {
		if path := s.pathOf(in.Name); !s.Filter.ShowsInstance(path) {
			dim(s.box(path))
		}
	}
	for i := range s.diagram.cluster.Channels {
		if !s.carries(i) {
			dim(s.channel(i))
		}
	}
}

func (s stage) pathOf(part string) string { return strings.TrimPrefix(s.Path+"."+part, ".") }

// carries reports whether a channel has a sender and a receiver for one of the filter's messages.
func (s stage) carries(channel int) bool {
	c := s.diagram.cluster
	plays := func(lifeline, message string, sends bool) bool {
		for _, end := range c.Channels[channel].Ends {
			if end.Instance == "" && !diagram.Covers(s.Path, lifeline) {
				return true
			}
			for _, in := range c.Instances {
				path := s.pathOf(in.Name)
				if in.Name != end.Instance || !diagram.Covers(path, lifeline) && !diagram.Covers(lifeline, path) {
					continue
				}
				for _, port := range in.Ports {
					if port.Name == end.Port && (sends && slices.Contains(port.Sends, message) || !sends && slices.Contains(port.Receives, message)) {
						return true
					}
				}
			}
		}
		return false
	}
	for _, e := range s.Filter.Scenario.Messages {
		here := diagram.Covers(s.Path, e.From) || diagram.Covers(s.Path, e.To)
		if here && plays(e.From, e.Message, true) && plays(e.To, e.Message, false) {
			return true
		}
	}
	return false
}
