package sequence

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"sojourn/editor/internal/draft"
	"sojourn/engine/syntax"
)

// A role is what one process of a new class does in the scenario.
type role struct {
	at         path
	script     *script
	statements []string
	uses       map[draft.Message]bool
	holds      map[string]string // the value in each variable, or received
	clock      moment            // of its last message
	isAdrift   bool              // the model's own processes have had a say in when that was
}

// received stands for the value of a name that came in a message.
const received = ""

// A script is the roles of one new class, with the variables that they share.
type script struct {
	class     string
	roles     []*role
	variables []string
	classOf   map[string]string
	spares    []string        // variables for the values that the scenario does not name
	reserved  map[string]bool // the names that the scenario uses
}

// addBehaviour writes the methods of the new classes.
func (g *generator) addBehaviour(hops []hop, moments []moment, v *values) error {
	scripts, roles := g.castRoles(v)
	for i, h := range hops {
		sender, receiver := roles[h.sender.at.String()], roles[h.receiver.at.String()]
		keepTime(sender, receiver, moments[i], h.Time)
		if sender != nil {
			sender.send(h, v)
		}
		if receiver != nil {
			receiver.receive(h, v, v.conditions[i])
		}
	}
	for _, s := range scripts {
		if err := g.write(s); err != nil {
			return err
		}
	}
	return nil
}

func (g *generator) castRoles(v *values) (scripts []*script, roles map[string]*role) {
	reserved := make(map[string]bool)
	for u := range v.named {
		reserved[u.name] = true
	}
	roles = make(map[string]*role)
	for _, p := range slices.Concat(g.processes...) {
		if !g.isFresh(p) {
			continue
		}
		class := g.classAt(p).name
		i := slices.IndexFunc(scripts, func(s *script) bool { return s.class == class })
		if i < 0 {
			i, scripts = len(scripts), append(scripts, &script{class: class, classOf: make(map[string]string), reserved: reserved})
		}
		r := &role{at: p, script: scripts[i], uses: make(map[draft.Message]bool), holds: make(map[string]string), clock: moment{time: new(big.Rat)}}
		roles[p.String()], scripts[i].roles = r, append(scripts[i].roles, r)
	}
	return scripts, roles
}

// keepTime makes one side of a message wait for its moment, since the other then waits too. A side is nil if the model had it.
func keepTime(sender, receiver *role, at moment, written string) {
	sides := slices.DeleteFunc([]*role{sender, receiver}, func(r *role) bool { return r == nil })
	isAdrift := len(sides) < 2 || sender.isAdrift || receiver.isAdrift
	if len(sides) > 0 && !slices.ContainsFunc(sides, func(r *role) bool { return !r.clock.isBefore(at) }) {
		sides[0].waitFor(at, written != "" && !strings.HasPrefix(written, "+"))
	}
	for _, r := range sides {
		r.clock, r.isAdrift = at, isAdrift
	}
}

func (r *role) waitFor(at moment, isAbsolute bool) {
	length, _ := new(big.Rat).Sub(at.time, r.clock.time).Float64()
	rounds := at.round
	switch until, _ := at.time.Float64(); {
	case length == 0:
		rounds -= r.clock.round
	case r.isAdrift && isAbsolute:
		r.do("if currentTime < %[1]s then delay %[1]s - currentTime fi", realText(until))
	default:
		r.do("delay %s", realText(length))
	}
	for range rounds {
		r.do("delay 0.0")
	}
}

func (r *role) do(format string, arguments ...any) {
	r.statements = append(r.statements, fmt.Sprintf(format, arguments...))
}

// need makes sure that a variable has its value.
func (r *role) need(name string, d datum) {
	if has, ok := r.holds[name]; !ok || has != received && has != d.text {
		r.script.declare(name, d.class)
		r.holds[name] = d.text
		r.do("%s := %s", name, d.text)
	}
}

func (r *role) send(h hop, v *values) {
	arguments := slices.Clone(h.Arguments)
	for i, text := range arguments {
		if d := v.argument(h, i); syntax.IsName(text) {
			r.need(text, d)
		} else {
			arguments[i] = d.text
		}
	}
	r.pass(h.sender, strings.Join(arguments, ", "))
}

func (r *role) receive(h hop, v *values, c condition) {
	var targets []string
	for i, text := range h.Arguments {
		class := v.argument(h, i).class
		if !syntax.IsName(text) || slices.Contains(targets, text) {
			text = r.script.spare(v.signature(h)[i], targets)
		} else {
			r.script.declare(text, class)
			r.holds[text] = received
		}
		targets = append(targets, text)
	}
	for _, u := range c.unknowns {
		r.need(u.name, v.named[u])
	}
	inside := strings.Join(targets, ", ")
	if canBeReceptionCondition(c.tree) {
		inside = strings.TrimSpace(inside + " | " + withoutComments(h.Condition))
	}
	r.pass(h.receiver, inside)
}

