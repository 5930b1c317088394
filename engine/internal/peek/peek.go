// Package peek evaluates expressions that are no part of a model, such as a scenario's condition, against a run.
//
// Looking must never change a run. So an expression that may have a side effect sees copies of the variables that
// it names, and every one runs on a machine of its own, whose world has no console, files or sockets.
package peek

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// patience ends a method that never returns.
const patience = time.Second

var errEndless = errors.New("it did not end within a second")

// An Expr is an expression that only reads.
type Expr struct{ tree syntax.Expr }

// Parse reads an expression, in which a name may be dotted, as in Stage[2].N. Its error gives only the cause, since the text is in no file.
func Parse(text string) (Expr, error) {
	text, dotted := hideDots(text)
	tree, err := syntax.ParseExpr(syntax.NewSource("", text))
	if problem, ok := errors.AsType[syntax.Problem](err); ok {
		return Expr{}, errors.New(problem.Message)
	}
	syntax.Walk(tree, func(n syntax.Node) bool {
		restoreDots(n, dotted)
		switch n.(type) {
		case *syntax.Assign:
			err = errors.New("it cannot assign; = compares")
		case *syntax.Return, *syntax.WhileExpr, *syntax.SwitchExpr, *syntax.Environment:
			err = errors.New("it cannot hold return, while, switch or ${NAME}")
		}
		return err == nil
	})
	return Expr{tree}, err
}

// A Scope gives the value of a variable, or of "self".
type Scope func(name string) (vm.Value, bool)

// A Glass looks at the values of one run.
type Glass struct {
	run     *vm.Machine
	machine *vm.Machine
	alarm   *time.Timer         // interrupts that machine
	program vm.Program          // the run's, with one more site for the call that an expression is making
	endless map[vm.ClassID]bool // their printString has once run out of patience
}

// NewGlass returns a glass for a run.
func NewGlass(run *vm.Machine) *Glass {
	g := &Glass{run: run, program: *run.Program, endless: make(map[vm.ClassID]bool)}
	g.program.Sites = append(slices.Clip(g.program.Sites), vm.Site{})
	g.renew()
	return g
}

func (g *Glass) renew() {
	m := &vm.Machine{Program: &g.program, Constants: g.run.Constants}
	g.machine, g.alarm = m, time.AfterFunc(math.MaxInt64, func() { m.Interrupted.Store(true) })
	g.alarm.Stop()
}

func (g *Glass) site(call *syntax.Call) vm.SiteID {
	last := len(g.program.Sites) - 1
	g.program.Sites[last] = vm.Site{Name: call.Method.Name, Receiver: call.Receiver}
	return vm.SiteID(last)
}

// look runs work on the glass's own machine.
func (g *Glass) look(work func(m *vm.Machine)) error {
	m := g.machine
	m.World, m.Now, m.Site = builtin.SealedWorld(), g.run.Now, 0
	m.KeyChanges = g.run.KeyChanges
	g.alarm.Reset(patience)
	err := m.Try(func() { work(m) })
	if !g.alarm.Stop() {
		g.renew() // the alarm may yet go off on the old one
	}
	switch {
	case err == nil:
		return nil
	case err.Interrupted:
		return errEndless
	}
	return err
}

// Keep returns a copy of a value, which the run cannot change.
func (g *Glass) Keep(v vm.Value) (kept vm.Value) {
	if !v.IsPrimitive() && v.Object().IsFlat() {
		return g.machine.ShallowCopy(v) // which cannot fail
	}
	if v.IsPrimitive() || g.look(func(m *vm.Machine) { kept = m.DeepCopy(v, vm.ForDisplay) }) != nil {
		return v
	}
	return kept
}

// Equal reports whether two values are equal in depth, without running any of the model's code.
func (g *Glass) Equal(a, b vm.Value) (equal bool) {
	if a.IsPrimitive() || b.IsPrimitive() {
		return vm.Identical(a, b)
	}
	return g.look(func(m *vm.Machine) { equal = m.Equal(a, b) }) == nil && equal
}

// Constant returns the value of a constant.
func (g *Glass) Constant(c syntax.Constant) vm.Value {
	if c.Kind != syntax.StringConstant {
		return vm.Primitive(c)
	}
	return g.machine.NewString(c.Text)
}

// Print returns the printString of a value, or else its class.
func (g *Glass) Print(v vm.Value) string {
	text, ok := vm.Literal(v)
	if ok {
		return text
	}
	if !g.printsItsClass(v) {
		err := g.look(func(m *vm.Machine) { text = m.Print(m.DeepCopy(v, vm.ForDisplay)) })
		if err == nil {
			return text
		}
		if errors.Is(err, errEndless) && g.Weigh(v, mostPrinted) <= mostPrinted {
			g.endless[v.Class()] = true
		}
	}
	return g.run.ClassOf(v).Name
}

// Brief is Print cut down to a few words on one line.
func (g *Glass) Brief(v vm.Value) string {
	const longest = 40
	text := []rune(strings.Join(strings.Fields(g.Line(v)), " "))
	if len(text) > longest {
		return string(text[:longest-1]) + "…"
	}
	return string(text)
}

// Value evaluates an expression, and returns a value that shares nothing with the run.
func (g *Glass) Value(x Expr, scope Scope) (vm.Value, error) {
	v, err := g.Glance(x, scope)
	return g.Keep(v), err
}

// Glance is Value for a result that is only read, and only until the run's next step: it may be the run's own.
func (g *Glass) Glance(x Expr, scope Scope) (v vm.Value, err error) {
	if name, ok := x.Name(); ok {
		if v, ok = scope(name); ok {
			return v, nil
		}
	}
	err = g.look(func(m *vm.Machine) { v = (&evaluation{glass: g, Machine: m}).start(x, scope) })
	return v, err
}

// Holds evaluates a condition.
func (g *Glass) Holds(x Expr, scope Scope) (bool, error) {
	v, err := g.Glance(x, scope)
	if err == nil && !v.IsBool() {
		err = errors.New("it must be true or false, but it is " + g.run.Describe(v))
	}
	return err == nil && v.Bool(), err
}
