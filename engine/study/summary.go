package study

import (
	"cmp"
	"math"
	"slices"

	"sojourn/engine"
	"sojourn/engine/internal/numeric"
)

// mostListed bounds each list of a summary.
const mostListed = 1000

// A Summary is what a sweep comes to. Its lists are in order of index, and hold up to 1,000 points each.
type Summary struct {
	Points, Missing                 int // those that are there, and those still to be computed
	Failed, GaveUp                  int
	Feasible, Infeasible, Undecided int // all 0 without requirements; a failed point is none of these
	Unranked                        int // feasible points at which an objective has no value that can be believed
	Refused, Disagreeing            int // points that the solver could not take, and those whose run contradicts an exact value
	Approximated                    int // points whose solution is not exact

	Objectives []Objective
	Best       []Point // by their estimates, of the feasible points: one, or the Pareto front
	Rivals     []Point // feasible points that tie with those, or that none of those beats by more than the intervals
	Contenders []Point // undecided points that could beat those, if they turned out feasible

	front, rivals, contenders int  // the full lengths of the lists
	ties                      int  // among the rivals
	isByChance                bool // an objective or requirement is one observation, without an interval
	isSolved                  bool // the results come from the solver alone
	isCompared                bool // a point has both answers
	isUntrusted               bool // an undecided point has no interval to judge
}

// A standing is a point's objectives, with the signs that make smaller better.
type standing struct {
	index int
	marks []mark
}

type mark struct{ value, low, high float64 }

// beats reports whether s is nowhere worse and somewhere better, with each side seen in its own way.
func (s standing) beats(t standing, ours, theirs func(mark) float64) (isBetter, isNoWorse bool) {
	for i := range s.marks {
		a, b := ours(s.marks[i]), theirs(t.marks[i])
		if a > b {
			return false, false
		}
		isBetter = isBetter || a < b
	}
	return isBetter, true
}

func estimate(m mark) float64 { return m.value }
func atWorst(m mark) float64  { return m.high }
func atBest(m mark) float64   { return m.low }

// A summer makes a summary in two passes, so that it holds only the front: the first finds that, and the second its rivals.
type summer struct {
	Summary
	plan    Plan
	leaders []standing
	unseen  []string // judged names that no point has had
	names   []string // those of the first point that did not fail
}

func newSummer(p Plan) *summer {
	return &summer{Summary: Summary{Objectives: p.Objectives, isSolved: p.Solve == SolveOnly}, plan: p, unseen: p.judged()}
}

// standing also reports whether every objective has a value to rank by. One that has not could be anything,
// unless it drifts towards the worse.
func (s *summer) standing(p Point) (st standing, isRanked bool) {
	st.index, isRanked = p.Index, true
	for _, o := range s.Objectives {
		r, _ := p.measure(o.Name)
		m := mark{r.Value, r.Low, r.High}
		switch {
		case !numeric.IsFinite(r.Value) || r.Stuck && !r.Trusted:
			isRanked, m = false, mark{0, math.Inf(-1), math.Inf(1)}
			if r.Drifting {
				m.low = r.Value
			}
		case r.IsMaximum():
			m.low, m.high = r.Value, r.Value
		case !r.Trusted && !r.Accurate:
			m.low, m.high = math.Inf(-1), math.Inf(1)
		}
		if o.Maximise {
			m = mark{-m.value, -m.high, -m.low}
		}
		st.marks = append(st.marks, m)
	}
	return st, isRanked
}

func (s *summer) countSolution(p Point) {
	switch {
	case p.Refusal != "":
		s.Refused++
	case p.Solution == nil:
	case !p.Solution.Exact:
		s.Approximated++
	case len(p.Disagreements()) > 0:
		s.Disagreeing++
	default:
		s.isCompared = s.isCompared || slices.ContainsFunc(p.Comparisons(), func(c engine.Comparison) bool { return c.Agreement == engine.Agrees })
	}
}

func (s *summer) add(p Point) {
	s.countSolution(p)
	if s.Points++; p.Failure != "" {
		s.Failed++
		return
	}
	if p.GaveUp != "" {
		s.GaveUp++
	}
	s.noteNames(p)
	switch p.Feasibility {
	case Infeasible:
		s.Infeasible++
		return
	case Undecided:
		s.Undecided++
		for _, j := range p.Report.Requirements {
			r, _ := p.measure(j.Name)
			s.isUntrusted = s.isUntrusted || !r.Trusted && !r.Accurate
		}
		return
	case Feasible:
		s.Feasible++
	}
	if st, isRanked := s.standing(p); !isRanked {
		s.Unranked++
	} else if len(s.Objectives) > 0 {
		s.enter(st)
	}
}

func (s *summer) noteNames(p Point) {
	if s.names == nil {
		s.names = p.names()
		for _, r := range p.Report.Results {
			isObjective := slices.ContainsFunc(s.Objectives, func(o Objective) bool { return o.Name == r.Name })
			s.isByChance = s.isByChance || isSingleCapture(r) && slices.Contains(s.unseen, r.Name) || r.IsMaximum() && isObjective
		}
	}
	s.unseen = slices.DeleteFunc(s.unseen, func(name string) bool {
		_, exists := p.measure(name)
		return exists
	})
}

func (s *summer) unknownName() error {
	if len(s.unseen) == 0 || s.Points == s.Failed || s.Missing > 0 {
		return nil
	}
	return unknownName(s.unseen[0], s.names)
}

// enter adds a point to the front, unless one that is there is as good.
func (s *summer) enter(st standing) {
	for _, leader := range slices.Backward(s.leaders) {
		if _, isNoWorse := leader.beats(st, estimate, estimate); isNoWorse {
			return
		}
	}
	s.leaders = append(slices.DeleteFunc(s.leaders, func(leader standing) bool {
		isBetter, _ := st.beats(leader, estimate, estimate)
		return isBetter
	}), st)
}

// finish takes the points once more, if there is a front to compare them with.
func (s *summer) finish(total int, replay func(visit func(Point)) error) (Summary, error) {
	if s.Missing = total - s.Points; len(s.leaders) == 0 {
		return s.Summary, nil
	}
	err := replay(s.compare)
	return s.Summary, err
}

func (s *summer) compare(p Point) {
	list := func(points *[]Point, length *int) {
		if *length++; *length <= mostListed {
			*points = append(*points, p)
		}
	}
	if _, isLeader := slices.BinarySearchFunc(s.leaders, p.Index, func(st standing, i int) int { return cmp.Compare(st.index, i) }); isLeader {
		list(&s.Best, &s.front)
		return
	} else if p.Failure != "" || p.Feasibility == Infeasible {
		return
	}
	st, isRanked := s.standing(p)
	isTie := false
	for _, leader := range s.leaders {
		isBetter, isNoWorse := leader.beats(st, atWorst, atBest)
		if isBetter {
			return
		}
		isTie = isTie || isNoWorse
	}
	switch {
	case p.Feasibility == Undecided && !isTie:
		list(&s.Contenders, &s.contenders)
	case p.Feasibility != Undecided && isRanked:
		if list(&s.Rivals, &s.rivals); isTie {
			s.ties++
		}
	}
}
