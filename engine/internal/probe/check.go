package probe

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/compile"
	"sojourn/engine/internal/spell"
	"sojourn/engine/syntax"
)

// A Plan is a probe that fits the classes of a model. It is read-only, so runs share it.
type Plan struct {
	Name string
	*Spec
	Instance string // the process that has the variable, if the subject is one

	slot   int
	fields []string
}

// Blame puts the probe's name before an error.
func Blame(name string, err error) error { return fmt.Errorf("probe %s: %w", name, err) }

// NewPlan checks a spec against a system. Only the counts of multiples are left for the run to check.
func NewPlan(name string, spec *Spec, classes *check.Model, system *compile.Cluster) (*Plan, error) {
	p := &Plan{Name: name, Spec: spec}
	for _, s := range spec.Subjects {
		check := p.checkMessage
		if s.IsVariable() {
			check = p.checkVariable
		}
		if err := check(s, classes, &compile.Part{Cluster: system}); err != nil {
			return nil, Blame(name, fmt.Errorf("%s: %w", s, err))
		}
	}
	return p, nil
}

func one(name string) iter.Seq[string] { return slices.Values([]string{name}) }

// hint suggests the nearest name, or else lists the first few.
func hint(name string, names iter.Seq[string], before string) string {
	const most = 12
	list := slices.Compact(slices.Sorted(names))
	if near := spell.Suggest(name, names); near != "" || len(list) == 0 {
		return near
	}
	if len(list) > most {
		list = append(list[:most], "...")
	}
	return "; " + before + " " + strings.Join(list, ", ")
}

func title(part *compile.Part) string {
	if part.Name == "" {
		return "the system"
	}
	return part.Name
}

// enter finds a part of a cluster by a step such as Stage or Stage[2].
func enter(outer *compile.Part, step string) (*compile.Part, error) {
	if outer.Cluster == nil {
		return nil, fmt.Errorf("%s is a process, so it holds no instance %s", outer.Name, step)
	}
	name, indices, isCopy := strings.Cut(step, "[")
	var names []string
	for i := range outer.Cluster.Parts {
		switch part := &outer.Cluster.Parts[i]; {
		case part.Name != name:
			names = append(names, part.Name)
		case isCopy && len(part.Counts) == 0:
			return nil, fmt.Errorf("%s is no multiple, so it takes no index", name)
		case isCopy && strings.Count(indices, ",")+1 != len(part.Counts):
			return nil, fmt.Errorf("a copy of %s is written like %s", name, firstCopy(part))
		default:
			return part, nil
		}
	}
	return nil, fmt.Errorf("%s has no instance %s%s", title(outer), name, hint(name, slices.Values(names), "it has"))
}

func firstCopy(part *compile.Part) string {
	return part.Name + "[1" + strings.Repeat(",1", len(part.Counts)-1) + "]"
}

func (p *Plan) checkVariable(s Subject, classes *check.Model, part *compile.Part) (err error) {
	steps, taken := strings.Split(s.Path, "."), 0
	for ; part.Cluster != nil && taken < len(steps); taken++ {
		if part, err = enter(part, steps[taken]); err != nil {
			return err
		} else if len(part.Counts) > 0 && steps[taken] == part.Name {
			return fmt.Errorf("%s is a multiple: name one copy, such as %s", part.Name, firstCopy(part))
		}
	}
	if part.Cluster != nil {
		return fmt.Errorf("%s is a cluster, and only a process has variables", part.Name)
	}
	variables := slices.Concat(part.Process.Parameters, part.Process.Variables)
	if taken == len(steps) {
		return fmt.Errorf("name a variable of %s%s", part.Name, hint("", namesOf(variables), "it has"))
	}
	name := steps[taken]
	if p.slot = slices.IndexFunc(variables, func(v syntax.Variable) bool { return v.Name.Name == name }); p.slot < 0 {
		return fmt.Errorf("%s has no variable %s%s", part.Name, name, hint(name, namesOf(variables), "it has"))
	}
	p.Instance, p.fields = strings.Join(steps[:taken], "."), steps[taken+1:]
	return checkType(classes, variables[p.slot].Type.Name, p.fields, false)
}

func namesOf(variables []syntax.Variable) iter.Seq[string] {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name.Name
	}
	return slices.Values(names)
}

