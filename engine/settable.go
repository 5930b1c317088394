package engine

import (
	"os"
	"slices"
	"strconv"

	"sojourn/engine/internal/compile"
	"sojourn/engine/syntax"
)

// A Settable is a name that a [Setting] can have.
type Settable struct {
	Name   string
	Type   string // the declared class; "" for a ${NAME} constant
	Value  string // the expression in the model, or a constant's text in the environment; "" if there is none
	Within string // for a number inside an argument, that whole expression
}

// Settables lists the constants, the system's parameters and then those of the instances, a multiple once for all its copies.
// A parameter that takes an object, such as a distribution, is followed by the numbers inside its argument.
// It stops after 10,000 instances, and is empty for a model with errors. For a TOML model it lists the parameters.
func (m *Model) Settables() (list []Settable) {
	const mostInstances = 10_000
	if m.HasErrors() {
		return nil
	} else if m.drawn != nil {
		return m.drawn.settables()
	}
	for _, c := range m.program().Constants {
		list = append(list, Settable{Name: c.Name, Value: os.Getenv(c.Name)})
	}
	if m.System() == nil {
		return list
	}
	for _, p := range m.System().Decl.Parameters {
		list = append(list, Settable{Name: p.Name.Name, Type: p.Type.Name})
	}
	visited := 0
	var visit func(prefix string, in *Cluster)
	visit = func(prefix string, in *Cluster) {
		for _, instance := range in.Instances {
			if visited++; visited > mostInstances {
				return
			}
			for _, p := range instance.Of.Parameters {
				s := Settable{Name: prefix + instance.Name + "." + p.Name, Type: p.Type}
				if i := slices.IndexFunc(instance.Arguments, func(a Argument) bool { return a.Name == p.Name }); i >= 0 {
					s.Value = instance.Arguments[i].Text
				}
				list = append(append(list, s), numbersInside(s, in, instance.Name, p.Name)...)
			}
			if instance.Inside != nil {
				visit(prefix+instance.Name+".", instance.Inside)
			}
		}
	}
	visit("", m.System())
	return list
}

func numbersInside(whole Settable, in *Cluster, instance, parameter string) (list []Settable) {
	if slices.Contains(literalClasses, whole.Type) || whole.Type == "String" {
		return nil
	}
	declared := in.Decl.Instances[slices.IndexFunc(in.Decl.Instances, func(d *syntax.Instance) bool { return d.Name.Name == instance })]
	for _, argument := range declared.Arguments {
		if argument.Name.Name != parameter {
			continue
		}
		for i, number := range compile.NumbersIn(argument.Value) {
			list = append(list, Settable{
				Name: whole.Name + "." + strconv.Itoa(i+1), Type: number.Value.Kind.String(),
				Value: in.Source.Text[number.Start:number.End], Within: whole.Value,
			})
		}
	}
	return list
}

func (m *Model) settableNames(yield func(string) bool) {
	for _, s := range m.Settables() {
		if !yield(s.Name) {
			return
		}
	}
}
