// Package builtin implements the native methods that library/lib declares.
//
// Each file fills a [class] table for its subject. The compiler binds a native declaration
// to its Go function through [Method], and a test checks that the two sets are the same.
//
// A method is entered in the table with its [vm.Effect], which decides when a guard that called
// it must be evaluated again. vm.Writes is always right; the others are faster.
package builtin

import "sojourn/engine/internal/vm"

// A class holds the native part of a built-in class.
type class struct {
	name       string
	newPayload func() vm.Payload // nil to inherit
	methods    map[vm.Signature]vm.Method
}

func newClass(name string, newPayload func() vm.Payload) *class {
	return &class{name, newPayload, make(map[vm.Signature]vm.Method)}
}

func (c *class) define(name string, arity int, effect vm.Effect, method vm.Method) {
	method.Effect, method.Native, method.Name = effect, true, c.name+"."+name
	c.methods[vm.Signature{Name: name, Arity: arity}] = method
}

func (c *class) def0(name string, effect vm.Effect, f func(m *vm.Machine, self vm.Value) vm.Value) {
	c.define(name, 0, effect, vm.Method{Call0: f})
}

func (c *class) def1(name string, effect vm.Effect, f func(m *vm.Machine, self, a vm.Value) vm.Value) {
	c.define(name, 1, effect, vm.Method{Call1: f})
}

func (c *class) def2(name string, effect vm.Effect, f func(m *vm.Machine, self, a, b vm.Value) vm.Value) {
	c.define(name, 2, effect, vm.Method{Call2: f})
}

func (c *class) def3(name string, effect vm.Effect, f func(m *vm.Machine, self, a, b, c vm.Value) vm.Value) {
	c.define(name, 3, effect, vm.Method{Call3: f})
}

// classes is filled as the package starts, and only read after that.
var classes = make(map[string]*class)

func register(list ...*class) {
	for _, c := range list {
		classes[c.name] = c
	}
}

// Method returns the native method that a built-in class declares, or nil.
func Method(class string, signature vm.Signature) *vm.Method {
	if c := classes[class]; c != nil {
		if method, ok := c.methods[signature]; ok {
			method.Fuse = fused[class][signature]
			return &method
		}
	}
	return nil
}

// NewPayload returns the function that makes the content of a built-in class, or nil if it inherits that.
func NewPayload(class string) func() vm.Payload {
	if c := classes[class]; c != nil {
		return c.newPayload
	}
	return nil
}
