//go:build !linux && !darwin && !windows

package memory

import "math"

func installed() int64   { return math.MaxInt64 }
func addressRoom() int64 { return math.MaxInt64 }
