package assist

import (
	"cmp"
	"strings"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// New indexes a model.
func New(set *load.Set, model *check.Model) *Index {
	b := builder{
		Index: &Index{
			set: set, model: model, inference: check.NewInference(model),
			files:      make(map[*syntax.Source]*load.File),
			mentions:   make(map[*syntax.Source][]*mention),
			classes:    make(map[key]*declaration),
			dataScopes: make(map[*check.DataClass]*scope),
			families:   make(map[key][]*declaration),
		},
		classOf: make(map[syntax.Node]*declaration),
		done:    make(map[*check.ProcessClass]bool),
	}
	for _, f := range set.Files {
		b.files[f.Source] = f
	}
	b.data()
	b.eachFile(b.declareComponents)
	for _, class := range model.Processes {
		b.process(class)
	}
	b.eachFile(func(f *load.File) {
		for _, decl := range clustersOf(f) {
			b.parts(decl)
		}
	})
	b.sortMentions()
	return b.Index
}

type builder struct {
	*Index
	source  *syntax.Source
	classOf map[syntax.Node]*declaration
	done    map[*check.ProcessClass]bool
}

func (b *builder) eachFile(visit func(*load.File)) {
	for _, f := range b.set.Files {
		b.source = f.Source
		visit(f)
	}
}

// clustersOf includes the system of an imported file, which does not run but has to follow a rename.
func clustersOf(f *load.File) []*syntax.ClusterClass {
	if f.System == nil {
		return f.Clusters
	}
	return append(f.Clusters[:len(f.Clusters):len(f.Clusters)], f.System)
}

// note records a mention, unless a syntax error has left it without a name.
func (b *builder) note(name syntax.Ident, m mention) {
	if name.Name != "" {
		m.Place, m.name = b.source.At(name.Span), name.Name
		b.mentions[b.source] = append(b.mentions[b.source], &m)
	}
}

// refer records and resolves a mention of something that has no arity.
func (b *builder) refer(s *scope, space namespace, name syntax.Ident, node syntax.Node) *declaration {
	k := key{space: space, name: name.Name}
	target := s.lookup(k)
	b.note(name, mention{key: k, scope: s, target: target, node: node})
	return target
}

func (b *builder) referToData(name syntax.Ident, node syntax.Node) {
	m := mention{key: key{space: dataClasses}, node: node}
	if s := b.dataScopes[b.model.DataClassIn(b.source, name.Name)]; s != nil {
		m.target = s.class
	}
	b.note(name, m)
}

func (b *builder) referToComponent(name syntax.Ident, node syntax.Node) *scope {
	k := key{space: components, name: name.Name}
	class := b.classes[k]
	b.note(name, mention{key: k, target: class, node: node})
	if class == nil {
		return nil
	}
	return class.inside
}

// declare adds a member to a scope, or a class if there is no scope.
func (b *builder) declare(s *scope, name syntax.Ident, d *declaration) *declaration {
	d.Place, d.name, d.home, d.family = b.source.At(name.Span), name.Name, s, d
	if d.extent == (syntax.Span{}) {
		d.extent = name.Span
	}
	if name.Name == "" {
		return d
	}
	if s != nil {
		s.add(d)
	}
	b.declarations = append(b.declarations, d)
	if d.space != messages && d.kind != System {
		b.note(name, mention{key: d.key, scope: s, target: d, declares: true})
	}
	return d
}

func (s *scope) add(d *declaration) {
	if earlier := s.lookup(d.key); earlier != nil && d.space != variables && d.space != instances {
		d.family = earlier.family
	}
	if s.byKey == nil {
		s.byKey = make(map[key]*declaration)
	}
	s.members, s.byKey[d.key] = append(s.members, d), d
}

func (b *builder) declareVariables(s *scope, kind Kind, list []syntax.Variable) {
	var extent syntax.Span
	for i, v := range list {
		if i == 0 || list[i-1].Type != v.Type {
			extent = syntax.Span{Start: v.Name.Start, End: v.Type.End}
		}
		b.declare(s, v.Name, &declaration{key: key{space: variables}, kind: kind, signature: v.Name.Name + " : " + v.Type.Name, extent: extent, variable: v})
		b.referToData(v.Type, nil)
	}
}

func (b *builder) declarePorts(s *scope, list []syntax.Ident) {
	for _, port := range list {
		b.declare(s, port, &declaration{key: key{space: ports}, kind: Port, signature: port.Name})
	}
}

// parameterList writes parameters as they were declared, with their parentheses.
func parameterList(list []syntax.Variable) string {
	parts := make([]string, len(list))
	for i, v := range list {
		if parts[i] = v.Name.Name; i+1 == len(list) || list[i+1].Type != v.Type {
			parts[i] += " : " + v.Type.Name
		}
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

func extension(super syntax.Ident) string {
	if super.Name == "" {
		return ""
	}
	return " extends " + super.Name
}

// heading returns the span from the start of a declaration to the end of its name.
func heading(n syntax.Node, name syntax.Ident) syntax.Span {
	return syntax.Span{Start: n.Extent().Start, End: name.End}
}

// data indexes the data classes, each after its superclass.
func (b *builder) data() {
	type part struct {
		*syntax.DataClass
		source *syntax.Source
	}
	for _, class := range b.model.Data {
		b.dataScopes[class] = &scope{outer: b.dataScopes[class.Super], data: class}
	}
	parts := make(map[*check.DataClass][]part)
	b.eachFile(func(f *load.File) {
		for _, decl := range f.Data {
			class := b.model.DataClassIn(f.Source, decl.Name.Name)
			if class == nil {
				continue
			}
			s := b.dataScopes[class]
			d := b.declare(nil, decl.Name, &declaration{kind: DataClass, inside: s, extent: heading(decl, decl.Name),
				signature: "data class " + class.Name + extension(decl.Super)})
			s.class = cmp.Or(s.class, d)
			d.family, parts[class] = s.class, append(parts[class], part{decl, f.Source})
			if b.model.DataClassNamed(class.Name) == class {
				b.classes[d.key] = s.class
			}
		}
	})
	for _, class := range b.model.Data {
		for _, p := range parts[class] {
			b.source = p.source
			b.referToData(p.Super, p.DataClass)
			b.declareVariables(b.dataScopes[class], Variable, p.Variables)
			for _, method := range p.Methods {
				b.dataMethod(b.dataScopes[class], method)
			}
		}
	}
}

func (b *builder) dataMethod(class *scope, m *syntax.DataMethod) {
	signature := m.Name.Name
	if len(m.Parameters) > 0 {
		signature += parameterList(m.Parameters)
	}
	d := b.declare(class, m.Name, &declaration{key: key{space: dataMethods, inputs: len(m.Parameters)}, kind: Method, native: m.Native,
		signature: signature + " : " + m.Result.Name, extent: heading(m, m.Result)})
	if d.family == d {
		b.families[d.key] = append(b.families[d.key], d)
	}
	b.referToData(m.Result, nil)
	s := class.nested()
	b.declareVariables(s, Parameter, m.Parameters)
	b.declareVariables(s, Local, m.Locals)
	b.code(s, m.Body)
}

// declareComponents declares the process and cluster classes of a file, and what others can see of a cluster.
func (b *builder) declareComponents(f *load.File) {
	declare := func(decl syntax.Node, name syntax.Ident, kind Kind, signature string) *scope {
		d := b.declare(nil, name, &declaration{key: key{space: components}, kind: kind, signature: signature, extent: heading(decl, name)})
		d.inside, b.classOf[decl] = &scope{class: d}, d
		if earlier := b.classes[d.key]; name.Name != "" && kind != System && (earlier == nil || b.embedded(earlier.Place) && !f.Embedded) {
			b.classes[d.key] = d
		}
		return d.inside
	}
	for _, decl := range f.Processes {
		declare(decl, decl.Name, ProcessClass, "process class "+decl.Name.Name+parameterList(decl.Parameters)+extension(decl.Super))
	}
	for _, decl := range clustersOf(f) {
		kind, signature := ClusterClass, "cluster class "+decl.Name.Name+parameterList(decl.Parameters)
		if decl == f.System {
			kind, signature = System, "system"
		}
		s := declare(decl, decl.Name, kind, signature)
		b.declareVariables(s, Parameter, decl.Parameters)
		b.declarePorts(s, decl.Ports)
	}
}

// process indexes a process class, after its superclass.
func (b *builder) process(class *check.ProcessClass) {
	if b.done[class] {
		return
	}
	b.done[class] = true
	decl, s := class.Decl, b.classOf[class.Decl].inside
	if class.Super != nil {
		b.process(class.Super)
		s.outer = b.classOf[class.Super.Decl].inside
	}
	b.source = class.Source
	b.referToComponent(decl.Super, decl)
	b.declareVariables(s, Parameter, decl.Parameters)
	b.declarePorts(s, decl.Ports)
	for _, signature := range decl.Messages {
		b.signature(s, signature)
	}
	b.declareVariables(s, Variable, decl.Variables)
	for _, m := range decl.Methods {
		b.declare(s, m.Name, &declaration{key: key{space: processMethods, inputs: len(m.Inputs), outputs: len(m.Outputs)}, kind: Method,
			signature: m.Name.Name + parameterList(m.Inputs) + parameterList(m.Outputs), extent: heading(m, m.Name)})
	}
	if decl.Init != nil {
		b.code(s, decl.Init)
	}
	for _, m := range decl.Methods {
		inner := s.nested()
		b.declareVariables(inner, Parameter, m.Inputs)
		b.declareVariables(inner, Parameter, m.Outputs)
		b.declareVariables(inner, Local, m.Locals)
		b.code(inner, m.Body)
	}
}

func (b *builder) signature(s *scope, signature *syntax.Signature) {
	text, types := signature.Port.Name+"?", make([]string, len(signature.Types))
	if signature.Send {
		text = signature.Port.Name + "!"
	}
	for i, name := range signature.Types {
		types[i] = name.Name
		b.referToData(name, nil)
	}
	b.declare(s, signature.Message, &declaration{key: key{space: messages, inputs: len(types)}, kind: Message, message: signature,
		signature: text + signature.Message.Name + "(" + strings.Join(types, ", ") + ")", extent: signature.Span})
	b.message(s, signature, signature.Port, signature.Message, len(types), signature.Send)
}

func (b *builder) message(s *scope, node syntax.Node, port, name syntax.Ident, arity int, sends bool) {
	m := mention{key: key{space: messages, name: name.Name, inputs: arity}, scope: s, sends: sends, node: node}
	if d := b.refer(s, ports, port, node); d != nil {
		m.port = d.family
	}
	_, m.declares = node.(*syntax.Signature)
	for d := range s.visible(messages) {
		if d.message == node || m.target == nil && d.key == m.key && d.message.Port.Name == port.Name && d.message.Send == sends {
			m.target = d
		}
	}
	b.note(name, m)
}

// parts indexes the instances and channels of a cluster.
func (b *builder) parts(decl *syntax.ClusterClass) {
	s := b.classOf[decl].inside
	for _, in := range decl.Instances {
		class := b.referToComponent(in.Class, in)
		b.declare(s, in.Name, &declaration{key: key{space: instances}, kind: Instance, inside: class, extent: in.Span,
			signature: in.Name.Name + b.source.Slice(in.RangesSpan) + " : " + in.Class.Name})
		inner := b.ranges(s, in.Ranges)
		for _, argument := range in.Arguments {
			b.refer(class, variables, argument.Name, in)
			b.code(inner, argument.Value)
		}
	}
	for _, c := range decl.Channels {
		inner, joined := b.ranges(s, c.Ranges), channel{}
		for _, end := range c.Ends {
			for _, index := range end.Indices {
				b.code(inner, index)
			}
			if end.Instance.Name == "" {
				if port := b.refer(s, ports, end.Port, end); port != nil {
					joined.outer = port.family
				}
			} else if in := b.refer(s, instances, end.Instance, end); in == nil {
				b.refer(nil, ports, end.Port, end)
			} else if port := b.refer(in.inside, ports, end.Port, end); port != nil {
				joined.inner = append(joined.inner, port.family)
			}
		}
		b.channels = append(b.channels, joined)
	}
}

// ranges returns the scope of the index variables of a multiple.
func (b *builder) ranges(cluster *scope, list []syntax.Range) *scope {
	s := cluster.nested()
	for _, r := range list {
		b.code(cluster, r.Count)
		b.declare(s, r.Name, &declaration{key: key{space: variables}, kind: Local, signature: r.Name.Name + " : Integer",
			variable: syntax.Variable{Name: r.Name, Type: syntax.Ident{Name: "Integer"}}})
	}
	return s
}

// code indexes an expression or statement, which may be nil.
func (b *builder) code(s *scope, code syntax.Node) {
	var statement *syntax.ExprStmt // the latest
	syntax.Walk(code, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.ExprStmt:
			statement = n
		case *syntax.Name:
			if statement != nil && statement.Start == n.Start {
				b.refer(s, variables, n.Ident, statement)
			} else {
				b.refer(s, variables, n.Ident, n)
			}
		case *syntax.Assign:
			b.refer(s, variables, n.Target, n)
		case *syntax.New:
			b.referToData(n.Class, n)
		case *syntax.Call:
			b.call(s, n)
		case *syntax.ProcessCall:
			b.processCall(s, n)
		case *syntax.Send:
			b.message(s, n, n.Port, n.Message, len(n.Arguments), true)
		case *syntax.Receive:
			b.message(s, n, n.Port, n.Message, len(n.Targets), false)
			for _, target := range n.Targets {
				b.refer(s, variables, target, n)
			}
		}
		return true
	})
}

func (b *builder) call(s *scope, call *syntax.Call) {
	b.note(call.Method, mention{key: key{space: dataMethods, inputs: len(call.Arguments)}, scope: s, node: call})
	if call.Method.Name != "isOfType" || len(call.Arguments) != 1 {
		return
	}
	// This is the one place where a string names a class.
	if literal, ok := call.Arguments[0].(*syntax.Literal); ok && b.source.Slice(literal.Span) == `"`+literal.Value.Text+`"` {
		b.referToData(syntax.Ident{Span: syntax.Span{Start: literal.Start + 1, End: literal.End - 1}, Name: literal.Value.Text}, literal)
	}
}

func (b *builder) processCall(s *scope, call *syntax.ProcessCall) {
	k := key{processMethods, call.Method.Name, len(call.Inputs), len(call.Outputs)}
	target := s.lookup(k)
	if target == nil { // the subclasses that supply it become one family
		target = &declaration{key: k, kind: Method, home: s.class.inside}
		target.family = target
		target.home.add(target)
	}
	b.note(call.Method, mention{key: k, scope: s, target: target, node: call})
	for _, output := range call.Outputs {
		b.refer(s, variables, output, call)
	}
}
