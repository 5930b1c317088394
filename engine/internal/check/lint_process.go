package check

import (
	"maps"
	"slices"

	"sojourn/engine/syntax"
)

// A message is what a send or receive statement offers on a port.
type message struct {
	name  string
	arity int
	send  bool
}

func (m message) opposite() message { return message{m.name, m.arity, !m.send} }

func (m message) mark() string {
	if m.send {
		return "!"
	}
	return "?"
}

type portMessage struct {
	port string
	message
}

func signatureKey(s *syntax.Signature) portMessage {
	return portMessage{s.Port.Name, message{s.Message.Name, len(s.Types), s.Send}}
}

// processFacts says what a class, or any of its subclasses, uses. Each list goes with the class's own.
type processFacts struct {
	parameters, variables, ports, messages, methods []bool

	signatures map[portMessage]int // into the class's Messages
	hasHeirs   bool
	offers     [][]offer // by port; made when an instance first needs them
}

// methodFacts is what one pass over the body of a process method has found.
type methodFacts struct {
	calls    []*syntax.ProcessCall
	leading  []*syntax.ProcessCall // the calls that it can reach before any step that decides or waits
	messages []portMessage
}

func (l *linter) lintProcesses() {
	for _, class := range l.model.processOrder {
		l.lintProcess(class)
	}
	recursive := make(map[*syntax.ProcessCall]bool)
	for _, class := range slices.Backward(l.model.processOrder) {
		l.findRecursion(class, recursive)
		l.markReachable(class)
		l.lintUnusedMembers(class)
		if class.Super != nil {
			facts, super := l.processes[class], l.processes[class.Super]
			super.hasHeirs = true
			mergeUses(super.parameters, facts.parameters)
			mergeUses(super.variables, facts.variables)
			mergeUses(super.ports, facts.ports)
			mergeUses(super.messages, facts.messages)
			mergeUses(super.methods, facts.methods)
		}
	}
}

func (l *linter) lintProcess(class *ProcessClass) {
	decl := class.Decl
	facts := &processFacts{
		ports:      make([]bool, len(class.Ports)),
		messages:   make([]bool, len(class.Messages)),
		methods:    make([]bool, len(class.Methods)),
		signatures: make(map[portMessage]int, len(class.Messages)),
	}
	l.processes[class] = facts
	l.enter(class.file, decl.Annotations)
	l.lintAnnotations(decl.Annotations, nil)
	l.lintTypeNames(decl.Parameters, decl.Variables)
	l.lintSignatures(class, facts)
	l.scope.pushAll(class.Parameters, class.Variables)
	if decl.Init != nil {
		b := behaviour{code: code{linter: l}, class: class, facts: facts}
		b.call(decl.Init)
		b.finish()
	}
	inClass := l.muted
	for _, method := range decl.Methods {
		l.muted = inClass | mutedBy(method.Annotations)
		l.lintAnnotations(method.Annotations, nil)
		if super := class.Super; super != nil {
			if overridden := super.lookup(processSelector(method)); overridden != nil {
				l.lintOverride(method.Inputs, overridden.Inputs, overridden.Class.Source, overridden.Class.Decl.Name.Name)
				l.lintOverride(method.Outputs, overridden.Outputs, overridden.Class.Source, overridden.Class.Decl.Name.Name)
			}
		}
		b := behaviour{code: code{linter: l}, class: class, facts: facts}
		l.inMethod(method.Inputs, method.Outputs, method.Locals, func() { b.stmt(method.Body, true) })
		b.finish()
		l.methods[method] = &b.found
	}
	used := l.usesSince(0)
	facts.parameters, facts.variables = used[:len(class.Parameters)], used[len(class.Parameters):]
	l.scope.leave(0)
}

func (l *linter) lintSignatures(class *ProcessClass, facts *processFacts) {
	inherited := len(class.Messages) - len(class.Decl.Messages)
	for i, s := range class.Messages {
		key := signatureKey(s)
		_, again := facts.signatures[key]
		if !again {
			facts.signatures[key] = i
		}
		if i < inherited {
			continue
		}
		for _, name := range s.Types {
			l.lintTypeName(name)
		}
		_, hasPort := class.portIndex[key.port]
		if !hasPort {
			l.warn(always, s.Port, "%s has no port %s%s", class.Decl.Name.Name, key.port, l.suggest(key.port, maps.Keys(class.portIndex)))
		} else if again {
			l.warn(topicUnused, s, "%s%s%s with %s is already declared: keep one", key.port, key.mark(), key.name, count(key.arity, "parameter"))
		}
		facts.messages[i] = again || !hasPort // one warning is enough
	}
}

func (l *linter) lintUnusedMembers(class *ProcessClass) {
	decl, facts := class.Decl, l.processes[class]
	l.enter(class.file, decl.Annotations)
	l.warnUnused("parameter", decl.Parameters, facts.parameters)
	l.warnUnused("variable", decl.Variables, facts.variables)
	for _, port := range decl.Ports {
		if i := class.portIndex[port.Name]; class.Super != nil && i < len(class.Super.Ports) {
			l.warn(topicUnused, port, "port %s is already inherited from %s: remove it here", port.Name, class.Super.Decl.Name.Name)
		} else if !facts.ports[i] {
			l.warn(topicUnused, port, "port %s is never used", port.Name)
		}
	}
	inherited := len(class.Messages) - len(decl.Messages)
	for i, s := range decl.Messages {
		port := class.portIndex[s.Port.Name]
		if facts.messages[inherited+i] || !facts.ports[port] && (class.Super == nil || port >= len(class.Super.Ports)) {
			continue
		}
		verb := "receives"
		if s.Send {
			verb = "sends"
		}
		l.warn(topicUnused, s, "no statement %s this message", verb)
	}
	for _, method := range decl.Methods {
		if !facts.methods[class.methodIndex[processSelector(method)]] && mutedBy(method.Annotations)&topicUnused == 0 && l.effort >= 0 {
			l.warn(topicUnused, method.Name, "method %s is never reached from init", method.Name.Name)
		}
	}
}
