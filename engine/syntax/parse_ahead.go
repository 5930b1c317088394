package syntax

import (
	"cmp"
	"slices"
)

// This file holds the look-ahead that finds where an unmarked list or body ends.

// matchBrackets links each opener to its closer in the same class, so that looking past a bracket takes one step.
func (p *parser) matchBrackets() {
	const searchDepth = 8 // a closer with no opener this near is stray
	var open []int32
	for i, t := range p.tokens {
		switch {
		case closerOf[t.kind] != tEOF:
			open = append(open, int32(i))
		case t.kind.isCloser():
			for n := len(open) - 1; n >= max(0, len(open)-searchDepth); n-- {
				if opener := &p.tokens[open[n]]; closerOf[opener.kind] == t.kind {
					opener.link, open = int32(i), open[:n]
					break
				}
			}
		case p.classAt(i):
			open = open[:0]
		}
	}
}

func (p *parser) atClass() bool { return p.classAt(p.at) }

// classAt reports whether a top-level declaration, or the end of the file, starts at token i.
func (p *parser) classAt(i int) bool {
	switch p.kindAt(i) {
	case tEOF:
		return true
	case tImport, tImportlib:
		return p.kindAt(i+1) == tConstant
	case tSystem:
		// It is reserved, but a modeller may have taken it for a free name.
		next := p.kindAt(i + 1)
		return next != tColon && next != tAssign && p.firstOnLine(i) || next == tLParen || p.sectionAt(i+1)
	case tData, tProcess, tCluster:
		return p.wordAt(i+1, "class") || p.kindAt(i+1) == tName && p.firstOnLine(i)
	case tNative:
		return p.kindAt(i+1) == tData
	}
	return false
}

// pastAnnotations returns the index of the first token from i on that is no part of an annotation.
func (p *parser) pastAnnotations(i int) int {
	for p.kindAt(i) == tAt && p.kindAt(i+1) == tName {
		if i += 2; p.kindAt(i) == tLParen && p.after(i) != 0 {
			i = p.after(i)
		}
	}
	return i
}

// endsBody reports whether the next method starts at token i.
func (p *parser) endsBody(i int) bool {
	if k := p.kindAt(i); k == tAt || k == tNative {
		return true
	}
	switch p.methods {
	case dataMethods:
		return p.dataHeaderAt(i)
	case processMethods:
		return p.processHeaderAt(i)
	}
	return false
}

// dataHeaderAt looks for "name :" or "name(...) :", where the name may be an operator.
func (p *parser) dataHeaderAt(i int) bool {
	if k := p.kindAt(i); k != tName && k != tBang && k.precedence() == 0 {
		return false
	}
	if p.kindAt(i+1) == tLParen {
		return p.kindAt(p.after(i+1)) == tColon
	}
	return p.kindAt(i+1) == tColon
}

// processCallAt looks for "name(...)(", which starts a call and a method header alike.
func (p *parser) processCallAt(i int) bool {
	return p.kindAt(i) == tName && p.kindAt(i+1) == tLParen && p.after(i+1) != 0 && p.kindAt(p.after(i+1)) == tLParen
}

// processHeaderAt tells a header from a call that lacks its ";": it declares types, or a body follows.
func (p *parser) processHeaderAt(i int) bool {
	if !p.processCallAt(i) {
		return false
	}
	outputs := p.after(i + 1)
	for _, list := range [...]int{i + 1, outputs} {
		if p.kindAt(list+1) != tRParen {
			return p.declarationAt(list + 1)
		}
	}
	next := outputs + 2
	if p.kindAt(i-1) == tSemicolon && p.processCallAt(next) {
		// "a; b()() c()() ..." is a call and then a header, unless no body follows c()().
		body := p.after(p.after(next + 1))
		return body != 0 && p.kindAt(body) != tBar && !p.kindAt(body).startsStatement()
	}
	return p.kindAt(next) == tBar || p.kindAt(next).startsStatement()
}

// declarationAt looks for "a, b :".
func (p *parser) declarationAt(i int) bool {
	for p.kindAt(i) == tName && p.kindAt(i+1) == tComma {
		i += 2
	}
	return (p.kindAt(i) == tName || p.kindAt(i) >= tAbort) && p.kindAt(i+1) == tColon
}

// signatureAt looks for "port!message" or "port?message".
func (p *parser) signatureAt(i int) bool {
	return p.kindAt(i) == tName && (p.kindAt(i+1) == tBang || p.kindAt(i+1) == tQuestion)
}

// methodNameAt reports whether the name at token i calls a method on the expression before it.
func (p *parser) methodNameAt(i int) bool {
	if p.kindAt(i) != tName || p.kindAt(i+1) == tAssign {
		return false
	}
	if p.methods == dataMethods {
		return !p.dataHeaderAt(i)
	}
	return !p.processCallAt(i) && !p.signatureAt(i)
}

// operatorAt returns the precedence of the binary operator at token i, or 0 if there is none.
func (p *parser) operatorAt(i int) int {
	precedence := p.kindAt(i).precedence()
	if precedence > 0 && p.methods == dataMethods && p.dataHeaderAt(i) {
		return 0
	}
	return precedence
}

// operandAt reports whether the construct that opens at token i is followed by an operator or a call.
func (p *parser) operandAt(i int) bool {
	next := p.after(i)
	return next != 0 && (p.operatorAt(next) > 0 || p.kindAt(next) == tCaret || p.methodNameAt(next)) && !p.holdsStatement(i)
}

// endOfPorts returns the index of the word that starts the section after a list of ports.
// A port may have that name too, so the word counts at the last place where the section can follow it.
func (p *parser) endOfPorts(section string, sectionFollows func(i int) bool) int {
	first, last, i := 0, 0, p.at
	for ; p.kindAt(i) == tName && !p.signatureAt(i) && p.kindAt(i+1) != tColon || p.kindAt(i) == tComma; i++ {
		if !p.wordAt(i, section) {
			continue
		}
		if sectionFollows(i + 1) {
			last = i
		}
		first = cmp.Or(first, i)
	}
	if first != 0 {
		return cmp.Or(last, first)
	}
	for j := p.at; j < i; j++ {
		if p.sectionAt(j) {
			return j
		}
	}
	return i
}

var sections = []string{"ports", "messages", "variables", "init", "methods", "instances", "channels"}

func (p *parser) sectionAt(i int) bool {
	return slices.ContainsFunc(sections, func(word string) bool { return p.wordAt(i, word) })
}
