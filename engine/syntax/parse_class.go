package syntax

import "strings"

// file = {import} {data | process | cluster | system}
func (p *parser) file() *File {
	f := &File{Source: p.source, Comments: p.comments}
	for declared := false; p.peek(0) != tEOF; {
		p.lost, p.depth, p.methods = false, 0, noMethods
		start := p.start()
		p.classStart = start
		annotations := p.annotations()
		switch k := p.peek(0); {
		case p.lost:
		case k == tImport || k == tImportlib:
			if declared {
				p.report(p.tokens[p.at].Span, "imports must come before the classes")
			}
			p.importInto(f)
			continue
		case k == tData || k == tNative:
			f.Data = append(f.Data, p.dataClass(start, annotations))
		case k == tProcess:
			f.Processes = append(f.Processes, p.processClass(start, annotations))
		case k == tCluster:
			f.Clusters = append(f.Clusters, p.clusterClass(start, annotations))
		case k == tSystem && f.System != nil:
			p.report(p.tokens[p.at].Span, "a file can have only one system")
			p.clusterClass(start, annotations)
		case k == tSystem:
			f.System = p.clusterClass(start, annotations)
		default:
			p.expected("'data class', 'process class', 'cluster class' or 'system'")
		}
		declared = true
		if p.lost && p.start() == start {
			p.at++
		}
		for p.lost && !p.atClass() {
			p.at++
		}
	}
	return f
}

// import = ("import" | "importlib") String
func (p *parser) importInto(f *File) {
	library := p.take().Name == "importlib"
	t := p.tokens[p.at]
	if t.kind != tConstant || p.constants[t.link].Kind != StringConstant {
		p.expected("the file's name in double quotes")
		for !p.atClass() {
			p.at++
		}
		return
	}
	p.at++
	f.Imports = append(f.Imports, &Import{Span: t.Span, Keyword: p.tokens[p.at-2].Start, Library: library, Path: p.constants[t.link].Text})
}

// annotation = "@" Id ["(" constant,* ")"]
func (p *parser) annotations() (list []*Annotation) {
	for start := p.start(); p.accept(tAt); start = p.start() {
		a := &Annotation{Name: p.name("the name of an annotation")}
		if p.is(tLParen) {
			p.parenthesised(func() {
				x := p.unit()
				if literal, ok := x.(*Literal); ok {
					a.Arguments = append(a.Arguments, literal)
				} else if !p.lost {
					p.report(x.Extent(), "an annotation takes only constants")
				}
			})
		}
		a.Span = p.since(start)
		list = append(list, a)
	}
	return list
}

// section reads the keyword of a section. If it is missing or misspelt, the class is still read on.
func (p *parser) section(word string) {
	if p.acceptWord(word) {
		return
	}
	misspelt := !p.lost && p.peek(0) == tName && !p.sectionAt(p.at) && p.firstOnLine(p.at+1) &&
		strings.EqualFold(p.source.Slice(p.tokens[p.at].Span)[:1], word[:1])
	p.expected("'" + word + "'")
	if misspelt {
		p.at, p.lost = p.at+1, false
		return
	}
	for i := p.at; !p.classAt(i); i++ {
		if p.wordAt(i, word) {
			p.at, p.lost = i+1, false
			return
		}
		if p.sectionAt(i) && p.firstOnLine(i) {
			p.at = i
			return
		}
	}
}

// className reads the keywords before the name of a class, and the name.
func (p *parser) className(keyword kind) Ident {
	p.expect(keyword)
	if !p.acceptWord("class") && !p.lost {
		p.report(p.tokens[p.at].Span, "expected 'class', found "+p.found())
	}
	return p.name("the name of the class")
}

func (p *parser) superclass() Ident {
	if p.acceptWord("extends") {
		return p.name("the name of the superclass")
	}
	return Ident{}
}

// decl = Id {"," Id} ":" Id
func (p *parser) declare(list *[]Variable) {
	first := len(*list)
	for more := true; more; more = p.accept(tComma) {
		if name := p.name("the name of a variable"); name.Name != "" {
			*list = append(*list, Variable{Name: name})
		}
	}
	if !p.accept(tColon) {
		p.expected("':' and the variable's class")
	}
	class := p.name("the name of a class")
	for i := first; i < len(*list); i++ {
		(*list)[i].Type = class
	}
}

// parameters = "(" decl,* ")"
func (p *parser) parameters() (list []Variable) {
	p.parenthesised(func() { p.declare(&list) })
	return list
}

func (p *parser) optionalParameters() []Variable {
	if p.is(tLParen) {
		return p.parameters()
	}
	return nil
}

// variables = "variables" decl~*
func (p *parser) variables() (list []Variable) {
	p.section("variables")
	for !p.lost && (p.peek(1) == tColon || p.peek(1) == tComma) && !p.wordAt(p.at, "methods") || p.is(tName) && p.declarationAt(p.at) {
		p.declare(&list)
		p.accept(tComma)
	}
	return list
}

