package document

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSaveKeepsTheEncodingAndLineEnds(t *testing.T) {
	for name, c := range map[string]struct{ before, after string }{
		"UTF-8":        {"//\xC3\xA9\n", "//\xE2\x82\xAC\n//\xC3\xA9\n"},
		"with a BOM":   {"\xEF\xBB\xBF//\r\n", "\xEF\xBB\xBF//\xE2\x82\xAC\r\n//\r\n"},
		"Windows-1252": {"//\xE9\r", "//\x80\r//\xE9\r"},
		"UTF-16 LE":    {"\xFF\xFE/\x00/\x00\n\x00", "\xFF\xFE/\x00/\x00\xAC\x20\n\x00/\x00/\x00\n\x00"},
		"UTF-16 BE":    {"\xFE\xFF\x00/\x00/\x00\n", "\xFE\xFF\x00/\x00/\x20\xAC\x00\n\x00/\x00/\x00\n"},
		"mixed ends":   {"\r\n\n\r\n", "//\xE2\x82\xAC\r\n\r\n\n\r\n"},
	} {
		t.Run(name, func(t *testing.T) {
			d := openText(t, c.before)
			prepend(t, d, "//€\n")
			must(t, d.Save())
			expectFile(t, d.Path(), c.after)
			d.Undo()
			must(t, d.Save())
			expectFile(t, d.Path(), c.before)
			if entries, _ := os.ReadDir(filepath.Dir(d.Path())); len(entries) != 1 || d.Modified() || len(d.ChangedOnDisk()) > 0 {
				t.Errorf("the folder holds %v, Modified is %v, and changed are %v", entries, d.Modified(), d.ChangedOnDisk())
			}
		})
	}
}

func TestAFailedSaveLeavesEveryFileWhole(t *testing.T) {
	dir := t.TempDir()
	const top = "import \"part.poosl\" //\xE9\n"
	part := put(t, filepath.Join(dir, "part.poosl"), "// part")
	d := open(t, put(t, filepath.Join(dir, "m.poosl"), top))
	edits := replacement(d, 0, 0, "// more\n")
	edits[0].Path = part
	must(t, d.Apply(Change{Edits: edits, Layout: someLayout}))
	expectRefusal := func(reason string) {
		t.Helper()
		if err := d.Save(); err == nil || !strings.Contains(err.Error(), "m.poosl") || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
		expectFile(t, d.Path(), top)
		expectFile(t, part, "// part")
		if entries, _ := os.ReadDir(dir); len(entries) != 2 || !d.Modified() {
			t.Errorf("the folder holds %v, and Modified is %v", entries, d.Modified())
		}
	}
	prepend(t, d, "// λ\n")
	expectRefusal("line 1")
	d.Undo()
	prepend(t, d, "// fine\n")
	must(t, os.Chmod(d.Path(), 0o444))
	expectRefusal("read-only")
	must(t, os.Chmod(d.Path(), 0o640))
	must(t, d.Save())
	expectFile(t, part, "// more\n// part")
	expectFile(t, d.Path(), "// fine\n"+top)
}

func TestSaveAsKeepsImportsAndLayout(t *testing.T) {
	dir := t.TempDir()
	put(t, filepath.Join(dir, "part.poosl"), "")
	const text = "import \"part.poosl\"\nimportlib \"distributions.poosl\"\n"
	old := put(t, filepath.Join(dir, "m.poosl"), text)
	d := open(t, old)
	must(t, d.Apply(Change{Layout: someLayout}))
	moved := filepath.Join(dir, "deeper", "n.poosl")
	if err := d.SaveAs(moved); err == nil || d.Path() != old {
		t.Fatalf("into a missing folder: error %v, path %s", err, d.Path())
	}
	if err := d.SaveAs(filepath.Join(dir, "part.poosl")); err == nil {
		t.Fatal("it overwrote an import")
	}
	must(t, os.Mkdir(filepath.Dir(moved), 0o777))
	must(t, d.SaveAs(moved))
	expectFile(t, old, text)
	expectFile(t, moved, strings.Replace(text, "part", "../part", 1))
	if again := open(t, moved); d.Modified() || again.Model().HasErrors() || !again.Layout().equal(someLayout) {
		t.Errorf("Modified %v, problems %v, layout %v", d.Modified(), again.Problems(), again.Layout())
	}
}

func TestReloadIsOneUndoStep(t *testing.T) {
	d := openText(t, "// é one")
	put(t, d.Path(), "// é one")
	if changed := d.ChangedOnDisk(); len(changed) > 0 {
		t.Errorf("the same text counts as a change: %v", changed)
	}
	prepend(t, d, "// mine\n")
	put(t, d.Path(), "// è two")
	put(t, sidecarPath(d.Path()), someSidecar)
	if changed := d.ChangedOnDisk(); len(changed) != 2 {
		t.Fatalf("changed are %v", changed)
	}
	must(t, d.Reload())
	expectText(t, d, "// è two")
	if d.Modified() || len(d.ChangedOnDisk()) > 0 || !d.Layout().equal(someLayout) {
		t.Errorf("Modified %v, changed %v, layout %v", d.Modified(), d.ChangedOnDisk(), d.Layout())
	}
	d.Undo()
	expectText(t, d, "// mine\n// é one")
}

func TestKeepMineOverwritesOnTheNextSave(t *testing.T) {
	d := openText(t, "// mine")
	put(t, d.Path(), "// theirs")
	if d.KeepMine(); !d.Modified() || len(d.ChangedOnDisk()) > 0 {
		t.Errorf("Modified %v, changed %v", d.Modified(), d.ChangedOnDisk())
	}
	must(t, d.Save())
	expectFile(t, d.Path(), "// mine")
	must(t, os.Remove(d.Path()))
	must(t, d.Save())
	expectFile(t, d.Path(), "// mine")
}
