package draft

import (
	"cmp"
	"slices"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// A ClassName names a class. Data classes have one namespace, and process and cluster classes another.
type ClassName struct {
	Data bool
	Name string
}

// A Definition is a class of any kind. It keeps the tree of its file as it was, so later steps do not disturb it.
type Definition struct {
	ClassName
	File *rewrite.File
	Node syntax.Node
}

// DefinitionsIn lists the classes of a file in order.
func DefinitionsIn(f *rewrite.File) (list []Definition) {
	f = rewrite.New(f.File)
	for _, c := range f.Data {
		list = append(list, Definition{ClassName{true, c.Name.Name}, f, c})
	}
	for _, c := range f.Processes {
		list = append(list, Definition{ClassName{false, c.Name.Name}, f, c})
	}
	for _, c := range f.Clusters {
		list = append(list, Definition{ClassName{false, c.Name.Name}, f, c})
	}
	slices.SortFunc(list, func(a, b Definition) int { return cmp.Compare(a.Node.Extent().Start, b.Node.Extent().Start) })
	return list
}

// Definitions holds classes by name.
type Definitions map[ClassName]Definition

// Definitions returns the classes of the draft. One of the user's hides a built-in one.
func (d *Draft) Definitions() Definitions {
	all := make(Definitions)
	for _, f := range d.Files {
		for _, def := range DefinitionsIn(f) {
			if earlier, taken := all[def.ClassName]; !taken || d.BuiltIn(earlier.File) && !d.BuiltIn(f) {
				all[def.ClassName] = def
			}
		}
	}
	return all
}

// Lineage returns a class and then its superclasses.
func (all Definitions) Lineage(name ClassName) (list []Definition) {
	for def, ok := all[name]; ok && len(list) < len(all); def, ok = all[name] { // the bound ends a cycle
		list = append(list, def)
		name.Name = def.Super().Name
	}
	return list
}

// Parameters returns those that the class declares itself.
func (def Definition) Parameters() []syntax.Variable {
	switch c := def.Node.(type) {
	case *syntax.ProcessClass:
		return c.Parameters
	case *syntax.ClusterClass:
		return c.Parameters
	}
	return nil
}

// A Mention is the name of a class in the text.
type Mention struct {
	ClassName
	Span syntax.Span
}

// Mentions lists names of classes.
type Mentions []Mention

// Add notes names of data classes, or of the others.
func (m *Mentions) Add(data bool, names ...syntax.Ident) {
	for _, name := range names {
		// The variables of "a, b : T" share one mention.
		if n := len(*m); name.Name != "" && (n == 0 || (*m)[n-1].Span != name.Span) {
			*m = append(*m, Mention{ClassName{data, name.Name}, name.Span})
		}
	}
}

func (m *Mentions) addTypes(lists ...[]syntax.Variable) {
	for _, v := range slices.Concat(lists...) {
		m.Add(true, v.Type)
	}
}

// AddInstance notes the classes that an instance names.
func (m *Mentions) AddInstance(in *syntax.Instance) {
	m.Add(false, in.Class)
	for _, a := range in.Arguments {
		m.Add(true, MadeIn(a.Value)...)
	}
}

// MadeIn lists the classes of the new(...) expressions in an expression or statement.
func MadeIn(root syntax.Node) (classes []syntax.Ident) {
	syntax.Walk(root, func(n syntax.Node) bool {
		if made, ok := n.(*syntax.New); ok {
			classes = append(classes, made.Class)
		}
		return true
	})
	return classes
}

// MentionsIn lists the names of classes in a class, its own too.
func MentionsIn(class syntax.Node) (m Mentions) {
	switch c := class.(type) {
	case *syntax.DataClass:
		m.Add(true, c.Name, c.Super)
		m.addTypes(c.Variables)
		for _, method := range c.Methods {
			m.addTypes(method.Parameters, method.Locals)
			m.Add(true, append(MadeIn(method.Body), method.Result)...)
		}
	case *syntax.ProcessClass:
		m.Add(false, c.Name, c.Super)
		m.addTypes(c.Parameters, c.Variables)
		for _, s := range c.Messages {
			m.Add(true, s.Types...)
		}
		for _, method := range c.Methods {
			m.addTypes(method.Inputs, method.Outputs, method.Locals)
		}
		for _, body := range BodiesOf(c) {
			m.Add(true, MadeIn(body.Code)...)
		}
	case *syntax.ClusterClass:
		m.Add(false, c.Name)
		m.addTypes(c.Parameters)
		for _, in := range c.Instances {
			m.AddInstance(in)
		}
	}
	return m
}

// A Body is a method of a process class, or its init call.
type Body struct {
	Code   syntax.Node
	Locals []syntax.Variable
}

// BodiesOf lists the code of a process class.
func BodiesOf(c *syntax.ProcessClass) (bodies []Body) {
	if c.Init != nil {
		bodies = append(bodies, Body{Code: c.Init})
	}
	for _, m := range c.Methods {
		bodies = append(bodies, Body{m.Body, slices.Concat(m.Inputs, m.Outputs, m.Locals)})
	}
	return bodies
}

// Family is [Draft.Heirs] for a process or cluster class.
func (d *Draft) Family(class string) []Definition { return d.Heirs(ClassName{Name: class}) }

// Heirs returns a class and all its subclasses.
func (d *Draft) Heirs(class ClassName) (list []Definition) {
	all := d.Definitions()
	for _, f := range d.Files {
		for _, def := range DefinitionsIn(f) {
			if def.Data == class.Data && slices.ContainsFunc(all.Lineage(def.ClassName), func(super Definition) bool { return super.ClassName == class }) {
				list = append(list, def)
			}
		}
	}
	return list
}

// Kin returns the classes that share the names of members with a class: itself, its superclasses and its subclasses.
func (d *Draft) Kin(class ClassName) []Definition {
	return slices.Concat(d.Definitions().Lineage(class), d.Heirs(class))
}

// Ident returns the name in the header of the class.
func (def Definition) Ident() syntax.Ident {
	switch c := def.Node.(type) {
	case *syntax.DataClass:
		return c.Name
	case *syntax.ProcessClass:
		return c.Name
	case *syntax.ClusterClass:
		return c.Name
	}
	return syntax.Ident{}
}

// Super returns the name after "extends", if there is one.
func (def Definition) Super() syntax.Ident {
	switch c := def.Node.(type) {
	case *syntax.DataClass:
		return c.Super
	case *syntax.ProcessClass:
		return c.Super
	}
	return syntax.Ident{}
}

// Variables returns those that the class declares itself.
func (def Definition) Variables() []syntax.Variable {
	switch c := def.Node.(type) {
	case *syntax.DataClass:
		return c.Variables
	case *syntax.ProcessClass:
		return c.Variables
	}
	return nil
}

// Ports returns those that the class declares itself.
func (def Definition) Ports() []syntax.Ident {
	switch c := def.Node.(type) {
	case *syntax.ProcessClass:
		return c.Ports
	case *syntax.ClusterClass:
		return c.Ports
	}
	return nil
}
