package peek

import (
	"slices"

	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// An evaluation walks the tree of an expression. The methods that it calls are the model's compiled ones.
type evaluation struct {
	*vm.Machine
	glass  *Glass
	names  []string
	values []vm.Value
}

const self = "self"

// start copies the variables in one go, so that two that share an object still do.
func (e *evaluation) start(x Expr, scope Scope) vm.Value {
	isPure := e.EqualSelector.Pure && e.PrintSelector.Pure // native methods call these two
	syntax.Walk(x.tree, func(n syntax.Node) bool {
		if call, ok := n.(*syntax.Call); ok {
			selector := e.Selectors[vm.Signature{Name: call.Method.Name, Arity: len(call.Arguments)}]
			isPure = isPure && selector != nil && selector.Pure
		}
		name := self
		if variable, ok := n.(*syntax.Name); ok {
			name = variable.Name
		} else if _, ok := n.(*syntax.Self); !ok {
			return true
		}
		v, ok := scope(name)
		if !ok {
			e.Failf("there is no variable %s here", name)
		}
		e.names, e.values = append(e.names, name), append(e.values, v)
		return true
	})
	if !isPure {
		e.DeepCopyAll(e.values, vm.ForDisplay)
	}
	return e.value(x.tree)
}

func (e *evaluation) value(x syntax.Expr) (v vm.Value) {
	switch x := x.(type) {
	case *syntax.Literal:
		return e.glass.Constant(x.Value)
	case *syntax.Name:
		return e.values[slices.Index(e.names, x.Name)]
	case *syntax.Self:
		return e.values[slices.Index(e.names, self)]
	case *syntax.CurrentTime:
		return vm.Real(e.Now)
	case *syntax.New:
		class := e.Named[x.Class.Name]
		if class == nil || class.ID != vm.ObjectID && class.ID <= vm.FloatID {
			e.Failf("new cannot make an object of class %s", x.Class.Name)
		}
		return e.New(class)
	case *syntax.Call:
		return e.call(x)
	case *syntax.IfExpr:
		if e.WantBool(e.value(x.Test)) {
			return e.value(x.Then)
		}
		return e.value(x.Else)
	case *syntax.Sequence:
		for _, part := range x.List {
			v = e.value(part)
		}
	}
	return v
}

func (e *evaluation) call(x *syntax.Call) vm.Value {
	receiver, arguments := e.value(x.Receiver), make([]vm.Value, len(x.Arguments))
	for i, argument := range x.Arguments {
		arguments[i] = e.value(argument)
	}
	signature := vm.Signature{Name: x.Method.Name, Arity: len(arguments)}
	selector := e.Selectors[signature]
	if selector == nil {
		selector = &vm.Selector{Signature: signature}
	}
	e.Site = e.glass.site(x)
	return e.Send(selector, receiver, arguments...)
}
