package tomledit

import (
	"slices"
	"strings"

	"sojourn/engine/kind"
	"sojourn/engine/syntax"
)

const usualIndent = "  "

// Set gives a key or an item a value. It makes the tables on the way that are missing.
func (f *File) Set(path Path, v Value) {
	if n := f.node(path); n != nil && isWhole(n) {
		p := f.patch()
		p.replace(n.Span, string(v))
		p.apply()
		return
	}
	if len(path) == 0 || f.Has(path) && f.entry(path) == nil {
		f.refuse(path, "a plain value")
		return
	}
	f.Remove(path)
	for ; !f.Has(path.parent()); path = path.parent() {
		v = Table(Pair{path.last(), v})
	}
	if f.node(path.parent()).Table == nil {
		f.refuse(path.parent(), "a table")
		return
	}
	f.addPair(path.parent(), kind.Key(path.last())+" = "+string(v))
}

func (f *File) addPair(table Path, pair string) {
	t, p := f.node(table).Table, f.patch()
	switch t.Form {
	case kind.Dotted:
		f.addPair(table.parent(), kind.Key(table.last())+"."+pair)
		return
	case kind.Implicit:
		p.insert(f.startOfLine(int(f.Span(table).Start)), "["+f.header(table)+"]\n"+pair+"\n\n")
	case kind.Inline:
		p.extend(t.Span, ownPairs(t), []string{pair})
	default:
		p.addLine(t, pair)
	}
	p.apply()
}

// ownPairs returns the spans of the pairs that stand in a table itself, in order.
func ownPairs(t *kind.Table) (spans []syntax.Span) {
	for _, e := range t.Entries {
		if isWhole(e.Value) {
			spans = append(spans, e.Span)
		} else if e.Value.Table != nil && e.Value.Table.Form == kind.Dotted {
			spans = append(spans, ownPairs(e.Value.Table)...)
		}
	}
	slices.SortFunc(spans, func(a, b syntax.Span) int { return int(a.Start - b.Start) })
	return spans
}

// addLine adds a pair to the root or under a header. Short settings stay together at the top, and long lists apart below.
func (p *patch) addLine(t *kind.Table, pair string) {
	pairs := ownPairs(t)
	if strings.Contains(pair, "\n") && len(pairs) > 0 {
		pair = "\n" + pair
	} else if list := slices.IndexFunc(pairs, p.isList); t.Form == kind.Root && list > 0 {
		pairs = pairs[:list]
	}
	switch {
	case len(pairs) > 0:
		last := pairs[len(pairs)-1]
		indent, _ := p.indentation(int(last.Start))
		p.insertLines(int(last.End), indent+pair)
	case t.Form == kind.Root:
		p.insert(0, pair+"\n")
	default:
		p.insertLines(int(t.Header.End), pair)
	}
}

func (f *File) isList(pair syntax.Span) bool { return f.is(int(pair.End)-1, "]") }

// extend adds to what stands between brackets or braces: on lines of their own if the last one is.
func (p *patch) extend(brackets syntax.Span, present []syntax.Span, items []string) {
	opening, closing := int(brackets.Start), int(brackets.End)-1
	lines := func(indent string) string { return indent + strings.Join(items, ",\n"+indent) }
	if len(present) == 0 {
		inside := syntax.Span{Start: brackets.Start + 1, End: brackets.End - 1}
		indent, _ := p.indentation(opening)
		switch isNested := p.is(p.startOfLine(opening), " \t") || strings.ContainsAny(p.text[p.startOfLine(opening):opening], "[{"); {
		case p.endOfLine(opening) < closing:
			p.insert(p.startOfLine(closing), lines(indent+usualIndent)+",\n")
		case p.text[opening] == '{':
			p.replace(inside, " "+strings.Join(items, ", ")+" ")
		case strings.HasPrefix(items[0], "{") && !isNested:
			p.replace(inside, "\n"+lines(usualIndent)+",\n")
		default:
			p.replace(inside, strings.Join(items, ", "))
		}
		return
	}
	last := present[len(present)-1]
	end := int(last.End)
	indent, isFirst := p.indentation(int(last.Start))
	comma := p.skipSpace(end)
	rest := comma
	if p.is(comma, ",") {
		rest = p.skipSpace(comma + 1)
	}
	switch {
	case !isFirst:
		p.insert(end, ", "+strings.Join(items, ", "))
	case !p.is(rest, "#\r\n") || !p.is(comma, ",") && p.hasLateComma(end, closing):
		p.insert(end, ",\n"+lines(indent))
	case p.is(comma, ","):
		p.insertLines(end, lines(indent)+",")
	default:
		p.insert(end, ",")
		p.insertLines(end, lines(indent))
	}
}

