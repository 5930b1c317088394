package check

import (
	"maps"
	"slices"

	"sojourn/engine/syntax"
)

func (c *checker) resolveProcesses() {
	classes := c.model.Processes
	number := make(map[*ProcessClass]int, len(classes))
	for i, class := range classes {
		number[class] = i
	}
	h := make(hierarchy, len(classes))
	for i, class := range classes {
		c.source = class.Source
		name := class.Decl.Super
		h[i] = heir{name: class.Decl.Name.Name, clause: c.source.At(name.Span), super: -1}
		if name.Name == "" {
			continue
		}
		if super := c.component(name); super.process != nil {
			h[i].super = number[super.process]
		} else if h[i].cut = true; super.cluster != nil {
			c.errorf(name, "%s is a cluster class, and only a process class can be extended", name.Name)
		}
	}
	for _, i := range c.settle(h) {
		class := classes[i]
		c.source, class.partial = class.Source, class.partial || h[i].cut
		if h[i].super >= 0 {
			c.inheritProcess(class, classes[h[i].super])
		}
		c.resolveProcess(class)
		c.model.processOrder = append(c.model.processOrder, class)
	}
	for _, class := range classes {
		c.reportUndefinedCalls(class)
	}
}

// component resolves the name of a process or cluster class, or reports it and returns neither.
func (c *checker) component(name syntax.Ident) component {
	class, ok := c.components[name.Name]
	switch {
	case ok || c.textMissing:
	case c.model.dataByName[name.Name] != nil:
		c.errorf(name, "%s is a data class, and a process or cluster class is needed here", name.Name)
	default:
		c.errorf(name, "unknown process or cluster class %s%s", name.Name, c.suggestClass(name.Name, maps.Keys(c.components)))
	}
	return class
}

func (c *checker) inheritProcess(class, super *ProcessClass) {
	class.Super, class.InitFrom = super, super.InitFrom
	members := len(super.Parameters) + len(super.Variables) + len(super.Ports) + len(super.Messages) + len(super.Methods)
	if !c.mayInherit(class.Decl.Name, members) {
		class.partial = true
		return
	}
	class.partial = class.partial || super.partial
	class.Parameters, class.Variables = slices.Clip(super.Parameters), slices.Clip(super.Variables)
	class.Ports, class.portIndex = slices.Clip(super.Ports), maps.Clone(super.portIndex)
	class.Messages = slices.Clip(super.Messages)
	class.Methods, class.methodIndex = slices.Clone(super.Methods), maps.Clone(super.methodIndex)
}

// resolveProcess adds a class's own members to those it inherits, and checks its code.
func (c *checker) resolveProcess(class *ProcessClass) {
	decl, reported := class.Decl, len(c.problems)
	c.scope.pushAll(class.Parameters, class.Variables)
	inherited := c.scope.mark()
	c.declareVariables(decl.Parameters, 0, inherited)
	c.declareVariables(decl.Variables, 0, inherited)
	defer c.scope.leave(0)
	class.Parameters = append(class.Parameters, decl.Parameters...)
	class.Variables = append(class.Variables, decl.Variables...)
	class.Messages = append(class.Messages, decl.Messages...)
	c.declarePorts(class)
	own := c.declareProcessMethods(class)
	if decl.Init != nil {
		class.InitFrom = class
	}
	if c.isDamaged(decl) {
		c.retract(reported)
		return
	}
	b := body{checker: c, process: class, partial: class.partial}
	if decl.Init != nil {
		b.method(decl.Init)
		class.initLacks = b.lacks
	}
	for _, method := range own {
		b.method(method.Body, method.Inputs, method.Outputs, method.Locals)
		method.lacks = b.lacks
	}
}

// retract withdraws the errors after the first n: what looks doubled in a damaged class may be misread.
func (c *checker) retract(n int) {
	if !c.overflow {
		c.problems = c.problems[:n]
	}
}

