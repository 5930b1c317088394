package draft

import (
	"cmp"
	"slices"
	"strings"

	"sojourn/engine/syntax"
)

// The checker infers classes from declarations. This goes the other way, from code to the declarations that it lacks.
// What a slot is given decides its class; only if that says nothing does what is asked of it count.
// The class "" is unknown.

// A slot is an instance variable, or a parameter of a message.
type slot struct {
	variable string
	message  Message
	index    int
}

type inference struct {
	process *Process
	all     Definitions
	lineage []*syntax.ProcessClass
	locals  []syntax.Variable // of the method being read

	declared     map[slot]string
	given, asked map[slot]string
	guessed      map[slot]string // from asked, for those that are given nothing
	delays       []slot          // either kind of number will do for these
	peers        map[Message][]string
	changed      bool

	variables []string // in order of first use, like messages
	messages  []Message
}

func (p *Process) infer(all Definitions) *inference {
	in := &inference{
		process: p, all: all.WithLibraries(), lineage: Processes(all.Lineage(ClassName{Name: p.name})),
		declared: map[slot]string{}, given: map[slot]string{}, asked: map[slot]string{}, guessed: map[slot]string{}, peers: map[Message][]string{},
	}
	if len(in.lineage) == 0 {
		return in
	}
	for _, c := range in.lineage {
		for _, v := range slices.Concat(c.Parameters, c.Variables) {
			in.declared[slot{variable: v.Name.Name}] = v.Type.Name
		}
		for _, s := range c.Messages {
			for i, class := range s.Types {
				in.declared[slot{message: MessageOf(s), index: i}] = class.Name
			}
		}
	}
	// A class only ever widens, and a slot is guessed once, so this ends.
	for in.changed = true; in.changed || in.guess(); {
		in.changed = false
		for _, b := range BodiesOf(in.lineage[0]) {
			in.locals = b.Locals
			syntax.Walk(b.Code, in.visit)
		}
	}
	return in
}

// guess settles the slots that are given nothing, and reports whether there were any.
func (in *inference) guess() (guessed bool) {
	settle := func(s slot, class string) {
		if in.classOf(s) == "" {
			in.guessed[s], guessed = class, true
		}
	}
	for s, class := range in.asked {
		settle(s, class)
	}
	if !guessed {
		for _, s := range in.delays {
			settle(s, "Real")
		}
	}
	return guessed
}

func (in *inference) classOf(s slot) string {
	return cmp.Or(in.declared[s], in.given[s], in.guessed[s])
}

// settled returns the class to declare. A message is declared as its other end has it, if that fits.
func (in *inference) settled(s slot) string {
	class := in.classOf(s)
	if s.variable == "" && in.asked[s] != "" && in.isA(class, in.asked[s]) && in.asked[s] != "Object" {
		return in.asked[s]
	}
	return cmp.Or(class, "Object")
}

// note widens what is known of a slot.
func (in *inference) note(known map[slot]string, s slot, class string) {
	if _, exists := in.all[ClassName{true, class}]; !exists || class == "Nil" || s == (slot{}) {
		return
	}
	if class = in.common(known[s], class); class != known[s] {
		known[s], in.changed = class, true
	}
}

// ask notes that an expression should be of a class.
func (in *inference) ask(x syntax.Expr, class string) {
	switch x := x.(type) {
	case *syntax.Name:
		if class != "Object" {
			in.note(in.asked, in.slotOf(x.Ident), class)
		}
	case *syntax.Sequence:
		in.ask(x.List[len(x.List)-1], class)
	case *syntax.Call:
		if x.Operator && strings.Contains("+-*/&|", x.Method.Name) {
			in.ask(x.Receiver, class)
		}
	}
}

// slotOf returns the zero slot for a local variable.
func (in *inference) slotOf(name syntax.Ident) slot {
	if IndexOfVariable(in.locals, name.Name) >= 0 {
		return slot{}
	}
	return slot{variable: name.Name}
}

