//go:build unix

package atomicfile_test

import (
	"errors"
	"io"
	"maps"
	"os"
	"testing"
	"time"

	"sojourn/engine/atomicfile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func text(path, content string) atomicfile.File { return atomicfile.Bytes(path, []byte(content)) }

// expectFiles compares the working folder with names and contents. A folder has none.
func expectFiles(t *testing.T, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		data, _ := os.ReadFile(entry.Name())
		got[entry.Name()] = string(data)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestAFailedRenameTakesTheEarlierOnesBack(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, atomicfile.Write(text("old", "before")))
	blocked := atomicfile.File{Path: "blocked", Content: func(io.Writer) error { return os.Mkdir("blocked", 0o777) }}
	if err := atomicfile.Write(text("old", "after"), text("new", "after"), blocked); err == nil {
		t.Error("a folder was replaced")
	}
	expectFiles(t, map[string]string{"old": "before", "blocked": ""})
}

func TestLinksAndPermissionsStay(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, errors.Join(os.WriteFile("private", nil, 0o600), os.Symlink("private", "link"), os.Symlink("absent", "dangling"), os.Symlink("loop", "loop")))
	must(t, atomicfile.Write(text("link", "one"), text("dangling", "two")))
	if err := atomicfile.Write(text("loop", "three")); err == nil {
		t.Error("a link to itself was replaced")
	}
	expectFiles(t, map[string]string{"private": "one", "link": "one", "absent": "two", "dangling": "two", "loop": ""})
	if info, err := os.Stat("private"); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the file is now %v (%v)", info, err)
	}
}

func TestOnlyOldDraftsAreClearedAway(t *testing.T) {
	t.Chdir(t.TempDir())
	long := time.Now().Add(-48 * time.Hour)
	for _, name := range []string{".sojourn-OLD.tmp", "mine.tmp"} {
		must(t, errors.Join(os.WriteFile(name, nil, 0o600), os.Chtimes(name, long, long)))
	}
	must(t, os.WriteFile(".sojourn-BUSY.tmp", nil, 0o600))
	must(t, atomicfile.Write(text("a", "a")))
	expectFiles(t, map[string]string{"a": "a", "mine.tmp": "", ".sojourn-BUSY.tmp": ""})
}