// hasLateComma reports whether the last item's comma is on a later line.
func (f *File) hasLateComma(from, to int) bool {
	for at := from; at < to; at++ {
		switch f.text[at] {
		case '#':
			at = f.endOfLine(at)
		case ',':
			return true
		}
	}
	return false
}

// header returns what names a table between brackets, which leaves out the positions in lists.
func (f *File) header(path Path) string {
	var keys []string
	for i, step := range path {
		if n := f.node(path[:i]); n == nil || n.Type != kind.Array {
			keys = append(keys, kind.Key(step))
		}
	}
	return strings.Join(keys, ".")
}

// Remove takes away keys and items. All paths are those of the text as it is, and one that leads nowhere is passed over.
func (f *File) Remove(paths ...Path) {
	var spans []syntax.Span
	for _, path := range paths {
		spans = append(spans, f.pieces(path)...)
	}
	if len(spans) > 0 {
		p := f.patch()
		p.remove(spans)
		p.apply()
	}
}

// Append adds values to a list that is not written as [[tables]], and makes that if it is missing.
func (f *File) Append(list Path, values ...Value) {
	if !f.Has(list) {
		if len(list) == 1 && strings.HasPrefix(string(values[0]), "{") {
			f.Set(list, Value("[\n"+usualIndent+join(values, Value.text, ",\n"+usualIndent)+",\n]"))
		} else {
			f.Set(list, Array(values...))
		}
		return
	}
	n := f.node(list)
	if n.Type != kind.Array || n.Headed {
		f.refuse(list, "a list of values")
		return
	}
	var present []syntax.Span
	for _, item := range n.Items {
		present = append(present, item.Span)
	}
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = string(v)
	}
	p := f.patch()
	p.extend(n.Span, present, items)
	p.apply()
}

// Add adds a table to a list, in the form that the list or else the file has, and returns its position.
func (f *File) Add(list Path, pairs ...Pair) int {
	index := len(f.Keys(list))
	f.AddAll(list, [][]Pair{pairs})
	return index
}

// AddAll is [File.Add] for many tables.
func (f *File) AddAll(list Path, tables [][]Pair) {
	n := f.node(list)
	var after int
	switch {
	case len(tables) == 0:
		return
	case n != nil && n.Headed:
		after = int(f.Span(list).End)
	case n == nil && len(list) == 1 && f.hasHeadedLists():
		after = f.BehaviourEnd()
	default:
		values := make([]Value, len(tables))
		for i, pairs := range tables {
			values[i] = Table(pairs...)
		}
		f.Append(list, values...)
		return
	}
	p := f.patch()
	for _, pairs := range tables {
		p.insertLines(after, strings.TrimSuffix("\n[["+f.header(list)+"]]\n"+join(pairs, Pair.String, "\n"), "\n"))
	}
	p.apply()
}

func (f *File) hasHeadedLists() bool {
	return slices.ContainsFunc(f.root.Table.Entries, func(e *kind.Entry) bool { return e.Value.Headed && !kind.IsAnnotation(e.Key) })
}
