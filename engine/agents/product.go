package agents

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

// A failure says why the product form is not established.
type failure struct {
	reason string
	place  syntax.Place
	marks  []kind.Mark
	table  *kind.Section // of the states in which balance fails, or nil
}

func (f *failure) Error() string { return "the product form is not established: " + f.reason }

// tolerance is how far apart two rates may be, relative to their size, and count as equal. A model that misses a
// condition by that much has results that are about as far off, so it is well below what anyone would call exact.
const tolerance = 1e-10

func agree(a, b float64) bool { return math.Abs(a-b) <= tolerance*min(a, b) }

// independence stands for a theorem where there is nothing to cooperate on.
const independence = "independence"

// A product is the established product form of a part.
type product struct {
	*part
	theorem   string
	isolation *isolation // of agents; nil for rings
	logG      float64
	checked   int // the number of joint states in which it was tested, or 0
	residual  float64
}

// byProduct establishes the product form of each part. If there is one that it cannot, the error is a *failure.
func (s *solver) byProduct(ctx context.Context) (*kind.Solution, error) {
	out, me := &kind.Solution{Method: productForm, Exact: true}, s.newMeasures()
	var products []*product
	for _, p := range s.parts() {
		found, err := s.productOf(ctx, p, me)
		if err != nil {
			return nil, err
		}
		products, out.Residual = append(products, found), max(out.Residual, found.residual)
	}
	if whole := s.whole(); s.isSmall(whole) {
		if _, err := s.explore(ctx, whole); err != nil {
			return nil, err
		}
	}
	if s.all != nil {
		out.States, out.Chain = len(s.all.keys), s.all.export()
	}
	s.describe(out, products, me)
	return out, ctx.Err()
}

// productOf establishes the product form of one part, and only then fills in its measures.
func (s *solver) productOf(ctx context.Context, p *part, me *measures) (*product, error) {
	if len(p.circles) > 0 {
		return s.ofRings(ctx, p, me)
	}
	return s.ofAgents(ctx, p, me)
}

// isSmall reports whether a part has so few joint states that they are listed and tested even where a theorem needs none.
func (s *solver) isSmall(p *part) bool {
	const few = 10_000
	return p.bound() < float64(min(few, s.request.MaxStates))+0.5
}

// factors give a joint state its weight in a product, and the terms of the second condition, state balance:
//
//	Σ(Pout) x − Σ(Ain) x = Σ(Pin∖Ain) β − Σ(Aout∖Pout) α
type factors interface {
	logWeight(*cursor) (float64, error)
	balance(*cursor) balance
	left(*cursor) float64 // the left side
}

// A balance gathers the left side of the second condition less its right, label by label.
type balance struct{ excess, size, least float64 }

// add takes a label's x or α out of the state, and its x or β into it.
func (b *balance) add(out, in float64) {
	if agree(out, in) {
		return
	}
	b.excess, b.size = b.excess+(out-in), b.size+out+in
	b.least = min(cmp.Or(b.least, math.Inf(1)), math.Abs(out-in))
}

// holds also measures the excess against the smallest term, so that fast labels cannot hide the imbalance of a slow one.
func (b *balance) holds() bool { return math.Abs(b.excess) <= tolerance*min(b.size, 1000*b.least) }

const balanceAlarm = "out of balance"

// establish tests a product on the recurrent class of a part, normalises it there, and measures the part.
func (s *solver) establish(ctx context.Context, found *product, f factors, me *measures) error {
	j, err := s.explore(ctx, found.part)
	if refusal, isRefusal := errors.AsType[*kind.Refusal](err); isRefusal {
		refusal.Reason = "the product form is not established: it needs the joint states, for state balance and to be normalised, and " + refusal.Reason
	}
	if err != nil {
		return err
	}
	s.request.Progress(kind.Progress{Stage: "testing state balance", States: len(j.keys)})
	class, err := j.onlyClass()
	if err != nil {
		return err
	}
	weights := make([]float64, len(class))
	var unbalanced []int32
	var weightless error
	err = j.each(ctx, class, func(i int, c *cursor) {
		if weightless == nil {
			weights[i], weightless = f.logWeight(c)
		}
		if b := f.balance(c); !b.holds() {
			unbalanced = append(unbalanced, class[i])
		}
	})
	if err = cmp.Or(err, weightless); err != nil {
		return err
	} else if len(unbalanced) > 0 {
		return j.imbalance(f, unbalanced, len(class))
	}
	if found.residual, err = j.checkGlobalBalance(class, weights); err != nil {
		return err
	}
	top := slices.Max(weights)
	for i, w := range weights {
		weights[i] = math.Exp(w - top)
	}
	sum := floats.SumCompensated(weights)
	floats.Scale(1/sum, weights)
	found.logG, found.checked = found.logG+top+math.Log(sum), len(class)
	return j.measure(ctx, me, class, weights, 0)
}

