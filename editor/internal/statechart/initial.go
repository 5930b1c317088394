package statechart

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/diagram"
	"sojourn/editor/internal/draft"
	"sojourn/engine/syntax"
)

const starterName = "Initialise"

func (c *change) setInitial(to diagram.ID) error {
	target := c.vertex(to)
	if target == nil || target.kind != stateVertex {
		return errors.New("the initial transition leads to a state")
	}
	call, err := c.callTo(target, c.starter)
	if err == nil {
		c.setInitialCall(call)
	}
	return err
}

func (c *change) setInitialCall(call string) {
	if c.own(c.starter); c.starter != nil {
		c.put(c.starter.fork.arms[0].call.Span, call)
		return
	}
	c.process.SetInit(call)
	c.reread()
}

// initialAction returns the steps of the initial transition.
func (c *chart) initialAction() []step {
	if c.starter == nil {
		return nil
	}
	return stepsOf(c.starter.file, c.starter.fork.arms[0].steps...)
}

// setInitialAction keeps the action in a method of its own, which is there only while it has something to do.
func (c *change) setInitialAction(action []step) error {
	if i := slices.IndexFunc(action, func(s step) bool { return waits(s.node) }); i >= 0 {
		return fmt.Errorf("the initial transition cannot wait for %q: put that in the first state", action[i].text)
	}
	if c.placeholder != nil && len(action) > 0 {
		c.newState("State1", forever, "")
	}
	call, in := c.initCall()
	switch {
	case c.starter == nil && len(action) == 0:
	case call == nil:
		return errors.New("choose the initial state first")
	case c.starter == nil:
		name := draft.Unique(starterName, c.hasMethod)
		text := name + "()()" + deeper(sequence(append(codes(action), in.Tabbed(call.Span))...))
		c.file().Apply(c.file().ProcessMethods(c.process.Decl()).Insert(0, text))
		c.process.SetInit(name + "()()")
	case len(action) == 0:
		starter := c.starter
		c.process.SetInit(starter.file.Tabbed(starter.fork.arms[0].call.Span))
		c.process.RemoveMethod(starter.method)
	default:
		c.own(c.starter)
		p := c.starter.fork.arms[0]
		c.apply(p.reword(c.file(), label{action: action}, p.setting())...)
	}
	c.reread()
	return nil
}

// initialValue finds the step of the initial action that sets a variable.
func (c *chart) initialValue(variable string) (index int, value string) {
	for i, s := range c.initialAction() {
		if x, ok := s.node.(*syntax.ExprStmt); ok {
			if assign, ok := x.Expr.(*syntax.Assign); ok && assign.Target.Name == variable {
				return i, flat(c.starter.file, assign.Value)
			}
		}
	}
	return -1, ""
}

// initialise gives a variable a value on the initial transition, or none for "".
func (c *change) initialise(variable, value string) error {
	var set []step
	if value = strings.TrimSpace(value); value != "" {
		if _, err := draft.ParseValue(value); err != nil {
			return err
		}
		var err error
		if set, err = parseSteps("an assignment", variable+" := "+value); err != nil {
			return err
		}
	}
	action := c.initialAction()
	if i, _ := c.initialValue(variable); i >= 0 {
		return c.setInitialAction(slices.Replace(action, i, i+1, set...))
	}
	return c.setInitialAction(append(action, set...))
}

func (c *chart) variable(name string) *syntax.Variable {
	for _, class := range draft.Processes(c.lineage) {
		all := slices.Concat(class.Parameters, class.Variables)
		if i := draft.IndexOfVariable(all, name); i >= 0 {
			return &all[i]
		}
	}
	return nil
}

func (c *chart) hasVariable(name string) bool { return c.variable(name) != nil }

// declare takes Name : Class := value, of which the class or the value may be missing.
func (c *change) declare(text string) error {
	declaration, value, hasValue := strings.Cut(text, ":=")
	name, class, hasClass := strings.Cut(declaration, ":")
	name, class = strings.TrimSpace(name), strings.TrimSpace(class)
	if !hasValue && !hasClass {
		return errors.New("write a variable as in Count := 0, or Count : Integer := 0")
	}
	if err := draft.CheckName(name); err != nil {
		return err
	}
	if c.hasVariable(name) {
		return fmt.Errorf("%s has a variable or parameter %s already", c.class, name)
	}
	if hasClass {
		if err := draft.CheckName(class); err != nil {
			return err
		}
		c.process.EnsureVariable(name, class)
		c.reread()
	}
	if hasValue && strings.TrimSpace(value) == "" {
		return fmt.Errorf("write the value of %s after :=", name)
	}
	return c.initialise(name, value)
}
