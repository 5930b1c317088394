package check

import (
	"maps"

	"sojourn/engine/syntax"
)

// A body checks the names in code, and that each construct is where it may be.
// With neither a data nor a process class, the code is the argument of an instance.
type body struct {
	*checker
	data     *DataClass
	process  *ProcessClass
	partial  bool                  // the class may have members that are not known
	timeless string                // the construct being read, if currentTime is banned in it
	lacks    []*syntax.ProcessCall // the calls in the last method that its class has no method for
}

// method checks code, with lists of variables that shadow the class's own.
func (b *body) method(code syntax.Node, variables ...[]syntax.Variable) {
	mark := b.scope.mark()
	for _, list := range variables {
		b.declareVariables(list, mark, mark)
	}
	b.lacks = nil
	syntax.Walk(code, b.visit)
	b.scope.leave(mark)
}

func (b *body) visit(n syntax.Node) bool {
	switch n := n.(type) {
	case *syntax.Name:
		b.variable(n.Ident)
	case *syntax.Assign:
		b.variable(n.Target)
	case *syntax.Self:
		if b.data == nil {
			b.errorf(n, "self exists only in the methods of a data class")
		}
	case *syntax.Return:
		if b.data == nil {
			b.errorf(n, "return belongs only in the methods of a data class; a process method gives results through its outputs")
		}
	case *syntax.CurrentTime:
		b.currentTime(n)
	case *syntax.New:
		if class := b.dataClass(n.Class); class != nil && class.IsPrimitive() {
			b.errorf(n.Class, "new cannot make an object of class %s: write a constant such as %s", class.Name, primitiveExample[class.Name])
		}
	case *syntax.Call:
		b.dataCall(n)
	case *syntax.ProcessCall:
		b.processCall(n)
	case *syntax.Send:
		b.port(n.Port)
	case *syntax.Receive:
		b.port(n.Port)
		for _, target := range n.Targets {
			b.variable(target)
		}
		b.withoutTime("a reception condition", n.Condition)
		syntax.Walk(n.After, b.visit)
		return false
	case *syntax.Guard:
		b.withoutTime("a guard", n.Test)
		syntax.Walk(n.Body, b.visit)
		return false
	}
	return true
}

func (b *body) withoutTime(construct string, test syntax.Expr) {
	b.timeless = construct
	syntax.Walk(test, b.visit)
	b.timeless = ""
}

func (b *body) currentTime(n *syntax.CurrentTime) {
	switch {
	case b.data != nil:
		b.errorf(n, "currentTime cannot be used in a data class: let the process pass it as an argument")
	case b.process == nil:
		b.errorf(n, "currentTime cannot be used in the parameters of an instance, which are set before time starts")
	case b.timeless != "":
		b.errorf(n, "currentTime cannot be used in %s, which is not tested again as time passes: wait with delay, or keep the time in a variable", b.timeless)
	}
}

func (b *body) variable(name syntax.Ident) {
	if _, ok := b.scope.find(name.Name); ok || b.partial {
		return
	}
	b.errorf(name, "unknown variable %s%s", name.Name, b.explainVariable(name.Name))
}

func (b *body) explainVariable(name string) string {
	switch {
	case b.data != nil && b.data.lookup(selector{name: name}) != nil:
		return "; to call the method, write self " + name
	case b.process != nil && b.process.lookup(selector{name: name}) != nil:
		return "; to call the method, write " + name + "()()"
	case b.model.dataByName[name] != nil:
		return "; to make an object of that class, write new(" + name + ")"
	}
	return b.suggest(name, func(yield func(string) bool) {
		for _, word := range [...]string{"true", "false", "nil", "self", "skip", "currentTime"} {
			if !yield(word) {
				return
			}
		}
		b.scope.names()(yield)
	})
}

func (b *body) port(name syntax.Ident) {
	if _, ok := b.process.portIndex[name.Name]; !ok && !b.partial {
		b.errorf(name, "%s has no port %s%s", b.process.Decl.Name.Name, name.Name, b.suggest(name.Name, maps.Keys(b.process.portIndex)))
	}
}

func (b *body) dataCall(call *syntax.Call) {
	s := selector{name: call.Method.Name, inputs: len(call.Arguments)}
	_, onSelf := call.Receiver.(*syntax.Self)
	switch {
	case call.Super && !onSelf:
		b.errorf(call.Method, "only self can stand before ^, which calls the method of the superclass")
	case b.textMissing:
	case call.Super && b.data != nil:
		if b.data.Super.lookup(s) == nil && !b.partial {
			b.errorf(call.Method, "no superclass of %s has a method %s with %s%s", b.data.Name, s.name, dataArity(s),
				b.suggestMethod(s, b.data.Super.selectors, dataArity))
		}
	case b.model.selectors[s]:
	case b.unsupported[s]:
		b.errorf(call.Method, "%s with %s is declared native, but Sojourn has no such method: write it in POOSL", s.name, dataArity(s))
	default:
		b.errorf(call.Method, "no data class has a method %s with %s%s", s.name, dataArity(s), b.explainMethod(s))
	}
}

func (b *body) explainMethod(s selector) string {
	if _, isVariable := b.scope.find(s.name); isVariable && s.inputs == 0 {
		return "; " + s.name + " is a variable, so a ';', ',' or operator may be missing before it"
	}
	return b.suggestMethod(s, maps.Keys(b.model.selectors), dataArity)
}

// selectors yields those of a class's own and inherited methods.
func (c *DataClass) selectors(yield func(selector) bool) {
	for ; c != nil; c = c.Super {
		for s := range c.methodIndex {
			if !yield(s) {
				return
			}
		}
	}
}

// processCall notes a call that the class has no method for. A subclass may yet supply one.
func (b *body) processCall(call *syntax.ProcessCall) {
	for _, output := range call.Outputs {
		b.variable(output)
	}
	class, s := b.process, callSelector(call)
	if class.lookup(s) != nil || b.partial {
		return
	}
	if class.deferred == nil {
		class.deferred = make(map[selector]bool)
	}
	class.deferred[s] = false
	b.lacks = append(b.lacks, call)
}
