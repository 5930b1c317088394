package check

import (
	"maps"
	"slices"

	"sojourn/engine/syntax"
)

// IsPrimitive reports whether the objects of a class are constants, which are neither made nor extended.
func (c *DataClass) IsPrimitive() bool {
	return c.Builtin && primitiveExample[c.Name] != ""
}

var primitiveExample = map[string]string{
	"Boolean": "false", "Char": "'a'", "Float": "0.0f", "Integer": "0", "Nil": "nil", "Real": "0.0",
}

// extensible lists the built-in classes to which a second declaration adds methods.
// Any other is shadowed by it, because older models bring their own collections and libraries.
var extensible = []string{
	"Object", "Nil", "Boolean", "Char", "Integer", "Real", "Float", "String", "Array",
	"RandomGenerator", "Console", "FileIn", "FileOut", "Socket", "Observer",
}

func (c *checker) declareData(decl dataDeclaration) {
	m, name := c.model, decl.Name.Name
	class := m.dataByName[name]
	switch {
	case name == "":
		return
	case class != nil && class.Builtin == decl.file.Embedded:
		c.errorf(decl.Name, "data class %s is already declared %s", name, c.where(class.Place))
		// Its methods are still known, so that calls of them raise no further errors.
		for _, method := range decl.Methods {
			m.selectors[dataSelector(method)] = true
		}
		return
	case class == nil || !decl.Native && !slices.Contains(extensible, name):
		class = &DataClass{Name: name, Place: c.source.At(decl.Name.Span), Builtin: decl.file.Embedded}
		m.Data, m.dataByName[name] = append(m.Data, class), class
		if class.Builtin {
			m.embeddedByName[name] = class
		}
	}
	class.declarations = append(class.declarations, decl)
	class.partial = class.partial || c.isDamaged(decl)
	c.declareDataMethods(class, decl)
}

func dataSelector(m *syntax.DataMethod) selector {
	return selector{name: m.Name.Name, inputs: len(m.Parameters)}
}

func (c *checker) declareDataMethods(class *DataClass, decl dataDeclaration) {
	if class.methodIndex == nil {
		class.methodIndex = make(map[selector]int, len(decl.Methods))
	}
	damaged := c.isDamaged(decl)
	for _, method := range decl.Methods {
		s := dataSelector(method)
		if method.Native && method.Body != nil && !damaged {
			c.errorf(method.Name, "a native method has no body: remove 'native' or the body of %s", s.name)
		}
		if method.Native && method.Body == nil && !decl.file.Embedded {
			c.unsupported[s] = true // unless a built-in class has it, which is asked first
			continue
		}
		c.model.selectors[s] = true
		resolved := &DataMethod{method, class, c.source}
		i, taken := class.methodIndex[s]
		switch {
		case !taken:
			class.methodIndex[s], class.Methods = len(class.Methods), append(class.Methods, resolved)
		case class.Methods[i].Source != c.source || class.Methods[i].Start < decl.Start:
			class.Methods[i] = resolved
		case !damaged:
			c.errorf(method.Name, "method %s with %s is already declared %s", s.name, dataArity(s), c.where(c.source.At(class.Methods[i].Name.Span)))
		}
	}
}

func (c *checker) resolveData() {
	c.linkData()
	for _, class := range c.model.Data {
		own := class.declarations[0]
		c.source = own.file.Source
		if super := class.Super; super != nil {
			class.partial = !c.mayInherit(own.Name, len(super.Fields)) || class.partial || super.partial
			if !class.partial || c.inherited <= maxInheritedMembers {
				class.Fields = slices.Clip(super.Fields)
			}
		}
		c.scope.pushAll(class.Fields)
		if c.isDamaged(own) {
			c.scope.pushAll(own.Variables)
		} else {
			c.declareVariables(own.Variables, 0, len(class.Fields))
		}
		class.Fields = append(class.Fields, own.Variables...)
		for i, decl := range class.declarations {
			if c.source = decl.file.Source; !c.isDamaged(decl) {
				c.checkDataDeclaration(class, decl, i > 0)
			}
		}
		c.scope.leave(0)
	}
}

func (c *checker) checkDataDeclaration(class *DataClass, decl dataDeclaration, again bool) {
	b := body{checker: c, data: class, partial: class.partial}
	if super := decl.Super.Name; again && super != "" && super != "Object" && (class.Super == nil || super != class.Super.Name) {
		c.errorf(decl.Super, "%s is built in, so its superclass cannot be changed: give this class another name", class.Name)
		b.partial = true
	} else if again && len(decl.Variables) > 0 {
		c.errorf(decl.Variables[0].Name, "%s is built in, so it can be given methods but no variables: give this class another name", class.Name)
		b.partial = true
	}
	for _, method := range decl.Methods {
		b.method(method.Body, method.Parameters, method.Locals)
	}
}

// linkData sets the superclasses, and puts Model.Data in depth-first order.
func (c *checker) linkData() {
	classes, object := c.model.Data, c.model.embeddedByName["Object"]
	for i, class := range classes {
		class.first = i
	}
	h := make(hierarchy, len(classes))
	for i, class := range classes {
		decl := class.declarations[0]
		c.source = decl.file.Source
		h[i] = heir{name: class.Name, clause: c.source.At(decl.Super.Span), super: -1}
		if decl.Super.Name == "" {
			continue
		}
		switch super := c.dataClass(decl.Super); {
		case super == nil:
			h[i].cut = true
		case super.IsPrimitive():
			c.cut(&h[i], "%s cannot be extended: keep it in a variable of %s instead", super.Name, class.Name)
		case super != object:
			h[i].super = super.first
		}
	}
	c.settle(h)
	subclasses := make(map[*DataClass][]*DataClass)
	for i, class := range classes {
		if class == object {
			continue
		}
		class.Super, class.partial = object, class.partial || h[i].cut
		if h[i].super >= 0 {
			class.Super = classes[h[i].super]
		}
		subclasses[class.Super] = append(subclasses[class.Super], class)
	}
	c.model.Data = make([]*DataClass, 0, len(classes))
	c.model.appendFamily(object, subclasses)
}

func (m *Model) appendFamily(class *DataClass, subclasses map[*DataClass][]*DataClass) {
	class.first, m.Data = len(m.Data), append(m.Data, class)
	for _, subclass := range subclasses[class] {
		m.appendFamily(subclass, subclasses)
	}
	class.last = len(m.Data) - 1
}

// dataClass resolves the name of a data class, or reports it and returns nil.
func (c *checker) dataClass(name syntax.Ident) *DataClass {
	class := c.model.DataClassIn(c.source, name.Name)
	if class != nil || c.textMissing {
		return class
	}
	if _, ok := c.components[name.Name]; ok {
		c.errorf(name, "%s is a process or cluster class, and a data class is needed here", name.Name)
	} else {
		c.errorf(name, "unknown data class %s%s", name.Name, c.suggestClass(name.Name, maps.Keys(c.model.dataByName)))
	}
	return nil
}
