package syntax

import "sort"

// A mark is what the formatter must know of a token beyond its kind.
type mark struct {
	head       bool // it starts a class, section or member, or follows an annotation of one
	level      int  // the indentation of a head
	startsLine bool // whether or not it did in the source
	apart      bool // it may want a blank line above it
	body       bool // it starts the body of a method
	name       bool // it is the name of a data method, even if it is an operator
	channel    bool // it is a brace of a channel
	claimed    bool // it is a name or in a member, so it is no section keyword
	end        int32
}

type marker struct {
	tokens []token
	marks  []mark
}

func markTokens(file *File, tokens []token) []mark {
	m := marker{tokens, make([]mark, len(tokens))}
	for _, imp := range file.Imports {
		m.marks[m.index(imp.Start)-1] = mark{head: true, startsLine: true}
	}
	for _, c := range file.Data {
		m.class(c.Span, c.Annotations, c.Variables, c.Name, c.Super)
		for _, method := range c.Methods {
			m.method(method.Span, method.Annotations, method.Body)
			m.at(method.Name.Start).name = true
		}
	}
	for _, c := range file.Processes {
		m.process(c)
	}
	for _, c := range file.Clusters {
		m.cluster(c)
	}
	if file.System != nil {
		m.cluster(file.System)
	}
	words := parser{scanner: scanner{source: file.Source, tokens: tokens}}
	for i, t := range tokens {
		if t.kind == tEOF || !m.marks[i].claimed && words.sectionAt(i) {
			m.marks[i] = mark{head: true, startsLine: true}
		}
	}
	return m.marks
}

// index returns that of the first token from an offset on.
func (m *marker) index(offset int32) int {
	return sort.Search(len(m.tokens), func(i int) bool { return m.tokens[i].Start >= offset })
}

func (m *marker) at(offset int32) *mark { return &m.marks[m.index(offset)] }

func (m *marker) claim(span Span) {
	for i := m.index(span.Start); m.tokens[i].Start < span.End; i++ {
		m.marks[i].claimed = true
	}
}

func (m *marker) claimVariables(list []Variable) {
	for _, v := range list {
		m.claim(v.Name.Span)
		m.claim(v.Type.Span)
	}
}

func (m *marker) head(start int32, annotations []*Annotation, level int) *mark {
	for _, a := range annotations {
		m.claim(a.Span)
		*m.at(a.End) = mark{head: true, level: level}
	}
	first := m.at(start)
	first.head, first.level, first.startsLine = true, level, true
	return first
}

func (m *marker) class(span Span, annotations []*Annotation, variables []Variable, names ...Ident) {
	m.head(span.Start, annotations, 0).apart = true
	m.claimVariables(variables)
	for _, name := range names {
		m.claim(name.Span)
	}
}

func (m *marker) member(span Span, annotations []*Annotation) *mark {
	first := m.head(span.Start, annotations, 1)
	m.claim(span)
	return first
}

func (m *marker) method(span Span, annotations []*Annotation, body Node) {
	m.member(span, annotations).apart = true
	if body != nil {
		m.at(body.Extent().Start).body = true
	}
	Walk(body, func(n Node) bool {
		switch n.(type) {
		case *Abort, *Interrupt:
			m.at(n.Extent().Start).end = n.Extent().End
		}
		return true
	})
}

func (m *marker) process(c *ProcessClass) {
	m.class(c.Span, c.Annotations, c.Parameters, append([]Ident{c.Name, c.Super}, c.Ports...)...)
	m.claimVariables(c.Variables)
	for _, s := range c.Messages {
		m.claim(s.Span)
	}
	if c.Init != nil {
		m.claim(c.Init.Span)
	}
	for _, method := range c.Methods {
		m.method(method.Span, method.Annotations, method.Body)
	}
}

func (m *marker) cluster(c *ClusterClass) {
	m.class(c.Span, c.Annotations, c.Parameters, append([]Ident{c.Name}, c.Ports...)...)
	for _, in := range c.Instances {
		m.member(in.Span, in.Annotations)
	}
	for _, channel := range c.Channels {
		m.member(channel.Span, channel.Annotations)
		for i := m.index(channel.Start); m.tokens[i].Start < channel.End; i++ {
			m.marks[i].channel = m.tokens[i].kind == tLBrace || m.tokens[i].kind == tRBrace
		}
	}
}

// endsOperand reports whether a + or - after this token is a binary operator.
func (k kind) endsOperand() bool {
	switch k {
	case tName, tConstant, tEnvironment, tRParen, tFi, tOd, tSelf, tCurrentTime, tTrue, tFalse, tNil, tNan, tInf:
		return true
	}
	return false
}

// joinsMessage reports whether token i is the ! or ? between a port and a message.
func (f *formatter) joinsMessage(i int) bool {
	k, m := f.tokens[i].kind, f.marks[i]
	return k == tQuestion || k == tBang && f.tokens[i-1].kind == tName && !m.body && !m.name
}

// isPrefix reports whether token i clings to the one after it.
func (f *formatter) isPrefix(i int) bool {
	switch m := f.marks[i]; f.tokens[i].kind {
	case tLParen, tLBracket, tDot, tAt, tCaret, tQuestion:
		return true
	case tLBrace:
		return !m.channel
	case tBang:
		return !m.name
	case tPlus, tMinus:
		return !m.name && (m.body || !f.tokens[i-1].kind.endsOperand())
	}
	return false
}

// spaceBefore reports whether a space parts token i from the token or comment before it on its line.
func (f *formatter) spaceBefore(i int, afterComment bool) bool {
	k, m := f.tokens[i].kind, f.marks[i]
	switch {
	case k == tComma || k == tSemicolon || k == tRParen || k == tRBracket:
		return false
	case afterComment || m.head || m.body:
		return true
	case f.isPrefix(i - 1):
		return false
	}
	switch previous := f.tokens[i-1].kind; k {
	case tDot, tCaret:
		return false
	case tRBrace:
		return m.channel
	case tLBracket:
		return previous != tName
	case tLParen:
		return previous != tName && previous != tRParen && previous != tNew && previous != tSystem && !f.marks[i-1].name
	}
	return !f.joinsMessage(i)
}
