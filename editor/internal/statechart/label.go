package statechart

import (
	"slices"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A label is what a transition says: [guard] trigger / action.
type label struct {
	exit        exitKind
	guard       string
	probability string
	trigger     []step // up to the step that takes the transition
	open        bool   // no step of its own takes it: the first one of its target does
	action      []step
}

// An exitKind is how a transition leaves a composite state.
type exitKind string

const (
	completion exitKind = ""
	aborting   exitKind = "abort"
	suspending exitKind = "interrupt"
)

const (
	openMark  = "…"
	otherwise = "else"
)

// A setting is where a transition's steps stand, which says whether they need a skip to take it.
type setting struct {
	contested bool // in a sel or a handler, where it competes until a step decides
	tested    bool // in an arm of an if or a switch, whose test takes the place of the guard
	follower  follower
}

// A follower is what comes after the steps.
type follower uint8

const (
	nothing   follower = iota // the branch ends, which decides
	aTest                     // it decides too
	undecided                 // a call or a sel
)

// needsSkip reports whether the transition would not be taken when its label says so, without a skip after its trigger.
func (l label) needsSkip(in setting) bool {
	guardAlone := l.guard != "" && len(l.trigger) == 0
	switch {
	case l.open && len(l.action) == 0 && in.follower == undecided, slices.ContainsFunc(l.trigger, func(s step) bool { return decides(s.node) }):
		return false
	case len(l.action) > 0:
		return (in.contested || guardAlone) && !isImmediate(l.action[0].node)
	case guardAlone, len(l.trigger) == 0 && in.follower == nothing:
		return true
	}
	return in.contested && in.follower == undecided
}

// statements writes the label's steps, and then those that follow.
func (l label) statements(in setting, tail ...string) []string {
	if in.tested {
		l.guard = ""
	}
	list := codes(l.trigger)
	if l.needsSkip(in) {
		list = append(list, skipStep.code)
	}
	list = slices.Concat(list, codes(l.action), tail)
	if l.guard != "" && len(list) > 0 {
		list[0] = "[" + l.guard + "] " + list[0]
	}
	return list
}

// labelOf is the inverse of [label.statements].
func labelOf(f *rewrite.File, guard syntax.Expr, list []syntax.Stmt, in setting) (l label) {
	if len(list) > 0 && guard == nil && !in.tested {
		if g, ok := list[0].(*syntax.Guard); ok {
			guard, list = g.Test, slices.Concat([]syntax.Stmt{g.Body}, list[1:])
		}
	}
	if guard != nil {
		l.guard = flat(f, guard)
	}
	n := 0
	switch {
	case in.contested:
		for n < len(list) && !isImmediate(list[n]) && (n == 0 || !decides(list[n-1])) {
			n++
		}
	case len(list) > 0 && (isTrigger(list[0]) || guard != nil && !isImmediate(list[0])):
		n = 1
	}
	l.trigger, l.action = stepsOf(f, list[:n]...), stepsOf(f, list[n:]...)
	l.open = l.needsSkip(in) && in.follower != nothing
	if len(l.action) > 0 && is[*syntax.Skip](l.action[0].node) {
		without := l
		if without.action = l.action[1:]; without.needsSkip(in) {
			return without
		}
	}
	return l
}

// hasEvent reports whether the transition waits for something.
func (l label) hasEvent() bool { return l.guard != "" || len(l.trigger) > 0 }

// delay returns the length of a trigger that is only a delay.
func (l label) delay() string {
	if len(l.trigger) == 1 && is[*syntax.Delay](l.trigger[0].node) {
		return strings.TrimSpace(strings.TrimPrefix(l.trigger[0].text, "delay"))
	}
	return ""
}

// head is what goes before the slash.
func (l label) head() string {
	words := []string{string(l.exit)}
	if l.guard != "" {
		words = append(words, "["+l.guard+"]")
	}
	if l.probability != "" {
		words = append(words, "probability "+undivided(l.probability))
	}
	trigger := slices.Clone(l.trigger)
	for i, s := range trigger {
		if length := (label{trigger: []step{s}}).delay(); length != "" {
			trigger[i].text = "delay " + undivided(length)
		}
	}
	if l.open {
		trigger = append(trigger, step{text: openMark})
	}
	words = append(words, joined(trigger))
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), " ")
}

// String returns the form that [parseLabel] reads.
func (l label) String() string {
	if len(l.action) == 0 {
		return l.head()
	}
	action := slices.Clone(l.action)
	if l.endsInNumber() && couldDivide(action[0].node) {
		action[0].text = "{" + action[0].text + "}"
	}
	return strings.TrimSpace(l.head() + " / " + joined(action))
}

func (l label) endsInNumber() bool {
	return l.probability != "" || len(l.trigger) > 0 && !l.open && is[*syntax.Delay](l.trigger[len(l.trigger)-1].node)
}

// commands are methods of the libraries that yield no number.
var commands = strings.Fields("write writeLine writeError writeLineError add push append prepend putAt clear rewardBM rewardRC record error assert halt complete")

// couldDivide reports whether a statement after a slash would also read as a divisor.
func couldDivide(s syntax.Stmt) bool {
	x, ok := bare(s).(*syntax.ExprStmt)
	if !ok || x.Braced {
		return false
	}
	call, isCall := x.Expr.(*syntax.Call)
	return !is[*syntax.Assign](x.Expr) && (!isCall || !slices.Contains(commands, call.Method.Name))
}

// undivided puts a division in parentheses, so that its slash is not taken for that of the action.
func undivided(number string) string {
	if len(slashes(number)) > 0 {
		return "(" + number + ")"
	}
	return number
}

// slashes returns the offsets of those outside brackets.
func slashes(text string) (list []int32) {
	depth := 0
	for _, t := range tokens(text) {
		switch text[t.Start:t.End] {
		case "(", "{", "[":
			depth++
		case ")", "}", "]":
			depth--
		case "/":
			if depth == 0 {
				list = append(list, t.Start)
			}
		}
	}
	return list
}
