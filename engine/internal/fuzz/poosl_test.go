//go:build unix

package fuzz

import (
	"cmp"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sojourn/engine"
	"sojourn/engine/syntax"
	"sojourn/library"
)

func parse(text string) (*syntax.File, []syntax.Problem) {
	return syntax.Parse(syntax.NewSource("m.poosl", text))
}

func tokensOf(text string) (tokens []string) {
	for _, span := range syntax.Tokens(syntax.NewSource("m.poosl", text)) {
		tokens = append(tokens, text[span.Start:span.End])
	}
	return tokens
}

var libraryFiles = sync.OnceValue(func() (files []*syntax.File) {
	names, _ := fs.Glob(library.Libraries(), "*.poosl")
	for _, name := range names {
		text, _ := fs.ReadFile(library.Libraries(), name)
		file, _ := syntax.Parse(syntax.NewSource(name, string(text)))
		files = append(files, file)
	}
	return files
})

// socketWords are the two natives that open a socket, and the libraries' methods and processes that lead to those.
// POOSL cannot compute the name of a method, so a text without these words opens none.
var socketWords = sync.OnceValue(func() []string {
	words := []string{"acceptFrom", "connectTo"}
	for known := 0; known < len(words); {
		known = len(words)
		for _, file := range libraryFiles() {
			consider := func(name string, span syntax.Span) {
				if !slices.Contains(words, name) && hasAny(file.Source.Slice(span), words) {
					words = append(words, name)
				}
			}
			for _, class := range file.Data {
				for _, method := range class.Methods {
					consider(method.Name.Name, method.Span)
				}
			}
			for _, class := range file.Processes {
				consider(class.Name.Name, class.Span)
			}
		}
	}
	return words
})

func hasAny(text string, words []string) bool {
	return slices.ContainsFunc(tokensOf(text), func(token string) bool { return slices.Contains(words, token) })
}

// isConfined reports whether a model can run without a socket. The ports of a system may be sockets too.
func isConfined(m *engine.Model, text string) bool {
	return !hasAny(text, socketWords()) && (m.System() == nil || len(m.System().Ports) == 0)
}

// loadPOOSL returns nil for a text that imports more than the built-in libraries.
func (t *trial) loadPOOSL(text string) *engine.Model {
	file, _ := parse(strings.TrimPrefix(text, "\uFEFF"))
	if slices.ContainsFunc(file.Imports, func(i *syntax.Import) bool { return !i.Library }) {
		return nil
	}
	m := t.load(t.path, text)
	t.isAccepted = t.isAccepted || !m.HasErrors()
	return m
}

// checkPOOSL does what an editor does with a text.
func (t *trial) checkPOOSL() {
	t.format()
	m := t.loadPOOSL(t.text)
	if m == nil {
		return
	}
	m.System()
	m.Settables()
	m.Outline(t.path)
	for offset := len(t.text) * 4 / 5; offset > len(t.text)/3; offset = offset * 2 / 3 {
		m.Complete(t.path, offset)
		m.Hover(t.path, offset)
		m.Definition(t.path, offset)
	}
	if _, err := m.Rename(t.path, len(t.text)/2, "Renamed"); err != nil {
		t.hear(err.Error())
	}
}

// format checks that the formatter keeps the tokens, which alone decide the tree, and that it is idempotent.
func (t *trial) format() {
	once, err := syntax.Format(syntax.NewSource(t.path, t.text))
	if err != nil {
		return
	}
	if twice, err := syntax.Format(syntax.NewSource(t.path, once)); err != nil {
		t.failf("the formatted text does not parse\n%v", err)
	} else if !slices.Equal(tokensOf(once), tokensOf(t.text)) {
		t.failf("formatting changes the tokens\n%s", once)
	} else if twice != once {
		t.failf("formatting again changes\n%s\nto\n%s", once, twice)
	}
}

func (t *trial) examinePOOSL() {
	t.format()
	m := t.loadPOOSL(t.text)
	if m == nil || m.HasErrors() || !isConfined(m, t.text) {
		return
	}
	report, ok := t.run(m)
	if !ok {
		return
	}
	t.runWatched(m, report)
	t.solve(m, "")
}

func (t *trial) examineCalls() {
	m := t.loadPOOSL(t.text)
	if m == nil || m.HasErrors() || !isConfined(m, t.text) {
		return
	}
	err := m.Test(t.options(), func(result engine.TestResult) { t.hear(result.Name + ": " + cmp.Or(result.Detail, "passed")) })
	if err != nil {
		t.hearError(err)
	}
}

var wholeComment = regexp.MustCompile(`(?m)^\s*//.*\n`)

