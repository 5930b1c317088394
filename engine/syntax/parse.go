// Package syntax reads POOSL text into trees that keep every position and comment.
//
// The parser is recursive descent over the whole list of tokens, because POOSL needs
// unbounded look-ahead: methods have no end mark, and the section keywords are also legal names.
//
// It never gives up. After an error it is lost: it reports nothing more and consumes nothing,
// until an enclosing list finds a place to go on from (a ";", the closer of a construct,
// a method header, a section or a class). So one mistake gives one message, and a file with
// errors still has a tree for an editor to use.
package syntax

import (
	"cmp"
	"fmt"
	"slices"
)

// maxNesting bounds the depth of a tree, and with it the stack of every pass over one.
const maxNesting = 10_000

// Parse returns the tree of a source and all its syntax errors, in order of position.
func Parse(source *Source) (*File, []Problem) {
	return newParser(source).parse()
}

func newParser(source *Source) *parser {
	p := &parser{scanner: scanner{source: source}}
	p.scan()
	p.lexicalErrors = len(p.problems)
	p.matchBrackets()
	return p
}

func (p *parser) parse() (*File, []Problem) {
	file := p.file()
	slices.SortStableFunc(p.problems, func(a, b Problem) int { return cmp.Compare(a.Place.Start, b.Place.Start) })
	return file, p.problems
}

// ParseExpr reads a text that is one expression, or several joined by ";". The error is its first [Problem].
func ParseExpr(source *Source) (Expr, error) {
	p := newParser(source)
	x := p.exprs()
	if !p.is(tEOF) {
		p.fail("the expression should end here")
	}
	if len(p.problems) > 0 {
		return nil, p.problems[0]
	}
	return x, nil
}

// A methodStyle says which kind of method header ends the body that is being read.
type methodStyle uint8

const (
	noMethods methodStyle = iota
	dataMethods
	processMethods
)

type parser struct {
	scanner
	at      int // index of the current token
	lost    bool
	depth   int // of the node being read
	deepest int // the depth of the deepest node in the operand being read
	methods methodStyle
	awaited [kindCount]int // how many open constructs each closer would end

	// For the recovery from errors.
	lexicalErrors  int   // how many of the problems are the scanner's, which come first
	classStart     int32 // of the declaration being read
	headerIndent   int   // of the method being read
	statementMarks []int // the tokens that show a statement; made on demand
}

func (p *parser) kindAt(i int) kind   { return p.tokens[min(i, len(p.tokens)-1)].kind }
func (p *parser) peek(ahead int) kind { return p.kindAt(p.at + ahead) }
func (p *parser) is(k kind) bool      { return !p.lost && p.tokens[p.at].kind == k }
func (p *parser) start() int32        { return p.tokens[p.at].Start }

func (p *parser) wordAt(i int, word string) bool {
	return p.kindAt(i) == tName && p.source.Slice(p.tokens[i].Span) == word
}

// since returns the span from start to the end of the last token consumed.
func (p *parser) since(start int32) Span {
	if p.at == 0 {
		return Span{start, start}
	}
	return Span{start, max(start, p.tokens[p.at-1].End)}
}

// take consumes the current token, which must not be the end of the file.
func (p *parser) take() Ident {
	span := p.tokens[p.at].Span
	p.at++
	return Ident{span, p.source.Slice(span)}
}

func (p *parser) accept(k kind) bool {
	if !p.is(k) {
		return false
	}
	p.at++
	return true
}

func (p *parser) acceptWord(word string) bool {
	if p.lost || !p.wordAt(p.at, word) {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(k kind) {
	if !p.accept(k) {
		p.expected("'" + spelling[k] + "'")
	}
}

func (p *parser) name(what string) Ident {
	if p.is(tName) {
		return p.take()
	}
	if k := p.peek(0); k >= tAbort && p.peek(1) == tColon && !p.lost {
		p.report(p.tokens[p.at].Span, fmt.Sprintf("'%s' is a reserved word and cannot be %s", spelling[k], what))
		return p.take()
	}
	p.expected(what)
	return Ident{Span: Span{p.start(), p.start()}}
}

func (p *parser) expected(what string) {
	if !p.lost {
		p.fail("expected " + what + ", found " + p.found())
	}
}

func (p *parser) found() string {
	const longest = 40
	text := p.source.Slice(p.tokens[p.at].Span)
	switch {
	case p.peek(0) == tEOF:
		return "the end of the file"
	case len(text) > longest:
		return fmt.Sprintf("%.*s...", longest, text)
	case p.peek(0) == tConstant:
		return text
	}
	return "'" + text + "'"
}

// fail reports an error at the current token, unless the parser is lost already.
func (p *parser) fail(message string) {
	if !p.lost {
		p.report(p.tokens[p.at].Span, message)
	}
	p.lost = true
}

// descend counts a level of nesting. The caller restores p.depth.
func (p *parser) descend() {
	p.depth++
	p.reach(p.depth)
}

// wrap counts the level that the operand just read sinks by, as it becomes the receiver of a call.
func (p *parser) wrap() { p.reach(p.deepest + 1) }

func (p *parser) reach(depth int) {
	if p.deepest = max(p.deepest, depth); depth > maxNesting {
		p.fail(fmt.Sprintf("this is nested deeper than the limit of %d levels", maxNesting))
		for !p.atClass() {
			p.at++
		}
	}
}

// open consumes the opener of a construct, and returns its index for close.
func (p *parser) open() int {
	p.awaited[closerOf[p.peek(0)]]++
	p.at++
	return p.at - 1
}

// close consumes the closer of a construct. A lost parser goes on after that closer, if it is in sight.
func (p *parser) close(opener int) {
	t := p.tokens[opener]
	closer := closerOf[t.kind]
	p.awaited[closer]--
	if p.accept(closer) {
		return
	}
	if !p.lost {
		p.expected(fmt.Sprintf("'%s' to end the '%s' of line %d", spelling[closer], spelling[t.kind], p.source.lineIndex(t.Start)+1))
	}
	if p.at <= int(t.link) {
		p.at, p.lost = int(t.link)+1, false
	}
}

// after returns the index of the token after the construct that opens at i, or 0 if it never closes.
func (p *parser) after(i int) int {
	if closerOf[p.kindAt(i)] == tEOF || p.tokens[i].link == 0 {
		return 0
	}
	return int(p.tokens[i].link) + 1
}

func (p *parser) firstOnLine(i int) bool { return p.tokens[min(i, len(p.tokens)-1)].firstOnLine }

// commaList reads item {"," item} up to a closing parenthesis or bar, and allows none.
func (p *parser) commaList(item func()) {
	if p.lost || p.is(tRParen) || p.is(tBar) {
		return
	}
	for item(); p.accept(tComma); {
		item()
	}
}

// parenthesised reads "(" item,* ")".
func (p *parser) parenthesised(item func()) {
	if !p.is(tLParen) {
		p.expected("'('")
		return
	}
	opener := p.open()
	p.commaList(item)
	p.close(opener)
}

// semicolonList reads item {";" item}. It is where a lost parser usually finds its way back.
func semicolonList[N Node](p *parser, item func() N, starts func(kind) bool) (only N, list []N) {
	only = item()
	for p.anotherItem(starts) {
		if list == nil {
			list = append(make([]N, 0, 4), only)
		}
		list = append(list, item())
	}
	return only, list
}
