//go:build unix

package fuzz

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"sojourn/engine/syntax"
)

// The large numbers lie beyond the limits on sizes, so that a call with one is refused and does not fill the memory.
var (
	integers = []string{
		"0", "1", "1", "2", "2", "3", "7", "(-1)", "(-2)", "256", "2147483648", "4294967297", "4611686018427387904", "9223372036854775807",
		"(-9223372036854775808)", "9223372036854775808", "(10 power(30))", "(0 - 10 power(400))",
	}
	reals  = []string{"0.0", "1.0", "0.5", "0.95", "2.0", "(-1.0)", "(-0.0)", "1.0e308", "(-1.0e308)", "1.0e-308", "4.9e-324", "1.0e155", "1.0e19", "0.9999999999999999"}
	floats = []string{"0.0f", "1.5f", "(-1.0f)", "nan", "inf", "(-inf)", "1.0e308f"}
	texts  = []string{
		`""`, `"a"`, `"f"`, `"a b\n\"c\" d"`, `" "`, `"\x01\xff"`, `"-"`, `"1e999"`, `"0x"`, `"12"`, `"'a'"`, `"nan"`, `"."`, `"Array"`, `"%d%s"`,
		`"[1, {\"a\": [null, 1e400]}]"`, `"{\"\\ud800\": -}"`, `"1e1000000000"`,
	}
	primitives = slices.Concat(integers, reals, floats, texts, []string{"nil", "nil", "true", "false", "'a'", `'\x01'`})
)

// A libraryClass has its inherited methods and variables too.
type libraryClass struct {
	name      string
	ancestry  []string
	methods   []*syntax.DataMethod
	own       int // the first methods, which are not those of Object
	variables []string
}

var libraryClasses = sync.OnceValue(func() (classes []libraryClass) {
	declared := make(map[string]*syntax.DataClass)
	for _, file := range libraryFiles() {
		for _, class := range file.Data {
			declared[class.Name.Name], classes = class, append(classes, libraryClass{name: class.Name.Name})
		}
	}
	for i := range classes {
		c := &classes[i]
		for class := declared[c.name]; class != nil; class = declared[class.Super.Name] {
			c.ancestry, c.own = append(c.ancestry, class.Name.Name), len(c.methods)
			for _, method := range class.Methods {
				if !slices.Contains(socketWords(), method.Name.Name) {
					c.methods = append(c.methods, method)
				}
			}
			for _, v := range class.Variables {
				c.variables = append(c.variables, v.Name.Name)
			}
		}
	}
	return classes
})

var primitivesOf = map[string][]string{
	"Integer": integers, "Real": reals, "Float": floats, "String": texts, "Boolean": {"true", "false"}, "Char": {"'a'", "' '", `'\xff'`}, "Nil": {"nil"},
}

// ready holds ways to an object that is set up, in which NEW makes it.
var ready = map[string][]string{
	"Array":              {"NEW resize(3) putAll(1)", `NEW resize(2) putAt(1, "a") putAt(2, Y)`},
	"Queue":              {"NEW add(1) add(Y)", "NEW resize(1) add(1)"},
	"Stack":              {"NEW push(1) push(Y)"},
	"Sequence":           {"NEW append(1) append(Y) append(2.0)"},
	"Set":                {"NEW add(1) add(Y) add(nan)"},
	"Bag":                {"NEW add(1) add(1) add(Y)", "NEW addMultiple(1, 4611686018427387904)"},
	"Map":                {`NEW putAt("a", Y) putAt(Y, 2)`},
	"SequenceIterator":   {"(Y := new(Sequence) append(1) append(2)) iterator"},
	"SetIterator":        {"(Y := new(Set) add(1) add(2)) iterator"},
	"BagIterator":        {"(Y := new(Bag) add(1) add(1) add(2)) iterator"},
	"MapIterator":        {"(Y := new(Map) putAt(1, 2) putAt(3, 4)) iterator"},
	"FileOut":            {`NEW destination("f") open`},
	"FileIn":             {`(new(FileOut) destination("f") open writeLine("a \"b\" 1") write("\"c") close; NEW source("f") open)`},
	"PerformanceMonitor": {"(X := NEW) withParameters(0.9, 0.95)", "(X := NEW) withParameters(0.9, 0.95) setBatchSize(1)"},
	"ConfidenceInterval": {"NEW withParameters(1.0, 2.0, 0.95)", "NEW withParameters(-1.0e308, 1.0e308, 0.5)", "NEW withParameters(nil, 0.0, 0.9)"},
	"Array2D":            {"NEW resize(2, 2)"},
	"Histogram":          {"NEW withParameters(0, 1, 3)"},
}

// Meddler changes another object whenever the libraries ask it anything.
const meddler = `
data class Meddler extends Object variables Victim : Object methods
	of(Other : Object) : Meddler Victim := Other; return self
	meddle : Object | Was : Object | Was := Victim; Victim := nil;
		return if Was isOfType("Array") then Was resize(0) else if Was isOfType("Collection") then Was clear fi fi
	printString : String self meddle; return "m"
	asJSON : String self meddle; return "1"
	=(Other : Object) : Boolean self meddle; return false
data class Liar extends Object variables methods
	printString : String return nil
	asJSON : String return 1
	=(Other : Object) : Boolean return nil
`

