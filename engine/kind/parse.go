package kind

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"sojourn/engine/internal/load"
	"sojourn/engine/internal/pasted"
	"sojourn/engine/syntax"
)

// The limits on a file.
const (
	maxSize     = load.MaxFileSize
	maxNesting  = 64 // of lists, tables, the parts of a key, and brackets in arithmetic
	maxProblems = 200
)

// Parse reads TOML 1.0, with any line ends. After a syntax error it goes on at the next line, so the tree is never nil.
//
// The parser is our own because an editor needs what decoders do not keep: the span of every bracket and comment,
// and a tree for a file with errors.
func Parse(source *syntax.Source) (*Table, []syntax.Problem) {
	p := parser{source: source, text: source.Text, root: &Table{Form: Root}}
	if len(p.text) > maxSize {
		p.errorf(syntax.Span{}, "the file is larger than the limit of %d MiB", maxSize>>20)
		return p.root, p.problems
	}
	p.accept("\uFEFF")
	p.file()
	return p.root, p.problems
}

type parser struct {
	source   *syntax.Source
	text     string
	at       int
	depth    int
	root     *Table
	problems []syntax.Problem
}

func spanOf(start, end int) syntax.Span { return syntax.Span{Start: int32(start), End: int32(end)} }

func (p *parser) errorf(span syntax.Span, format string, args ...any) {
	p.problems = addProblem(p.problems, syntax.Problem{Place: p.source.At(span), Message: fmt.Sprintf(format, args...)})
}

func addProblem(list []syntax.Problem, problem syntax.Problem) []syntax.Problem {
	switch {
	case len(list) > maxProblems:
		return list
	case len(list) == maxProblems:
		problem.Message = "there are more problems, which are not listed"
	}
	return append(list, problem)
}

func (p *parser) expected(what string) {
	found, size := describeNext(p.text[p.at:], "the end of the file")
	if _, isPasted := pasted.First(p.text[p.at:]); !isPasted {
		// A string that ends in a curly quote runs on to the next straight one, and the fault shows only there.
		const reach = 200
		before := p.text[max(0, p.at-reach):p.at]
		found += pasted.QuoteAdvice(before[strings.LastIndexAny(before, "\r\n")+1:])
	}
	p.errorf(spanOf(p.at, p.at+size), "expected %s, but found %s", what, found)
}

// file = { [ header | pair ] [ comment ] line-end }
func (p *parser) file() {
	current := p.root
	for p.skipBlankLines(); p.at < len(p.text) && len(p.problems) <= maxProblems; p.skipBlankLines() {
		var ok bool
		if p.peek() == '[' {
			current, ok = p.header()
		} else {
			ok = p.pair(current)
			current.End = int32(p.at)
		}
		if p.skipSpaces(); ok && !p.atLineEnd() && p.peek() != '#' {
			p.expected("the end of the line")
			ok = false
		}
		if !ok {
			p.at = p.lineEnd()
		}
	}
}

type keyPart struct {
	syntax.Span
	name string
}

// key = part { "." part }. It appends to the list that it is given.
func (p *parser) key(parts []keyPart) ([]keyPart, bool) {
	for {
		p.skipSpaces()
		start, name, ok := p.at, "", true
		if c := p.peek(); c == '"' || c == '\'' {
			name, ok = p.quoted(p.text[start:start+1], -1)
		} else if name = p.takeWhile(isBare); p.peek() >= 0x80 {
			what := "a key of ASCII letters, digits, _ and - (any other key needs straight quotes)"
			if _, isPasted := pasted.First(p.text[p.at:]); isPasted {
				what = "a key"
			}
			p.expected(what)
			ok = false
		} else if name == "" {
			p.expected("a key")
			ok = false
		}
		if !ok {
			return nil, false
		}
		if parts = append(parts, keyPart{spanOf(start, p.at), name}); len(parts) > maxNesting {
			p.errorf(spanOf(start, p.at), "a key has more than the limit of %d parts", maxNesting)
			return nil, false
		}
		if p.skipSpaces(); !p.accept(".") {
			return parts, true
		}
	}
}

// header = "[" key "]" | "[[" key "]]". For a faulty one it returns a table outside the tree.
func (p *parser) header() (*Table, bool) {
	start, closer := p.at, "]"
	if p.at++; p.accept("[") {
		closer = "]]"
	}
	parts, ok := p.key(nil)
	if !ok {
		return &Table{}, false
	} else if !p.accept(closer) {
		p.expected(closer)
		return &Table{}, false
	}
	span := spanOf(start, p.at)
	table := &Table{Span: span, Form: Headed, Header: span}
	parent, last := p.descend(p.root, parts, Implicit, span), parts[len(parts)-1]
	if parent == nil {
		return table, true
	}
	node := &Node{Span: span, Type: Tabular, Table: table}
	switch old := parent.Entry(last.name); {
	case old == nil:
		if closer == "]]" {
			node = &Node{Span: span, Type: Array, Headed: true, Items: []*Node{node}}
		}
		parent.add(&Entry{Span: span, Key: last.name, KeySpan: last.Span, Value: node})
	case closer == "]]" && old.Value.Headed:
		old.Mentions, old.Value.Items = append(old.Mentions, last.Span), append(old.Value.Items, node)
	case closer == "]" && old.Value.Type == Tabular && old.Value.Table.Form == Implicit:
		old.Mentions, table = append(old.Mentions, last.Span), old.Value.Table
		table.Span, table.Form, table.Header = span, Headed, span
	default:
		p.twice(last, old)
	}
	return table, true
}

