package assist

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"sojourn/engine/syntax"
)

// declarationOf returns the one declaration that a mention stands for, or nil.
func (ix *Index) declarationOf(m *mention) *declaration {
	if m == nil {
		return nil
	}
	meanings := ix.meanings(m)
	switch {
	case len(meanings) == 0 && m.space == messages:
		return ix.partner(m)
	case len(meanings) != 1:
		return nil
	case meanings[0].exists():
		return meanings[0]
	}
	if family := ix.family(meanings[0]); len(family) > 0 {
		return family[0]
	}
	return nil
}

// Definition returns where the name at an offset is declared.
// From the signature of a message it leads to that of a partner.
func (ix *Index) Definition(path string, offset int) (syntax.Place, bool) {
	m := ix.mentionAt(path, offset)
	d := ix.declarationOf(m)
	if d == nil {
		return syntax.Place{}, false
	}
	if m.space == messages && m.declares {
		d = cmp.Or(ix.partner(m), d)
	}
	return d.Place, true
}

// Documentation describes the name in Span.
type Documentation struct {
	Span      syntax.Span
	Signature string
	Text      string // the comment of its declaration, without the comment marks
}

// Hover describes the name at an offset.
func (ix *Index) Hover(path string, offset int) (Documentation, bool) {
	m := ix.mentionAt(path, offset)
	if m == nil {
		return Documentation{}, false
	}
	if meanings := ix.meanings(m); len(meanings) > 1 {
		owners := make([]string, len(meanings))
		for i, d := range meanings {
			owners[i] = d.home.class.name
		}
		return Documentation{m.Span, m.name, "The class of the receiver is not known. This is a method of " + strings.Join(owners, ", ") + "."}, true
	}
	d := ix.declarationOf(m)
	if d == nil {
		return Documentation{}, false
	}
	doc := Documentation{Span: m.Span, Signature: d.signature, Text: ix.comment(d)}
	switch {
	case d.kind == Port:
		doc.Signature = "port " + d.name
		for message := range cmp.Or(m.scope, d.home).visible(messages) {
			if message.message.Port.Name == d.name {
				doc.Signature += "\n" + message.signature
			}
		}
	case d.space == dataMethods:
		doc.Signature = d.home.class.name + " " + d.signature
	case d.kind == Instance && d.inside != nil && doc.Text == "":
		doc.Text = ix.comment(d.inside.class)
	}
	// An override without a comment does what the overridden method says.
	for above := d; doc.Text == "" && above.kind == Method; doc.Text = ix.comment(above) {
		if above = above.home.outer.lookup(d.key); !above.exists() {
			break
		}
	}
	return doc, true
}

// comment returns the comments on the lines just above a declaration that starts its line,
// or else the one that follows it on its line.
func (ix *Index) comment(d *declaration) string {
	text, comments := d.Source.Text, ix.files[d.Source].Comments
	firstFrom := func(offset int32) int {
		return sort.Search(len(comments), func(i int) bool { return comments[i].Start >= offset })
	}
	var lines []string
	for i, end := firstFrom(d.extent.Start)-1, d.extent.Start; i >= 0; i, end = i-1, comments[i].Start {
		gap, before := text[comments[i].End:end], strings.TrimRight(text[:comments[i].Start], " \t")
		if strings.TrimSpace(gap) != "" || len(splitLines(gap)) > 2 || before != "" && !strings.HasSuffix(before, "\n") && !strings.HasSuffix(before, "\r") {
			break
		}
		lines = append(commentLines(d.Source.Slice(comments[i])), lines...)
	}
	if i := firstFrom(d.extent.End); lines == nil && i < len(comments) && strings.Trim(text[d.extent.End:comments[i].Start], " \t,") == "" {
		lines = commentLines(d.Source.Slice(comments[i]))
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

func splitLines(text string) []string {
	return strings.Split(strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), "\n")
}

func commentLines(comment string) []string {
	if strings.HasPrefix(comment, "//") {
		return []string{strings.TrimSpace(strings.TrimLeft(comment, "/"))}
	}
	lines := splitLines(strings.TrimRight(strings.TrimSuffix(comment[2:], "*/"), "*"))
	for i, line := range lines {
		lines[i] = strings.TrimSpace(strings.TrimLeft(line, " \t*"))
	}
	return lines
}

// A Symbol is a class with its members, or one of those.
type Symbol struct {
	Name     string
	Detail   string // what follows the name in its declaration
	Kind     Kind
	Place    syntax.Place // of the name
	Children []Symbol
}

// Outline lists the classes of a file and their members, in order of position.
func (ix *Index) Outline(path string) (list []Symbol) {
	f := ix.file(path)
	if f == nil {
		return nil
	}
	var own []*declaration
	for _, d := range ix.declarations {
		if d.Source == f.Source && (d.home == nil || d.home.isClass() && d.home.class.name != "") {
			own = append(own, d)
		}
	}
	slices.SortFunc(own, func(a, b *declaration) int { return cmp.Compare(a.Start, b.Start) })
	for _, d := range own {
		symbol := Symbol{Name: d.name, Detail: d.detail(), Kind: d.kind, Place: d.Place}
		if d.kind == Message {
			symbol.Name = strings.TrimSuffix(d.signature, symbol.Detail)
		}
		if d.home == nil {
			list = append(list, symbol)
		} else {
			class := &list[len(list)-1]
			class.Children = append(class.Children, symbol)
		}
	}
	return list
}

// detail returns what follows the name in the signature.
func (d *declaration) detail() string {
	if d.kind == Message {
		return d.signature[strings.IndexByte(d.signature, '('):]
	}
	signature := d.signature
	if d.home == nil {
		signature = strings.TrimPrefix(signature, d.kind.String()+" ")
	}
	return strings.TrimPrefix(strings.TrimPrefix(signature, d.name), " ")
}
