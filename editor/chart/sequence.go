package chart

import (
	"math"
	"slices"
	"sort"
	"strings"

	"fyne.io/fyne/v2"

	"sojourn/editor/diagram"
	"sojourn/engine"
	"sojourn/engine/debug"
)

const mostOpenLifelines = 12 // at first; a larger system starts with its clusters folded

// A Sequence is a widget that shows the messages of a run between lifelines, one on each row.
type Sequence struct {
	surface
	log
	OnChosen  func(debug.Event)                  // the user wants to go to that message
	MenuOf    func(debug.Event) []*fyne.MenuItem // leads the menu of a message, unless it is nil
	OnChanged func()                             // the counts may have changed

	parts       hierarchy
	lanes, open []*part
	rows        []int // the messages that pass the filters

	words    []string
	scenario engine.Scenario // no name if there is none
	only     *part           // if set, each message has an end in it

	selected     int64 // the step of a message, or 0
	following    bool  // it keeps the present in sight
	stretch      float64
	across, down scroll
	plan         sequencePlan
}

// NewSequence returns an empty chart.
func NewSequence() *Sequence {
	s := &Sequence{OnChosen: func(debug.Event) {}, OnChanged: func() {}, stretch: 1}
	s.init(s, s)
	s.Clear()
	return s
}

// Clear forgets the run. The text and the scenario that filter it stay.
func (s *Sequence) Clear() {
	s.log, s.parts, s.rows, s.only = log{}, newHierarchy(), nil, nil
	s.selected, s.following, s.across = 0, true, scroll{}
	s.refilter()
}

// SetInstances gives the lifelines their order and classes. Others are added as their messages come.
func (s *Sequence) SetInstances(instances []debug.Instance) {
	s.parts.declare(instances)
	s.SetScenario(s.scenario)
}

// Forget drops the messages, for the next news to replace them.
func (s *Sequence) Forget() { s.begun = false }

// Add takes news of the run.
func (s *Sequence) Add(n News) {
	top, within := s.anchor()
	before, end := s.now, s.to
	unmoved := s.take(n, &s.parts)
	if s.parts.grown {
		s.placeLanes()
	}
	s.filterFrom(unmoved)
	if s.now != before && s.now != s.selected || s.selected > s.to {
		s.selected = 0
	}
	if !s.following && unmoved == 0 {
		s.restore(top, within)
	}
	// A step back or within known ground is the user's own move, which they want to see.
	if s.settle(); s.now != before && s.now <= end && s.now != s.selected {
		s.following = true
	}
	s.changed()
}

func (s *Sequence) changed() {
	s.OnChanged()
	s.Refresh()
}

func (s *Sequence) row(i int) *message { return &s.messages[s.rows[i]] }

func (s *Sequence) rowsUpTo(step int64) int {
	return countUpTo(step, len(s.rows), func(i int) int64 { return s.row(i).Step })
}

// anchor returns the step of the top row, and how far that row is out of sight.
func (s *Sequence) anchor() (step int64, within float64) {
	if top := int(s.down.offset) / rowHeight; top < len(s.rows) {
		return s.row(top).Step, s.down.offset - float64(top*rowHeight)
	}
	return 0, 0
}

func (s *Sequence) restore(step int64, within float64) {
	s.down.offset = float64(s.rowsUpTo(step-1)*rowHeight) + within
}

func (s *Sequence) placeLanes() {
	if s.scenario.Name != "" {
		s.castScenario()
	}
	s.lanes, s.open = s.parts.place()
}

func (s *Sequence) refilter() {
	top, within := s.anchor()
	s.placeLanes()
	s.filterFrom(0)
	s.restore(top, within)
	s.changed()
}

func (s *Sequence) filterFrom(first int) {
	s.rows = s.rows[:sort.SearchInts(s.rows, first)]
	for i := first; i < len(s.messages); i++ {
		if s.passes(&s.messages[i]) {
			s.rows = append(s.rows, i)
		}
	}
}

func (s *Sequence) passes(m *message) bool {
	switch {
	case m.from.lane == noLane || m.to.lane == noLane || m.from.lane == m.to.lane && len(s.lanes[m.from.lane].children) > 0:
		return false
	case s.only != nil && !s.only.holds(m.from) && !s.only.holds(m.to):
		return false
	case slices.ContainsFunc(s.words, func(word string) bool { return !m.mentions(word) }):
		return false
	}
	return len(s.scenario.Messages) == 0 || diagram.Filter{Scenario: &s.scenario}.ShowsMessage(m.From.Process, m.To.Process, m.Name)
}

// SetText keeps the messages that mention every word of a text.
func (s *Sequence) SetText(text string) {
	s.words = strings.Fields(strings.ToLower(text))
	s.refilter()
}

// SetScenario keeps a scenario's lifelines and kinds of message. The zero Scenario brings back all lifelines.
func (s *Sequence) SetScenario(scenario engine.Scenario) {
	s.scenario, s.only = scenario, nil
	for _, p := range s.parts.byPath {
		p.hidden = false
	}
	if scenario.Name == "" {
		s.parts.foldToFit(mostOpenLifelines)
	} else {
		s.parts.foldFrom(0)
	}
	s.refilter()
}

// castScenario opens the way to the scenario's lifelines, and hides all that is beside it.
func (s *Sequence) castScenario() {
	filter := diagram.Filter{Scenario: &s.scenario}
	for path, p := range s.parts.byPath {
		p.hidden = p.hidden || path != "" && !filter.ShowsInstance(path)
		p.folded = p.folded && !slices.ContainsFunc(s.scenario.Lifelines, func(l engine.Lifeline) bool {
			return l.Instance != path && diagram.Covers(path, l.Instance)
		})
	}
}

// FoldAll folds or unfolds every cluster.
func (s *Sequence) FoldAll(fold bool) {
	depth := math.MaxInt
	if fold {
		depth = 0
	}
	s.parts.foldFrom(depth)
	s.refilter()
}

// Follow scrolls to the present, and keeps it in sight.
func (s *Sequence) Follow() {
	s.following = true
	s.Refresh()
}

// Counts returns how many messages pass the filters, how many it holds, and the step that those come after.
func (s *Sequence) Counts() (shown, held int, after int64) {
	return len(s.rows), len(s.messages), s.from
}
