package document

import (
	"os"
	"path/filepath"
	"strings"

	"sojourn/engine/atomicfile"
)

// WriteCopy writes the model as it is now into an empty folder, and returns the path of its top file there.
// Its files keep their places relative to each other, so the copy opens as it is. The document stays as it was.
//
// This is for a program in trouble, so it neither loads the model nor depends on an encoding: the copy is UTF-8.
func (d *Document) WriteCopy(folder string) (string, error) {
	texts := map[string]string{d.path: d.files[d.path].text}
	for path, f := range d.files {
		if !f.readOnly {
			texts[path] = f.text
		}
	}
	if !d.IsDrawn() && !d.extras.equal(extras{}) {
		texts[sidecarPath(d.path)] = sidecarText(d.extras)
	}
	withoutVolume := func(path string) string { return path[len(filepath.VolumeName(path)):] }
	common, _ := filepath.Split(withoutVolume(d.path))
	for path := range texts {
		for common != "" && !strings.HasPrefix(withoutVolume(path), common) {
			common, _ = filepath.Split(common[:len(common)-1])
		}
	}
	copyOf := func(path string) string { return filepath.Join(folder, withoutVolume(path)[len(common):]) }
	var files []atomicfile.File
	for path, text := range texts {
		if err := os.MkdirAll(filepath.Dir(copyOf(path)), 0o700); err != nil {
			return "", err
		}
		files = append(files, atomicfile.Bytes(copyOf(path), []byte(text)))
	}
	return copyOf(d.path), atomicfile.Write(files...)
}
