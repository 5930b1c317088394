package live

import (
	"slices"

	"sojourn/engine/internal/builtin"
	"sojourn/engine/internal/check"
	"sojourn/engine/internal/vm"
)

// extends reports whether a class is, or descends from, a built-in one.
func (g *graph) extends(class *vm.Class, name string) bool {
	for ; class != nil; class = class.Super {
		if class.Name == name && g.declared[class].Builtin {
			return true
		}
	}
	return false
}

// native joins a call to a native method. The object is nil for a primitive.
func (s *scope) native(c call, m *check.DataMethod, o *object) {
	owner := s.program.ClassFor[m.Class]
	switch {
	case owner.ID == vm.ObjectID:
		s.objectMethod(c, m, o)
	case o == nil:
		need(c.value, c.arguments...)
		s.makeResult(c, m, s.made.at(c.syntax))
	case s.extends(owner, "Observer"):
		s.observerMethod(c, m, o)
	case owner.Name == "Console":
		s.refer(c.value, o)
	case owner.Name == "FileOut":
		s.refer(c.value, o)
		s.affect(&s.files, c, c.arguments...)
		for _, argument := range c.arguments {
			s.readContent(&s.files, argument)
		}
	case owner.Name == "FileIn":
		need(c.value, &s.files)
		s.anyMethod(c, m, o)
	case owner.Name == "Socket":
		need(&s.results, c.value, o.content)
		s.anyMethod(c, m, o)
	default:
		s.anyMethod(c, m, o)
	}
}

// affect says that a call changes what a node stands for, by way of some values.
func (s *scope) affect(n *node, c call, values ...*node) {
	need(n, c.receiver, c.when, s.runs)
	need(n, values...)
}

func (s *scope) makeResult(c call, m *check.DataMethod, content *node) {
	if i := slices.IndexFunc(s.program.Classes, func(class *vm.Class) bool {
		return class.Name == m.Result.Name && s.declared[class].Builtin
	}); i >= 0 {
		s.make(c.value, s.program.Classes[i], content)
	}
}

func (s *scope) objectMethod(c call, m *check.DataMethod, o *object) {
	switch m.Name.Name {
	case "error":
		s.affect(&s.results, c)
	case "assert":
		s.affect(&s.results, c, c.arguments[0])
		s.flow(c.value, c.receiver)
	case "deepCopy", "shallowCopy":
		s.flow(c.value, c.receiver)
	case "==", "!==":
		need(c.value, c.arguments...)
	case "isOfType":
		need(c.value, c.arguments...)
		s.readContent(c.value, c.arguments[0])
	case "=", "!=":
		s.compare(c.value, c.receiver, c.arguments[0], c.when)
		if o != nil && m.Name.Name == "!=" {
			s.callBack(call{receiver: c.receiver, value: c.value, arguments: c.arguments, when: c.when}, "=", o)
		}
	case "printString":
		s.makeResult(c, m, s.made.at(c.syntax))
		if o != nil {
			s.print(c, o)
		}
	default:
		s.makeResult(c, m, s.made.at(c.syntax))
		s.readAll(c.value, c.when, append([]*node{c.receiver}, c.arguments...)...)
	}
}

// compare looks inside objects only if both sides can be one.
func (s *scope) compare(value, a, b, when *node) {
	if need(value, a, b); len(a.objects.items) > 0 && len(b.objects.items) > 0 {
		s.readAll(value, when, a, b)
	}
}

// print is the native printString, which shows no variables, but has the elements of a collection print themselves.
func (s *scope) print(c call, o *object) {
	var seen list[*node] // many objects can share a content
	seen.add(o.content)
	for i := 0; i < len(seen.items); i++ {
		content := seen.items[i]
		need(c.value, content, s.elements.at(content))
		for _, element := range content.objects.items {
			seen.add(element.content)
			s.callBack(call{receiver: content, value: c.value, when: c.when}, "printString", element)
			s.noteCaller(element, "printString", 0, c.receiver)
		}
	}
}

