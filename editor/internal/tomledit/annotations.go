package tomledit

import (
	"slices"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

func (f *File) behaviour() (spans []syntax.Span) {
	for _, e := range f.root.Table.Entries {
		if !kind.IsAnnotation(e.Key) {
			spans = appendPieces(spans, e.Span, e.Value)
		}
	}
	return spans
}

// Behaviour returns the headers and pairs of the model, without its layout and all else that is an annotation.
func (f *File) Behaviour() string { return join(f.behaviour(), f.slice, "\n") }

// BehaviourEnd returns where the last of those ends.
func (f *File) BehaviourEnd() (end int) {
	for _, s := range f.behaviour() {
		end = max(end, int(s.End))
	}
	return end
}

// Written returns the headers and pairs of a key at the top.
func (f *File) Written(key string) string { return join(f.pieces(Path{key}), f.slice, "\n") }

// Only returns the text with all but a key at the top turned into white space, so that offsets and lines stay.
func (f *File) Only(key string) string {
	text := []byte(f.text)
	for i, c := range text {
		if c != '\r' && c != '\n' {
			text[i] = ' '
		}
	}
	for _, s := range f.pieces(Path{key}) {
		copy(text[s.Start:], f.slice(s))
	}
	return string(text)
}

// A section is a table with a header.
type section struct {
	header string // the same for all in one list
	*kind.Table
}

func appendSections(all []section, header string, n *kind.Node) []section {
	if n == nil || isWhole(n) {
		return all
	}
	for _, item := range n.Items {
		all = appendSections(all, header+"[]", item)
	}
	if n.Table == nil {
		return all
	}
	if n.Table.Form == kind.Headed {
		all = append(all, section{header, n.Table})
	}
	for _, e := range n.Table.Entries {
		all = appendSections(all, header+"."+kind.Key(e.Key), e.Value)
	}
	return all
}

func (s section) equal(t section) bool {
	a, b := pairsOf(s.Table), pairsOf(t.Table)
	return len(a) == len(b) && !slices.ContainsFunc(a, func(p Pair) bool { return !slices.Contains(b, p) })
}

// Adopt makes a key at the top what it is in another file, which writes it under headers.
// Tables and pairs that are right already stay as they are. New tables go to the end.
func (f *File) Adopt(key string, from *File) {
	present := map[string][]section{}
	for _, s := range appendSections(nil, key, f.node(Path{key})) {
		present[s.header] = append(present[s.header], s)
	}
	wanted := appendSections(nil, key, from.node(Path{key}))
	left := map[string]int{}
	for _, s := range wanted {
		left[s.header]++
	}
	p, kept := f.patch(), map[syntax.Span]bool{}
	var fresh []string
	for _, s := range wanted {
		list := present[s.header]
		// Of a list that shrinks, those go that are not wanted any more, rather than the last.
		if spare := len(list) - left[s.header]; spare > 0 {
			list = list[max(0, slices.IndexFunc(list[:spare+1], s.equal)):]
		}
		if left[s.header]--; len(list) == 0 {
			fresh = append(fresh, from.slice(s.Span))
			continue
		}
		present[s.header] = list[1:]
		p.align(list[0], s, from, kept)
	}
	for _, text := range fresh {
		p.insertLines(len(f.text), "\n"+text)
	}
	p.remove(slices.DeleteFunc(f.pieces(Path{key}), func(s syntax.Span) bool { return kept[s] }))
	p.apply()
}

// align gives a section the pairs of another, and notes the pieces that stay.
func (p *patch) align(have, want section, from *File, kept map[syntax.Span]bool) {
	kept[have.Header] = true
	after := have.Header.End
	for _, e := range want.Entries {
		old := have.Entry(e.Key)
		switch {
		case !isWhole(e.Value): // it is a section of its own
		case old == nil || !isWhole(old.Value):
			p.insertLines(int(after), from.slice(e.Span))
		default:
			if kept[old.Span], after = true, old.End; valueOf(old.Value) != valueOf(e.Value) {
				p.replace(old.Value.Span, from.slice(e.Value.Span))
			}
		}
	}
}
