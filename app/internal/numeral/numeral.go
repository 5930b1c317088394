// Package numeral writes numbers in the same way for the command line and the window.
package numeral

import (
	"fmt"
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