// pass adds a send or a receive.
func (r *role) pass(s stand, inside string) {
	if r.uses[s.signature()] = true; inside != "" {
		inside = "(" + inside + ")"
	}
	r.do("%s%s", s.signature(), inside)
}

func canBeReceptionCondition(x syntax.Expr) bool {
	can := x != nil
	syntax.Walk(x, func(n syntax.Node) bool {
		switch n.(type) {
		case *syntax.CurrentTime, *syntax.Self:
			can = false
		}
		return can
	})
	return can
}

// withoutComments cuts an expression off after its last token, so that no comment swallows what follows it.
func withoutComments(expression string) string {
	tokens := syntax.Tokens(syntax.NewSource("", expression))
	return expression[:tokens[len(tokens)-1].End]
}

func (s *script) declare(name, class string) {
	if s.classOf[name] == "" {
		s.variables = append(s.variables, name)
	}
	s.classOf[name] = widen(s.classOf[name], class)
}

func (s *script) freeName(name string) string {
	return draft.Unique(name, func(n string) bool { return s.reserved[n] || s.classOf[n] != "" })
}

// spare returns a variable of a class that is not among those taken.
func (s *script) spare(class string, taken []string) string {
	for _, name := range s.spares {
		if s.classOf[name] == class && !slices.Contains(taken, name) {
			return name
		}
	}
	name := s.freeName("Value")
	s.declare(name, class)
	s.spares = append(s.spares, name)
	return name
}

func (r *role) body() string {
	if len(r.statements) == 0 {
		return "\tskip"
	}
	return "\t" + strings.Join(r.statements, ";\n\t")
}

// write gives a new class its variables and methods. If its instances do different things, a parameter says which does what.
func (g *generator) write(s *script) error {
	process, err := g.draft.Process(s.class)
	if err != nil {
		return err
	}
	for _, name := range s.variables {
		process.EnsureVariable(name, s.classOf[name])
	}
	process.RemoveMethod(process.Decl().Methods[0])
	if !slices.ContainsFunc(s.roles, func(r *role) bool { return r.body() != s.roles[0].body() }) {
		process.AddMethod("Run()()\n"+s.roles[0].body(), "")
		return nil
	}
	parameter := s.freeName("Role")
	process.File.Apply(process.File.Parameters(process.Decl().Name, nil).Append(parameter + " : String")...)
	var cases, methods, names []string
	g.refresh()
	for i, r := range s.roles {
		if len(r.uses) < len(process.Decl().Messages) {
			g.excuse(r.at)
		}
		if twin := slices.IndexFunc(s.roles[:i], func(other *role) bool { return g.instance(other.at) == g.instance(r.at) }); twin >= 0 {
			if s.roles[twin].body() == r.body() {
				continue
			}
			return fmt.Errorf("%s and %s are one instance in the cluster class %s, so they cannot do different things",
				s.roles[twin].at, r.at, g.classAt(r.at.parent()).name)
		}
		name := draft.Unique(r.at.last().name, func(n string) bool { return slices.Contains(names, n) })
		names, cases = append(names, name), append(cases, fmt.Sprintf("\n\t\tcase %q then Play%[1]s()()", name))
		methods = append(methods, "Play"+name+"()()\n"+r.body())
		g.assignRole(r.at, fmt.Sprintf("%s := %q", parameter, name))
	}
	process.AddMethod("Run()()\n\tswitch "+parameter+" do"+strings.Join(cases, "")+"\n\tod", "")
	for _, method := range methods {
		process.AddMethod(method, "")
	}
	return nil
}

// assignRole gives an instance its argument.
func (g *generator) assignRole(p path, argument string) {
	f := g.draft.FileOf(g.classAt(p.parent()).file.Source)
	f.Apply(f.Arguments(g.instance(p)).Append(argument)...)
	g.refresh()
}

// excuse silences the warnings about the ports and messages that only other roles use,
// at an instance and at the new clusters around it.
func (g *generator) excuse(p path) {
	for ; len(p) > 0 && slices.Contains(g.made.classes, g.classAt(p).name); p = p.parent() {
		if in := g.instance(p); len(in.Annotations) == 0 {
			f := g.draft.FileOf(g.classAt(p.parent()).file.Source)
			f.Apply(f.CommentAbove(in.Start, []string{`@SuppressWarnings("unconnected")`}))
			g.refresh()
		}
	}
}
