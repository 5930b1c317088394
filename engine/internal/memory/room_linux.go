package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

// installed returns the machine's memory, or the limit of a control group around this process if that is less.
func installed() int64 {
	room := int64(math.MaxInt64)
	if info := new(syscall.Sysinfo_t); syscall.Sysinfo(info) == nil {
		room = int64(info.Totalram) * int64(info.Unit)
	}
	groups, _ := os.ReadFile("/proc/self/cgroup") // without it there is no such limit
	return min(room, groupLimit("/sys/fs/cgroup", string(groups)))
}

func groupLimit(root, groups string) int64 {
	limit := int64(math.MaxInt64)
	for line := range strings.Lines(groups) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controller, group, _ := strings.Cut(rest, ":")
		name := "memory.max"
		if controller == "memory" {
			name = "memory.limit_in_bytes"
		} else if controller != "" {
			continue
		}
		for group, above := path.Join("/", group), ""; group != above; group, above = path.Dir(group), group {
			if n, ok := firstNumber(path.Join(root, controller, group, name)); ok {
				limit = min(limit, n)
			}
		}
	}
	return limit
}

// addressRoom returns how much the runtime can map in all, under ulimit -v.
func addressRoom() int64 {
	const reserve = 320 << 20 // for the threads that are still to start, and since the heap grows in steps
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return math.MaxInt64
	}
	pages, _ := firstNumber("/proc/self/statm")
	left := int64(limit.Cur) - pages*int64(os.Getpagesize())
	return sum(mapped) + max(left-reserve, left/2)
}

func firstNumber(file string) (int64, bool) {
	text, _ := os.ReadFile(file) // one that cannot be read has no number
	word, _, _ := strings.Cut(strings.TrimSpace(string(text)), " ")
	n, err := strconv.ParseInt(word, 10, 64)
	return n, err == nil
}
