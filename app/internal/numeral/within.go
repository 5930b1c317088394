package numeral

import (
	"math"
	"strconv"
)

// Within rounds a measured number to two digits more than the relative error that was aimed for.
func Within(x, epsilon float64) float64 {
	digits := min(15, 2+int(math.Ceil(-math.Log10(epsilon))))
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // what was just formatted parses
	return x
}
