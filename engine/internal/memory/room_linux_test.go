package memory

import (
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestGroupLimit(t *testing.T) {
	root := t.TempDir()
	for name, text := range map[string]string{
		"jobs/memory.max": "5000\n", "jobs/7/memory.max": "max\n", "jobs/8/memory.max": "3000\n", "memory/old/memory.limit_in_bytes": "2000\n",
	} {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		} else if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for groups, want := range map[string]int64{
		"0::/jobs/7\n": 5000, "0::/jobs/8\n": 3000, "5:cpu:/jobs/8\n4:memory:/old\n": 2000, "0::/\n": math.MaxInt64, "": math.MaxInt64,
	} {
		if got := groupLimit(root, groups); got != want {
			t.Errorf("%q: %d, want %d", groups, got, want)
		}
	}
}
