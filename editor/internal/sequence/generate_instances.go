package sequence

import (
	"fmt"
	"slices"
	"strings"

	"sojourn/editor/internal/draft"
)

// addInstances makes sure that every lifeline exists, and has a process for each of its messages.
func (g *generator) addInstances() error {
	g.refresh()
	for i := range g.paths {
		for depth := 0; ; depth++ {
			// The cluster that was just added may be of a class that rules the next step out.
			if err := g.lifelineProblem(i); err != nil {
				return err
			} else if depth == len(g.paths[i]) {
				break
			}
			if p := g.paths[i][:depth+1]; g.instance(p) == nil {
				if err := g.addInstance(p, g.wantedClass(p)); err != nil {
					return err
				}
			} else if g.classAt(p) == nil {
				return fmt.Errorf("%s is of the class %s, which does not exist", p, g.instance(p).Class.Name)
			}
		}
	}
	for _, e := range g.scenario.Messages {
		if err := g.addActor(e.From, offerOf(e, true)); err != nil {
			return err
		}
		if err := g.addActor(e.To, offerOf(e, false)); err != nil {
			return err
		}
	}
	return nil
}

// wantedClass returns the class that a lifeline gives an instance. One without a lifeline lends its class its own name.
func (g *generator) wantedClass(p path) string {
	if i := indexOfLifeline(g.scenario, p.String()); i >= 0 {
		return g.className(i)
	}
	return p.last().name
}

// hasLifelinesInside reports whether a new class must be a cluster class.
func (g *generator) hasLifelinesInside(class string) bool {
	for _, p := range g.paths {
		for depth := 1; depth < len(p); depth++ {
			if g.instance(p[:depth]) == nil && g.wantedClass(p[:depth]) == class {
				return true
			}
		}
	}
	return false
}

func (g *generator) addInstance(p path, className string) error {
	holder := ""
	if len(p) > 1 {
		holder = g.classAt(p.parent()).name
	}
	f, err := g.draft.Writable(holder)
	if err == nil {
		err = draft.CheckName(className)
	}
	if err != nil {
		return err
	}
	if g.classes[className] == nil {
		// The class goes before the cluster that uses it, so that an imported file still serves other models.
		text := draft.ClusterText(f, className)
		if !g.hasLifelinesInside(className) {
			text, g.fresh[className] = draft.ProcessText(f, className), true
		}
		f.Define(g.classes[holder].cluster.Span, text)
		g.draft.DropSheets(className)
		g.made.classes = append(g.made.classes, className)
		g.refresh()
	}
	if g.contains(g.classes[className], g.classes[holder], map[*class]bool{}) {
		return fmt.Errorf("%s cannot be of the class %s, since a cluster cannot contain itself", p, className)
	}
	var arguments []string
	for _, def := range slices.Backward(g.draft.Definitions().Lineage(draft.ClassName{Name: className})) {
		for _, parameter := range def.Parameters() {
			value := g.draft.ValueFor(parameter.Type.Name)
			arguments = append(arguments, parameter.Name.Name+" := "+value)
			g.remark("The parameters of %s have default values.", p)
		}
	}
	f.Apply(f.Instances(g.classes[holder].cluster).Append(fmt.Sprintf("%s : %s(%s)", p.last().name, className, strings.Join(arguments, ", ")))...)
	g.made.instances++
	g.refresh()
	_, err = f.Edits()
	return err
}

// contains reports whether a class is another, or has an instance of it at any depth.
func (o *outline) contains(outer, inner *class, seen map[*class]bool) bool {
	if outer == inner || !outer.isCluster() || seen[outer] {
		return outer == inner
	}
	seen[outer] = true
	for _, in := range outer.cluster.Instances {
		if o.contains(o.classes[in.Class.Name], inner, seen) {
			return true
		}
	}
	return false
}

// addActor gives a cluster a new process for the messages that none of its own offers, since a cluster has no behaviour.
func (g *generator) addActor(instance string, wanted offer) error {
	i := indexOfLifeline(g.scenario, instance)
	p, cluster := g.paths[i], g.classAt(g.paths[i])
	if !cluster.isCluster() || len(g.stands(g.processes[i], wanted.is)) > 0 || slices.ContainsFunc(g.processes[i], g.isFresh) {
		return nil
	}
	name := draft.Unique("Actor", func(n string) bool { return cluster.instance(n) != nil })
	class := draft.Unique(cluster.name+"Actor", func(n string) bool { return g.classes[n] != nil })
	return g.addInstance(p.child(step{name: name}), class)
}