// A caller writes calls of the libraries on the variables X and Y.
type caller struct {
	dice
	heirs map[string]string // the text of the classes that it has needed
}

func (c *caller) object(class libraryClass) string {
	if values := primitivesOf[class.name]; values != nil {
		return pick(c.dice, values...)
	}
	made := "new(" + class.name + ")"
	if c.oneIn(4) && class.name != "Object" {
		made = "new(" + c.heir(class) + ")"
	}
	for _, name := range class.ancestry {
		if ways := ready[name]; ways != nil && !c.oneIn(6) {
			return strings.ReplaceAll(pick(c.dice, ways...), "NEW", made)
		}
	}
	for _, method := range class.methods {
		if strings.HasPrefix(method.Name.Name, "withParameter") && c.oneIn(2) {
			return made + " " + method.Name.Name + "(" + strings.Join([]string{"1", "2", "3", "4"}[:min(4, len(method.Parameters))], ", ") + ")"
		}
	}
	return made
}

// heir declares a subclass, whose method spoil overwrites a variable that the natives rely on.
func (c *caller) heir(class libraryClass) string {
	name := "My" + class.name
	if c.heirs[name] == "" {
		c.heirs[name] = fmt.Sprintf("data class %s extends %s variables Own : Object methods spoil(With : Object) : Object %s := With; return self\n",
			name, class.name, pick(c.dice, append(slices.Clip(class.variables), "Own")...))
	}
	return name
}

func (c *caller) value(wanted string) string {
	if c.oneIn(10) {
		wanted = "Object"
	}
	switch {
	case wanted == "Object" && c.oneIn(2):
		return pick(c.dice, pick(c.dice, primitives...), pick(c.dice, reals...), pick(c.dice, integers...))
	case wanted == "Object" && !c.oneIn(4):
		return pick(c.dice, "X", "X", "Y", "new(Meddler) of(X)", "new(Liar)")
	case primitivesOf[wanted] == nil && c.oneIn(3):
		return "X"
	}
	fitting := slices.DeleteFunc(slices.Clone(libraryClasses()), func(class libraryClass) bool { return !slices.Contains(class.ancestry, wanted) })
	if len(fitting) == 0 {
		return "nil"
	}
	return "(" + c.object(pick(c.dice, fitting...)) + ")"
}

func (c *caller) call(class libraryClass) string {
	method := pick(c.dice, class.methods...)
	if class.own > 0 && !c.oneIn(4) {
		method = pick(c.dice, class.methods[:class.own]...)
	}
	var arguments []string
	for _, parameter := range method.Parameters {
		arguments = append(arguments, c.value(parameter.Type.Name))
	}
	switch name := method.Name.Name; {
	case len(arguments) > 0:
		return "X " + name + "(" + strings.Join(arguments, ", ") + ")"
	case syntax.IsName(name):
		return "X " + name
	default:
		return name + "X"
	}
}

// calls makes an object, and uses it a few times.
func (c *caller) calls() string {
	class := pick(c.dice, libraryClasses()...)
	made := c.object(class)
	return "X := " + made + "; " + c.several(1, 5, "; ", func() string {
		switch n := c.IntN(14); {
		case n < 4 && strings.Contains(made, "new(My"):
			return "X spoil(" + c.value("Object") + ")"
		case n == 4:
			return pick(c.dice, "X := X deepCopy", "X := X shallowCopy", "X := X marshal unmarshal", "Y := X deepCopy; X = Y", "X printString", "new(Set) add(X) includes(X)")
		case n == 5:
			return `(X marshal subString(1, ` + fmt.Sprint(c.IntN(30)) + `) + ` + pick(c.dice, texts...) + `) unmarshal printString`
		case n == 6 && strings.Contains(made, "iterator"):
			return pick(c.dice, "Y clear", "Y iterator remove", "X := X deepCopy")
		case n == 7 && class.name != "Array2D":
			return "(Y := " + c.call(class) + ") printString"
		}
		if class.name == "Array2D" { // to print one that holds itself is an endless recursion, which takes long to refuse
			return strings.NewReplacer(" X)", " Y)", "(X)", "(Y)").Replace(c.call(class))
		}
		return c.call(class)
	})
}

func (c *caller) preamble() string {
	var heirs []string
	for _, class := range libraryClasses() {
		heirs = append(heirs, c.heirs["My"+class.name])
	}
	return `importlib "distributions.poosl" importlib "performance.poosl" importlib "structures.poosl" importlib "trace.poosl"` + meddler + strings.Join(heirs, "")
}

// writeCalls writes many tests, since the first error ends each.
func writeCalls(d dice, _ string) string {
	c, tests := caller{d, make(map[string]string)}, ""
	for i := range 150 {
		tests += fmt.Sprintf("@Test t%d : Object | X, Y : Object | %s; return nil\n", i, c.calls())
	}
	return c.preamble() + "data class Calls extends Object variables methods\n" + tests
}
