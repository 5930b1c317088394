// These tests hold the manual to the program: its blocks run, its links lead somewhere, and what it names exists.
// testing.md explains the marks that a block carries after its language.
package docs_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// repository is the root of the tree, from this package.
const repository = ".."

// A page is what the tests need of one Markdown file.
type page struct {
	path    string
	text    string
	anchors []string
	links   []string // also those of pictures
	spans   []string // the code within sentences
	blocks  []block
}

// A block is a piece of code that stands on lines of its own.
type block struct {
	line int
	info string // all that follows the opening fence
	text string
}

func (p page) name() string {
	if name, above := strings.CutPrefix(filepath.ToSlash(p.path), repository+"/"); above {
		return name
	}
	return "docs/" + p.path
}

// readPages returns the README and the pages of the manual.
func readPages(t *testing.T) (pages []page) {
	t.Helper()
	paths, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range append(paths, filepath.Join(repository, "README.md")) {
		pages = append(pages, readPage(t, path))
	}
	return pages
}

func readPage(t *testing.T, path string) page {
	t.Helper()
	return parsePage(path, []byte(readText(t, path)))
}

func readText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

func parsePage(path string, source []byte) page {
	p := page{path: path, text: string(source)}
	tree := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))
	_ = ast.Walk(tree, func(node ast.Node, entering bool) (ast.WalkStatus, error) { // this returns no error
		if entering {
			p.add(node, source)
		}
		return ast.WalkContinue, nil
	})
	return p
}

func (p *page) add(node ast.Node, source []byte) {
	switch node := node.(type) {
	case *ast.Heading:
		p.addAnchor(wordsOf(node, source))
	case *ast.Link:
		p.links = append(p.links, string(node.Destination))
	case *ast.Image:
		p.links = append(p.links, string(node.Destination))
	case *ast.CodeSpan:
		p.spans = append(p.spans, wordsOf(node, source))
	case *ast.CodeBlock, *ast.FencedCodeBlock:
		b := block{text: string(node.Lines().Value(source))}
		if node.Lines().Len() > 0 {
			b.line = bytes.Count(source[:node.Lines().At(0).Start], []byte("\n"))
		}
		if fenced, ok := node.(*ast.FencedCodeBlock); ok && fenced.Info != nil {
			b.info = string(fenced.Info.Segment.Value(source))
		}
		p.blocks = append(p.blocks, b)
	}
}

func wordsOf(node ast.Node, source []byte) (words string) {
	if leaf, ok := node.(*ast.Text); ok {
		return string(leaf.Segment.Value(source))
	}
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		words += wordsOf(child, source)
	}
	return words
}

var notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)

// addAnchor names a heading as GitHub does.
func (p *page) addAnchor(heading string) {
	stem := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
	anchor := stem
	for n := 1; slices.Contains(p.anchors, anchor); n++ {
		anchor = fmt.Sprintf("%s-%d", stem, n)
	}
	p.anchors = append(p.anchors, anchor)
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	pages := readPages(t)
	unused, err := filepath.Glob("images/*")
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range pages {
		for _, link := range p.links {
			if strings.Contains(link, "://") {
				continue // a test stays off the network
			}
			file, anchor, _ := strings.Cut(link, "#")
			target := p.path
			if file != "" {
				target = filepath.Join(filepath.Dir(p.path), file)
				target = strings.TrimPrefix(target, filepath.Join(repository, "docs")+string(filepath.Separator))
			}
			unused = slices.DeleteFunc(unused, func(picture string) bool { return picture == target })
			hasAnchor := func(q page) bool { return q.path == target && slices.Contains(q.anchors, anchor) }
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s: %v", p.name(), link, err)
			} else if anchor != "" && !slices.ContainsFunc(pages, hasAnchor) {
				t.Errorf("%s links to %s, and there is no such heading", p.name(), link)
			}
		}
	}
	if len(unused) > 0 {
		t.Errorf("no page shows %v", unused)
	}
}

func TestTheContentsListEveryPageOnce(t *testing.T) {
	var listed, present []string
	for _, row := range regexp.MustCompile(`(?m)^\| \[[^]]+\]\(([^)]+)\) \| .+ \|$`).FindAllStringSubmatch(readText(t, "README.md"), -1) {
		listed = append(listed, row[1])
	}
	for _, p := range readPages(t) {
		if filepath.Base(p.path) != "README.md" {
			present = append(present, p.path)
		}
	}
	if slices.Sort(listed); !slices.Equal(listed, present) {
		t.Errorf("the contents list\n%v\nand the pages are\n%v", listed, present)
	}
}
