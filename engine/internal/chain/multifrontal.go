package chain

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/internal/numeric"
)

// errRange says that floating point is too narrow for a system.
var errRange = fmt.Errorf("%w: its probabilities span too many decades", ErrInaccurate)

// safeRange limits the jumps until a system is left, times the spread of its rates. Underflow loses at most 1e-308 of
// a state's flow, and that product is the most by which the answer can magnify it.
const safeRange = 1e200

// factors are the result of a multifrontal GTH elimination (Duff and Reid, 1983) of the chain of jumps.
type factors struct {
	system *system
	order  []int32
	blocks []block
	passed []float64 // the system's sole inflow, passed on during the elimination
}

// A block is what a front leaves behind.
type block struct {
	states []int32 // places in the order, ascending
	pivots int     // how many of them it eliminates
	width  int     // how much is kept of their rows; of the others, only the columns of the pivots
	cells  []float64
}

// row gives the stored part of a row.
func (b *block) row(i int) []float64 {
	if i < b.pivots {
		return b.cells[i*b.width:][:b.width]
	}
	return b.cells[b.pivots*(b.width+i-b.pivots):][:b.pivots]
}

// An assembler builds one front after another, from the system and from the updates that earlier fronts left on a stack.
type assembler struct {
	*plan
	system  *system
	place   []int32
	local   []int32 // for each place, its index in the current front
	front   front
	waiting [][]int32 // the states of each update
	updates []float64
	columns []int32
}

func eliminate(w *watch, s *system, p *plan) (*factors, error) {
	n, cellCount, stateCount, total := s.States(), 0, 0, 0
	result := &factors{system: s, order: p.order, blocks: make([]block, len(p.fronts))}
	if s.sole != nil {
		result.passed = result.byPlace(s.sole)
	}
	for k, f := range p.fronts {
		b := &result.blocks[k]
		if b.pivots, b.width = int(f.pivots), int(f.size); s.sole != nil {
			b.width = b.pivots
		}
		cellCount += b.pivots * (b.width + int(f.size) - b.pivots)
		stateCount += int(f.size)
		for lo := 0; lo < int(f.pivots); lo += panel {
			total += panelWork(int(f.size), lo, min(lo+panel, int(f.pivots)))
		}
	}
	cells, states := make([]float64, cellCount), make([]int32, stateCount)
	a := &assembler{plan: p, system: s, place: inverse(p.order), local: nones(n)}
	jumps := slices.Repeat([]float64{1}, n)
	done, reported := 0, 0
	for k, f := range p.fronts {
		b, size := &result.blocks[k], int(f.size)
		b.states, states = a.assemble(f, states[:0:size]), states[size:]
		for lo := 0; lo < b.pivots; lo += panel {
			hi := min(lo+panel, b.pivots)
			a.front.eliminate(lo, hi)
			if done += panelWork(size, lo, hi); done > reported+1<<18 {
				reported = done
				if err := w.report("eliminating", done, total); err != nil {
					return nil, err
				}
			}
		}
		stored := b.pivots * (b.width + size - b.pivots)
		b.cells, cells = cells[:stored], cells[stored:]
		a.store(b)
		b.earn(jumps)
		if s.sole != nil {
			b.passOn(result.passed, a.front.row)
		}
	}
	// The chain leaves by way of ever later states, so the sum of their jumps bounds those from any state.
	if n > 0 && !(floats.Sum(jumps)*(slices.Max(s.out)/slices.Min(s.out)) < safeRange) {
		return nil, errRange
	}
	return result, nil
}

// panelWork is a measure of time, for the progress.
func panelWork(size, lo, hi int) int { return 8 + (hi-lo)*(size-lo)*(size-lo+64)/256 }

// assemble fills the front of a span, and appends its states.
func (a *assembler) assemble(f span, states []int32) []int32 {
	end := f.first + f.pivots
	include := func(j int32) {
		if j >= f.first && a.local[j] == none {
			a.local[j], states = 0, append(states, j)
		}
	}
	for j := f.first; j < end; j++ {
		include(j)
	}
	children := len(a.waiting)
	for ; children > 0 && a.waiting[children-1][0] < end; children-- {
		for _, j := range a.waiting[children-1] {
			include(j)
		}
	}
	for _, v := range a.order[f.first:end] {
		for _, u := range a.graph.neighbours(v) {
			include(a.place[u])
		}
	}
	slices.Sort(states[f.pivots:])
	for k, j := range states {
		a.local[j] = int32(k)
	}
	a.front.reset(len(states))
	a.addTransitions(f)
	for len(a.waiting) > children {
		a.addUpdate()
	}
	for _, j := range states {
		a.local[j] = none
	}
	return states
}

