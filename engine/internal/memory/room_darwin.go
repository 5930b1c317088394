package memory

import (
	"math"

	"golang.org/x/sys/unix"
)

func installed() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.MaxInt64
	}
	return int64(bytes)
}

func addressRoom() int64 { return math.MaxInt64 }
