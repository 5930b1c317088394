package check

import (
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// A behaviour lints the statements of one process method.
type behaviour struct {
	code
	class *ProcessClass
	facts *processFacts
	found methodFacts
}

// stmt lints a statement, which may be nil. It is leading if no deciding step, delay or guard comes before it.
func (b *behaviour) stmt(s syntax.Stmt, leading bool) {
	switch s := s.(type) {
	case *syntax.ExprStmt:
		b.infer(s.Expr, discarded)
	case *syntax.Delay:
		b.delay(s)
	case *syntax.Guard:
		b.condition(s.Test)
		b.stmt(s.Body, false)
	case *syntax.Block:
		for i, item := range s.List {
			b.stmt(item, leading && i == 0)
		}
	case *syntax.ProcessCall:
		if b.call(s); leading {
			b.found.leading = append(b.found.leading, s)
		}
	case *syntax.Send:
		b.send(s)
	case *syntax.Receive:
		b.receive(s)
	case *syntax.Sel:
		b.sideBySide(leading, s.Branches...)
	case *syntax.Par:
		b.sideBySide(leading, s.Branches...)
	case *syntax.Abort:
		b.sideBySide(leading, s.Body, s.Handler)
	case *syntax.Interrupt:
		b.sideBySide(leading, s.Body, s.Handler)
	case *syntax.IfStmt:
		b.condition(s.Test)
		b.sideBySide(false, s.Then, s.Else)
	case *syntax.WhileStmt:
		b.condition(s.Test)
		b.stmt(s.Body, false)
	case *syntax.SwitchStmt:
		lintCases(&b.code, &s.Switch)
		for _, arm := range s.Cases {
			b.stmt(arm.Body, false)
		}
		b.stmt(s.Default, false)
	}
}

func (b *behaviour) sideBySide(leading bool, branches ...syntax.Stmt) {
	for _, branch := range branches {
		b.stmt(branch, leading)
	}
}

func (b *behaviour) delay(s *syntax.Delay) {
	class := b.infer(s.Length, used)
	if !b.types.fits(class, b.types.integer) && class != b.types.real {
		b.warn(topicTypes, s.Length, "a delay must be an Integer or a Real, and this is %s", withArticle(class))
	} else if literal, ok := s.Length.(*syntax.Literal); ok && (literal.Value.Number < 0 || class == b.types.integer && literal.Value.Integer.Sign() < 0) {
		b.warn(topicTypes, s.Length, "a delay cannot be negative")
	}
}

func (b *behaviour) call(call *syntax.ProcessCall) {
	b.found.calls = append(b.found.calls, call)
	method := b.class.lookup(callSelector(call)) // nil if it is left to a subclass
	for i, x := range call.Inputs {
		if got := b.infer(x, used); method != nil {
			input := method.Inputs[i]
			b.expect(x, got, b.model.typeIn(method.Class.Source, input.Type), "input ", input.Name.Name)
		}
	}
	b.lintTargets(call.Outputs)
	for i, target := range call.Outputs {
		if wanted := b.variable(target); method != nil {
			b.expect(target, b.model.typeIn(method.Class.Source, method.Outputs[i].Type), wanted, "", target.Name)
		}
	}
}

func (b *behaviour) lintTargets(targets []syntax.Ident) {
	if len(targets) < 2 {
		return
	}
	seen := make(map[string]bool, len(targets))
	for _, target := range targets {
		if seen[target.Name] {
			b.warn(topicUnused, target, "%s takes two values at once, so one is lost", target.Name)
		}
		seen[target.Name] = true
	}
}

func (b *behaviour) send(s *syntax.Send) {
	signature := b.signature(s.Port, s.Message, len(s.Arguments), true)
	for i, x := range s.Arguments {
		if got := b.infer(x, used); signature != nil {
			b.expect(x, got, b.typeNamed(signature.Types[i]), "this parameter of message ", s.Message.Name)
		}
	}
	b.infer(s.After, discarded)
}

func (b *behaviour) receive(r *syntax.Receive) {
	signature := b.signature(r.Port, r.Message, len(r.Targets), false)
	b.lintTargets(r.Targets)
	for i, target := range r.Targets {
		if wanted := b.variable(target); signature != nil {
			b.expect(target, b.typeNamed(signature.Types[i]), wanted, "", target.Name)
		}
	}
	b.condition(r.Condition)
	b.infer(r.After, discarded)
}

// signature notes the use of a message, and returns its declaration, or warns and returns nil.
func (b *behaviour) signature(port, name syntax.Ident, arity int, send bool) *syntax.Signature {
	key := portMessage{port.Name, message{name.Name, arity, send}}
	b.found.messages = append(b.found.messages, key)
	if i, ok := b.class.portIndex[port.Name]; ok {
		b.facts.ports[i] = true
	}
	if i, ok := b.facts.signatures[key]; ok {
		b.facts.messages[i] = true
		return b.class.Messages[i]
	}
	if b.wants(topicTypes) {
		b.warn(topicTypes, name, "%s%s%s with %s is not declared under 'messages'%s", port.Name, key.mark(), name.Name, count(arity, "parameter"), b.suggestSignature(key))
	}
	return nil
}

func (b *behaviour) suggestSignature(key portMessage) string {
	suggestion := b.suggestMethod(selector{name: key.name, inputs: key.arity}, func(yield func(selector) bool) {
		for declared := range b.facts.signatures {
			if declared.port == key.port && declared.send == key.send && !yield(selector{name: declared.name, inputs: declared.arity}) {
				return
			}
		}
	}, func(s selector) string { return count(s.inputs, "parameter") })
	if suggestion != "" {
		return suggestion
	}
	if key.arity == 0 {
		return ": add it there"
	}
	return ": add " + key.port + key.mark() + key.name + "(" + strings.Join(slices.Repeat([]string{"Object"}, key.arity), ", ") + ")"
}
