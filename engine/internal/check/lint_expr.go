package check

import (
	"sojourn/engine/syntax"
)

// A code lints the expressions of one method, init call or instance.
type code struct {
	*linter
	data   *DataClass         // nil outside a data class, like the next two
	method *syntax.DataMethod // the one being read
	result *DataClass

	lacksReturn   bool                     // that was reported already
	unconstructed map[string][]*syntax.New // by variable: objects that still await an @Init call
}

// A fate says what becomes of the value of an expression.
type fate uint8

const (
	used      fate = iota
	discarded      // it is evaluated for its effect
	last           // it is the method's result, and no return has said so
	returned       // it is the method's result, inside a return
)

// infer lints an expression, which may be nil, and returns its type.
func (c *code) infer(x syntax.Expr, f fate) *DataClass {
	switch x := x.(type) {
	case nil:
		return nil
	case *syntax.Sequence:
		for _, item := range x.List[:len(x.List)-1] {
			c.infer(item, discarded)
		}
		return c.infer(x.List[len(x.List)-1], f)
	case *syntax.Return:
		return c.inferReturn(x, f)
	case *syntax.IfExpr:
		c.condition(x.Test)
		class := commonType(c.infer(x.Then, f), c.infer(x.Else, f))
		if x.Else == nil {
			c.endsWithoutReturn(x, f, "this 'if' has no 'else', so %s gives nil when its test is false: add an 'else' with a return")
		}
		return class
	case *syntax.SwitchExpr:
		return c.inferSwitch(x, f)
	case *syntax.WhileExpr:
		c.condition(x.Test)
		c.infer(x.Body, discarded)
		c.endsWithoutReturn(x, f, "%s ends with a loop, so it gives nil: end it with a return")
		return nil
	}
	class := c.inferValue(x, f)
	if f >= last && !stopsTheRun(x) {
		c.expect(x, class, c.result, "the result of ", c.method.Name.Name)
		c.endsWithoutReturn(x, f, "%s ends without a return, so it gives the value of this expression: say so with return, or add 'return self'")
	}
	return class
}

func commonType(a, b *DataClass) *DataClass {
	if a == b {
		return a
	}
	return nil
}

func stopsTheRun(x syntax.Expr) bool {
	call, ok := x.(*syntax.Call)
	return ok && call.Method.Name == "error" && len(call.Arguments) == 1
}

func (c *code) endsWithoutReturn(at syntax.Node, f fate, format string) {
	if f == last && !c.lacksReturn && !annotated(c.method.Annotations, "Test") {
		c.lacksReturn = true
		c.warn(topicReturn, at, format, c.method.Name.Name)
	}
}

func (c *code) inferReturn(x *syntax.Return, f fate) *DataClass {
	switch f {
	case last:
	case returned:
		c.warn(topicReturn, x, "this return is inside another one: keep only one of them")
	default:
		c.warn(topicReturn, x, "return does not leave the method, which goes on and gives the value of its last expression: use if and else to make this the last")
		c.lacksReturn = true
		return c.infer(x.Value, used)
	}
	return c.infer(x.Value, returned)
}

func (c *code) inferSwitch(x *syntax.SwitchExpr, f fate) *DataClass {
	lintCases(c, &x.Switch)
	class := c.infer(x.Default, f)
	for _, arm := range x.Cases {
		class = commonType(class, c.infer(arm.Body, f))
	}
	return class
}

// lintCases checks the subject of a switch against its cases, and leaves the bodies alone.
func lintCases[Body syntax.Node](c *code, s *syntax.Switch[Body]) {
	subject := c.infer(s.Subject, used)
	for _, arm := range s.Cases {
		if value := c.infer(arm.Value, used); !c.types.fits(value, subject) {
			c.warn(topicTypes, arm.Value, "this case never matches: it is %s, and the switch is on %s", withArticle(value), withArticle(subject))
		}
	}
}

// condition lints a test, which may be nil.
func (c *code) condition(x syntax.Expr) {
	if literal, ok := x.(*syntax.Literal); ok && literal.Value.Kind == syntax.NilConstant {
		c.warn(topicTypes, x, "a condition must be a Boolean, and this is nil")
	}
	if class := c.infer(x, used); !c.types.fits(class, c.types.boolean) {
		c.warn(topicTypes, x, "a condition must be a Boolean, and this is %s", withArticle(class))
	}
}

// inferValue handles the expressions that do not pass their fate on to a part.
func (c *code) inferValue(x syntax.Expr, f fate) *DataClass {
	switch x := x.(type) {
	case *syntax.Literal:
		return c.types.ofConstant[x.Value.Kind]
	case *syntax.Name:
		return c.variable(x.Ident)
	case *syntax.Self:
		if c.data != nil && c.data.Super != nil {
			return c.data
		}
	case *syntax.CurrentTime:
		return c.types.real
	case *syntax.New:
		c.warnUnconstructed(x)
		return c.inferNew(x)
	case *syntax.Assign:
		return c.inferAssign(x)
	case *syntax.Call:
		c.lintEquation(x, f)
		return c.inferCall(x)
	}
	return nil
}

