//go:build cgo && !nogui

package main

import (
	"bytes"
	"io"
)

// A localeFilter passes on the log without Fyne's complaints about a locale that names no language, such as C.UTF-8.
// Fyne makes one for every font that it looks up, and then does the right thing.
type localeFilter struct {
	to       io.Writer
	dropping bool
}

// Write takes one entry of the log. An error of Fyne's is three: its reason, its cause and its place.
func (f *localeFilter) Write(entry []byte) (int, error) {
	goesOn := bytes.Contains(entry, []byte("  Cause: ")) || bytes.Contains(entry, []byte("  At: "))
	if f.dropping = f.dropping && goesOn || bytes.Contains(entry, []byte("Error parsing user locale")); f.dropping {
		return len(entry), nil
	}
	return f.to.Write(entry)
}
