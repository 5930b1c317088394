package block

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"sojourn/engine/asd/internal/phase"
	"sojourn/engine/internal/dense"
)

// A Leg is a stretch of the synchronous caller's cycle. Before a held one, the caller waits for the block.
// A held leg takes time, and so does the way from one to the next; any other may be empty.
type Leg struct {
	Time phase.Type
	Held bool
	Next []Step
}

// A Step says which leg comes next. The probabilities of a leg's steps add up to 1.
type Step struct {
	Leg         int
	Probability float64
}

// A Caller is a cycle of legs as a Markov chain. Its phases are away or held, and its visits are the held legs.
type Caller struct {
	Away   *mat.Dense // the rates among the away phases
	Held   *mat.Dense // the rates among the held phases
	Leave  *mat.Dense // the rates from held phases to away phases
	Arrive *mat.Dense // the rates from away phases to visits
	Enter  *mat.Dense // the probabilities from visits to held phases
	Legs   []int      // of the visits
}

var errInstant = errors.New("a synchronous visit, or the time between two, is zero")

// Flatten lays out the phases of a cycle of legs.
func Flatten(legs []Leg) (Caller, error) {
	var c Caller
	var away, held int
	first, visit := make([]int, len(legs)), make([]int, len(legs))
	for i, leg := range legs {
		switch {
		case !leg.Held:
			first[i], away = away, away+leg.Time.Order()
		case leg.Time.AtZero() > negligible:
			return c, errInstant
		default:
			first[i], held = held, held+leg.Time.Order()
			visit[i], c.Legs = len(c.Legs), append(c.Legs, i)
		}
	}
	if away == 0 || held == 0 {
		return c, errInstant
	}
	c.Away, c.Held = mat.NewDense(away, away, nil), mat.NewDense(held, held, nil)
	c.Leave, c.Arrive, c.Enter = mat.NewDense(held, away, nil), mat.NewDense(away, len(c.Legs), nil), mat.NewDense(len(c.Legs), held, nil)
	for i, leg := range legs {
		if leg.Time.Order() == 0 {
			continue
		}
		within, onward, exit := c.Away, c.Away, column(leg.Time.Exit())
		if leg.Held {
			within, onward = c.Held, c.Leave
			add(c.Enter, visit[i], first[i], 1, row(leg.Time.Start))
		}
		add(within, first[i], first[i], 1, leg.Time.T)
		steps, err := skipEmpty(legs, leg.Next, len(legs))
		if err != nil {
			return c, err
		}
		for _, step := range steps {
			switch next := legs[step.Leg]; {
			case !next.Held:
				add(onward, first[i], first[step.Leg], step.Probability, dense.Product(exit, row(next.Time.Start)))
			case leg.Held:
				return c, errInstant
			default:
				add(c.Arrive, first[i], visit[step.Leg], step.Probability, exit)
			}
		}
	}
	return c, nil
}

// negligible is a mass at zero that is only rounding.
const negligible = 1e-13

// skipEmpty adds the steps that pass through a leg in no time, and leaves out those into legs without phases.
func skipEmpty(legs []Leg, steps []Step, depth int) (direct []Step, err error) {
	if depth < 0 {
		return nil, errInstant
	}
	for _, step := range steps {
		time := legs[step.Leg].Time
		if time.Order() > 0 {
			direct = append(direct, step)
		}
		if empty := time.AtZero(); empty > negligible {
			beyond, err := skipEmpty(legs, legs[step.Leg].Next, depth-1)
			if err != nil {
				return nil, err
			}
			for _, next := range beyond {
				direct = append(direct, Step{next.Leg, step.Probability * empty * next.Probability})
			}
		}
	}
	return direct, nil
}

// generator returns the chain of a caller that never waits, with the held phases first.
func (c Caller) generator() *mat.Dense {
	held, away := c.Leave.Dims()
	q := mat.NewDense(held+away, held+away, nil)
	add(q, 0, 0, 1, c.Held)
	add(q, 0, held, 1, c.Leave)
	add(q, held, 0, 1, dense.Product(c.Arrive, c.Enter))
	add(q, held, held, 1, c.Away)
	return q
}

// alone returns the visits to a block that has no asynchronous calls.
func (c Caller) alone(legs int) (Result, error) {
	q := c.generator()
	held, away := c.Leave.Dims()
	for i := range held + away {
		q.Set(i, 0, 1) // the probabilities add up to 1, in place of one balance equation
	}
	unit := mat.NewVecDense(held+away, nil)
	unit.SetVec(0, 1)
	var p mat.VecDense
	if err := p.SolveVec(q.T(), unit); err != nil {
		return Result{}, fmt.Errorf("the caller's cycle has no equilibrium: %w", err)
	}
	result := Result{Visits: make([]Visit, legs)}
	for v, leg := range c.Legs {
		result.Visits[leg].Rate = mat.Dot(p.SliceVec(held, held+away), c.Arrive.ColView(v))
	}
	return result, nil
}