// onlyClass returns the recurrent class, if there is just one and something happens in it.
func (j *joint) onlyClass() (states []int32, err error) {
	classes := 0
	for _, class := range j.chain.Classify().List {
		if !class.Recurrent {
			continue
		}
		if classes, states = classes+1, class.States; len(states) > 1 {
			continue
		}
		if c := j.cursorAt(states[0]); c.isDead() {
			return nil, &failure{reason: fmt.Sprintf("nothing can move in the joint state %s, which can be reached", c), place: c.place(), marks: c.alarms("deadlock")}
		}
	}
	if classes > 1 {
		return nil, &failure{reason: fmt.Sprintf("the joint states have %d recurrent classes, so there is no one class to normalise over", classes)}
	}
	return states, nil
}

// place returns an arc or a ring that is held up, or else the first agent or ring.
func (c *cursor) place() syntax.Place {
	for i, groups := range c.groups {
		if r := &c.circles[i]; slices.ContainsFunc(groups, func(g group) bool { return !c.permits(r, g.phase, g.phase) }) {
			return c.source.At(r.span)
		}
	}
	fires := map[int]bool{}
	c.moves(func(mv move) { fires[mv.arc] = true })
	for _, a := range c.members {
		for _, i := range c.agents[a].exits[c.at[a]] {
			if !c.arcs[i].isPassive && !fires[i] {
				return c.source.At(c.arcs[i].span)
			}
		}
	}
	if len(c.members) > 0 {
		return c.source.At(c.agents[c.members[0]].span)
	}
	return c.source.At(c.circles[0].span)
}

// imbalance describes the states in which the second condition fails.
func (j *joint) imbalance(f factors, states []int32, of int) *failure {
	slices.SortFunc(states, func(a, b int32) int { return cmp.Compare(j.keys[a], j.keys[b]) })
	table := kind.Section{Title: "Where state balance fails", Columns: []string{"Joint state", "Left", "Right"},
		Formulas: []string{"Σ(Pout) x − Σ(Ain) x = Σ(Pin∖Ain) β − Σ(Aout∖Pout) α"}}
	for _, s := range states[:min(len(states), maxRows)] {
		c := j.cursorAt(s)
		left := f.left(c)
		leftText, rightText := contrasted(left, left-f.balance(c).excess)
		table.Rows = append(table.Rows, []string{c.String(), leftText, rightText})
	}
	if len(states) > maxRows {
		table.Text = fmt.Sprintf("The first %d of %d states.", maxRows, len(states))
	}
	row, first := table.Rows[0], j.cursorAt(states[0])
	reason := fmt.Sprintf("state balance fails in %d of the %d recurrent joint states: in %s its left side is %s and its right side %s",
		len(states), of, row[0], row[1], row[2])
	const mostOthers = 4
	if others := table.Rows[1:]; len(others) > 0 && len(others) <= mostOthers {
		var names []string
		for _, row := range others {
			names = append(names, row[0])
		}
		reason += "; it also fails in " + listed(names, ", ")
	}
	return &failure{reason: reason, place: first.place(), marks: first.alarms(balanceAlarm), table: &table}
}

// checkGlobalBalance is the last guard: under the product, as much flows into each state of the class as out of it.
// The conditions imply that only if every state that leads into the class with a weight is itself in the class.
// It returns the largest relative difference.
func (j *joint) checkGlobalBalance(class []int32, logWeights []float64) (residual float64, err error) {
	places := make([]int32, len(j.keys))
	for i, s := range class {
		places[s] = int32(i)
	}
	inflows := make([]float64, len(class)) // over the state's own weight
	for i, s := range class {
		next, rates := j.chain.Row(int(s))
		for k, to := range next {
			if to != s {
				inflows[places[to]] += rates[k] * math.Exp(logWeights[i]-logWeights[places[to]])
			}
		}
	}
	for i, s := range class {
		in, out := inflows[i], j.chain.Leaving(int(s))
		// The errors that the conditions allow add up over the labels.
		if !(math.Abs(in-out) <= 10*tolerance*out) {
			c := j.cursorAt(s)
			inText, outText := contrasted(in, out)
			return 0, &failure{place: c.place(), marks: c.alarms(balanceAlarm),
				reason: fmt.Sprintf("state balance fails within the recurrent class: under the product, %s is entered at the rate %s and left at the rate %s", c, inText, outText)}
		}
		if out > 0 {
			residual = max(residual, math.Abs(in-out)/out)
		}
	}
	return residual, nil
}
