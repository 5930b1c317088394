package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const chain = "testdata/cases/structure/multiples.poosl"

func TestExportGoesByTheEnding(t *testing.T) {
	for name, start := range map[string]string{"a.svg": "<svg", "a.PNG": "\x89PNG", "a.pdf": "%PDF-", "a.poosl": "Stage_4 : Adder(Id := 4)"} {
		out := filepath.Join(t.TempDir(), name)
		sojourn("export", chain, "-o", out).expect(t, 0)
		if !strings.Contains(readFile(t, out), start) {
			t.Errorf("%s lacks %q", name, start)
		}
	}
}

func TestExportWritesSettingsIn(t *testing.T) {
	out := filepath.Join(t.TempDir(), "long.poosl")
	sojourn("export", chain, "--set", "Line.N=100", "-o", out).expect(t, 0)
	sojourn("run", out).expect(t, 0, "5050")
}

func TestExportRefusals(t *testing.T) {
	dir := t.TempDir()
	model, broken, out := filepath.Join(dir, "m.poosl"), filepath.Join(dir, "broken.poosl"), filepath.Join(dir, "out.svg")
	for path, text := range map[string]string{model: readFile(t, chain), broken: "system instances a : Absent() channels"} {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	sojourn("export", model).expect(t, 2, "needs -o OUT")
	sojourn("export", model, "-o", filepath.Join(dir, "a.jpg")).expect(t, 2, "must end in .svg")
	sojourn("export", model, "-o", out, "--set", "Line.N=2").expect(t, 2, "--set is for plain POOSL")
	sojourn("export", model, "-o", model).expect(t, 1, "a file of the model itself")
	sojourn("export", model, "-o", out, "--class", "Absent").expect(t, 1, "no cluster class Absent")
	sojourn("export", model, "-o", out, "--diagram", "flowchart").expect(t, 2, "is no diagram")
	sojourn("export", model, "-o", out, "--diagram", "classes", "--class", "Line").expect(t, 2, "not both")
	sojourn("export", model, "-o", filepath.Join(dir, "a.poosl"), "--diagram", "classes").expect(t, 2, "--diagram is for a picture")
	sojourn("export", model, "-o", out, "--diagram", "statechart:Addr").expect(t, 1, "no process class Addr; did you mean Adder?")
	sojourn("export", broken, "-o", out).expect(t, 1, "broken.poosl:1:22")
	sojourn("export", model, "-o", filepath.Join(dir, "absent", "a.svg")).expect(t, 1, "a.svg")
	if entries, _ := os.ReadDir(dir); len(entries) != 2 || readFile(t, model) != readFile(t, chain) {
		t.Errorf("a refused export left %v", entries)
	}
}
