package chart

import (
	"math"
	"slices"
	"sort"

	"sojourn/engine/debug"
)

// mostMarks bounds a timeline, beyond the one mark that each track keeps. The oldest steps go.
const mostMarks = 600_000

// A mark starts a stretch of a track: a phase of a process, or a value of a variable.
type mark struct {
	step   int64
	time   float64
	value  float64 // of a process: all the time that it has waited before this mark
	doing  string
	status debug.Status
}

// A track is one row of a timeline.
type track struct {
	name     string
	variable bool
	marks    []mark
}

func (t *track) upTo(step int64) int {
	return countUpTo(step, len(t.marks), func(i int) int64 { return t.marks[i].step })
}

// at returns the index of the mark that holds once all steps at a time are done, or -1.
func (t *track) at(time float64) int {
	return sort.Search(len(t.marks), func(i int) bool { return t.marks[i].time > time }) - 1
}

// end returns when a mark's stretch ends, which is last for the last one.
func (t *track) end(i int, last float64) float64 {
	if i+1 < len(t.marks) {
		return t.marks[i+1].time
	}
	return last
}

// waited returns for how long the process has waited for time to pass, from some moment before its first mark.
func (t *track) waited(until float64) float64 {
	if len(t.marks) == 0 {
		return 0
	}
	m := t.marks[max(t.at(until), 0)]
	if m.status == debug.Waiting {
		return m.value + max(until-m.time, 0)
	}
	return m.value
}

func (t *track) add(m mark) {
	if n := len(t.marks); n > 0 {
		last := t.marks[n-1]
		if t.variable && last.value == m.value || !t.variable && last.status == m.status && last.doing == m.doing {
			return
		}
		if !t.variable {
			if m.value = last.value; last.status == debug.Waiting {
				m.value += m.time - last.time
			}
		}
	}
	t.marks = append(t.marks, m)
}

// tracks is the latest phases and samples of a run.
type tracks struct {
	span
	variables, processes []*track
	byProcess            map[string]*track
	start, present, last float64 // the times of the span's steps
}

func (t *tracks) all() []*track { return slices.Concat(t.variables, t.processes) }

func (t *tracks) variable(name string) int {
	return slices.IndexFunc(t.variables, func(v *track) bool { return v.name == name })
}

func (t *tracks) take(n News) {
	t.present = n.Time
	keep := n.From
	switch t.join(n) {
	case known:
		return
	case apart:
		keep, t.start = math.MinInt64, startOf(n)
	case continued:
	}
	t.last = n.Time
	for _, track := range t.all() {
		track.marks = track.marks[:track.upTo(keep)]
	}
	for _, p := range n.Phases {
		process := t.byProcess[p.Process]
		if process == nil {
			process = &track{name: p.Process}
			t.byProcess[p.Process], t.processes = process, append(t.processes, process)
		}
		process.add(mark{step: p.Step, time: p.Time, doing: p.Doing, status: p.Status})
	}
	for _, s := range n.Samples {
		if i := t.variable(s.Variable); i >= 0 {
			t.variables[i].add(mark{step: s.Step, time: s.Time, value: s.Value})
		}
	}
	t.trim()
}

// startOf returns the time from which news knows the phase of every process.
func startOf(n News) float64 {
	if len(n.Phases) == 0 {
		return n.Time
	}
	start := n.Phases[0].Time
	for _, p := range n.Phases {
		if p.Step <= n.From {
			start = max(start, p.Time)
		}
	}
	return start
}

func (t *tracks) size() (marks int) {
	for _, track := range t.all() {
		marks += max(len(track.marks)-1, 0)
	}
	return marks
}

func (t *tracks) trim() {
	for t.size() > mostMarks && t.from < t.to {
		t.from += (t.to-t.from)/4 + 1
		for _, track := range t.all() {
			if n := track.upTo(t.from); n > 0 {
				track.marks = slices.Clone(track.marks[n-1:])
				t.start = max(t.start, track.marks[0].time)
			}
		}
	}
}

// stepAt returns the last step that left a mark at or before a time.
func (t *tracks) stepAt(time float64) int64 {
	if time >= t.last {
		return t.to
	}
	step := t.from
	for _, track := range t.all() {
		if i := track.at(time); i >= 0 {
			step = max(step, track.marks[i].step)
		}
	}
	return step
}
