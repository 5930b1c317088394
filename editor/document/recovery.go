package document

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"sojourn/engine/syntax"
)

const (
	recoveryEnding = ".recovery.json"
	recoveryFormat = 1
)

// A recoveryFile is the unsaved work of one document.
type recoveryFile struct {
	Format   int               `json:"format"`
	Process  process           `json:"process"`
	Time     time.Time         `json:"time"`
	Path     string            `json:"path"`
	Untitled bool              `json:"untitled"`
	Texts    map[string]string `json:"texts"`  // the top file, and the others that were modified
	Layout   string            `json:"layout"` // as in the sidecar
}

// WriteRecovery keeps the unsaved work in a folder, from where [Recoverable] offers it if this program is killed.
// With no unsaved work, it removes what it kept before.
func (d *Document) WriteRecovery(dir string) error {
	if !d.Modified() {
		d.DropRecovery(dir)
		return nil
	}
	file := recoveryFile{recoveryFormat, thisProcess(), time.Now(), d.path, d.untitled, make(map[string]string), sidecarText(d.extras)}
	for _, path := range append(d.modifiedPaths(), d.path) {
		file.Texts[path] = d.files[path].text
	}
	data, err := json.Marshal(file)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return fmt.Errorf("cannot keep a copy of the unsaved work: %w", err)
	}
	d.recoveryName = cmp.Or(d.recoveryName, rand.Text()+recoveryEnding)
	return WriteFile(filepath.Join(dir, d.recoveryName), data)
}

// DropRecovery removes what WriteRecovery kept, for work that is saved or given up.
func (d *Document) DropRecovery(dir string) {
	if d.recoveryName != "" {
		_ = os.Remove(filepath.Join(dir, d.recoveryName)) // at worst it is offered once more
	}
}

// A Recovery is unsaved work that a program left behind.
type Recovery struct {
	Path string // of the model
	Time time.Time

	kept string
	file recoveryFile
}

// Recoverable returns the work in a folder of programs that no longer run, the newest first.
func Recoverable(dir string) (list []Recovery) {
	entries, _ := os.ReadDir(dir) // no folder, no work
	for _, entry := range entries {
		r := Recovery{kept: filepath.Join(dir, entry.Name())}
		data, err := os.ReadFile(r.kept)
		if err != nil || filepath.Ext(r.kept) != ".json" || json.Unmarshal(data, &r.file) != nil {
			continue
		}
		if r.file.Format == recoveryFormat && !r.file.Process.isRunning() {
			r.Path, r.Time = r.file.Path, r.file.Time
			list = append(list, r)
		}
	}
	slices.SortFunc(list, func(a, b Recovery) int { return b.Time.Compare(a.Time) })
	return list
}

// Restore opens the model with the work applied, unsaved; Undo goes back to what is on disk.
// The document takes the kept file over, so that nothing is lost if this program is killed too.
func (r Recovery) Restore() (*Document, error) {
	blank := emptyModel
	if IsDrawn(r.Path) {
		blank = ""
	}
	d := NewFrom(filepath.Base(r.Path), blank)
	if !r.file.Untitled {
		if opened, err := Open(r.Path); err == nil {
			d = opened
		} else {
			d.path, d.files = r.Path, map[string]*file{r.Path: newFile(blank)} // untitled, but its imports still resolve
		}
	}
	var edits []syntax.Edit
	for _, kept := range slices.Sorted(maps.Keys(r.file.Texts)) {
		path := kept
		if kept == r.Path {
			path = d.path
		}
		if d.files[path] == nil {
			f, err := readFile(path)
			if err != nil {
				f = newFile("")
			}
			d.files[path] = f
		}
		edits = append(edits, difference(path, d.files[path].text, r.file.Texts[kept]))
	}
	change := Change{Name: "Recover"}
	if !d.IsDrawn() {
		recovered, _ := parseSidecar(syntax.NewSource(r.kept, r.file.Layout))
		change = recovered.change(change.Name)
	}
	d.commit(change, edits)
	d.Model()
	d.recoveryName = filepath.Base(r.kept)
	return d, d.WriteRecovery(filepath.Dir(r.kept))
}

// Discard gives the work up.
func (r Recovery) Discard() error { return os.Remove(r.kept) }
