package help

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

type page struct {
	name, title string
	blocks      []block
}

// titleAt names the section that starts with a heading.
func (p *page) titleAt(heading int) string {
	if heading == 0 {
		return p.title
	}
	return p.title + " › " + p.blocks[heading].String()
}

type blockKind uint8

const (
	paragraph blockKind = iota
	heading
	row
	code
	picture
	fullPicture
	excerpt // under a result of a search
)

type block struct {
	kind   blockKind
	text   []span // of a picture, its caption
	level  int    // of a heading
	anchor string // of a heading
	depth  int    // in lists
	marker string // if it starts an item of a list
	file   string // of a picture

	cells  [][]span
	aligns []tables.Alignment // only the head of a table has them
}

// A span is text in one style.
type span struct {
	text  string
	style fyne.TextStyle
	to    *place // shared by the spans of one link
}

func plain(text string) []span { return []span{{text: text}} }

func textOf(spans []span) string {
	var all strings.Builder
	for _, s := range spans {
		all.WriteString(s.text)
	}
	return all.String()
}

func (b block) isHead() bool { return b.aligns != nil }

// String returns all that a block says.
func (b block) String() string {
	parts := []string{textOf(b.text)}
	for _, cell := range b.cells {
		parts = append(parts, textOf(cell))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

type parser struct {
	page
	source  []byte
	marker  string // for the next block
	anchors map[string]int
}

func parse(name string, source []byte) *page {
	p := &parser{page: page{name: name}, source: source, anchors: map[string]int{}}
	p.children(goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source)), 0)
	return &p.page
}

func (p *parser) add(b block, depth int) {
	b.depth, b.marker, p.marker = depth, p.marker, ""
	p.blocks = append(p.blocks, b)
}

func (p *parser) children(parent ast.Node, depth int) {
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		p.block(n, depth)
	}
}

func (p *parser) block(n ast.Node, depth int) {
	switch n := n.(type) {
	case *ast.Heading:
		spans := p.spans(n, span{})
		if p.title == "" {
			p.title = textOf(spans)
		}
		p.add(block{kind: heading, text: spans, level: n.Level, anchor: p.anchor(textOf(spans))}, depth)
	case *ast.Paragraph, *ast.TextBlock:
		if image, ok := n.FirstChild().(*ast.Image); ok && n.ChildCount() == 1 {
			p.add(block{kind: picture, text: p.spans(image, span{}), file: string(image.Destination)}, depth)
		} else {
			p.add(block{text: p.spans(n, span{})}, depth)
		}
	case *ast.FencedCodeBlock, *ast.CodeBlock:
		p.add(block{kind: code, text: plain(string(n.Lines().Value(p.source)))}, depth)
	case *ast.List:
		for i, item := n.Start, n.FirstChild(); item != nil; i, item = i+1, item.NextSibling() {
			if p.marker = "•"; n.IsOrdered() {
				p.marker = fmt.Sprint(i, ".")
			}
			p.children(item, depth+1)
		}
	case *ast.Blockquote:
		p.children(n, depth+1)
	case *tables.Table:
		for line, aligns := n.FirstChild(), n.Alignments; line != nil; line, aligns = line.NextSibling(), nil {
			b := block{kind: row, aligns: aligns}
			for cell := line.FirstChild(); cell != nil; cell = cell.NextSibling() {
				b.cells = append(b.cells, p.spans(cell, span{style: fyne.TextStyle{Bold: b.isHead()}}))
			}
			p.add(b, depth)
		}
	}
}

// spans flattens the inline children of a node, which inherit the style and the link of outer.
func (p *parser) spans(parent ast.Node, outer span) (spans []span) {
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		s := outer
		switch n := n.(type) {
		case *ast.Text:
			value := n.Segment.Value(p.source)
			if !s.style.Monospace {
				value = util.ResolveEntityNames(util.ResolveNumericReferences(util.UnescapePunctuations(value)))
			}
			if s.text = strings.ReplaceAll(string(value), "\n", " "); n.SoftLineBreak() || n.HardLineBreak() {
				s.text += " "
			}
		case *ast.AutoLink:
			s.text, s.to = string(n.Label(p.source)), new(placeOf(string(n.URL(p.source)), p.name))
		case *ast.Link:
			s.to = new(placeOf(string(n.Destination), p.name))
		case *ast.CodeSpan:
			s.style = fyne.TextStyle{Monospace: true}
		case *ast.Emphasis:
			s.style.Italic, s.style.Bold = s.style.Italic || n.Level == 1, s.style.Bold || n.Level > 1
		}
		if s.text != "" {
			spans = append(spans, s)
		}
		spans = append(spans, p.spans(n, s)...)
	}
	return spans
}

// anchor names a heading as GitHub does, so that one link works in both.
func (p *parser) anchor(title string) string {
	name := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, title)
	if p.anchors[name]++; p.anchors[name] > 1 {
		return fmt.Sprint(name, "-", p.anchors[name]-1)
	}
	return name
}
