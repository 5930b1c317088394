package peek

import (
	"regexp"
	"strings"

	"sojourn/engine/syntax"
)

// POOSL has no dotted names, so each is parsed as a plain name of the same length, and then given its own back.

var dottedName = regexp.MustCompile(`^[A-Za-z_]\w*(?:(?:\[[\d, ]+\])?\.[A-Za-z_]\w*)+`)

// hideDots returns the text to parse, and the dotted names by their offsets.
func hideDots(text string) (plain string, names map[int32]string) {
	masked, past := []byte(text), 0
	names = make(map[int32]string)
	for _, token := range syntax.Tokens(syntax.NewSource("", text)) {
		if name := dottedName.FindString(text[token.Start:]); name != "" && int(token.Start) >= past {
			names[token.Start] = strings.ReplaceAll(name, " ", "")
			past = int(token.Start) + copy(masked[token.Start:], strings.Repeat("x", len(name)))
		}
	}
	return string(masked), names
}

func restoreDots(n syntax.Node, names map[int32]string) {
	var ident *syntax.Ident
	switch n := n.(type) {
	case *syntax.Name:
		ident = &n.Ident
	case *syntax.Call:
		ident = &n.Method
	default:
		return
	}
	if name, ok := names[ident.Start]; ok {
		ident.Name = name
	}
}

// Name returns the variable that is all of the expression, if it is only that.
func (x Expr) Name() (string, bool) {
	if name, ok := x.tree.(*syntax.Name); ok {
		return name.Name, true
	}
	return "", false
}

// Names returns the variables that the expression reads.
func (x Expr) Names() (names []string) {
	syntax.Walk(x.tree, func(n syntax.Node) bool {
		if name, ok := n.(*syntax.Name); ok {
			names = append(names, name.Name)
		}
		return true
	})
	return names
}
