// Package words writes numbers and lists for the engine's tables, marks and messages, so that every kind of model and
// every study says the same thing in the same way. Results themselves stay numbers, which each face writes as it needs.
package words

import (
	"math"
	"strconv"
	"strings"
)

// Rounded writes a number for a table or a message.
func Rounded(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

// Brief writes a number for a mark on a diagram.
func Brief(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }

// Percent never rounds up to 100%, which would read as an overload, nor down to 0%.
func Percent(share float64) string {
	if share > 0.9995 && share < 1-1e-9 {
		return "over 99.9%"
	} else if math.Abs(share) >= 1 {
		return strconv.FormatFloat(math.Round(1000*share)/10, 'f', -1, 64) + "%"
	}
	return strconv.FormatFloat(100*share, 'g', 3, 64) + "%"
}

// Listed joins the first few names, and counts the rest.
func Listed(names []string) string {
	const most = 5
	if len(names) > most {
		return strings.Join(names[:most], ", ") + " and " + strconv.Itoa(len(names)-most) + " more"
	}
	return strings.Join(names, ", ")
}

// Count writes a number with its noun, as in "1 point" and "3 points".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
