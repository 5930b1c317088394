//go:build unix

package host

import (
	"path/filepath"
	"syscall"
	"testing"
)

func TestAPipeIsRefusedRatherThanWaitedFor(t *testing.T) {
	work := t.TempDir()
	must(t, syscall.Mkfifo(filepath.Join(work, "pipe"), 0o600))
	h := New(Options{WorkDir: work})
	_, err := h.Open("pipe")
	wantError(t, err, "device, pipe or socket")
	_, err = h.Create("pipe", true)
	wantError(t, err, "device, pipe or socket")
}
