package engine

import (
	"errors"

	"sojourn/engine/internal/assist"
	"sojourn/engine/syntax"
)

// The methods in this file serve an editor. They work on models with errors too.
// A path is that of one of the model's files, and an offset counts bytes into that file's text.

type (
	// A SymbolKind says what sort of thing a name stands for. Its String is a noun, such as "data class".
	SymbolKind = assist.Kind
	// A Completion has a Label and a Detail to show, the text to Insert, and a Kind.
	// Insert ends in "(" if arguments are to follow.
	Completion = assist.Completion
	// Documentation is the Signature and the comment, Text, of the name in Span.
	Documentation = assist.Documentation
	// A Symbol has a Name, a Detail to show after it, a Kind, the Place of its name, and Children if it is a class.
	Symbol = assist.Symbol
)

// The kinds of symbols.
const (
	KeywordSymbol      = assist.Keyword
	LibrarySymbol      = assist.Library
	DataClassSymbol    = assist.DataClass
	ProcessClassSymbol = assist.ProcessClass
	ClusterClassSymbol = assist.ClusterClass
	SystemSymbol       = assist.System
	ParameterSymbol    = assist.Parameter
	VariableSymbol     = assist.Variable
	LocalSymbol        = assist.Local
	MethodSymbol       = assist.Method
	PortSymbol         = assist.Port
	MessageSymbol      = assist.Message
	InstanceSymbol     = assist.Instance
)

// Complete returns the word being typed at an offset, and what could replace it, the likeliest first.
// The list holds only what matches the part of the word before the offset.
func (m *Model) Complete(path string, offset int) (replace syntax.Span, list []Completion) {
	return m.names().Complete(path, offset)
}

// Definition returns where the name at an offset is declared.
// From the signature of a message it leads to a signature at the other end of the channel.
func (m *Model) Definition(path string, offset int) (syntax.Place, bool) {
	return m.names().Definition(path, offset)
}

// Hover returns the signature and the comment of the name at an offset.
func (m *Model) Hover(path string, offset int) (Documentation, bool) {
	return m.names().Hover(path, offset)
}

// Rename returns the edits, in all files, that give the thing at an offset another name; none if it has that name.
// A method takes along all that override each other, and a message all the senders and receivers that channels join.
// It refuses, with the reason, a rename that could change what the model does.
func (m *Model) Rename(path string, offset int, name string) ([]syntax.Edit, error) {
	if m.drawn != nil {
		return nil, errors.New("this POOSL is generated: rename things in the model's drawing")
	}
	return m.names().Rename(path, offset, name)
}

// Outline lists the classes of a file with their members, in order of position.
func (m *Model) Outline(path string) []Symbol { return m.names().Outline(path) }
