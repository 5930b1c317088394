//go:build linux && cgo && !nogui

package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// checkLocales tries the program with the window, whose toolkit reads the locale before main starts.
func checkLocales(t *testing.T, program string) {
	machine, err := filepath.Abs("library/examples/hidden-times.toml")
	if err != nil {
		t.Fatal(err)
	}
	for _, locale := range []string{
		"", "LANG=", "LANG=C", "LANG=POSIX", "LANG=C.UTF-8", "LANG=en_US.UTF-8", "LANG=de_DE.UTF-8", "LANG=?!\xff", "LANG=x",
		"LC_ALL=C LANGUAGE=nl", "LC_ALL=POSIX", "LC_ALL=C.UTF-8 LANG=ja_JP.UTF-8", "LC_ALL=de_DE@euro", "LC_MESSAGES=C.UTF-8",
		"LANGUAGE=", "LANGUAGE=:?", "LANGUAGE=C", "LANGUAGE=fr_FR:de LANG=sr_RS@latin",
	} {
		variables := strings.Fields(locale)
		d := deskFor(t, program, variables...)

		var stderr bytes.Buffer
		solve := d.command(program, "solve", machine)
		solve.Stderr = &stderr
		if out, err := solve.Output(); err != nil || stderr.Len() > 0 || !bytes.Contains(out, []byte("0.")) {
			t.Errorf("%q: %v\n%s%s", locale, err, out, &stderr)
		}

		// The child is no implementation of the machine, so the measurement fails once that has ended.
		seen := filepath.Join(d.home, "seen")
		out, _ := d.command(program, "measure", machine, "--startup", "0.001", "--", "cp", "/proc/self/environ", seen).CombinedOutput()
		environment, err := os.ReadFile(seen)
		if err != nil {
			t.Fatalf("%q: %v\n%s", locale, err, out)
		}
		got := slices.DeleteFunc(strings.Split(string(environment), "\x00"), func(v string) bool {
			return !strings.HasPrefix(v, "LANG") && !strings.HasPrefix(v, "LC_")
		})
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(variables))) {
			t.Errorf("%q reaches a child as %q", locale, got)
		}
	}
}
