package text

import (
	"slices"
	"strings"
)

func (b *Buffer) indentation(n int) Range {
	start := b.lines[n].start
	return Range{start, b.runEnd(start, blank)}
}

func (b *Buffer) isBlank(n int) bool { return b.indentation(n).End == b.Line(n).End }

// guessUnit follows the habit of most lines: a tab, or two or four spaces.
func (b *Buffer) guessUnit() string {
	tabs, spaces, byTwo := 0, 0, 0
	for n := range b.lines {
		switch indent := b.Slice(b.indentation(n)); {
		case strings.HasPrefix(indent, "\t"):
			tabs++
		case len(indent) > 1:
			spaces++
			if len(indent)%4 == 2 {
				byTwo++
			}
		}
	}
	switch {
	case spaces <= tabs:
		return "\t"
	case byTwo*4 > spaces:
		return "  "
	}
	return "    "
}

// Tab returns what the Tab key inserts at an offset.
func (b *Buffer) Tab(offset int) string { return b.unit[b.Column(offset)%len(b.unit):] }

// Backspace returns where the Backspace key deletes to: a whole level, within indentation by spaces.
func (b *Buffer) Backspace(offset int) int {
	before := b.text[b.lines[b.LineAt(offset)].start:offset]
	if before != "" && strings.Trim(before, " ") == "" {
		return offset - 1 - (len(before)-1)%len(b.unit)
	}
	return b.Left(offset)
}

// Break returns the edit that the Enter key makes in place of a selection, and how many bytes before the end of its text the caret goes.
func (b *Buffer) Break(selection Range) (edit Edit, back int) {
	n := b.LineAt(selection.Start)
	own := b.indentation(n)
	indent := b.text[own.Start:min(own.End, selection.Start)]
	if selection.Start <= own.End {
		// The line goes down whole, and leaves no space behind.
		return Edit{Range{own.Start, selection.End}, "\n" + indent}, 0
	}
	edit.Range = Range{b.runStart(selection.Start, blank), b.runEnd(selection.End, blank)}
	before := b.text[own.End:edit.Start]
	if aligned, ok := b.openerIndent(own, before); ok && aligned != indent {
		indent, edit.Start, edit.Text = aligned, own.Start, aligned+before
	}
	tokens := slices.DeleteFunc(b.code(n), func(t Token) bool { return t.Start >= selection.Start })
	if !b.opensBlock(n, tokens) {
		edit.Text += "\n" + indent
		return edit, 0
	}
	edit.Text += "\n" + indent + b.unit
	if closer := closerOf[b.Slice(tokens[len(tokens)-1].Range)]; len(closer) == 1 && strings.HasPrefix(b.text[edit.End:], closer) {
		edit.Text += "\n" + indent
		return edit, 1 + len(indent)
	}
	return edit, 0
}

// opensBlock reports whether what follows these first tokens of a line belongs one level deeper.
func (b *Buffer) opensBlock(n int, tokens []Token) bool {
	if len(tokens) == 0 {
		return false
	}
	open := 0
	for _, t := range tokens {
		word := b.Slice(t.Range)
		if closerOf[word] != "" {
			open++
		} else if closerOf[openerOf[word]] == word {
			open = max(0, open-1)
		}
	}
	last := tokens[len(tokens)-1]
	switch word := b.Slice(last.Range); word {
	case "then", "else", "or", "and", "default", "abort", "interrupt", "with":
		return true
	default:
		return open > 0 || last.Kind == Keyword && isSection(word) || b.headsMethod(n, tokens)
	}
}

// headsMethod tells a method's header from a call, which looks the same, by the line of code above.
func (b *Buffer) headsMethod(n int, tokens []Token) bool {
	continues := func(tokens []Token) bool { return strings.Contains(";,", b.Slice(tokens[len(tokens)-1].Range)) }
	if len(tokens) < 3 || tokens[0].Kind != Name || continues(tokens) ||
		!strings.Contains("(:", b.Slice(tokens[1].Range)) || b.Slice(tokens[2].Range) == "=" {
		return false
	}
	for above := n - 1; above >= max(0, n-pairReach); above-- {
		if before := b.code(above); len(before) > 0 && before[0].Kind != Annotation {
			deeper := b.Column(b.indentation(above).End) > b.Column(tokens[0].Start)
			return b.Slice(before[len(before)-1].Range) == "methods" || deeper && !continues(before)
		}
	}
	return false
}

