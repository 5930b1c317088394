package edit

import (
	"cmp"
	"fmt"
	"slices"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A renaming gives the names under which a model has the classes that it took over.
type renaming map[className]string

func (r renaming) of(class className) string { return cmp.Or(r[class], class.name) }

func (r renaming) edits(list mentions) (edits []syntax.Edit) {
	for _, m := range list {
		if name := r.of(m.className); name != m.name {
			edits = append(edits, rewrite.Replace(m.span, name))
		}
	}
	return edits
}

// renamedIn returns an expression with the new names of its classes.
func renamedIn(expression string, names renaming) string {
	f, err := rewrite.Parse("system instances I : C(P := " + expression + ") channels")
	if err != nil {
		return expression // its user reports that
	}
	x := f.System.Instances[0].Arguments[0].Value
	var m mentions
	m.add(true, madeIn(x)...)
	return f.Edited(x.Extent(), names.edits(m))
}

// extensible lists the built-in classes that a second declaration adds methods to, and which must therefore keep their names.
var extensible = []string{
	"Object", "Nil", "Boolean", "Char", "Integer", "Real", "Float", "String", "Array",
	"RandomGenerator", "Console", "FileIn", "FileOut", "Socket", "Observer",
}

// A fit says whether a class that a model has can stand in for one that it is offered.
type fit func(has, offered definition, names renaming) bool

// adopt gives the model the classes of another file, before this cluster. It copies those that it has no fitting class for.
func (c cluster) adopt(from *rewrite.File, libraries []string, fits fit) renaming {
	has, offered, names := c.definitions(), definitionsIn(from), make(renaming)
	for _, def := range offered {
		names[def.className] = def.name
	}
	extends := func(def definition) bool { return def.data && slices.Contains(extensible, def.name) }
	// A new name for one class can unfit those that mention it, so go round until all is quiet.
	for settled := false; !settled; {
		settled = true
		for _, def := range offered {
			present, taken := has[className{def.data, names[def.className]}]
			if taken && !extends(def) && !fits(present, def, names) {
				names[def.className] = unique(successor(names[def.className]), func(name string) bool {
					return slices.ContainsFunc(offered, func(o definition) bool { return o.data == def.data && names[o.className] == name })
				})
				settled = false
			}
		}
	}
	var texts []string
	for _, def := range offered {
		present, taken := has[className{def.data, names[def.className]}]
		if !taken || extends(def) && c.builtIn(present.file) {
			texts = append(texts, from.Definition(def.node.Extent(), names.edits(mentionsIn(def.node))...))
		}
	}
	c.file.Define(c.decl().Span, texts...)
	for _, name := range libraries {
		c.importLibrary(c.file, name)
	}
	return names
}

// isSame is the fit of a class that differs at most in comments and spacing.
func isSame(has, offered definition, names renaming) bool {
	renamed, err := rewrite.Parse(offered.file.Edited(offered.node.Extent(), names.edits(mentionsIn(offered.node))))
	return err == nil && renamed.Code(definitionsIn(renamed)[0].node.Extent()) == has.file.Code(has.node.Extent())
}

// offersAllOf is the fit of a class that its user may have changed or extended, but that can still be used in the same way.
func offersAllOf(has, offered definition, names renaming) bool {
	present := features(has, nil)
	return !slices.ContainsFunc(features(offered, names), func(feature string) bool { return !slices.Contains(present, feature) })
}

// features lists what the users of a class rely on.
func features(def definition, names renaming) (list []string) {
	class := func(data bool, name syntax.Ident) string { return names.of(className{data, name.Name}) }
	for _, p := range def.parameters() {
		list = append(list, p.Name.Name+" : "+class(true, p.Type))
	}
	var ports []syntax.Ident
	switch c := def.node.(type) {
	case *syntax.DataClass:
		list = append(list, "extends "+cmp.Or(class(true, c.Super), "Object"))
		for _, v := range c.Variables {
			list = append(list, "variable "+v.Name.Name)
		}
		for _, m := range c.Methods {
			list = append(list, fmt.Sprint(m.Name.Name, "/", len(m.Parameters)))
		}
	case *syntax.ProcessClass:
		list, ports = append(list, "process extends "+class(false, c.Super)), c.Ports
		for _, s := range c.Messages {
			feature := fmt.Sprint(s.Port.Name, " ", s.Send, " ", s.Message.Name)
			for _, t := range s.Types {
				feature += " " + class(true, t)
			}
			list = append(list, feature)
		}
	case *syntax.ClusterClass:
		list, ports = append(list, "a cluster"), c.Ports
	}
	for _, port := range ports {
		list = append(list, "port "+port.Name)
	}
	return list
}