// variable notes the use of a variable, and returns its type.
func (c *code) variable(name syntax.Ident) *DataClass {
	i, ok := c.scope.find(name.Name)
	if !ok {
		return nil
	}
	c.scope.bindings[i].used = true
	return c.typeNamed(c.scope.bindings[i].Type)
}

func (c *code) inferAssign(x *syntax.Assign) *DataClass {
	var class *DataClass
	if made, ok := x.Value.(*syntax.New); ok {
		if class = c.inferNew(made); c.types.constructors[class] != nil {
			if c.unconstructed == nil {
				c.unconstructed = make(map[string][]*syntax.New)
			}
			c.unconstructed[x.Target.Name] = append(c.unconstructed[x.Target.Name], made)
		}
	} else {
		class = c.infer(x.Value, used)
	}
	c.expect(x.Value, class, c.variable(x.Target), "", x.Target.Name)
	return class
}

func (c *code) inferNew(x *syntax.New) *DataClass {
	class := c.typeNamed(x.Class)
	if class != nil && c.types.randomGenerator.includes(class) && !c.library && c.generator.Source == nil {
		c.generator = c.source.At(x.Span)
	}
	return class
}

func (c *code) warnUnconstructed(x *syntax.New) {
	if constructor := c.types.constructors[c.typeNamed(x.Class)]; constructor != nil {
		c.warn(topicAnnotation, x, "a new %s must first be set up by a method marked @Init, such as %s", x.Class.Name, constructor.Name.Name)
	}
}

// finish reports what could be known only at the end of the code.
func (c *code) finish() {
	for _, objects := range c.unconstructed {
		for _, made := range objects {
			c.warnUnconstructed(made)
		}
	}
}

func (c *code) inferCall(call *syntax.Call) *DataClass {
	s, reported := selector{name: call.Method.Name, inputs: len(call.Arguments)}, len(c.problems)
	f := c.types.families[s]
	if f == nil {
		return nil
	}
	if c.method == nil || dataSelector(c.method) != s {
		c.called[s] = true
	}
	if !c.library && (s == selector{name: "seed", inputs: 1} || s == selector{name: "randomiseSeed"}) {
		c.seeded = true
	}
	receiver := c.inferReceiver(call, f)
	method, result := receiver.lookup(s), f.result
	if method != nil {
		result = c.model.typeIn(method.Source, method.Result)
	} else if receiver != nil && !f.below(receiver) {
		result = nil
		c.warnNoMethod(call, receiver, s)
	}
	var argument *DataClass
	for i, x := range call.Arguments {
		if argument = c.infer(x, used); method != nil && !c.lintArgument(call, i, argument, method) {
			result = nil
		}
	}
	if c.lintPrecedence(call, receiver, argument, reported) {
		return nil
	}
	if method != nil && method.Native && isEquality(call) {
		c.lintEquality(call, receiver, argument)
	}
	return result
}

func (c *code) inferReceiver(call *syntax.Call, f *family) *DataClass {
	switch receiver := call.Receiver.(type) {
	case *syntax.New:
		if f.constructor {
			return c.inferNew(receiver)
		}
	case *syntax.Name:
		if f.constructor {
			delete(c.unconstructed, receiver.Name)
		}
	case *syntax.Self:
		if call.Super && c.data != nil {
			return c.data.Super
		}
	}
	return c.infer(call.Receiver, used)
}

func (c *code) warnNoMethod(call *syntax.Call, receiver *DataClass, s selector) {
	if c.wants(topicTypes) {
		c.warn(topicTypes, call.Method, "%s has no method %s with %s%s", receiver.Name, s.name, dataArity(s), c.suggestMethod(s, receiver.selectors, dataArity))
	}
}

// lintArgument reports whether the type of an argument fits its parameter, and warns if not.
func (c *code) lintArgument(call *syntax.Call, i int, got *DataClass, method *DataMethod) bool {
	wanted := c.model.typeIn(method.Source, method.Parameters[i].Type)
	switch t := &c.types; {
	case t.fits(got, wanted):
		return true
	case method.Native && t.isNumber(got) && wanted == method.Class && t.isNumber(wanted):
		wider := wanted
		if wider == t.integer {
			wider = got
		}
		c.warn(topicTypes, call.Method, "%s cannot mix %s with %s: convert one with as%s, or write a constant like %s",
			call.Method.Name, withArticle(wanted), withArticle(got), wider.Name, primitiveExample[wider.Name])
	case call.Operator:
		c.warn(topicTypes, call.Arguments[i], "%s on %s needs %s, but gets %s%s",
			call.Method.Name, withArticle(method.Class), withArticle(wanted), withArticle(got), c.conversion(got, wanted))
	default:
		c.expect(call.Arguments[i], got, wanted, "parameter ", method.Parameters[i].Name.Name+" of "+call.Method.Name)
	}
	return false
}
