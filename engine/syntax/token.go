package syntax

// A kind classifies a token.
type kind uint8

const (
	tEOF kind = iota
	tName
	tConstant // a number, character or string
	tEnvironment

	tLParen
	tRParen
	tLBrace
	tRBrace
	tLBracket
	tRBracket
	tComma
	tSemicolon
	tColon
	tDot
	tAssign
	tQuestion
	tBang
	tCaret
	tAt

	// Binary operators, from tEqual to tSlash, by rising precedence.
	tEqual
	tUnequal
	tIdentical
	tDistinct
	tLess
	tAtMost
	tGreater
	tAtLeast
	tPlus
	tMinus
	tAmpersand
	tBar
	tStar
	tSlash

	// Reserved words, from tAbort to the end.
	tAbort
	tAnd
	tCase
	tCluster
	tCurrentTime
	tData
	tDefault
	tDelay
	tDo
	tElse
	tFalse
	tFi
	tIf
	tImport
	tImportlib
	tInf
	tInterrupt
	tLes
	tNan
	tNative
	tNew
	tNil
	tOd
	tOr
	tPar
	tProcess
	tRap
	tReturn
	tSel
	tSelf
	tSkip
	tSwitch
	tSystem
	tThen
	tTrue
	tWhile
	tWith
	kindCount
)

var spelling = [kindCount]string{
	tLParen: "(", tRParen: ")", tLBrace: "{", tRBrace: "}", tLBracket: "[", tRBracket: "]",
	tComma: ",", tSemicolon: ";", tColon: ":", tDot: ".", tAssign: ":=", tQuestion: "?",
	tBang: "!", tCaret: "^", tAt: "@",
	tEqual: "=", tUnequal: "!=", tIdentical: "==", tDistinct: "!==",
	tLess: "<", tAtMost: "<=", tGreater: ">", tAtLeast: ">=",
	tPlus: "+", tMinus: "-", tAmpersand: "&", tBar: "|", tStar: "*", tSlash: "/",
	tAbort: "abort", tAnd: "and", tCase: "case", tCluster: "cluster", tCurrentTime: "currentTime",
	tData: "data", tDefault: "default", tDelay: "delay", tDo: "do", tElse: "else", tFalse: "false",
	tFi: "fi", tIf: "if", tImport: "import", tImportlib: "importlib", tInf: "inf",
	tInterrupt: "interrupt", tLes: "les", tNan: "nan", tNative: "native", tNew: "new", tNil: "nil",
	tOd: "od", tOr: "or", tPar: "par", tProcess: "process", tRap: "rap", tReturn: "return",
	tSel: "sel", tSelf: "self", tSkip: "skip", tSwitch: "switch", tSystem: "system", tThen: "then",
	tTrue: "true", tWhile: "while", tWith: "with",
}

var reserved = func() map[string]kind {
	words := make(map[string]kind)
	for k := tAbort; k < kindCount; k++ {
		words[spelling[k]] = k
	}
	return words
}()

// closerOf gives the token that ends a bracketed construct, or tEOF for any other token.
var closerOf = [kindCount]kind{
	tLParen: tRParen, tLBrace: tRBrace, tLBracket: tRBracket,
	tIf: tFi, tWhile: tOd, tSwitch: tOd, tSel: tLes, tPar: tRap,
}

func (k kind) isCloser() bool {
	switch k {
	case tRParen, tRBrace, tRBracket, tFi, tOd, tLes, tRap:
		return true
	}
	return false
}

// dividesConstruct reports whether k stands between the parts of a construct.
func (k kind) dividesConstruct() bool {
	switch k {
	case tThen, tElse, tDo, tCase, tDefault, tOr, tAnd, tWith, tComma:
		return true
	}
	return false
}

// precedence returns the binding strength of a binary operator, or 0.
func (k kind) precedence() int {
	switch {
	case k < tEqual || k > tSlash:
		return 0
	case k < tPlus:
		return 1
	case k < tStar:
		return 2
	}
	return 3
}

func (k kind) startsExpression() bool {
	switch k {
	case tName, tConstant, tEnvironment, tLParen, tBang, tPlus, tMinus, tCurrentTime, tFalse, tIf,
		tInf, tNan, tNew, tNil, tReturn, tSelf, tSwitch, tTrue, tWhile:
		return true
	}
	return false
}

func (k kind) startsStatement() bool {
	switch k {
	case tAbort, tDelay, tInterrupt, tPar, tSel, tSkip, tLBracket, tLBrace:
		return true
	}
	return k.startsExpression()
}

type token struct {
	Span
	// link is the index of the matching closer for an opener (0 if it has none),
	// and the index into the scanner's constants for a tConstant.
	link int32
	kind kind
	// firstOnLine guides only the recovery from errors: line ends mean nothing in POOSL.
	firstOnLine bool
}
