package chart

import (
	"fmt"
	"image"

	"fyne.io/fyne/v2"

	"sojourn/engine"
)

// partAt returns the part whose head or band is at a point, or nil.
func (s *Sequence) partAt(at image.Point) *part {
	p := s.plan
	if at.X < p.body.Min.X {
		return nil
	}
	if lane := (at.X - p.left(0)) / p.laneWidth; lane < len(s.lanes) && at.In(p.head(lane)) {
		return s.lanes[lane]
	}
	for _, c := range s.open {
		if at.In(p.band(c)) {
			return c
		}
	}
	return nil
}

func (s *Sequence) rowAt(at image.Point) (row int, ok bool) {
	row = (at.Y - s.plan.top(0)) / rowHeight
	return row, s.plan.body.Min.Y <= at.Y && at.Y < s.plan.body.Max.Y && at.X < s.plan.body.Max.X && row < len(s.rows)
}

func (s *Sequence) tip(at image.Point) string {
	const longestInTip = 300
	if p := s.partAt(at); p != nil {
		text := p.path
		if p.class != "" {
			text += ": " + p.class
		}
		if len(p.children) > 0 {
			text += "\nClick to fold or unfold it."
		}
		return text
	}
	row, ok := s.rowAt(at)
	if !ok {
		return ""
	}
	m := s.row(row)
	return fmt.Sprintf("%s.%s → %s.%s\ntime %s, step %d\n%s",
		m.From.Process, m.From.Port, m.To.Process, m.To.Port, exact(m.Time), m.Step, m.label(longestInTip))
}

func (s *Sequence) tap(at image.Point) {
	if p := s.partAt(at); p != nil && len(p.children) > 0 {
		p.folded = !p.folded
		s.refilter()
	} else if row, ok := s.rowAt(at); ok {
		s.choose(row)
	}
}

func (s *Sequence) choose(row int) {
	m := s.row(row)
	s.selected, s.following = m.Step, false
	s.down.reveal(row*rowHeight, (row+1)*rowHeight+padding)
	s.OnChosen(m.Event)
}

func (s *Sequence) menu(at image.Point) (items []*fyne.MenuItem) {
	add := func(label string, change func()) {
		items = append(items, fyne.NewMenuItem(label, func() {
			change()
			s.refilter()
		}))
	}
	if row, ok := s.rowAt(at); ok && s.MenuOf != nil {
		items = s.MenuOf(s.row(row).Event)
	}
	if p := s.partAt(at); p != nil {
		add("Only Messages of "+p.name(), func() { s.only = p })
		add("Hide "+p.name(), func() { p.hidden = true })
		if p.parent != s.parts.root {
			add("Fold "+p.parent.name(), func() { p.parent.folded = true })
		}
	}
	return append(items, fyne.NewMenuItem("Show All Lifelines", s.ShowAll))
}

// ShowAll undoes the hiding of lifelines, by hand or by a scenario.
func (s *Sequence) ShowAll() { s.SetScenario(engine.Scenario{}) }

// Scenario returns the name of the scenario that filters it, or "".
func (s *Sequence) Scenario() string { return s.scenario.Name }

func (s *Sequence) pan(dx, dy float64) {
	s.across.moveBy(dx)
	s.down.moveBy(dy)
}

func (s *Sequence) zoom(factor float64, _ image.Point) {
	const least, most = 0.4, 4
	before := s.stretch
	s.stretch = min(max(before*factor, least), most)
	s.across.offset *= s.stretch / before
}

func (s *Sequence) scrolled() { s.following = s.down.atEnd() && s.now == s.to }

func (s *Sequence) key(name fyne.KeyName) bool {
	current := s.rowsUpTo(s.now) - 1
	if s.selected != 0 {
		current = s.rowsUpTo(s.selected) - 1
	}
	switch name {
	case fyne.KeyUp:
		if current > 0 {
			s.choose(current - 1)
		}
		return true
	case fyne.KeyDown:
		if current+1 < len(s.rows) {
			s.choose(current + 1)
		}
		return true
	case fyne.KeyLeft:
		s.pan(-float64(s.plan.laneWidth), 0)
	case fyne.KeyRight:
		s.pan(float64(s.plan.laneWidth), 0)
	case fyne.KeyPageUp:
		s.pan(0, -max(s.down.room-rowHeight, rowHeight))
	case fyne.KeyPageDown:
		s.pan(0, max(s.down.room-rowHeight, rowHeight))
	case fyne.KeyHome:
		s.down.moveTo(0)
	case fyne.KeyEnd:
		s.down.moveTo(s.down.total)
	default:
		return false
	}
	s.scrolled()
	return true
}
