package draft

import (
	"cmp"
	"slices"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// DeclareUsed brings the declarations of the class in line with its code, after a drawing edit.
//
// It declares the ports, messages and variables that the code uses and lacks, with the best classes known,
// and imports the built-in libraries that the class needs. It also follows what this draft did to the code:
// a declaration whose last use went goes too, and one whose values are all of another class now gets that class.
func (p *Process) DeclareUsed() {
	now := p.infer(p.draft.Definitions())
	for _, m := range now.messages {
		types := make([]string, m.Arity)
		for i := range types {
			types[i] = now.settled(slot{message: m, index: i})
		}
		p.EnsureMessage(m.Port, m.Send, m.Name, types)
	}
	for _, name := range now.variables {
		p.EnsureVariable(name, now.settled(slot{variable: name}))
	}
	if p.draft.Model.Class(p.name) != nil {
		original := Of(p.draft.Doc, p.draft.Model)
		p.retype(p.infer(original.Definitions()), now)
		p.dropUnused(original.usesOf(p.name), p.draft.usesOf(p.name))
	}
	for _, m := range MentionsIn(p.Decl()) {
		if m.Data {
			p.draft.ImportClass(p.File, m.Name)
		}
	}
}

// retype follows an edit such as that from Out!Size(1) to Out!Size(1.5).
func (p *Process) retype(before, now *inference) {
	var edits []syntax.Edit
	follow := func(s slot, declared syntax.Ident) {
		if class := now.given[s]; before.given[s] == declared.Name && class != "" && !now.fits(class, declared.Name) {
			edits = append(edits, rewrite.Replace(declared.Span, class))
		}
	}
	c := p.Decl()
	for _, s := range c.Messages {
		for i, declared := range s.Types {
			follow(slot{message: MessageOf(s), index: i}, declared)
		}
	}
	for i, v := range c.Variables {
		if !SharesClass(c.Variables, i) {
			follow(slot{variable: v.Name.Name}, v.Type)
		}
	}
	p.File.Apply(edits...)
}

// SharesClass reports whether a variable is one of "a, b : T".
func SharesClass(variables []syntax.Variable, i int) bool {
	return i > 0 && variables[i-1].Type == variables[i].Type || i+1 < len(variables) && variables[i+1].Type == variables[i].Type
}

// uses says where the code of a process class and its subclasses first uses each thing that they declare.
type uses struct {
	Variables, Ports map[string]syntax.Place
	Messages         map[Message]syntax.Place
}

// usesOf finds the uses in a process class and its subclasses.
func (d *Draft) usesOf(class string) uses {
	u := uses{make(map[string]syntax.Place), make(map[string]syntax.Place), make(map[Message]syntax.Place)}
	for _, def := range d.Family(class) {
		c, ok := def.Node.(*syntax.ProcessClass)
		if !ok {
			continue
		}
		for _, b := range BodiesOf(c) {
			syntax.Walk(b.Code, func(n syntax.Node) bool {
				if m, ok := MessageIn(n); ok {
					at := def.File.Source.At(n.Extent())
					u.Messages[m], u.Ports[m.Port] = cmp.Or(u.Messages[m], at), cmp.Or(u.Ports[m.Port], at)
				}
				for _, v := range VariablesAt(n) {
					if IndexOfVariable(b.Locals, v.Name) < 0 {
						u.Variables[v.Name] = cmp.Or(u.Variables[v.Name], def.File.Source.At(v.Span))
					}
				}
				return true
			})
		}
	}
	return u
}

// dropUnused removes what has lost its last use, unless a comment would go with it or a channel leads to it.
func (p *Process) dropUnused(before, now uses) {
	f := p.File
	drop := func(edits []syntax.Edit) {
		if len(f.CommentsCutBy(edits)) == 0 {
			f.Apply(edits...)
		}
	}
	for i, v := range slices.Backward(p.Decl().Variables) {
		if lost(before.Variables, now.Variables, v.Name.Name) {
			drop(f.ProcessVariables(p.Decl()).RemoveParameter(p.Decl().Variables, i))
		}
	}
	for i, s := range slices.Backward(p.Decl().Messages) {
		if lost(before.Messages, now.Messages, MessageOf(s)) {
			drop(f.Messages(p.Decl()).Remove(i))
		}
	}
	for i, port := range slices.Backward(p.Decl().Ports) {
		if lost(before.Ports, now.Ports, port.Name) && !p.NeedsPort(port.Name) {
			drop(f.ProcessPorts(p.Decl()).Remove(i))
		}
	}
}

func lost[K comparable](before, now map[K]syntax.Place, key K) bool {
	return before[key].Source != nil && now[key].Source == nil
}

// NeedsPort reports whether a signature or a channel names a port.
func (p *Process) NeedsPort(port string) bool {
	family := p.draft.Family(p.name)
	for _, c := range Processes(family) {
		if slices.ContainsFunc(c.Messages, func(s *syntax.Signature) bool { return s.Port.Name == port }) {
			return true
		}
	}
	return p.draft.ChannelTo(p.name, port).Source != nil
}

// ClustersIn lists the cluster classes of a file, and its system.
func ClustersIn(f *syntax.File) []*syntax.ClusterClass {
	if f.System == nil {
		return f.Clusters
	}
	return append(slices.Clone(f.Clusters), f.System)
}
