// Package spell finds the name that a misspelt one was probably meant to be.
//
// Names are compared without regard to case, by the number of letters to insert, delete,
// replace or swap. The longer the name, the more slips it may hold.
package spell

import (
	"iter"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"sojourn/engine/internal/pasted"
)

// longest bounds the names that are compared letter by letter, which takes quadratic time.
const longest = 64

// Suggest returns "; did you mean X?" for the candidate nearest to name, or "" if none is near.
// The answer does not depend on the order of the candidates.
// Where the two may look alike, it also says how they differ.
func Suggest(name string, candidates iter.Seq[string]) string {
	meant := asSeen(name)
	lower := strings.ToLower(meant)
	best, fewest := "", min(len(meant)/3, 3)
	for candidate := range candidates {
		seen := asSeen(candidate)
		if candidate == name || candidate == "" || max(len(seen)-len(meant), len(meant)-len(seen)) > fewest {
			continue
		}
		slips := distance(lower, strings.ToLower(seen))
		if slips < fewest || slips == fewest && (best == "" || candidate < best) {
			best, fewest = candidate, slips
		}
	}
	if best == "" {
		return ""
	}
	question := "; did you mean " + best + "?"
	ours, theirs := pasted.Advice(name), pasted.Advice(best)
	switch {
	case norm.NFC.String(name) == norm.NFC.String(best):
		return question + " One of them has its accent as a character of its own"
	case ours == theirs:
		return question
	case ours != "":
		return ours + question
	}
	return question + " That" + strings.TrimPrefix(theirs, "; it")
}

// asSeen returns the plain text that a name looks like, without the quotes that it may have been pasted in.
func asSeen(name string) string {
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf {
			return strings.Trim(pasted.Clean(norm.NFC.String(name)), ` "'`)
		}
	}
	return name
}

// distance is the edit distance in which swapping two neighbours counts as one edit.
func distance(a, b string) int {
	if a == b {
		return 0
	}
	if len(a) > longest || len(b) > longest {
		return longest
	}
	var rows [3][longest + 1]uint8
	older, previous, row := &rows[0], &rows[1], &rows[2]
	for j := range len(b) + 1 {
		row[j] = uint8(j)
	}
	for i := 1; i <= len(a); i++ {
		older, previous, row = previous, row, older
		row[0] = uint8(i)
		for j := 1; j <= len(b); j++ {
			replace := previous[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, previous[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return int(row[len(b)])
}
