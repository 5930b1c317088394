// Package spell finds the name that a misspelt one was probably meant to be.
//
// Names are compared without regard to case, by the number of letters to insert, delete,
// replace or swap. The longer the name, the more slips it may hold.
package spell

import (
	"iter"
	"strings"
)

// longest bounds the names that are compared letter by letter, which takes quadratic time.
const longest = 64

// Suggest returns "; did you mean X?" for the candidate nearest to name, or "" if none is near.
// The answer does not depend on the order of the candidates.
func Suggest(name string, candidates iter.Seq[string]) string {
	lower := strings.ToLower(name)
	best, fewest := "", min(len(name)/3, 3)
	for candidate := range candidates {
		if candidate == name || candidate == "" || max(len(candidate)-len(name), len(name)-len(candidate)) > fewest {
			continue
		}
		slips := distance(lower, strings.ToLower(candidate))
		if slips < fewest || slips == fewest && (best == "" || candidate < best) {
			best, fewest = candidate, slips
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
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
