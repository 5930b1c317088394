package syntax

import (
	"slices"
	"sort"
	"strings"
)

// This file holds the guesses that keep one mistake to one message.
// They use line ends and indentation, but only on text that is faulty however it is read.

// report adds an error, unless its line has one already in the same class.
func (p *parser) report(span Span, message string) {
	if len(p.problems) > MaxProblems || p.commentUnclosed && p.peek(0) == tEOF {
		return
	}
	lineStart := p.source.lineStarts[p.source.lineIndex(span.Start)]
	from := max(lineStart, p.classStart)
	if n := len(p.problems); n > p.lexicalErrors && p.problems[n-1].Place.Start >= from || p.lexicalErrorIn(from, span.End) {
		return
	}
	p.scanner.report(span, message)
}

// lexicalErrorIn reports whether an error of the scanner starts between two offsets, both included.
func (p *parser) lexicalErrorIn(from, to int32) bool {
	i := sort.Search(p.lexicalErrors, func(i int) bool { return p.problems[i].Place.Start >= from })
	return i < p.lexicalErrors && p.problems[i].Place.Start <= to
}

// dropEchoes keeps only the first error in the tokens read since first, if their brackets do not pair up.
// The later ones then come from pairing them wrongly. Before these tokens, reported errors were known.
func (p *parser) dropEchoes(first, reported int) {
	if len(p.problems) == reported || first == p.at {
		return
	}
	var unclosed [kindCount]int
	for _, t := range p.tokens[first:p.at] {
		if t.kind.isCloser() {
			unclosed[t.kind]--
		} else if closer := closerOf[t.kind]; closer != tEOF {
			unclosed[closer]++
		}
	}
	if unclosed == [kindCount]int{} {
		return
	}
	if !p.lexicalErrorIn(p.tokens[first].Start, p.tokens[p.at-1].Start) {
		reported++
	}
	p.problems = p.problems[:reported]
}

// anotherItem consumes the ";" before the next item of a list, and reports whether there is one.
// A line that starts like an item is taken as one that lacks its ";".
func (p *parser) anotherItem(starts func(kind) bool) bool {
	if !p.lost && p.peek(0).isCloser() && p.awaited[p.peek(0)] == 0 {
		p.fail(p.found() + " closes nothing")
	}
	if p.lost {
		p.skipItem()
	}
	if p.accept(tSemicolon) {
		if k := p.peek(0); k.isCloser() || k.dividesConstruct() || p.atClass() || p.endsBody(p.at) && !p.callInBody(p.at) {
			p.report(p.tokens[p.at-1].Span, "remove this ';': it separates statements, and cannot follow the last one")
			return false
		}
		return true
	}
	if p.lost || !starts(p.peek(0)) || !p.firstOnLine(p.at) || p.outdented(p.at) {
		return false
	}
	if p.endsBody(p.at) && (p.depth == 0 || !p.callInBody(p.at)) {
		return false
	}
	p.missingAtLineEnd(tSemicolon)
	return true
}

func (p *parser) missingAtLineEnd(k kind) {
	end := p.tokens[p.at-1].End
	p.report(Span{end, end}, "expected '"+spelling[k]+"' at the end of this line, before "+p.found())
}

// expectBeforeBody consumes "then" or "do". If it is missing at the end of a line, the body is still read.
func (p *parser) expectBeforeBody(k kind) {
	if next := p.peek(0); !p.lost && p.firstOnLine(p.at) && (next.startsStatement() || next == tCase) {
		p.missingAtLineEnd(k)
		return
	}
	p.expect(k)
}

// skipItem moves a lost parser to the next ";" of the current list, or stays lost at the list's end.
func (p *parser) skipItem() {
	for !p.atClass() && !p.resumesMethods(p.at) {
		switch k := p.peek(0); {
		case k == tSemicolon:
			p.lost = false
			return
		case k.isCloser() && p.awaited[k] > 0:
			return
		case k.dividesConstruct() && k != tComma && p.depth > 0:
			p.lost = false
			return
		}
		p.at = max(p.at+1, p.after(p.at))
	}
}

// resumesMethods reports whether a lost parser can take token i as the start of a method.
func (p *parser) resumesMethods(i int) bool {
	return p.firstOnLine(i) && p.endsBody(i) && !p.callInBody(i)
}

// indent returns the width of what stands before token i on its line, or -1 if it is not the first there.
func (p *parser) indent(i int) int {
	const tabWidth = 4
	if !p.firstOnLine(i) {
		return -1
	}
	start := p.tokens[i].Start
	before := p.source.Text[p.source.lineStarts[p.source.lineIndex(start)]:start]
	return len(before) + (tabWidth-1)*strings.Count(before, "\t")
}

// callInBody reports whether "name()()" at token i, which could be a header, is laid out as a call.
func (p *parser) callInBody(i int) bool {
	if p.methods != processMethods || !p.processCallAt(i) || p.after(p.after(i+1)) != i+5 || p.kindAt(i+5) == tBar {
		return false
	}
	return p.headerIndent >= 0 && p.indent(i) > p.headerIndent
}

// outdented reports whether the name at token i leaves an indented body, as a faulty header would.
func (p *parser) outdented(i int) bool {
	if p.methods == noMethods || p.kindAt(i) != tName || p.kindAt(i+1) == tAssign || !p.firstOnLine(i) || p.indent(i) > p.headerIndent {
		return false
	}
	previous := i - 1
	for !p.firstOnLine(previous) {
		previous--
	}
	return p.indent(previous) > p.headerIndent
}

// holdsStatement reports whether the construct that opens at token i has a part that no expression can have.
func (p *parser) holdsStatement(i int) bool {
	if p.statementMarks == nil {
		for j, t := range p.tokens {
			if t.kind.startsStatement() && !t.kind.startsExpression() || p.signatureAt(j) || p.processCallAt(j) {
				p.statementMarks = append(p.statementMarks, j)
			}
		}
		p.statementMarks = append(p.statementMarks, len(p.tokens))
	}
	next, _ := slices.BinarySearch(p.statementMarks, i)
	return p.statementMarks[next] < p.after(i)
}