// callBack is a call by a native method, if the object has a method of its own for it.
func (s *scope) callBack(c call, name string, o *object) {
	if m := s.lookup(o.class, vm.Signature{Name: name, Arity: len(c.arguments)}); m != nil && !m.Native {
		s.invoke(c, m, o)
	}
}

// noteCaller says that it depends on some values whether a method is called back.
func (s *scope) noteCaller(o *object, name string, arity int, values ...*node) {
	if m := s.methods[s.lookup(o.class, vm.Signature{Name: name, Arity: arity})]; m != nil {
		need(m.runs, values...)
	}
}

func (s *scope) readContent(n, from *node) {
	for _, o := range from.objects.items {
		need(n, o.content, s.elements.at(o.content))
	}
}

// readAll makes a node need all that can be reached from some values, and the model's own = on any two of those objects.
func (s *scope) readAll(n, when *node, values ...*node) {
	reach := s.reaches.at(n)
	for _, value := range values {
		s.flow(reach, value)
	}
	for i := 0; i < len(reach.objects.items); i++ {
		o := reach.objects.items[i]
		s.flow(reach, o.content)
		need(reach, s.elements.at(o.content))
		for slot := range o.class.Fields {
			s.flow(reach, s.field(o.class, slot))
		}
		s.callBack(call{receiver: reach, value: reach, arguments: []*node{reach}, when: when}, "=", o)
	}
	need(n, reach)
}

func (s *scope) observerMethod(c call, m *check.DataMethod, o *object) {
	s.fillFields(c, o)
	switch name := m.Name.Name; name {
	case "rewardBM", "rewardRC":
		s.affect(&s.results, c, c.arguments[0])
		if len(m.Parameters) > 1 && m.Parameters[1].Name.Name == "Time" {
			need(&s.stamps, c.arguments[1])
		}
	case "identifyWith", "withParameters", "withConfidenceLevel", "setShare", "halt":
		s.affect(&s.results, c, c.arguments...)
		for _, argument := range c.arguments {
			s.readContent(&s.results, argument)
		}
	case "complete":
		if !s.extends(o.class, "PerformanceMonitor") { // a monitor's only says that the estimate will do
			s.affect(&s.results, c)
		}
	case "register", "deregister", "setBatchSize", "setPrecision":
		for _, field := range s.nativeFields(o) {
			s.affect(field, c, c.arguments...)
		}
	default:
		if name != "identity" {
			need(s.statistics.at(s.source.At(c.syntax.Method.Span)), c.value)
		}
		s.makeResult(c, m, s.made.at(c.syntax))
		return
	}
	s.refer(c.value, o)
}

// nativeFields returns the variables that native methods can see.
func (g *graph) nativeFields(o *object) (fields []*node) {
	for slot := range o.class.Fields {
		if g.declared[ownerOf(o.class, slot)].Builtin {
			fields = append(fields, g.field(o.class, slot))
		}
	}
	return fields
}

// fillFields allows for native methods that put a new object in a variable.
func (s *scope) fillFields(c call, o *object) {
	for slot, field := range s.nativeFields(o) {
		if name := s.declared[o.class].Fields[slot].Type.Name; name == "RandomGenerator" || name == "ConfidenceInterval" {
			s.make(field, s.program.Named[name], s.made.at(c.syntax))
		}
	}
}

// These methods move elements without comparing them, except in a Set or Bag. In a Map some compare keys.
var shallow = []string{
	"add", "addAfter", "addBefore", "advance", "append", "at", "concat", "+", "element", "first", "fromArray", "includesKey",
	"insertAt", "inspect", "iteratorAt", "key", "last", "pop", "prepend", "push", "putAll", "putAt", "remove", "removeAt",
	"removeFirst", "removeLast", "resize", "reverse", "splice", "subArray", "subSequence", "swap", "toArray", "toSequence", "value",
}

var neverCompare = []string{"size", "occupation", "isEmpty", "isFull", "clear", "isDone", "iterator", "sample"}

