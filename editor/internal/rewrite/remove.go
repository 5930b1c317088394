package rewrite

import (
	"cmp"
	"slices"
	"sort"

	"sojourn/engine/syntax"
)

// Remove returns the edits that take items out, with their commas, and with their lines if they have those to themselves.
// A comment above an item stays, since it may be about more than that item.
func (l List) Remove(indexes ...int) []syntax.Edit {
	cuts := l.spareCommas(indexes)
	for _, i := range indexes {
		cuts = append(cuts, l.items[i])
	}
	return l.cut(cuts)
}

// Lift is [List.Remove] for items that move: it also takes the comments that [List.Item] gives.
// A successor, unless it is "", takes the place of the first.
func (l List) Lift(indexes []int, successor string) (edits []syntax.Edit) {
	var cuts []syntax.Span
	for n, i := range indexes {
		cut := l.items[i]
		end, ownLine := l.ownLine(i)
		if ownLine {
			cut.Start = l.top(i, indexes)
		} else {
			end = cut.End
		}
		if n == 0 && successor != "" {
			edits = append(edits, Replace(Between(cut.Start, end), successor))
		} else {
			cuts = append(cuts, cut)
		}
	}
	return append(edits, l.cut(cuts)...)
}

// RemoveParameter is [List.Remove] for a list of parameters, where the last of "a, b : T" leaves its class to the others.
// The comment above a parameter goes too, unless it also stands over the next one.
func (l List) RemoveParameter(parameters []syntax.Variable, i int) []syntax.Edit {
	if i == 0 || parameters[i-1].Type.Span != parameters[i].Type.Span || l.items[i] == parameters[i].Name.Span {
		f, span := l.file, l.items[i]
		if i+1 == len(l.items) || f.withCommentsAbove(l.items[i+1].Start) < l.items[i+1].Start {
			span.Start = f.withCommentsAbove(span.Start)
		}
		return l.cut(append(l.spareCommas([]int{i}), span))
	}
	comma, _ := l.comma(i - 1)
	return l.cut([]syntax.Span{Between(comma, comma+1), parameters[i].Name.Span})
}

// spareCommas returns the commas that are left over when items go: one stays between each two that remain.
func (l List) spareCommas(gone []int) (spare []syntax.Span) {
	if len(gone) == 0 {
		return nil
	}
	var commas []syntax.Span // since the last item that stays
	settle := func(keepOne bool) {
		if keepOne && len(commas) > 0 && l.file.startsLine(commas[0].Start) {
			commas = commas[:len(commas)-1]
		} else if keepOne && len(commas) > 0 {
			commas = commas[1:]
		}
		spare, commas = append(spare, commas...), nil
	}
	anyStays := false
	for i := range l.items {
		if !slices.Contains(gone, i) {
			settle(anyStays)
			anyStays = true
		}
		if at, ok := l.comma(i); ok {
			commas = append(commas, Between(at, at+1))
		}
	}
	_, trailing := l.comma(len(l.items) - 1)
	settle(anyStays && trailing)
	return spare
}

// cut returns the edits that delete spans, with the space and the lines that they leave empty.
func (l List) cut(spans []syntax.Span) (edits []syntax.Edit) {
	f := l.file
	spans = f.joined(spans, f.pastBlanks)
	for i, span := range spans {
		spans[i] = l.withSpace(span)
	}
	for _, span := range f.joined(spans, func(at int32) int32 { return at }) {
		if span.End == f.size() && !isLineEnd(f.at(span.End-1)) && isLineEnd(f.at(span.Start-1)) {
			span.Start = f.beforeLineEnd(span.Start) // the file had no last line end, and gets none
		}
		edit := Replace(span, "")
		if syntax.IsNamePart(f.at(span.Start-1)) && syntax.IsNamePart(f.at(span.End)) {
			edit.Text = " "
		}
		edits = append(edits, edit)
	}
	return edits
}

// joined sorts spans, and unites each with those that start within its reach.
func (f *File) joined(spans []syntax.Span, reach func(end int32) int32) (list []syntax.Span) {
	slices.SortFunc(spans, func(a, b syntax.Span) int { return cmp.Compare(a.Start, b.Start) })
	for _, span := range spans {
		if n := len(list); n > 0 && span.Start <= reach(list[n-1].End) {
			list[n-1].End = max(list[n-1].End, span.End)
		} else {
			list = append(list, span)
		}
	}
	return list
}

// holdsOneItem tells whether a comment after a span is about one item, and not about several that share the line.
func (l List) holdsOneItem(span syntax.Span) bool {
	first := sort.Search(len(l.items), func(i int) bool { return l.items[i].Start >= span.Start })
	return sort.Search(len(l.items), func(i int) bool { return l.items[i].End > span.End }) == first+1
}

func (l List) withSpace(span syntax.Span) syntax.Span {
	f := l.file
	before, after := f.beforeBlanks(span.Start), f.pastBlanks(span.End)
	end, endsLine := f.endOfLine(span.End)
	switch startsLine := f.startsLine(span.Start); {
	case startsLine && endsLine && (after == end || l.holdsOneItem(span)):
		return Between(before, f.pastLineEnd(end))
	case startsLine && (f.at(after) == ')' || f.at(after) == '}'):
		// The bracket goes up to the line before, unless a comment ends that.
		above := f.beforeBlanks(f.beforeLineEnd(before))
		if _, comment := f.commentAround(above - 1); !comment {
			return Between(above, span.End)
		}
		return Between(span.Start, after)
	case startsLine || f.at(span.Start-1) == '(' || f.at(span.Start-1) == '{':
		return Between(span.Start, after)
	}
	return Between(before, span.End)
}
