package explore

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/memory"
	"sojourn/engine/internal/sim"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// What an impatient solver takes for unbounded, and what no solver exceeds.
const (
	longestCount      = 100_000
	largestCollection = 2_000
	mostActivities    = 300
	mostLocals        = 1_500_000
	mostBytes         = 3 << 30
)

// A sampling is states of one process, spread evenly over the order in which they were found.
type sampling struct {
	keys   []string
	found  int
	stride int
	looked int // what found was at the latest look
}

type growth struct {
	samples []sampling
	due     []int // the processes that have grown enough for another look
}

func (e *explorer) sample(l *local) {
	const mostSamples = 64
	s := &e.samples[l.process]
	if s.found++; l.pin != none || s.found%(s.stride+1) != 0 {
		return
	}
	if s.keys = append(s.keys, l.key); len(s.keys) == mostSamples {
		for i := range mostSamples / 2 {
			s.keys[i] = s.keys[2*i+1]
		}
		s.keys, s.stride = s.keys[:mostSamples/2], 2*s.stride+1
	}
	if s.found > mostActivities+s.looked+s.looked/8 {
		s.looked, e.due = s.found, append(e.due, l.process)
	}
}

// A quantity is something of a process that can differ between states.
type quantity struct {
	name   string
	place  syntax.Place
	unit   string // of a size, else ""
	limit  float64
	values []float64
}

// quantities visits the numbers in a state of a process.
func (e *explorer) quantities(key string, visit func(q quantity, x float64)) {
	e.clearBench()
	process := e.load(key, nil)
	path, seen := e.processes[process].Path, make(map[*vm.Object]bool)
	var look func(name string, at syntax.Place, v vm.Value, depth int)
	look = func(name string, at syntax.Place, v vm.Value, depth int) {
		const deepest, mostElements = 4, 16
		x, isNumber := v.AsNumber()
		switch {
		case v.IsBool():
			visit(quantity{name: name, place: at, limit: longestCount}, float64(v.Bits()))
		case isNumber:
			visit(quantity{name: name, place: at, limit: longestCount}, x)
		}
		if v.IsPrimitive() || seen[v.Object()] {
			return
		} else if seen[v.Object()] = true; depth == deepest {
			visit(quantity{name: name, place: at, unit: "objects", limit: largestCollection}, float64(countObjects(v, seen)))
			return
		}
		if text, ok := v.Payload().(*vm.Text); ok {
			visit(quantity{name: name, place: at, unit: "characters", limit: 10 * largestCollection}, float64(len(text.Bytes())))
		} else if contents, ok := builtin.ContentsOf(v); ok {
			visit(quantity{name: name, place: at, unit: "elements", limit: largestCollection}, float64(contents.Size))
			for i, entry := range contents.From(0) {
				if i == mostElements {
					break
				}
				look(fmt.Sprintf("%s[%d]", name, i+1), at, *entry.Element, depth+1)
			}
		}
		for slot, field := range e.bench.ClassOf(v).Fields {
			look(name+"."+field, at, v.Object().Slots[slot], depth+1)
		}
	}
	activities, calls := e.bench.EachVariable(process, func(name string, at syntax.Place, v vm.Value) { look(path+"."+name, at, v, 0) })
	leaves, _ := e.bench.Leaves(process, nil)
	var at syntax.Place
	for _, leaf := range leaves {
		if at = e.placeOf(leaf.At.Site); leaf.Doing == sim.Sleeping && leaf.Due > 0 {
			visit(quantity{name: "the time left of " + path + "'s " + e.bench.Statement(process, leaf.Node), place: at, limit: math.Inf(1)}, leaf.Due)
		}
	}
	visit(quantity{name: path, place: at, unit: "concurrent activities", limit: mostActivities}, float64(activities))
	visit(quantity{name: path, place: at, unit: "unfinished calls", limit: largestCollection}, float64(calls))
	visit(quantity{name: path, place: at, unit: "monitors", limit: mostActivities}, float64(len(e.listed)))
}

func countObjects(v vm.Value, seen map[*vm.Object]bool) int {
	found := []*vm.Object{v.Object()}
	for i := 0; i < len(found); i++ {
		for _, part := range found[i].Slots {
			if !part.IsPrimitive() && !seen[part.Object()] {
				seen[part.Object()], found = true, append(found, part.Object())
			}
		}
	}
	return len(found)
}

