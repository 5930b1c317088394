package check

import (
	"cmp"
	"maps"
	"slices"

	"sojourn/engine/syntax"
)

// POOSL never enforces a declared class, so inference is there only to catch sure mistakes.
// The type of an expression is a *DataClass, and nil means that it could be anything.

// types holds what inference needs to know about all classes together.
type types struct {
	ofConstant                      [syntax.StringConstant + 1]*DataClass
	boolean, integer, real, float   *DataClass
	text, nilClass, randomGenerator *DataClass
	families                        map[selector]*family
	constructors                    map[*DataClass]*DataMethod // an @Init method, own or inherited
}

// A family is all the methods with one selector.
type family struct {
	methods     []*DataMethod // in the order of Model.Data
	result      *DataClass    // if all declare the same one
	constructor bool          // one of them is marked @Init
}

func newTypes(m *Model) types {
	class := m.embeddedByName
	t := types{
		boolean: class["Boolean"], integer: class["Integer"], real: class["Real"], float: class["Float"],
		text: class["String"], nilClass: class["Nil"], randomGenerator: class["RandomGenerator"],
		families:     make(map[selector]*family, len(m.selectors)),
		constructors: make(map[*DataClass]*DataMethod),
	}
	for kind := syntax.BooleanConstant; kind <= syntax.StringConstant; kind++ {
		t.ofConstant[kind] = class[kind.String()]
	}
	for _, c := range m.Data {
		var constructor *DataMethod
		for _, method := range c.Methods {
			s, result := dataSelector(method.DataMethod), m.typeIn(method.Source, method.Result)
			f := t.families[s]
			if f == nil {
				f = &family{result: result}
				t.families[s] = f
			} else if f.result != result {
				f.result = nil
			}
			f.methods = append(f.methods, method)
			if annotated(method.Annotations, "Init") {
				f.constructor, constructor = true, cmp.Or(constructor, method)
			}
		}
		if constructor = cmp.Or(constructor, t.constructors[c.Super]); constructor != nil {
			t.constructors[c] = constructor
		}
	}
	return t
}

// typeIn returns the type that a name declares. Object and an unknown name say nothing.
func (m *Model) typeIn(source *syntax.Source, name syntax.Ident) *DataClass {
	if class := m.DataClassIn(source, name.Name); class != nil && class.Super != nil {
		return class
	}
	return nil
}

func (l *linter) typeNamed(name syntax.Ident) *DataClass { return l.model.typeIn(l.source, name) }

// below reports whether a descendant of a class has one of the methods.
func (f *family) below(class *DataClass) bool {
	i, _ := slices.BinarySearchFunc(f.methods, class.first, func(m *DataMethod, first int) int { return cmp.Compare(m.Class.first, first) })
	return i < len(f.methods) && class.includes(f.methods[i].Class)
}

func (t *types) isNumber(c *DataClass) bool { return c == t.integer || c == t.real || c == t.float }

// fits reports whether one value could be of both types. A class and the one it shadows count as the same.
func (t *types) fits(a, b *DataClass) bool {
	return a == nil || b == nil || a.includes(b) || b.includes(a) || a == t.nilClass || a.Name == b.Name
}

// expect warns if a value cannot be of the wanted type. It is wanted for what is described as role and name.
func (l *linter) expect(at syntax.Node, got, wanted *DataClass, role, name string) {
	if !l.types.fits(got, wanted) {
		l.warn(topicTypes, at, "%s%s is declared as %s, but gets %s%s", role, name, wanted.Name, withArticle(got), l.conversion(got, wanted))
	}
}

// conversion tells how to turn one type into another, if there is a usual way.
func (l *linter) conversion(got, wanted *DataClass) string {
	switch t := &l.types; {
	case t.isNumber(got) && t.isNumber(wanted):
		return ": the two do not mix, so convert it with as" + wanted.Name + ", or write a constant like " + primitiveExample[wanted.Name]
	case wanted == t.text && got == t.ofConstant[syntax.CharConstant]:
		return ": convert it with asString"
	case wanted == t.text:
		return ": convert it with printString"
	}
	return ""
}

func withArticle(c *DataClass) string {
	switch c.Name[0] {
	case 'A', 'E', 'I', 'O', 'a', 'e', 'i', 'o':
		return "an " + c.Name
	}
	return "a " + c.Name
}

func (l *linter) lintTypeNames(lists ...[]syntax.Variable) {
	for _, list := range lists {
		for i, v := range list {
			if i == 0 || list[i-1].Type != v.Type {
				l.lintTypeName(v.Type)
			}
		}
	}
}

func (l *linter) lintTypeName(name syntax.Ident) {
	if l.wants(topicTypes) && l.model.dataByName[name.Name] == nil {
		l.warn(topicTypes, name, "unknown data class %s%s", name.Name, l.suggestClass(name.Name, maps.Keys(l.model.dataByName)))
	}
}

// lintOverride compares the variables of a method with those of the one it overrides, in class super.
func (l *linter) lintOverride(own, overridden []syntax.Variable, source *syntax.Source, super string) {
	for i, v := range own {
		l.lintOverridingType(v.Type, l.model.typeIn(source, overridden[i].Type), super)
	}
}

func (l *linter) lintOverridingType(name syntax.Ident, overridden *DataClass, super string) {
	if !l.types.fits(l.typeNamed(name), overridden) {
		l.warn(topicTypes, name, "this method overrides one of %s that has %s here, not %s", super, overridden.Name, name.Name)
	}
}