// locals = "|" decl,* "|"
func (p *parser) locals() (list []Variable) {
	if !p.is(tBar) || p.endsBody(p.at) {
		return nil
	}
	p.at++
	p.commaList(func() { p.declare(&list) })
	p.expect(tBar)
	return list
}

// methodList reads methods up to the next class, and goes on at the next header after an error.
func (p *parser) methodList(style methodStyle, method func()) {
	p.section("methods")
	p.methods, p.headerIndent = style, -1
	for p.skipToMethod(); !p.classAt(p.pastAnnotations(p.at)); {
		first, reported := p.at, len(p.problems)
		p.lost, p.depth, p.headerIndent = false, 0, p.indent(first)
		if method(); p.at == first {
			p.at++
		} else if !p.endsBody(p.at) && !p.atClass() && !p.processCallAt(p.at) && !p.outdented(p.at) {
			p.expected("';' or the next method")
		}
		p.skipToMethod()
		p.dropEchoes(first, reported)
	}
}

// skipToMethod moves a lost parser to the next method or class.
func (p *parser) skipToMethod() {
	for p.lost && !p.atClass() && !p.resumesMethods(p.at) {
		p.at++
	}
}

// data = ["native"] "data" "class" Id ["extends" Id] variables "methods" {dmethod}
func (p *parser) dataClass(start int32, annotations []*Annotation) *DataClass {
	c := &DataClass{Annotations: annotations, Native: p.accept(tNative)}
	c.Name = p.className(tData)
	c.Super = p.superclass()
	c.Variables = p.variables()
	p.methodList(dataMethods, func() {
		if m := p.dataMethod(); m.Name.Name != "" {
			c.Methods = append(c.Methods, m)
		}
	})
	c.Span = p.since(start)
	return c
}

// dmethod = ["native"] (Id | operator) ["(" decl,* ")"] ":" Id [locals] [exprs]
func (p *parser) dataMethod() *DataMethod {
	start := p.start()
	m := &DataMethod{Annotations: p.annotations(), Native: p.accept(tNative)}
	if p.is(tBang) || p.peek(0).precedence() > 0 {
		m.Name = p.take()
	} else {
		m.Name = p.name("the name of a method")
	}
	m.Parameters = p.optionalParameters()
	if !p.accept(tColon) {
		p.expected("':' and the class of the method's result")
	}
	m.Result = p.name("the class of the method's result")
	m.Locals = p.locals()
	if !p.lost && !p.atClass() && !p.endsBody(p.at) {
		m.Body = p.exprs()
	}
	m.Span = p.since(start)
	return m
}

// process = "process" "class" Id ["(" decl,* ")"] ["extends" Id] "ports" Id~*
// "messages" sig~* variables "init" [call] "methods" {pmethod}
func (p *parser) processClass(start int32, annotations []*Annotation) *ProcessClass {
	c := &ProcessClass{Annotations: annotations, Name: p.className(tProcess)}
	c.Parameters = p.optionalParameters()
	c.Super = p.superclass()
	p.section("ports")
	c.Ports = p.ports("messages", func(i int) bool { return p.signatureAt(i) || p.wordAt(i, "variables") })
	p.section("messages")
	for !p.lost && p.signatureAt(p.at) {
		c.Messages = append(c.Messages, p.signature())
		p.accept(tComma)
	}
	c.Variables = p.variables()
	p.section("init")
	if p.is(tName) && p.peek(1) == tLParen {
		first, reported := p.at, len(p.problems)
		c.Init = p.processCall()
		p.dropEchoes(first, reported)
	}
	p.methodList(processMethods, func() {
		if m := p.processMethod(); m.Name.Name != "" {
			c.Methods = append(c.Methods, m)
		}
	})
	c.Span = p.since(start)
	return c
}

func (p *parser) ports(nextSection string, sectionFollows func(int) bool) (list []Ident) {
	for end := p.endOfPorts(nextSection, sectionFollows); p.at < end && !p.lost; p.accept(tComma) {
		if port := p.name("the name of a port"); port.Name != "" {
			list = append(list, port)
		}
	}
	return list
}

// sig = Id ("!" | "?") Id ["(" Id,* ")"]
func (p *parser) signature() *Signature {
	s := &Signature{Port: p.take(), Send: p.take().Name == "!"}
	s.Message = p.name("the name of a message")
	if p.is(tLParen) {
		s.Types = p.names("the name of a class")
	}
	s.Span = p.since(s.Port.Start)
	return s
}

// names = "(" Id,* ")"
func (p *parser) names(what string) (list []Ident) {
	p.parenthesised(func() { list = append(list, p.name(what)) })
	return list
}

// pmethod = Id "(" decl,* ")" "(" decl,* ")" [locals] stmts
func (p *parser) processMethod() *ProcessMethod {
	start := p.start()
	m := &ProcessMethod{Annotations: p.annotations(), Name: p.name("the name of a method")}
	m.Inputs = p.parameters()
	if p.lost || p.is(tLParen) {
		m.Outputs = p.parameters()
	} else {
		p.report(p.since(m.Name.Start), "a process method needs a second list, for its outputs: "+m.Name.Name+"(...)()")
	}
	m.Locals = p.locals()
	m.Body = p.stmts()
	m.Span = p.since(start)
	return m
}

