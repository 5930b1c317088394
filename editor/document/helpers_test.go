package document

import (
	"os"
	"path/filepath"
	"testing"

	"sojourn/engine/syntax"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func put(t *testing.T, path, text string) string {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func expectFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (error %v), want %q", filepath.Base(path), got, err, want)
	}
}

func open(t *testing.T, path string) *Document {
	t.Helper()
	d, err := Open(path)
	must(t, err)
	return d
}

func openText(t *testing.T, text string) *Document {
	t.Helper()
	return open(t, put(t, filepath.Join(t.TempDir(), "m.poosl"), text))
}

func replacement(d *Document, start, end int, text string) []syntax.Edit {
	return []syntax.Edit{{Path: d.Path(), Span: syntax.Span{Start: int32(start), End: int32(end)}, Text: text}}
}

func prepend(t *testing.T, d *Document, text string) {
	t.Helper()
	must(t, d.Apply(Change{Name: "Prepend", Edits: replacement(d, 0, 0, text)}))
}

func expectText(t *testing.T, d *Document, want string) {
	t.Helper()
	if got := d.Text(d.Path()); got != want {
		t.Errorf("the text is %q, want %q", got, want)
	}
}

var someLayout = Layout{
	SystemSheet: {Boxes: map[string]Box{"b": {X: -20, Y: 40}, "a": {X: 1, Y: 2, Width: 30, Height: 40}}, Notes: []Note{{Box: Box{X: 5}, Text: "two\n\"lines\" é\t\\"}}},
	"Station":   {Ports: map[string]Box{"In": {Y: 7}}},
}
