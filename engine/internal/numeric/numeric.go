// Package numeric holds the tests on a float64 that the interpreter, the solvers and the studies must all make alike.
// It imports nothing of the engine, and its functions are small enough to be inlined on the hot path.
package numeric

import "math"

// IsFinite reports whether x is neither NaN nor infinite.
//
// The conversions round. Without them a compiler may fuse the subtraction with a product that the caller passes in, as
// that for arm64 does, and what is left is then the product's rounding error rather than 0.
func IsFinite(x float64) bool { return float64(x)-float64(x) == 0 }

// Snap returns the bound if only rounding keeps a solved value from it, so that "<= 0.5" holds for a half.
// It returns any other value as it is.
func Snap(x, bound float64) float64 {
	const rounding = 1e-12
	if math.Abs(x-bound) <= rounding*math.Abs(bound) {
		return bound
	}
	return x
}
