package edit

import (
	"cmp"
	"slices"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A className names a class. Data classes have one namespace, and process and cluster classes another.
type className struct {
	data bool
	name string
}

// A definition is a class of any kind. It keeps the tree of its file as it was, so later steps do not disturb it.
type definition struct {
	className
	file *rewrite.File
	node syntax.Node
}

// definitionsIn lists the classes of a file in order.
func definitionsIn(f *rewrite.File) (list []definition) {
	f = rewrite.New(f.File)
	for _, c := range f.Data {
		list = append(list, definition{className{true, c.Name.Name}, f, c})
	}
	for _, c := range f.Processes {
		list = append(list, definition{className{false, c.Name.Name}, f, c})
	}
	for _, c := range f.Clusters {
		list = append(list, definition{className{false, c.Name.Name}, f, c})
	}
	slices.SortFunc(list, func(a, b definition) int { return cmp.Compare(a.node.Extent().Start, b.node.Extent().Start) })
	return list
}

type definitions map[className]definition

// definitions returns the classes of the draft. One of the user's hides a built-in one.
func (d *draft) definitions() definitions {
	all := make(definitions)
	for _, f := range d.files {
		for _, def := range definitionsIn(f) {
			if earlier, taken := all[def.className]; !taken || d.builtIn(earlier.file) && !d.builtIn(f) {
				all[def.className] = def
			}
		}
	}
	return all
}

// lineage returns a class and then its superclasses.
func (all definitions) lineage(name className) (list []definition) {
	for def, ok := all[name]; ok && len(list) < len(all); def, ok = all[name] { // the bound ends a cycle
		list = append(list, def)
		switch c := def.node.(type) {
		case *syntax.DataClass:
			name.name = c.Super.Name
		case *syntax.ProcessClass:
			name.name = c.Super.Name
		default:
			return list
		}
	}
	return list
}

func (def definition) parameters() []syntax.Variable {
	switch c := def.node.(type) {
	case *syntax.ProcessClass:
		return c.Parameters
	case *syntax.ClusterClass:
		return c.Parameters
	}
	return nil
}

// A mention is the name of a class in the text.
type mention struct {
	className
	span syntax.Span
}

type mentions []mention

func (m *mentions) add(data bool, names ...syntax.Ident) {
	for _, name := range names {
		// The variables of "a, b : T" share one mention.
		if n := len(*m); name.Name != "" && (n == 0 || (*m)[n-1].span != name.Span) {
			*m = append(*m, mention{className{data, name.Name}, name.Span})
		}
	}
}

func (m *mentions) addTypes(lists ...[]syntax.Variable) {
	for _, v := range slices.Concat(lists...) {
		m.add(true, v.Type)
	}
}

func (m *mentions) addInstance(in *syntax.Instance) {
	m.add(false, in.Class)
	for _, a := range in.Arguments {
		m.add(true, madeIn(a.Value)...)
	}
}

// madeIn lists the classes of the new(...) expressions in an expression or statement.
func madeIn(root syntax.Node) (classes []syntax.Ident) {
	syntax.Walk(root, func(n syntax.Node) bool {
		if made, ok := n.(*syntax.New); ok {
			classes = append(classes, made.Class)
		}
		return true
	})
	return classes
}

// mentionsIn lists the names of classes in a class, its own too.
func mentionsIn(class syntax.Node) (m mentions) {
	switch c := class.(type) {
	case *syntax.DataClass:
		m.add(true, c.Name, c.Super)
		m.addTypes(c.Variables)
		for _, method := range c.Methods {
			m.addTypes(method.Parameters, method.Locals)
			m.add(true, append(madeIn(method.Body), method.Result)...)
		}
	case *syntax.ProcessClass:
		m.add(false, c.Name, c.Super)
		m.addTypes(c.Parameters, c.Variables)
		for _, s := range c.Messages {
			m.add(true, s.Types...)
		}
		for _, method := range c.Methods {
			m.addTypes(method.Inputs, method.Outputs, method.Locals)
		}
		for _, body := range bodiesOf(c) {
			m.add(true, madeIn(body.code)...)
		}
	case *syntax.ClusterClass:
		m.add(false, c.Name)
		m.addTypes(c.Parameters)
		for _, in := range c.Instances {
			m.addInstance(in)
		}
	}
	return m
}

// A body is a method of a process class, or its init call.
type body struct {
	code   syntax.Node
	locals []syntax.Variable
}

func bodiesOf(c *syntax.ProcessClass) (bodies []body) {
	if c.Init != nil {
		bodies = append(bodies, body{code: c.Init})
	}
	for _, m := range c.Methods {
		bodies = append(bodies, body{m.Body, slices.Concat(m.Inputs, m.Outputs, m.Locals)})
	}
	return bodies
}
