package agents

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/assets/colors"
	"sojourn/editor/diagram"
	"sojourn/editor/internal/drawn"
	"sojourn/editor/internal/place"
	"sojourn/editor/internal/scene"
	"sojourn/editor/internal/tomledit"
	"sojourn/engine/agents"
)

var ringNames = drawn.Names{What: "ring", Prefix: string(agents.RingElement("")), Declared: "rings.*.name"}

// A ring has a list of the times of its phases, and for each of its sections a list of their numbers.
type ring struct {
	drawn.Entry
	id       diagram.ID
	name     string
	key      string // of the times: "means" or "rates"
	times    []drawn.Entry
	critical []membership
	start    int // the first phase that is in no section, or else the first
}

type membership struct {
	section string
	phases  []int
}

// A phase has a number from 1.
type phase struct {
	ring   *ring
	number int
}

func phaseID(ring string, number int) diagram.ID {
	return diagram.ID(agents.PhaseElement(ring, number))
}

func readRing(e drawn.Entry) *ring {
	r := &ring{Entry: e, id: ringNames.ID(e.Text("name")), name: e.Text("name"), key: "means"}
	if e.Has("rates") && !e.Has("means") {
		r.key = "rates"
	}
	r.times = e.Entries(r.key)
	sections := e.Keys("critical")
	for i, list := range e.Entries("critical") {
		m := membership{section: sections[i]}
		for _, item := range list.Entries("") {
			if number, err := strconv.Atoi(item.Text("")); err == nil {
				m.phases = append(m.phases, number)
			}
		}
		r.critical = append(r.critical, m)
	}
	r.start = 1
	for n := len(r.times); n >= 1; n-- {
		if len(phase{r, n}.sections()) == 0 {
			r.start = n
		}
	}
	return r
}

func (dr *drawing) drawRing(e drawn.Entry) {
	r := readRing(e)
	copies := drawn.Help(e.Number("Copies", "copies", drawn.Optional, drawn.Whole, drawn.Positive), "That many processes go round, each on its own.")
	copies.Example = "1"
	name := e.Name("Name", "name", ringNames)
	rename := name.Set
	name.Set = func(to string) (diagram.ID, error) {
		if slices.Contains(dr.Declared(agentNames), strings.TrimSpace(to)) {
			return r.id, fmt.Errorf("%s is already the name of an agent", to)
		}
		return rename(to)
	}
	node := drawn.Node{
		ID: r.id, Title: "Ring " + r.name, Entry: e, Names: &ringNames, Name: r.name, Shape: drawn.Block, Fill: colors.Paper,
		Fields: []diagram.Field{name, copies},
	}
	if e.Has("copies") && e.Text("copies") != "1" {
		node.Lines = []string{e.Text("copies") + " copies"}
	}
	isTwin := dr.HasNode(r.id) // a fault, which shows as an empty box
	if dr.Node(node); isTwin {
		return
	}
	dr.rings = append(dr.rings, r)
	for i := range r.times {
		dr.drawPhase(phase{r, i + 1})
	}
	for n := 1; n <= len(r.times); n++ {
		next := n%len(r.times) + 1
		dr.Link(drawn.Link{
			ID: stepID(r.name, n), Title: fmt.Sprintf("Step of %s from phase %d to %d", r.name, n, next),
			From: phaseID(r.name, n), To: phaseID(r.name, next), Weak: next == 1,
		})
	}
}

func stepID(ring string, from int) diagram.ID { return diagram.ID(agents.StepElement(ring, from)) }

func (p phase) sections() (names []string) {
	for _, m := range p.ring.critical {
		if slices.Contains(m.phases, p.number) {
			names = append(names, m.section)
		}
	}
	return names
}

