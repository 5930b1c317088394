package panel

import (
	"cmp"
	"slices"
	"strings"

	"sojourn/engine"
)

// byName sorts a copy of the results, with Node2 before Node10.
// The engine gives them in order of creation, which differs from seed to seed.
func byName(results []engine.Result) []engine.Result {
	sorted := slices.Clone(results)
	slices.SortStableFunc(sorted, func(a, b engine.Result) int { return CompareNames(a.Name, b.Name) })
	return sorted
}

// CompareNames orders texts with the numbers in them by value.
func CompareNames(a, b string) int {
	digits := func(s string) int { return len(s) - len(strings.TrimLeft(s, "0123456789")) }
	for a != "" && b != "" {
		n, m := digits(a), digits(b)
		if n == 0 || m == 0 {
			n, m = 1, 1
		}
		if order := cmp.Or(cmp.Compare(n, m), strings.Compare(a[:n], b[:m])); order != 0 {
			return order
		}
		a, b = a[n:], b[m:]
	}
	return cmp.Compare(len(a), len(b))
}