// cluster = "cluster" "class" Id ["(" decl,* ")"] "ports" Id~* parts
// system  = "system" ["(" decl,* ")"] ["ports" Id~*] parts
// parts   = "instances" {instance} "channels" {channel}
func (p *parser) clusterClass(start int32, annotations []*Annotation) *ClusterClass {
	c := &ClusterClass{Annotations: annotations}
	isSystem := p.is(tSystem)
	if isSystem {
		c.Name = p.take()
	} else {
		c.Name = p.className(tCluster)
	}
	c.Parameters = p.optionalParameters()
	if !isSystem || p.wordAt(p.at, "ports") {
		p.section("ports")
		c.Ports = p.ports("instances", func(i int) bool {
			return p.kindAt(i) == tAt || p.instanceAt(i) || p.wordAt(i, "channels")
		})
	}
	p.section("instances")
	for p.instanceAhead() {
		first, reported := p.at, len(p.problems)
		c.Instances = append(c.Instances, p.instance())
		p.dropEchoes(first, reported)
	}
	p.section("channels")
	for p.channelAhead() {
		c.Channels = append(c.Channels, p.channel())
	}
	c.Span = p.since(start)
	return c
}

// instanceAhead reports whether another instance follows. A lost parser skips to it.
func (p *parser) instanceAhead() bool {
	for p.lost && !p.atClass() && !p.wordAt(p.at, "channels") {
		if p.lost = p.peek(0) != tName || p.peek(1) != tColon; p.lost {
			p.at++
		}
	}
	return !p.lost && p.instanceAt(p.pastAnnotations(p.at))
}

// instanceAt looks for "name :", or "name[...] :" as in a multiple.
func (p *parser) instanceAt(i int) bool {
	if p.kindAt(i+1) == tLBracket && p.after(i+1) != 0 {
		return p.kindAt(p.after(i+1)) == tColon
	}
	return p.kindAt(i) != tEOF && p.kindAt(i+1) == tColon
}

// channelAhead reports whether another channel follows. A lost parser skips to it.
func (p *parser) channelAhead() bool {
	for p.lost && !p.atClass() {
		if p.lost = p.peek(0) != tLBrace || !p.firstOnLine(p.at); p.lost {
			p.at++
		}
	}
	next := p.kindAt(p.pastAnnotations(p.at))
	return !p.lost && (next == tLBrace || next == tLBracket)
}

// instance = Id [multiple] ":" Id ["(" (Id ":=" exprs),* ")"]
func (p *parser) instance() *Instance {
	start := p.start()
	in := &Instance{Annotations: p.annotations(), Name: p.name("the name of an instance")}
	if p.lost && p.peek(0) != tEOF {
		p.at++
	}
	in.Multiple = p.multiple()
	p.expect(tColon)
	in.Class = p.name("the name of a process or cluster class")
	if p.is(tLParen) {
		p.parenthesised(func() {
			name := p.name("the name of a parameter, as in Size := 10")
			if !p.accept(tAssign) {
				p.expected("':=' and the parameter's value")
			}
			value := p.exprs()
			in.Arguments = append(in.Arguments, Argument{p.since(name.Start), name, value})
		})
	}
	in.Span = p.since(start)
	return in
}

// multiple = "[" Id ":" expr {"," Id ":" expr} "]"
func (p *parser) multiple() (m Multiple) {
	if start := p.start(); p.is(tLBracket) {
		p.bracketedList(func() {
			name := p.name("the name of an index, as in [i : N]")
			if !p.accept(tColon) {
				p.expected("':' and the number of copies, as in [i : N]")
			}
			m.Ranges = append(m.Ranges, Range{name, p.expr()})
		})
		m.RangesSpan = p.since(start)
	}
	return m
}

func (p *parser) bracketedList(item func()) {
	opener := p.open()
	for item(); p.accept(tComma); {
		item()
	}
	p.close(opener)
}

// channel = [multiple] "{" (Id ["[" expr,* "]"] "." Id | Id),* "}"
func (p *parser) channel() *Channel {
	start := p.start()
	c := &Channel{Annotations: p.annotations()}
	if c.Multiple = p.multiple(); !p.is(tLBrace) {
		p.expected("'{'")
		return c
	}
	opener := p.open()
	for more := !p.is(tRBrace); more; more = p.accept(tComma) {
		end := End{Port: p.name("a port, as in Instance.Port")}
		first := end.Port.Start
		if p.is(tLBracket) {
			p.bracketedList(func() { end.Indices = append(end.Indices, p.expr()) })
			if !p.is(tDot) {
				p.expected("'.' and a port, as in Stage[1].In")
			}
		}
		if p.accept(tDot) {
			end.Instance, end.Port = end.Port, p.name("the name of a port")
		}
		if end.Span = p.since(first); !p.lost {
			c.Ends = append(c.Ends, end)
		}
	}
	p.close(opener)
	c.Span = p.since(start)
	return c
}
