package draft

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"sojourn/editor/document"
	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A Renaming gives the names under which a model has the classes that it took over.
type Renaming map[ClassName]string

// Of returns the new name of a class.
func (r Renaming) Of(class ClassName) string { return cmp.Or(r[class], class.Name) }

// Edits returns those that give mentions their new names.
func (r Renaming) Edits(list Mentions) (edits []syntax.Edit) {
	for _, m := range list {
		if name := r.Of(m.ClassName); name != m.Name {
			edits = append(edits, rewrite.Replace(m.Span, name))
		}
	}
	return edits
}

// RenamedIn returns an expression with the new names of its classes.
func RenamedIn(expression string, names Renaming) string {
	return editedValue(expression, func(x syntax.Expr) []syntax.Edit {
		var m Mentions
		m.Add(true, MadeIn(x)...)
		return names.Edits(m)
	})
}

func editedValue(expression string, edit func(syntax.Expr) []syntax.Edit) string {
	f, err := rewrite.Parse("system instances I : C(P := " + expression + ") channels")
	if err != nil {
		return expression // its user reports that
	}
	x := f.System.Instances[0].Arguments[0].Value
	return f.Edited(x.Extent(), edit(x))
}

// extensible lists the built-in classes that a second declaration adds methods to, and which must therefore keep their names.
var extensible = []string{
	"Object", "Nil", "Boolean", "Char", "Integer", "Real", "Float", "String", "Array",
	"RandomGenerator", "Console", "FileIn", "FileOut", "Socket", "Observer",
}

// IsExtensible reports whether a data class of that name only adds methods to a built-in one.
func IsExtensible(class string) bool { return slices.Contains(extensible, class) }

// A fit says whether a class that a model has can stand in for one that it is offered.
type fit func(has, offered Definition, names Renaming) bool

// Adopt gives the model the classes of another file, before a class of one of its files. It copies those that it has no fitting class for.
func (d *Draft) Adopt(into *rewrite.File, before syntax.Span, from *rewrite.File, libraries []string, fits fit) Renaming {
	has, offered, names := d.Definitions(), DefinitionsIn(from), make(Renaming)
	for _, def := range offered {
		names[def.ClassName] = def.Name
	}
	extends := func(def Definition) bool { return def.Data && slices.Contains(extensible, def.Name) }
	// A new name for one class can unfit those that mention it, so go round until all is quiet.
	for settled := false; !settled; {
		settled = true
		for _, def := range offered {
			present, taken := has[ClassName{def.Data, names[def.ClassName]}]
			if taken && !extends(def) && !fits(present, def, names) {
				names[def.ClassName] = Unique(successor(names[def.ClassName]), func(name string) bool {
					return slices.ContainsFunc(offered, func(o Definition) bool { return o.Data == def.Data && names[o.ClassName] == name })
				})
				settled = false
			}
		}
	}
	var texts []string
	for _, def := range offered {
		present, taken := has[ClassName{def.Data, names[def.ClassName]}]
		if !taken || extends(def) && d.BuiltIn(present.File) {
			texts = append(texts, from.Definition(def.Node.Extent(), names.Edits(MentionsIn(def.Node))...))
		}
	}
	into.Define(before, texts...)
	for _, name := range libraries {
		d.ImportLibrary(into, name)
	}
	return names
}

// IsSame is the fit of a class that differs at most in comments and spacing.
func IsSame(has, offered Definition, names Renaming) bool {
	renamed, err := rewrite.Parse(offered.File.Edited(offered.Node.Extent(), names.Edits(MentionsIn(offered.Node))))
	return err == nil && renamed.Code(DefinitionsIn(renamed)[0].Node.Extent()) == has.File.Code(has.Node.Extent())
}

// OffersAllOf is the fit of a class that its user may have changed or extended, but that can still be used in the same way.
func OffersAllOf(has, offered Definition, names Renaming) bool {
	present := features(has, nil)
	return !slices.ContainsFunc(features(offered, names), func(feature string) bool { return !slices.Contains(present, feature) })
}

// features lists what the users of a class rely on.
func features(def Definition, names Renaming) (list []string) {
	class := func(data bool, name syntax.Ident) string { return names.Of(ClassName{data, name.Name}) }
	for _, p := range def.Parameters() {
		list = append(list, p.Name.Name+" : "+class(true, p.Type))
	}
	var ports []syntax.Ident
	switch c := def.Node.(type) {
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

// ClassesFor returns the imports and then the classes that some mentions lead to, and notes the sheets of those classes.
func (d *Draft) ClassesFor(needed Mentions, sheets document.Layout) []string {
	all, seen := d.Definitions(), make(map[ClassName]bool)
	var imports, classes []string
	var visit func(Mentions)
	visit = func(list Mentions) {
		for _, m := range list {
			def, ok := all[m.ClassName]
			if !ok || seen[m.ClassName] {
				continue
			}
			seen[m.ClassName] = true
			if d.BuiltIn(def.File) {
				if name := path.Base(def.File.Source.Path); name != "builtin.poosl" {
					imports = append(imports, `importlib "`+name+`"`)
				}
				continue
			}
			visit(MentionsIn(def.Node))
			classes = append(classes, def.File.Definition(def.Node.Extent()))
			if sheet, ok := d.Layout[def.Name]; ok && !def.Data {
				sheets[def.Name] = sheet
			}
		}
	}
	visit(needed)
	// What a model adds to the basic classes is used without being named.
	for _, name := range extensible {
		visit(Mentions{{ClassName: ClassName{true, name}}})
	}
	if slices.Sort(imports); len(imports) == 0 {
		return classes
	}
	return append([]string{strings.Join(slices.Compact(imports), "\n")}, classes...)
}