func (p *Plan) checkMessage(s Subject, classes *check.Model, part *compile.Part) (err error) {
	for step := range strings.FieldsFuncSeq(s.Path, func(c rune) bool { return c == '.' }) {
		if part, err = enter(part, step); err != nil {
			return err
		}
	}
	ports := portsOf(part)
	port := slices.Index(ports, s.Port)
	if port < 0 {
		return fmt.Errorf("%s has no port %s%s", title(part), s.Port, hint(s.Port, slices.Values(ports), "it has"))
	}
	var passing []string
	arity := -1
	for _, u := range usesBehind(part, port, make(map[clusterPort]bool)) {
		for _, isSent := range []bool{true, false} {
			if u.Goes(isSent) {
				passing = append(passing, s.Port+direction(isSent)+u.Name)
			}
		}
		if u.Name == s.Message && u.Goes(s.IsSent) {
			arity = max(arity, u.Arity)
		}
		if s.Parameter > 0 && s.Matches(u.Use) {
			if err = checkType(classes, u.declaredType(s), s.Fields, p.isLatency()); err == nil {
				return nil
			}
		}
	}
	wanted := s.Port + direction(s.IsSent) + s.Message
	switch {
	case arity < 0:
		return fmt.Errorf("%s has no message %s%s", title(part), wanted, hint(wanted, slices.Values(passing), "it has"))
	case arity < s.Parameter:
		return fmt.Errorf("%s has no parameter %d, since it has %d", s.Message, s.Parameter, arity)
	}
	return err
}

// Matches reports whether a use of a port can give the subject. It does not look at which port that is.
func (s Subject) Matches(u compile.Use) bool {
	return u.Name == s.Message && u.Arity >= s.Parameter && use{Use: u}.Goes(s.IsSent)
}

func portsOf(part *compile.Part) (names []string) {
	if part.Process != nil {
		return part.Process.Ports
	}
	for _, port := range part.Cluster.Decl.Ports {
		names = append(names, port.Name)
	}
	return names
}

type use struct {
	compile.Use
	class *compile.Process
}

// Goes reports whether the message is sent, or else whether it is received.
func (u use) Goes(isSent bool) bool { return isSent && u.Sent || !isSent && u.Received }

func (u use) declaredType(s Subject) string {
	for _, m := range u.class.Messages {
		if m.Port.Name == u.Port && m.Message.Name == u.Name && m.Send == s.IsSent && len(m.Types) == u.Arity {
			return m.Types[s.Parameter-1].Name
		}
	}
	return "Object"
}

type clusterPort struct {
	cluster *compile.Cluster
	port    int
}

// usesBehind returns what a process does with a port, or the processes that a cluster's port leads to.
func usesBehind(part *compile.Part, port int, seen map[clusterPort]bool) (uses []use) {
	if part.Process != nil {
		for _, u := range part.Process.Uses {
			if u.PortIndex == port {
				uses = append(uses, use{u, part.Process})
			}
		}
		return uses
	}
	if seen[clusterPort{part.Cluster, port}] {
		return nil
	}
	seen[clusterPort{part.Cluster, port}] = true
	for _, channel := range part.Cluster.Channels {
		if !slices.ContainsFunc(channel.Ends, func(e compile.ChannelEnd) bool { return e.Part == compile.Outer && e.Port == port }) {
			continue
		}
		for _, end := range channel.Ends {
			if end.Part != compile.Outer {
				uses = append(uses, usesBehind(&part.Cluster.Parts[end.Part], end.Port, seen)...)
			}
		}
	}
	return uses
}

var (
	measurable = []string{"Integer", "Real", "Float", "Boolean", "Array", "Collection"}
	keys       = []string{"Integer", "Real", "Float", "Boolean", "Char", "String"}
)

// checkType follows fields from a declared class. Any subclass may turn up, so it refuses only what none of them allows.
func checkType(classes *check.Model, declared string, fields []string, isKey bool) error {
	class := classes.DataClassNamed(declared)
	if class == nil || class.Super == nil {
		return nil
	}
	var variables []syntax.Variable
	for _, c := range classes.Data {
		if descends(c, func(ancestor *check.DataClass) bool { return ancestor == class }) {
			variables = append(variables, c.Fields...)
		}
	}
	if len(fields) > 0 {
		err := fmt.Errorf("the class %s has no variable %s%s", declared, fields[0], hint(fields[0], namesOf(variables), "it has"))
		for _, v := range variables {
			if v.Name.Name == fields[0] && err != nil {
				err = checkType(classes, v.Type.Name, fields[1:], isKey)
			}
		}
		return err
	}
	allowed := measurable
	if isKey {
		allowed = keys
	}
	if descends(class, func(c *check.DataClass) bool { return c.Builtin && slices.Contains(allowed, c.Name) }) {
		return nil
	}
	return unfit("it is declared "+declared, namesOf(variables), isKey)
}

// descends looks at a class and its ancestors below Object.
func descends(class *check.DataClass, from func(*check.DataClass) bool) bool {
	for ; class.Super != nil; class = class.Super {
		if from(class) {
			return true
		}
	}
	return false
}

func unfit(what string, fields iter.Seq[string], isKey bool) error {
	needed := "only a number, a Boolean or a collection can be measured"
	if isKey {
		needed = "only a number, a Boolean, a Char or a String can pair messages"
	}
	return fmt.Errorf("%s, and %s%s", what, needed, hint("", fields, "add one of its variables:"))
}
