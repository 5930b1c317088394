package document

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func endedProcess(t *testing.T) process {
	t.Helper()
	other := exec.CommandContext(t.Context(), os.Args[0], "-test.list=^$")
	must(t, other.Start())
	p := process{other.Process.Pid, startOf(other.Process.Pid)}
	must(t, other.Wait())
	return p
}

// abandon leaves a document's work behind, as if its program had been killed, and returns what is then offered.
func abandon(t *testing.T, d *Document, dir string) Recovery {
	t.Helper()
	must(t, d.WriteRecovery(dir))
	if list := Recoverable(dir); len(list) > 0 {
		t.Fatalf("the work of a running program is offered: %v", list)
	}
	path := filepath.Join(dir, d.recoveryName)
	data, err := os.ReadFile(path)
	must(t, err)
	var file recoveryFile
	must(t, json.Unmarshal(data, &file))
	file.Process = endedProcess(t)
	data, err = json.Marshal(file)
	must(t, err)
	put(t, path, string(data))
	put(t, filepath.Join(dir, "half.recovery.json"), "{")
	list := Recoverable(dir)
	if len(list) != 1 || list[0].Path != d.Path() {
		t.Fatalf("offered: %v", list)
	}
	return list[0]
}

func TestRecovery(t *testing.T) {
	for name, start := range map[string]func(*testing.T) *Document{
		"saved":    func(t *testing.T) *Document { return openText(t, emptyModel) },
		"untitled": func(*testing.T) *Document { return New() },
		"deleted": func(t *testing.T) *Document {
			d := openText(t, emptyModel)
			must(t, os.Remove(d.Path()))
			return d
		},
	} {
		t.Run(name, func(t *testing.T) {
			d, dir := start(t), t.TempDir()
			must(t, d.Apply(Change{Edits: replacement(d, 0, 0, "// work\n"), Layout: someLayout}))
			restored, err := abandon(t, d, dir).Restore()
			must(t, err)
			expectText(t, restored, "// work\n"+emptyModel)
			if !restored.Modified() || !restored.Layout().equal(someLayout) || restored.Untitled() != (name != "saved") {
				t.Errorf("Modified %v, Untitled %v, layout %v", restored.Modified(), restored.Untitled(), restored.Layout())
			}
			must(t, abandon(t, restored, dir).Discard())
			if list := Recoverable(dir); len(list) > 0 {
				t.Errorf("still offered: %v", list)
			}
		})
	}
}

func TestSavedWorkLeavesNothingToRecover(t *testing.T) {
	d, dir := openText(t, emptyModel), t.TempDir()
	prepend(t, d, "// work\n")
	must(t, d.WriteRecovery(dir))
	must(t, d.Save())
	must(t, d.WriteRecovery(dir))
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		t.Errorf("left behind: %v", entries)
	}
}
