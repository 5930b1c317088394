// Package atomicfile replaces files so that a full disk, a folder without permission or a kill leaves each of them whole.
//
// All the files of one [Write] are first written and synced beside their targets, under hidden names. Only then are
// they renamed into place, which needs no space. If a rename fails even so, the earlier ones are taken back.
// A kill between two renames is the one way to get some new files and some old ones, each of them whole.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	draftPrefix, draftEnding = ".sojourn-", ".tmp"

	// A draft that nobody has written to for this long was left by a program that was killed.
	draftLife = 24 * time.Hour
	mostLinks = 40
)

// A File is a path, and a function that writes what is to be there.
type File struct {
	Path    string
	Content func(io.Writer) error
}

// Bytes returns a file with that content.
func Bytes(path string, data []byte) File {
	return File{path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}}
}

// Write replaces or creates all the files or, if it returns an error, none.
// It keeps the permissions of a file, follows a link to it, and refuses one that is read-only.
func Write(files ...File) error {
	drafts := make([]draft, len(files))
	defer func() {
		for _, d := range drafts {
			d.discard()
		}
	}()
	for i, f := range files {
		if err := drafts[i].write(f); err != nil {
			return plainly(f.Path, err)
		}
	}
	for i := range drafts {
		if err := drafts[i].install(i < len(drafts)-1); err != nil {
			for _, earlier := range drafts[:i] {
				earlier.takeBack()
			}
			return plainly(files[i].Path, err)
		}
	}
	for i, d := range drafts {
		if folder := filepath.Dir(d.target); i == 0 || folder != filepath.Dir(drafts[i-1].target) {
			settle(folder)
		}
	}
	return nil
}

// Check reports why [Write] would fail whatever the content, and leaves the file as it is.
func Check(path string) error {
	var d draft
	err := d.write(Bytes(path, nil))
	if d.discard(); err != nil {
		return plainly(path, err)
	}
	return nil
}

// A draft is whole on the disk, beside the file that it will replace.
type draft struct {
	path, target string
	isNew        bool   // there is no file at target
	former       string // a second name for the file that was replaced
}

func hiddenBeside(path string) string {
	return filepath.Join(filepath.Dir(path), draftPrefix+rand.Text()+draftEnding)
}

func (d *draft) write(f File) error {
	d.target = follow(f.Path)
	old, err := os.Stat(d.target)
	switch d.isNew = errors.Is(err, fs.ErrNotExist); {
	case d.isNew:
	case err != nil:
		return err
	case !old.Mode().IsRegular():
		return errors.New("that is not a file")
	case old.Mode().Perm()&0o200 == 0 || isForbidden(d.target):
		return errors.New("the file is read-only")
	}
	out, err := os.OpenFile(hiddenBeside(d.target), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("its folder is read-only (%w)", errors.Unwrap(err))
	} else if err != nil {
		return err
	}
	defer out.Close() // in case Content panics
	if d.path = out.Name(); !d.isNew {
		_ = out.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	w := &witness{Writer: out}
	if err := f.Content(w); err != nil || w.err != nil {
		return cmp.Or(w.err, err)
	}
	return cmp.Or(out.Sync(), out.Close())
}

// A witness remembers a failed write, since not every encoder reports one.
type witness struct {
	io.Writer
	err error
}

func (w *witness) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	w.err = cmp.Or(w.err, err)
	return n, err
}

// follow returns the file that a path leads to, which need not exist.
func follow(path string) string {
	for range mostLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(cmp.Or(folder, ".")); err == nil {
			folder, path = resolved+string(filepath.Separator), filepath.Join(resolved, name)
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + link
		}
	}
	return path
}

// isForbidden tells of someone else's file, which a rename would replace without asking.
func isForbidden(path string) bool {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		file.Close()
	}
	return errors.Is(err, fs.ErrPermission)
}

func (d *draft) install(mayBeTakenBack bool) error {
	if former := hiddenBeside(d.target); mayBeTakenBack && !d.isNew && os.Link(d.target, former) == nil {
		d.former = former
	}
	return os.Rename(d.path, d.target)
}

// takeBack leaves the new file where it cannot do better, as on a file system without hard links.
func (d draft) takeBack() {
	if d.isNew {
		_ = os.Remove(d.target)
	} else if d.former != "" {
		_ = os.Rename(d.former, d.target)
	}
}

func (d draft) discard() {
	for _, path := range []string{d.path, d.former} {
		if path != "" {
			_ = os.Remove(path) // it is gone already if it was moved into place
		}
	}
}

// settle makes the renames in a folder outlast a loss of power, and clears away the drafts of killed programs.
// The files are in place by now, so neither is worth an error.
func settle(path string) {
	folder, err := os.Open(path)
	if err != nil {
		return
	}
	defer folder.Close()
	_ = folder.Sync()
	names, _ := folder.Readdirnames(0)
	for _, name := range names {
		if strings.HasPrefix(name, draftPrefix) && strings.HasSuffix(name, draftEnding) {
			if info, err := os.Lstat(filepath.Join(path, name)); err == nil && time.Since(info.ModTime()) > draftLife {
				_ = os.Remove(filepath.Join(path, name))
			}
		}
	}
}

// plainly puts the name of the file in place of its draft's.
func plainly(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	} else if failure, ok := errors.AsType[*os.LinkError](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("cannot save %s: %w", path, err)
}
