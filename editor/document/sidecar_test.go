package document

import (
	"path/filepath"
	"strings"
	"testing"
)

// someSidecar is format 1, which every later version must go on reading.
const someSidecar = `format = 1

[diagram.Station.ports]
In = { x = 0, y = 7 }

[diagram.system.boxes]
a = { x = 1, y = 2, width = 30, height = 40 }
b = { x = -20, y = 40 }

[[diagram.system.notes]]
x = 5
y = 0
text = "two\n\"lines\" é\u0009\\"
`

func withSidecar(t *testing.T, text string) *Document {
	t.Helper()
	dir := t.TempDir()
	put(t, filepath.Join(dir, "m.sojourn.toml"), text)
	return open(t, put(t, filepath.Join(dir, "m.poosl"), emptyModel))
}

func TestSidecarFormat(t *testing.T) {
	d := openText(t, emptyModel)
	must(t, d.Apply(Change{Layout: someLayout}))
	must(t, d.Save())
	expectFile(t, sidecarPath(d.Path()), someSidecar)
	for _, text := range []string{
		someSidecar, "\uFEFF" + someSidecar, strings.TrimPrefix(someSidecar, "format = 1"),
		strings.ReplaceAll(someSidecar, "\n", "\r\n"), strings.ReplaceAll(someSidecar, "\n", "\r"), strings.ReplaceAll(someSidecar, "é", "\xE9"),
	} {
		if d := withSidecar(t, text); !d.Layout().equal(someLayout) || len(d.LayoutProblems()) > 0 || d.Modified() {
			t.Errorf("%q gives %v and %v", text, d.Layout(), d.LayoutProblems())
		}
	}
}

func TestAFaultySidecarIsReportedAndKept(t *testing.T) {
	for text, want := range map[string]string{
		"format = 2\n": "has format 2",
		"\n[diagram.system.boxes]\na = { x = 1, widht = 2 }\n": "m.sojourn.toml:3:14: warning: unknown key diagram.system.boxes.a.widht; did you mean width?",
		"[diagram.system.boxes]\na = { x = \n":                 "m.sojourn.toml:2:",
		"[diagram.system.boxes]\na = { x = \"1\" }\n":          "cannot be read",
		"[diagram.system.boxes]\na = { width = -1 }\n":         "negative size",
	} {
		d := withSidecar(t, text)
		if problems := d.LayoutProblems(); len(problems) != 1 || !strings.Contains(problems[0].Error(), want) {
			t.Errorf("%q gives %v, want %q", text, problems, want)
		}
		prepend(t, d, "// text alone leaves the sidecar as it is\n")
		must(t, d.Save())
		expectFile(t, sidecarPath(d.Path()), text)
		must(t, d.Apply(Change{Layout: someLayout}))
		must(t, d.Save())
		expectFile(t, sidecarPath(d.Path())+".bak", text)
		expectFile(t, sidecarPath(d.Path()), someSidecar)
	}
}
