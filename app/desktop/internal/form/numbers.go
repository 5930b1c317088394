package form

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ParseShare takes 0.95 or 95%, and returns 0 for no text.
func ParseShare(what, text string) (float64, error) {
	number, percent := strings.CutSuffix(text, "%")
	share, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if percent {
		share /= 100
	}
	if text != "" && (err != nil || !(share > 0 && share < 1)) {
		return 0, fmt.Errorf("the %s must be between 0 and 1, such as 0.95 or 95%%, not %q", what, text)
	}
	return share, nil
}

// ParsePositive takes a finite number above 0, and returns 0 for no text.
func ParsePositive(what, text string) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	if text != "" && (err != nil || !(number > 0) || math.IsInf(number, 0)) {
		return 0, fmt.Errorf("the %s must be a number above 0, not %q", what, text)
	}
	return number, nil
}