// Type returns the edit that typing s makes in place of a selection.
// A closing bracket, or the end of a word like fi or else, also puts its line under the opener if it stands first.
func (b *Buffer) Type(selection Range, s string) Edit {
	own := b.indentation(b.LineAt(selection.Start))
	before := b.text[min(own.End, selection.Start):selection.Start]
	closer := before + s
	if s == " " || s == ";" {
		closer = before
	} else if len(closer) > 1 { // fi may yet become first
		return Edit{selection, s}
	}
	if indent, ok := b.openerIndent(own, closer); ok && indent != b.Slice(own) && selection.Start >= own.End {
		return Edit{Range{own.Start, selection.End}, indent + before + s}
	}
	return Edit{selection, s}
}

// openerIndent returns the indentation of the line with the opener for a closer that follows another line's own.
func (b *Buffer) openerIndent(own Range, closer string) (indent string, ok bool) {
	opener, n := openerOf[closer], b.LineAt(own.Start)
	if opener == "" {
		return "", false
	}
	found, ok := b.seek(own, -1, opener, closerOf[opener])
	inComment := b.lines[n].depth > 0 // which seeking has brought up to date
	return b.Slice(b.indentation(b.LineAt(found.Start))), ok && !inComment
}

// linesOf returns the lines that a selection touches. One that it only reaches the start of does not count.
func (b *Buffer) linesOf(selection Range) (first, last int) {
	return b.LineAt(selection.Start), b.LineAt(max(selection.Start, selection.End-1))
}

// Indent returns the edits that move the selected lines one level in.
func (b *Buffer) Indent(selection Range) (edits []Edit) {
	for n, last := b.linesOf(selection); n <= last; n++ {
		if l := b.Line(n); !l.Empty() {
			edits = append(edits, Edit{Range{l.Start, l.Start}, b.unit})
		}
	}
	return edits
}

// Outdent returns the edits that move the selected lines one level out.
func (b *Buffer) Outdent(selection Range) (edits []Edit) {
	for n, last := b.linesOf(selection); n <= last; n++ {
		own := b.indentation(n)
		end := own.Start
		for end < own.End && Width(b.text[own.Start:end]) < Width(b.unit) {
			end++
		}
		if end > own.Start {
			edits = append(edits, Edit{Range: Range{own.Start, end}})
		}
	}
	return edits
}

// ToggleComment returns the edits that put // or # before the selected lines, or take it away if all have it.
func (b *Buffer) ToggleComment(selection Range) (edits []Edit) {
	first, last := b.linesOf(selection)
	var indents []Range
	commented, margin, sign := true, b.widest, b.commentSign()
	for n := first; n <= last; n++ {
		if own := b.indentation(n); !b.isBlank(n) || first == last {
			indents = append(indents, own)
			commented = commented && strings.HasPrefix(b.text[own.End:], sign)
			margin = min(margin, Width(b.Slice(own)))
		}
	}
	for _, own := range indents {
		switch {
		case !commented:
			at := own.Start
			for Width(b.text[own.Start:at]) < margin {
				at++
			}
			edits = append(edits, Edit{Range{at, at}, sign + " "})
		case strings.HasPrefix(b.text[own.End:], sign+" "):
			edits = append(edits, Edit{Range: Range{own.End, own.End + len(sign) + 1}})
		default:
			edits = append(edits, Edit{Range: Range{own.End, own.End + len(sign)}})
		}
	}
	return edits
}

// SwapLines returns the edit that moves the selected lines one up (-1) or down (1), and by how many bytes they move.
func (b *Buffer) SwapLines(selection Range, direction int) (edit Edit, moved int, ok bool) {
	first, last := b.linesOf(selection)
	if first+direction < 0 || last+direction >= len(b.lines) {
		return Edit{}, 0, false
	}
	upper, lower := Range{b.Line(first).Start, b.Line(last).End}, Range{}
	if direction < 0 {
		upper, lower = b.Line(first-1), upper
		moved = upper.Start - lower.Start
	} else {
		lower = b.Line(last + 1)
		moved = lower.End - upper.End
	}
	return Edit{Range{upper.Start, lower.End}, Plain(b.Slice(lower)) + "\n" + Plain(b.Slice(upper))}, moved, true
}
