// Package help shows the pages of docs/ in a window of their own.
//
// A page goes through three forms. Its Markdown is parsed to a flat list of blocks, of which each row of a table is one.
// The blocks are typeset for a width, into a sheet of marks at fixed places. The reader then makes canvas objects for
// the marks in view only, so a long page scrolls as quickly as a short one. The results of a search, a source file and
// a picture at full size are pages too, and so need no widgets or keys of their own.
package help

import (
	"fmt"
	"io/fs"
	"path"
	"strings"

	"sojourn/library"
)

// Contents is the page whose tables list the others.
const Contents = "README.md"

const libraryFolder = "../library/lib/"

// A place is where a link leads.
type place struct {
	page   string // a file, or a web address; "" for the results of a search
	anchor string
	block  int    // counts if there is no anchor
	query  string // its words are marked
}

func placeOf(address, from string) place {
	if isWeb(address) {
		return place{page: address}
	}
	page, anchor, _ := strings.Cut(address, "#")
	if page == "" {
		page = from
	}
	return place{page: path.Clean(page), anchor: anchor}
}

func isWeb(address string) bool {
	return strings.HasPrefix(address, "https://") || strings.HasPrefix(address, "http://")
}

// A book parses each page when it is first wanted.
type book struct {
	files fs.FS
	pages map[string]*page
}

func newBook(files fs.FS) *book { return &book{files, map[string]*page{}} }

// find returns the page of a place, and the index of its block.
func (b *book) find(at place) (*page, int, error) {
	if at.page == "" {
		return b.search(at.query), 0, nil
	}
	p, err := b.page(at.page)
	if err != nil || at.anchor == "" {
		return p, at.block, err
	}
	for i, block := range p.blocks {
		if block.anchor == at.anchor {
			return p, i, nil
		}
	}
	return nil, 0, fmt.Errorf("%s has no section %q", at.page, at.anchor)
}

func (b *book) page(name string) (*page, error) {
	if p := b.pages[name]; p != nil {
		return p, nil
	}
	data, err := b.read(name)
	if err != nil {
		return nil, err
	}
	switch title := path.Base(name); path.Ext(name) {
	case ".md":
		b.pages[name] = parse(name, data)
	case ".png":
		b.pages[name] = &page{name, title, []block{{kind: fullPicture, file: name}}}
	default:
		b.pages[name] = &page{name, title, []block{{kind: heading, level: 1, text: plain(title)}, {kind: code, text: plain(string(data))}}}
	}
	return b.pages[name], nil
}

func (b *book) read(name string) ([]byte, error) {
	if file, inLibrary := strings.CutPrefix(name, libraryFolder); inLibrary {
		return fs.ReadFile(library.Libraries(), file)
	}
	return fs.ReadFile(b.files, name)
}

// An entry is a line of the contents: a group, a page, or a section of a page.
type entry struct {
	title string
	to    place // a group has no page
}

// contents returns the pages that the first columns of the contents link to, each group after its heading.
func (b *book) contents() (entries []entry) {
	p, err := b.page(Contents)
	if err != nil {
		return nil
	}
	var group []entry
	for _, block := range p.blocks {
		switch {
		case block.kind == heading && block.level > 1:
			group = []entry{{title: textOf(block.text)}}
		case block.kind == row && len(block.cells[0]) > 0 && block.cells[0][0].to != nil:
			entries = append(append(entries, group...), entry{textOf(block.cells[0]), *block.cells[0][0].to})
			group = nil
		}
	}
	return entries
}
