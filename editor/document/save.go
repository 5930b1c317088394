package document

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"sojourn/engine"
	"sojourn/engine/atomicfile"
	"sojourn/engine/syntax"
)

// Save writes the files that changed. All are written beside their targets first and then moved into place,
// so a failure, such as a full disk, leaves every old file whole.
func (d *Document) Save() error {
	if d.untitled {
		return errors.New("this model has no file yet: use Save As")
	}
	return d.saveTo(d.path, nil)
}

// SaveAs moves the top file and the layout to a new path, and saves. Relative imports are rewritten to lead to the same files.
func (d *Document) SaveAs(path string) error {
	path, err := filepath.Abs(path)
	switch {
	case err != nil:
		return err
	case path == d.path && !d.untitled:
		return d.Save()
	case d.checkEnding(path) != nil:
		return d.checkEnding(path)
	case d.IsDrawn():
		return d.saveTo(path, nil)
	case path != d.path && d.files[path] != nil:
		return fmt.Errorf("cannot save as %s: the model imports that file", path)
	}
	return d.saveTo(path, d.importsFrom(filepath.Dir(path)))
}

// importsFrom returns the edits, last first, that keep the top file's imports right when it moves to a folder.
func (d *Document) importsFrom(folder string) (edits []syntax.Edit) {
	files := d.Model().Files()
	for _, imp := range files[len(files)-1].Imports {
		path := strings.ReplaceAll(imp.Path, `\`, "/")
		target := filepath.Join(filepath.Dir(d.path), path)
		if _, err := os.Stat(target); err != nil || imp.Library || filepath.IsAbs(path) || folder == filepath.Dir(d.path) {
			continue
		}
		if relative, err := filepath.Rel(folder, target); err == nil {
			target = relative
		}
		edits = append([]syntax.Edit{{Path: d.path, Span: imp.Span, Text: `"` + filepath.ToSlash(target) + `"`}}, edits...)
	}
	return edits
}

// A write is a file to put in place, and what to note once it is there.
type write struct {
	path     string
	text     string
	encoding engine.Encoding
	done     func(diskState)
}

func (d *Document) saveTo(path string, moves []syntax.Edit) error {
	var writes []write
	isNew := path != d.path || d.untitled
	for _, name := range append(d.modifiedPaths(), "") {
		if name == d.path || name == "" && !isNew && !d.FileModified(d.path) && stateOf(path) != (diskState{}) {
			continue
		}
		f, w := d.files[cmp.Or(name, d.path)], write{path: cmp.Or(name, path)}
		w.text, w.encoding = f.text, f.encoding
		for i := 0; name == "" && i < len(moves); i++ {
			w.text = w.text[:moves[i].Start] + moves[i].Text + w.text[moves[i].End:]
		}
		w.done = func(state diskState) { f.saved, f.disk = w.text, state }
		writes = append(writes, w)
	}
	layout, err := d.layoutWrite(sidecarPath(path), isNew)
	if err == nil {
		err = writeAll(append(layout, writes...))
	}
	if err != nil {
		return err
	}
	d.commit(Change{Name: "Save As"}, moves)
	if top := d.files[d.path]; isNew {
		delete(d.files, d.path)
		d.history.rename(d.path, path)
		d.files[path], d.path, d.untitled = top, path, false
		if d.revision++; d.IsDrawn() {
			d.reread(&Event{}) // so that its faults name the new path
		}
		d.Model()
	}
	d.EndTyping()
	d.announce(Event{Analysed: isNew})
	return nil
}

// layoutWrite returns the write of the sidecar, if one is needed. A model that nobody has arranged gets none.
func (d *Document) layoutWrite(path string, isNew bool) ([]write, error) {
	if d.IsDrawn() {
		return nil, nil
	}
	old, exists := d.sidecar, stateOf(path) != diskState{}
	if isNew {
		old, _ = readSidecar(path)
	}
	if exists && d.extras.equal(old.saved) || !exists && d.extras.equal(extras{}) {
		if !isNew && !exists {
			d.sidecar = sidecar{}
		} else if isNew {
			return []write{{done: func(diskState) { d.sidecar = old }}}, nil
		}
		return nil, nil
	}
	if len(old.problems) > 0 {
		if err := keepCopy(path); err != nil {
			return nil, fmt.Errorf("%s has a fault, and no copy of it can be kept: %w", path, err)
		}
	}
	// TOML is UTF-8, so the line ends are kept, but not the encoding.
	text, saved := strings.ReplaceAll(sidecarText(d.extras), "\n", cmp.Or(old.lineEnd, "\n")), d.extras
	return []write{{path: path, text: text, done: func(state diskState) {
		d.sidecar = sidecar{saved: saved, disk: state, lineEnd: old.lineEnd}
	}}}, nil
}

// keepCopy copies a file to the first free name of PATH.bak, PATH.bak2 and so on.
func keepCopy(path string) error {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	backup := path + ".bak"
	for n := 2; stateOf(backup) != (diskState{}); n++ {
		backup = fmt.Sprint(path, ".bak", n)
	}
	return WriteFile(backup, data)
}

// writeAll writes every file or none. A write without a path has only its done called.
func writeAll(writes []write) error {
	var files []atomicfile.File
	for _, w := range writes {
		if w.path == "" {
			continue
		}
		data, err := w.encoding.Encode(w.text)
		if err != nil {
			return fmt.Errorf("cannot save %s: %w", w.path, err)
		}
		files = append(files, atomicfile.Bytes(w.path, data))
	}
	if err := atomicfile.Write(files...); err != nil {
		return err
	}
	for _, w := range writes {
		state := stateOf(w.path)
		state.digest = sha256.Sum256([]byte(w.text))
		w.done(state)
	}
	return nil
}

// WriteFile replaces a file atomically: whatever goes wrong, the file is the old one or the new one.
func WriteFile(path string, data []byte) error { return atomicfile.Write(atomicfile.Bytes(path, data)) }

// CheckWritable reports why [WriteFile] would fail, and leaves the file as it is.
func CheckWritable(path string) error { return atomicfile.Check(path) }

// StreamFile is [WriteFile] for content that a function writes.
func StreamFile(path string, content func(io.Writer) error) error {
	return atomicfile.Write(atomicfile.File{Path: path, Content: content})
}
