package statechart

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/engine/syntax"
)

// A state that is left by chance is switch Dice throw("State") chance(p) chance(q) outcome do case 1 ... case 2 ... od.
const (
	dice          = "Dice" // the class, and the variable
	throwMethod   = "throw"
	chanceMethod  = "chance"
	outcomeMethod = "outcome"
	tolerance     = 1e-9 // as in diceClass
)

const diceClass = `// Picks one of a state's transitions by their probabilities, with a single draw that follows the run's seed.
data class Dice extends Object
variables Random : RandomGenerator, State : String, Draw, Total : Real, Count, Outcome : Integer
methods
	seeded : Dice
		Random := new(RandomGenerator) randomiseSeed;
		return self

	throw(Name : String) : Dice
		State := Name;
		Draw := Random random;
		Total := 0.0;
		Count := 0;
		return self

	chance(Probability : Real) : Dice
		if Probability asReal < 0.0 then self error("a probability in state " + State + " is negative") fi;
		Count := Count + 1;
		if (Draw >= Total) & (Probability asReal > 0.0) then Outcome := Count fi;
		Total := Total + Probability asReal;
		return self

	outcome : Integer
		if (Total - 1.0) abs > 1.0e-9 then
			self error("the probabilities in state " + State + " add up to " + Total printString + ", not to 1")
		fi;
		return Outcome`

func throwIn(state string) string { return dice + " " + throwMethod + "(" + syntax.Quote(state) + ")" }

// throwOf takes a throw of the dice apart, or returns nil.
func throwOf(s syntax.Stmt) (name syntax.Expr, probabilities []syntax.Expr) {
	pick, ok := s.(*syntax.SwitchStmt)
	if !ok || pick.Default != nil {
		return nil, nil
	}
	called := func(x syntax.Expr, method string, arguments int) (*syntax.Call, bool) {
		call, ok := x.(*syntax.Call)
		return call, ok && call.Method.Name == method && len(call.Arguments) == arguments
	}
	call, ok := called(pick.Subject, outcomeMethod, 0)
	for i := len(pick.Cases); ok && i > 0; i-- {
		if call, ok = called(call.Receiver, chanceMethod, 1); ok {
			probabilities, ok = slices.Insert(probabilities, 0, call.Arguments[0]), isNumber(pick.Cases[i-1].Value, i)
		}
	}
	if ok {
		call, ok = called(call.Receiver, throwMethod, 1)
	}
	if !ok || !is[*syntax.Name](call.Receiver) || call.Receiver.(*syntax.Name).Name != dice {
		return nil, nil
	}
	return call.Arguments[0], probabilities
}

func odds(s syntax.Stmt) []syntax.Expr {
	_, probabilities := throwOf(s)
	return probabilities
}

// renameThrows returns the edits that make the dice of a method report under another name.
func renameThrows(m *syntax.ProcessMethod, name string) (edits []syntax.Edit) {
	syntax.Walk(m.Body, func(n syntax.Node) bool {
		if s, ok := n.(*syntax.SwitchStmt); ok && odds(s) != nil {
			quoted, _ := throwOf(s)
			edits = append(edits, syntax.Edit{Span: quoted.Extent(), Text: syntax.Quote(name)})
		}
		return true
	})
	return edits
}

// value works out an expression of constants, as far as it is sure to be what a run makes of it.
func value(x syntax.Expr) (n float64, isReal, known bool) {
	switch x := x.(type) {
	case *syntax.Literal:
		if x.Value.Kind == syntax.IntegerConstant {
			n, _ = x.Value.Integer.Float64()
			return n, false, true
		}
		return x.Value.Number, true, x.Value.Kind == syntax.RealConstant
	case *syntax.Sequence:
		if len(x.List) == 1 {
			return value(x.List[0])
		}
	case *syntax.Call:
		if !x.Operator || len(x.Arguments) != 1 {
			break
		}
		a, isReal, knowsA := value(x.Receiver)
		b, alsoReal, knowsB := value(x.Arguments[0])
		n, known = map[string]float64{"+": a + b, "-": a - b, "*": a * b, "/": a / b}[x.Method.Name]
		if !isReal {
			n = math.Floor(n)
		}
		return n, isReal, known && knowsA && knowsB && isReal == alsoReal
	}
	return 0, false, false
}

