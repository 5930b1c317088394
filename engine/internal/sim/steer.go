package sim

import (
	"errors"
	"math"
	"slices"

	"sojourn/engine/internal/vm"
)

// A Cue is a step that is laid down in full: who takes it, and how its draws come out.
type Cue struct {
	Kind  ChoiceKind
	Parts []Part // the actor; the sender and the receiver; or the delays that end
	Draws []Draw
}

// A Part names an activity by its place in the tree of its process, from the top down.
type Part struct{ Process, Node int }

// A Draw is the outcome of a finite distribution at a site.
type Draw struct {
	Site    vm.SiteID
	Outcome int64
}

// Ints returns the cue in the form that [ParseCue] reads.
func (c Cue) Ints() []int {
	list := []int{int(c.Kind), len(c.Parts)}
	for _, p := range c.Parts {
		list = append(list, p.Process, p.Node)
	}
	for _, d := range c.Draws {
		list = append(list, int(d.Site), int(d.Outcome))
	}
	return list
}

var errOffPath = errors.New("the path does not fit this run; it is for a fresh run of the model that was solved")

// ParseCue undoes [Cue.Ints].
func ParseCue(list []int) (Cue, error) {
	if len(list) < 4 || len(list)%2 != 0 || slices.Min(list) < 0 || list[0] > int(Exchange) {
		return Cue{}, errOffPath
	}
	c := Cue{Kind: ChoiceKind(list[0])}
	for pair := range slices.Chunk(list[2:], 2) {
		if len(c.Parts) < list[1] {
			c.Parts = append(c.Parts, Part{pair[0], pair[1]})
		} else {
			c.Draws = append(c.Draws, Draw{vm.SiteID(pair[0]), int64(pair[1])})
		}
	}
	return c, nil
}

// Follow takes a step as a cue says. It changes nothing if the cue does not fit the state.
func (r *Run) Follow(c Cue) error {
	var parts []*activity
	var states []state
	for _, part := range c.Parts {
		a := r.activityAt(part)
		if a == nil {
			return errOffPath
		}
		parts, states = append(parts, a), append(states, a.state)
	}
	choice := Choice{Kind: c.Kind}
	switch {
	case c.Kind == LocalAction && slices.Equal(states, []state{ready}):
		choice.actor = parts[0].ID
	case c.Kind == Exchange && slices.Equal(states, []state{sending, receiving}) && parts[0].box == parts[1].box:
		choice.actor, choice.partner = parts[0].ID, parts[1].ID
	case c.Kind == TimeAdvance && slices.Equal(slices.Compact(states), []state{sleeping}):
		r.letWin(parts)
	default:
		return errOffPath
	}
	r.Oracle = &prompter{r, slices.Clone(c.Draws)}
	defer func() { r.Oracle = nil }()
	return r.Take(choice)
}

func (r *Run) activityAt(part Part) (found *activity) {
	if part.Process >= len(r.processes) || r.processes[part.Process].root == nil {
		return nil
	}
	node := 0
	walk(r.processes[part.Process].root, func(a *activity) *activity {
		if node == part.Node {
			found = a
		}
		node++
		return a.first
	})
	return found
}

// letWin makes some delays the next to end. A delay that would have ended first trades its deadline with them.
func (r *Run) letWin(winners []*activity) {
	first, _ := r.nextDeadline()
	later := math.Nextafter(first+2*first*tieTolerance, math.Inf(1))
	for _, a := range winners {
		later = max(later, a.due)
	}
	for _, slab := range r.pool.slabs {
		for i := range slab {
			a, due := &slab[i], later
			if slices.Contains(winners, a) {
				due = first
			} else if a.state != sleeping || !HasReached(first, a.due) {
				continue
			}
			if due != a.due {
				r.cancelTimer(a)
				r.sleep(a, due)
			}
		}
	}
}

// A prompter gives the draws of a cue. A draw that it lacks is one on which nothing depends.
type prompter struct {
	run   *Run
	draws []Draw
}

func (p *prompter) Pick(count int64, weight func(int64) float64) (outcome int64) {
	if i := slices.IndexFunc(p.draws, func(d Draw) bool { return d.Site == p.run.Site }); i >= 0 {
		outcome = min(p.draws[i].Outcome, count-1)
		p.draws = slices.Delete(p.draws, i, i+1)
	}
	for weight != nil && outcome < count-1 && weight(outcome) <= 0 {
		outcome++
	}
	return outcome
}
