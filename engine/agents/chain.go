package agents

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"sojourn/engine/internal/chain"
	"sojourn/engine/kind"
)

const (
	mostClasses   = 200 // that are listed
	mostDeadlocks = 16  // that are explained
	// trustedMultiple is how many times the error bound a probability must be, for a result to be divided by it.
	trustedMultiple = 1e6
)

// equilibrium builds and solves the chain of a part.
func (s *solver) equilibrium(ctx context.Context, p *part) (*joint, chain.Equilibrium, error) {
	j, err := s.explore(ctx, p)
	if err != nil {
		return nil, chain.Equilibrium{}, err
	}
	e, err := j.chain.Solve(ctx, nil, chain.Options{Progress: func(p chain.Progress) {
		at := kind.Progress{Stage: p.Stage, States: len(j.keys)}
		if p.Total > 0 {
			at.Done = min(1, float64(p.Done)/float64(p.Total))
		}
		s.request.Progress(at)
	}})
	if errors.Is(err, chain.ErrInaccurate) {
		err = &kind.Refusal{Reason: err.Error(), Advice: "use run to estimate the results"}
	}
	return j, e, err
}

func accuracyNotes(errorBound float64) []string {
	if errorBound == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the chain was solved by iteration: a probability that is not well above %.1g has no correct digits", errorBound)}
}

var errInseparable = errors.New("the model needs its whole chain")

// byParts spares a large model its whole chain: each independent part gets its product form, or else a chain of its own.
// Recurrent classes and deadlocks are those of the whole, so with them it fails with errInseparable.
func (s *solver) byParts(ctx context.Context) (*kind.Solution, error) {
	parts := s.parts()
	if len(parts) == 1 || s.isSmall(s.whole()) {
		return nil, errInseparable
	}
	out, me := &kind.Solution{Method: markovChain, Exact: true}, s.newMeasures()
	isAlive, errorBound := false, 0.0
	for _, p := range parts {
		_, err := s.productOf(ctx, p, me)
		if err == nil {
			isAlive = true
			continue
		} else if _, isFailure := errors.AsType[*failure](err); !isFailure {
			return nil, err
		}
		j, e, err := s.equilibrium(ctx, p)
		if err != nil {
			return nil, err
		} else if len(e.Classes) > 1 {
			return nil, errInseparable
		}
		class := e.Classes[0]
		if err := j.measure(ctx, me, class.States, class.Stationary, trustedMultiple*e.ErrorBound); err != nil {
			return nil, err
		}
		isAlive = isAlive || !j.cursorAt(class.States[0]).isDead()
		out.States, out.Residual, errorBound = out.States+len(j.keys), max(out.Residual, e.Residual), max(errorBound, e.ErrorBound)
	}
	if !isAlive {
		return nil, errInseparable
	}
	out.Values, out.Marks, out.Warnings = s.values(me), s.marks(me, nil), s.standstills(me)
	out.Notes = append(accuracyNotes(errorBound), fmt.Sprintf("the model has %d independent parts, and only those without a product form needed a chain", len(parts)))
	return out, nil
}

// byChain solves the Markov chain of the whole model.
func (s *solver) byChain(ctx context.Context) (*kind.Solution, error) {
	j, e, err := s.equilibrium(ctx, s.whole())
	if err != nil {
		return nil, err
	}
	out := &kind.Solution{Method: markovChain, Exact: true, States: len(j.keys), Residual: e.Residual, Chain: j.export()}
	slices.SortStableFunc(e.Classes, func(a, b chain.Recurrent) int { return cmp.Compare(b.Probability, a.Probability) })
	overall := s.newMeasures()
	var dead []chain.Recurrent
	for i, class := range e.Classes {
		me := s.newMeasures()
		if err := j.measure(ctx, me, class.States, class.Stationary, trustedMultiple*e.ErrorBound); err != nil {
			return nil, err
		}
		overall.add(class.Probability, me)
		first, name := j.cursorAt(class.States[0]), "with "
		if first.isDead() {
			dead, name = append(dead, class), "deadlock in "
		}
		if len(e.Classes) > 1 && i < mostClasses {
			out.Classes = append(out.Classes, kind.Class{Name: name + first.String(), Probability: class.Probability,
				States: len(class.States), Period: 1, Values: s.values(me)})
		}
	}
	out.Values, out.Marks = s.values(overall), s.marks(overall, nil)
	j.describeClasses(out, len(e.Classes), dead)
	if len(dead) == 0 {
		out.Warnings = s.standstills(overall)
	}
	out.Notes = append(out.Notes, accuracyNotes(e.ErrorBound)...)
	return out, nil
}