func (dr *drawing) drawPhase(p phase) {
	r, time, sections := p.ring, p.ring.times[p.number-1], p.sections()
	label, word := "Mean time", "mean "
	if r.key == "rates" {
		label, word = "Rate", "rate "
	}
	section := time.Field("Section", strings.Join(sections, ", "), func(c *drawn.Change, name string) {
		if name == "" {
			p.setSections(c, nil)
		} else if p.setSections(c, []string{name}); !slices.Contains(dr.Declared(sectionNames), name) {
			c.Fail(fmt.Errorf("there is no section %s: drag one from the palette", name))
		}
	})
	section.Control, section.Choices = diagram.Choice, append([]string{""}, dr.Declared(sectionNames)...)
	node := drawn.Node{
		ID: phaseID(r.name, p.number), Title: fmt.Sprintf("Phase %d of %s", p.number, r.name), Entry: time, In: r.id,
		Name: strconv.Itoa(p.number), Lines: []string{word + time.Text("")}, Shape: phaseShape, Start: p.number == r.start,
		Fields: []diagram.Field{time.Number(label, "", drawn.Positive), drawn.Help(section, "The critical section that the ring holds in this phase.")},
	}
	if len(sections) > 0 {
		node.Lines, node.Shape, node.Fill = append(node.Lines, section.Value), criticalShape, dr.sectionFill(sections[0])
	}
	dr.phases[node.ID] = p
	dr.Node(node)
}

// Critical or not, phases have one size, so that a ring stays round.
const (
	phaseSize = 70
	rimWidth  = 4
)

var (
	phaseShape    = drawn.Shape{Round: true, Size: sizeOfPhase, Paint: drawn.Circle.Paint}
	criticalShape = drawn.Shape{Round: true, Size: sizeOfPhase, Paint: func(f drawn.Face) ([]scene.Shape, image.Rectangle) {
		outer, room := drawn.Circle.Paint(f)
		f.Rect = f.Rect.Inset(rimWidth)
		inner, _ := drawn.Circle.Paint(f)
		return append(outer, inner...), room
	}}
)

func sizeOfPhase(text image.Point) image.Point {
	return image.Pt(max(phaseSize, text.X+4*rimWidth), phaseSize)
}

// setCritical writes the lists of a ring's sections that differ from what they were. An empty one goes.
func (r *ring) setCritical(c *drawn.Change, entry tomledit.Path, critical []membership) {
	for i, m := range critical {
		var numbers []tomledit.Value
		for _, n := range m.phases {
			numbers = append(numbers, tomledit.Number(strconv.Itoa(n)))
		}
		switch path := entry.To("critical", m.section); {
		case len(numbers) == 0:
			c.File.Remove(path)
		case i >= len(r.critical) || !slices.Equal(m.phases, r.critical[i].phases):
			c.Set(path, tomledit.Array(numbers...))
		}
	}
	if len(c.Keys(entry.To("critical"))) == 0 {
		c.File.Remove(entry.To("critical"))
	}
}

// renumbered returns the ring's sections once each phase has a new number. A phase with the number 0 is left out.
func (r *ring) renumbered(number func(section string, old int) int) (critical []membership) {
	for _, m := range r.critical {
		now := membership{section: m.section}
		for _, old := range m.phases {
			if n := number(m.section, old); n > 0 {
				now.phases = append(now.phases, n)
			}
		}
		critical = append(critical, now)
	}
	return critical
}

func (p phase) setSections(c *drawn.Change, sections []string) {
	critical := p.ring.renumbered(func(_ string, old int) int {
		if old == p.number {
			return 0
		}
		return old
	})
	for _, name := range sections {
		i := slices.IndexFunc(critical, func(m membership) bool { return m.section == name })
		if i < 0 {
			i, critical = len(critical), append(critical, membership{section: name})
		}
		critical[i].phases = append(critical[i].phases, p.number)
		slices.Sort(critical[i].phases)
	}
	p.ring.setCritical(c, p.ring.Path(), critical)
}

// insertPhase adds a phase with a number, and moves those from there on up by one.
func (r *ring) insertPhase(c *drawn.Change, number int, at image.Point) {
	c.Append(r.Path(r.key), "1")
	for n := len(r.times); n >= number; n-- {
		c.Set(r.Path(r.key, strconv.Itoa(n)), tomledit.Number(r.times[n-1].Text("")))
		c.Became(phaseID(r.name, n), phaseID(r.name, n+1))
	}
	c.Set(r.Path(r.key, strconv.Itoa(number-1)), "1")
	r.setCritical(c, r.Path(), r.renumbered(func(_ string, old int) int {
		if old >= number {
			return old + 1
		}
		return old
	}))
	c.Place(phaseID(r.name, number), at)
	c.Select(phaseID(r.name, number))
	c.Type()
}

