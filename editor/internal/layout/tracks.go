package layout

import (
	"cmp"
	"slices"
)

// A riser is a vertical stretch of wire in a gap, with arms to the left and right.
// Arms that reach a pin run along the middle of a row. A jog runs between two rows, so it meets no arm.
type riser struct {
	net         int
	arms        [2][]int // the sorted heights of the arms on each side
	top, bottom int
	jogTo       *riser // if set, the one right arm ends on that riser
	jogged      bool   // the one left arm comes from a riser
	track       int    // from 1; 0 if it has no height
}

func newRiser(net int, leftArms, rightArms []int) *riser {
	all := slices.Concat(leftArms, rightArms)
	return &riser{net: net, arms: [2][]int{leftArms, rightArms}, top: slices.Min(all), bottom: slices.Max(all)}
}

func (r *riser) overlaps(s *riser) bool { return r.top <= s.bottom && s.top <= r.bottom }

// crossings counts where r and s cross if r is on the left.
func (r *riser) crossings(s *riser) int {
	if !r.overlaps(s) {
		return 0
	}
	within := func(arms []int, of *riser) int {
		from, _ := slices.BinarySearch(arms, of.top)
		to, _ := slices.BinarySearch(arms, of.bottom+1)
		return to - from
	}
	return within(r.arms[right], s) + within(s.arms[left], r)
}

// assignTracks turns the trunks of a gap into risers, side by side, so that no two nets share any
// stretch of wire and few cross.
func assignTracks(trunks []*trunk) (risers []*riser, tracks, crossings int) {
	var straight []*riser
	for _, t := range trunks {
		var arms [2][]int
		for s, bank := range t.banks {
			for _, p := range bank {
				arms[s] = append(arms[s], p.row()*Pitch+Pitch/2)
			}
			slices.Sort(arms[s])
		}
		if r := newRiser(t.net, arms[left], arms[right]); r.top == r.bottom {
			straight = append(straight, r)
		} else {
			risers = append(risers, r)
		}
	}
	risers = breakCycles(risers)
	sortForFewCrossings(risers)
	risers, _ = separateArms(risers)

	for i, r := range risers {
		r.track = 1
		for _, earlier := range risers[:i] {
			if earlier.overlaps(r) {
				r.track = max(r.track, earlier.track+1)
				if earlier.net != r.net {
					crossings += earlier.crossings(r)
				}
			}
		}
		for _, s := range straight {
			crossings += s.crossings(r)
		}
		tracks = max(tracks, r.track)
	}
	return append(risers, straight...), tracks, crossings
}

// Tracks orders the wires that step sideways in a gap between layers, each from one position to another.
// It returns the track of each, from 1, such that few cross and those on one track are clearance apart.
func Tracks(steps [][2]int, clearance int) []int {
	risers := make([]*riser, len(steps))
	for i, step := range steps {
		risers[i] = newRiser(i, []int{step[0]}, []int{step[1]})
		risers[i].bottom += clearance
	}
	sortForFewCrossings(risers)
	risers, _ = separateArms(risers)
	tracks := make([]int, len(steps))
	for i, r := range risers {
		for _, earlier := range risers[:i] {
			if earlier.overlaps(r) {
				tracks[r.net] = max(tracks[r.net], tracks[earlier.net])
			}
		}
		tracks[r.net]++
	}
	return tracks
}

// separateArms reorders risers as little as it can, so that where a left arm and a right arm of two nets
// have one height, the left arm ends first. It also returns a riser from each cycle that prevents this.
func separateArms(risers []*riser) (ordered []*riser, cyclic map[*riser]bool) {
	leftArmAt := map[int]*riser{}
	for _, r := range risers {
		for _, y := range r.arms[left] {
			leftArmAt[y] = r
		}
	}
	cyclic = map[*riser]bool{}
	seen, done := map[*riser]bool{}, map[*riser]bool{}
	var visit func(r *riser)
	visit = func(r *riser) {
		if seen[r] {
			return
		}
		seen[r] = true
		for _, y := range r.arms[right] {
			switch first := leftArmAt[y]; {
			case first == nil || first.net == r.net:
			case seen[first] && !done[first]:
				cyclic[r] = true
			default:
				visit(first)
			}
		}
		done[r] = true
		ordered = append(ordered, r)
	}
	for _, r := range risers {
		visit(r)
	}
	return ordered, cyclic
}

// breakCycles cuts a riser of each cycle in two, one with the left arms and one with the right arms,
// joined by a jog. Neither half can be on a cycle.
func breakCycles(risers []*riser) []*riser {
	_, cyclic := separateArms(risers)
	taken := map[int]bool{}
	for i, r := range risers {
		if !cyclic[r] {
			continue
		}
		y := (r.top + r.bottom) / 2 / Pitch * Pitch
		for y < r.top || taken[y] {
			y += Pitch
		}
		taken[y] = true
		first, second := newRiser(r.net, r.arms[left], []int{y}), newRiser(r.net, []int{y}, r.arms[right])
		first.jogTo, second.jogged = second, true
		risers[i] = first
		risers = append(risers, second)
	}
	return risers
}

// sortForFewCrossings inserts each riser where it crosses the earlier ones least.
// It starts from the order that is best for simple wires, in which each staircase nests.
func sortForFewCrossings(risers []*riser) {
	nesting := func(r *riser) (group, within int) {
		switch {
		case len(r.arms[right]) == 0:
			return 0, r.bottom - r.top
		case len(r.arms[left]) == 0:
			return 3, r.top - r.bottom
		case r.arms[left][0] < r.arms[right][0]:
			return 1, -r.top
		}
		return 2, r.top
	}
	slices.SortStableFunc(risers, func(a, b *riser) int {
		groupA, withinA := nesting(a)
		groupB, withinB := nesting(b)
		return cmp.Or(cmp.Compare(groupA, groupB), cmp.Compare(withinA, withinB))
	})
	for i, r := range risers {
		best, least, change := i, 0, 0
		for j := i - 1; j >= 0; j-- {
			if change += r.crossings(risers[j]) - risers[j].crossings(r); change < least {
				best, least = j, change
			}
		}
		copy(risers[best+1:i+1], risers[best:i])
		risers[best] = r
	}
}
