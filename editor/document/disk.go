package document

import (
	"crypto/sha256"
	"errors"
	"maps"
	"os"
	"slices"
	"time"

	"sojourn/engine"
	"sojourn/engine/syntax"
)

// A diskState tells whether a file has changed. The zero diskState is that of a file that does not exist.
type diskState struct {
	modified time.Time
	size     int64
	digest   [sha256.Size]byte // of its text
}

// stateOf leaves out the digest, which needs the file to be read.
func stateOf(path string) diskState {
	info, err := os.Stat(path)
	if err != nil {
		return diskState{}
	}
	return diskState{modified: info.ModTime(), size: info.Size()}
}

func readFile(path string) (*file, error) {
	state := stateOf(path) // first, so that a write during the read shows later
	text, encoding, err := engine.ReadText(path)
	if err != nil {
		return nil, err
	}
	f := newFile(text)
	state.digest = sha256.Sum256([]byte(text))
	f.encoding, f.disk = encoding, state
	return f, nil
}

// differs reports whether the file now holds another text. One that is missing or unreadable does not count:
// there is nothing to reload, and a save puts it back.
func (s *diskState) differs(path string) bool {
	// A clock may be too coarse to tell two quick writes apart.
	const coarsest = 3 * time.Second
	now := stateOf(path)
	if now.modified.Equal(s.modified) && now.size == s.size && time.Since(now.modified) > coarsest {
		return false
	}
	f, err := readFile(path)
	if err == nil && f.disk.digest == s.digest {
		*s = f.disk
	}
	return err == nil && f.disk.digest != s.digest
}

// ChangedOnDisk returns the files of the model, and its layout's, that another program has changed. It is cheap enough to call every second.
func (d *Document) ChangedOnDisk() (paths []string) {
	for _, path := range slices.Sorted(maps.Keys(d.files)) {
		if f := d.files[path]; !f.readOnly && (path != d.path || !d.untitled) && f.disk.differs(path) {
			paths = append(paths, path)
		}
	}
	if path := sidecarPath(d.path); !d.untitled && !d.IsDrawn() && d.sidecar.disk.differs(path) {
		paths = append(paths, path)
	}
	return paths
}

// Reload takes what is on disk for the files that changed there, as one step that can be undone.
func (d *Document) Reload() error {
	change := Change{Name: "Reload"}
	var edits []syntax.Edit
	err := d.rereadChanged(func(path string, f *file) {
		edits = append(edits, difference(path, f.text, f.saved))
	}, func() { change = d.sidecar.saved.change(change.Name) })
	d.revision++ // an import that was missing may be there now
	d.commit(change, edits)
	return err
}

// KeepMine accepts that files changed on disk without taking their text. The next save overwrites them.
func (d *Document) KeepMine() {
	_ = d.rereadChanged(func(string, *file) {}, func() {}) // one that cannot be read is asked about again
	d.announce(Event{})
}

// rereadChanged makes what is on disk the saved state of each changed file, and then calls one of the two functions.
func (d *Document) rereadChanged(text func(path string, f *file), layout func()) error {
	var errs []error
	for _, path := range d.ChangedOnDisk() {
		f := d.files[path]
		if f == nil {
			before := d.sidecar.saved
			if d.sidecar, _ = readSidecar(path); len(d.sidecar.problems) > 0 && d.sidecar.saved.equal(extras{}) {
				d.sidecar.saved = before // half a file is no reason to lose the picture
			} else {
				layout()
			}
			continue
		}
		now, err := readFile(path)
		if errs = append(errs, err); err == nil {
			f.saved, f.lineEnd, f.encoding, f.disk = now.text, now.lineEnd, now.encoding, now.disk
			text(path, f)
		}
	}
	return errors.Join(errs...)
}

// difference returns one edit that turns a text into another, without their common start and end.
func difference(path, from, to string) syntax.Edit {
	// A cut must not fall inside a character or a CRLF.
	isBoundary := func(s string, i int) bool {
		return i == 0 || i == len(s) || s[i]&0xC0 != 0x80 && s[i-1:i+1] != "\r\n"
	}
	start, tail := 0, 0
	for start < min(len(from), len(to)) && from[start] == to[start] {
		start++
	}
	for !isBoundary(from, start) || !isBoundary(to, start) {
		start--
	}
	for tail < min(len(from), len(to))-start && from[len(from)-1-tail] == to[len(to)-1-tail] {
		tail++
	}
	for !isBoundary(from, len(from)-tail) || !isBoundary(to, len(to)-tail) {
		tail--
	}
	return syntax.Edit{Path: path, Span: syntax.Span{Start: int32(start), End: int32(len(from) - tail)}, Text: to[start : len(to)-tail]}
}