// declarePorts adds a class's own ports. Naming an inherited one again is harmless.
func (c *checker) declarePorts(class *ProcessClass) {
	own := c.indexPorts(class.Decl.Ports)
	if class.portIndex == nil {
		class.portIndex = make(map[string]int, len(own))
	}
	for _, port := range class.Decl.Ports {
		if _, taken := class.portIndex[port.Name]; !taken {
			class.portIndex[port.Name], class.Ports = len(class.Ports), append(class.Ports, port.Name)
		}
	}
}

func (c *checker) indexPorts(ports []syntax.Ident) map[string]int {
	index := make(map[string]int, len(ports))
	for i, port := range ports {
		if _, taken := index[port.Name]; taken {
			c.errorf(port, "port %s is declared twice", port.Name)
		} else {
			index[port.Name] = i
		}
	}
	return index
}

func processSelector(m *syntax.ProcessMethod) selector {
	return selector{m.Name.Name, len(m.Inputs), len(m.Outputs)}
}

func callSelector(call *syntax.ProcessCall) selector {
	return selector{call.Method.Name, len(call.Inputs), len(call.Outputs)}
}

func (c *checker) declareProcessMethods(class *ProcessClass) (own []*ProcessMethod) {
	if class.methodIndex == nil {
		class.methodIndex = make(map[selector]int, len(class.Decl.Methods))
	}
	for _, decl := range class.Decl.Methods {
		s, method := processSelector(decl), &ProcessMethod{ProcessMethod: decl, Class: class}
		own = append(own, method)
		i, taken := class.methodIndex[s]
		switch {
		case !taken:
			class.methodIndex[s], class.Methods = len(class.Methods), append(class.Methods, method)
			class.supply(s)
		case class.Methods[i].Class != class:
			class.Methods[i] = method
		default:
			c.errorf(decl.Name, "method %s with %s is already declared %s", s.name, processArity(s), c.where(c.source.At(class.Methods[i].Name.Span)))
		}
	}
	return own
}

// supply tells the superclasses that a method which they may have left open exists in this class.
func (c *ProcessClass) supply(s selector) {
	for super := c.Super; super != nil; super = super.Super {
		if _, open := super.deferred[s]; open {
			super.deferred[s] = true
		}
	}
}

// reportUndefinedCalls reports the calls in a class that neither it nor any subclass has a method for.
func (c *checker) reportUndefinedCalls(class *ProcessClass) {
	if len(class.deferred) == 0 {
		return
	}
	c.source = class.Source
	for owner, call := range class.lackingCalls {
		// A subclass that has the method may be in the text that is missing.
		if s := callSelector(call); owner == class && !class.deferred[s] && !c.textMissing {
			c.errorf(call.Method, "%s has no method %s with %s%s", class.Decl.Name.Name, s.name, processArity(s),
				c.suggestMethod(s, maps.Keys(class.methodIndex), processArity))
		}
	}
}

// lackingCalls yields the calls that an instance of the class could reach and has no method for,
// each with the class that holds it.
func (c *ProcessClass) lackingCalls(yield func(*ProcessClass, *syntax.ProcessCall) bool) {
	yieldAll := func(owner *ProcessClass, calls []*syntax.ProcessCall) bool {
		return !slices.ContainsFunc(calls, func(call *syntax.ProcessCall) bool {
			return c.lookup(callSelector(call)) == nil && !yield(owner, call)
		})
	}
	if c.InitFrom != nil && !yieldAll(c.InitFrom, c.InitFrom.initLacks) {
		return
	}
	for _, method := range c.Methods {
		if !yieldAll(method.Class, method.lacks) {
			return
		}
	}
}

// checkConcrete reports an instance of a class that leaves a method to its subclasses.
func (c *checker) checkConcrete(in *Instance) {
	for owner, call := range in.Process.lackingCalls {
		if s := callSelector(call); owner.deferred[s] {
			c.errorf(in.Class, "%s cannot have instances: it has no method %s with %s, which is called %s; add the method, or use a subclass that has it",
				in.Class.Name, s.name, processArity(s), c.where(owner.Source.At(call.Span)))
			return
		}
	}
}