// addTransitions enters the system's transitions between each pivot and the states after it.
func (a *assembler) addTransitions(f span) {
	s := a.system
	for k, v := range a.order[f.first:][:f.pivots] {
		row := a.front.row(k)
		row[f.size] = s.leak[v] / s.out[v]
		for _, u := range a.graph.neighbours(v) {
			if j := int(a.local[a.place[u]]); j > k {
				row[j], a.front.row(j)[k] = s.between(v, u)/s.out[v], s.between(u, v)/s.out[u]
			}
		}
	}
}

// addUpdate moves the top of the stack into the front.
func (a *assembler) addUpdate() {
	states := a.waiting[len(a.waiting)-1]
	columns := a.columns[:0]
	for _, j := range states {
		columns = append(columns, a.local[j])
	}
	columns = append(columns, int32(a.front.size))
	bottom := len(a.updates) - len(states)*len(columns)
	for i := range states {
		row, update := a.front.row(int(columns[i])), a.updates[bottom+i*len(columns):][:len(columns)]
		for k, j := range columns {
			row[j] += update[k]
		}
	}
	a.waiting, a.updates, a.columns = a.waiting[:len(a.waiting)-1], a.updates[:bottom], columns
}

// store keeps the eliminated part of the front in a block, and puts the rest on the stack.
func (a *assembler) store(b *block) {
	rest := len(b.states) - b.pivots
	if need := len(a.updates) + rest*(rest+1); need > cap(a.updates) {
		a.updates = slices.Grow(a.updates, need) // twice over, for less garbage than append leaves
	}
	for i := range b.states {
		row := a.front.row(i)
		if copy(b.row(i), row); i >= b.pivots {
			a.updates = append(a.updates, row[b.pivots:]...)
		}
	}
	if rest > 0 {
		a.waiting = append(a.waiting, b.states[b.pivots:])
	}
}

// gather is the sum of a part of a row, each entry times x at its state.
func gather(x, row []float64, states []int32) (sum float64) {
	for k, j := range states[:len(row)] {
		sum += row[k] * x[j]
	}
	return sum
}

// scatter adds a multiple of a part of a row to x.
func scatter(x []float64, flow float64, row []float64, states []int32) {
	if flow != 0 {
		for k, j := range states[:len(row)] {
			x[j] += flow * row[k]
		}
	}
}

// earn turns the reward for a jump into that until the chain is in a later state.
func (b *block) earn(x []float64) {
	for i, j := range b.states {
		row := b.row(i)
		if x[j] += gather(x, row[:min(i, b.pivots)], b.states); i < b.pivots {
			x[j] /= row[i]
		}
	}
}

// passOn sends the inflow of the pivots, whose whole rows are given, on to the later states.
func (b *block) passOn(x []float64, row func(int) []float64) {
	for i, j := range b.states[:b.pivots] {
		scatter(x, x[j], row(i)[i+1:len(b.states)], b.states[i+1:])
	}
}

// byPlace gives an inflow in the order of elimination, divided by its largest entry.
func (f *factors) byPlace(inflow []float64) []float64 {
	x, scale := make([]float64, len(inflow)), largest(inflow)
	for i, state := range f.order {
		x[i] = inflow[state] / scale
	}
	return x
}

func (f *factors) times(_ *watch, inflow []float64) ([]wide, float64, error) {
	x := slices.Clone(f.passed)
	if x == nil {
		x = f.byPlace(inflow)
		for _, b := range f.blocks {
			b.passOn(x, b.row)
		}
	}
	for _, b := range slices.Backward(f.blocks) {
		for i, j := range slices.Backward(b.states) {
			row := b.row(i)
			if i < b.pivots {
				x[j] /= row[i]
			}
			scatter(x, x[j], row[:min(i, b.pivots)], b.states)
		}
	}
	times, scale := make([]wide, len(x)), widen(largest(inflow))
	for i, state := range f.order {
		times[state] = widen(x[i]).times(scale).over(widen(f.system.out[state]))
	}
	return times, 0, nil
}

func (f *factors) rewards(_ *watch, reward []float64) ([]float64, float64, error) {
	x := make([]float64, len(reward))
	for i, state := range f.order {
		x[i] = reward[state] / f.system.out[state]
	}
	for _, b := range f.blocks {
		b.earn(x)
	}
	for _, b := range slices.Backward(f.blocks) {
		for i, j := range slices.Backward(b.states[:b.pivots]) {
			x[j] += gather(x, b.row(i)[i+1:], b.states[i+1:])
		}
	}
	totals := make([]float64, len(x))
	for i, state := range f.order {
		if totals[state] = x[i]; !numeric.IsFinite(x[i]) {
			return nil, 0, errRange
		}
	}
	return totals, 0, nil
}
