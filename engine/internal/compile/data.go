package compile

import (
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/check"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// dataClasses numbers the classes, fills the dispatch tables, and only then compiles the bodies, which use both.
func (c *compiler) dataClasses() {
	ordered := c.numberClasses()
	c.Selectors = make(map[vm.Signature]*vm.Selector)
	var bodies []func()
	for _, class := range ordered {
		fields := slotsByName(class.Fields)
		for _, declared := range class.Methods {
			signature := vm.Signature{Name: declared.Name.Name, Arity: len(declared.Parameters)}
			if declared.Native {
				method := builtin.Method(class.Name, signature)
				c.implement(signature, c.ClassFor[class], method)
				bodies = append(bodies, func() { c.nativeMethod(signature, method) })
				continue
			}
			body := &vm.Body{Name: class.Name + "." + signature.Name, Parameters: signature.Arity, Slots: signature.Arity + len(declared.Locals)}
			for _, v := range slices.Concat(declared.Parameters, declared.Locals) {
				body.Variables = append(body.Variables, v.Name.Name)
			}
			method := vm.Compiled(body)
			c.implement(signature, c.ClassFor[class], method)
			s := c.newScope(declared.Source, fields, declared.Parameters, declared.Locals)
			if s.class = c.ClassFor[class]; c.Shortcuts.Has(InlineAccessors) {
				s.inlineAccessor(method, declared.DataMethod)
			}
			bodies = append(bodies, func() { s.dataMethod(declared.DataMethod, method, body) })
		}
	}
	c.EqualSelector = c.Selectors[vm.Signature{Name: "=", Arity: 1}]
	c.PrintSelector = c.Selectors[vm.Signature{Name: "printString"}]
	for _, compile := range bodies {
		compile()
	}
	c.purity.spread()
}

// numberClasses gives the primitives their fixed numbers. They have no subclasses, so the order stays depth first.
func (c *compiler) numberClasses() []*check.DataClass {
	ordered := make([]*check.DataClass, len(vm.FixedClasses), len(c.model.Data))
	for _, class := range c.model.Data {
		if id := slices.Index(vm.FixedClasses[:], class.Name); id >= 0 {
			ordered[id] = class
		} else {
			ordered = append(ordered, class)
		}
	}
	c.ClassFor = make(map[*check.DataClass]*vm.Class, len(ordered))
	c.Named = make(map[string]*vm.Class, len(ordered))
	for id, declared := range ordered {
		class := &vm.Class{ID: vm.ClassID(id), End: vm.ClassID(id + 1), Name: declared.Name, Super: c.ClassFor[declared.Super]}
		for _, field := range declared.Fields {
			class.Fields = append(class.Fields, field.Name.Name)
		}
		if declared.Builtin {
			class.NewPayload = builtin.NewPayload(class.Name)
			if known := slices.Index(vm.KnownClasses[:], class.Name); known >= 0 {
				c.Known[known] = class
			}
		}
		if class.NewPayload == nil && class.Super != nil {
			class.NewPayload = class.Super.NewPayload
		}
		class.Batched = c.Shortcuts.Has(BatchObjects) && class.NewPayload == nil && !slices.ContainsFunc(declared.Fields, mayReferToObject)
		if c.model.DataClassNamed(class.Name) == declared {
			c.Named[class.Name] = class
		}
		c.ClassFor[declared] = class
		c.Classes = append(c.Classes, class)
	}
	for _, class := range slices.Backward(c.Classes) {
		if class.Super != nil {
			class.Super.End = max(class.Super.End, class.End)
		}
	}
	return ordered
}

func mayReferToObject(field syntax.Variable) bool {
	return !slices.Contains(vm.FixedClasses[vm.NilID:], field.Type.Name)
}

// implement enters a method for a class and its subclasses. Those come later, and so override it.
func (c *compiler) implement(signature vm.Signature, class *vm.Class, method *vm.Method) {
	s := c.Selectors[signature]
	if s == nil {
		s = &vm.Selector{Signature: signature, First: class.ID}
		c.Selectors[signature] = s
	}
	if missing := int(class.End-s.First) - len(s.Methods); missing > 0 {
		s.Methods = append(s.Methods, make([]*vm.Method, missing)...)
	}
	for id := class.ID; id < class.End; id++ {
		s.Methods[id-s.First] = method
	}
}

func (c *compiler) nativeMethod(signature vm.Signature, method *vm.Method) {
	var calls []*vm.Selector
	if method.Effect == vm.ReadsDeep || method.Effect == vm.ReadsElement {
		calls = append(calls, c.EqualSelector) // collections compare with the model's own =
	}
	c.purity.noteMethod(c.Selectors[signature], method.Effect, calls)
}

func (s *scope) dataMethod(declared *syntax.DataMethod, method *vm.Method, body *vm.Body) {
	body.Code = s.methodBody(declared.Body)
	body.Weight = vm.WeightOf(s.deepest, body.Slots)
	method.Effect, method.FieldReads = vm.ReadsFields, s.uses.Fields
	if s.uses.Assigns {
		method.Effect = vm.WritesFields
	}
	s.purity.noteMethod(s.Selectors[vm.Signature{Name: declared.Name.Name, Arity: body.Parameters}], method.Effect, s.uses.calls)
	if s.selves == 1 && endsInSelf(declared.Body) {
		s.onlyReturnsSelf[method] = true
	}
}
