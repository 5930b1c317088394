package assist

import (
	"slices"
	"strings"

	"sojourn/engine/internal/load"
	"sojourn/engine/syntax"
)

// A caret is what the tokens tell about a place in half-typed text, where the tree may tell nothing.
type caret struct {
	file           *load.File
	word           syntax.Span // what a completion replaces
	previous, next string      // the tokens around the word
	startsLine     bool
	inText         bool // in a comment or constant
	inLibraryName  bool

	class   string   // "data", "process", "cluster" or "system"; "" before the first
	section string   // the last section keyword of that class
	awaited []string // the keywords that would go on with the innermost open construct
	opener  string   // of the innermost open construct or bracket
	depth   int      // of the open constructs and brackets
}

func caretIn(f *load.File, offset int32) caret {
	text, c := f.Source.Text, caret{file: f, word: syntax.Span{Start: offset, End: offset}}
	c.inText = slices.ContainsFunc(f.Comments, func(s syntax.Span) bool {
		return s.Start < offset && (offset < s.End || offset == s.End && (text[s.Start+1] == '/' || !strings.HasSuffix(f.Source.Slice(s), "*/")))
	})
	var before []string
	for _, token := range syntax.Tokens(f.Source) {
		spelt := f.Source.Slice(token)
		quoted := spelt[0] == '"' || spelt[0] == '\''
		closed := len(spelt) > 1 && spelt[len(spelt)-1] == spelt[0]
		switch {
		case token.Start >= offset:
			c.next = spelt
		case token.End < offset || token.End == offset && !syntax.IsNamePart(spelt[0]) && (!quoted || closed):
			before = append(before, spelt)
		case syntax.IsName(spelt) || syntax.IsReserved(spelt):
			c.word = token
		default:
			c.inText = true
			if spelt[0] == '"' && len(before) > 0 && before[len(before)-1] == "importlib" {
				c.inLibraryName, c.word = true, syntax.Span{Start: token.Start + 1, End: token.End}
			}
		}
		if c.next != "" {
			break
		}
	}
	c.read(before)
	if c.previous == "importlib" && !c.inText && c.word.Start == c.word.End && text[offset-1] == ' ' {
		c.inLibraryName = true
	}
	line := strings.TrimRight(text[:c.word.Start], " \t")
	c.startsLine = line == "" || line[len(line)-1] == '\n' || line[len(line)-1] == '\r'
	return c
}

// quoted returns a library's name with the quotes that replacing the word leaves lacking.
func (c caret) quoted(name string) string {
	if c.inText {
		return name + `"`
	}
	return `"` + name + `"`
}

// sectionsOf lists the sections of each sort of class, in order.
var sectionsOf = map[string][]string{
	"data":    {"variables", "methods"},
	"process": {"ports", "messages", "variables", "init", "methods"},
	"cluster": {"ports", "instances", "channels"},
	"system":  {"ports", "instances", "channels"},
}

// A construct is an opening keyword, with the last keyword that it has had.
type construct struct{ opener, last string }

var awaitedAfter = map[construct][]string{
	{"if", "if"}: {"then"}, {"if", "then"}: {"fi", "else"}, {"if", "else"}: {"fi"},
	{"while", "while"}: {"do"}, {"while", "do"}: {"od"},
	{"switch", "switch"}: {"do"}, {"switch", "do"}: {"case", "default"}, {"switch", "case"}: {"then"},
	{"switch", "then"}: {"case", "default", "od"}, {"switch", "default"}: {"od"},
	{"sel", "sel"}: {"or", "les"}, {"sel", "or"}: {"les", "or"},
	{"par", "par"}: {"and", "rap"}, {"par", "and"}: {"rap", "and"},
	{"abort", "abort"}: {"with"}, {"interrupt", "interrupt"}: {"with"},
}

// read follows the tokens before the word.
func (c *caret) read(tokens []string) {
	var open []construct
	for _, token := range tokens {
		switch token {
		case "data", "process", "cluster", "system":
			c.class, c.section, open = token, "", nil
		case "(", "[", "{", "if", "while", "switch", "sel", "par", "abort", "interrupt":
			open = append(open, construct{token, token})
		case ")", "]", "}", "fi", "od", "les", "rap", "with":
			open = open[:max(0, len(open)-1)]
		case "then", "else", "do", "case", "default", "or", "and":
			if len(open) > 0 {
				open[len(open)-1].last = token
			}
		default:
			if slices.Contains(c.laterSections(), token) {
				c.section, open = token, nil
			}
		}
		c.previous = token
	}
	if c.depth = len(open); c.depth > 0 {
		c.opener, c.awaited = open[c.depth-1].opener, awaitedAfter[open[c.depth-1]]
	}
}

func (c caret) laterSections() []string {
	sections := sectionsOf[c.class]
	return sections[slices.Index(sections, c.section)+1:]
}

// followsStatement reports whether the token before the word can end a statement.
func (c caret) followsStatement() bool {
	return syntax.IsName(c.previous) || slices.Contains([]string{")", "}", "skip", "fi", "od", "les", "rap"}, c.previous)
}

// atMargin reports whether the word starts in the first column, as a class or section does.
func (c caret) atMargin() bool {
	return c.startsLine && (c.word.Start == 0 || !strings.ContainsRune(" \t", rune(c.file.Source.Text[c.word.Start-1])))
}

// headings returns the keywords that could start the next section or class here.
func (c caret) headings() []string {
	classes := []string{"process class", "data class", "cluster class"}
	if c.file.System == nil || c.file.System.Name.Span == c.word {
		classes = append(classes, "system")
	}
	later := c.laterSections()
	switch {
	case c.class == "":
		return append([]string{"importlib", "import"}, classes...)
	case c.previous == c.class && c.class != "system":
		return []string{"class"}
	case c.depth > 0 || slices.Contains([]string{"class", "extends", ":", "!", "?", ";", "@"}, c.previous):
		return nil
	case len(later) == 0:
		return classes
	case c.section == "" && c.class == "system":
		return []string{"instances", "ports"}
	case c.section == "" && c.class != "cluster" && !c.startsLine:
		return []string{"extends", later[0]}
	case c.startsLine:
		return later[:1]
	}
	return nil
}

// continuation returns what has to follow a name here before the parser keeps it.
func (c caret) continuation() string {
	switch {
	case c.previous == "init" && c.section == "init" && c.next != "(":
		return "()()"
	case c.section == "messages" && c.depth == 0 && c.previous != "!" && c.previous != "?" && c.next != "!" && c.next != "?":
		return "!" + placeholder
	case c.section == "instances" && c.opener == "[" && !strings.Contains(c.restOfLine(), "]"):
		return "] : " + placeholder
	}
	return ""
}

func (c caret) restOfLine() string {
	rest, _, _ := strings.Cut(c.file.Source.Text[c.word.End:], "\n")
	return rest
}