// pooslCorpus leaves out the large examples, which would take most of the time.
var pooslCorpus = sync.OnceValue(func() (texts []string) {
	for _, text := range readAll(cases+"*/*.poosl", examples+"bus.poosl", examples+"retry.poosl", examples+"shared-buffer.poosl", examples+"deadlock.poosl") {
		texts = append(texts, wholeComment.ReplaceAllString(text, ""))
	}
	return texts
})

var oddTokens = []string{
	"/* c */", "/* c\n d */", "// c\n", "\n", "\n\n", "\r", "\t", "(", ")", "[", "]", "{", "}", "|", ";", ",", ":", "-", "+", "!", "?", "^", "@", ".", `"`, "'", `\`,
	"${X}", "@Test", "@Init", `@Error("x")`, "1e", "0x", "1.", "- 1", "-1", "1e400", "1e-400", "0b2", "1e9", "'\\x'", `"\x0"`, "é", "\x00", "native", "extends", "nil",
}

func mutateTokens(d dice, text string) string {
	for range 1 + d.IntN(3) {
		spans := append(syntax.Tokens(syntax.NewSource("", text)), syntax.Span{Start: int32(len(text)), End: int32(len(text))})
		from := d.IntN(len(spans))
		span := syntax.Span{Start: spans[from].Start, End: spans[min(len(spans)-1, from+pick(d, 0, 0, 0, 1, 3, 20))].End}
		other := pick(d, spans...)
		switch d.IntN(5) {
		case 0:
			text = splice(text, span, "")
		case 1:
			text = splice(text, spans[from], text[other.Start:other.End])
		case 2:
			text = splice(text, span, pick(d, oddTokens...))
		case 3:
			text = text[:span.End] + pick(d, oddTokens[:7]...) + text[span.End:]
		default:
			text = text[:span.Start] + pick(d, oddTokens...) + text[span.Start:]
		}
	}
	return text
}

func splice(text string, span syntax.Span, with string) string {
	return text[:span.Start] + with + text[span.End:]
}

// nodesOf returns the expressions and the statements of each class.
func nodesOf(file *syntax.File) (classes [][]syntax.Node) {
	var nodes []syntax.Node
	add := func(n syntax.Node) bool {
		nodes = append(nodes, n)
		return true
	}
	endClass := func() {
		if len(nodes) > 0 {
			classes, nodes = append(classes, nodes), nil
		}
	}
	for _, class := range file.Data {
		for _, method := range class.Methods {
			syntax.Walk(method.Body, add)
		}
		endClass()
	}
	for _, class := range file.Processes {
		for _, method := range class.Methods {
			syntax.Walk(method.Body, add)
		}
		endClass()
	}
	for _, class := range append(file.Clusters, file.System) {
		if class == nil {
			continue
		}
		for _, instance := range class.Instances {
			for _, argument := range instance.Arguments {
				syntax.Walk(argument.Value, add)
			}
			for _, r := range instance.Ranges {
				syntax.Walk(r.Count, add)
			}
		}
		for _, channel := range class.Channels {
			for _, end := range channel.Ends {
				for _, index := range end.Indices {
					syntax.Walk(index, add)
				}
			}
		}
		endClass()
	}
	return classes
}

// mutateTree replaces subtrees by awkward values, or by others of their class, whose names are likely to be in scope.
func mutateTree(d dice, text string) string {
	for range 1 + d.IntN(3) {
		file, problems := parse(text)
		classes := nodesOf(file)
		if len(problems) > 0 || len(classes) == 0 {
			break
		}
		nodes := pick(d, classes...)
		node := pick(d, nodes...)
		_, isStatement := node.(syntax.Stmt)
		kin := slices.DeleteFunc(slices.Clone(nodes), func(n syntax.Node) bool {
			_, is := n.(syntax.Stmt)
			return is != isStatement
		})
		parts := strings.NewReplacer("THIS", "("+file.Source.Slice(node.Extent())+")", "THAT", "("+file.Source.Slice(pick(d, kin...).Extent())+")")
		form := pick(d, "THAT", "THAT", "(THAT; THIS)", "THIS deepCopy", "THIS marshal unmarshal", "(THIS printString; THIS)", pick(d, primitives...), pick(d, primitives...))
		if isStatement {
			form = pick(d, "THAT", "skip", "THIS; THAT", "THAT; THIS", "par THIS and THAT rap", "sel THIS or THAT les", "(abort THIS with THAT)", "(interrupt THIS with THAT)",
				"(interrupt THAT with THIS)", "[true] THIS", "[false] THIS", "while true do THIS od", "delay "+pick(d, reals...)+"; THIS")
		}
		text = splice(text, node.Extent(), parts.Replace(form))
	}
	return text
}