func (in *inference) variable(name syntax.Ident) string {
	if i := IndexOfVariable(in.locals, name.Name); i >= 0 {
		return in.locals[i].Type.Name
	}
	return in.classOf(in.slotOf(name))
}

func (in *inference) visit(n syntax.Node) bool {
	for _, v := range VariablesAt(n) {
		if in.slotOf(v) != (slot{}) && !slices.Contains(in.variables, v.Name) {
			in.variables = append(in.variables, v.Name)
		}
	}
	if m, ok := MessageIn(n); ok {
		in.exchange(m, n)
	}
	in.ask(testOf(n), "Boolean")
	switch n := n.(type) {
	case *syntax.Assign:
		in.note(in.given, in.slotOf(n.Target), in.value(n.Value))
		in.ask(n.Value, in.variable(n.Target))
	case *syntax.Delay:
		if name, ok := n.Length.(*syntax.Name); ok && in.slotOf(name.Ident) != (slot{}) {
			in.delays = append(in.delays, in.slotOf(name.Ident))
		}
	case *syntax.SwitchStmt:
		for _, arm := range n.Cases {
			in.ask(n.Subject, in.value(arm.Value))
		}
	case *syntax.ProcessCall:
		in.processCall(n)
	case *syntax.Call:
		in.dataCall(n)
	}
	return true
}

func testOf(n syntax.Node) syntax.Expr {
	switch n := n.(type) {
	case *syntax.Guard:
		return n.Test
	case *syntax.IfStmt:
		return n.Test
	case *syntax.IfExpr:
		return n.Test
	case *syntax.WhileStmt:
		return n.Test
	case *syntax.WhileExpr:
		return n.Test
	case *syntax.Receive:
		return n.Condition
	}
	return nil
}

func (in *inference) exchange(m Message, n syntax.Node) {
	if !slices.Contains(in.messages, m) {
		in.messages, in.peers[m] = append(in.messages, m), in.process.peerTypes(m)
	}
	for i := range m.Arity {
		s, peer := slot{message: m, index: i}, ""
		if types := in.peers[m]; types != nil && types[i] != "Object" {
			peer = types[i]
		}
		switch n := n.(type) {
		case *syntax.Send:
			in.note(in.given, s, in.value(n.Arguments[i]))
			in.note(in.asked, s, peer)
			in.ask(n.Arguments[i], cmp.Or(in.declared[s], peer))
		case *syntax.Receive:
			in.note(in.given, s, cmp.Or(peer, in.variable(n.Targets[i])))
			if class := cmp.Or(in.declared[s], peer); class != "Object" {
				in.note(in.given, in.slotOf(n.Targets[i]), class)
			}
		}
	}
}

func (in *inference) processCall(call *syntax.ProcessCall) {
	for _, c := range in.lineage {
		if i := slices.IndexFunc(c.Methods, func(m *syntax.ProcessMethod) bool { return Calls(call, m) }); i >= 0 {
			for n, v := range c.Methods[i].Inputs {
				in.ask(call.Inputs[n], v.Type.Name)
			}
			for n, v := range c.Methods[i].Outputs {
				in.note(in.given, in.slotOf(call.Outputs[n]), v.Type.Name)
			}
			return
		}
	}
}

// Calls reports whether a call has the name and the numbers of inputs and outputs of a method.
func Calls(call *syntax.ProcessCall, m *syntax.ProcessMethod) bool {
	return m.Name.Name == call.Method.Name && len(m.Inputs) == len(call.Inputs) && len(m.Outputs) == len(call.Outputs)
}

