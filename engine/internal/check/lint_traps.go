package check

import "sojourn/engine/syntax"

// This file holds the warnings for code that means something else in POOSL than in other languages.

func isEquality(call *syntax.Call) bool {
	switch call.Method.Name {
	case "=", "!=", "==", "!==":
		return true
	}
	return false
}

func isComparison(call *syntax.Call) bool {
	name := call.Method.Name
	return isEquality(call) || name == "<" || name == "<=" || name == ">" || name == ">="
}

func isLogical(call *syntax.Call) bool { return call.Method.Name == "&" || call.Method.Name == "|" }

func isUnary(call *syntax.Call) bool { return call.Operator && len(call.Arguments) == 0 }

// callOf returns x if it is a call of the given sort with no parentheses around it, or else nil.
func callOf(x syntax.Expr, sort func(*syntax.Call) bool) *syntax.Call {
	if call, ok := x.(*syntax.Call); ok && sort(call) {
		return call
	}
	return nil
}

// lintEquation warns of "x = 1" whose value is thrown away.
func (c *code) lintEquation(call *syntax.Call, f fate) {
	if name, ok := call.Receiver.(*syntax.Name); ok && f == discarded && call.Method.Name == "=" {
		c.warn(topicTypes, call.Method, "= compares, and the answer is not used: to assign to %s, write :=", name.Name)
	}
}

// lintEquality warns of comparing constants' classes that differ, such as 1 = 1.0.
func (c *code) lintEquality(call *syntax.Call, left, right *DataClass) {
	isScalar := func(class *DataClass) bool { return class.IsPrimitive() || class == c.types.text }
	if !c.types.fits(right, left) && isScalar(left) && isScalar(right) {
		c.warn(topicTypes, call.Method, "%s never equals %s%s", withArticle(left), withArticle(right), c.conversion(right, left))
	}
}

// lintPrecedence reports whether a call groups its operands in a way that is unlikely to be meant.
// The warning replaces those from index reported on, which are about the types of the same mistake.
func (c *code) lintPrecedence(call *syntax.Call, receiver, argument *DataClass, reported int) bool {
	at, message := c.misgrouping(call, receiver, argument)
	if at == nil {
		return false
	}
	if c.wants(topicTypes) {
		c.problems = c.problems[:reported]
		c.warn(topicTypes, at.Method, "%s", message)
	}
	return true
}

// misgrouping returns the operator that binds tighter than it seems to, or nil.
func (c *code) misgrouping(call *syntax.Call, receiver, argument *DataClass) (operator *syntax.Call, message string) {
	t := &c.types
	switch {
	case !call.Operator:
		if unary := callOf(call.Receiver, isUnary); unary != nil && c.wantsWholeCall(unary, call, receiver) {
			op, name := unary.Method.Name, call.Method.Name
			return unary, op + " binds tighter than a call, so " + op + "x " + name + " means (" + op + "x) " + name + ": write " + op + "(x " + name + ")"
		}
	case isLogical(call):
		if (receiver == t.integer || argument == t.integer) && t.fits(receiver, t.integer) && t.fits(argument, t.integer) {
			c.bitwise[call] = true
		}
		if left := callOf(call.Receiver, isLogical); left != nil && left.Method.Name == "|" && call.Method.Name == "&" {
			return left, "| and & rank equally, so a | b & c means (a | b) & c: add parentheses to say which is meant"
		}
	case isComparison(call):
		if logical := c.logicalOperand(call); logical != nil {
			op := logical.Method.Name
			return logical, op + " binds tighter than a comparison, so a < b " + op + " c means a < (b " + op + " c): put each comparison in parentheses"
		}
	}
	return nil, ""
}

// logicalOperand returns an & or | that has captured an operand of a comparison, or nil.
// One that works on Integers is taken as meant, unless it stands between two comparisons.
func (c *code) logicalOperand(comparison *syntax.Call) *syntax.Call {
	if previous := callOf(comparison.Receiver, isComparison); previous != nil {
		if between := callOf(previous.Arguments[0], isLogical); between != nil {
			return between
		}
	}
	for _, operand := range [...]syntax.Expr{comparison.Receiver, comparison.Arguments[0]} {
		if logical := callOf(operand, isLogical); logical != nil && !c.bitwise[logical] {
			return logical
		}
	}
	return nil
}

// wantsWholeCall reports whether the operator in "!x m" or "-x m" was meant for the result of m.
// The type is that of "!x" or "-x".
func (c *code) wantsWholeCall(unary, call *syntax.Call, class *DataClass) bool {
	s := selector{name: call.Method.Name, inputs: len(call.Arguments)}
	if unary.Method.Name == "!" {
		return (class == nil || class == c.types.boolean) && c.types.boolean.lookup(s) == nil
	}
	if s.name == "abs" || s.name == "sqr" { // they undo the minus
		return true
	}
	return class == nil && c.types.integer.lookup(s) == nil && c.types.real.lookup(s) == nil && c.types.float.lookup(s) == nil
}