func (dr *drawing) addRing(c *drawn.Change, at diagram.Spot) {
	const phases = 3
	name := dr.freshName("P")
	c.Add(tomledit.Path{"rings"}, tomledit.Text("name", name), tomledit.Pair{Key: "means", Value: tomledit.Array(slices.Repeat([]tomledit.Value{"1"}, phases)...)})
	corners, _ := around(phases)
	for i, corner := range corners {
		c.Place(phaseID(name, i+1), at.At.Add(corner))
	}
	c.Select(ringNames.ID(name))
	c.Type()
}

// dropPhase adds a last phase to the ring under it, or else to the only one. Dropped on a step, it goes between its ends.
func (dr *drawing) dropPhase(c *drawn.Change, at diagram.Spot) {
	for _, r := range dr.rings {
		for n := 1; n <= len(r.times); n++ {
			if at.On == stepID(r.name, n) {
				r.insertPhase(c, n+1, at.At)
				return
			}
		}
		if r.id == at.On || dr.phases[at.On].ring == r || len(dr.rings) == 1 {
			r.insertPhase(c, len(r.times)+1, at.At)
			return
		}
	}
	c.Fail(errors.New("drop the phase inside the ring that it belongs to"))
}

// forgetPhases takes deleted phases and sections out of the rings' lists. A ring goes with its last phase.
func (dr *drawing) forgetPhases(c *drawn.Change, ids []diagram.ID) {
	for _, r := range dr.rings {
		entry := find(c, "rings", r.name)
		numbers, left := map[int]int{}, 0
		for n := 1; n <= len(r.times); n++ {
			if !slices.Contains(ids, phaseID(r.name, n)) {
				left++
				numbers[n] = left
			}
		}
		switch {
		case entry == nil:
		case left == 0 && len(r.times) > 0:
			c.Remove(entry)
		default:
			r.setCritical(c, entry, r.renumbered(func(section string, old int) int {
				switch {
				case slices.Contains(ids, sectionNames.ID(section)):
					return 0
				case old > len(r.times): // a fault, which is the user's to mend
					return old
				}
				return numbers[old]
			}))
		}
	}
}

// around returns the corners of phases that go clockwise round a circle from its left, and the size of the whole.
func around(phases int) (corners []image.Point, size image.Point) {
	const apart = phaseSize + 50
	radius := apart / 2 / math.Sin(math.Pi/float64(max(phases, 2)))
	var extent image.Rectangle
	for i := range phases {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(phases))
		corner := place.Snap(scene.Vertex{X: -radius * cos, Y: -radius * sin}.Point())
		corners, extent = append(corners, corner), extent.Union(image.Rectangle{corner, corner.Add(image.Pt(phaseSize, phaseSize))})
	}
	for i := range corners {
		corners[i] = corners[i].Sub(extent.Min)
	}
	return corners, extent.Size()
}

// suggestPlaces draws a model of rings alone as circles, a few to a row, with the sections below.
func (dr *drawing) suggestPlaces() {
	const margin, gap, sectionStep = 80, 110, 160
	if len(dr.agents) > 0 {
		return
	}
	dr.Suggested = map[diagram.ID]image.Point{}
	top := margin
	for row := range slices.Chunk(dr.rings, max(3, int(math.Sqrt(float64(len(dr.rings)))))) {
		left, height := margin, 0
		for _, r := range row {
			_, size := around(len(r.times))
			height = max(height, size.Y)
		}
		for _, r := range row {
			corners, size := around(len(r.times))
			for i, corner := range corners {
				dr.Suggested[phaseID(r.name, i+1)] = place.Snap(corner.Add(image.Pt(left, top+(height-size.Y)/2)))
			}
			left += size.X + gap
		}
		top += height + gap + phaseSize/2
	}
	for i, name := range dr.Declared(sectionNames) {
		dr.Suggested[sectionNames.ID(name)] = image.Pt(margin+i*sectionStep, top-gap/3)
	}
}
