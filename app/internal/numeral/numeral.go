// Package numeral writes numbers in the same way for the command line, the window and the report,
// and tells which values have digits to write.
package numeral

import (
	"fmt"
	"math"
	"strconv"
)

// Grouped writes a count with commas between the thousands.
func Grouped(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Percent writes 0.95 as 95%.
func Percent(share float64) string { return fmt.Sprintf("%.6g%%", 100*share) }

// Counted writes a number of things, as in "1 point" and "1,200 points".
func Counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(int64(n)) + " " + noun
}

// IsFinite reports whether x is neither NaN nor infinite.
func IsFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
