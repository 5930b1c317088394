package chain

import "slices"

// extended is GTH elimination in wide numbers, row by row. It is slow, but no chain is too extreme for it.
type extended struct {
	order        []int32
	lower, upper [][]wideEntry // the weights to earlier states, and the probabilities of later ones
	pivot        []wide
}

type wideEntry struct {
	at    int32
	value wide
}

func eliminateExtended(w *watch, s *system, order []int32) (*extended, error) {
	n := s.States()
	e := &extended{order, make([][]wideEntry, n), make([][]wideEntry, n), make([]wide, n)}
	place, row, leaks := inverse(order), make([]wide, n), make([]wide, n)
	var pending []int32 // the columns in use, descending
	add := func(j int32, v wide) {
		if row[j].fraction == 0 {
			at, _ := slices.BinarySearchFunc(pending, j, func(a, b int32) int { return int(b - a) })
			pending = slices.Insert(pending, at, j)
		}
		row[j] = row[j].plus(v)
	}
	take := func() wideEntry {
		j := pending[len(pending)-1]
		entry := wideEntry{j, row[j]}
		pending, row[j] = pending[:len(pending)-1], wide{}
		return entry
	}
	work := 0
	for i, state := range order {
		to, weights := s.Row(int(state))
		for k, j := range to {
			add(place[j], widen(weights[k]))
		}
		leak := widen(s.leak[state])
		for len(pending) > 0 && int(pending[len(pending)-1]) < i {
			l := take()
			e.lower[i] = append(e.lower[i], l)
			leak = leak.plus(l.value.times(leaks[l.at]))
			for _, u := range e.upper[l.at] {
				if int(u.at) != i {
					add(u.at, l.value.times(u.value))
				}
			}
			work += 1 + len(e.upper[l.at])
		}
		pivot, upper := leak, make([]wideEntry, len(pending))
		for k := range upper {
			upper[k] = take()
			pivot = pivot.plus(upper[k].value)
		}
		for k := range upper {
			upper[k].value = upper[k].value.over(pivot)
		}
		e.upper[i], e.pivot[i], leaks[i] = upper, pivot, leak.over(pivot)
		if work > 1<<20 {
			work = 0
			if err := w.report("eliminating", i, n); err != nil {
				return nil, err
			}
		}
	}
	return e, nil
}

func (e *extended) times(_ *watch, inflow []float64) ([]wide, float64, error) {
	x := make([]wide, len(inflow))
	for i, state := range e.order {
		x[i] = x[i].plus(widen(inflow[state]))
		for _, u := range e.upper[i] {
			x[u.at] = x[u.at].plus(x[i].times(u.value))
		}
	}
	times := make([]wide, len(x))
	for i, state := range slices.Backward(e.order) {
		times[state] = x[i].over(e.pivot[i])
		for _, l := range e.lower[i] {
			x[l.at] = x[l.at].plus(times[state].times(l.value))
		}
	}
	return times, 0, nil
}

func (e *extended) rewards(_ *watch, reward []float64) ([]float64, float64, error) {
	x := make([]wide, len(reward))
	for i, state := range e.order {
		sum := widen(reward[state])
		for _, l := range e.lower[i] {
			sum = sum.plus(l.value.times(x[l.at]))
		}
		x[i] = sum.over(e.pivot[i])
	}
	totals := make([]float64, len(x))
	for i, state := range slices.Backward(e.order) {
		for _, u := range e.upper[i] {
			x[i] = x[i].plus(u.value.times(x[u.at]))
		}
		totals[state] = x[i].float()
	}
	return totals, 0, nil
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

func inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for i, s := range order {
		place[s] = int32(i)
	}
	return place
}