func (j *joint) describeClasses(out *kind.Solution, classes int, dead []chain.Recurrent) {
	if classes > 1 {
		out.Notes = append(out.Notes, fmt.Sprintf("the chain has %d recurrent classes, so its long run depends on chance; the results are the means over the classes", classes))
	}
	if classes > mostClasses {
		out.Notes = append(out.Notes, fmt.Sprintf("the %d likeliest classes are listed", mostClasses))
	}
	if len(dead) > mostDeadlocks {
		out.Notes = append(out.Notes, fmt.Sprintf("there are %d deadlocks, of which the %d likeliest are shown", len(dead), mostDeadlocks))
	}
	if len(dead) == 0 {
		return
	}
	parents := j.parents()
	for _, class := range dead[:min(len(dead), mostDeadlocks)] {
		end := class.States[0]
		out.Deadlocks = append(out.Deadlocks, kind.Deadlock{Probability: class.Probability, Path: j.path(parents, end), Waiting: j.cursorAt(end).waiting()})
	}
	out.Marks = withAlarms(out.Marks, j.cursorAt(dead[0].States[0]).alarms("deadlock"))
}

// parents returns the state before each on a shortest way to it. The states were numbered breadth first,
// so that is the first with a transition to it.
func (j *joint) parents() []int32 {
	parents := make([]int32, len(j.keys))
	for s := len(j.keys) - 1; s >= 0; s-- {
		next, _ := j.chain.Row(s)
		for _, to := range next {
			parents[to] = int32(s)
		}
	}
	return parents
}

func (j *joint) path(parents []int32, end int32) (path []kind.Step) {
	c := j.cursor()
	for s := end; s != 0; s = parents[s] {
		var taken move
		c.load(j.keys[parents[s]])
		c.moves(func(mv move) {
			if c.after(mv) == j.keys[s] {
				taken = mv
			}
		})
		path = append(path, j.step(taken))
	}
	slices.Reverse(path)
	return path
}

func (m *model) step(mv move) kind.Step {
	if mv.ring != none {
		r := &m.rings[mv.ring]
		return kind.Step{Text: fmt.Sprintf("%s goes from phase %d to %d", r.subject(), mv.phase+1, r.next(mv.phase)+1), Place: m.source.At(r.span)}
	}
	goes := func(a arc) string {
		owner := m.agents[a.agent]
		return fmt.Sprintf("%s goes from %s to %s", owner.name, owner.states[a.from], owner.states[a.to])
	}
	own := m.arcs[mv.arc]
	text := goes(own)
	if mv.partner != none {
		text = fmt.Sprintf("on %s, %s and %s", m.labels[own.label].name, text, goes(m.arcs[mv.partner]))
	}
	return kind.Step{Text: text, Place: m.source.At(own.span)}
}

func (r *ring) subject() string {
	if r.copies > 1 {
		return "a copy of " + r.name
	}
	return r.name
}

// waiting says who waits for what in a deadlock.
func (c *cursor) waiting() (lines []string) {
	for _, index := range c.members {
		a := c.agents[index]
		var wants []string
		for _, i := range a.exits[c.at[index]] {
			l := c.labels[c.arcs[i].label]
			if want := c.agents[l.active+l.passive-index].name + " on " + l.name; !slices.Contains(wants, want) {
				wants = append(wants, want)
			}
		}
		if len(wants) == 0 {
			lines = append(lines, fmt.Sprintf("%s has no way out of %s", a.name, a.states[c.at[index]]))
		} else {
			lines = append(lines, fmt.Sprintf("%s waits in %s for %s", a.name, a.states[c.at[index]], listed(wants, " or ")))
		}
	}
	for i, groups := range c.groups {
		r := &c.circles[i]
		for _, g := range groups {
			if c.isFrozen(r.phases[g.phase]) {
				lines = append(lines, fmt.Sprintf("%s is frozen in phase %d", r.subject(), g.phase+1))
			} else {
				lines = append(lines, fmt.Sprintf("%s waits in phase %d for section %s", r.subject(), g.phase+1, c.sections[c.barring(r, g.phase, g.phase)].name))
			}
		}
	}
	return lines
}

// standstills warns of what stops for good while the rest of the model goes on.
func (m *model) standstills(me *measures) (warnings []string) {
	var labels, rings []string
	for i, l := range m.labels {
		if me.throughput[i] == 0 {
			labels = append(labels, l.name)
		}
	}
	for i, r := range m.rings {
		if me.lapRate[i] == 0 {
			rings = append(rings, r.name)
		}
	}
	if len(labels) > 0 {
		warnings = append(warnings, "labels that never fire in the long run: "+listed(labels, ", "))
	}
	if len(rings) > 0 {
		warnings = append(warnings, "rings that are held up for ever: "+listed(rings, ", "))
	}
	return warnings
}