// anyMethod covers strings, collections, iterators, generators, distributions and intervals.
func (s *scope) anyMethod(c call, m *check.DataMethod, o *object) {
	name, fields := m.Name.Name, s.nativeFields(o)
	s.result(c, m, o)
	// What the call does may matter while the element that it returns does not.
	work := s.works.at(c.value)
	need(c.value, work)
	need(work, c.receiver)
	need(s.skippable.at(s.source.At(c.syntax.Method.Span)), work)
	c.value = work
	need(c.value, o.content)
	need(c.value, fields...)
	s.fillFields(c, o)
	for _, field := range fields {
		s.readContent(c.value, field)
	}
	for i, argument := range c.arguments {
		if m.Parameters[i].Type.Name != "Object" {
			need(c.value, argument)
			s.readContent(c.value, argument)
			s.takeElements(o, argument)
		} else {
			need(s.elements.at(o.content), argument) // if it is compared as well, that is seen below
		}
	}
	isUnordered := s.extends(o.class, "Set") || s.extends(o.class, "Bag") || s.extends(o.class, "SetIterator") || s.extends(o.class, "BagIterator")
	switch {
	case slices.Contains(neverCompare, name):
	case isUnordered || !slices.Contains(shallow, name):
		s.readAll(c.value, c.when, append([]*node{c.receiver}, c.arguments...)...)
	case s.extends(o.class, "Map") && len(c.arguments) > 0:
		s.readAll(c.value, c.when, c.arguments[0])
	}
	if native := builtin.Method(m.Class.Name, vm.Signature{Name: name, Arity: len(c.arguments)}); native == nil || native.Effect < vm.Draws {
		s.change(c, m, o)
	}
}

// takeElements allows for a method that takes over the elements of another collection.
func (s *scope) takeElements(o *object, other *node) {
	for _, from := range other.objects.items {
		s.refer(o.content, from.content.objects.items...)
	}
}

// change makes the receiver depend on all that the call reads, which its value needs already.
func (s *scope) change(c call, m *check.DataMethod, o *object) {
	for _, changed := range append(s.nativeFields(o), o.content) {
		s.affect(changed, c, c.value)
	}
	for i, argument := range c.arguments {
		if m.Parameters[i].Type.Name == "Object" {
			s.refer(o.content, argument.objects.items...)
		} else if m.Name.Name == "splice" {
			for _, other := range argument.objects.items {
				s.affect(other.content, c, c.value)
			}
		}
	}
}

// result finds the objects that a method can return.
func (s *scope) result(c call, m *check.DataMethod, o *object) {
	fresh := s.made.at(c.syntax)
	switch {
	case m.Name.Name == "unmarshal":
		s.makeAnything(c.value, &s.unmarshalled, true)
	case m.Name.Name == "parseJSON":
		s.makeAnything(c.value, fresh, false)
	case m.Result.Name == "Object":
		need(c.value, s.elements.at(o.content))
		s.refer(c.value, o.content.objects.items...)
		for _, field := range s.nativeFields(o) { // the outcomes of a Discrete
			for _, held := range field.objects.items {
				s.refer(c.value, held.content.objects.items...)
			}
		}
	case s.extends(o.class, "String"):
		s.makeResult(c, m, fresh)
		s.make(fresh, s.program.Known[vm.StringClass], fresh) // the parts of a split
		if m.Result.Name == "String" && m.Name.Name != "+" {
			s.refer(c.value, o)
		}
	case s.extends(o.class, m.Result.Name):
		s.refer(c.value, o)
		s.makeResult(c, m, o.content)
	default:
		s.makeResult(c, m, o.content)
	}
}

// makeAnything allows for objects of any class, which hold objects of any class.
func (s *scope) makeAnything(value, content *node, withFields bool) {
	for _, class := range s.program.Classes {
		if withFields || slices.Contains(s.program.Known[:], class) {
			s.make(content, class, content)
		}
	}
	s.refer(value, content.objects.items...)
	for _, o := range content.objects.items {
		for slot := 0; withFields && slot < len(o.class.Fields); slot++ {
			s.refer(s.field(o.class, slot), content.objects.items...)
		}
	}
}