func (in *inference) dataCall(call *syntax.Call) {
	receiver := in.value(call.Receiver)
	switch {
	case call.Operator && len(call.Arguments) == 1:
		// Numbers of different classes do not mix, so both sides should be alike.
		in.ask(call.Receiver, in.value(call.Arguments[0]))
		if _, plain := plainValues[receiver]; plain {
			in.ask(call.Arguments[0], receiver)
		}
	case call.Method.Name == "!":
		in.ask(call.Receiver, "Boolean")
	default:
		if m := in.method(receiver, call); m != nil {
			for i, p := range m.Parameters {
				in.ask(call.Arguments[i], p.Type.Name)
			}
		}
	}
}

// value returns the class of an expression. For one that is declared as Object it is unknown.
func (in *inference) value(x syntax.Expr) (class string) {
	switch x := x.(type) {
	case *syntax.Literal:
		if x.Value.Kind != syntax.NilConstant {
			class = x.Value.Kind.String()
		}
	case *syntax.Name:
		class = in.variable(x.Ident)
	case *syntax.CurrentTime:
		class = "Real"
	case *syntax.New:
		class = x.Class.Name
	case *syntax.Assign:
		class = in.value(x.Value)
	case *syntax.Sequence:
		class = in.value(x.List[len(x.List)-1])
	case *syntax.IfExpr:
		class = in.common(in.value(x.Then), in.value(x.Else))
	case *syntax.SwitchExpr:
		class = in.value(x.Default)
		for _, arm := range x.Cases {
			class = in.common(class, in.value(arm.Body))
		}
	case *syntax.Call:
		class = in.result(x)
	}
	if class == "Object" {
		return ""
	}
	return class
}

func (in *inference) result(call *syntax.Call) string {
	receiver := in.value(call.Receiver)
	m := in.method(receiver, call)
	switch {
	case m == nil:
		return in.agreedResult(call)
	case in.isA(receiver, m.Result.Name) && returnsSelf(m):
		return receiver
	}
	return m.Result.Name
}

func returnsSelf(m *syntax.DataMethod) bool {
	last := m.Body
	if s, ok := last.(*syntax.Sequence); ok {
		last = s.List[len(s.List)-1]
	}
	if r, ok := last.(*syntax.Return); ok {
		last = r.Value
	}
	_, self := last.(*syntax.Self)
	return self || m.Native && m.Result.Name != "Object"
}

// agreedResult returns the class that all the methods that a call could mean give, such as Boolean for isEmpty.
func (in *inference) agreedResult(call *syntax.Call) (class string) {
	for _, def := range in.all {
		if m := methodFor(def, call); m != nil && class != "" && class != m.Result.Name {
			return ""
		} else if m != nil {
			class = m.Result.Name
		}
	}
	return class
}

func (in *inference) method(receiver string, call *syntax.Call) *syntax.DataMethod {
	for _, def := range in.all.Lineage(ClassName{true, receiver}) {
		// A model's own declaration of a basic class only adds to the built-in one.
		if m := cmp.Or(methodFor(def, call), methodFor(libraryClasses()[def.ClassName], call)); m != nil {
			return m
		}
	}
	return nil
}

func methodFor(def Definition, call *syntax.Call) *syntax.DataMethod {
	if c, ok := def.Node.(*syntax.DataClass); ok {
		for _, m := range c.Methods {
			if m.Name.Name == call.Method.Name && len(m.Parameters) == len(call.Arguments) {
				return m
			}
		}
	}
	return nil
}

func (in *inference) isA(class, super string) bool {
	return class == super || super == "Object" ||
		slices.ContainsFunc(in.all.Lineage(ClassName{true, class}), func(def Definition) bool { return def.Name == super })
}

// fits reports whether one value could be of both classes.
func (in *inference) fits(a, b string) bool { return in.isA(a, b) || in.isA(b, a) }

// common returns the nearest class that both are, and the other for one that is unknown.
func (in *inference) common(a, b string) string {
	if a == "" || b == "" || in.isA(b, a) {
		return cmp.Or(a, b)
	}
	for _, def := range in.all.Lineage(ClassName{true, a}) {
		if in.isA(b, def.Name) {
			return def.Name
		}
	}
	return "Object"
}