// trends returns the quantities of a process over its samples.
func (e *explorer) trends(process int) (list []*quantity) {
	known := make(map[[2]string]*quantity)
	for _, key := range e.samples[process].keys {
		taken := make(map[*quantity]bool)
		e.quantities(key, func(q quantity, x float64) {
			name := [2]string{q.name, q.unit}
			if known[name] == nil {
				known[name], list = &q, append(list, &q)
			}
			if same := known[name]; !taken[same] {
				same.values, same.place, taken[same] = append(same.values, x), q.place, true
			}
		})
	}
	return list
}

func (q *quantity) variety() int { return len(slices.Compact(slices.Sorted(slices.Values(q.values)))) }

// isSteady reports whether nearly every sample has a new value, further the same way.
func (q *quantity) isSteady() bool {
	rises, falls := 0, 0
	for i := 1; i < len(q.values); i++ {
		if q.values[i] > q.values[i-1] {
			rises++
		} else if q.values[i] < q.values[i-1] {
			falls++
		}
	}
	return max(rises, falls) >= max(8, len(q.values)*9/10)
}

func (q *quantity) span() float64 { return slices.Max(q.values) - slices.Min(q.values) }

func (q *quantity) String() string {
	if q.unit != "" {
		return fmt.Sprintf("%s keeps growing, and has reached %.0f %s", q.name, slices.Max(q.values), q.unit)
	}
	return fmt.Sprintf("%s keeps growing or changing, and has ranged from %.6g to %.6g", q.name, slices.Min(q.values), slices.Max(q.values))
}

const suggestBound = "bound it, give a higher --max-states, or " + suggestRun

// watchGrowth is called when the bench is free.
func (e *explorer) watchGrowth() {
	e.checkCancelled() // a step can take long, and one state can hold any number of them
	if e.cachedBytes > mostBytes {
		e.refuseSize("the states do not fit in memory")
	}
	for ; len(e.due) > 0; e.due = e.due[1:] {
		if !e.Impatient {
			continue
		}
		process := e.due[0]
		for _, q := range e.trends(process) {
			isFar := q.span() > q.limit && (q.unit != "" || e.samples[process].found > longestCount)
			if q.isSteady() && (isFar || e.samples[process].found > mostLocals && q.span() < mostActivities) {
				e.refuseEndless(q)
			}
		}
	}
}

func (e *explorer) refuseEndless(q *quantity) {
	e.refuse(q.place, suggestBound, "the model seems to have no end of states: %s", q)
}

func (e *explorer) refuseMemory() { e.refuseSize("the states need " + memory.Excess()) }

func (e *explorer) checkSize() {
	const entrySize = 16
	if e.states.count > e.MaxStates || e.cutOff > max(e.MaxStates, 8*mostNodes) {
		e.refuseSize(fmt.Sprintf("the model has more than %d states", e.MaxStates))
	}
	// A table that grows needs its old and its new place at once.
	if bytes := e.pinnedBytes + 4*e.states.width*e.states.count + entrySize*len(e.entries); bytes > max(mostBytes, 1000*e.MaxStates) {
		e.refuseSize("the states do not fit in memory")
	} else if int64(bytes) > memory.Limit()/2 {
		e.refuseMemory()
	}
}

// refuseSize names the quantities that have had the most values.
func (e *explorer) refuseSize(reason string) {
	var all []*quantity
	for process := range e.samples {
		all = append(all, e.trends(process)...)
	}
	score := func(q *quantity) int {
		if q.isSteady() {
			return 2 * q.variety()
		}
		return q.variety()
	}
	slices.SortStableFunc(all, func(a, b *quantity) int { return score(b) - score(a) })
	if len(all) == 0 || all[0].variety() < 2 {
		e.refuse(syntax.Place{}, "give a higher --max-states, or "+suggestRun, "%s", reason)
	}
	var others []string
	for _, q := range all[1:min(len(all), 3)] {
		if q.name != all[0].name && 2*score(q) > score(all[0]) {
			others = append(others, q.name)
		}
	}
	if reason += ": " + all[0].String(); len(others) > 0 {
		reason += " (next come " + strings.Join(others, " and ") + ")"
	}
	e.refuse(all[0].place, suggestBound, "%s", reason)
}