// descend follows all but the last part of a key, and makes the tables that are missing. It returns nil after an error.
func (p *parser) descend(t *Table, parts []keyPart, form Form, whole syntax.Span) *Table {
	for _, part := range parts[:len(parts)-1] {
		old := t.Entry(part.name)
		if old == nil {
			made := &Table{Span: part.Span, Form: form}
			t.add(&Entry{Span: whole, Key: part.name, KeySpan: part.Span, Value: &Node{Span: part.Span, Type: Tabular, Table: made}})
			t = made
			continue
		}
		node := old.Value
		if node.Headed && form == Implicit {
			node = node.Items[len(node.Items)-1]
		}
		if node.Type != Tabular || node.Table.Form == Inline || form == Dotted && node.Table.Form != Dotted {
			p.twice(part, old)
			return nil
		}
		old.Mentions, t = append(old.Mentions, part.Span), node.Table
	}
	return t
}

func (p *parser) twice(part keyPart, old *Entry) {
	p.errorf(part.Span, "%s is already defined, on line %d", Key(part.name), lineOf(p.source, old.KeySpan, p.problems))
}

// lineOf finds a line for a message, unless that will not be listed: in a file of one line, each search reads it all.
func lineOf(source *syntax.Source, span syntax.Span, listed []syntax.Problem) (line int) {
	if len(listed) <= maxProblems {
		line, _ = source.At(span).Position()
	}
	return line
}

// pair = key "=" value
func (p *parser) pair(t *Table) bool {
	var room [2]keyPart
	parts, ok := p.key(room[:0])
	if !ok {
		return false
	} else if !p.accept("=") {
		p.expected("= after the key")
		return false
	}
	p.skipSpaces()
	value, ok := p.value()
	span, last := syntax.Span{Start: parts[0].Start, End: value.End}, parts[len(parts)-1]
	if t = p.descend(t, parts, Dotted, span); t == nil {
		return ok
	}
	if old := t.Entry(last.name); old != nil {
		p.twice(last, old)
	} else {
		t.add(&Entry{Span: span, Key: last.name, KeySpan: last.Span, Value: value})
	}
	return ok
}

// value = string | array | inline-table | scalar. It reports false if the rest of the line is to be passed over.
func (p *parser) value() (node *Node, ok bool) {
	start := p.at
	node = &Node{}
	switch p.depth++; {
	case p.depth > maxNesting:
		p.errorf(spanOf(start, start), "lists and tables are nested deeper than the limit of %d", maxNesting)
		p.at = len(p.text) // what follows makes no sense without them
	case p.peek() == '"' || p.peek() == '\'':
		if node.Text, ok = p.quoted(delimiterOf(p.text[start:]), -1); ok {
			node.Type = String
		}
	case p.peek() == '[':
		node.Type = Array
		ok = p.array(node)
	case p.peek() == '{':
		node.Type, node.Table = Tabular, &Table{Form: Inline}
		ok = p.inlineTable(node.Table)
		node.Table.Span = spanOf(start, p.at)
	default:
		ok = p.scalar(node)
	}
	p.depth--
	node.Span = spanOf(start, p.at)
	return node, ok
}

var statementStart = regexp.MustCompile(`^(?:[\w.-]+[ \t]*=|\[\[?([a-zA-Z][\w.-]*)\])`)

// startsStatement reports whether a line cannot be within a list, and so shows that its "]" is missing.
func startsStatement(line string) bool {
	match := statementStart.FindStringSubmatch(line[:min(len(line), 80)])
	return match != nil && !slices.Contains([]string{"true", "false", "inf", "nan"}, match[1])
}

// array = "[" [ value { "," value } [ "," ] ] "]"
func (p *parser) array(node *Node) bool {
	start := p.at
	p.at++
	for wantsComma := false; len(p.problems) <= maxProblems; {
		before, comments := p.at, len(p.root.Comments)
		p.skipBlankLines()
		switch c := p.peek(); {
		case p.accept("]"):
			return true
		case wantsComma && p.accept(","):
			wantsComma = false
			continue
		case p.at == len(p.text) || c != '{' && isLineEnd(p.text[p.at-1]) && startsStatement(p.text[p.at:]):
			p.errorf(spanOf(start, start+1), "this list has no closing ]")
			p.at, p.root.Comments = before, p.root.Comments[:comments]
			return true
		case wantsComma && c >= utf8.RuneSelf:
			p.expected("a comma or ]")
			return false
		case wantsComma:
			p.errorf(spanOf(before, before), "expected a comma or ] after this item of the list%s", pasted.QuoteAdvice(p.source.Slice(node.Items[len(node.Items)-1].Span)))
		}
		item, ok := p.value()
		node.Items, wantsComma = append(node.Items, item), ok
		if ok {
			continue
		}
		line := p.text[max(start, strings.LastIndexAny(p.text[:p.at], "\r\n")):p.lineEnd()]
		if closes := strings.Count(line, "]") - strings.Count(line, "["); p.at == len(p.text) || closes > 0 || closes == 0 && line[0] == '[' {
			return false // the list ends on the faulty line
		}
		p.at = p.lineEnd()
	}
	return false
}

// inline-table = "{" [ pair { "," pair } ] "}"
func (p *parser) inlineTable(t *Table) bool {
	p.at++
	if p.skipSpaces(); p.accept("}") {
		return true
	}
	for {
		if p.skipSpaces(); p.atLineEnd() {
			p.expected("a key (a table in braces stays on one line)")
			return false
		} else if !p.pair(t) {
			return false
		}
		if p.skipSpaces(); p.accept("}") {
			return true
		} else if !p.accept(",") {
			p.expected("a comma or }")
			return false
		}
	}
}
