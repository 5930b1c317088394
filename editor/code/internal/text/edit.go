package text

import (
	"strings"
	"unicode/utf8"
)

// An Edit replaces a range by a text.
type Edit struct {
	Range
	Text string
}

// Before returns where an offset is after the edit. It stays before what is inserted at it.
func (e Edit) Before(offset int) int {
	switch {
	case offset <= e.Start:
		return offset
	case offset >= e.End:
		return offset + len(e.Text) - (e.End - e.Start)
	}
	return min(offset, e.Start+len(e.Text))
}

// After is like Before, but the offset goes behind what is inserted at it.
func (e Edit) After(offset int) int {
	if e.Empty() && offset == e.Start {
		return offset + len(e.Text)
	}
	return e.Before(offset)
}

// Carry returns where a range is after the edit. It does not grow at its ends.
func (e Edit) Carry(r Range) Range {
	start := e.After(r.Start)
	return Range{start, max(start, e.Before(r.End))}
}

var plainEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Plain returns s with LF for every line end.
func Plain(s string) string { return plainEnds.Replace(s) }

// Difference returns the one edit that spans all that differs between two texts. It splits no character and no CRLF.
func Difference(old, changed string) Edit {
	splits := func(s string, at int) bool {
		return 0 < at && at < len(s) && (!utf8.RuneStart(s[at]) || s[at-1:at+1] == "\r\n")
	}
	most, prefix, suffix := min(len(old), len(changed)), 0, 0
	for prefix < most && old[prefix] == changed[prefix] {
		prefix++
	}
	for splits(old, prefix) || splits(changed, prefix) {
		prefix--
	}
	for suffix < most-prefix && old[len(old)-1-suffix] == changed[len(changed)-1-suffix] {
		suffix++
	}
	for suffix > 0 && (splits(old, len(old)-suffix) || splits(changed, len(changed)-suffix)) {
		suffix--
	}
	return Edit{Range{prefix, len(old) - suffix}, changed[prefix : len(changed)-suffix]}
}

// Respace returns edits that turn a text into its formatted form, whatever their line ends.
// Only the gaps between words change, so that carets and marks stay with their words.
func Respace(old, formatted string) (edits []Edit) {
	gapEnd := func(s string, at int) int { return len(s) - len(strings.TrimLeft(s[at:], " \t\r\n,")) }
	for i, j := 0, 0; ; {
		endOld, endNew := gapEnd(old, i), gapEnd(formatted, j)
		r, size := utf8.DecodeRuneInString(old[endOld:])
		other, _ := utf8.DecodeRuneInString(formatted[endNew:])
		last := size == 0 || endNew == len(formatted) || r != other
		if last {
			endOld, endNew = len(old), len(formatted)
		}
		if was, is := old[i:endOld], formatted[j:endNew]; was != is && Plain(was) != Plain(is) {
			e := Difference(was, is)
			edits = append(edits, Edit{Range{i + e.Start, i + e.End}, Plain(e.Text)})
		}
		if last {
			return edits
		}
		i, j = endOld+size, endNew+size
	}
}