func rounded(n float64) string {
	text := strconv.FormatFloat(math.Round(n*1e12)/1e12, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

// chanceProblem says what is wrong with a fork's probabilities, as far as they are constants.
func chanceProblem(f *fork) string {
	if f == nil || f.kind != chance {
		return ""
	}
	sum, allKnown := 0.0, true
	for _, p := range f.arms {
		n, _, known := value(p.test)
		switch {
		case !known:
			allKnown = false
		case n < 0:
			return "a probability is negative"
		default:
			sum += n
		}
	}
	if allKnown && math.Abs(sum-1) > tolerance {
		return "probabilities add up to " + rounded(sum) + ", not 1"
	}
	return ""
}

// remainder writes an equal share of what some probabilities leave.
func remainder(arms []branch, shares int) string {
	left, unknown := 1.0, ""
	for _, arm := range arms {
		x, _ := draft.ParseValue(arm.test)
		if n, _, known := value(x); known {
			left -= n
		} else if is[*syntax.Name](x) {
			unknown += " - " + arm.test
		} else {
			unknown += " - (" + arm.test + ")"
		}
	}
	switch {
	case unknown == "":
		return rounded(max(left, 0) / float64(shares))
	case shares == 1:
		return rounded(left) + unknown
	}
	return "(" + rounded(left) + unknown + ") / " + rounded(float64(shares))
}

// relabelChance sets a label that has or had a probability. The first one gives the other transitions what is left.
func (c *change) relabelChance(t *transition, l label) error {
	f := t.from.fork
	if f == nil || f.kind == cases {
		return errors.New("a probability belongs to a transition from a state or a «choice»")
	}
	index, arms := slices.Index(f.arms, t.path), c.branches(f)
	if l.probability == "" {
		if !l.hasEvent() && len(l.action) > 0 {
			l.probability = arms[index].test
		} else {
			return c.leaveChance(t, l)
		}
	}
	if f.kind == chance {
		c.apply(append(t.path.reword(c.file(), l, t.path.setting()), c.file().PutTabbed(t.path.test.Extent(), l.probability))...)
		return nil
	}
	for i, p := range f.arms {
		own, in := p.label(c.file(), f.kind), p.setting()
		if f.kind == choice && (p.test == nil || isConstant(p.test, "true") || isConstant(p.test, "false")) {
			own.guard = ""
		}
		if i == index {
			own, arms[i].test = l, l.probability
		} else if own.hasEvent() || own.open {
			return fmt.Errorf("a probability cannot compete with %q: lead this transition to a state or a «choice» whose transitions all have one", own.head())
		} else {
			arms[i].test = remainder([]branch{{test: l.probability}}, len(arms)-1)
		}
		if in.contested, in.tested = false, true; p.run == nil {
			arms[i].body = sequence(own.statements(in)...)
		} else {
			arms[i].body = p.text(c.file(), p.reword(c.file(), own, in)...)
		}
	}
	c.rewriteFork(t.from, chance, arms)
	return nil
}

// leaveChance turns all transitions from a vertex into ones without a probability.
func (c *change) leaveChance(t *transition, l label) error {
	var arms []branch
	for _, p := range t.from.fork.arms {
		own, in := p.label(c.file(), chance), p.setting()
		if in.contested, in.tested = true, false; p == t.path {
			own = l
		}
		arms = append(arms, branch{body: p.text(c.file(), p.reword(c.file(), own, in)...)})
	}
	c.rewriteFork(t.from, selection, arms)
	c.simplify(t.from.id)
	return nil
}

// ensureDice provides the class, the variable and its initialisation, once a state is left by chance.
func (c *change) ensureDice() error {
	if !slices.ContainsFunc(c.vertices, func(v *vertex) bool { return v.fork != nil && v.fork.kind == chance }) {
		return nil
	}
	if def, ok := c.draft.Definitions()[draft.ClassName{Data: true, Name: dice}]; !ok {
		c.file().Define(c.decl().Span, diceClass)
	} else if !slices.ContainsFunc(def.Node.(*syntax.DataClass).Methods, func(m *syntax.DataMethod) bool { return m.Name.Name == outcomeMethod }) {
		return fmt.Errorf("probabilities need a data class %s of their own: rename the one in %s", dice, draft.Where(def.File, def.Node.Extent()))
	}
	if own := c.variable(dice); own != nil && own.Type.Name != dice {
		return fmt.Errorf("probabilities need a variable %s of their own: rename that of %s", dice, c.class)
	}
	c.process.EnsureVariable(dice, dice)
	c.reread()
	if slices.ContainsFunc(c.states, func(s *state) bool { return assigns(s.method.Body, dice) }) {
		return nil
	}
	return c.initialise(dice, "new("+dice+") seeded")
}

func assigns(root syntax.Node, variable string) (found bool) {
	syntax.Walk(root, func(n syntax.Node) bool {
		assign, ok := n.(*syntax.Assign)
		found = found || ok && assign.Target.Name == variable
		return !found
	})
	return found
}
